"""Processes with little memory, for input that must be refused before it takes any."""

import subprocess

MEGABYTES = 400
# Not a measure of speed: a parser that never ends must not outlive its test.
_PROCESSOR_SECONDS = 60


def run_capped(*command, megabytes=MEGABYTES, **options):
    limits = ["prlimit", f"--as={megabytes << 20}", f"--cpu={_PROCESSOR_SECONDS}"]
    done = subprocess.run([*limits, *map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode >= 0, f"ended by the signal {-done.returncode}"
    assert "Traceback" not in done.stderr, done.stderr[-2000:]
    return done
