"""Finding bridges by their retained `info`."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback

from .fields import Fields, MalformedError, is_id
from .inbox import bytes_of
from .messages import BridgeInfo, UnknownApiError

_SUBSCRIBE_SECONDS = 10
# Retained messages follow the broker's acknowledgement, and nothing marks their end.
RETAINED_SECONDS = 0.5


@dataclass(frozen=True, slots=True)
class Found:
    name: str
    info: bytes


def bridge_in(topic: str, payload: str | bytes | bytearray) -> tuple[str, str] | None:
    """The id and name of the bridge whose `info` this is."""
    bridge_id = topic.split("/")[-2]
    try:
        name = BridgeInfo.of(Fields.parse(payload), bridge_id).name
    except UnknownApiError:
        name = bridge_id  # Once it is added, a repair issue says what to do.
    except MalformedError:
        return None
    return (bridge_id, name) if is_id(bridge_id) else None


async def async_find_bridges(hass: HomeAssistant, base_topic: str) -> dict[str, Found]:
    """By their ids."""
    found: dict[str, Found] = {}

    @callback
    def hear(topic: str, payload: bytes) -> None:
        if bridge := bridge_in(topic, payload):
            found[bridge[0]] = Found(bridge[1], payload)

    with contextlib.suppress(TimeoutError):
        async with async_listening(hass, f"{base_topic}/+/info", hear):
            await asyncio.sleep(RETAINED_SECONDS)
    return found


@contextlib.asynccontextmanager
async def async_listening(
    hass: HomeAssistant, topic: str, hear: Callable[[str, bytes], None]
) -> AsyncIterator[None]:
    """The block begins once the broker has acknowledged the subscription."""
    subscribed = asyncio.Event()

    @callback
    def receive(message: mqtt.ReceiveMessage) -> None:
        hear(message.topic, bytes_of(message))

    with contextlib.ExitStack() as stack:
        stack.callback(await mqtt.async_subscribe(hass, topic, receive, 1, None))
        stack.callback(mqtt.async_on_subscribe_done(hass, topic, 1, subscribed.set))
        await asyncio.wait_for(subscribed.wait(), _SUBSCRIBE_SECONDS)
        yield
