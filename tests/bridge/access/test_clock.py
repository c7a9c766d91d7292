"""The doubt of a wall clock that has gone back, as one without a battery does after a power cut.

While the bridge doubts the clock, rules that depend on time deny. These tests cover how a doubt
begins, how it survives restarts, and how it ends.
"""

import contextlib
import signal

import pytest

from tapgate.access import clock_guard
from tapgate.access.write_behind import WriteBehindState
from tapgate.common.wall_clock import WallClock
from tapgate.store.roster.database import RosterDatabase
from tests.support.building import BEN

DAY = 86_400
START = 2_000_000_000


@pytest.mark.process
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_clock_that_starts_in_the_past_stops_only_timed_rules(building, clock, ending):
    rig = building(open_hours=["mon-sun 00:00-24:00"])
    rig.set_person(valid_until="2999-01-01")
    rig.set_person(id="ben", cards=[BEN], groups=["staff"])
    rig.stop(ending)
    clock.set(-DAY)
    for _ in range(2):
        rig.start()
        rig.wait_door_state(problem="clock", locked=True)
        assert rig.explain() == "clock_unreliable"
        assert rig.tap_reason() == "clock_unreliable"
        assert rig.explain(BEN) == "allowed"
        rig.stop(ending)
    rig.start()
    clock.set(0)
    rig.wait_door_state(problem=None, locked=False)
    assert rig.tap_reason() == "allowed"


@pytest.mark.process
def test_small_step_back_is_trusted_and_a_large_one_is_doubted_until_accepted(building, clock):
    rig = building()
    rig.set_person(valid_until="2999-01-01")
    clock.set(-120)
    assert rig.tap_reason() == "allowed"
    clock.set(9000 * DAY)
    assert rig.tap_reason() == "allowed"
    clock.set(0)
    assert rig.tap_reason() == "clock_unreliable"
    rig.wait_door_state(problem="clock")
    assert rig.command("status").returncode == 1
    assert "takes it to be" in rig.command("door", "accept-clock").stdout
    rig.wait_event("clock_trusted")
    rig.restart(signal.SIGKILL)
    assert rig.tap_reason() == "allowed"
    assert len(rig.events("clock_doubted")) == 1
    assert len(rig.events("clock_trusted")) == 1


class FakeMachine(WallClock):
    """A `ClockGuard` with fake wall and monotonic clocks, for tests that span days."""

    def __init__(self, database, wall):
        self.wall = wall
        self.is_synchronised = False
        self._uptime = 0
        self._database = database

    def seconds(self):
        return self.wall

    def boot(self):
        """Start a new guard on the stored state. Returns whether the clock is reliable."""
        self._stored_state = WriteBehindState(self._database)
        self._guard = clock_guard.ClockGuard(
            self, None, self._stored_state, lambda event: None, monotonic=lambda: self._uptime
        )
        self._guard.restore()
        return self.run(0)

    def run(self, seconds):
        """Let time pass. Returns whether the clock is then reliable."""
        self.wall += seconds
        self._uptime += seconds
        is_reliable = self._guard.now().is_reliable
        self._stored_state.save()
        return is_reliable


@pytest.fixture
def machine(monkeypatch, stack, tmp_path):
    """A machine that once ran with its clock 9000 days ahead, so its next boot begins a doubt."""
    database = stack.enter_context(contextlib.closing(RosterDatabase(tmp_path)))
    machine = FakeMachine(database, wall=START + 9000 * DAY)
    monkeypatch.setattr(clock_guard, "is_synchronised", lambda: machine.is_synchronised)
    machine.boot()
    machine.wall = START
    return machine


def test_doubt_ends_after_a_day_of_running_however_often_it_restarts(machine):
    for _ in range(3):
        assert machine.boot() is False
        assert machine.run(DAY / 4) is False
    assert machine.boot() is False
    assert machine.run(DAY / 4) is True
    assert machine.boot()


def test_doubt_ends_sooner_with_a_time_server(machine):
    machine.is_synchronised = True
    assert machine.boot() is False
    assert machine.run(599) is False
    assert machine.run(1) is True


def test_clock_in_1970_is_never_trusted(machine):
    machine.wall = 0
    assert machine.boot() is False
    assert machine.run(30 * DAY) is False
