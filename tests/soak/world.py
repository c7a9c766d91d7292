"""The soak's machine: five readers, a small disk, a clock, Mosquitto and the bridge."""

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
from tests.soak.sabotage import SABOTAGES
from tests.soak.witness import RELAY, Witness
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
        "side": {"output": {"topic": RELAY}, "unlock_seconds": 0.3},
    },
    "wallets": {"lunch": {"block": 4}},
}


@dataclass(frozen=True)
class Resources:
    resident_mb: float
    threads: int
    descriptors: int

    def __str__(self):
        return f"{self.resident_mb:.1f} MB, {self.threads} threads, {self.descriptors} descriptors"


class World:
    def __init__(self, stack, folder, seed, sabotage):
        self.seed = seed
        self.stays = []
        """Of each card on a reader: the reader, the UID, and from when until when."""
        self.steps = [(0, 0)]
        """When the bridge's clock was set, and how many seconds ahead."""
        self._stack, self._folder, self._lives = stack, folder, 0
        self.disk = folder / "disk"
        self.disk.mkdir()
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=200m", "disk", self.disk], check=True)
        readers = [
            ReaderSettings(name, port=str(folder / name), away_seconds=0.1, **rest)
            for name, rest in READERS.items()
        ]
        self.rig = stack.enter_context(simulate(readers, seed=seed))
        self._clock = SettableClock(folder)
        patch = SABOTAGES.get(sabotage, "")
        self._program = patched_tapgate(patch, self._clock, DEFAULT_FRESHNESS)
        self.broker = Mosquitto(folder, stack.enter_context(reserved_port()))
        stack.callback(self.broker.kill)
        self.start_broker()
        self.witness = Witness(self.broker.port, lambda: self.ahead)
        stack.callback(self.witness.close)
        # With its session on the disk, the witness misses nothing when the broker comes back.
        self.broker.process.send_signal(signal.SIGUSR1)
        wait_for((folder / "mosquitto.db").exists)
        self._config = write_config(folder / "tapgate.yaml", readers, self.broker.port, **CONFIG)
        self.start_bridge()
        self.wait_until_calm()

    def chance(self, name):
        return random.Random(f"{self.seed} {name}")

    @property
    def ahead(self):
        return self.steps[-1][1]

    def set_clock(self, seconds_ahead):
        self.steps.append((time.time(), seconds_ahead))
        self._clock.set(seconds_ahead)

    def start_broker(self):
        kept = ["persistence true", f"persistence_location {self._folder}/", "autosave_interval 0"]
        self.broker.start(*kept, "queue_qos0_messages true", "max_queued_messages 0")

    def start_bridge(self):
        self._lives += 1
        command = [*self._program, "run", "-c", self._config]
        self.bridge = Process(command, self._folder / f"bridge{self._lives}.log")
        self._stack.callback(self.bridge.close)

    @contextlib.contextmanager
    def holding(self, reader, card):
        came = time.time()
        self.rig[reader].place(card)
        yield
        self.rig[reader].lift()
        self.stays.append((reader, str(card.uid), came, time.time()))

    def wait_until_calm(self):
        def is_well():
            states = self.witness.states
            readers = (states.get(f"reader/{name}/state", {}) for name in READERS)
            is_recording = states.get("journal/state", {}).get("recording")
            return is_recording and all(state.get("available") for state in readers)

        self.witness.insist("bridge/ping")
        wait_for(is_well, lambda: f"{self.witness.states}\n{self.bridge.log[-3000:]}")

    def resources(self):
        """The least of several looks, which leaves out what is open for a moment."""
        process, looks = Path(f"/proc/{self.bridge.popen.pid}"), []
        for _ in range(10):
            status = (process / "status").read_text()
            resident, threads = re.findall(r"(?:VmRSS|Threads):\s*(\d+)", status)
            descriptors = len(list((process / "fd").iterdir()))
            looks.append((int(resident) * 1024 / 1e6, int(threads), descriptors))
            time.sleep(0.05)
        return Resources(*map(min, zip(*looks, strict=True)))

    def stop(self):
        """Give the backlog its time, stop the bridge, and return its journal's events by number."""
        with contextlib.suppress(AssertionError):
            wait_for(lambda: self._journal().keys() <= self.witness.numbers, seconds=15)
        assert self.bridge.stop() == 0, self.bridge.log
        wait_for(lambda: self.witness.status == b"offline")
        for log in self._folder.glob("bridge*.log"):
            assert "Traceback" not in log.read_text(), log.read_text()
        return self._journal()

    def _journal(self):
        uri = f"{(self.disk / 'data/tapgate.db').as_uri()}?mode=ro"
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
            return dict(database.execute("SELECT seq, record FROM events"))
