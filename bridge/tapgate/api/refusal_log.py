"""Reports refused requests, in such a way that a flood fills neither the log nor the journal."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass

from tapgate.common.errors import Code, RequestError
from tapgate.events.catalogue import REQUEST_REFUSED, RequestRefusedFields
from tapgate.events.enums import RefusalCause
from tapgate.events.event import PendingEvent

SOURCE = "requests"
"""The source of the events about requests."""
_QUIET_SECONDS = 60

_LOGGER = logging.getLogger(__name__)


class RefusalError(RequestError):
    """A request was refused for who sent it, when or how often, and not for what it asks."""

    def __init__(self, cause: RefusalCause, message: str, **details: object) -> None:
        code = Code.BUSY if cause is RefusalCause.TOO_MANY else Code.UNAUTHORIZED
        super().__init__(code, message)
        self.cause = cause
        self.details = {"cause": cause, **details}


@dataclass(frozen=True, slots=True)
class _Unreported:
    """How many refusals of one cause have not been reported, and what the latest of them was."""

    count: int
    message: str
    verb: str | None
    signer: str | None


class RefusalLog:
    """Logs refusals, and emits `request_refused` for them. Any thread may call.

    The first refusal of each cause is reported at once. Those that follow are counted, and reported
    together once a minute.
    """

    def __init__(self, emit: Callable[[PendingEvent], None]) -> None:
        """`emit` must not block."""
        self._emit = emit
        self._quiet_timers: dict[RefusalCause, threading.Timer] = {}
        self._unreported: dict[RefusalCause, _Unreported] = {}
        self._has_stopped = False
        self._lock = threading.Lock()

    def add(self, refusal: RefusalError, verb: str | None, signer: str | None) -> None:
        cause = refusal.cause
        with self._lock:
            earlier = self._unreported.get(cause)
            count = earlier.count + 1 if earlier else 1
            self._unreported[cause] = _Unreported(count, str(refusal), verb, signer)
            if cause not in self._quiet_timers:
                self._report(cause)
                self._begin_quiet_period(cause)

    def stop(self) -> None:
        """Report what has been counted. Later refusals are only logged: the journal is closing."""
        with self._lock:
            for timer in self._quiet_timers.values():
                timer.cancel()
            for cause in list(self._unreported):
                self._report(cause)
            self._has_stopped = True

    def _begin_quiet_period(self, cause: RefusalCause) -> None:
        timer = threading.Timer(_QUIET_SECONDS, self._end_quiet_period, [cause])
        timer.daemon = True
        self._quiet_timers[cause] = timer
        timer.start()

    def _end_quiet_period(self, cause: RefusalCause) -> None:
        with self._lock:
            del self._quiet_timers[cause]
            if cause in self._unreported:
                self._report(cause)
                self._begin_quiet_period(cause)

    def _report(self, cause: RefusalCause) -> None:
        refusals = self._unreported.pop(cause)
        count = refusals.count
        what = "a request" if count == 1 else f"{count} more requests, the last"
        verb = refusals.verb or "no verb"
        _LOGGER.warning("mqtt: refused %s for %s. %s", what, verb, refusals.message)
        if not self._has_stopped:
            fields: RequestRefusedFields = {
                "cause": cause,
                "count": count,
                "verb": refusals.verb,
                "signer": refusals.signer,
            }
            self._emit(REQUEST_REFUSED.new(SOURCE, fields))
