"""Finding bridges by their retained `info`."""

import asyncio
import contextlib

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback

from .fields import Fields, MalformedError, is_id
from .messages import BridgeInfo, UnknownApiError

_SUBSCRIBE_SECONDS = 10
# Retained messages follow the broker's acknowledgement, and nothing marks their end.
RETAINED_SECONDS = 0.5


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


async def async_find_bridges(hass: HomeAssistant, base_topic: str) -> dict[str, str]:
    """The name of each bridge, by its id."""
    found: dict[str, str] = {}
    topic, subscribed = f"{base_topic}/+/info", asyncio.Event()

    @callback
    def hear(message: mqtt.ReceiveMessage) -> None:
        if bridge := bridge_in(message.topic, message.payload):
            found.update([bridge])

    with contextlib.ExitStack() as stack, contextlib.suppress(TimeoutError):
        stack.callback(await mqtt.async_subscribe(hass, topic, hear, 1, None))
        stack.callback(mqtt.async_on_subscribe_done(hass, topic, 1, subscribed.set))
        async with asyncio.timeout(_SUBSCRIBE_SECONDS):
            await subscribed.wait()
        await asyncio.sleep(RETAINED_SECONDS)
    return found
