"""A look through a workbook's ZIP archive, in small pieces, before the library gets it.

The library unpacks whole parts into memory, and keeps every XML element that is not in a row.
"""

import copy
import io
import zipfile
from collections.abc import Iterator
from typing import NoReturn
from xml.parsers import expat

from tapgate.importing.findings import FileError
from tapgate.importing.limits import MOST_BYTES, too_many

_MOST_PARTS = 10_000
_MOST_LEVELS = 64
_MOST_TAGS = 4_000_000
_MOST_TAGS_IN_A_ROW = 100_000
_LONGEST_TEXT = 2**20
_PIECE_BYTES = 2**16
_PART_MARK = b"PK\x01\x02"
_PICTURES = "xl/media/"
_ADVICE = "Copy the table into a new workbook, or save it as CSV."


def check_archive(raw: bytes) -> None:
    """Raises FileError past a limit, and whatever `zipfile` raises for a broken archive."""
    # Counted here, because opening the archive already makes an object of each.
    if raw.count(_PART_MARK) > _MOST_PARTS:
        raise too_many(_MOST_PARTS, "parts")
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
            raise FileError(f"The workbook unpacks to more than {MOST_BYTES >> 20} MiB. {_ADVICE}")
        tags = 0
        for part in archive.infolist():
            gauge = _XmlGauge(tags)
            for piece in _pieces(archive, part):
                if not part.filename.startswith(_PICTURES):
                    gauge.feed(piece)
            tags = gauge.tags


def _pieces(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    name = ascii(part.filename[:80])
    # Other methods cannot be unpacked a piece at a time.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise FileError(f"The part {name} is packed in a way that XLSX does not use. {_ADVICE}")
    # Reading would stop at the stated size, and hide what lies beyond it.
    unbounded, size = copy.copy(part), 0
    unbounded.file_size = 2 * MOST_BYTES
    with archive.open(unbounded) as source:
        while piece := source.read(_PIECE_BYTES):
            if (size := size + len(piece)) > part.file_size:
                raise FileError(f"The part {name} is larger than the workbook says. {_ADVICE}")
            yield piece


class _XmlGauge:
    """Measures one part for as long as it is XML. Whether it has to be is left to the library."""

    def __init__(self, tags: int) -> None:
        self.tags = tags
        """Outside rows, in this part and those before it."""
        self._level = self._row_level = self._tags_in_row = self._bytes_since_tag = 0
        self._is_xml = True
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._enter
        self._parser.EndElementHandler = self._leave
        self._parser.EntityDeclHandler = self._give_up

    def feed(self, piece: bytes) -> None:
        if not self._is_xml:
            return
        if self._bytes_since_tag > _LONGEST_TEXT:
            raise FileError(f"The workbook has a text of more than 1 MiB. {_ADVICE}")
        self._bytes_since_tag += len(piece)
        try:
            self._parser.Parse(piece)
        except (expat.ExpatError, LookupError, ValueError):
            self._is_xml = False

    def _enter(self, name: str, attributes: object) -> None:
        self._level += 1
        self._bytes_since_tag = 0
        if self._level > _MOST_LEVELS:
            raise FileError(f"The workbook's XML is nested more than {_MOST_LEVELS} levels deep.")
        if self._row_level:
            self._tags_in_row += 1
            if self._tags_in_row > _MOST_TAGS_IN_A_ROW:
                raise too_many(_MOST_TAGS_IN_A_ROW, "XML tags in one row")
            return
        self.tags += 1
        if self.tags > _MOST_TAGS:
            raise too_many(_MOST_TAGS, "XML tags for its rows, strings and styles")
        if name == "row" or name.endswith(":row"):
            self._row_level, self._tags_in_row = self._level, 0

    def _leave(self, name: str) -> None:
        if self._level == self._row_level:
            self._row_level = 0
        self._level -= 1

    def _give_up(self, *declaration: object) -> NoReturn:
        raise ValueError("Entities could grow without bound. The library refuses them.")
