"""Logging for faults that are retried: a line when one starts and a line when it ends."""

import logging

_LOGGER = logging.getLogger(__name__)


class FaultLog:
    """Logs the faults of one subject, such as a reader or the broker, without repeating them.

    An unplugged reader fails on every retry, and would otherwise fill the log.
    """

    def __init__(self, subject: str) -> None:
        self._subject = subject
        self._logged: set[tuple[str, type]] = set()

    def failed(self, problem: str, *, bug: BaseException | None = None) -> None:
        """Log `problem`, unless it has been logged since the subject last worked.

        A `bug` is logged with its traceback. One of another type counts as another problem.
        """
        key = (problem, type(bug))
        if key not in self._logged:
            self._logged.add(key)
            _LOGGER.error("%s: %s", self._subject, problem, exc_info=bug)

    def internal_error(self, bug: BaseException) -> None:
        """Log an unexpected exception with its traceback."""
        self.failed("internal error; please report it with the log.", bug=bug)

    def working(self, message: str) -> None:
        """Log that the subject works. Any later fault is logged again."""
        self._logged.clear()
        _LOGGER.info("%s: %s", self._subject, message)
