"""The soak's faults. Each lane strikes by itself, so faults of different lanes overlap."""

import contextlib
import functools
import itertools
import time
from collections import Counter

from tapgate.sim.faults import Fault

CALM_SECONDS = (2, 8)


class Faults:
    def __init__(self, world):
        self.struck = Counter()
        self.freezes = []
        """When the broker froze."""
        self.kills, self.full_disks = [], []
        """When the bridge was killed, and from when until when its disk was full."""
        self._world = world
        lanes = {
            "broker": [self.kill_broker, self.freeze_broker],
            "lines": [self.unplug_reader, self.garble_line],
            "clock": [self.step_clock_ahead, self.step_clock_back],
            "disk": [self.fill_disk],
            "bridge": [self.kill_bridge],
        }
        self._lanes = {
            name: functools.partial(self._strike, world.chance(name), itertools.cycle(faults))
            for name, faults in lanes.items()
        }

    def lanes(self, kills):
        """Each is a function that strikes once, and then until the time that it is given."""
        return [lane for name, lane in self._lanes.items() if kills or name != "bridge"]

    def _strike(self, chance, faults, ends_at):
        for fault in faults:
            time.sleep(chance.uniform(*CALM_SECONDS))
            self.struck[fault.__name__.replace("_", " ")] += 1
            fault(chance)
            if time.monotonic() + CALM_SECONDS[1] > ends_at:
                return

    def kill_broker(self, chance):
        self._world.broker.kill()
        time.sleep(chance.uniform(4, 8))
        self._world.start_broker()

    def freeze_broker(self, chance):
        """Once the bridge is on it, and for longer than an event may be live."""
        self._world.witness.insist("bridge/ping")
        self.freezes.append(time.time())
        self._world.broker.freeze()
        time.sleep(chance.uniform(7, 10))
        self._world.broker.thaw()

    def kill_bridge(self, chance):
        self._world.bridge.close()
        self.kills.append(time.time())
        time.sleep(chance.uniform(0, 1))
        self._world.start_bridge()

    def unplug_reader(self, chance):
        line = chance.choice(list(self._world.rig.values())).line
        line.plug(False)
        time.sleep(chance.uniform(0.1, 5))
        line.plug(True)

    def garble_line(self, chance):
        readers = chance.sample(list(self._world.rig.values()), 2)
        faults = [Fault.NOISE, *chance.sample([Fault.SPLIT, Fault.LOST, Fault.LATE], 2)]
        for is_on, seconds in ((True, chance.uniform(2, 6)), (False, 0)):
            for reader, fault in itertools.product(readers, faults):
                reader.fault(fault, is_on)
            time.sleep(seconds)

    def step_clock_ahead(self, chance):
        self._world.set_clock(self._world.ahead + chance.randint(60, 5400))

    def step_clock_back(self, chance):
        """And then to where it was, as a time server would put it."""
        ahead = self._world.ahead
        self._world.set_clock(ahead - chance.randint(60, 7200))
        time.sleep(chance.uniform(1, 5))
        self._world.set_clock(ahead)

    def fill_disk(self, chance):
        filler, ends_at = self._world.disk / "filler", time.monotonic() + chance.uniform(1, 5)
        began = time.time()
        with filler.open("wb", buffering=0) as file:
            while time.monotonic() < ends_at:
                with contextlib.suppress(OSError):
                    while file.write(bytes(2**20)):
                        pass
                time.sleep(0.05)
        filler.unlink()
        self.full_disks.append((began, time.time()))
