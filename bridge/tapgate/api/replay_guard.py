"""Remembers the signatures of requests, across restarts, so that no signed request acts twice.

They are kept in a ring of fixed size, which is the same in memory and in the file `requests.seen`.
The file never grows, so a full disk does not stop it. Slot 0 is the header, and each other slot is:

    6 bytes   the request's time, in milliseconds since 1970
    6 bytes   the floor when the slot was written
    16 bytes  the start of the signature
    4 bytes   CRC-32 of the above

The floor is the latest time of any request that has been overwritten. A request that old cannot be
told from a replay, and must be refused. The ring holds far more than the 30 s for which a request
is fresh, because a Raspberry Pi may start with its clock set back.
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
_TIME_BYTES = 6
_SIGNATURE_BYTES = 16
_CRC_BYTES = 4
_MAGIC = b"tapgate requests "
_FORMAT = 1
_HEADER = b"%s%d\n" % (_MAGIC, _FORMAT)
_HEADER_SLOT = _HEADER.ljust(_SLOT_BYTES, b"\0")
_EMPTY_SLOT = bytes(_SLOT_BYTES)
_FILE_BYTES = SLOTS * _SLOT_BYTES
_MAX_FUTURE_REQUESTS = SLOTS // 8


class ReplayGuard:
    """The set of signatures that have been seen. One thread adds, and another may save.

    All times are in milliseconds since 1970.
    """

    def __init__(self, folder: Path, window: int, now: int) -> None:
        """A request is fresh while its time is within `window` of the clock."""
        self.floor = 0
        self._path = folder / FILE_NAME
        self._window = window
        self._ring = bytearray(_HEADER_SLOT.ljust(_FILE_BYTES, b"\0"))
        self._next_slot = 1
        self._future_times: list[int] = []
        """In order, the times of the remembered requests that are not fresh yet."""
        self._unsaved_slots: set[int] = set()
        self._fd: int | None = None
        self._is_loaded = False
        self._has_failed = False
        self._lock = threading.Lock()
        self._log = FaultLog("signing")
        self.save(now, to_disk=False)

    def __contains__(self, signature: bytes) -> bool:
        # Searching all bytes is quick, and 16 random bytes do not match by accident.
        return signature[:_SIGNATURE_BYTES] in self._ring

    def add(self, signature: bytes, time: int, now: int) -> bool:
        """Remember a request in memory, in the next slot whose request is no longer fresh.

        Returns False if there is no room.
        """
        with self._lock:
            # A request from the future keeps its slot until its time has passed, so such requests
            # must not take all the room.
            del self._future_times[: bisect.bisect(self._future_times, now + self._window)]
            if time > now + self._window:
                if len(self._future_times) >= _MAX_FUTURE_REQUESTS:
                    return False
                bisect.insort(self._future_times, time)
            for _ in range(1, SLOTS):
                slot = self._next_slot
                self._next_slot = slot + 1 if slot + 1 < SLOTS else 1
                old_time = self._time_in(slot)
                if old_time < now - self._window:
                    self.floor = max(self.floor, old_time)
                    self._fill(slot, signature, time)
                    return True
        return False

    def save(self, now: int, *, to_disk: bool) -> bool:
        """Write the new slots to the file, and with `to_disk`, wait for the disk.

        Returns whether a request that has been added is safe to run. It is not if the write fails,
        or if the file could be loaded only now, because the request was not checked against it.
        """
        was_loaded = self._is_loaded
        try:
            if not was_loaded:
                self._load(now)
            self._write_unsaved(to_disk)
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
        version = stored[:_SLOT_BYTES].removeprefix(_MAGIC).partition(b"\n")[0]
        if stored.startswith(_MAGIC) and version.isdigit() and int(version) > _FORMAT:
            raise TapgateError(f"{self._path} is from a newer Tapgate. Upgrade this one.")
        with self._lock:
            is_intact = self._load_slots(stored)
            if not is_intact or self._has_failed:
                # Signatures may be missing, so nothing that was signed before now is safe.
                self.floor = max(self.floor, now)
            times = [self._time_in(slot) for slot in range(1, SLOTS)]
            self._next_slot = 1 + times.index(min(times))
            self._future_times = sorted(time for time in times if time > now + self._window)
        self._is_loaded = True
        if is_intact:
            self._fd = os.open(self._path, os.O_WRONLY)
        else:
            self._log.failed(f"{self._path} was damaged. Requests signed before now are refused.")

    def _load_slots(self, stored: bytes) -> bool:
        """Copy the undamaged slots into the ring. Returns whether the whole file is undamaged."""
        is_intact = stored.startswith(_HEADER_SLOT) and len(stored) == _FILE_BYTES
        for start in range(_SLOT_BYTES, min(len(stored), _FILE_BYTES), _SLOT_BYTES):
            entry = stored[start : start + _SLOT_BYTES]
            if entry == _EMPTY_SLOT:
                continue
            if len(entry) == _SLOT_BYTES and entry == _with_crc(entry[:-_CRC_BYTES]):
                self._ring[start : start + _SLOT_BYTES] = entry
                stored_floor = int.from_bytes(entry[_TIME_BYTES : 2 * _TIME_BYTES])
                self.floor = max(self.floor, stored_floor)
            else:
                is_intact = False
        return is_intact

    def _write_unsaved(self, to_disk: bool) -> None:
        # A file without links has been deleted.
        if self._fd is None or not os.fstat(self._fd).st_nlink:
            self.close()
            self._fd = self._write_whole_file()
        with self._lock:
            starts = [slot * _SLOT_BYTES for slot in self._unsaved_slots]
            entries = {start: self._ring[start : start + _SLOT_BYTES] for start in starts}
            self._unsaved_slots.clear()
        for start, entry in entries.items():
            os.pwrite(self._fd, entry, start)
        if to_disk:
            os.fdatasync(self._fd)

    def _write_whole_file(self) -> int:
        """Write the ring in place, which needs no free space, and return an open descriptor."""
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
        start = slot * _SLOT_BYTES
        return int.from_bytes(self._ring[start : start + _TIME_BYTES])

    def _fill(self, slot: int, signature: bytes, time: int) -> None:
        times = time.to_bytes(_TIME_BYTES) + self.floor.to_bytes(_TIME_BYTES)
        start = slot * _SLOT_BYTES
        self._ring[start : start + _SLOT_BYTES] = _with_crc(times + signature[:_SIGNATURE_BYTES])
        self._unsaved_slots.add(slot)


def _with_crc(content: bytes) -> bytes:
    return content + zlib.crc32(content).to_bytes(_CRC_BYTES)
