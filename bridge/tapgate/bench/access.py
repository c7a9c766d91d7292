"""`tapgate bench access`: how the size of the roster affects a decision and a tap.

Decisions are timed in this process, on the roster files of a small bridge and a large one. Taps are
timed on the large bridge: when it is idle, during an import that changes everybody, and while
everybody is being listed.
"""

import contextlib
import random
import time
from collections.abc import Sequence

from tapgate.access.blocklist import Blocklist
from tapgate.access.decision import DoorContext, Moment, decide
from tapgate.access.roster import Roster
from tapgate.access.settings import DoorSettings
from tapgate.access.write_behind import WriteBehindState
from tapgate.bench.processes import folder_and_broker
from tapgate.bench.roster import (
    DOOR,
    FIRST_VALID_UNTIL_YEAR,
    BenchRoster,
    door_bridge,
    start_with_roster,
)
from tapgate.bench.tapper import Tapper
from tapgate.bench.timing import Timing, compare_with_first
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.store.blocklist_file import BlocklistStore
from tapgate.store.roster.database import RosterDatabase

_SMALL_ROSTER = 100
_DECISIONS = 20_000
_MAX_IDLE_TAPS_PER_ROUND = 100


def measure(people: int, taps: int) -> list[Timing]:
    """Return the rows for decisions, and then those for taps, each of at least `taps` taps."""
    with contextlib.ExitStack() as stack:
        folder, broker = folder_and_broker(stack)
        small = start_with_roster(stack, door_bridge(folder / "few", broker), _SMALL_ROSTER)
        large = start_with_roster(stack, door_bridge(folder / "many", broker), people)
        small_times, large_times = _time_decisions(stack, [small, large])
        decisions = {
            f"Decision, {_SMALL_ROSTER} people": small_times,
            f"Decision, {people:,} people": large_times,
        }
        tap_times = _time_taps(large, large.tapper(stack), taps)
        return compare_with_first(decisions) + compare_with_first(tap_times)


def _time_decisions(
    stack: contextlib.ExitStack, bench_rosters: Sequence[BenchRoster]
) -> list[list[float]]:
    """Return each roster's milliseconds from a UID to its decision, with the lookup in the file.

    The rosters take turns, so that other work on the machine affects them alike.
    """
    rosters = [_open_roster(stack, each) for each in bench_rosters]
    door = DoorContext(DoorSettings(DOOR, DOOR))
    samples: list[list[float]] = [[] for _ in rosters]
    for _ in range(_DECISIONS):
        for bench_roster, roster, times in zip(bench_rosters, rosters, samples, strict=True):
            uid = random.choice(bench_roster.uids).hex().upper()
            started_at = time.perf_counter()
            decision = decide(roster.holder(uid), door, Moment(SYSTEM_CLOCK.seconds(), None))
            times.append(1000 * (time.perf_counter() - started_at))
            if not decision.is_granted:
                raise TapgateError(f"A card was denied: {decision.reason}.")
    return samples


def _open_roster(stack: contextlib.ExitStack, bench_roster: BenchRoster) -> Roster:
    database = RosterDatabase(bench_roster.bridge.data_dir)
    stack.callback(database.close)
    blocklist = Blocklist(BlocklistStore(bench_roster.bridge.data_dir))
    return Roster(database, WriteBehindState(database), blocklist)


def _time_taps(roster: BenchRoster, tapper: Tapper, taps: int) -> dict[str, list[float]]:
    """Go round the three cases until each has had at least `taps` taps."""
    idle: list[float] = []
    importing: list[float] = []
    listing: list[float] = []
    year = FIRST_VALID_UNTIL_YEAR
    tapper.warm_up()
    while min(len(idle), len(importing), len(listing)) < taps:
        idle += [tapper.tap() for _ in range(min(taps, _MAX_IDLE_TAPS_PER_ROUND))]
        if len(importing) < taps:
            year += 1
            importing += roster.bridge.run_command(roster.prepare_import(year), tapper.tap)
        if len(listing) < taps:
            listing += roster.bridge.run_command(["people", "list", "--json"], tapper.tap)
    return {"Tap": idle, "Tap during an import": importing, "Tap during a listing": listing}
