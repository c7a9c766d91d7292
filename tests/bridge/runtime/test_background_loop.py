"""The thread that runs the bridge's periodic work, and its heartbeat."""

import queue
import threading

import pytest

from tapgate.runtime.background_loop import BackgroundLoop
from tests.support.waiting import TIMEOUT_SECONDS, wait_for


@pytest.fixture
def start_loop(stack):
    def start(step, **options):
        loop = BackgroundLoop("test", step, **options)
        stack.callback(loop.stop)
        loop.start()
        return loop

    return start


def test_step_runs_again_after_the_time_that_it_returns(start_loop):
    steps = []

    def step():
        steps.append(None)
        return 0.001

    start_loop(step)
    wait_for(lambda: len(steps) >= 3, "three steps")


def test_wake_during_a_step_is_not_lost(start_loop):
    started = queue.SimpleQueue()
    may_return = threading.Event()

    def step():
        started.put("a step")
        may_return.wait(TIMEOUT_SECONDS)

    loop = start_loop(step)
    started.get(timeout=TIMEOUT_SECONDS)
    loop.wake()
    may_return.set()
    assert started.get(timeout=TIMEOUT_SECONDS) == "a step"


def test_exception_is_logged_once_and_the_step_is_tried_again(start_loop, caplog):
    steps = []

    def step():
        steps.append(None)
        if len(steps) < 3:
            raise ZeroDivisionError

    start_loop(step)
    wait_for(lambda: len(steps) == 3, "the step that succeeds")
    assert caplog.text.count("test: internal error") == 1
    assert "ZeroDivisionError" in caplog.text


def test_loop_that_is_stopped_before_its_start_runs_no_step():
    steps = []
    loop = BackgroundLoop("test", lambda: steps.append(None))
    loop.stop()
    loop.start()
    loop.stop()
    assert steps == []


def test_heartbeat_is_overdue_during_a_long_step_and_not_between_steps(start_loop):
    may_return = threading.Event()

    def hanging_step():
        may_return.wait(TIMEOUT_SECONDS)

    loop = start_loop(hanging_step)
    wait_for(lambda: "hanging_step" in loop.heartbeat.stack_trace(), "the step to begin")
    assert loop.heartbeat.is_overdue(0)
    may_return.set()
    wait_for(lambda: not loop.heartbeat.is_overdue(0), "the loop to be idle")


def test_grace_is_added_to_the_limit(start_loop):
    may_return = threading.Event()

    def hanging_step():
        may_return.wait(TIMEOUT_SECONDS)

    loop = start_loop(hanging_step, grace_seconds=3600)
    wait_for(lambda: "hanging_step" in loop.heartbeat.stack_trace(), "the step to begin")
    assert not loop.heartbeat.is_overdue(0)
    may_return.set()
