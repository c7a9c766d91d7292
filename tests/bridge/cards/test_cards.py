import pytest

from tapgate.cards.card import Atqa, Card
from tapgate.cards.uid import Uid


@pytest.mark.parametrize(
    "typed", ["000A6303", "000a6303", "00:0A:63:03", "00-0a-63-03", " 00 0A 63 03"]
)
def test_uid_is_upper_case_hex_with_its_leading_zeros(typed):
    assert str(Uid.parse(typed)) == "000A6303"


@pytest.mark.parametrize("typed", ["", "302D63", "302D630", "302D630304", "302D63GG", "0x302D63"])
def test_what_is_not_a_uid_is_refused(typed):
    with pytest.raises(ValueError, match="not a UID"):
        Uid.parse(typed)


def test_only_four_bytes_starting_08_are_random():
    uids = ["08123456", "80123456", "08123456789ABC"]
    assert [Uid.parse(uid).is_random for uid in uids] == [True, False, False]


@pytest.mark.parametrize(
    ("uid", "wire", "expected"),
    [
        ("302D6303", "0400", "classic_1k"),
        ("302D6303", "0200", "classic_4k"),
        ("046EF0BAE12280", "4400", "ultralight"),
        ("046EF0BAE12280", "4403", "desfire"),
        ("302D6303", "0800", "iso14443_4"),
        ("08AABBCC", "0400", "iso14443_4"),
        ("302D6303", "010F", "unknown"),
    ],
)
def test_type_follows_from_the_atqa(uid, wire, expected):
    assert Card.identify(Uid.parse(uid), Atqa.from_wire(bytes.fromhex(wire))).type == expected


def test_atqa_is_read_in_the_order_that_modules_send_it(card_vectors):
    rows = card_vectors["atqa_sak"]["rows"]
    read = [Atqa.from_wire(bytes.fromhex(row["atqa_wire"])).value for row in rows]
    assert read == [int(row["atqa"], 16) for row in rows] != []
