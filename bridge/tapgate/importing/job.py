"""Holds what every step of one import needs: the file, the options, the site and the findings."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from tapgate.common.wall_clock import WallClock
from tapgate.importing.encoding import decode_file
from tapgate.importing.findings import FileError, Findings
from tapgate.importing.limits import check_size
from tapgate.importing.options import Options
from tapgate.importing.tables import HeaderScorer, Row, Table
from tapgate.importing.text_table import read_text_table
from tapgate.importing.workbook import is_workbook, read_workbook_table

ItemT = TypeVar("ItemT")

_ITEMS_PER_PROGRESS_LINE = 500
_CALENDAR_START = re.compile(rb"(?i)(\xef\xbb\xbf)?\s*BEGIN:VCALENDAR")
# iCalendar folds a long line after so many bytes, even between two bytes of a UTF-8 character.
_FOLD_INSIDE_CHARACTER = re.compile(rb"\r?\n[ \t](?=[\x80-\xbf])")


class Job:
    """One file to import. Making the job decodes the file, and can raise FileError.

    `job_json` is what the bridge has passed to the importing process. `send_progress` is called
    with the keyword arguments `stage`, `done` and `total`.
    """

    def __init__(
        self,
        job_json: Mapping[str, Any],
        raw: bytes,
        findings: Findings,
        send_progress: Callable[..., None],
        wall_clock: WallClock,
    ) -> None:
        self.findings = findings
        self.send_progress = send_progress
        self.wall_clock = wall_clock
        self.options = Options(**job_json["options"])
        self.folder = Path(job_json["folder"])
        """The bridge's data folder, which holds the roster."""
        self.zone = ZoneInfo(job_json["zone"]) if job_json["zone"] else None
        self.today = wall_clock.local(self.zone).date()
        self.doors: Mapping[str, str] = job_json["doors"]
        """The name of each door, by its id."""
        self.rooms: Mapping[str, str] = job_json["rooms"]
        """The name of each room that has lessons, by its id."""

        if _CALENDAR_START.match(raw):
            raw = _FOLD_INSIDE_CHARACTER.sub(b"", raw)
        self._raw = raw
        self.text: str | None = None
        """The decoded file, or None if it is a workbook."""
        if not is_workbook(raw):
            self.text = decode_file(raw, self.options.encoding, findings)
            if not self.text.strip():
                raise FileError("The file is empty.")

    def track_progress(
        self, stage: str, items: Iterable[ItemT], estimated_total: int = 0
    ) -> Iterator[ItemT]:
        """Yield the items, and report every few hundred of them as the progress of `stage`."""
        total = len(items) if isinstance(items, Sized) else estimated_total
        for done, item in enumerate(items):
            if done % _ITEMS_PER_PROGRESS_LINE == 0:
                self.send_progress(stage=stage, done=done, total=max(total, done))
            yield item

    def read_table(self, score: HeaderScorer, example_header: str) -> tuple[Table, list[Row]]:
        """Read the file as a table, and return that with all rows below its header.

        Raises FileError. The error for a file with no header shows `example_header`.
        """
        if self.text:
            table = read_text_table(self.text, score)
        else:
            table = read_workbook_table(self._raw, self.options.sheet, score)
        if not table:
            raise FileError(f"No header was found. Name the columns in a row: {example_header}.")
        rows = []
        for row in self.track_progress("reading", table.rows, table.estimated_rows):
            rows.append(row)
            # Short rows count in full, because each will be padded to the header's width.
            check_size(cells=len(rows) * len(table.header))
        return table, rows
