import contextlib
import json
import shutil
import sqlite3
import time

import pytest

from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.store import schema
from tapgate.store.journal import database as journal_database
from tapgate.store.journal.journal import Journal
from tapgate.store.journal.maintenance import JournalMaintenance
from tests.support.processes import journal_events
from tests.support.waiting import wait_for

DAY_MS = 86_400_000


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data 100%?#"


def opened(folder):
    return contextlib.closing(Journal(folder, "test"))


def tap(journal, count=1, reader="front"):
    return [journal.append("card_tapped", reader, {"uid": "302D6303"}) for _ in range(count)]


def execute(folder, statement, *values):
    with contextlib.closing(
        sqlite3.connect(folder / "tapgate.db", isolation_level=None)
    ) as database:
        return database.execute(statement, values).fetchall()


def test_event_is_committed_when_append_returns(folder):
    with opened(folder) as journal:
        (event,) = tap(journal)
        assert journal_events(folder) == [json.loads(event.payload)]
        assert execute(folder, "PRAGMA journal_mode") == [("wal",)]


def test_restart_keeps_the_events_the_id_and_the_count(folder):
    with opened(folder) as journal:
        events, journal_id = tap(journal, 3), journal.state.id
    with opened(folder) as journal:
        events += tap(journal)
        assert journal.since(0, 10) == events
        assert journal.since(1, 2) == events[1:3]
        assert [event.seq for event in events] == [1, 2, 3, 4]
        assert journal.state.id == journal_id


def test_number_is_not_used_again_when_a_power_cut_takes_the_last_events(folder, tmp_path):
    survivor = tmp_path / "after the cut"
    with opened(folder) as journal:
        tap(journal)
        shutil.copytree(folder, survivor)
        *_, last = tap(journal, 2500)
        shutil.copy(folder / "tapgate.seq", survivor)
        journal_id = journal.state.id
    with opened(survivor) as journal:
        assert len(journal.since(0, 10)) == 1
        assert tap(journal)[0].seq > last.seq
        assert journal.state.id == journal_id


@pytest.mark.parametrize("lost", ["tapgate.db", "tapgate.seq"])
def test_journal_takes_a_new_id_when_one_of_its_files_is_lost(folder, lost):
    with opened(folder) as journal:
        tap(journal, 3)
        journal_id = journal.state.id
    (folder / lost).unlink()
    with opened(folder) as journal:
        assert journal.state.id != journal_id
        assert tap(journal)[0].seq == 4
    with opened(folder) as journal:
        assert journal.state.start == 3


def test_numbers_that_cannot_be_reserved_go_out_under_a_new_id_each_time(folder):
    (folder / "tapgate.seq").mkdir(parents=True)
    ids = set()
    for _ in range(2):
        with opened(folder) as journal:
            assert tap(journal)[0].is_recorded
            ids.add(journal.state.id)
    assert len(ids) == 2


def test_events_that_the_broker_did_not_get_are_known_after_a_restart(folder):
    with opened(folder) as journal:
        tap(journal, 5)
        journal.note_delivered(3)
    with opened(folder) as journal:
        assert journal.take_undelivered() == range(4, 6)
        assert journal.take_undelivered() is None


def test_second_journal_on_a_folder_is_refused(folder):
    with opened(folder), pytest.raises(TapgateError, match="Another bridge is using"):
        Journal(folder, "other")


def test_bridge_may_be_renamed_only_once_it_has_delivered_its_events(folder):
    with opened(folder) as journal:
        tap(journal)
    with pytest.raises(TapgateError, match="the bridge 'test' has yet to deliver"):
        Journal(folder, "other")
    with opened(folder) as journal:
        assert journal.take_undelivered() == range(1, 2)
        journal.note_delivered(1)
    with contextlib.closing(Journal(folder, "other")) as journal:
        assert tap(journal)[0].seq == 2


def test_store_from_a_newer_version_is_refused_untouched(folder):
    with opened(folder) as journal:
        tap(journal)
    execute(folder, "PRAGMA user_version = 99")
    before = (folder / "tapgate.db").read_bytes()
    with pytest.raises(TapgateError, match="format 99"):
        Journal(folder, "test")
    assert (folder / "tapgate.db").read_bytes() == before


def test_migration_keeps_the_events_and_happens_whole_or_not_at_all(folder):
    with opened(folder) as journal:
        tap(journal, 2)
    steps = [
        *schema.JOURNAL_MIGRATIONS,
        "CREATE TABLE first (x)",
        "CREATE TABLE second (x); NONSENSE",
    ]
    with contextlib.closing(
        sqlite3.connect(folder / "tapgate.db", isolation_level=None)
    ) as database:
        with pytest.raises(sqlite3.OperationalError):
            schema.migrate(database, steps)
        assert schema.version_of(database) == len(steps) - 1
    tables = execute(folder, "SELECT name FROM sqlite_master WHERE name IN ('first', 'second')")
    assert tables == [("first",)]
    assert len(journal_events(folder)) == 2


DAMAGES = {
    "not a database": lambda raw: b"nonsense" * 1000,
    "cut short": lambda raw: raw[: len(raw) // 2],
    "a page overwritten": lambda raw: raw[:-4096] + b"\xff" * 4096,
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_damaged_file_is_kept_and_a_new_journal_starts_once_it_is_moved(folder, tmp_path, damage):
    with opened(folder) as journal:
        tap(journal, 200)
    path = folder / "tapgate.db"
    damaged = DAMAGES[damage](path.read_bytes())
    path.write_bytes(damaged)
    with opened(folder) as journal:
        (event,) = tap(journal)
        journal.maintain(contextlib.nullcontext)
        assert event.seq == 201
        assert json.loads(event.payload)["unrecorded"] is True
        assert journal.state.fault.cause == "damaged"
        assert journal.since(0, 10) == [event]
        before = journal.state.id
        path.rename(tmp_path / "kept")
        journal.maintain(contextlib.nullcontext)
        assert journal.state.fault is None
        assert journal.state.id != before
    assert (tmp_path / "kept").read_bytes() == damaged
    assert [(each["seq"], "unrecorded" in each) for each in journal_events(folder)] == [
        (201, False)
    ]


@pytest.mark.parametrize(
    "damage",
    [
        lambda raw: raw[:81_920] + b"\xff" * 4096 + raw[86_016:],
        lambda raw: raw.replace(b'"seq":50,', b'"seq\xff:50,'),
    ],
    ids=["a page", "a value"],
)
def test_damage_that_is_met_later_stops_all_writing_to_the_file(folder, monkeypatch, damage):
    monkeypatch.setattr(journal_database, "_MAX_CHECKED_BYTES", 0)
    with opened(folder) as journal:
        tap(journal, 1000)
    path = folder / "tapgate.db"
    damaged = damage(path.read_bytes())
    path.write_bytes(damaged)
    with opened(folder) as journal:
        assert tap(journal)[0].is_recorded
        journal.since(0, 1000)
        assert journal.state.fault.cause == "damaged"
        assert not tap(journal)[0].is_recorded
        journal.maintain(contextlib.nullcontext)
    assert path.read_bytes() == damaged
    assert (folder / "tapgate.db-wal").stat().st_size > 0


def test_another_program_s_database_is_left_alone(folder):
    folder.mkdir()
    execute(folder, "CREATE TABLE recipes (name)")
    before = (folder / "tapgate.db").read_bytes()
    with opened(folder) as journal:
        assert "another program" in journal.state.fault.message
    assert (folder / "tapgate.db").read_bytes() == before


def test_events_wait_in_memory_while_another_program_locks_the_file(folder):
    with opened(folder) as journal:
        with contextlib.closing(sqlite3.connect(folder / "tapgate.db")) as other:
            other.execute("BEGIN IMMEDIATE")
            assert [event.is_recorded for event in tap(journal, 2)] == [False, False]
        journal.maintain(contextlib.nullcontext)
        assert tap(journal)[0].is_recorded
    assert [event["seq"] for event in journal_events(folder)] == [1, 2, 3]


@pytest.mark.parametrize("delete", [shutil.rmtree, lambda folder: (folder / "tapgate.db").unlink()])
def test_journal_starts_anew_when_it_is_deleted_under_the_bridge(folder, delete):
    with opened(folder) as journal:
        tap(journal)
        delete(folder)
        journal.maintain(contextlib.nullcontext)
        assert journal.state.fault
        journal.maintain(contextlib.nullcontext)
        tap(journal)
    assert [event["seq"] for event in journal_events(folder)] == [2]


def test_write_ahead_log_does_not_grow_without_end(folder):
    with opened(folder) as journal:
        for _ in range(100):
            tap(journal, 50)
            journal.maintain(contextlib.nullcontext)
        assert (folder / "tapgate.db-wal").stat().st_size < 5_000_000


@pytest.mark.parametrize(("delivered", "first_kept"), [(1000, 701), (300, 301)])
def test_events_past_retention_go_once_the_broker_has_had_them(folder, delivered, first_kept):
    with opened(folder) as journal:
        tap(journal, 1000)
        journal.note_delivered(delivered)
    execute(
        folder,
        "UPDATE events SET time = ? - IIF(seq <= 700, 31, 29) * ?",
        int(time.time() * 1000),
        DAY_MS,
    )
    with opened(folder) as journal:
        upkeep = JournalMaintenance(journal, SYSTEM_CLOCK, contextlib.nullcontext, lambda: None)
        upkeep.configure(retention_days=30)
        upkeep.start()
        wait_for(lambda: journal.since(0, 1)[0].seq >= first_kept)
        upkeep.stop()
        assert not journal.prune(before=int(time.time() * 1000) - 30 * DAY_MS)
    assert [event["seq"] for event in journal_events(folder)] == list(range(first_kept, 1001))
