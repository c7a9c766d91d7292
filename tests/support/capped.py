"""Runs a command with limited memory, to show that oversized input is refused before it loads."""

import subprocess

MAX_MEGABYTES = 400
# This limit does not test speed. It keeps a parser that never ends from outliving its test.
_MAX_CPU_SECONDS = 60


def run_capped(*command, megabytes=MAX_MEGABYTES, **options):
    """Run a command to its end. Fail if a signal ends it, or if it prints a traceback."""
    limits = ["prlimit", f"--as={megabytes << 20}", f"--cpu={_MAX_CPU_SECONDS}"]
    done = subprocess.run([*limits, *map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode >= 0, f"ended by the signal {-done.returncode}"
    assert "Traceback" not in done.stderr, done.stderr[-2000:]
    return done
