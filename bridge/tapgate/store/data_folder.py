"""The data folder, which belongs to one bridge at a time."""

import contextlib
import errno
import fcntl
import os
from collections.abc import Iterator
from pathlib import Path

from tapgate.common.errors import TapgateError

_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EIO)


class FolderInUseError(TapgateError):
    pass


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._fd: int | None = None

    def claim(self) -> None:
        """Make the folder and lock it. Raises OSError for a fault of the disk, which may pass."""
        with self._explained():
            self.path.mkdir(0o750, parents=True, exist_ok=True)
            if self._fd is not None and os.path.samestat(os.fstat(self._fd), self.path.stat()):
                return
            self.release()
            # The folder itself is locked, because that needs no room on the disk.
            fd = os.open(self.path, os.O_RDONLY | os.O_DIRECTORY)
            try:
                fcntl.flock(fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError:
                os.close(fd)
                raise
            self._fd = fd

    def release(self) -> None:
        if self._fd is not None:
            os.close(self._fd)
            self._fd = None

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BlockingIOError as error:
            raise FolderInUseError(
                f"Another bridge is using the data folder {self.path}. "
                "Stop it, or give this one its own `data_dir`."
            ) from error
        except OSError as error:
            if error.errno in _DISK_FAULTS:
                raise
            raise TapgateError(
                f"Cannot use the data folder {self.path}: {error.strerror}. Check `data_dir`."
            ) from error
