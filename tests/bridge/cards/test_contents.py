"""What is on cards, against known answers."""

import random

import pytest

from tapgate.cards import classic, ndef, type2
from tapgate.cards.card import Atqa, Card
from tapgate.cards.classic import AccessBits, KeyType, Right
from tapgate.cards.iso15693 import SystemInformation
from tapgate.cards.keys import FACTORY
from tapgate.cards.ndef import OtherRecord, TextRecord, UriRecord
from tapgate.cards.originality import is_signed_by_nxp
from tapgate.cards.resident_id import PersonalRecord
from tapgate.cards.uid import Uid
from tapgate.sim.cards.kinds import make_card


def message_in(area):
    return type2.find_message(lambda offset, size: area[offset : offset + size], len(area))


def test_value_blocks_of_real_cards(card_vectors):
    for case in card_vectors["classic_value_blocks"]:
        assert classic.decode_value(bytes.fromhex(case["block"])) == case["value"]
        assert classic.encode_value(case["value"], case["address"]).hex().upper() == case["block"]


@pytest.mark.parametrize("value", [0, 1, -1, 2**31 - 1, -(2**31)])
def test_value_block_with_any_one_bit_wrong_has_no_value(value):
    block = int.from_bytes(classic.encode_value(value, 4))
    assert classic.decode_value(block.to_bytes(16)) == value
    assert {classic.decode_value((block ^ 1 << bit).to_bytes(16)) for bit in range(128)} == {None}


def test_access_bits_of_real_cards(card_vectors):
    for case in card_vectors["classic_access_bits"]:
        bits = AccessBits.decode(bytes.fromhex(case["bytes"]))
        assert list(bits.conditions) == case["c1c2c3_blocks_0_to_3"]


def test_access_bits_with_any_one_bit_wrong_are_inconsistent():
    assert AccessBits.decode(bytes.fromhex("FF0780"))
    assert {AccessBits.decode((0xFF0780 ^ 1 << bit).to_bytes(3)) for bit in range(24)} == {None}


def test_rights_follow_the_group_of_a_block_in_small_and_large_sectors():
    bits = AccessBits(("000", "110", "111", "011"))
    may_increment = [
        b for b in [*range(4, 7), *range(128, 143)] if bits.allows(b, Right.INCREMENT, KeyType.B)
    ]
    assert may_increment == [4, 5, *range(128, 138)]
    assert [bits.allows(5, right, KeyType.A) for right in Right] == [True, False, False, True]
    assert not AccessBits.decode(bytes.fromhex("FF0780")).allows(4, Right.READ, KeyType.B)


def test_runs_of_blocks_are_cut_at_the_ends_of_sectors():
    assert classic.by_sector(range(122, 150)) == [
        range(122, 124),
        range(124, 128),
        range(128, 144),
        range(144, 150),
    ]


def test_chips_by_their_answers(card_vectors):
    names = {version.hex().upper(): chip.name for version, chip in type2.CHIPS.items()}
    assert names == card_vectors["type2_get_version"]["rows"]
    words = ["Classic 1K", "Classic 4K", "Mini", "Ultralight", "DESFire", "14443-4", "14443-4"]
    for row, word in zip(card_vectors["atqa_sak"]["rows"], words, strict=True):
        atqa = Atqa.from_wire(bytes.fromhex(row["atqa_wire"]))
        card = Card.identify(Uid(b"\x04" * atqa.uid_size), atqa, int(row["sak"], 16))
        assert atqa.value == int(row["atqa"], 16)
        assert word in card.chip


def test_originality_signatures_of_real_and_false_tags(card_vectors):
    for case in card_vectors["ntag21x_originality"]["cases"]:
        signature = bytes.fromhex(case["signature"])
        assert is_signed_by_nxp(Uid.parse(case["uid"]), signature) is case["valid"]
        assert not is_signed_by_nxp(Uid.parse("04000000000001"), signature)


@pytest.mark.parametrize("signature", [bytes(32), b"\xff" * 32, b"short"])
def test_nonsense_is_no_signature(signature):
    assert not is_signed_by_nxp(Uid.parse("044A3C729A3D80"), signature)


def test_blank_ntag213_is_simulated_as_it_is_made_and_holds_no_records(card_vectors):
    blank = card_vectors["ntag213_blank_pages_0_to_5"]
    assert make_card(blank["uid"]).memory[:24].hex().upper() == blank["memory"]
    assert ndef.decode_message(message_in(bytes.fromhex(blank["memory"])[16:])) == []


def test_tags_written_by_home_assistant_s_app(card_vectors):
    known = card_vectors["home_assistant"]
    for case in known["cases"]:
        message = message_in(bytes.fromhex(case["type2_memory_from_page_4"]))
        assert message.hex().upper() == case["message"]
        uri, *others = records = ndef.decode_message(message)
        assert ndef.home_assistant_tag_id(records) == known["tag_id"]
        assert [other.payload.decode() for other in others] == case["packages"]
        assert ndef.encode_message([uri]).hex().upper().endswith(known["uri_payload"])


@pytest.mark.parametrize(
    ("uri", "tag_id"),
    [
        ("https://www.home-assistant.io/tag/front%20door", "front door"),
        ("https://www.home-assistant.io.example.org/tag/x", None),
        ("https://www.home-assistant.io/tag/", None),
        ("https://www.home-assistant.io/tag/a%0Ab", None),
    ],
)
def test_only_home_assistant_s_address_gives_a_tag_id(uri, tag_id):
    assert ndef.home_assistant_tag_id([TextRecord(uri), UriRecord(uri)]) == tag_id


def test_records_come_back_as_they_were_written():
    records = [
        UriRecord("https://example.org/a%20b?c=中"),
        TextRecord("正门" * 100, "zh"),
        TextRecord(""),
    ]
    area = type2.terminated(type2.wrap_message(ndef.encode_message(records)), 1000)
    assert ndef.decode_message(message_in(b"\0\0" + area)) == records


def test_record_that_cannot_be_read_does_not_hide_the_next():
    records = ndef.decode_message(bytes.fromhex("91010254 3F41 5101025500 41"))
    assert records == [OtherRecord("urn:nfc:wkt:T", b"\x3f\x41"), UriRecord("A")]


def test_damaged_ndef_data_gives_records_or_a_value_error():
    rng, outcomes = random.Random(1), set()
    good = type2.wrap_message(ndef.encode_message([UriRecord("tel:1"), TextRecord("é")]))
    for _ in range(3000):
        area = bytearray(good + bytes(rng.randrange(4)))
        for _ in range(rng.randint(1, 3)):
            area[rng.randrange(len(area))] = rng.choice([0, 0xFF, rng.randrange(256)])
        try:
            outcomes.add(type(ndef.decode_message(message_in(bytes(area)))))
        except ValueError:
            outcomes.add(ValueError)
    assert outcomes == {list, ValueError}


def test_system_information_has_only_the_fields_that_its_flags_announce():
    assert SystemInformation.decode(b"\x06" + bytes(8) + b"\x07\x3f\x03") == SystemInformation(
        None, 7, 64, 4, None
    )


def record_with(*fields):
    text = "".join(value.ljust(size) for value, size in fields).encode("utf-16-le")
    return bytes.fromhex("01000400") + text + bytes(1024)


def test_invented_foreign_resident_has_another_layout():
    dates = [("20170601", 8), ("20270531", 8), ("19800229", 8)]
    fields = [("EXAMPLE, ANN", 60), ("2", 1), ("XXX000080022900", 15), ("XXX", 3), ("安", 15)]
    record = PersonalRecord.decode(record_with(*fields, *dates, ("", 6), ("I", 4)))
    assert record.kind == "foreign"
    assert dict(record.fields) == {
        "name": "EXAMPLE, ANN",
        "sex": "female",
        "number": "XXX000080022900",
        "nationality": "XXX",
        "chinese_name": "安",
        "valid_from": "2017-06-01",
        "valid_to": "2027-05-31",
        "birth_date": "1980-02-29",
    }
    assert "ANN" not in repr(record)


@pytest.mark.parametrize(
    "data", [b"", record_with(("王", 128))[:-1], record_with(("王", 124), ("Y", 4))]
)
def test_record_that_cannot_be_read_is_refused_without_a_word_of_it(data):
    with pytest.raises(ValueError, match=r"^[ -~]+$"):
        PersonalRecord.decode(data)


def test_no_repr_shows_a_key():
    assert "xff" not in repr(FACTORY)
