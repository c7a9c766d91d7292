"""Parses the files in which tools save the memory of a MIFARE Classic card.

- `.mfd` and `.bin` have the blocks' bytes, one block after another.
- `.eml`, from Proxmark, has a line of 32 hex digits for each block.
- `.mct`, from MIFARE Classic Tool, has such lines too, under a line like `+Sector: 0` for each
  sector. It may leave out sectors, or say in a line that starts with `*` that one was not read.

In both text formats, dashes stand for bytes that were not read.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from tapgate.cards import classic
from tapgate.cards.classic import BLOCK_BYTES, BLOCK_COUNTS, KEY_BYTES

MAX_FILE_BYTES = 64 * 1024
"""Far more than the text of the largest card takes."""

_SIZE_BY_BLOCK_COUNT = {count: size for size, count in BLOCK_COUNTS.items()}
_LAST_SECTOR = classic.sector_of(max(_SIZE_BY_BLOCK_COUNT) - 1)
_SECTOR_LINE = re.compile(r"\+Sector:([0-9]{1,3})")
_BLOCK_LINE = re.compile(r"[0-9A-Fa-f-]{32}")
_UNREAD_KEY = "--" * KEY_BYTES


@dataclass(frozen=True, slots=True)
class CardImage:
    """The memory of a whole card, as a file has it."""

    data: bytes
    """Every block, with zeros for whatever the file lacks."""
    unread: tuple[int, ...] = ()
    """The blocks that the file lacks. A trailer that lacks only its key B is not among them."""

    @property
    def size(self) -> str:
        """The card's size: `mini`, `1k` or `4k`."""
        return _SIZE_BY_BLOCK_COUNT[len(self.data) // BLOCK_BYTES]


def is_text_dump(text: str) -> bool:
    """Return whether a file, decoded as text, has a block as `.mct` and `.eml` files write it."""
    return "\0" not in text and any(_BLOCK_LINE.fullmatch(line) for _, line in _lines(text))


def parse_binary_dump(raw: bytes) -> CardImage:
    """Raises ValueError, whose text is the end of a sentence about the file."""
    if len(raw) / BLOCK_BYTES not in _SIZE_BY_BLOCK_COUNT:
        raise ValueError(
            "is not an .mfd file, which has 320, 1024 or 4096 bytes, nor an .mct or .eml file."
        )
    return CardImage(raw)


def parse_text_dump(text: str) -> CardImage:
    """Raises ValueError, whose text is the end of a sentence about the file.

    No error repeats a line of the file, because the line may hold keys.
    """
    sections = _split_into_sectors(text)
    if None in sections:
        if len(sections) > 1:
            raise ValueError("has blocks above its first sector.")
        if len(sections[None]) not in _SIZE_BY_BLOCK_COUNT:
            raise ValueError(f"has {len(sections[None])} blocks, and a card has 20, 64 or 256.")
        return _to_image(dict(enumerate(sections[None])))

    line_by_block: dict[int, str] = {}
    for sector, lines in sections.items():
        if sector is None or not lines:
            continue
        blocks = classic.blocks_of(sector)
        if len(lines) != len(blocks):
            raise ValueError(f"has {len(lines)} blocks in sector {sector}, not {len(blocks)}.")
        line_by_block.update(zip(blocks, lines, strict=True))
    return _to_image(line_by_block)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, with its number, and without its spaces."""
    for number, line in enumerate(text.splitlines(), start=1):
        if without_spaces := "".join(line.split()):
            yield number, without_spaces


def _split_into_sectors(text: str) -> dict[int | None, list[str]]:
    """Return the lines of blocks by their sector. Those that are under no sector are at None."""
    sections: dict[int | None, list[str]] = {}
    sector = None
    for number, line in _lines(text):
        if heading := _SECTOR_LINE.fullmatch(line):
            sector = int(heading[1])
            if sector in sections:
                raise ValueError(f"has sector {sector} twice. Save each card in its own file.")
            if sector > _LAST_SECTOR:
                raise ValueError(f"has a sector {sector}, which no card has.")
            sections[sector] = []
        elif _BLOCK_LINE.fullmatch(line):
            sections.setdefault(sector, []).append(line)
        elif not line.startswith("*"):
            raise ValueError(f"has a fault in line {number}: expected 32 hex digits.")
    return sections


def _to_image(line_by_block: Mapping[int, str]) -> CardImage:
    """Fill the smallest card that has all of these blocks."""
    last_block = max(line_by_block, default=0)
    block_count = min(count for count in _SIZE_BY_BLOCK_COUNT if count > last_block)
    data = b""
    unread = []
    for block in range(block_count):
        line = line_by_block.get(block, "-")
        if classic.is_trailer(block) and line.endswith(_UNREAD_KEY):
            # An .mfd file has zeros for a key B that is not known.
            line = line.removesuffix(_UNREAD_KEY) + "00" * KEY_BYTES
        if "-" in line:
            unread.append(block)
            data += bytes(BLOCK_BYTES)
        else:
            data += bytes.fromhex(line)
    if len(unread) == block_count:
        raise ValueError("has no block that was read.")
    return CardImage(data, tuple(unread))
