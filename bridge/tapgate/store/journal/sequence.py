"""Sequence numbers for events, which are never used twice under one journal id.

An event is published before it has reached the disk, so after a power cut the database may not
know the last number that went out. Numbers are therefore reserved in blocks, ahead of their use,
in the file `tapgate.seq`, and a restart goes on after the reserved block. The file is overwritten
in place, so it still works on a full disk. If even that fails, the journal takes a new id, which
tells consumers to forget the numbers that they have seen.
"""

import contextlib
import os
import re
import threading
import zlib
from pathlib import Path

_BLOCK_SIZE = 1000
# The file's only line. It has a fixed length, and ends with a CRC-32 of the rest.
_LINE = re.compile(
    rb"(?P<content>(?P<id>[0-9a-f]{16}) (?P<start>\d{19}) (?P<reserved>\d{19}))"
    rb" (?P<crc>[0-9a-f]{8})\n"
)


class SequenceAllocator:
    """Gives out sequence numbers, and holds the journal id under which they are unique.

    One thread at a time may take numbers, while another calls `reserve_ahead`.
    """

    def __init__(self, path: Path) -> None:
        self.journal_id = _new_id()
        self.start = 0
        """Numbers up to this one were given out under an earlier id."""
        self.last = 0
        """No higher number has been given out."""
        self._path = path
        self._file_lock = threading.Lock()
        self._load()
        self._reserved = self.last
        # While this is false, a restart cannot come back to this id, so no number needs reserving.
        self._id_is_on_disk = True
        self._reserve_or_change_id()

    def take(self) -> int:
        """Return the next number. This waits for the disk only if the reserved block is used up."""
        if self.last >= self._reserved and self._id_is_on_disk:
            self._reserve_or_change_id()
        self.last += 1
        return self.last

    def change_id(self, above: int) -> None:
        """Take a new journal id. Its numbers are higher than `above`, and than all so far."""
        with self._file_lock:
            self.journal_id = _new_id()
            self._id_is_on_disk = False
            self.last = max(self.last, above)
            self.start = self.last
        self.reserve_ahead()

    def reserve_ahead(self) -> None:
        """Reserve a new block if half of the last one is used, or the id has yet to be saved."""
        if self._reserved - self.last < _BLOCK_SIZE // 2 or not self._id_is_on_disk:
            self._save(ahead=_BLOCK_SIZE)

    def close(self) -> None:
        """Give back the reserved numbers that were not used, so that a restart leaves no gap."""
        self._save(ahead=0)

    def _reserve_or_change_id(self) -> None:
        """Make the next number safe to use."""
        self.reserve_ahead()
        if self.last >= self._reserved:
            self.change_id(above=self.last)

    def _load(self) -> None:
        """Take the id and the numbers from the file, unless that is missing or damaged."""
        try:
            line = _LINE.fullmatch(self._path.read_bytes())
        except OSError:
            return
        if line and int(line["crc"], 16) == zlib.crc32(line["content"]):
            self.journal_id = line["id"].decode()
            self.start = int(line["start"])
            self.last = int(line["reserved"])

    def _save(self, ahead: int) -> None:
        """Reserve `ahead` numbers after the last. If the write fails, nothing more is reserved."""
        with self._file_lock, contextlib.suppress(OSError):
            reserved = self.last + ahead
            content = f"{self.journal_id} {self.start:019} {reserved:019}".encode()
            line = b"%s %08x\n" % (content, zlib.crc32(content))
            # Without O_TRUNC the file keeps its block, which a full disk might not give back.
            with os.fdopen(os.open(self._path, os.O_WRONLY | os.O_CREAT, 0o640), "wb") as file:
                file.write(line)
                file.truncate()
                os.fsync(file.fileno())
            self._reserved = reserved
            self._id_is_on_disk = True


def _new_id() -> str:
    return os.urandom(8).hex()
