"""The process that imports a file, so that the bridge spends neither time nor memory on it.

It gets the job as JSON in its argument, and the file on its standard input. It prints its progress
as lines of JSON, and writes the report to the job's descriptor. Once nobody reads its progress, it
ends without changing anything.
"""

import contextlib
import json
import logging
import os
import resource
import sys

from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.importing.importer import run_import
from tapgate.importing.limits import MOST_MEMORY_BYTES
from tapgate.runtime.cpu_affinity import leave_shared_core

_LARGE_BYTES = 200_000


def _cap_memory() -> None:
    """For whatever the limits on a file's parts let through."""
    given, hard = resource.getrlimit(resource.RLIMIT_AS)
    if given == resource.RLIM_INFINITY or given > MOST_MEMORY_BYTES:
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY_BYTES, hard))


def _read_file() -> bytes:
    if len(raw := sys.stdin.buffer.read()) > _LARGE_BYTES:
        os.nice(10)
    return raw


def main() -> None:
    logging.disable()
    _cap_memory()
    leave_shared_core()
    run_import(json.loads(sys.argv[1]), _read_file, sys.stdout, SYSTEM_CLOCK)


if __name__ == "__main__":
    with contextlib.suppress(BrokenPipeError):
        main()
