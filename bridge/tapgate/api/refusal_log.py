"""Telling of refused requests, so that a flood of them fills neither the log nor the journal."""

import logging
import threading
from collections.abc import Callable, Mapping
from enum import StrEnum

from tapgate.common.errors import Code, RequestError
from tapgate.events.event import Notice

SOURCE = "requests"
_QUIET_SECONDS = 60

_log = logging.getLogger("tapgate")


class Cause(StrEnum):
    UNSIGNED = "unsigned"
    BAD_SIGNATURE = "bad_signature"
    INCOMPLETE = "incomplete"
    CLOCK_SKEW = "clock_skew"
    REPLAYED = "replayed"
    NOT_PERMITTED = "not_permitted"
    TOO_MANY = "too_many"


class RefusalError(RequestError):
    """For who sent the request, when or how often, and not for what it asks."""

    def __init__(self, cause: Cause, message: str, **details: object) -> None:
        super().__init__(Code.BUSY if cause is Cause.TOO_MANY else Code.UNAUTHORIZED, message)
        self.cause = cause
        self.details = {"cause": cause, **details}


class Complaints:
    """The first of each cause is told at once. Those that follow are counted for a minute."""

    def __init__(self, tell: Callable[[Notice], None]) -> None:
        self._tell = tell
        self._timers: dict[Cause, threading.Timer] = {}
        self._untold: dict[Cause, tuple[int, str, Mapping[str, object]]] = {}
        self._has_stopped = False
        self._lock = threading.Lock()

    def add(self, refusal: RefusalError, verb: str | None, signer: str | None) -> None:
        cause = refusal.cause
        with self._lock:
            count = self._untold[cause][0] + 1 if cause in self._untold else 1
            self._untold[cause] = count, str(refusal), {"verb": verb, "signer": signer}
            if cause not in self._timers:
                self._report(cause)
                self._keep_quiet(cause)

    def stop(self) -> None:
        """Later ones are only logged, as the journal is about to close."""
        with self._lock:
            for timer in self._timers.values():
                timer.cancel()
            for cause in list(self._untold):
                self._report(cause)
            self._has_stopped = True

    def _keep_quiet(self, cause: Cause) -> None:
        timer = self._timers[cause] = threading.Timer(_QUIET_SECONDS, self._speak_again, [cause])
        timer.daemon = True
        timer.start()

    def _speak_again(self, cause: Cause) -> None:
        with self._lock:
            del self._timers[cause]
            if cause in self._untold:
                self._report(cause)
                self._keep_quiet(cause)

    def _report(self, cause: Cause) -> None:
        count, message, latest = self._untold.pop(cause)
        what = "a request" if count == 1 else f"{count} more requests, the last"
        _log.warning("mqtt: refused %s for %s. %s", what, latest["verb"] or "no verb", message)
        if not self._has_stopped:
            fields = {"cause": cause, "count": count, **latest}
            self._tell(Notice("request_refused", SOURCE, fields))
