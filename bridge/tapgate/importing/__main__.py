"""The process that imports one file. The bridge starts it as `python -m tapgate.importing JOB`.

What the two send each other is a format that must not change, because a running bridge may start a
newer importer in the middle of an upgrade:

- `JOB` is a JSON object with the data `folder`, the time `zone`, the names of the `doors` and
  `rooms` by their ids, the user's `options`, and `report`, a file descriptor.
- Standard input is the file.
- Standard output is lines of JSON. Those with `stage`, `done` and `total` are progress. The last
  has the `state`: `done` or `conflict` with the `plan` and counts, or `refused` with the number of
  `problems`.
- The report is written to its descriptor as lines of JSON, one for each note, problem or change.

If the bridge dies, the next line of progress fails, and the process ends without committing.
"""

import contextlib
import json
import logging
import os
import resource
import sys

from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.importing.importer import run_import
from tapgate.importing.limits import MAX_MEMORY_BYTES
from tapgate.runtime.cpu_affinity import leave_shared_core

# A larger file is imported at a lower priority, so that the bridge gets the processor first.
_LARGE_FILE_BYTES = 200_000
_LARGE_FILE_NICENESS = 10


def _limit_memory() -> None:
    """Set a limit on memory, for any file that passes the other limits and is still too large."""
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    if soft == resource.RLIM_INFINITY or soft > MAX_MEMORY_BYTES:
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, hard))


def _read_file() -> bytes:
    raw = sys.stdin.buffer.read()
    if len(raw) > _LARGE_FILE_BYTES:
        os.nice(_LARGE_FILE_NICENESS)
    return raw


def main() -> None:
    logging.disable()
    _limit_memory()
    leave_shared_core()
    run_import(json.loads(sys.argv[1]), _read_file, sys.stdout, SYSTEM_CLOCK)


if __name__ == "__main__":
    with contextlib.suppress(BrokenPipeError):
        main()
