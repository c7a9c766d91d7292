"""All of the roster's repositories, gathered on one connection."""

import sqlite3
from typing import NamedTuple, Self

from tapgate.store.roster.activity.copies import ActivityCopyRepository
from tapgate.store.roster.activity.log import ActivityLogRepository
from tapgate.store.roster.activity.site_registers import (
    SiteMarkReader,
    SiteOutageReader,
    SiteSittingReader,
)
from tapgate.store.roster.changes import ChangeRepository
from tapgate.store.roster.erasures import ErasureRepository, RemovalRepository
from tapgate.store.roster.imported import (
    ImportedLessonRepository,
    ImportedPeopleRepository,
    MissingPeopleRepository,
)
from tapgate.store.roster.marks import MarkRepository
from tapgate.store.roster.notes import NoteRepository
from tapgate.store.roster.outages import OutageReader, OutageRepository
from tapgate.store.roster.passages import PassageRepository
from tapgate.store.roster.pending_events import PendingEventRepository
from tapgate.store.roster.people import CardRepository, PeopleRepository
from tapgate.store.roster.records import (
    GroupRepository,
    HolidayRepository,
    LessonRepository,
    RecordRepository,
)
from tapgate.store.roster.renames import RenameRepository
from tapgate.store.roster.reports import ReportRepository
from tapgate.store.roster.repository import Executor, TransactionExecutor
from tapgate.store.roster.roll_call import RollCallRepository
from tapgate.store.roster.sittings import SittingReader, SittingRepository
from tapgate.store.roster.staged import HubRecordRepository, StagedRepository
from tapgate.store.roster.visits import VisitRepository


class Registers(NamedTuple):
    """The repositories from which registers are read, either of one bridge or of a whole site."""

    sittings: SittingReader
    marks: MarkRepository | SiteMarkReader
    outages: OutageReader


class RosterTables:
    """The way in to `access.db` for code outside the store. `RosterDatabase` hands these out."""

    def __init__(self, executor: Executor) -> None:
        self.executor = executor
        """For use inside this package only."""
        self.people = PeopleRepository(executor)
        self.cards = CardRepository(executor)
        self.groups = GroupRepository(executor)
        self.holidays = HolidayRepository(executor)
        self.passages = PassageRepository(executor)
        self.notes = NoteRepository(executor)
        """The bridge's own state, as named JSON values. These are not notes on people."""
        self.pending_events = PendingEventRepository(executor)
        self.erasures = ErasureRepository(executor)
        """The removed people whose names have yet to be erased from the journal."""
        self.removals = RemovalRepository(executor)
        """When each person was removed, kept for good under digests such as that of their id."""
        self.imported_people = ImportedPeopleRepository(executor)
        self.missing_people = MissingPeopleRepository(executor)
        self.imported_lessons = ImportedLessonRepository(executor)
        self.lessons = LessonRepository(executor)
        self.sittings = SittingRepository(executor)
        self.marks = MarkRepository(executor)
        self.visits = VisitRepository(executor)
        self.outages = OutageRepository(executor)
        self.roll_call = RollCallRepository(executor)
        self.reports = ReportRepository(executor)
        self.changes = ChangeRepository(executor)
        """What a site's hub has to tell its members."""
        self.staged = StagedRepository(executor)
        self.hub_records = HubRecordRepository(executor)
        self.renames = RenameRepository(executor)
        self.activity_log = ActivityLogRepository(executor)
        """What a site's member has to tell its hub."""
        self.activity_copies = ActivityCopyRepository(executor)
        self.site_sittings = SiteSittingReader(executor)
        self.site_marks = SiteMarkReader(executor)
        self.own_registers = Registers(self.sittings, self.marks, self.outages)
        self.site_registers = Registers(
            self.site_sittings, self.site_marks, SiteOutageReader(executor)
        )

    @classmethod
    def in_transaction(cls, connection: sqlite3.Connection) -> Self:
        """Return the tables of a connection on which the caller has begun a transaction."""
        return cls(TransactionExecutor(connection))

    def has_table(self, name: str) -> bool:
        """A snapshot of an older format lacks some tables."""
        query = "SELECT 1 FROM sqlite_master WHERE name = ?"
        return self.executor.first(query, name, parse=int) is not None

    def records_of(self, kind: str) -> RecordRepository:
        """Return the repository of each `group`, `holiday` or `lesson`."""
        return self.records(f"{kind}s")

    def records(self, table: str) -> RecordRepository:
        """Return the repository of `groups`, `holidays` or `lessons`, by that name."""
        return {"groups": self.groups, "holidays": self.holidays, "lessons": self.lessons}[table]
