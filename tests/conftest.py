"""Fixtures for every suite: simulated readers, a broker, subscribers, processes and the bridge."""

import contextlib
import gc
import itertools
import zlib
from dataclasses import replace

import pytest

from tapgate.common.freshness import DEFAULT_FRESHNESS
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.importing import imports
from tapgate.sim.broker import reserved_port
from tapgate.sim.rig import simulate
from tests.support.bridge_thread import BridgeThread
from tests.support.clock import SettableClock
from tests.support.importer_thread import ImporterThread
from tests.support.mosquitto import Mosquitto, Subscriber
from tests.support.patched import LONG_LIMITS, patched_tapgate
from tests.support.processes import TAPGATE, Process


def pytest_collection_modifyitems(config, items):
    """Order the tests so that parallel workers keep the processor evenly busy.

    The long tests, which have a timeout of their own, start first. The rest are mixed in a fixed
    order, because the tests of one file tend all to compute or all to wait.
    """

    def position(item):
        is_short = item.get_closest_marker("timeout") is None
        return is_short, zlib.crc32(item.nodeid.encode())

    if hasattr(config, "workerinput"):
        items.sort(key=position)


def pytest_collection_finish():
    """Keep the garbage collector from scanning the modules and tests, which live to the end."""
    gc.freeze()


@pytest.fixture
def stack():
    """An `ExitStack` that is closed when the test ends."""
    with contextlib.ExitStack() as exits:
        yield exits


@pytest.fixture
def modules(stack, tmp_path):
    """Simulate readers. A port that is a bare name becomes a pseudo-terminal in `tmp_path`."""

    def with_full_port(reader):
        if "://" in reader.port:
            return reader
        return replace(reader, port=str(tmp_path / reader.port))

    def start(*readers, **options):
        placed = [with_full_port(reader) for reader in readers]
        return stack.enter_context(simulate(placed, **options))

    return start


@pytest.fixture
def reserve_port(stack):
    """A function that returns a loopback port, which nothing else can take until the test ends."""
    return lambda: stack.enter_context(reserved_port())


@pytest.fixture
def idle_broker(stack, tmp_path, reserve_port):
    """A Mosquitto that has its port, but has not been started."""
    broker = Mosquitto(tmp_path, reserve_port())
    stack.callback(broker.kill)
    return broker


@pytest.fixture
def broker(idle_broker):
    """A running Mosquitto."""
    idle_broker.start()
    return idle_broker


@pytest.fixture
def subscribe(stack, idle_broker):
    """Connect a `Subscriber` to the test's broker."""

    def start(root="tapgate/test"):
        return stack.enter_context(contextlib.closing(Subscriber(idle_broker.port, root)))

    return start


@pytest.fixture
def launch(stack, tmp_path):
    """Start `tapgate`, or another `program`, as a `Process` that is killed when the test ends."""
    numbers = itertools.count()

    def start(*words, program=(TAPGATE,), **options):
        process = Process([*program, *words], tmp_path / f"process{next(numbers)}.log", **options)
        return stack.enter_context(contextlib.closing(process))

    return start


@pytest.fixture
def clock(tmp_path):
    """A wall clock that the test can set. `start_bridge` gives it to the bridge."""
    return SettableClock(tmp_path)


@pytest.fixture
def start_bridge(request, stack, launch, monkeypatch):
    """Start a bridge on a config file, by default on a thread of this process.

    It gets a process of its own if the test is marked `process`, or gives a `patch`, a `program`
    or options for `Popen`. It has the test's `clock`, if there is one, and long limits on the age
    of taps and events, unless the test is marked `real_limits`. A `program` runs as it is, with the
    system's clock and the real limits.
    """
    clock = request.getfixturevalue("clock") if "clock" in request.fixturenames else None
    limits = DEFAULT_FRESHNESS if request.node.get_closest_marker("real_limits") else LONG_LIMITS
    is_process = request.node.get_closest_marker("process")

    def start(config, trace=None, patch="", program=None, **options):
        if is_process or patch or program or options:
            words = ["run", "-c", config]
            if trace:
                words += ["--trace", trace]
            program = program or patched_tapgate(patch, clock, limits)
            return launch(*words, program=program, **options)
        monkeypatch.setattr(imports, "_start_importer", ImporterThread)
        bridge = BridgeThread(config, trace, clock or SYSTEM_CLOCK, limits)
        return stack.enter_context(contextlib.closing(bridge))

    return start
