"""Finds the bridges on the broker by their retained `info` messages, for the config flow."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback

from .fields import Fields, MalformedPayloadError, is_id
from .messages import BridgeInfo, UnknownApiError
from .subscriber import payload_bytes

_SUBSCRIBE_TIMEOUT_SECONDS = 10
# Retained messages follow the broker's acknowledgement, and nothing marks their end.
_RETAINED_WAIT_SECONDS = 0.5


@dataclass(frozen=True, slots=True)
class DiscoveredBridge:
    """A bridge whose `info` the broker has retained. Nothing in it has been verified."""

    name: str
    info_payload: bytes


def identify_bridge(topic: str, payload: str | bytes | bytearray) -> tuple[str, str] | None:
    """Return the id and the name in an `info` message, or None if no bridge would have sent it."""
    bridge_id = topic.split("/")[-2]
    try:
        name = BridgeInfo.from_fields(Fields.parse(payload), bridge_id).name
    except UnknownApiError:
        name = bridge_id  # Once the bridge is added, a repair issue says what to do.
    except MalformedPayloadError:
        return None
    return (bridge_id, name) if is_id(bridge_id) else None


async def async_find_bridges(hass: HomeAssistant, base_topic: str) -> dict[str, DiscoveredBridge]:
    """Return the bridges under a base topic, by their ids."""
    bridges: dict[str, DiscoveredBridge] = {}

    @callback
    def on_info(topic: str, payload: bytes) -> None:
        if identity := identify_bridge(topic, payload):
            bridge_id, name = identity
            bridges[bridge_id] = DiscoveredBridge(name, payload)

    with contextlib.suppress(TimeoutError):
        async with async_temporary_subscription(hass, f"{base_topic}/+/info", on_info):
            await asyncio.sleep(_RETAINED_WAIT_SECONDS)
    return bridges


@contextlib.asynccontextmanager
async def async_temporary_subscription(
    hass: HomeAssistant, topic: str, on_message: Callable[[str, bytes], None]
) -> AsyncIterator[None]:
    """Subscribe for the length of a block, which begins once the broker has acknowledged.

    Raises TimeoutError if the broker does not acknowledge.
    """
    subscribed = asyncio.Event()

    @callback
    def receive(message: mqtt.ReceiveMessage) -> None:
        on_message(message.topic, payload_bytes(message))

    with contextlib.ExitStack() as stack:
        stack.callback(await mqtt.async_subscribe(hass, topic, receive, qos=1, encoding=None))
        stack.callback(mqtt.async_on_subscribe_done(hass, topic, 1, subscribed.set))
        await asyncio.wait_for(subscribed.wait(), _SUBSCRIBE_TIMEOUT_SECONDS)
        yield
