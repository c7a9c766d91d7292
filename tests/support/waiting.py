"""Waits for a condition by polling, and fails the test if it does not come true in time."""

import inspect
import time

TIMEOUT_SECONDS = 30


def wait_for(condition, what="", seconds=TIMEOUT_SECONDS):
    """Call `condition` until its result is true, and return that result.

    `what` is added to the message of a failure. It is a text, or a function that returns one.
    """
    started = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - started
        if waited > seconds:
            details = what() if callable(what) else what
            raise AssertionError(f"Waited {seconds} s for:\n{_source_of(condition)}\n{details}")
        # Short waits end promptly, and long ones leave the processor to other tests.
        time.sleep(min(0.002 + waited / 10, 0.05))
    return result


def _source_of(condition):
    try:
        return inspect.getsource(condition).strip()
    except (OSError, TypeError):
        return repr(condition)


def let_time_pass(seconds):
    """Sleep. Use this only where time itself is tested, such as an event that grows stale."""
    end = time.monotonic() + seconds
    wait_for(lambda: time.monotonic() >= end, seconds=seconds + 1)


class WaitsForLog:
    """A mixin that adds `wait_log` to a class whose `log` holds its output so far."""

    def wait_log(self, text, count=1, seconds=TIMEOUT_SECONDS):
        wait_for(lambda: self.log.count(text) >= count, lambda: f"{text} in {self.log}", seconds)
