"""Waiting on conditions."""

import time

PATIENCE = 30


def wait_for(condition, what="", seconds=PATIENCE):
    """Return the first true result of `condition`. `what` may be a function, for the failure."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(
                f"Waited {seconds} s in vain. {what() if callable(what) else what}"
            )
        time.sleep(0.01)
    return result


def let_pass(seconds):
    """For a test whose subject is the passing of time, such as an event that grows stale."""
    end = time.monotonic() + seconds
    wait_for(lambda: time.monotonic() >= end, seconds=seconds + 1)
