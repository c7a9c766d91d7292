"""Whether a secret is a bridge's own, for the config flow."""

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

from .discovery import async_listening
from .fields import Fields
from .requests import PING
from .signing import Secret, looks_signed

ANSWER_SECONDS = 5


class Verdict(StrEnum):
    """All but the first are errors of the flow."""

    OWN = auto()
    LIMITED_SECRET = auto()
    INVALID_SECRET = auto()
    NOT_SIGNING = auto()
    NO_ANSWER = auto()


async def async_check_secret(
    hass: HomeAssistant, root: str, secret: Secret, info: bytes
) -> Verdict:
    """`info` is what the broker has kept, which anyone may have replaced."""
    asking, answering = f"{root}/request/{PING}", f"{root}/response/{PING}"
    has_signed_info = secret.has_signed(f"{root}/info", info)

    def is_signed(payload: bytes) -> bool:
        return secret.has_signed(answering, payload)

    request_id = ulid_now()
    request, sig = secret.sign(asking, json_bytes({"id": request_id, "time": dt_util.utcnow()}))

    def is_answer(payload: bytes) -> bool:
        """A refusal for clock skew is one too."""
        return is_signed(payload) and Fields.parse(payload).raw.get("request_sig") == sig

    last = await _async_ask(hass, root, request_id, request, is_answer)
    if last is None:
        return Verdict.OWN if has_signed_info else Verdict.NO_ANSWER
    if not is_answer(last):
        return Verdict.INVALID_SECRET if looks_signed(last) else Verdict.NOT_SIGNING
    if has_signed_info:
        return Verdict.OWN
    # Any of its secrets may ping. But only its own signs the refusal of an unsigned request.
    request_id = ulid_now()
    last = await _async_ask(hass, root, request_id, json_bytes({"id": request_id}), is_signed)
    if last is None:
        return Verdict.NO_ANSWER
    return Verdict.OWN if is_signed(last) else Verdict.LIMITED_SECRET


async def _async_ask(
    hass: HomeAssistant,
    root: str,
    request_id: str,
    request: bytes,
    is_wanted: Callable[[bytes], bool],
) -> bytes | None:
    """The wanted response, or else the last with that id: a stranger may answer first."""
    last: bytes | None = None
    has_come = asyncio.Event()

    @callback
    def hear(_topic: str, payload: bytes) -> None:
        nonlocal last
        if request_id.encode() in payload and not has_come.is_set():
            last = payload
            if is_wanted(payload):
                has_come.set()

    with contextlib.suppress(TimeoutError, HomeAssistantError):
        async with async_listening(hass, f"{root}/response/{PING}", hear):
            await mqtt.async_publish(hass, f"{root}/request/{PING}", request, qos=0)
            await asyncio.wait_for(has_come.wait(), ANSWER_SECONDS)
    return last
