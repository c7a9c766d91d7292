"""A jump of the wall clock must not delete events from the journal, or push out good backups."""

import contextlib
import shutil
import time
from datetime import date, timedelta
from pathlib import Path

import pytest

from tapgate.common.durations import SECONDS_PER_DAY
from tapgate.common.wall_clock import WallClock
from tapgate.store.backup import daily
from tapgate.store.journal.journal import Journal
from tapgate.store.journal.retention_clock import RetentionClock
from tests.support.processes import journal_events

SAMPLES = Path(__file__).parent / "samples"


class FakeTime(WallClock):
    """A wall clock and a monotonic clock. `wall` and `running` hold their times, in days from 0."""

    def __init__(self):
        self.wall = 0
        self.running = 0

    def seconds(self):
        return self.wall * SECONDS_PER_DAY

    def monotonic(self):
        return self.running * SECONDS_PER_DAY

    def run_for(self, days):
        self.wall += days
        self.running += days


@pytest.fixture
def fake_time():
    return FakeTime()


@contextlib.contextmanager
def retention_clock(folder, fake_time):
    """Open the journal, as a start of the bridge does.

    Yields a function that returns the time by which retention deletes events, in days.
    """
    with contextlib.closing(Journal(folder, "test")) as journal:
        clock = RetentionClock(journal, fake_time, fake_time.monotonic)
        yield lambda: clock.now() / SECONDS_PER_DAY


def test_jump_is_trusted_only_after_a_month_of_running(tmp_path, fake_time):
    with retention_clock(tmp_path, fake_time) as today:
        assert today() == 0
    fake_time.wall = 400
    for days in (10, 20):
        with retention_clock(tmp_path, fake_time) as today:
            fake_time.run_for(10)
            assert today() == days
    with retention_clock(tmp_path, fake_time) as today:
        fake_time.run_for(10)
        assert today() == 430


def test_jump_that_is_corrected_has_no_lasting_effect(tmp_path, fake_time):
    with retention_clock(tmp_path, fake_time) as today:
        assert today() == 0
        fake_time.wall = 400
        assert today() == 0
        fake_time.wall = -400
        assert today() == -400
        fake_time.wall = 0.5
        assert today() == 0.5


def test_start_with_the_clock_400_days_ahead_deletes_no_event(plan, clock, tmp_path):
    rig = plan(config={"journal": {"retention_days": 365}})
    rig.start()
    rig.tap()
    rig.stop()
    clock.set(400 * SECONDS_PER_DAY)
    for _ in range(2):
        rig.start()
        rig.bridge.wait_log("400 days ahead")
        rig.tap()
        rig.stop()
    assert len(journal_events(tmp_path / "data")) == 3


def test_journal_without_a_stored_time_uses_that_of_its_last_event(tmp_path, fake_time):
    with contextlib.closing(Journal(tmp_path, "test")) as journal:
        journal.append("door_bell", "main", {})
    real_day = time.time() / SECONDS_PER_DAY
    fake_time.wall = real_day + 400
    with retention_clock(tmp_path, fake_time) as today:
        assert today() == pytest.approx(real_day, abs=0.01)


def test_backups_made_after_a_jump_do_not_push_out_the_earlier_ones(tmp_path):
    data = tmp_path / "data"
    shutil.copytree(SAMPLES / "2-1", data)
    today = date(2040, 1, 10)

    def back_up(days_ahead):
        """Make that day's backup. Returns the days of all backups, counted from `today`."""
        daily._back_up_and_rotate(data, tmp_path, "test", today + timedelta(days_ahead), keep=2)
        return sorted((day - today).days for day in daily.daily_backups(tmp_path, "test"))

    back_up(-1)
    assert back_up(0) == [-1, 0]
    assert back_up(400) == [-1, 0, 400]
    assert back_up(800) == [-1, 0, 400, 800]
    assert back_up(1) == [0, 1]
