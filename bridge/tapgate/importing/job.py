"""Holds what every step of one import needs: the file, the options, the places and the findings."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from tapgate.access.roster_transaction import RosterTransaction
from tapgate.common.wall_clock import WallClock
from tapgate.importing.column_choices import ColumnChoices
from tapgate.importing.encoding import decode_file
from tapgate.importing.findings import FileError, Findings
from tapgate.importing.limits import check_size
from tapgate.importing.names import Places
from tapgate.importing.options import Options
from tapgate.importing.tables import HeaderScorer, Row, Table
from tapgate.importing.text_table import read_text_table
from tapgate.importing.workbook import is_workbook, read_workbook_table
from tapgate.store.roster.tables import RosterTables

ItemT = TypeVar("ItemT")

_ITEMS_PER_PROGRESS_LINE = 500
_CALENDAR_START = re.compile(rb"(?i)(\xef\xbb\xbf)?\s*BEGIN:VCALENDAR")
# iCalendar folds a long line after so many bytes, even between two bytes of a UTF-8 character.
_FOLD_INSIDE_CHARACTER = re.compile(rb"\r?\n[ \t](?=[\x80-\xbf])")


class Job:
    """One file to import. Making the job decodes the file, and can raise FileError.

    `job_json` is what the bridge has passed to the importing process. `send_progress` is called
    with the keyword arguments `stage`, `done` and `total`. `roster` is only read, and may change
    before the import's transaction begins.
    """

    def __init__(
        self,
        job_json: Mapping[str, Any],
        raw: bytes,
        findings: Findings,
        send_progress: Callable[..., None],
        wall_clock: WallClock,
        roster: RosterTables,
    ) -> None:
        self.roster = roster
        self.findings = findings
        self.send_progress = send_progress
        self.wall_clock = wall_clock
        self.options = Options(**job_json["options"])
        self.column_choices = ColumnChoices(self.options, roster.notes)
        self.zone = ZoneInfo(job_json["zone"]) if job_json["zone"] else None
        self.today = wall_clock.local(self.zone).date()
        self.doors = Places(job_json["doors"], self.options.bridge)
        self.rooms = Places(job_json["rooms"], self.options.bridge)
        """The rooms that have lessons."""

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

    def scope_group(self, transaction: RosterTransaction) -> str | None:
        """Return the option `within` as the roster spells that group. Raises FileError."""
        if not self.options.within:
            return None
        group = transaction.find_group(self.options.within)
        if not group:
            raise FileError(f"There is no group '{self.options.within}'.")
        return group.id

    def find_table(self, score: HeaderScorer) -> Table | None:
        """Read the file as a table. Return None if it has no header. Raises FileError."""
        if self.text:
            return read_text_table(self.text, score)
        return read_workbook_table(self._raw, self.options.sheet, score)

    def read_rows(self, table: Table) -> list[Row]:
        """Return all rows below a table's header. Raises FileError."""
        rows = []
        for row in self.track_progress("reading", table.rows, table.estimated_rows):
            rows.append(row)
            # Short rows count in full, because each will be padded to the header's width.
            check_size(cells=len(rows) * len(table.header))
        return rows
