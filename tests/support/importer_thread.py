"""An import on a thread of the test's process, in place of the process that a bridge starts."""

import contextlib
import json
import os
import threading

from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.importing.importer import run_import


class ImporterThread:
    """Has the part of `Popen` that the bridge uses. It has no memory limit, and is never killed."""

    returncode = 0

    def __init__(self, job, file, report):
        reading, writing = os.pipe()
        self.stdout = os.fdopen(reading, "rb")
        # As in a process, the job has been through JSON, and has its own descriptor to close.
        job = json.loads(json.dumps(job | {"report": os.dup(report.fileno())}))
        self._thread = threading.Thread(target=self._run, args=(job, file.read(), writing))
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
