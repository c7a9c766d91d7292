"""Checks that an XLSX workbook is safe to open, before openpyxl gets it.

A workbook is a ZIP archive of XML parts. openpyxl unpacks whole parts into memory, and keeps every
XML element that is not inside a row, so a small hostile file could exhaust the memory. This module
streams through each part in small chunks, and refuses the file at the first limit that it passes.
"""

import copy
import io
import zipfile
from collections.abc import Iterator
from typing import NoReturn
from xml.parsers import expat

from tapgate.importing.findings import FileError
from tapgate.importing.limits import MAX_FILE_BYTES, too_many

_MAX_PARTS = 10_000
_MAX_XML_DEPTH = 64
_MAX_TAGS_OUTSIDE_ROWS = 4_000_000
_MAX_TAGS_IN_A_ROW = 100_000
_MAX_TEXT_BYTES = 2**20
_CHUNK_BYTES = 2**16
# Each part has one entry in the archive's central directory, which starts with this.
_DIRECTORY_ENTRY_SIGNATURE = b"PK\x01\x02"
_PICTURES_FOLDER = "xl/media/"
_ADVICE = "Copy the table into a new workbook, or save it as CSV."


def check_archive(raw: bytes) -> None:
    """Raise FileError past a limit, and whatever `zipfile` raises for a broken archive."""
    # The parts are counted in the raw bytes, because opening the archive makes an object for each.
    if raw.count(_DIRECTORY_ENTRY_SIGNATURE) > _MAX_PARTS:
        raise too_many(_MAX_PARTS, "parts")
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_FILE_BYTES:
            mebibytes = MAX_FILE_BYTES // 2**20
            raise FileError(f"The workbook unpacks to more than {mebibytes} MiB. {_ADVICE}")
        tags_outside_rows = 0
        for part in parts:
            checker = _XmlLimitChecker(tags_outside_rows)
            for chunk in _unpack_in_chunks(archive, part):
                if not part.filename.startswith(_PICTURES_FOLDER):
                    checker.feed(chunk)
            tags_outside_rows = checker.tags_outside_rows


def _unpack_in_chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """Yield a part's content. Raises FileError if there is more of it than the archive states."""
    name = ascii(part.filename[:80])
    # With the other methods, `zipfile` cannot limit how much one read unpacks.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise FileError(f"The part {name} is packed in a way that XLSX does not use. {_ADVICE}")
    # `zipfile` would stop at the stated size and hide what lies beyond it, so state a larger one.
    oversized_part = copy.copy(part)
    oversized_part.file_size = 2 * MAX_FILE_BYTES
    unpacked_bytes = 0
    with archive.open(oversized_part) as source:
        while chunk := source.read(_CHUNK_BYTES):
            unpacked_bytes += len(chunk)
            if unpacked_bytes > part.file_size:
                raise FileError(f"The part {name} is larger than the workbook says. {_ADVICE}")
            yield chunk


class _XmlLimitChecker:
    """Checks one part's XML against the limits, as it is fed in chunks.

    The checks stop if the part turns out not to be XML. That is no error here: openpyxl fails by
    itself on a broken part that it needs.
    """

    def __init__(self, tags_in_earlier_parts: int) -> None:
        self.tags_outside_rows = tags_in_earlier_parts
        self._depth = 0
        self._depth_of_open_row: int | None = None
        self._tags_in_row = 0
        self._bytes_since_tag = 0
        self._is_xml = True
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._on_start_tag
        self._parser.EndElementHandler = self._on_end_tag
        self._parser.EntityDeclHandler = self._on_entity_declaration

    def feed(self, chunk: bytes) -> None:
        if not self._is_xml:
            return
        if self._bytes_since_tag > _MAX_TEXT_BYTES:
            raise FileError(f"The workbook has a text of more than 1 MiB. {_ADVICE}")
        self._bytes_since_tag += len(chunk)
        try:
            self._parser.Parse(chunk)
        except (expat.ExpatError, LookupError, ValueError):
            self._is_xml = False

    def _on_start_tag(self, name: str, attributes: object) -> None:
        self._depth += 1
        self._bytes_since_tag = 0
        if self._depth > _MAX_XML_DEPTH:
            raise FileError(f"The workbook's XML is nested more than {_MAX_XML_DEPTH} levels deep.")
        if self._depth_of_open_row is not None:
            self._tags_in_row += 1
            if self._tags_in_row > _MAX_TAGS_IN_A_ROW:
                raise too_many(_MAX_TAGS_IN_A_ROW, "XML tags in one row")
            return
        self.tags_outside_rows += 1
        if self.tags_outside_rows > _MAX_TAGS_OUTSIDE_ROWS:
            raise too_many(_MAX_TAGS_OUTSIDE_ROWS, "XML tags for its rows, strings and styles")
        if name == "row" or name.endswith(":row"):
            self._depth_of_open_row = self._depth
            self._tags_in_row = 0

    def _on_end_tag(self, name: str) -> None:
        if self._depth == self._depth_of_open_row:
            self._depth_of_open_row = None
        self._depth -= 1

    def _on_entity_declaration(self, *declaration: object) -> NoReturn:
        """Stop parsing this part. `feed` catches the error."""
        raise ValueError("Entities could grow without bound. openpyxl refuses them.")
