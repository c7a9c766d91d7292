"""Checks whether a secret that the user has typed is the bridge's main secret.

A bridge has one main secret, which signs its events and states. It may also have limited secrets,
which can only send certain requests, and are of no use to the integration. The config flow calls
this before there is a config entry, so the check sends its own pings.
"""

import asyncio
import contextlib
from collections.abc import Callable
from enum import StrEnum, auto

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.json import json_bytes
from homeassistant.util import dt as dt_util
from homeassistant.util.ulid import ulid_now

from .discovery import async_temporary_subscription
from .fields import Fields
from .requests import PING
from .signing import Secret, looks_signed

_TIMEOUT_SECONDS = 5


class SecretCheckResult(StrEnum):
    """The outcome of a check. Each value but the first is the key of a config flow error."""

    MAIN_SECRET = auto()
    LIMITED_SECRET = auto()
    INVALID_SECRET = auto()
    NOT_SIGNING = auto()
    NO_ANSWER = auto()


async def async_check_secret(
    hass: HomeAssistant, root_topic: str, secret: Secret, info_payload: bytes
) -> SecretCheckResult:
    """Check a secret against the bridge itself or, if that does not answer, against its `info`.

    `info_payload` is what the broker has retained. Anyone may have replaced it, so an `info` that
    does not verify is no proof that the secret is wrong.
    """
    is_info_verified = secret.verify(f"{root_topic}/info", info_payload)
    request_id = ulid_now()
    body = json_bytes({"id": request_id, "time": dt_util.utcnow()})
    request, signature = secret.sign(f"{root_topic}/request/{PING}", body)

    def is_verified(payload: bytes) -> bool:
        return secret.verify(f"{root_topic}/response/{PING}", payload)

    def answers_request(payload: bytes) -> bool:
        """Any signed response counts, even a refusal for clock skew."""
        return is_verified(payload) and Fields.parse(payload).raw.get("request_sig") == signature

    response = await _async_ping(hass, root_topic, request_id, request, answers_request)
    if response is None:
        return SecretCheckResult.MAIN_SECRET if is_info_verified else SecretCheckResult.NO_ANSWER
    if not answers_request(response):
        if looks_signed(response):
            return SecretCheckResult.INVALID_SECRET
        return SecretCheckResult.NOT_SIGNING
    if is_info_verified:
        return SecretCheckResult.MAIN_SECRET

    # A limited secret may ping too. But only the main one signs the refusal of an unsigned request.
    unsigned_id = ulid_now()
    unsigned_request = json_bytes({"id": unsigned_id})
    refusal = await _async_ping(hass, root_topic, unsigned_id, unsigned_request, is_verified)
    if refusal is None:
        return SecretCheckResult.NO_ANSWER
    if is_verified(refusal):
        return SecretCheckResult.MAIN_SECRET
    return SecretCheckResult.LIMITED_SECRET


async def _async_ping(
    hass: HomeAssistant,
    root_topic: str,
    request_id: str,
    request: bytes,
    is_expected: Callable[[bytes], bool],
) -> bytes | None:
    """Send a ping, and return the first response for which `is_expected` holds.

    Someone else may answer before the bridge does, so other responses do not end the wait. After
    the timeout, this returns the last response with the request's id, or None if there was none.
    """
    last_response: bytes | None = None
    done = asyncio.Event()

    @callback
    def on_response(_topic: str, payload: bytes) -> None:
        nonlocal last_response
        if request_id.encode() in payload and not done.is_set():
            last_response = payload
            if is_expected(payload):
                done.set()

    with contextlib.suppress(TimeoutError, HomeAssistantError):
        async with async_temporary_subscription(hass, f"{root_topic}/response/{PING}", on_response):
            await mqtt.async_publish(hass, f"{root_topic}/request/{PING}", request, qos=0)
            await asyncio.wait_for(done.wait(), _TIMEOUT_SECONDS)
    return last_response
