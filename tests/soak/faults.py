"""The faults that the soak injects into the broker, the lines, the clock, the disk and the bridge.

Each of those five has a loop of its own, which goes round its faults with random pauses. The loops
run in separate threads, so faults of different loops overlap. Each fault is a method that returns
when the fault is over, and whose name is what the soak prints.
"""

import contextlib
import functools
import itertools
import time
from collections import Counter

from tapgate.sim.faults import Fault

MIN_PAUSE_SECONDS = 2
MAX_PAUSE_SECONDS = 8


class FaultInjector:
    """Injects faults, and records the times of those that excuse a late or a missing event."""

    def __init__(self, environment):
        self.counts = Counter()
        self.broker_freezes = []
        """When the broker was frozen."""
        self.bridge_kills = []
        """When the bridge was killed."""
        self.full_disks = []
        """From when until when the bridge's disk was full."""
        self._environment = environment
        faults_by_target = {
            "broker": [self.kill_broker, self.freeze_broker],
            "lines": [self.unplug_reader, self.garble_line],
            "clock": [self.step_clock_ahead, self.step_clock_back],
            "disk": [self.fill_disk],
            "bridge": [self.kill_bridge],
        }
        # A loop keeps its random numbers and its place among its faults from one act to the next.
        self._loops = {
            target: functools.partial(
                self._inject, environment.rng(target), itertools.cycle(faults)
            )
            for target, faults in faults_by_target.items()
        }

    def loops(self, kill_bridge):
        """Return the loops. Each injects one fault, and then more until the time that it gets."""
        return [loop for target, loop in self._loops.items() if kill_bridge or target != "bridge"]

    def _inject(self, rng, faults, ends_at):
        for fault in faults:
            time.sleep(rng.uniform(MIN_PAUSE_SECONDS, MAX_PAUSE_SECONDS))
            self.counts[fault.__name__.replace("_", " ")] += 1
            fault(rng)
            if time.monotonic() + MAX_PAUSE_SECONDS > ends_at:
                return

    def kill_broker(self, rng):
        self._environment.broker.kill()
        time.sleep(rng.uniform(4, 8))
        self._environment.start_broker()

    def freeze_broker(self, rng):
        """Freeze the broker once the bridge is on it, for longer than an event may be live."""
        self._environment.observer.call_until_ok("bridge/ping")
        self.broker_freezes.append(time.time())
        self._environment.broker.freeze()
        time.sleep(rng.uniform(7, 10))
        self._environment.broker.thaw()

    def kill_bridge(self, rng):
        self._environment.bridge.close()
        self.bridge_kills.append(time.time())
        time.sleep(rng.uniform(0, 1))
        self._environment.start_bridge()

    def unplug_reader(self, rng):
        line = rng.choice(list(self._environment.rig.values())).line
        line.plug(False)
        time.sleep(rng.uniform(0.1, 5))
        line.plug(True)

    def garble_line(self, rng):
        readers = rng.sample(list(self._environment.rig.values()), 2)
        faults = [Fault.NOISE, *rng.sample([Fault.SPLIT, Fault.LOST, Fault.LATE], 2)]
        for reader, fault in itertools.product(readers, faults):
            reader.fault(fault, on=True)
        time.sleep(rng.uniform(2, 6))
        for reader, fault in itertools.product(readers, faults):
            reader.fault(fault, on=False)

    def step_clock_ahead(self, rng):
        self._environment.set_clock(self._environment.clock_offset + rng.randint(60, 5400))

    def step_clock_back(self, rng):
        """Set the clock back, and then to where it was, as a time server would correct it."""
        offset = self._environment.clock_offset
        self._environment.set_clock(offset - rng.randint(60, 7200))
        time.sleep(rng.uniform(1, 5))
        self._environment.set_clock(offset)

    def fill_disk(self, rng):
        """Fill the disk, and for a few seconds take any space that the bridge frees."""
        filler = self._environment.disk / "filler"
        ends_at = time.monotonic() + rng.uniform(1, 5)
        began_at = time.time()
        with filler.open("wb", buffering=0) as file:
            while time.monotonic() < ends_at:
                with contextlib.suppress(OSError):
                    while file.write(bytes(2**20)):
                        pass
                time.sleep(0.05)
        filler.unlink()
        self.full_disks.append((began_at, time.time()))
