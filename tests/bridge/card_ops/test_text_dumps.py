"""`tapgate card restore` with the text dumps of MIFARE Classic Tool and Proxmark."""

from pathlib import Path

import pytest

from tapgate.cards.dump_files import parse_text_dump
from tests.support.desk import KEY_A, KEY_B

MCT = (Path(__file__).parent / "files/dump-text.mct").read_text()
EML = "".join(line for line in MCT.splitlines(keepends=True) if not line.startswith("+"))
LOCKER = b"Locker 41 Quill "
DATA = "AB" * 16
FACTORY_TRAILER = "FFFFFFFFFFFFFF078069FFFFFFFFFFFF"
UNREAD = "-" * 32


def sector(number, *lines):
    return "\n".join([f"+Sector: {number}", *lines, ""])


@pytest.mark.parametrize(
    "content",
    [MCT.encode(), EML.encode(), EML.lower().replace("\n", "\r\n").encode(), MCT.encode("utf-16")],
    ids=["mct", "eml", "eml in lower case from Windows", "mct in UTF-16"],
)
def test_text_dump_is_written_to_the_card(desk, tmp_path, content):
    desk = desk("m102gpc", config={"wallets": {}})
    card = desk.place()
    (tmp_path / "dump").write_bytes(content)
    done = desk.command("card", "restore", "m102gpc", tmp_path / "dump")
    assert done.returncode == 0, done.stderr
    assert card.block(4) == LOCKER


def test_blocks_that_a_dump_lacks_stay_as_they_are_on_the_card(desk, tmp_path):
    desk = desk("m102gpc")
    card = desk.place()
    card.put(9, LOCKER)
    card.put(12, LOCKER)
    card.put(15, b"secret")  # No key of the config opens this sector.
    locked_trailer = f"{KEY_A}78778869{KEY_B}"
    text = sector(2, DATA, UNREAD, DATA, locked_trailer) + sector(3, "*No keys found")
    (tmp_path / "dump").write_text(text)
    done = desk.command("card", "restore", "m102gpc", tmp_path / "dump", "--force")
    assert done.returncode == 0, done.stderr
    assert "Not in the file, and left as they were: blocks 0, 1," in done.stdout
    assert card.block(8) == bytes.fromhex(DATA)
    assert card.block(9) == LOCKER
    assert card.block(11) == bytes.fromhex(locked_trailer)
    assert card.block(12) == LOCKER


def test_dump_is_of_the_smallest_card_that_has_its_sectors():
    assert parse_text_dump(sector(4, *[DATA] * 4)).size == "mini"
    assert parse_text_dump(MCT).size == "1k"
    assert parse_text_dump(sector(39, *[DATA] * 16)).data[-16:] == bytes.fromhex(DATA)


def test_trailer_without_key_b_is_kept_and_one_without_key_a_is_not():
    without_b = FACTORY_TRAILER[:20] + "-" * 12
    without_a = "-" * 12 + FACTORY_TRAILER[12:]
    image = parse_text_dump(sector(0, *[DATA] * 3, without_b) + sector(1, *[DATA] * 3, without_a))
    assert 3 not in image.unread
    assert 7 in image.unread


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (sector(1, DATA, DATA, FACTORY_TRAILER), "3 blocks in sector 1, not 4"),
        (MCT + MCT, "sector 0 twice"),
        (sector(40, DATA), "a sector 40"),
        (sector(0, DATA, FACTORY_TRAILER[:-1]), "fault in line 3"),
        (f"{DATA}\n" * 63, "63 blocks"),
        (f"{DATA}\n{MCT}", "above its first sector"),
        (sector(0, *[UNREAD] * 4), "no block that was read"),
    ],
    ids=lambda value: value[:30],
)
def test_broken_dump_is_refused_with_its_cause_and_without_its_keys(text, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        parse_text_dump(text)
    assert "FFFF" not in str(refusal.value)
