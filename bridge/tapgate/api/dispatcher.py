"""From a message on `request/<verb>` to one on `response/<verb>`."""

import contextlib
import logging
import math
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

import voluptuous as vol

from tapgate.api import parsing
from tapgate.api.authenticator import RequestAuthenticator, VerifiedSignature
from tapgate.api.overtaking import OvertakingGuard
from tapgate.api.refusal_log import RefusalError, RefusalLog
from tapgate.api.verbs import VERBS
from tapgate.api.verbs.context import Outcome, RequestContext
from tapgate.api.verbs.effects import ABLE_TO_LOCK, only_locks, only_reads
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError, suggest
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.rate_limit import RateLimit
from tapgate.common.validation import problems
from tapgate.common.wall_clock import WallClock
from tapgate.events.enums import RefusalCause
from tapgate.mqtt.publisher import PacketTooLargeError
from tapgate.mqtt.session import Message
from tapgate.mqtt.signing import MAIN
from tapgate.mqtt.topics import Topics
from tapgate.readers.jobs import expired

_LONGEST_VERB = 200
_SHORT_MESSAGE = 200
_ENVELOPE = ("id", "expires", "time", "sig")
_INTERNAL_ERROR = "The request may have acted. The bridge's log has the details."

_LOGGER = logging.getLogger(__name__)


@dataclass(slots=True)
class _Request:
    """What is known of one so far."""

    verb: str
    may_be_old: bool
    sentry: RequestAuthenticator | None
    arrived_at: float = field(default_factory=time.monotonic)
    members: Mapping[str, Any] = field(default_factory=dict)
    seal: VerifiedSignature | None = None
    sent: int = 0


class RequestDispatcher:
    services: RequestContext
    """It and `sentry` are set before the first request, and whenever they change."""

    def __init__(
        self,
        topics: Topics,
        publish: Callable[[Message], None],
        complaints: RefusalLog,
        freshness: FreshnessLimits,
    ) -> None:
        self._topics = topics
        self._publish = publish
        self._complaints = complaints
        self._freshness = freshness
        self.sentry: RequestAuthenticator | None = None
        self._rates: defaultdict[str, RateLimit] = defaultdict(lambda: RateLimit(50, 200))
        self._rates[MAIN] = RateLimit(500, 2000)
        self._locking_rates: defaultdict[tuple[str, str], RateLimit] = defaultdict(
            lambda: RateLimit(50, 200)
        )
        self._overtaking = OvertakingGuard()
        self._refusal_rate = RateLimit(50, 200)

    def handle(self, message: Message) -> None:
        verb = self._topics.verb_of(message.topic)[:_LONGEST_VERB]
        if message.retained:
            _LOGGER.warning(
                "mqtt: a retained request on %r was not run. Publish requests without the retain "
                "flag, and clear this one with an empty retained message.",
                self._topics.request(verb),
            )
            return
        request = _Request(verb, message.may_be_old, self.sentry)
        try:
            if request.sentry:
                self._take_signed(request.sentry, request, message)
            else:
                self._require_rate(MAIN, verb, message.payload)
        except RequestError as error:
            self._complain(request, error)
            # Anyone can cause these without end, and the broker must not hear of each.
            if self._refusal_rate.allows_one():
                request.members = request.members or {"id": parsing.glance_at_id(message.payload)}
                self._respond(request, _failure(error))
            return
        if not request.sentry:
            self._serve(request, message.payload)

    def _take_signed(
        self, sentry: RequestAuthenticator, request: _Request, message: Message
    ) -> None:
        """What a stranger can send, or send again, is refused before it counts against a rate."""
        parsing.check_size(message.payload)
        request.seal = seal = sentry.identify(message)
        sentry.require_new(seal)
        request.members = parsing.parse(message.payload)
        request.sent = sentry.time_of(request.members)
        self._require_rate(seal.signer.name, request.verb, message.payload)
        if only_locks(request.verb, request.members):
            sentry.admit_locking(seal, request.sent)
            self._serve(request)
        else:
            sentry.admit(seal, request.sent, len(message.payload), partial(self._serve, request))

    def _require_rate(self, signer: str, verb: str, payload: bytes) -> None:
        """Each way to lock has an allowance of its own, which no other request can use up."""
        rate = self._rates[signer]
        if rate.allows_one():
            return
        is_locking = verb in ABLE_TO_LOCK and only_locks(verb, parsing.glance(payload))
        if not (is_locking and self._locking_rates[signer, verb].allows_one()):
            problem = f"More than {rate.per_second} requests a second are coming."
            raise RefusalError(RefusalCause.TOO_MANY, problem)

    def _serve(self, request: _Request, unread: bytes | None = None) -> None:
        try:
            if unread is not None:
                request.members = parsing.parse(unread)
            outcome = self._run(request)
        except Exception as error:
            request.members = request.members or {"id": parsing.glance_at_id(unread or b"")}
            self._complain(request, error)
            self._respond(request, _failure(error))
            return
        if isinstance(outcome, Future):
            outcome.add_done_callback(lambda done: self._respond(request, _result(done)))
        else:
            self._respond(request, {"status": "ok", "data": outcome})

    def _run(self, request: _Request) -> Outcome:
        verb, members = request.verb, request.members
        if request.sentry and request.seal:
            request.sentry.clear(request.seal, request.sent, verb, members)
        arguments = arguments_of(verb, members)
        start_by = math.inf
        if "expires" in members:
            start_by = _deadline(members["expires"], self.services.wall_clock)
        # A verb for a card is checked when its turn comes, so a repeated order finds its outcome.
        if start_by < time.monotonic() and not VERBS[verb].is_for_card:
            raise expired()
        if request.sentry and request.seal:
            request.sentry.note(request.seal, verb, members)
        has_waited = time.monotonic() - request.arrived_at > self._freshness.request_seconds
        services = replace(
            self.services,
            arrived_at=request.arrived_at,
            request_id=members.get("id"),
            start_by=start_by,
            may_be_old=(request.may_be_old or has_waited) and "expires" not in members,
        )
        with self._overtaking.checking(verb, arguments, request.arrived_at):
            return VERBS[verb].run(services, **arguments)

    def _complain(self, request: _Request, error: Exception) -> None:
        if isinstance(error, RefusalError):
            verb = request.verb if request.verb in VERBS else None
            self._complaints.add(error, verb, request.seal.signer.name if request.seal else None)

    def _respond(self, request: _Request, result: Mapping[str, Any]) -> None:
        try:
            self._publish(self._response(request, result))
        except PacketTooLargeError as error:
            substitute = _shortened(request.verb, result, str(error))
            with contextlib.suppress(PacketTooLargeError):
                self._publish(self._response(request, substitute))

    def _response(self, request: _Request, result: Mapping[str, Any]) -> Message:
        head, seal = {"id": request.members.get("id")}, request.seal
        # Anyone can send a request again, or borrow its id. What they get is not its answer.
        if seal and result.get("error", {}).get("cause") is not RefusalCause.REPLAYED:
            head["request_sig"] = seal.signature.hex()
        if isinstance(data := result.get("data"), json_codec.Raw):
            payload = json_codec.encode(head | {"status": "ok"})[:-1] + b',"data":%s}' % data
        else:
            payload = json_codec.encode({**head, **result})
        topic = self._topics.response(request.verb)
        if request.sentry:
            signer = seal.signer if seal else request.sentry.signers[0]
            payload = signer.sign(topic, payload).payload
        return Message(topic, payload)


def arguments_of(verb: str, members: Mapping[str, Any]) -> dict[str, Any]:
    if verb not in VERBS:
        raise RequestError(Code.UNKNOWN_VERB, f"No verb '{verb}'. {suggest(verb, VERBS)}")
    try:
        given = {name: value for name, value in members.items() if name not in _ENVELOPE}
        return VERBS[verb].arguments(given)
    except vol.Invalid as invalid:
        faults = [f"{'.'.join(path)[:100]}: {text}" for path, text in problems(invalid)[:5]]
        raise RequestError(Code.INVALID_REQUEST, " ".join(faults)) from invalid


def _deadline(expires: object, wall_clock: WallClock) -> float:
    """On the monotonic clock."""
    try:
        left = datetime.fromisoformat(str(expires)) - wall_clock.local(UTC)
    except (ValueError, TypeError, OverflowError):
        message = "expires: expected a time with its zone, like 2026-12-21T08:00:00Z."
        raise RequestError(Code.INVALID_REQUEST, message) from None
    return time.monotonic() + left.total_seconds()


def _result(done: Future[Any]) -> dict[str, object]:
    error = done.exception()
    return _failure(error) if error else {"status": "ok", "data": done.result() or {}}


def _shortened(verb: str, result: Mapping[str, Any], problem: str) -> dict[str, object]:
    """What to answer in place of a result that is too large for the broker."""
    if error := result.get("error"):
        return {**result, "error": error | {"message": error["message"][:_SHORT_MESSAGE]}}
    advice = "Raise the broker's `max_packet_size`"
    if only_reads(verb):
        message = f"The response needs {problem}. {advice}, or ask for less."
        return _failure(RequestError(Code.TOO_LARGE, message))
    # Any other code would say that nothing has changed.
    message = f"The request has run, but its response needs {problem}. {advice}."
    return _failure(RequestError(Code.OUTCOME_UNKNOWN, message))


def _failure(error: BaseException) -> dict[str, object]:
    if not isinstance(error, RequestError):
        _LOGGER.error("mqtt: internal error in a request; please report it.", exc_info=error)
        error = RequestError(Code.INTERNAL_ERROR, _INTERNAL_ERROR)
    return {
        "status": "error",
        "error": {"code": error.code, "message": str(error), **error.details},
    }
