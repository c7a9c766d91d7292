"""The file that holds the bridge's lockdown.

It is apart from both databases, so that no import, erasure, damage or restore can delay a lockdown
or undo it. It is made before it is needed and then overwritten in place, so it still works on a
full disk.
"""

import json
import logging
import os
import threading
from dataclasses import dataclass
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.runtime.background_loop import DISK_GRACE_SECONDS, BackgroundLoop
from tapgate.runtime.fault_log import FaultLog
from tapgate.store import files

FORMAT = 1
_FILE_BYTES = 4096
_RETRY_SECONDS = 2.0

_LOGGER = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Lockdown:
    """Whether the whole bridge is in lockdown, and which doors have been taken out of it."""

    is_on: bool = False
    released_doors: frozenset[str] = frozenset()

    def covers(self, door: str) -> bool:
        return self.is_on and door not in self.released_doors


def read_lockdown(folder: Path) -> Lockdown:
    """A file that cannot be read counts as a lockdown. Raises TapgateError if it is too new."""
    path = folder / files.LOCKDOWN
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] > FORMAT:
            raise TapgateError(f"{path} is from a newer Tapgate. Upgrade this one.")
        return Lockdown(stored["on"] is not False, frozenset(stored["released_doors"]))
    except FileNotFoundError:
        return Lockdown()
    except (OSError, ValueError, LookupError, TypeError) as error:
        _LOGGER.error(
            "lockdown: cannot read %s (%s), so all doors are taken to be in lockdown. "
            "If they should not be, run `tapgate door lockdown --end`.",
            path,
            error,
        )
        return Lockdown(is_on=True)


def write_lockdown(folder: Path, lockdown: Lockdown) -> None:
    """Hand it to the operating system, which keeps it through a restart. Raises OSError."""
    path = folder / files.LOCKDOWN
    stored = {
        "format": FORMAT,
        "on": lockdown.is_on,
        "released_doors": sorted(lockdown.released_doors),
    }
    content = json.dumps(stored).encode().ljust(_FILE_BYTES)
    if path.exists():
        with path.open("r+b") as file:
            file.write(content)
            file.truncate()
        return
    # A half-made file would count as a lockdown.
    files.create_whole(path, content)


class LockdownStore:
    """Holds the lockdown in memory, and writes each change to the file on a thread of its own.

    Any thread may call, and only `wait_until_saved` and `stop` wait.
    """

    def __init__(self, folder: Path) -> None:
        self.current = read_lockdown(folder)
        self._folder = folder
        self._saved = self.current if os.access(folder / files.LOCKDOWN, os.F_OK) else None
        """What the file holds. None while it is missing or being written, or a write has failed."""
        self._changed = threading.Condition()
        self._has_failed = False
        self._log = FaultLog("lockdown")
        self._loop = BackgroundLoop(
            "lockdown", self._save_if_changed, grace_seconds=DISK_GRACE_SECONDS
        )
        self.heartbeat = self._loop.heartbeat

    def start(self) -> None:
        self._loop.start()

    def stop(self) -> None:
        self._loop.stop()
        self._save_if_changed()

    def set(self, lockdown: Lockdown) -> None:
        with self._changed:
            self.current = lockdown
            self._changed.notify_all()
        self._loop.wake()

    def wait_until_saved(self, seconds: float) -> bool:
        """Returns whether a restart would find the lockdown as it is now."""
        with self._changed:
            return self._changed.wait_for(self._is_saved, seconds)

    def _is_saved(self) -> bool:
        return self.current == self._saved

    def _save_if_changed(self) -> float | None:
        """Returns the seconds until the next attempt, or None if none is needed."""
        with self._changed:
            if self._is_saved():
                return None
            lockdown = self.current
            self._saved = None
        self._save(lockdown)
        return _RETRY_SECONDS if self._has_failed else None

    def _save(self, lockdown: Lockdown) -> None:
        path = self._folder / files.LOCKDOWN
        try:
            write_lockdown(self._folder, lockdown)
            with self._changed:
                self._saved = lockdown
                self._changed.notify_all()
            files.sync(path)
        except OSError as error:
            with self._changed:
                self._saved = None
            self._has_failed = True
            self._log.failed(
                f"cannot write {path}: {error.strerror}. A lockdown still works, but a restart "
                "would undo its start or its end."
            )
            return
        if self._has_failed:
            self._has_failed = False
            self._log.working(f"{path} can be written again")
