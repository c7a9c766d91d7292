"""Turns a message on `request/<verb>` into a call of that verb, and its result into a response.

Without a secret, a request is checked against a rate limit, parsed and run on the MQTT thread. With
a secret, the `RequestAuthenticator` checks it first, and runs it on its own thread. In both cases a
verb that has to wait returns a future, and the response is sent when that is done.

A request that can only lock doors, such as `door/lock`, never waits in the authenticator's queue:
it runs at once on the MQTT thread. `OvertakingGuard` then cancels any earlier request that is still
queued and would unlock the same door.
"""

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

from tapgate.api import parsing, responses
from tapgate.api.authenticator import RequestAuthenticator, VerifiedSignature
from tapgate.api.overtaking import OvertakingGuard
from tapgate.api.refusal_log import RefusalError, RefusalLog
from tapgate.api.verbs import VERBS
from tapgate.api.verbs.context import Outcome, RequestContext
from tapgate.api.verbs.effects import can_lock, changes_roster, only_locks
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
from tapgate.readers.jobs import expired_error
from tapgate.runtime.futures import completed

_MAX_VERB_LENGTH = 200
_MAX_PROBLEMS_SHOWN = 5
_ENVELOPE = ("id", "expires", "time", "sig")
"""The members of a request that are not arguments of its verb."""
# Each is the requests a second, and the size of a burst.
_MAIN_RATE = (500, 2000)
_OTHER_RATE = (50, 200)

_LOGGER = logging.getLogger(__name__)


@dataclass(slots=True)
class _Request:
    """One request. Its fields are filled in as it is verified and parsed."""

    verb: str
    may_be_old: bool
    authenticator: RequestAuthenticator | None
    """The one in force when the request arrived. A reload does not change that."""
    arrived_at: float = field(default_factory=time.monotonic)
    members: Mapping[str, Any] = field(default_factory=dict)
    verified: VerifiedSignature | None = None
    signed_at: int = 0
    """The request's `time`, in milliseconds since 1970."""


class RequestDispatcher:
    """Runs requests and publishes their responses. The MQTT thread calls `handle`."""

    def __init__(
        self,
        topics: Topics,
        publish: Callable[[Message], None],
        context: RequestContext,
        refusal_log: RefusalLog,
        freshness: FreshnessLimits,
    ) -> None:
        self._topics = topics
        self._publish = publish
        self._context = context
        self._refusal_log = refusal_log
        self._freshness = freshness
        self._authenticator: RequestAuthenticator | None = None
        self._overtaking = OvertakingGuard()
        new_rate = partial(RateLimit, *_OTHER_RATE)
        self._rates = defaultdict(new_rate, {MAIN: RateLimit(*_MAIN_RATE)})
        """By the name of the secret. Without secrets, all requests count as the main one's."""
        self._locking_rates: defaultdict[tuple[str, str], RateLimit] = defaultdict(new_rate)
        """By secret and verb, the reserve for requests that only lock."""
        self._refusal_rate = new_rate()

    def use_context(self, context: RequestContext) -> None:
        """Give later requests the context of a new config."""
        self._context = context

    def use_authenticator(self, authenticator: RequestAuthenticator | None) -> None:
        """Require a signature of later requests or, with None, stop requiring one."""
        self._authenticator = authenticator

    def handle(self, message: Message) -> None:
        """Take one request. This does not block, and does not raise for bad input."""
        verb = self._topics.verb_of(message.topic)[:_MAX_VERB_LENGTH]
        if message.retained:
            _LOGGER.warning(
                "mqtt: a retained request on %r was not run. Publish requests without the retain "
                "flag, and clear this one with an empty retained message.",
                self._topics.request(verb),
            )
            return
        request = _Request(verb, message.may_be_old, self._authenticator)
        try:
            if request.authenticator:
                self._handle_signed(request.authenticator, request, message)
            else:
                self._require_rate(MAIN, verb, message.payload)
                self._serve(request, message.payload)
        except RequestError as error:
            self._log_refusal(request, error)
            # Anyone can cause refusals without end, and answering each would flood the broker.
            if self._refusal_rate.allows_one():
                self._respond_with_error(request, error, message.payload)

    def run_for_hub(self, verb: str, members: Mapping[str, Any]) -> Future[Any]:
        """Run a request that the site's hub has passed on. Raises RequestError, and never blocks.

        The hub has checked the request's sender, and the caller that a hub may send that verb.
        """
        context = replace(self._context, arrived_at=time.monotonic())
        outcome = VERBS[verb].run(context, **arguments_of(verb, members))
        return outcome if isinstance(outcome, Future) else completed(outcome)

    def _handle_signed(
        self, authenticator: RequestAuthenticator, request: _Request, message: Message
    ) -> None:
        """Verify a request, and run it or queue it.

        Forged and replayed requests are refused before the rate limit, so that a stranger cannot
        use up the allowance of a real client.
        """
        parsing.check_size(message.payload)
        verified = authenticator.verify(message)
        request.verified = verified
        authenticator.require_unseen(verified)
        request.members = parsing.parse(message.payload)
        request.signed_at = authenticator.signing_time(request.members)
        self._require_rate(verified.signer.name, request.verb, message.payload)
        if only_locks(request.verb, request.members):
            authenticator.remember_locking_request(verified, request.signed_at)
            self._serve(request)
        else:
            serve = partial(self._serve, request)
            authenticator.enqueue(verified, request.signed_at, len(message.payload), serve)

    def _require_rate(self, signer: str, verb: str, payload: bytes) -> None:
        """Raise if too many requests are coming.

        Each verb that can lock doors has a reserve that no other request can use up, so a flood
        cannot hold off a lockdown.
        """
        rate = self._rates[signer]
        if rate.allows_one():
            return
        # The payload of a flood is not parsed in full, and only for verbs that can lock at all.
        is_locking = can_lock(verb) and only_locks(verb, parsing.glance(payload))
        if is_locking and self._locking_rates[signer, verb].allows_one():
            return
        problem = f"More than {rate.per_second} requests a second are coming."
        raise RefusalError(RefusalCause.TOO_MANY, problem)

    def _serve(self, request: _Request, unparsed: bytes | None = None) -> None:
        """Run a request and respond, whatever it raises. A signed one has been parsed already."""
        try:
            if unparsed is not None:
                request.members = parsing.parse(unparsed)
            outcome = self._run(request)
        except Exception as error:
            self._log_refusal(request, error)
            self._respond_with_error(request, error, unparsed or b"")
            return
        if isinstance(outcome, Future):
            outcome.add_done_callback(lambda done: self._respond(request, responses.of(done)))
        else:
            self._respond(request, responses.success(outcome))

    def _run(self, request: _Request) -> Outcome:
        verb = request.verb
        members = request.members
        if request.authenticator and request.verified:
            request.authenticator.authorize(request.verified, request.signed_at, verb, members)
        arguments = arguments_of(verb, members)
        if changes_roster(verb):
            self._context.site.require_own_roster()
        start_by = math.inf
        if "expires" in members:
            start_by = _deadline(members["expires"], self._context.wall_clock)
        # A request for a card is checked for expiry later, at its reader. That way a payment which
        # is sent again gets its first result, even if it has expired by now.
        if start_by < time.monotonic() and not VERBS[verb].is_for_card:
            raise expired_error()
        if request.authenticator and request.verified:
            request.authenticator.record_accepted(request.verified, verb, members)
        has_waited = time.monotonic() - request.arrived_at > self._freshness.request_seconds
        context = replace(
            self._context,
            arrived_at=request.arrived_at,
            request_id=members.get("id"),
            start_by=start_by,
            # With `expires`, the sender has said for how long the request holds.
            may_be_old=(request.may_be_old or has_waited) and "expires" not in members,
        )
        _LOGGER.debug("request %.80r: running %s", context.request_id, verb)
        with self._overtaking.checking(verb, arguments, request.arrived_at):
            return VERBS[verb].run(context, **arguments)

    def _log_refusal(self, request: _Request, error: Exception) -> None:
        if isinstance(error, RefusalError):
            verb = request.verb if request.verb in VERBS else None
            signer = request.verified.signer.name if request.verified else None
            self._refusal_log.add(error, verb, signer)

    def _respond_with_error(self, request: _Request, error: Exception, payload: bytes) -> None:
        if not request.members:  # The request was not parsed, but its sender needs the id back.
            request.members = {"id": parsing.glance_at_id(payload)}
        self._respond(request, responses.failure(error))

    def _respond(self, request: _Request, body: responses.Body) -> None:
        try:
            self._publish(self._response_message(request, body))
        except PacketTooLargeError as error:
            body = responses.shortened(request.verb, body, str(error))
            with contextlib.suppress(PacketTooLargeError):
                self._publish(self._response_message(request, body))
        _LOGGER.debug(
            "request %.80r: answered %r with %s after %.0f ms",
            request.members.get("id"),
            request.verb,
            body["error"]["code"] if "error" in body else "ok",
            (time.monotonic() - request.arrived_at) * 1000,
        )

    def _response_message(self, request: _Request, body: responses.Body) -> Message:
        envelope = {"id": request.members.get("id")}
        verified = request.verified
        # `request_sig` ties a response to one request. Anyone can replay a request, and the refusal
        # of the replay must not pass for the answer to the original.
        if verified and body.get("error", {}).get("cause") is not RefusalCause.REPLAYED:
            envelope["request_sig"] = verified.signature.hex()
        payload = responses.encode(envelope, body)
        topic = self._topics.response(request.verb)
        if request.authenticator:
            main_signer = request.authenticator.signers[0]
            signer = verified.signer if verified else main_signer
            payload = signer.sign(topic, payload).payload
        return Message(topic, payload)


def arguments_of(verb: str, members: Mapping[str, Any]) -> dict[str, Any]:
    """Validate a request's members, and return the keyword arguments for its verb."""
    if verb not in VERBS:
        raise RequestError(Code.UNKNOWN_VERB, f"No verb '{verb}'. {suggest(verb, VERBS)}")
    given = {name: value for name, value in members.items() if name not in _ENVELOPE}
    try:
        return VERBS[verb].arguments(given)
    except vol.Invalid as invalid:
        shown = problems(invalid)[:_MAX_PROBLEMS_SHOWN]
        message = " ".join(f"{'.'.join(path)[:100]}: {text}" for path, text in shown)
        raise RequestError(Code.INVALID_REQUEST, message) from invalid


def _deadline(expires: object, wall_clock: WallClock) -> float:
    """Convert a request's `expires` to the monotonic clock."""
    try:
        time_left = datetime.fromisoformat(str(expires)) - wall_clock.local(UTC)
    except (ValueError, TypeError, OverflowError):
        message = "expires: expected a time with its zone, like 2026-12-21T08:00:00Z."
        raise RequestError(Code.INVALID_REQUEST, message) from None
    return time.monotonic() + time_left.total_seconds()
