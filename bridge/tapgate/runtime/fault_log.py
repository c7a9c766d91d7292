"""Logging for faults that are retried: a line when one starts and a line when it ends."""

import logging

_LOGGER = logging.getLogger(__name__)


class FaultLog:
    """The faults of one thing, such as a reader or the broker."""

    def __init__(self, subject: str) -> None:
        self._subject = subject
        self._logged: set[str] = set()

    def failed(self, problem: str, *, bug: BaseException | None = None) -> None:
        """Log `problem`, unless it has been logged since the thing last worked."""
        if problem not in self._logged:
            self._logged.add(problem)
            _LOGGER.error("%s: %s", self._subject, problem, exc_info=bug)

    def working(self, news: str) -> None:
        self._logged.clear()
        _LOGGER.info("%s: %s", self._subject, news)
