"""The reasons why the journal may be unable to record events, with messages for the user."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Self

from tapgate.store.sqlite import is_damage, is_disk_full, reason_of

_CONSEQUENCE = "Events still go out, marked as unrecorded"


class JournalFaultCause(StrEnum):
    """The kind of a fault. The topic `journal/state` carries it as `problem`."""

    DISK_FULL = "disk_full"
    DAMAGED = "damaged"
    UNWRITABLE = "unwritable"


@dataclass(frozen=True, slots=True)
class JournalFault:
    """Why the journal is not recording."""

    cause: JournalFaultCause
    message: str

    @classmethod
    def from_error(cls, error: Exception, path: Path) -> Self:
        """Classify an error that SQLite or the operating system has raised for the file `path`."""
        if is_damage(error):
            return cls(
                JournalFaultCause.DAMAGED,
                f"{path} is damaged ({error}) and has been left as it is. {_CONSEQUENCE}. "
                f"Move {path.name}* to another folder, and a new journal starts by itself.",
            )
        if is_disk_full(error):
            return cls(
                JournalFaultCause.DISK_FULL,
                f"the disk that holds {path.parent} is full. {_CONSEQUENCE}, until there is room.",
            )
        return cls(
            JournalFaultCause.UNWRITABLE,
            f"cannot write to {path} ({reason_of(error)}). {_CONSEQUENCE}.",
        )
