"""Sequence numbers that are never used twice under one journal id.

An event is published before it has reached the disk, so after a power cut the database may not
know the last number that went out. Numbers are therefore reserved in blocks, ahead of their use,
in a small file that is overwritten in place and so still works on a full disk. If even that
fails, the journal takes a new id, which tells consumers to start afresh.
"""

import contextlib
import os
import re
import threading
import zlib
from pathlib import Path

_BLOCK = 1000
_LINE = re.compile(rb"(([0-9a-f]{16}) (\d{19}) (\d{19})) ([0-9a-f]{8})\n")


class SequenceAllocator:
    """One thread at a time may take numbers, while another calls `reserve_ahead`.

    Numbers up to `start` were given out under an earlier id.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file_lock = threading.Lock()
        self.journal, self.start, self.last = self._load() or (_new_id(), 0, 0)
        self._reserved = self.last
        self._id_is_on_disk = True
        self.reserve_ahead()
        self._leave_id_unless_reserved(self.last + 1)

    def take(self) -> int:
        if self.last >= self._reserved and self._id_is_on_disk:
            self.reserve_ahead()
            self._leave_id_unless_reserved(self.last + 1)
        self.last += 1
        return self.last

    def start_afresh(self, above: int) -> None:
        with self._file_lock:
            self.journal, self._id_is_on_disk = _new_id(), False
            self.start = self.last = max(self.last, above)
        self.reserve_ahead()

    def reserve_ahead(self) -> None:
        if self._reserved - self.last < _BLOCK // 2 or not self._id_is_on_disk:
            self._save(_BLOCK)

    def close(self) -> None:
        """Give back the numbers that were not used."""
        self._save(0)

    def _leave_id_unless_reserved(self, seq: int) -> None:
        if seq > self._reserved:
            self.start_afresh(self.last)

    def _load(self) -> tuple[str, int, int] | None:
        with contextlib.suppress(OSError):
            line = _LINE.fullmatch(self._path.read_bytes())
            if line and int(line[5], 16) == zlib.crc32(line[1]):
                return line[2].decode(), int(line[3]), int(line[4])
        return None

    def _save(self, ahead: int) -> None:
        with self._file_lock, contextlib.suppress(OSError):
            reserved = self.last + ahead
            content = f"{self.journal} {self.start:019} {reserved:019}".encode()
            line = b"%s %08x\n" % (content, zlib.crc32(content))
            with os.fdopen(os.open(self._path, os.O_WRONLY | os.O_CREAT, 0o640), "wb") as file:
                file.write(line)
                file.truncate()
                os.fsync(file.fileno())
            self._reserved, self._id_is_on_disk = reserved, True


def _new_id() -> str:
    return os.urandom(8).hex()
