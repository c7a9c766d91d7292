"""Requests to a bridge, and the wait for their responses."""

import asyncio
from collections.abc import Mapping

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.json import json_bytes
from homeassistant.util.ulid import ulid_now

from .const import DOMAIN
from .messages import Fields

RESPONSE_SECONDS = 10
_EXPLAINED_CODES = ("busy", "not_found", "reader_unavailable", "unsupported")


class NoResponseError(HomeAssistantError):
    def __init__(self) -> None:
        super().__init__(translation_domain=DOMAIN, translation_key="no_response")


class Requests:
    def __init__(self, hass: HomeAssistant, root: str) -> None:
        self._hass = hass
        self._root = root
        self._waiting: dict[str, asyncio.Future[Fields | HomeAssistantError]] = {}

    async def async_call(self, verb: str, arguments: Mapping[str, object]) -> Fields:
        """The response's data. Raises a translated error on a refusal or a time-out."""
        request_id = ulid_now()
        self._waiting[request_id] = self._hass.loop.create_future()
        payload = json_bytes({"id": request_id, **arguments})
        try:
            async with asyncio.timeout(RESPONSE_SECONDS):
                # At QoS 1 the client would send it again after a reconnection, however late.
                await mqtt.async_publish(self._hass, f"{self._root}/request/{verb}", payload, qos=0)
                outcome = await self._waiting[request_id]
        except TimeoutError:
            raise NoResponseError from None
        finally:
            del self._waiting[request_id]
        if isinstance(outcome, HomeAssistantError):
            raise outcome
        return outcome

    @callback
    def async_respond(self, response: Fields) -> None:
        """Other clients' responses come here too, with ids of any type."""
        waiting = self._waiting.get(str(response.raw.get("id")))
        if waiting and not waiting.done():
            is_ok = response.text("status") == "ok"
            waiting.set_result(response.section("data") if is_ok else _refusal(response))

    @callback
    def async_give_up(self) -> None:
        for waiting in self._waiting.values():
            if not waiting.done():
                waiting.set_result(NoResponseError())


def _refusal(response: Fields) -> HomeAssistantError:
    error = response.section("error")
    code = error.text("code", "unknown")
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key=code if code in _EXPLAINED_CODES else "refused",
        translation_placeholders={"code": code, "message": error.text("message", "")},
    )
