"""The actions `tapgate.beep` and `tapgate.set_led`, which signal on one or several readers.

Every reader is first checked for the buzzer or the LED, so an invalid call changes nothing.
"""

import asyncio

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv

from ..client.bridge import BridgeClient
from ..client.messages import ReaderInfo
from ..const import DEFAULT_BEEP_MS, DOMAIN, MAX_BEEP_MS
from ..targets import find_reader, validation_error
from .call_data import pick_fields

_MAX_LED_SECONDS = 24 * 60 * 60
_DEVICE_IDS = probatio.All(probatio.EnsureList(), probatio.NonEmpty(), [cv.string])
_BEEP_SCHEMA = probatio.Schema(
    {
        probatio.Required(ATTR_DEVICE_ID): _DEVICE_IDS,
        probatio.Optional("milliseconds", default=DEFAULT_BEEP_MS): probatio.All(
            probatio.Coerce(int), probatio.Range(1, MAX_BEEP_MS)
        ),
    }
)
_SET_LED_SCHEMA = probatio.Schema(
    {
        probatio.Required(ATTR_DEVICE_ID): _DEVICE_IDS,
        probatio.Required("led"): cv.string,
        # On MQTT this field is called `on`, but YAML would read that key as true.
        probatio.Optional("state", default=True): cv.boolean,
        probatio.Optional("seconds"): probatio.All(
            probatio.Coerce(float), probatio.Range(0.01, _MAX_LED_SECONDS)
        ),
    }
)


@callback
def async_setup_reader_actions(hass: HomeAssistant) -> None:
    hass.services.async_register(DOMAIN, "beep", _beep, _BEEP_SCHEMA)
    hass.services.async_register(DOMAIN, "set_led", _set_led, _SET_LED_SCHEMA)


async def _beep(call: ServiceCall) -> None:
    readers = _find_readers(call)
    for _, reader in readers:
        if not reader.can_beep:
            raise validation_error("no_buzzer", reader=reader.name)
    await _command_all(readers, "reader/beep", milliseconds=call.data["milliseconds"])


async def _set_led(call: ServiceCall) -> None:
    readers = _find_readers(call)
    led = call.data["led"]
    for _, reader in readers:
        if not reader.leds:
            raise validation_error("no_leds", reader=reader.name)
        if led not in reader.leds:
            leds = ", ".join(reader.leds)
            raise validation_error("unknown_led", reader=reader.name, led=led, leds=leds)
    duration = pick_fields(call, "seconds")
    await _command_all(readers, "reader/led", led=led, on=call.data["state"], **duration)


def _find_readers(call: ServiceCall) -> list[tuple[BridgeClient, ReaderInfo]]:
    return [find_reader(call.hass, device_id) for device_id in call.data[ATTR_DEVICE_ID]]


async def _command_all(
    readers: list[tuple[BridgeClient, ReaderInfo]], verb: str, **arguments: object
) -> None:
    """Command all readers at once. The first error is raised only when all have finished."""
    commands = [
        bridge.async_command_reader(verb, reader.id, **arguments) for bridge, reader in readers
    ]
    for outcome in await asyncio.gather(*commands, return_exceptions=True):
        if isinstance(outcome, BaseException):
            raise outcome
