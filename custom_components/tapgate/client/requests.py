"""Requests to a bridge, and the wait for their responses."""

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
from ..issues import CLOCK_SKEW, Issues
from .fields import Fields
from .signing import Secret

PING = "bridge/ping"
RESPONSE_SECONDS = 10
_ID_WITHIN_BYTES = 100
_EXPLAINED_CODES = (
    *("auth_failed", "busy", "insufficient_funds", "limit_exceeded", "no_card", "no_wallet"),
    *("not_applied", "not_found", "outcome_unknown", "protected_block", "reader_unavailable"),
    *("unauthorized", "unexplained_balance", "unsupported", "wrong_card"),
    *("card_taken", "lockdown", "output_unavailable", "random_uid", "roster_unavailable"),
    *("clock_unreliable", "disabled", "lost_card", "not_yet_valid", "person_expired"),
)


class NoResponseError(HomeAssistantError):
    def __init__(self, *, heard_unverified: bool = False) -> None:
        super().__init__(translation_domain=DOMAIN, translation_key="no_response")
        self.heard_unverified = heard_unverified
        """A response came, but not signed with our secret. Anyone may have sent it."""


class ClockSkewError(HomeAssistantError):
    def __init__(self, error: Fields) -> None:
        self.ahead = error.time("time") - dt_util.utcnow()
        """How far the bridge's clock is ahead of ours."""
        seconds = round(abs(self.ahead.total_seconds()))
        self.words = {"seconds": str(seconds), "detail": error.text("message", "")}
        super().__init__(
            translation_domain=DOMAIN,
            translation_key=CLOCK_SKEW,
            translation_placeholders=self.words,
        )


@dataclass(slots=True)
class _Asked:
    verb: str
    id: str
    sig: str | None
    is_by_own_clock: bool
    heard_unverified: bool = False


class Requests:
    def __init__(
        self, hass: HomeAssistant, root: str, secret: Secret | None, issues: Issues
    ) -> None:
        self.is_signing = secret is not None
        self._hass = hass
        self._root = root
        self._secret = secret
        self._issues = issues
        self._waiting: dict[asyncio.Future[Fields | HomeAssistantError], _Asked] = {}
        self._turns: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    def turn_of(self, request_id: str) -> asyncio.Lock:
        """Two requests with one id take turns, or their responses could not be told apart."""
        return self._turns.setdefault(request_id, asyncio.Lock())

    async def async_call(
        self,
        verb: str,
        arguments: Mapping[str, Any],
        request_id: str | None = None,
        slack: float = 0,
    ) -> Fields:
        """The response's data. Raises a translated error on a refusal or a time-out.

        `slack` is further seconds, for a request that is slow.
        """
        within = RESPONSE_SECONDS + slack + arguments.get("wait", 0)
        return await self._exchange(verb, arguments, request_id or ulid_now(), within)

    async def async_read(
        self, verb: str, arguments: Mapping[str, Any], within: float | None = None
    ) -> Fields:
        """For a request that changes nothing. If need be, it goes again by the bridge's clock.

        So clock skew stops actions, but neither taps nor states.
        """
        within = within or RESPONSE_SECONDS
        try:
            return await self._exchange(verb, arguments, ulid_now(), within)
        except ClockSkewError as skew:
            return await self._exchange(verb, arguments, ulid_now(), within, skew.ahead)

    async def _exchange(
        self,
        verb: str,
        arguments: Mapping[str, Any],
        request_id: str,
        within: float,
        ahead: timedelta = timedelta(),
    ) -> Fields:
        payload, sig = self._encode(verb, {"id": request_id, **arguments}, ahead)
        waiting: asyncio.Future[Fields | HomeAssistantError] = self._hass.loop.create_future()
        asked = self._waiting[waiting] = _Asked(verb, request_id, sig, not ahead)
        outcome: Fields | HomeAssistantError = NoResponseError()
        try:
            async with asyncio.timeout(within):
                await self._publish(verb, payload)
                outcome = await waiting
        except TimeoutError:
            outcome = NoResponseError(heard_unverified=asked.heard_unverified)
        finally:
            del self._waiting[waiting]
            # Nobody would hear of it, so it must not take the next card.
            if "expires" in arguments and isinstance(outcome, NoResponseError):
                self._hass.async_create_task(self._cancel(request_id))
        if isinstance(outcome, Fields):
            return outcome
        raise outcome

    @staticmethod
    def expiry(now: datetime) -> str:
        """Early enough for the response to come before the time-out."""
        return (now + timedelta(seconds=RESPONSE_SECONDS / 2)).isoformat()

    @callback
    def async_respond(self, verb: str, response: Fields) -> None:
        """Other clients' responses come here too, with ids of any type."""
        for waiting, asked in self._waiting.items():
            if (asked.verb, asked.id) != (verb, response.raw.get("id")) or waiting.done():
                continue
            # Any other answers a forgery that has borrowed the id, or an earlier request.
            if asked.sig is None or asked.sig == response.raw.get("request_sig"):
                waiting.set_result(self._outcome(asked, response))

    @callback
    def async_note_unverified(self, payload: bytes) -> None:
        """A response that is not signed with our secret. It is not parsed."""
        for asked in self._waiting.values():
            asked.heard_unverified |= asked.id.encode() in payload[:_ID_WITHIN_BYTES]

    @callback
    def async_give_up(self, spare: str | None = None) -> None:
        """On all, but for those with the verb to `spare`."""
        for waiting, asked in self._waiting.items():
            if not waiting.done() and asked.verb != spare:
                waiting.set_result(NoResponseError())

    def _outcome(self, asked: _Asked, response: Fields) -> Fields | HomeAssistantError:
        if response.text("status") == "ok":
            if asked.is_by_own_clock:
                self._issues.async_note_accepted()
            return response.section("data")
        cause = response.section("error").text("cause", "")
        if cause == "clock_skew":
            skew = ClockSkewError(response.section("error"))
            self._issues.async_raise(CLOCK_SKEW, **skew.words)
            return skew
        if cause == "unsigned":
            self._issues.async_ask_for_secret()
            return HomeAssistantError(translation_domain=DOMAIN, translation_key="secret_required")
        return _refusal(response)

    def _encode(
        self, verb: str, request: Mapping[str, object], ahead: timedelta = timedelta()
    ) -> tuple[bytes, str | None]:
        """The payload, and any `sig`."""
        if self._secret is None:
            return json_bytes(request), None
        # With fewer digits, a repeated order could look like a replay.
        time = (dt_util.utcnow() + ahead).isoformat(timespec="microseconds")
        return self._secret.sign(self._topic(verb), json_bytes({**request, "time": time}))

    def _topic(self, verb: str) -> str:
        return f"{self._root}/request/{verb}"

    async def _publish(self, verb: str, payload: bytes) -> None:
        # At QoS 1 the client would send it again after a reconnection, however late.
        await mqtt.async_publish(self._hass, self._topic(verb), payload, qos=0)

    async def _cancel(self, request_id: str) -> None:
        payload, _ = self._encode("card/cancel", {"id": ulid_now(), "request_id": request_id})
        with contextlib.suppress(HomeAssistantError):
            await self._publish("card/cancel", payload)


def _refusal(response: Fields) -> HomeAssistantError:
    error = response.section("error")
    code = error.text("code", "unknown")
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key=code if code in _EXPLAINED_CODES else "refused",
        translation_placeholders={
            "code": code,
            "message": error.text("message", ""),
            "request_id": response.text("id"),
        },
    )
