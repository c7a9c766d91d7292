"""One file and what is known beside it."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from tapgate.common.wall_clock import WallClock
from tapgate.importing.encoding import text_of
from tapgate.importing.findings import FileError, Findings
from tapgate.importing.limits import check_size
from tapgate.importing.options import Options
from tapgate.importing.tables import Row, Score, Table, text_table
from tapgate.importing.workbook import is_workbook, workbook_table

_ROWS_PER_REPORT = 500
_CALENDAR = re.compile(rb"(?i)(\xef\xbb\xbf)?\s*BEGIN:VCALENDAR")


class Job:
    def __init__(
        self,
        given: Mapping[str, Any],
        raw: bytes,
        findings: Findings,
        say: Callable[..., None],
        wall_clock: WallClock,
    ) -> None:
        """`say` reports progress, which it gets as keyword arguments."""
        self.say = say
        self.wall_clock = wall_clock
        self.options = Options(**given["options"])
        self.folder = Path(given["folder"])
        self.zone = ZoneInfo(given["zone"]) if given["zone"] else None
        self.today = wall_clock.local(self.zone).date()
        self.doors: Mapping[str, str] = given["doors"]
        """Like `rooms`, each one's name by its id."""
        self.rooms: Mapping[str, str] = given["rooms"]
        self.findings = findings
        if _CALENDAR.match(raw):
            # Its long lines are folded after so many bytes, even in the middle of a character.
            raw = re.sub(rb"\r?\n[ \t](?=[\x80-\xbf])", b"", raw)
        self._raw = raw
        self.text = None if is_workbook(raw) else text_of(raw, self.options.encoding, findings)
        if self.text is not None and not self.text.strip():
            raise FileError("The file is empty.")

    def counted(self, stage: str, size: int = 0) -> Callable[[Iterable[Any]], Iterator[Any]]:
        """What goes through the result is reported as that stage's progress."""

        def count(items: Iterable[Any]) -> Iterator[Any]:
            total = len(items) if isinstance(items, Sized) else size
            for done, item in enumerate(items):
                if not done % _ROWS_PER_REPORT:
                    self.say(stage=stage, done=done, total=max(total, done))
                yield item

        return count

    def table(self, score: Score, columns: str) -> tuple[Table, list[Row]]:
        """`columns` is an example of a header."""
        sheet = self.options.sheet
        table = (
            text_table(self.text, score) if self.text else workbook_table(self._raw, sheet, score)
        )
        if not table:
            raise FileError(f"No header was found. Name the columns in a row: {columns}.")
        rows = []
        for row in self.counted("reading", table.size)(table.rows):
            rows.append(row)
            # Each is going to be filled up to the header's width.
            check_size(cells=len(rows) * len(table.header))
        return table, rows
