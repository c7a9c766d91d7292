"""Telling of refused requests, so that a flood of them fills neither the log nor the journal."""

import logging
import threading
from collections.abc import Callable, Mapping

from tapgate.common.errors import Code, RequestError
from tapgate.events.enums import RefusalCause
from tapgate.events.event import PendingEvent

SOURCE = "requests"
_QUIET_SECONDS = 60

_LOGGER = logging.getLogger(__name__)


class RefusalError(RequestError):
    """For who sent the request, when or how often, and not for what it asks."""

    def __init__(self, cause: RefusalCause, message: str, **details: object) -> None:
        super().__init__(
            Code.BUSY if cause is RefusalCause.TOO_MANY else Code.UNAUTHORIZED, message
        )
        self.cause = cause
        self.details = {"cause": cause, **details}


class RefusalLog:
    """The first of each cause is told at once. Those that follow are counted for a minute."""

    def __init__(self, tell: Callable[[PendingEvent], None]) -> None:
        self._tell = tell
        self._timers: dict[RefusalCause, threading.Timer] = {}
        self._untold: dict[RefusalCause, tuple[int, str, Mapping[str, object]]] = {}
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

    def _keep_quiet(self, cause: RefusalCause) -> None:
        timer = self._timers[cause] = threading.Timer(_QUIET_SECONDS, self._speak_again, [cause])
        timer.daemon = True
        timer.start()

    def _speak_again(self, cause: RefusalCause) -> None:
        with self._lock:
            del self._timers[cause]
            if cause in self._untold:
                self._report(cause)
                self._keep_quiet(cause)

    def _report(self, cause: RefusalCause) -> None:
        count, message, latest = self._untold.pop(cause)
        what = "a request" if count == 1 else f"{count} more requests, the last"
        _LOGGER.warning("mqtt: refused %s for %s. %s", what, latest["verb"] or "no verb", message)
        if not self._has_stopped:
            fields = {"cause": cause, "count": count, **latest}
            self._tell(PendingEvent("request_refused", SOURCE, fields))
