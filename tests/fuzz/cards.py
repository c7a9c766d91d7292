"""What holds for the contents of cards, which anybody can write."""

import json

from tapgate.cards import ndef, type2
from tapgate.cards.ndef import OtherRecord, TextRecord, UriRecord
from tapgate.cards.resident_id import PersonalRecord
from tapgate.cards.uid import Uid
from tapgate.sim.cards.smart import ResidentId

_RESIDENT_ID_ERRORS = ("its lengths do not add up", "it is of a kind whose layout is not known")


def check_container(area):
    """Nothing beyond the area is read, and a message that is written there is found again."""
    offset = type2.message_offset(_fetch_from(area), len(area))
    assert 0 <= offset <= len(area)
    entry = area[:offset] + type2.wrap_message(area)
    written = type2.terminated(entry, len(entry) + len(area) % 2)
    assert type2.find_message(_fetch_from(written), len(written)) == area
    try:
        message = type2.find_message(_fetch_from(area), len(area))
    except ValueError as error:
        return _refused(error, ["an entry runs past the end of the tag"])
    assert message in area
    return check_message(message)


def check_message(message):
    """Records can be published, and those that can be written come back the same."""
    try:
        records = ndef.decode_message(message)
    except ValueError as error:
        return _refused(error, ["its records are damaged"])
    tag_id = ndef.home_assistant_tag_id(records)
    assert tag_id is None or (tag_id.isprintable() and 0 < len(tag_id) <= 200)
    for record in records:
        if isinstance(record, OtherRecord):
            assert record.type.encode() is not None
            assert len(record.payload) < len(message)
            continue
        try:
            encoded = ndef.encode_message([record])
        except ValueError:
            continue
        assert ndef.decode_message(encoded) == [record]
    return records


def check_resident_id(data):
    """Neither an error nor a repr may repeat what the card holds."""
    try:
        record = PersonalRecord.decode(data)
    except ValueError as error:
        return _refused(error, _RESIDENT_ID_ERRORS)
    assert repr(record) == f"PersonalRecord(kind={record.kind!r})"
    assert record.photo == data[260:]
    assert record.fields["sex"] in ("male", "female", "unspecified")
    assert all(value is None or value.strip(" \0") for value in record.fields.values())
    return json.dumps(dict(record.fields), ensure_ascii=False).encode()


def _refused(error, messages):
    assert str(error) in messages


def _fetch_from(area):
    def fetch(offset, size):
        assert 0 <= offset <= offset + size <= len(area)
        return area[offset : offset + size]

    return fetch


def message_seeds():
    messages = [
        [UriRecord("https://www.home-assistant.io/tag/5f0c%20a"), TextRecord("é")],
        [UriRecord("https://example.org/a%20b?c=中")],
        [TextRecord("正门" * 50, "zh"), TextRecord("")],
    ]
    others = ["91010254 3F41 5101025500 41", "D1010754 82656EFFFE4100", "DA0A0101" + "61" * 12]
    return [*map(ndef.encode_message, messages), *map(bytes.fromhex, others)]


def container_seeds():
    starts = (b"", b"\0\0", bytes.fromhex("0103A00C34"), bytes.fromhex("FD02AABB"))
    entries = (start + type2.wrap_message(each) for start in starts for each in message_seeds())
    return [type2.terminated(entry, 888) for entry in entries]


def resident_id_seeds():
    card = ResidentId(Uid(bytes(8)))
    card.photo = card.photo[:8]
    return [card.record[:252] + kind + card.record[253:] for kind in (b" ", b"I", b"J")]
