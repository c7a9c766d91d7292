"""The lock that gives a data folder to one process at a time: a bridge, or a restore."""

import contextlib
import errno
import fcntl
import os
from collections.abc import Iterator
from pathlib import Path

from tapgate.common.errors import TapgateError

_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EIO)


class FolderInUseError(TapgateError):
    """Another process holds the data folder's lock."""


class DataFolder:
    """Creates a data folder, and holds an exclusive `flock` on it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._fd: int | None = None

    def lock(self) -> None:
        """Create the folder if it is missing, and lock it.

        This may be called again: if the folder has been deleted or replaced, the new one is locked.
        Raises OSError for a fault of the disk, which may pass, and TapgateError for any other.
        """
        with self._translating_errors():
            self.path.mkdir(0o750, parents=True, exist_ok=True)
            if self._fd is not None and os.path.samestat(os.fstat(self._fd), self.path.stat()):
                return
            self.unlock()
            # The folder itself is locked, because a lock file would need room on the disk.
            fd = os.open(self.path, os.O_RDONLY | os.O_DIRECTORY)
            try:
                fcntl.flock(fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError:
                os.close(fd)
                raise
            self._fd = fd

    def unlock(self) -> None:
        if self._fd is not None:
            os.close(self._fd)
            self._fd = None

    @contextlib.contextmanager
    def _translating_errors(self) -> Iterator[None]:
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
