"""The signed requests that have arrived, so that none acts twice.

The file is a ring of slots. It never grows, so a full disk does not stop it. It remembers far more
than 30 s, because a Pi may start with its clock set back. Each slot also carries the floor: the
latest time of any request that has been forgotten. Nothing that old can be told from a replay.
"""

import bisect
import contextlib
import os
import threading
import zlib
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.runtime.fault_log import FaultLog

FILE_NAME = "requests.seen"
SLOTS = 2**15
_SLOT_BYTES = 32
_MARK_BYTES = 16
_TITLE = b"tapgate requests "
_HEADER = (_TITLE + b"1\n").ljust(_SLOT_BYTES, b"\0")
_EMPTY = bytes(_SLOT_BYTES)
_FILE_BYTES = SLOTS * _SLOT_BYTES
_MOST_AHEAD = SLOTS // 8


class ReplayGuard:
    """Times are milliseconds since 1970. One thread adds, and another may save."""

    def __init__(self, folder: Path, window: int, now: int) -> None:
        """A request is fresh within `window` of the clock."""
        self.floor = 0
        self._path = folder / FILE_NAME
        self._window = window
        self._ring = bytearray(_HEADER.ljust(_FILE_BYTES, b"\0"))
        self._cursor = 1
        self._ahead: list[int] = []
        self._unsaved: set[int] = set()
        self._fd: int | None = None
        self._is_loaded = self._has_failed = False
        self._lock = threading.Lock()
        self._log = FaultLog("signing")
        self.save(now, to_disk=False)

    def __contains__(self, signature: bytes) -> bool:
        return signature[:_MARK_BYTES] in self._ring

    def add(self, signature: bytes, time: int, now: int) -> bool:
        """False if there is no room, because every slot holds a request that may yet be fresh."""
        with self._lock:
            # These are kept until their time has come, so they must not take all the room.
            del self._ahead[: bisect.bisect(self._ahead, now + self._window)]
            if time > now + self._window:
                if len(self._ahead) >= _MOST_AHEAD:
                    return False
                bisect.insort(self._ahead, time)
            for _ in range(1, SLOTS):
                slot, self._cursor = self._cursor, self._cursor % (SLOTS - 1) + 1
                if (forgotten := self._time_in(slot)) < now - self._window:
                    self.floor = max(self.floor, forgotten)
                    self._fill(slot, signature, time)
                    return True
        return False

    def save(self, now: int, *, to_disk: bool) -> bool:
        """Whether all that was added has been checked against the file, and is in it."""
        was_loaded = self._is_loaded
        try:
            if not was_loaded:
                self._load(now)
            self._write(to_disk)
        except OSError as error:
            self.close()
            self._has_failed = True
            self._log.failed(
                f"cannot keep {self._path}: {error.strerror}. Until that is mended, requests may "
                "only read, lock and lock down."
            )
            return False
        if self._has_failed:
            self._has_failed = False
            self._log.working(f"{self._path} can be kept again")
        return was_loaded

    def close(self) -> None:
        if self._fd is not None:
            with contextlib.suppress(OSError):
                os.close(self._fd)
            self._fd = None

    def _load(self, now: int) -> None:
        try:
            with self._path.open("rb") as file:
                stored = file.read(_FILE_BYTES + 1)
        except FileNotFoundError:
            self._is_loaded = True
            return
        version = stored[:_SLOT_BYTES].removeprefix(_TITLE).partition(b"\n")[0]
        if stored.startswith(_TITLE) and version.isdigit() and int(version) > 1:
            raise TapgateError(f"{self._path} is from a newer Tapgate. Upgrade this one.")
        with self._lock:
            is_whole = self._take_slots(stored)
            if not is_whole or self._has_failed:
                self.floor = max(self.floor, now)
            times = [self._time_in(slot) for slot in range(1, SLOTS)]
            self._cursor = 1 + times.index(min(times))
            self._ahead = sorted(time for time in times if time > now + self._window)
        self._is_loaded = True
        if is_whole:
            self._fd = os.open(self._path, os.O_WRONLY)
        else:
            self._log.failed(f"{self._path} was damaged. Requests signed before now are refused.")

    def _take_slots(self, stored: bytes) -> bool:
        is_whole = stored.startswith(_HEADER) and len(stored) == _FILE_BYTES
        for start in range(_SLOT_BYTES, min(len(stored), _FILE_BYTES), _SLOT_BYTES):
            if (entry := stored[start : start + _SLOT_BYTES]) == _EMPTY:
                continue
            if len(entry) == _SLOT_BYTES and entry[-4:] == zlib.crc32(entry[:-4]).to_bytes(4):
                self._ring[start : start + _SLOT_BYTES] = entry
                self.floor = max(self.floor, int.from_bytes(entry[6:12]))
            else:
                is_whole = False
        return is_whole

    def _write(self, to_disk: bool) -> None:
        if self._fd is None or not os.fstat(self._fd).st_nlink:
            self.close()
            self._fd = self._write_whole()
        with self._lock:
            starts, self._unsaved = [slot * _SLOT_BYTES for slot in self._unsaved], set()
            entries = [(self._ring[start : start + _SLOT_BYTES], start) for start in starts]
        for entry, start in entries:
            os.pwrite(self._fd, entry, start)
        if to_disk:
            os.fdatasync(self._fd)

    def _write_whole(self) -> int:
        """In place, so that it needs no new room once it has had its size."""
        self._path.touch(0o640)
        with self._path.open("r+b") as file:
            file.write(bytes(self._ring))
            file.truncate()
            os.fsync(file.fileno())
        folder = os.open(self._path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
        return os.open(self._path, os.O_WRONLY)

    def _time_in(self, slot: int) -> int:
        return int.from_bytes(self._ring[slot * _SLOT_BYTES : slot * _SLOT_BYTES + 6])

    def _fill(self, slot: int, signature: bytes, time: int) -> None:
        entry = time.to_bytes(6) + self.floor.to_bytes(6) + signature[:_MARK_BYTES]
        start = slot * _SLOT_BYTES
        self._ring[start : start + _SLOT_BYTES] = entry + zlib.crc32(entry).to_bytes(4)
        self._unsaved.add(slot)
