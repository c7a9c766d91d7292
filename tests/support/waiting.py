"""Waiting on conditions."""

import inspect
import time

PATIENCE = 30


def wait_for(condition, what="", seconds=PATIENCE):
    """Return the first true result of `condition`. `what` may be a function, for the failure."""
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


def let_pass(seconds):
    """For a test whose subject is the passing of time, such as an event that grows stale."""
    end = time.monotonic() + seconds
    wait_for(lambda: time.monotonic() >= end, seconds=seconds + 1)


class WaitsForLog:
    """Gives `wait_log` to a class that has its output so far in `log`."""

    def wait_log(self, text, count=1, seconds=PATIENCE):
        wait_for(lambda: self.log.count(text) >= count, lambda: f"{text} in {self.log}", seconds)
