import contextlib
import itertools
from dataclasses import replace

import pytest

from tapgate.sim._site import simulate
from tests.support.mosquitto import Mosquitto, Subscriber
from tests.support.processes import TAPGATE, Process


@pytest.fixture
def stack():
    with contextlib.ExitStack() as exits:
        yield exits


@pytest.fixture
def modules(stack, tmp_path):
    """Simulate readers. A port that is a bare name becomes a pseudo-terminal in `tmp_path`."""

    def start(*readers, **options):
        placed = [
            r if "://" in r.port else replace(r, port=str(tmp_path / r.port)) for r in readers
        ]
        return stack.enter_context(simulate(placed, **options))

    return start


@pytest.fixture
def idle_broker(stack, tmp_path):
    broker = Mosquitto(tmp_path)
    stack.callback(broker.kill)
    return broker


@pytest.fixture
def broker(idle_broker):
    idle_broker.start()
    return idle_broker


@pytest.fixture
def subscribe(stack, idle_broker):
    def start(root="tapgate/test"):
        return stack.enter_context(contextlib.closing(Subscriber(idle_broker.port, root)))

    return start


@pytest.fixture
def launch(stack, tmp_path):
    numbers = itertools.count()

    def start(*words, program=(TAPGATE,), **options):
        process = Process([*program, *words], tmp_path / f"process{next(numbers)}.log", **options)
        return stack.enter_context(contextlib.closing(process))

    return start
