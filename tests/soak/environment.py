"""What the soak runs on: five simulated readers, a small disk, a clock, Mosquitto and the bridge.

All times that the soak records are by the machine's own clock. Only the bridge's clock is stepped.
"""

import contextlib
import random
import re
import signal
import sqlite3
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from tapgate.common.freshness import DEFAULT_FRESHNESS
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.broker import reserved_port
from tapgate.sim.rig import simulate
from tests.soak.observer import RELAY_TOPIC, Observer
from tests.soak.sabotage import SABOTAGES
from tests.support.clock import SettableClock
from tests.support.mosquitto import Mosquitto
from tests.support.patched import patched_tapgate
from tests.support.processes import Process, write_config
from tests.support.signing import SECRET
from tests.support.waiting import wait_for

READERS = {
    "front": {"model": "7941m3", "door": "front"},
    "side": {"model": "rfid2", "door": "side"},
    "class": {"model": "jmy6", "room": "lab"},
    "till": {"model": "m102gpc"},
    "kiosk": {"model": "rc522_uart"},
}
CONFIG = {
    "secret": SECRET,
    "timezone": "UTC",
    "data_dir": "disk/data",
    "doors": {
        "front": {"output": {"reader": "front", "led": "led"}, "unlock_seconds": 0.3},
        "side": {"output": {"topic": RELAY_TOPIC}, "unlock_seconds": 0.3},
    },
    "wallets": {"lunch": {"block": 4}},
}


@dataclass(frozen=True)
class Resources:
    """What the bridge's process holds at one moment."""

    resident_mb: float
    threads: int
    descriptors: int

    def __str__(self):
        return f"{self.resident_mb:.1f} MB, {self.threads} threads, {self.descriptors} descriptors"


class Environment:
    """Starts the bridge and all that it needs, which then run until `stack` is closed."""

    def __init__(self, stack, folder, seed, sabotage):
        self.card_stays = []
        """For each time that a card lay on a reader: the reader, the UID, from when, until when."""
        self.clock_steps = [(0, 0)]
        """For each time that the bridge's clock was set: when, and how many seconds ahead."""
        self._seed = seed
        self._stack = stack
        self._folder = folder
        self._bridge_starts = 0

        self.disk = folder / "disk"
        self.disk.mkdir()
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=200m", "disk", self.disk], check=True)
        readers = [
            ReaderSettings(name, port=str(folder / name), away_seconds=0.1, **settings)
            for name, settings in READERS.items()
        ]
        self.rig = stack.enter_context(simulate(readers, seed=seed))
        self._clock = SettableClock(folder)

        self.broker = Mosquitto(folder, stack.enter_context(reserved_port()))
        stack.callback(self.broker.kill)
        self.start_broker()
        self.observer = Observer(self.broker.port, lambda: self.clock_offset)
        stack.callback(self.observer.close)
        # This signal makes Mosquitto save its sessions. With the observer's session on the disk,
        # the observer misses nothing when a killed broker comes back.
        self.broker.process.send_signal(signal.SIGUSR1)
        wait_for((folder / "mosquitto.db").exists)

        patch = SABOTAGES.get(sabotage, "")
        self._program = patched_tapgate(patch, self._clock, DEFAULT_FRESHNESS)
        self._config = write_config(folder / "tapgate.yaml", readers, self.broker.port, **CONFIG)
        self.start_bridge()
        self.wait_until_healthy()

    def rng(self, name):
        """Return one thread's random numbers, which depend only on the seed and that name."""
        return random.Random(f"{self._seed} {name}")

    @property
    def clock_offset(self):
        """The seconds that the bridge's clock is now ahead of the machine's."""
        _, offset = self.clock_steps[-1]
        return offset

    def set_clock(self, seconds_ahead):
        self.clock_steps.append((time.time(), seconds_ahead))
        self._clock.set(seconds_ahead)

    def start_broker(self):
        self.broker.start(
            "persistence true",
            f"persistence_location {self._folder}/",
            "autosave_interval 0",
            "queue_qos0_messages true",
            "max_queued_messages 0",
        )

    def start_bridge(self):
        self._bridge_starts += 1
        command = [*self._program, "run", "-c", self._config]
        self.bridge = Process(command, self._folder / f"bridge{self._bridge_starts}.log")
        self._stack.callback(self.bridge.close)

    @contextlib.contextmanager
    def card_on_reader(self, reader, card):
        """Hold a card to a reader during the block, and record that stay."""
        placed_at = time.time()
        self.rig[reader].place(card)
        yield
        self.rig[reader].lift()
        self.card_stays.append((reader, str(card.uid), placed_at, time.time()))

    def wait_until_healthy(self):
        """Wait until the bridge answers, its journal records, and all readers are available."""

        def is_healthy():
            states = self.observer.states
            readers = (states.get(f"reader/{name}/state", {}) for name in READERS)
            is_recording = states.get("journal/state", {}).get("recording")
            return is_recording and all(state.get("available") for state in readers)

        self.observer.call_until_ok("bridge/ping")
        wait_for(is_healthy, lambda: f"{self.observer.states}\n{self.bridge.log[-3000:]}")

    def resources(self):
        """Return the least of several samples, which leaves out what is held for only a moment."""
        samples = []
        for _ in range(10):
            samples.append(self._sample_resources())
            time.sleep(0.05)
        return Resources(
            min(sample.resident_mb for sample in samples),
            min(sample.threads for sample in samples),
            min(sample.descriptors for sample in samples),
        )

    def stop_bridge(self):
        """Let the backlog drain, stop the bridge, and return its journal's records by `seq`."""
        # If an event never comes, the guarantee about lost events reports it.
        with contextlib.suppress(AssertionError):
            wait_for(lambda: self._journal().keys() <= self.observer.sequence_numbers, seconds=15)
        assert self.bridge.stop() == 0, self.bridge.log
        wait_for(lambda: self.observer.status == b"offline")
        for log in self._folder.glob("bridge*.log"):
            assert "Traceback" not in log.read_text(), log.read_text()
        return self._journal()

    def _sample_resources(self):
        process = Path(f"/proc/{self.bridge.popen.pid}")
        status = (process / "status").read_text()
        resident_kib, threads = re.findall(r"(?:VmRSS|Threads):\s*(\d+)", status)
        descriptors = len(list((process / "fd").iterdir()))
        return Resources(int(resident_kib) * 1024 / 1e6, int(threads), descriptors)

    def _journal(self):
        uri = f"{(self.disk / 'data/tapgate.db').as_uri()}?mode=ro"
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
            return dict(database.execute("SELECT seq, record FROM events"))
