"""How an import reads a file's encoding, its headers, and cells with dates or card numbers."""

import re

import pytest

from tapgate.importing.card_numbers import parse_card, split_cards
from tapgate.importing.dates import parse_date
from tapgate.importing.encoding import decode_file
from tapgate.importing.findings import FileError, Findings
from tapgate.importing.person_columns import PEOPLE_TABLE

WESTERN_NAMES = [
    "José",
    "Müller",
    "Conceição",
    "Åsa Öberg",
    "Émile",
    "O\u2019Brien",
    "Þórður",
    "Weiß",
    "Nuño",
]
CHINESE_NAMES = ["张伟", "李娜 (Anna)", "A组", "欧阳喆", "一年级2班", "买买提·艾力", "郑伟"]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [(name, "cp1252") for name in WESTERN_NAMES]
    + [(name, "gbk") for name in CHINESE_NAMES]
    + [("Zoë 张", each) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")],
)
def test_one_name_is_enough_to_tell_the_encoding(name, encoding):
    text = f"name,card\n{name},302D6303\n"
    assert decode_file(text.replace("\n", "\r\n").encode(encoding), None, Findings()) == text


@pytest.mark.parametrize(("name", "encoding"), [("Пётр Ильич", "cp1251"), ("Michał Żak", "cp1250")])
def test_another_code_page_must_be_named(name, encoding):
    raw = f"name\n{name}\n".encode(encoding)
    with pytest.raises(FileError, match="Save it as CSV UTF-8"):
        decode_file(raw, None, Findings())
    assert name in decode_file(raw, encoding, Findings())


def person_field_of(title):
    matches = PEOPLE_TABLE.matches(title)
    return matches[0].field if matches else None


def test_headers_are_known_in_their_usual_spellings():
    expected = {
        "id": ["ID", "Employee No.", "staff_number", "Student #", "学号", "工 号"],
        "name": [" Full Name ", "姓名", "姓名/Name", "Name (required)"],
        "cards": [
            "Card ID",
            "card 2",
            "UID",
            "Badge number",
            "卡号*",
            "IC卡号",
            "卡号\uff08十六进制\uff09",
        ],
        "groups": ["Department", "班级", "GROUPS"],
        "valid_until": ["Expiry date", "valid-until", "有效期至"],
        None: ["No.", "序号", "Email", "Staff list", "", "Group (previous)", "Card (old)"],
        "lost_cards": ["Card (lost)", "卡号(已挂失)"],
    }
    for field, titles in expected.items():
        for title in titles:
            assert person_field_of(title) == field, title


def test_remark_that_only_starts_like_decimal_does_not_name_working_cards():
    assert person_field_of("Card (decommissioned)") is None
    assert person_field_of("Card (declined)") is None
    assert person_field_of("Card (dec)") == "cards"
    assert person_field_of("Card (decimal-be)") == "cards"


@pytest.mark.parametrize(
    "cell",
    [
        "2027-01-25",
        "2027/1/25",
        "2027.01.25",
        "20270125",
        "2027年1月25日",
        "25/01/2027",
        "1/25/2027",
        "25.01.2027",
        "25 Jan 2027",
        "January 25, 2027",
        "25-Jan-27",
        "Monday, 25th January 2027",
        "2027年1月25日 星期一",
    ],
)
def test_date_is_read_in_its_usual_spellings(cell):
    assert parse_date(cell, None) == "2027-01-25"


def test_date_is_read_with_a_time_or_in_a_stated_order():
    assert parse_date("1/25/2027 5:30 PM", None) == "2027-01-25T17:30:00"
    assert parse_date("2027/1/2 0:00", None) == "2027-01-02T00:00:00"
    assert parse_date("2027-01-02 08:00Z", None) == "2027-01-02T08:00:00+00:00"
    assert parse_date("2027/6/30 下午5:00", None) == "2027-06-30T17:00:00"
    assert parse_date("Friday, 01/10/2027", "dmy") == "2027-10-01"
    assert parse_date("05/05/2027", None) == "2027-05-05"
    assert parse_date("31-Dec-99", None) == "2099-12-31"
    assert parse_date("长期", None) is None
    assert parse_date("01/02/03", "dmy") == "2003-02-01"
    assert parse_date("01/02/03", "mdy") == "2003-01-02"
    assert parse_date("01/02/03", "ymd") == "2001-02-03"


@pytest.mark.parametrize(
    ("cell", "order", "cause"),
    [
        ("01/02/2027", None, "2027-01-02 or 2027-02-01"),
        ("Fri 01/10/2027", None, "2027-01-10 or 2027-10-01"),
        ("25/01/27", None, "2025-01-27 or 2027-01-25"),
        ("25/01/2027", "mdy", "in the order mdy"),
        ("2027-02-30", None, "not a date"),
        ("Jan 2027", None, "a day, a month and a year"),
        ("46400", None, "spreadsheet's number"),
        ("25 Jan 2027 10:00 CST", None, "not a date"),
        ("soon", None, "not a date"),
    ],
)
def test_ambiguous_or_invalid_date_is_refused(cell, order, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        parse_date(cell, order)


def cards(cell, form=None):
    return [parse_card(each, form) for each in split_cards(cell)]


def test_card_numbers_are_read_in_hex_and_in_decimal():
    for cell in ("302d6303", "30 2D 63 03", "30-2D-63-03", "0x302D6303"):
        assert cards(cell) == ["302D6303"]
    assert cards("1234E567 00123456; 046EF0BAE12280") == ["1234E567", "00123456", "046EF0BAE12280"]
    assert cards("302D6304,12E45678") == ["302D6304", "12E45678"]
    assert cards("0808280835", "decimal-be") == ["302D6303"]
    assert cards("56831280", "decimal-le") == ["302D6303"]
    assert cards("808,280,835", "decimal-be") == ["302D6303"]
    assert cards("30:2D:63:03", "decimal-le") == ["302D6303"]
    assert cards(str(0x046EF0BAE12280), "decimal-be") == ["046EF0BAE12280"]


@pytest.mark.parametrize(
    ("cell", "form", "cause"),
    [
        ("1.23E+09", None, "a spreadsheet has turned"),
        ("1,23E+09", "decimal-be", "a spreadsheet has turned"),
        ("123,45678", "decimal-be", "Wiegand-26"),
        ("123456", None, "leading zeros"),
        ("0808280835", None, "or be decimal"),
        ("302D6303", "decimal-be", "not a decimal"),
        ("08A1B2C3", None, "random UID"),
    ],
)
def test_ambiguous_or_invalid_card_number_is_refused(cell, form, cause):
    with pytest.raises(ValueError, match=cause):
        cards(cell, form)
