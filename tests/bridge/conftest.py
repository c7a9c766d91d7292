import contextlib
import json
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

from tapgate.readers.card_hooks import CardHooks
from tapgate.readers.readers import Readers
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tests.support import contract
from tests.support.building import ANA, ANA_ON_STAFF, BEN, MATHS, Building
from tests.support.desk import BridgeHarness
from tests.support.heap import HeapProbe
from tests.support.processes import REPOSITORY, journal_events, write_config
from tests.support.waiting import wait_for
from tests.support.watcher import RecordingObserver


@pytest.fixture
def subscribe(subscribe, request):
    """All that a test hears of its bridge must be as the AsyncAPI document says."""
    subscribers = []

    def start(*root):
        subscriber = subscribe(*root)
        subscribers.extend([] if root else [subscriber])
        return subscriber

    yield start
    if not request.node.get_closest_marker("off_contract"):
        assert [
            fault for each in subscribers for fault in contract.violations(each.received[:])
        ] == []


@pytest.fixture
def card_vectors():
    """Known answers from other people's cards and code, which are not ours to distribute."""
    path = REPOSITORY.parent / "shared/vectors/cards.json"
    if not path.exists():
        pytest.skip("the third-party card vectors are not on this machine")
    return json.loads(path.read_text())


@pytest.fixture
def drive(stack):
    """Run the drivers against a simulated rig, and wait until they are set up."""

    def start(rig, trace=None, is_there=True, **changes):
        watcher = RecordingObserver()
        settings = [replace(reader.settings, **changes) for reader in rig.values()]
        watcher.rig, watcher.readers = rig, Readers(watcher, trace, CardHooks())
        watcher.readers.configure(settings)
        watcher.readers.start()
        stack.callback(watcher.readers.stop)
        for reader in rig if is_there else ():
            watcher.wait_available(reader)
        return watcher

    return start


@dataclass
class Door:
    """One simulated reader and a config for it. Nothing else is running yet."""

    reader: object
    config: Path
    port: int
    taps: int = 0

    @property
    def data_dir(self):
        return self.config.parent / "data"

    def configure(self, **more):
        return write_config(self.config, [self.reader.settings], self.port, **more)

    def tap(self):
        """Put a card on the reader that it has never seen."""
        self.taps += 1
        uid = f"A0{self.taps:06X}"
        self.reader.place(make_card(uid))
        return uid

    def tap_and_record(self, count=1):
        uids = []
        for _ in range(count):
            uids.append(self.tap())
            wait_for(lambda: uids[-1] in [event["uid"] for event in journal_events(self.data_dir)])
        return uids


@pytest.fixture
def door(modules, idle_broker, tmp_path):
    rig = modules(ReaderSettings("front", "rfid2", "front", away_seconds=0.2))
    door = Door(rig["front"], tmp_path / "tapgate.yaml", idle_broker.port)
    door.configure()
    return door


@pytest.fixture
def run_bridge(start_bridge, door):
    def start(**options):
        bridge = start_bridge(door.config, **options)
        bridge.wait_log("ready on")
        return bridge

    return start


@pytest.fixture
def online(broker, subscribe, run_bridge):
    """The door's bridge, connected, and a subscriber that has heard it from its start."""
    mqtt = subscribe()
    bridge = run_bridge()
    mqtt.wait_status("online")
    mqtt.wait_state("reader/front/state", available=True)
    return bridge, mqtt


@pytest.fixture
def desk(modules, broker, subscribe, start_bridge, tmp_path):
    """Start a bridge on readers. A model's name stands for one that allows writes."""

    def start(*readers, config=(), trace=None, paced=False, **settings):
        settings = {"allow_writes": True, "away_seconds": 0.3} | settings
        readers = [
            ReaderSettings(r, r, r, **settings) if isinstance(r, str) else r for r in readers
        ]
        rig = modules(*readers, paced=paced)
        desk = BridgeHarness(rig, tmp_path / "tapgate.yaml", broker.port, subscribe(), start_bridge)
        desk.configure(**dict(config))
        desk.start(trace=trace)
        return desk

    return start


@pytest.fixture
def heap(stack):
    return stack.enter_context(contextlib.closing(HeapProbe()))


@pytest.fixture
def plan(modules, broker, subscribe, start_bridge, tmp_path):
    """A building whose bridge is not running yet. The keywords are the door's settings."""

    def make(*readers, others=(), rooms=None, config=(), **door):
        readers = readers or [{}]
        settings = [
            ReaderSettings(
                **{"model": "rfid2", "door": "main", "away_seconds": 0.1, "poll_ms": 10}
                # On a busy machine, a simulator can miss the usual 150 ms for a reply.
                | {"timeout_ms": 1000}
                | {"id": each.get("id", "front"), "port": each.get("id", "front")}
                | each
            )
            for each in readers
        ]
        rig = Building(
            modules(*settings), tmp_path / "tapgate.yaml", broker.port, subscribe(), start_bridge
        )
        doors, kept = {"main": door, **dict(others)}, {"retention_days": 36_500}
        sections = {"journal": kept, "doors": doors, "rooms": rooms or {}, **dict(config)}
        rig.configure(timezone="Europe/Madrid", **sections)
        return rig

    return make


@pytest.fixture
def building(plan):
    def start(*readers, start_options=(), **door):
        rig = plan(*readers, **door)
        rig.start(**dict(start_options))
        rig.ok("group/set", group={"id": "staff", "doors": ["main", *dict(door.get("others", ()))]})
        rig.ok("person/set", person=ANA_ON_STAFF)
        return rig

    return start


@pytest.fixture
def school(plan, clock):
    """Ana and Ben in class 7b, which has maths in the room `lab` on Mondays from 09:00 to 09:50."""

    def start(*readers, at="08:00", **room):
        readers = [{"door": None, "room": "lab"} | each for each in readers or [{}]]
        rig = plan(*readers, rooms={"lab": room})
        rig.clock = clock
        clock.set_wall(at)
        rig.start()
        rig.set_person(name="Ana García", cards=[ANA], groups=["7b"])
        rig.set_person(id="ben", name="张伟", cards=[BEN], groups=["7b"])
        if room.get("mode") != "visits":
            rig.ok("lesson/set", lesson=MATHS)
        return rig

    return start
