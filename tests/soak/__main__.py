"""The soak: people use a bridge while faults strike it, and a tally then judges what happened.

It runs in acts, with a calm after each, in which the bridge's resources are measured. The bridge is
killed only in the first third, so that one process lives long enough to show a leak. It needs a
mount namespace of its own, for a disk that can be filled.
"""

import argparse
import contextlib
import random
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.soak import tally
from tests.soak.faults import Faults
from tests.soak.people import Class, Door, Till
from tests.soak.sabotage import SABOTAGES
from tests.soak.world import World

LONGEST_ACT_SECONDS = 120


def main():
    parser = argparse.ArgumentParser("scripts/soak")
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    parser.add_argument("--sabotage", choices=SABOTAGES, help="break the bridge on purpose")
    options = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="tapgate-soak-"))
    print(f"Seed {options.seed}. The logs are in {folder}.", flush=True)
    with contextlib.ExitStack() as stack:
        world = World(stack, folder, options.seed, options.sabotage)
        verdicts = soak(world, options.minutes * 60)
    for name, verdict in verdicts.items():
        print(f"{'BROKEN' if verdict.faults else 'held'}: {name}. {verdict.basis}")
        for fault in verdict.faults[:5]:
            print(f"    {fault}")
    sys.exit(any(verdict.faults for verdict in verdicts.values()))


def soak(world, seconds):
    doors = [Door(world, "front"), Door(world, "side")]
    pupils, tills = Class(world), [Till(world, "till"), Till(world, "kiosk")]
    faults, resources = Faults(world), []
    acts = max(3, round(seconds / LONGEST_ACT_SECONDS))
    acts_with_kills, started = acts // 3, time.monotonic()
    for act in range(acts):
        ends_at = started + seconds * (act + 1) / acts
        play([*doors, pupils, *tills], faults.lanes(kills=act < acts_with_kills), ends_at)
        world.wait_until_calm()
        for door in doors:
            door.try_handle()
        resources.append(world.resources())
        print(f"Act {act + 1} of {acts}: {resources[-1]}", flush=True)
    print(f"Faults: {', '.join(f'{name} {n}' for name, n in sorted(faults.struck.items()))}")
    states = {order.id: state for till in tills for order, state in till.close()}
    marks = pupils.marks()
    journal = world.stop()
    return {
        "no journalled event lost": tally.events(journal, world.witness.events),
        "no stale event live": tally.freshness(world, faults.freezes),
        "no door opened without a grant": tally.doors(world, doors, journal, faults),
        "every door locked again": tally.locks(doors),
        "no money moved twice": tally.money(tills, states),
        "nobody marked without a tap": tally.attendance(pupils, marks, journal),
        # The first act of the last process warms it up.
        **tally.flatness(resources[acts_with_kills], resources[-1]),
    }


def play(people, lanes, ends_at):
    """Every lane strikes at least once, and the people go on until the last fault is over."""
    is_over = threading.Event()

    def live(person):
        while not is_over.is_set():
            person.act()

    with ThreadPoolExecutor(len(people) + len(lanes)) as pool:
        lives = [pool.submit(live, person) for person in people]
        try:
            for strikes in [pool.submit(lane, ends_at) for lane in lanes]:
                strikes.result()
        finally:
            is_over.set()
        for life in lives:
            life.result()


if __name__ == "__main__":
    main()
