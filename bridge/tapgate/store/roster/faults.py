"""Turns errors of the roster's file into the errors that a request gets, and logs them."""

from pathlib import Path

from tapgate.common.errors import Code, RequestError
from tapgate.runtime.fault_log import FaultLog
from tapgate.store.sqlite import is_busy, is_damage, is_disk_full, reason_of


class RosterFaults:
    """Remembers the latest fault of the roster's file. All its connections share one instance."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._fault_log = FaultLog("roster")
        self._problem = "It is closed."
        self._is_failing = False

    def translate(self, error: Exception) -> RequestError:
        """Return the error to raise in place of one from SQLite or the operating system.

        A wait for another process's lock gives `busy`. Anything else is a fault, and is logged.
        """
        if is_busy(error):
            message = "The roster is being changed by an import. Try again when that is done."
            return RequestError(Code.BUSY, message)
        self._problem = self._describe(error)
        self._is_failing = True
        self._fault_log.failed(self._problem)
        return self.unavailable()

    def unavailable(self) -> RequestError:
        """Return `roster_unavailable`, with the latest fault as its message."""
        return RequestError(Code.ROSTER_UNAVAILABLE, self._problem)

    def write_succeeded(self) -> None:
        """Log the end of the fault, if there was one."""
        if self._is_failing:
            self._is_failing = False
            self._fault_log.working("it can be written again")

    def _describe(self, error: Exception) -> str:
        # SQLite's JSON functions report a garbled record as an ordinary error, with this text.
        if is_damage(error) or "malformed JSON" in str(error):
            return (
                f"{self._path} is damaged ({error}). Stop the bridge, and run `tapgate restore "
                f"--only roster`, or move {self._path.name}* away and import the people again."
            )
        if is_disk_full(error):
            return f"The disk that holds {self._path} is full, so the roster cannot be changed."
        return f"Cannot use {self._path} ({reason_of(error)})."
