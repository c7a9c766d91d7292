"""Why the journal is not recording, in words for the user."""

import errno
import sqlite3
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Self

from tapgate.store.journal.database import is_damage


class JournalFaultCause(StrEnum):
    DISK_FULL = "disk_full"
    DAMAGED = "damaged"
    UNWRITABLE = "unwritable"


@dataclass(frozen=True, slots=True)
class JournalFault:
    cause: JournalFaultCause
    message: str

    @classmethod
    def of(cls, error: Exception, path: Path) -> Self:
        meanwhile = "Events still go out, marked as unrecorded"
        if is_damage(error):
            return cls(
                JournalFaultCause.DAMAGED,
                f"{path} is damaged ({error}) and has been left as it is. {meanwhile}. "
                f"Move {path.name}* to another folder, and a new journal starts by itself.",
            )
        if is_full(error):
            return cls(
                JournalFaultCause.DISK_FULL,
                f"the disk that holds {path.parent} is full. {meanwhile}, until there is room.",
            )
        reason = getattr(error, "strerror", None) or error
        return cls(JournalFaultCause.UNWRITABLE, f"cannot write to {path} ({reason}). {meanwhile}.")


def is_full(error: Exception) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    codes = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE)
    return getattr(error, "sqlite_errorcode", None) in codes
