"""The soak test: simulated people use a bridge while faults are injected, and it is then judged.

`environment` runs the bridge, `actors` use it, `faults` disturb it, `observer` records its MQTT
messages, and `guarantees` compares all that was recorded with what the bridge promises.

The run is divided into acts. After each act the taps and faults pause, the doors must lock, and the
bridge's resources are measured. The bridge is killed only in the first third of the acts, so that
one process lives long enough to show a leak. The soak needs a mount namespace of its own, for a
disk that it can fill.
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

from tests.soak import guarantees
from tests.soak.actors import Classroom, Door, Till
from tests.soak.environment import Environment
from tests.soak.faults import FaultInjector
from tests.soak.sabotage import SABOTAGES

ACT_SECONDS = 120
MIN_ACTS = 3
MAX_PRINTED_VIOLATIONS = 5


def main():
    parser = argparse.ArgumentParser("scripts/soak")
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    parser.add_argument("--sabotage", choices=SABOTAGES, help="break the bridge on purpose")
    options = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="tapgate-soak-"))
    print(f"Seed {options.seed}. The logs are in {folder}.", flush=True)
    with contextlib.ExitStack() as stack:
        environment = Environment(stack, folder, options.seed, options.sabotage)
        verdicts = soak(environment, options.minutes * 60)
    for name, verdict in verdicts.items():
        print(f"{'BROKEN' if verdict.violations else 'held'}: {name}. {verdict.evidence}")
        for violation in verdict.violations[:MAX_PRINTED_VIOLATIONS]:
            print(f"    {violation}")
    sys.exit(any(verdict.violations for verdict in verdicts.values()))


def soak(environment, seconds):
    """Run all acts, stop the bridge, and return the verdict on each guarantee by its name."""
    doors = [Door(environment, "front"), Door(environment, "side")]
    classroom = Classroom(environment)
    tills = [Till(environment, "till"), Till(environment, "kiosk")]
    injector = FaultInjector(environment)

    acts = max(MIN_ACTS, round(seconds / ACT_SECONDS))
    acts_with_kills = acts // 3
    resources_after_act = []
    started_at = time.monotonic()
    for act in range(acts):
        ends_at = started_at + seconds * (act + 1) / acts
        fault_loops = injector.loops(kill_bridge=act < acts_with_kills)
        run_act([*doors, classroom, *tills], fault_loops, ends_at)
        environment.wait_until_healthy()
        for door in doors:
            door.check_that_it_locks()
        resources_after_act.append(environment.resources())
        print(f"Act {act + 1} of {acts}: {resources_after_act[-1]}", flush=True)
    counts = [f"{name} {count}" for name, count in sorted(injector.counts.items())]
    print(f"Faults: {', '.join(counts)}")

    order_states = {}
    for till in tills:
        order_states.update(till.final_order_states())
    marks = classroom.fetch_marks()
    journal = environment.stop_bridge()
    # The last process has had one whole act to warm up before its resources count.
    warmed_up = resources_after_act[acts_with_kills]
    return {
        "no journalled event lost": guarantees.check_events(journal, environment.observer.events),
        "no stale event live": guarantees.check_freshness(environment, injector.broker_freezes),
        "no door opened without a grant": guarantees.check_doors(
            environment, doors, journal, injector
        ),
        "every door locked again": guarantees.check_locks(doors),
        "no money moved twice": guarantees.check_money(tills, order_states),
        "nobody marked without a tap": guarantees.check_attendance(classroom, marks, journal),
        **guarantees.check_resources(warmed_up, resources_after_act[-1]),
    }


def run_act(actors, fault_loops, ends_at):
    """Run each actor and each fault loop in a thread. Actors go on until the last fault ends."""
    faults_are_over = threading.Event()

    def keep_acting(actor):
        while not faults_are_over.is_set():
            actor.step()

    with ThreadPoolExecutor(len(actors) + len(fault_loops)) as pool:
        actor_futures = [pool.submit(keep_acting, actor) for actor in actors]
        try:
            fault_futures = [pool.submit(loop, ends_at) for loop in fault_loops]
            for future in fault_futures:
                future.result()
        finally:
            faults_are_over.set()
        for future in actor_futures:
            future.result()


if __name__ == "__main__":
    main()
