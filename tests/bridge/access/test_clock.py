"""A clock without a battery."""

import contextlib
import signal
from types import SimpleNamespace

import pytest

from tapgate.access import clock_guard
from tapgate.access.write_behind import WriteBehindState
from tapgate.store.roster.database import RosterDatabase
from tests.support.building import BEN

DAY = 86_400
START = 2_000_000_000


@pytest.mark.process
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_clock_that_starts_in_the_past_stops_only_timed_rules(building, clock, ending):
    rig = building(open_hours=["mon-sun 00:00-24:00"])
    rig.person(valid_until="2999-01-01")
    rig.person(id="ben", cards=[BEN], groups=["staff"])
    rig.stop(ending)
    clock.set(-DAY)
    for _ in range(2):
        rig.start()
        rig.state(problem="clock", locked=True)
        assert rig.explain() == "clock_unreliable"
        assert rig.reason() == "clock_unreliable"
        assert rig.explain(BEN) == "allowed"
        rig.stop(ending)
    rig.start()
    clock.set(0)
    rig.state(problem=None, locked=False)
    assert rig.reason() == "allowed"


@pytest.mark.process
def test_small_correction_does_not_count_and_a_clock_that_ran_ahead_can_be_accepted(
    building, clock
):
    rig = building()
    rig.person(valid_until="2999-01-01")
    clock.set(-120)
    assert rig.reason() == "allowed"
    clock.set(9000 * DAY)
    assert rig.reason() == "allowed"
    clock.set(0)
    assert rig.reason() == "clock_unreliable"
    rig.state(problem="clock")
    assert rig.command("status").returncode == 1
    assert "takes it to be" in rig.command("door", "accept-clock").stdout
    rig.heard("clock_trusted")
    rig.restart(signal.SIGKILL)
    assert rig.reason() == "allowed"
    assert [len(rig.events(f"clock_{each}")) for each in ("doubted", "trusted")] == [1, 1]


@pytest.fixture
def machine(monkeypatch, stack, tmp_path):
    """Both clocks and the time server, for what takes a day."""
    state = SimpleNamespace(wall=START, running=0, is_synchronised=False)
    wall_clock = SimpleNamespace(seconds=lambda: state.wall)
    monkeypatch.setattr(clock_guard, "is_synchronised", lambda: state.is_synchronised)
    file = stack.enter_context(contextlib.closing(RosterDatabase(tmp_path)))

    def boot():
        state.memory = WriteBehindState(file)
        state.clock = clock_guard.ClockGuard(
            wall_clock, None, state.memory, lambda notice: None, monotonic=lambda: state.running
        )
        state.clock.restore()
        return run(0)

    def run(seconds):
        state.wall, state.running = state.wall + seconds, state.running + seconds
        is_reliable = state.clock.now().is_reliable
        state.memory.save()
        return is_reliable

    state.boot, state.run = boot, run
    state.wall += 9000 * DAY
    boot()
    state.wall = START
    return state


def test_doubt_ends_after_a_day_of_running_however_often_it_restarts(machine):
    verdicts = [(machine.boot(), machine.run(DAY / 4)) for _ in range(4)]
    assert [at_boot for at_boot, _ in verdicts] == [False] * 4
    assert [later for _, later in verdicts] == [False, False, False, True]
    assert machine.boot()


def test_doubt_ends_sooner_with_a_time_server(machine):
    machine.is_synchronised = True
    assert machine.boot() is False
    assert machine.run(599) is False
    assert machine.run(1) is True


def test_clock_in_1970_is_never_believed(machine):
    machine.wall = 0
    assert machine.boot() is False
    assert machine.run(30 * DAY) is False
