"""Small JSON files for state that must not depend on either database.

No import, erasure, damage or restore can delay a change of such a file, or undo it. It is made
before it is needed and then overwritten in place, so it still works on a full disk.
"""

import json
import os
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

from tapgate.common.errors import TapgateError
from tapgate.runtime.background_loop import DISK_GRACE_SECONDS, BackgroundLoop
from tapgate.runtime.fault_log import FaultLog
from tapgate.store import files

StateT = TypeVar("StateT")

ERRORS_OF_READING = (OSError, ValueError, LookupError, TypeError)
"""What reading a damaged file, or using its fields, may raise."""

_RETRY_SECONDS = 2.0


def read_fields(path: Path, newest_format: int) -> dict[str, Any]:
    """Raises one of `ERRORS_OF_READING`, or TapgateError if the file is from a newer version."""
    fields: dict[str, Any] = json.loads(path.read_bytes())
    if fields["format"] > newest_format:
        raise TapgateError(f"{path} is from a newer Tapgate. Upgrade this one.")
    return fields


def write_fields(path: Path, fields: Mapping[str, object], reserved_bytes: int) -> None:
    """Hand the fields to the operating system, which keeps them through a restart of the bridge.

    The file is padded to `reserved_bytes`. Raises OSError.
    """
    content = json.dumps(fields).encode().ljust(reserved_bytes)
    if not path.exists():
        files.create_whole(path, content)
        return
    with path.open("r+b") as file:
        # The file grows first, so that a full disk leaves the old content whole.
        file.write(b" " * (len(content) - file.seek(0, os.SEEK_END)))
        file.seek(0)
        file.write(content)
        file.truncate()


class StateStore(Generic[StateT]):
    """Holds a state in memory, and writes each change to its file on a thread of its own.

    Any thread may call, and only `wait_until_saved` and `stop` wait.
    """

    def __init__(
        self, path: Path, stored: StateT, write: Callable[[StateT], None], consequence: str
    ) -> None:
        """`consequence` is a sentence for the log, on what it means that a write has failed."""
        self.current = stored
        self._path = path
        self._write = write
        self._consequence = consequence
        self._saved = stored if os.access(path, os.F_OK) else None
        """What the file holds. None while it is missing or being written, or a write has failed."""
        self._changed = threading.Condition()
        self._listeners: list[Callable[[], None]] = []
        self._has_failed = False
        self._log = FaultLog(path.stem)
        self._loop = BackgroundLoop(
            path.stem, self._save_if_changed, grace_seconds=DISK_GRACE_SECONDS
        )
        self.heartbeat = self._loop.heartbeat

    def add_listener(self, listener: Callable[[], None]) -> None:
        """Call `listener` when the state has changed, and when it is saved. It must not block."""
        self._listeners.append(listener)

    def start(self) -> None:
        self._loop.start()

    def stop(self) -> None:
        self._loop.stop()
        self._save_if_changed()

    def set(self, state: StateT) -> None:
        with self._changed:
            has_changed = state != self.current
            self.current = state
            self._changed.notify_all()
        if has_changed:
            self._loop.wake()
            self._notify_listeners()

    def wait_until_saved(self, seconds: float) -> bool:
        """Returns whether a restart would find the state as it is now."""
        with self._changed:
            return self._changed.wait_for(self._is_saved, seconds)

    def _is_saved(self) -> bool:
        return self.current == self._saved

    def _notify_listeners(self) -> None:
        for listener in self._listeners:
            listener()

    def _save_if_changed(self) -> float | None:
        """Returns the seconds until the next attempt, or None if none is needed."""
        with self._changed:
            if self._is_saved():
                return None
            state = self.current
            self._saved = None
        self._save(state)
        return _RETRY_SECONDS if self._has_failed else None

    def _save(self, state: StateT) -> None:
        try:
            self._write(state)
            with self._changed:
                self._saved = state
                self._changed.notify_all()
            self._notify_listeners()
            files.sync(self._path)
        except OSError as error:
            with self._changed:
                self._saved = None
            self._has_failed = True
            self._log.failed(f"cannot write {self._path}: {error.strerror}. {self._consequence}")
            return
        if self._has_failed:
            self._has_failed = False
            self._log.working(f"{self._path} can be written again")
