"""Sends requests to a bridge, and matches the responses to them.

A request goes to `request/<verb>` with an `id`, and its response comes on `response/<verb>` with
the same `id`. With a secret, the request is signed, and the response must also quote its signature.
A refusal or a timeout is raised as a translated `HomeAssistantError`. A request that changes
something is never sent twice.
"""

import asyncio
import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from weakref import WeakValueDictionary

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.json import json_bytes
from homeassistant.util import dt as dt_util
from homeassistant.util.ulid import ulid_now

from ..const import DOMAIN
from ..issues import CLOCK_SKEW, RepairIssues
from .fields import Fields
from .signing import Secret

PING = "bridge/ping"
RESPONSE_TIMEOUT_SECONDS = 10
# How much of an unverified response is searched for a request's id, which the bridge puts first.
_ID_SEARCH_BYTES = 100
# The bridge's error codes that have a translation of their own. Any other is shown as `refused`.
_TRANSLATED_ERROR_CODES = (
    "auth_failed",
    "busy",
    "card_taken",
    "clock_unreliable",
    "disabled",
    "insufficient_funds",
    "limit_exceeded",
    "lockdown",
    "lost_card",
    "no_card",
    "no_wallet",
    "not_applied",
    "not_found",
    "not_yet_valid",
    "outcome_unknown",
    "output_unavailable",
    "person_expired",
    "protected_block",
    "random_uid",
    "reader_unavailable",
    "roster_unavailable",
    "unauthorized",
    "unexplained_balance",
    "unsupported",
    "wrong_card",
)

# A response's data, or the error to raise in its place.
type _Outcome = Fields | HomeAssistantError


class NoResponseError(HomeAssistantError):
    """A request has timed out, or the bridge has gone offline. The request may still have run."""

    def __init__(self, *, got_unverified_response: bool = False) -> None:
        super().__init__(translation_domain=DOMAIN, translation_key="no_response")
        self.got_unverified_response = got_unverified_response
        """A response came, but was not signed with our secret. Anyone may have sent it."""


class ClockSkewError(HomeAssistantError):
    """The bridge has refused a signed request whose time is too far from its own."""

    def __init__(self, error: Fields) -> None:
        self.clock_offset = error.time("time") - dt_util.utcnow()
        """How far the bridge's clock is ahead of ours."""
        seconds = round(abs(self.clock_offset.total_seconds()))
        self.placeholders = {"seconds": str(seconds), "detail": error.text("message", "")}
        super().__init__(
            translation_domain=DOMAIN,
            translation_key=CLOCK_SKEW,
            translation_placeholders=self.placeholders,
        )


@dataclass(slots=True)
class _PendingRequest:
    verb: str
    id: str
    signature: str | None
    uses_own_clock: bool
    """False if the request's time was shifted to match the bridge's clock."""
    got_unverified_response: bool = False


class RequestSender:
    """Publishes requests to one bridge, and waits for their responses.

    It does not check whether the bridge is online. Most callers should use `BridgeClient`, which
    does.
    """

    def __init__(
        self, hass: HomeAssistant, root_topic: str, secret: Secret | None, issues: RepairIssues
    ) -> None:
        self.is_signing = secret is not None
        self._hass = hass
        self._root_topic = root_topic
        self._secret = secret
        self._issues = issues
        self._pending: dict[asyncio.Future[_Outcome], _PendingRequest] = {}
        self._locks: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    def lock_for(self, request_id: str) -> asyncio.Lock:
        """Return the lock by which requests with one id take turns.

        If two were pending at once, their responses could not be told apart.
        """
        return self._locks.setdefault(request_id, asyncio.Lock())

    @staticmethod
    def expiry_time(bridge_time: datetime) -> str:
        """Return a request's `expires`, early enough for a response to come before the timeout."""
        return (bridge_time + timedelta(seconds=RESPONSE_TIMEOUT_SECONDS / 2)).isoformat()

    async def async_call(
        self,
        verb: str,
        arguments: Mapping[str, Any],
        request_id: str | None = None,
        extra_seconds: float = 0,
    ) -> Fields:
        """Send a request once, and return its response's data.

        The timeout grows by `extra_seconds`, which is for a slow request, and by any `wait` for a
        card in the arguments.
        """
        timeout = RESPONSE_TIMEOUT_SECONDS + extra_seconds + arguments.get("wait", 0)
        return await self._exchange(verb, arguments, request_id or ulid_now(), timeout)

    async def async_read(
        self, verb: str, arguments: Mapping[str, Any], timeout: float | None = None
    ) -> Fields:
        """Send a request that changes nothing, and return its response's data.

        If it is refused for clock skew, it is sent again with the bridge's time. So clock skew
        stops actions, but neither taps nor states.
        """
        timeout = timeout or RESPONSE_TIMEOUT_SECONDS
        try:
            return await self._exchange(verb, arguments, ulid_now(), timeout)
        except ClockSkewError as skew:
            return await self._exchange(verb, arguments, ulid_now(), timeout, skew.clock_offset)

    @callback
    def async_handle_response(self, verb: str, response: Fields) -> None:
        """Complete the pending request that a response belongs to, if there is one."""
        # Other clients' responses come here too, and their ids may be of any type.
        response_id = response.raw.get("id")
        for future, request in self._pending.items():
            if request.verb != verb or request.id != response_id or future.done():
                continue
            # A response that quotes another signature answers an earlier request, or a forgery
            # that has borrowed the id.
            if request.signature is None or request.signature == response.raw.get("request_sig"):
                future.set_result(self._interpret_response(request, response))

    @callback
    def async_handle_unverified_response(self, payload: bytes) -> None:
        """Note a response that is not signed with our secret, without parsing it."""
        for request in self._pending.values():
            if request.id.encode() in payload[:_ID_SEARCH_BYTES]:
                request.got_unverified_response = True

    @callback
    def async_fail_pending(self, except_verb: str | None = None) -> None:
        """End the wait of all pending requests with a `NoResponseError`, except one verb's."""
        for future, request in self._pending.items():
            if not future.done() and request.verb != except_verb:
                future.set_result(NoResponseError())

    async def _exchange(
        self,
        verb: str,
        arguments: Mapping[str, Any],
        request_id: str,
        timeout: float,
        clock_offset: timedelta = timedelta(),
    ) -> Fields:
        payload, signature = self._encode(verb, {"id": request_id, **arguments}, clock_offset)
        request = _PendingRequest(verb, request_id, signature, uses_own_clock=not clock_offset)
        future: asyncio.Future[_Outcome] = self._hass.loop.create_future()
        self._pending[future] = request
        # This value stands if the task is cancelled, or if publishing fails.
        outcome: _Outcome = NoResponseError()
        try:
            async with asyncio.timeout(timeout):
                await self._publish(verb, payload)
                outcome = await future
        except TimeoutError:
            outcome = NoResponseError(got_unverified_response=request.got_unverified_response)
        finally:
            del self._pending[future]
            # The request may still be waiting for a card. Nobody would learn its result now, so it
            # must not act on the next card that comes.
            if "expires" in arguments and isinstance(outcome, NoResponseError):
                self._hass.async_create_task(self._cancel_at_bridge(request_id))
        if isinstance(outcome, Fields):
            return outcome
        raise outcome

    def _interpret_response(self, request: _PendingRequest, response: Fields) -> _Outcome:
        """Return a response's data or error, and raise or clear the repair issues that it shows."""
        if response.text("status") == "ok":
            if request.uses_own_clock:
                self._issues.async_on_request_accepted()
            return response.section("data")
        cause = response.section("error").text("cause", "")
        if cause == "clock_skew":
            skew = ClockSkewError(response.section("error"))
            self._issues.async_raise(CLOCK_SKEW, **skew.placeholders)
            return skew
        if cause == "unsigned":
            self._issues.async_start_reauth()
            return HomeAssistantError(translation_domain=DOMAIN, translation_key="secret_required")
        return _refusal_error(response)

    def _encode(
        self, verb: str, request: Mapping[str, object], clock_offset: timedelta = timedelta()
    ) -> tuple[bytes, str | None]:
        """Return a request's payload, and its signature if there is a secret."""
        if self._secret is None:
            return json_bytes(request), None
        # With fewer digits, a repeated order could have the same signature and look like a replay.
        time = (dt_util.utcnow() + clock_offset).isoformat(timespec="microseconds")
        return self._secret.sign(self._topic(verb), json_bytes({**request, "time": time}))

    def _topic(self, verb: str) -> str:
        return f"{self._root_topic}/request/{verb}"

    async def _publish(self, verb: str, payload: bytes) -> None:
        # At QoS 1 the MQTT client would send the request again after reconnecting, however late.
        await mqtt.async_publish(self._hass, self._topic(verb), payload, qos=0)

    async def _cancel_at_bridge(self, request_id: str) -> None:
        payload, _ = self._encode("card/cancel", {"id": ulid_now(), "request_id": request_id})
        with contextlib.suppress(HomeAssistantError):
            await self._publish("card/cancel", payload)


def _refusal_error(response: Fields) -> HomeAssistantError:
    error = response.section("error")
    code = error.text("code", "unknown")
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key=code if code in _TRANSLATED_ERROR_CODES else "refused",
        translation_placeholders={
            "code": code,
            "message": error.text("message", ""),
            "request_id": response.text("id"),
        },
    )
