"""An import makes no card that does not exist out of a decimal or a partial number."""

import pytest

UID = "C45A19E7"
DECIMAL = int(UID, 16)


def cards_table(*cells):
    rows = [f'Pupil {n},"{cell}"\n' for n, cell in enumerate(cells)]
    return "Name,Card\n" + "".join(rows)


def test_title_that_says_decimal_needs_the_byte_order(importer):
    assert importer.refusal(importer.file("decimal-header.csv")).options == {"cards"}
    importer.import_people(importer.file("decimal-header.csv"), cards="decimal-be")
    assert importer.people()["p1"].cards == (f"{73419026:08X}",)


@pytest.mark.parametrize("form", [None, "decimal-be", "decimal-le"])
@pytest.mark.parametrize(
    ("titles", "number"),
    [
        ("UID (hex),UID (dec)", DECIMAL),
        ("UID,Card number", int.from_bytes(bytes.fromhex(UID), "little")),
        ("UID,Card number", f"{DECIMAL % 2**24:010}"),
    ],
)
def test_hex_and_decimal_columns_give_one_card(importer, form, titles, number):
    importer.import_people(f"Name,{titles}\nMarta,{UID},{number}\n", cards=form)
    assert importer.only_person().cards == (UID,)


def test_decimal_column_fills_the_gaps_of_a_hex_one(importer):
    content = f"Name,UID,Card (decimal)\nMarta,{UID},{DECIMAL}\nIvo,,808280835\n"
    assert importer.refusal(content).options == {"cards"}
    importer.import_people(content, cards="decimal-be")
    assert [person.cards for person in importer.people().values()] == [(UID,), ("302D6303",)]


def test_number_of_the_rc522_libraries_loses_its_check_byte(importer):
    importer.import_people(importer.file("rc522-number.csv"), cards="decimal-be")
    assert importer.only_person().cards == (UID,)


@pytest.mark.parametrize(
    "cell",
    [
        "196,90,25,231",
        "[196, 90, 25, 231, 96]",
        "196 90 25 231",
        "843,325,237,088",
        "C4:5A:19:E7:60",
    ],
)
def test_other_forms_that_those_libraries_print_give_the_same_card(importer, cell):
    importer.import_people(cards_table(cell), cards="decimal-be")
    assert importer.only_person().cards == (UID,)


@pytest.mark.parametrize(
    ("cell", "form", "cause"),
    [
        ("843325237089", "decimal-be", "not the check byte"),
        (0x88046EF012, "decimal-be", "only part of a UID"),
        (0x6EF0BAE12280, "decimal-be", "only part of a UID"),
        ("3,190,125,231", "decimal-be", "may be four bytes, or one number"),
        ("196,90,25,231", None, "bytes in decimal"),
        ("067,27291", "decimal-be", "only part of a UID"),
    ],
)
def test_number_that_is_no_whole_uid_is_refused(importer, cell, form, cause):
    assert cause in importer.refusal(cards_table(cell), cards=form).problems


def test_printed_numbers_are_refused_or_skipped_as_part_of_a_uid(importer):
    content = importer.file("short-number.csv")
    assert importer.refusal(content, cards="decimal-be").problems.count("only part of a UID") == 3
    importer.import_people(content, cards="decimal-be", skip_bad_cards=True)
    assert [person.cards for person in importer.people().values()] == [(), (), ()]


@pytest.mark.parametrize("form", [None, "decimal-be"])
def test_number_beside_a_facility_code_is_part_of_a_uid(importer, form):
    content = "Name,Facility Code,Card Number\nMarta,67,00027291\n"
    assert "only part of a UID" in importer.refusal(content, cards=form).problems


def test_one_uid_with_a_zero_byte_among_many_is_a_card(importer):
    importer.import_people(cards_table(4418203, *range(DECIMAL, DECIMAL + 20)), cards="decimal-be")
    assert importer.people()["p1"].cards == ("00436A9B",)


def test_printed_numbers_after_many_whole_ones_are_refused(importer):
    content = cards_table(*range(DECIMAL, DECIMAL + 200), *range(4418203, 4418209))
    assert importer.refusal(content, cards="decimal-be").problems.count("only part of a UID") == 6
