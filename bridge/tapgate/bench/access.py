"""How a decision and a tap fare with many people."""

import contextlib
import itertools
import random
import time

from tapgate.access.decision import DoorContext, Moment, decide
from tapgate.access.roster import Roster
from tapgate.access.settings import DoorSettings
from tapgate.access.write_behind import WriteBehindState
from tapgate.bench.bench_bridge import BenchBridge, Timing, compared, surroundings
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.store.roster.database import RosterDatabase

FEW = 100
_DECISIONS = 20_000


def measure(people: int, taps: int) -> list[Timing]:
    with contextlib.ExitStack() as stack:
        folder, broker = surroundings(stack)
        few, many = (
            BenchBridge(stack, folder / name, broker, size)
            for name, size in (("few", FEW), ("many", people))
        )
        names = (f"Decision, {FEW} people", f"Decision, {people:,} people")
        decisions = dict(zip(names, _decisions(stack, few, many), strict=True))
        tapper = many.tapper(stack, broker)
        tapper.warm_up()
        idle, importing, listing = list[float](), list[float](), list[float]()
        for year in itertools.count(2101):
            idle += (tapper.tap() for _ in range(min(taps, 100)))
            if len(importing) < taps:
                importing += many.run(many.import_words(year), tapper.tap)
            if len(listing) < taps:
                listing += many.run(["people", "list", "--json"], tapper.tap)
            if min(map(len, (idle, importing, listing))) >= taps:
                break
        tapped = {"Tap": idle, "Tap during an import": importing, "Tap during a listing": listing}
        return [*compared(decisions), *compared(tapped)]


def _decisions(stack: contextlib.ExitStack, *sites: BenchBridge) -> list[list[float]]:
    """From a UID to the verdict, with the lookup in the file. The rosters take turns."""
    files = [
        stack.enter_context(contextlib.closing(RosterDatabase(s.folder / "data"))) for s in sites
    ]
    rosters = [Roster(file, WriteBehindState(file)) for file in files]
    way, times = DoorContext(DoorSettings("main", "main")), [list[float]() for _ in sites]
    for _ in range(_DECISIONS):
        for site, roster, samples in zip(sites, rosters, times, strict=True):
            uid, started = random.choice(site.cards).hex().upper(), time.perf_counter()
            decision = decide(roster.holder(uid), way, Moment(SYSTEM_CLOCK.seconds(), None))
            samples.append(1000 * (time.perf_counter() - started))
            if not decision.is_granted:
                raise TapgateError(f"A card was denied: {decision.reason}.")
    return times
