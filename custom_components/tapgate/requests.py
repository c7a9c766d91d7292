"""Requests to a bridge, and the wait for their responses."""

import asyncio
import contextlib
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any
from weakref import WeakValueDictionary

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.json import json_bytes
from homeassistant.util.ulid import ulid_now

from .const import DOMAIN
from .fields import Fields

RESPONSE_SECONDS = 10
_EXPLAINED_CODES = (
    *("auth_failed", "busy", "insufficient_funds", "limit_exceeded", "no_card", "no_wallet"),
    *("not_applied", "not_found", "outcome_unknown", "protected_block", "reader_unavailable"),
    *("unauthorized", "unexplained_balance", "unsupported", "wrong_card"),
    *("card_taken", "lockdown", "output_unavailable", "random_uid", "roster_unavailable"),
)


class NoResponseError(HomeAssistantError):
    def __init__(self) -> None:
        super().__init__(translation_domain=DOMAIN, translation_key="no_response")


class Requests:
    def __init__(self, hass: HomeAssistant, root: str) -> None:
        self._hass = hass
        self._root = root
        self._waiting: dict[asyncio.Future[Fields | HomeAssistantError], tuple[str, str]] = {}
        """With the verb and the id."""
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
        request_id = request_id or ulid_now()
        waiting = self._hass.loop.create_future()
        self._waiting[waiting] = (verb, request_id)
        outcome: Fields | HomeAssistantError = NoResponseError()
        try:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(RESPONSE_SECONDS + slack + arguments.get("wait", 0)):
                    await self._publish(verb, {"id": request_id, **arguments})
                    outcome = await waiting
        finally:
            del self._waiting[waiting]
            # Nobody would hear of it, so it must not take the next card.
            if "expires" in arguments and isinstance(outcome, NoResponseError):
                self._hass.async_create_task(self._cancel(request_id))
        if isinstance(outcome, HomeAssistantError):
            raise outcome
        return outcome

    @staticmethod
    def expiry(now: datetime) -> str:
        """Early enough for the response to come before the time-out."""
        return (now + timedelta(seconds=RESPONSE_SECONDS / 2)).isoformat()

    @callback
    def async_respond(self, verb: str, response: Fields) -> None:
        """Other clients' responses come here too, with ids of any type."""
        for waiting, asked in self._waiting.items():
            if asked == (verb, response.raw.get("id")) and not waiting.done():
                is_ok = response.text("status") == "ok"
                waiting.set_result(response.section("data") if is_ok else _refusal(response))

    @callback
    def async_give_up(self) -> None:
        for waiting in self._waiting:
            if not waiting.done():
                waiting.set_result(NoResponseError())

    async def _publish(self, verb: str, request: Mapping[str, object]) -> None:
        # At QoS 1 the client would send it again after a reconnection, however late.
        topic = f"{self._root}/request/{verb}"
        await mqtt.async_publish(self._hass, topic, json_bytes(request), qos=0)

    async def _cancel(self, request_id: str) -> None:
        with contextlib.suppress(HomeAssistantError):
            await self._publish("card/cancel", {"request_id": request_id})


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
