"""The bridge's side of an import: the uploaded file, the process that reads it, and its report.

Both files are nameless, in the data folder, and go once nobody has asked for them for a while.
"""

import contextlib
import json
import logging
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO, Any
from zoneinfo import ZoneInfo

from tapgate.access.roster_writer import RosterWriter
from tapgate.access.settings import DoorSettings
from tapgate.attendance.settings import RoomMode, RoomSettings
from tapgate.common.errors import Code, RequestError
from tapgate.importing.limits import MOST_BYTES as MOST_BYTES
from tapgate.importing.options import Options

_MOST_UPLOADS = 4
_KEPT_SECONDS = 600

_LOGGER = logging.getLogger(__name__)


class _Upload:
    def __init__(self, folder: Path) -> None:
        self.file = tempfile.TemporaryFile(buffering=0, dir=folder)  # noqa: SIM115
        self.report = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self.size = 0
        self.status: dict[str, Any] = {"state": "uploading"}
        self.options = Options()
        self.preview: Options | None = None
        """The options of the latest dry run, with its plan."""
        self.process: subprocess.Popen[bytes] | None = None
        self.is_cancelled = False
        self.timer: threading.Timer | None = None

    @property
    def is_running(self) -> bool:
        return bool(self.status["state"] == "running")

    def with_previewed_plan(self, options: Options) -> Options:
        """An import that follows its dry run is held to it, even if the client names no plan."""
        if self.preview and options == replace(self.preview, plan=None):
            return self.preview
        return options

    def finish(self, status: dict[str, Any]) -> None:
        if status["state"] == "done" and self.options.dry_run:
            self.preview = replace(self.options, dry_run=False, plan=status["plan"])
        elif status["state"] == "done":
            self.preview = None
        self.status = status

    def cancel(self) -> None:
        if self.process and self.is_running and self.status["stage"] != "saving":
            self.is_cancelled = True
            self.process.kill()

    def close(self) -> None:
        self.cancel()
        if self.timer:
            self.timer.cancel()
        self.file.close()
        self.report.close()


def _start_importer(
    job: dict[str, object], file: IO[bytes], report: IO[bytes]
) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-P", "-m", "tapgate.importing", json.dumps(job)]
    return subprocess.Popen(command, stdin=file, stdout=subprocess.PIPE, pass_fds=[report.fileno()])


class Imports:
    def __init__(self, folder: Path, office: RosterWriter) -> None:
        self._folder = folder
        self._job: dict[str, object] = {}
        self._office = office
        self._uploads: dict[str, _Upload] = {}
        self._lock = threading.RLock()

    def configure(
        self, zone: ZoneInfo | None, doors: Sequence[DoorSettings], rooms: Sequence[RoomSettings]
    ) -> None:
        taught = (room for room in rooms if room.mode is RoomMode.LESSONS)
        self._job = {
            "folder": str(self._folder),
            "zone": zone and zone.key,
            "doors": {door.id: door.name or door.id for door in doors},
            "rooms": {room.id: room.name or room.id for room in taught},
        }

    def stop(self) -> None:
        with self._lock:
            while self._uploads:
                self._uploads.popitem()[1].close()

    def add(self, name: str | None, offset: int, data: bytes) -> dict[str, object]:
        """A piece of the file. Without a name, the first."""
        with self._using(name := name or self._begin()) as upload:
            if upload.status["state"] != "uploading" or offset > upload.size:
                message = f"It has {upload.size} bytes, and none may be added once it has started."
                raise RequestError(Code.INVALID_REQUEST, message)
            if offset + len(data) > MOST_BYTES:
                raise RequestError(Code.TOO_LARGE, f"A file may be {MOST_BYTES >> 20} MiB at most.")
            upload.file.seek(offset)
            while data:
                data = data[upload.file.write(data) :]
            upload.size = max(upload.size, upload.file.tell())
            return {"upload": name, "size": upload.size}

    def start(self, name: str, options: Options) -> None:
        with self._using(name) as upload:
            if any(each.is_running for each in self._uploads.values()):
                raise RequestError(Code.BUSY, "Another import is running.")
            upload.file.seek(0)
            upload.report.close()
            upload.report = tempfile.TemporaryFile(dir=self._folder)  # noqa: SIM115
            upload.options = upload.with_previewed_plan(options)
            job = self._job | {"options": asdict(upload.options), "report": upload.report.fileno()}
            upload.process = process = _start_importer(job, upload.file, upload.report)
            upload.status = {"state": "running", "stage": "reading", "done": 0, "total": 0}
            upload.is_cancelled = False
            threading.Thread(target=self._follow, args=[upload, process], daemon=True).start()

    def status(self, name: str, after: int, limit: int) -> dict[str, object]:
        """`after` is a place in the report."""
        with self._using(name) as upload:
            if (status := upload.status)["state"] not in ("done", "refused", "conflict"):
                return {**status, "report": [], "more": False, "after": 0}
            upload.report.seek(after)
            try:
                lines = [
                    json.loads(line) for _, line in zip(range(limit), upload.report, strict=False)
                ]
            except ValueError as error:
                raise RequestError(
                    Code.INVALID_REQUEST, "after: not one that was given."
                ) from error
            after = upload.report.tell()
            return {**status, "report": lines, "more": bool(upload.report.read(1)), "after": after}

    def cancel(self, name: str) -> None:
        """Ends it if it can still be undone, and otherwise forgets it if it has ended."""
        with self._using(name) as upload:
            if upload.is_running:
                upload.cancel()
            else:
                self._uploads.pop(name).close()

    def _begin(self) -> str:
        with self._lock, self._explained():
            idle = [name for name, upload in self._uploads.items() if not upload.is_running]
            if len(self._uploads) >= _MOST_UPLOADS:
                self._uploads.pop(idle[0]).close()
            self._uploads[name := os.urandom(8).hex()] = _Upload(self._folder)
            return name

    @contextlib.contextmanager
    def _using(self, name: str) -> Iterator[_Upload]:
        with self._lock, self._explained():
            if not (upload := self._uploads.get(name)):
                raise RequestError(Code.NOT_FOUND, "The bridge has no such upload, or no longer.")
            if upload.timer:
                upload.timer.cancel()
            upload.timer = threading.Timer(_KEPT_SECONDS, self._expire, [name])
            upload.timer.daemon = True
            upload.timer.start()
            yield upload

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            message = f"Cannot keep the file in {self._folder} ({error.strerror})."
            raise RequestError(Code.ROSTER_UNAVAILABLE, message) from error

    def _expire(self, name: str) -> None:
        with contextlib.suppress(RequestError), self._using(name) as upload:
            if not upload.is_running:
                self._uploads.pop(name).close()

    def _follow(self, upload: _Upload, process: subprocess.Popen[bytes]) -> None:
        end = None
        with process:
            for line in process.stdout or ():
                if "state" in (news := json.loads(line)):
                    end = news
                else:
                    upload.status = upload.status | news
        with contextlib.suppress(RequestError):
            self._office.catch_up().result()
        upload.finish(end or self._broken_off(upload, process.returncode))

    def _broken_off(self, upload: _Upload, code: int) -> dict[str, Any]:
        if upload.status["stage"] == "saving":
            effect = "It is in whole or not at all: a dry run shows which."
        elif upload.is_cancelled:
            return {"state": "cancelled"}
        else:
            effect = "Nothing has been changed. The bridge's log may have the cause."
        _LOGGER.error("roster: an import ended with the code %d", code)
        return {"state": "failed", "message": f"The import broke off. {effect}"}
