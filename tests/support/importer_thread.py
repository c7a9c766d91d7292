"""Runs an import on a thread of the test, in place of the process that a bridge would start."""

import contextlib
import json
import os
import threading

from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.importing.importer import run_import


class ImporterThread:
    """A stand-in for the importer's `Popen`, with only the members that the bridge uses.

    Unlike the real process, it has no memory limit and cannot be killed.
    """

    returncode = 0

    def __init__(self, job, file, report):
        read_end, write_end = os.pipe()
        self.stdout = os.fdopen(read_end, "rb")
        # As in a process, the job has been through JSON, and has its own descriptor to close.
        job = json.loads(json.dumps(job | {"report": os.dup(report.fileno())}))
        self._thread = threading.Thread(target=self._run, args=(job, file.read(), write_end))
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._thread.join()
        self.stdout.close()

    def kill(self):
        """Let the import finish. A test that cancels one must be marked `process`."""
        self._thread.join()

    def _run(self, job, content, progress_descriptor):
        with contextlib.suppress(BrokenPipeError), os.fdopen(progress_descriptor, "w") as progress:
            run_import(job, lambda: content, progress, SYSTEM_CLOCK)
