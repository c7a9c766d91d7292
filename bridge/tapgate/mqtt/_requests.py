"""From a message on `request/<verb>` to exactly one on `response/<verb>`."""

import json
import logging
import math
import re
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import voluptuous as vol

from tapgate import _json
from tapgate._errors import Code, RequestError, suggest
from tapgate._fields import problems
from tapgate.mqtt._session import Message
from tapgate.mqtt._topics import Topics
from tapgate.mqtt._verbs import VERBS
from tapgate.mqtt._verbs.table import Outcome, Services
from tapgate.readers._jobs import expired

MOST_BYTES = 2**20
MOST_LEVELS = 32
_LONGEST_VERB = 200
_ENVELOPE = ("id", "expires", "time", "sig")
# Where the request cannot be read as a whole, an `id` at its very start still can.
_LEADING_ID = re.compile(rb'\s{0,99}\{\s{0,99}"id"\s?:\s?("[ !#-\[\]-~]{0,200}"|[1-9]\d{0,18}\b)')

_log = logging.getLogger("tapgate")


class Requests:
    def __init__(
        self, topics: Topics, services: Services, publish: Callable[[Message], None]
    ) -> None:
        self._topics = topics
        self._services = services
        self._publish = publish

    def handle(self, message: Message) -> None:
        verb = self._topics.verb_of(message.topic)[:_LONGEST_VERB]
        if message.retained:
            _log.warning(
                "mqtt: a retained request on %r was not run. Publish requests without the retain "
                "flag, and clear this one with an empty retained message.",
                self._topics.request(verb),
            )
            return
        leading = _LEADING_ID.match(message.payload)
        request_id = json.loads(leading[1]) if leading else None
        outcome: Outcome
        try:
            request = _parse(message.payload)
            request_id = request.get("id")
            outcome = self._run(verb, request, message.may_be_old)
        except Exception as error:
            outcome = Future()
            outcome.set_exception(error)
        if isinstance(outcome, Future):
            outcome.add_done_callback(lambda done: self._respond(verb, request_id, _result(done)))
        else:
            self._respond(verb, request_id, {"status": "ok", "data": outcome})

    def _run(self, verb: str, request: Mapping[str, Any], may_be_old: bool) -> Outcome:
        if verb not in VERBS:
            raise RequestError(Code.UNKNOWN_VERB, f"No verb '{verb}'. {suggest(verb, VERBS)}")
        try:
            given = {name: value for name, value in request.items() if name not in _ENVELOPE}
            arguments = VERBS[verb].arguments(given)
        except vol.Invalid as invalid:
            faults = [f"{'.'.join(path)[:100]}: {text}" for path, text in problems(invalid)[:5]]
            raise RequestError(Code.INVALID_REQUEST, " ".join(faults)) from invalid
        start_by = _deadline(request["expires"]) if "expires" in request else math.inf
        # A verb for a card is checked when its turn comes, so a repeated order finds its outcome.
        if start_by < time.monotonic() and not VERBS[verb].is_for_card:
            raise expired()
        services = replace(
            self._services,
            request_id=request.get("id"),
            start_by=start_by,
            may_be_old=may_be_old and "expires" not in request,
        )
        return VERBS[verb].run(services, **arguments)

    def _respond(self, verb: str, request_id: object, result: Mapping[str, object]) -> None:
        if isinstance(data := result.get("data"), _json.Raw):
            payload = _json.encode({"id": request_id, "status": "ok"})[:-1] + b',"data":%s}' % data
        else:
            payload = _json.encode({"id": request_id, **result})
        self._publish(Message(self._topics.response(verb), payload))


def _deadline(expires: object) -> float:
    """On the monotonic clock."""
    try:
        left = datetime.fromisoformat(str(expires)) - datetime.now(UTC)
    except (ValueError, TypeError, OverflowError):
        message = "expires: expected a time with its zone, like 2026-12-21T08:00:00Z."
        raise RequestError(Code.INVALID_REQUEST, message) from None
    return time.monotonic() + left.total_seconds()


def _result(done: Future[Any]) -> dict[str, object]:
    error = done.exception()
    if error is None:
        return {"status": "ok", "data": done.result() or {}}
    if not isinstance(error, RequestError):
        _log.error("mqtt: internal error in a request; please report it.", exc_info=error)
        error = RequestError(Code.INTERNAL_ERROR, "The bridge's log has the details.")
    return {"status": "error", "error": {"code": error.code, "message": str(error)}}


def _parse(payload: bytes) -> dict[str, Any]:
    if len(payload) > MOST_BYTES:
        raise RequestError(Code.TOO_LARGE, "A request may be 1 MiB at most.")
    too_deep = RequestError(Code.TOO_LARGE, f"A request may nest {MOST_LEVELS} levels at most.")
    try:
        text = payload.decode("utf-8-sig").strip() or "{}"
        request = json.loads(text, parse_float=_finite, parse_constant=_finite)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise RequestError(Code.INVALID_REQUEST, f"Not JSON in UTF-8: {error}.") from error
    if not isinstance(request, dict):
        raise RequestError(Code.INVALID_REQUEST, "A request must be a JSON object.")
    if _nests_too_deep(request, MOST_LEVELS):
        raise too_deep
    return request


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text[:20]} is not a finite number")
    return number


def _nests_too_deep(value: dict[str, Any] | list[Any], levels_left: int) -> bool:
    children = value.values() if isinstance(value, dict) else value
    return not levels_left or any(
        _nests_too_deep(child, levels_left - 1)
        for child in children
        if isinstance(child, dict | list)
    )
