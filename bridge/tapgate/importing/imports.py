"""The bridge's side of an import: it takes the upload, starts the importer and serves the report.

A client uploads a file in chunks, starts the import, and polls its status. The importer is a
process of its own, which writes to the roster's database itself. `__main__` describes what the two
send each other, which must not change.

An upload and its report are nameless temporary files in the data folder, so they take no memory and
vanish with the bridge. Both are dropped once nobody has asked about the upload for ten minutes.
"""

import contextlib
import itertools
import json
import logging
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO, Any
from zoneinfo import ZoneInfo

from tapgate.access.roster_writer import RosterWriter
from tapgate.common.errors import Code, RequestError
from tapgate.importing.limits import MAX_FILE_BYTES
from tapgate.importing.options import Options

MAX_BYTES = MAX_FILE_BYTES
"""The largest file that may be uploaded."""

_MAX_UPLOADS = 4
_EXPIRY_SECONDS = 600
_STATES_WITH_REPORT = ("done", "refused", "conflict")

_LOGGER = logging.getLogger(__name__)


class Imports:
    """Keeps the uploaded files, and runs one import at a time. Its methods raise RequestError.

    Any thread may call it. Each running import has a thread that follows the importer's output, and
    each upload has a timer that expires it.
    """

    def __init__(self, folder: Path, roster_writer: RosterWriter) -> None:
        self._folder = folder
        self._roster_writer = roster_writer
        self._job_settings: dict[str, Any] = {}
        """The part of the importer's job that comes from the config."""
        self._uploads: dict[str, _Upload] = {}
        self._lock = threading.RLock()

    def configure(
        self, zone: ZoneInfo | None, doors: Mapping[str, str], rooms: Mapping[str, str]
    ) -> None:
        """Set the time zone, and the names of the doors and classrooms by id, for later imports."""
        self._job_settings = {
            "folder": str(self._folder),
            "zone": zone.key if zone else None,
            "doors": doors,
            "rooms": rooms,
        }

    def stop(self) -> None:
        """Drop all uploads, and cancel a running import unless it is being saved."""
        with self._lock:
            while self._uploads:
                _, upload = self._uploads.popitem()
                upload.close()

    def add(self, upload_id: str | None, offset: int, data: bytes) -> dict[str, object]:
        """Store a chunk of a file. Without an id, begin a new upload. Return its id and size."""
        upload_id = upload_id or self._create_upload()
        with self._using(upload_id) as upload:
            upload.write(offset, data)
            return {"upload": upload_id, "size": upload.size}

    def start(
        self, upload_id: str, options: Options, members_places: Mapping[str, Mapping[str, str]]
    ) -> None:
        """Start to import an upload, and return at once. It may have been started before.

        `members_places` has the `doors` and `rooms` that a hub knows besides its own.
        """
        settings = dict(self._job_settings)
        for kind, places in members_places.items():
            settings[kind] = {**settings[kind], **places}
        with self._using(upload_id) as upload:
            if any(each.is_running for each in self._uploads.values()):
                raise RequestError(Code.BUSY, "Another import is running.")
            process = upload.start_importer(settings, options)
            threading.Thread(target=self._follow, args=[upload, process], daemon=True).start()

    def status(self, upload_id: str, after: int, limit: int) -> dict[str, object]:
        """Return an upload's status and, once its import has ended, a page of its report.

        `after` is the cursor that the previous page gave, which is a byte offset into the report.
        """
        with self._using(upload_id) as upload:
            status = upload.status
            if status["state"] not in _STATES_WITH_REPORT:
                return {**status, "report": [], "more": False, "after": 0}
            answer = {**status, **upload.read_report_page(after, limit)}
            if after:
                answer.pop("columns", None)  # They may be many, so only the first page has them.
            return answer

    def cancel(self, upload_id: str) -> None:
        """Stop a running import, unless it is being saved. If none is running, drop the upload."""
        with self._using(upload_id) as upload:
            if upload.is_running:
                upload.cancel()
            else:
                self._drop(upload_id)

    def _create_upload(self) -> str:
        """Return a new upload's id. If there are too many, the oldest idle one makes room."""
        with self._lock, self._translating_disk_errors():
            if len(self._uploads) >= _MAX_UPLOADS:
                idle_ids = [key for key, upload in self._uploads.items() if not upload.is_running]
                self._drop(idle_ids[0])
            upload_id = os.urandom(8).hex()
            self._uploads[upload_id] = _Upload(self._folder)
            return upload_id

    def _drop(self, upload_id: str) -> None:
        self._uploads.pop(upload_id).close()

    @contextlib.contextmanager
    def _using(self, upload_id: str) -> Iterator["_Upload"]:
        """Hold the lock, look up an upload, and put off its expiry."""
        with self._lock, self._translating_disk_errors():
            upload = self._uploads.get(upload_id)
            if not upload:
                raise RequestError(Code.NOT_FOUND, "The bridge has no such upload, or no longer.")
            upload.restart_expiry_timer(lambda: self._expire(upload_id))
            yield upload

    @contextlib.contextmanager
    def _translating_disk_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            message = f"Cannot keep the file in {self._folder} ({error.strerror})."
            raise RequestError(Code.ROSTER_UNAVAILABLE, message) from error

    def _expire(self, upload_id: str) -> None:
        """Drop an upload that nobody has asked about. A running one gets a new timer instead."""
        with contextlib.suppress(RequestError), self._using(upload_id) as upload:
            if not upload.is_running:
                self._drop(upload_id)

    def _follow(self, upload: "_Upload", process: subprocess.Popen[bytes]) -> None:
        """Copy the importer's progress into the upload's status, until the process ends."""
        final_status = None
        with process:
            for line in process.stdout or ():
                message = json.loads(line)
                if "state" in message:
                    final_status = message
                else:
                    upload.update_progress(message)
        # The bridge takes in the importer's changes before any client is told that it has ended.
        with contextlib.suppress(RequestError):
            self._roster_writer.follow_outside_change().result()
        upload.finish(final_status or upload.status_after_early_exit(process.returncode))


class _Upload:
    """One uploaded file, with the status and the report of its latest import.

    Its `state` goes from `uploading` to `running`, and then to `done`, `refused`, `conflict`,
    `cancelled` or `failed`, from any of which it can run again. The thread that follows the
    importer holds no lock, so `status` is replaced whole and never changed in place.
    """

    def __init__(self, folder: Path) -> None:
        self.size = 0
        self.status: dict[str, Any] = {"state": "uploading"}
        self._folder = folder
        self._file = tempfile.TemporaryFile(buffering=0, dir=folder)  # noqa: SIM115
        self._report = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self._options = Options()
        self._previewed_options: Options | None = None
        """The options that would apply the latest dry run, with its plan."""
        self._process: subprocess.Popen[bytes] | None = None
        self._is_cancelled = False
        self._expiry_timer: threading.Timer | None = None

    @property
    def is_running(self) -> bool:
        return bool(self.status["state"] == "running")

    def write(self, offset: int, data: bytes) -> None:
        """Write a chunk. It may repeat an earlier one, but may not leave a gap."""
        if self.status["state"] != "uploading" or offset > self.size:
            message = f"It has {self.size} bytes, and none may be added once it has started."
            raise RequestError(Code.INVALID_REQUEST, message)
        if offset + len(data) > MAX_BYTES:
            raise RequestError(Code.TOO_LARGE, f"A file may be {MAX_BYTES // 2**20} MiB at most.")
        self._file.seek(offset)
        while data:  # An unbuffered write may take only part of the data.
            written = self._file.write(data)
            data = data[written:]
        self.size = max(self.size, self._file.tell())

    def start_importer(
        self, settings: Mapping[str, object], options: Options
    ) -> subprocess.Popen[bytes]:
        self._file.seek(0)
        self._report.close()
        self._report = tempfile.TemporaryFile(dir=self._folder)  # noqa: SIM115
        self._options = self._with_previewed_plan(options)
        job = {**settings, "options": asdict(self._options), "report": self._report.fileno()}
        self._process = _start_importer(job, self._file, self._report)
        self.status = {"state": "running", "stage": "reading", "done": 0, "total": 0}
        self._is_cancelled = False
        return self._process

    def update_progress(self, progress: dict[str, Any]) -> None:
        self.status = self.status | progress

    def finish(self, status: dict[str, Any]) -> None:
        if status["state"] == "done" and self._options.dry_run:
            self._previewed_options = replace(self._options, dry_run=False, plan=status["plan"])
        elif status["state"] == "done":
            self._previewed_options = None
        self.status = status

    def status_after_early_exit(self, exit_code: int) -> dict[str, Any]:
        """Return the final status for an importer that ended without sending one."""
        if self.status["stage"] == "saving":
            effect = "It is in whole or not at all: a dry run shows which."
        elif self._is_cancelled:
            return {"state": "cancelled"}
        else:
            effect = "Nothing has been changed. The bridge's log may have the cause."
        _LOGGER.error("roster: an import ended with the code %d", exit_code)
        return {"state": "failed", "message": f"The import broke off. {effect}"}

    def read_report_page(self, offset: int, limit: int) -> dict[str, object]:
        self._report.seek(offset)
        try:
            lines = [json.loads(line) for line in itertools.islice(self._report, limit)]
        except ValueError as error:
            raise RequestError(Code.INVALID_REQUEST, "after: not one that was given.") from error
        next_offset = self._report.tell()
        has_more = bool(self._report.read(1))
        return {"report": lines, "more": has_more, "after": next_offset}

    def restart_expiry_timer(self, on_expiry: Callable[[], None]) -> None:
        if self._expiry_timer:
            self._expiry_timer.cancel()
        self._expiry_timer = threading.Timer(_EXPIRY_SECONDS, on_expiry)
        self._expiry_timer.daemon = True
        self._expiry_timer.start()

    def cancel(self) -> None:
        """Kill a running importer, which undoes its transaction, unless it is about to commit."""
        if self._process and self.is_running and self.status["stage"] != "saving":
            self._is_cancelled = True
            self._process.kill()

    def close(self) -> None:
        self.cancel()
        if self._expiry_timer:
            self._expiry_timer.cancel()
        self._file.close()
        self._report.close()

    def _with_previewed_plan(self, options: Options) -> Options:
        """Hold an import that follows its dry run to that plan, even if the client names none."""
        previewed = self._previewed_options
        if previewed and options == replace(previewed, plan=None, yes=options.yes):
            return replace(options, plan=previewed.plan)
        return options


def _start_importer(
    job: dict[str, object], file: IO[bytes], report: IO[bytes]
) -> subprocess.Popen[bytes]:
    # -P keeps the working directory out of the importer's module path.
    command = [sys.executable, "-P", "-m", "tapgate.importing", json.dumps(job)]
    return subprocess.Popen(command, stdin=file, stdout=subprocess.PIPE, pass_fds=[report.fileno()])
