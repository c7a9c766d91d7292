"""The actions `tapgate.beep` and `tapgate.set_led`."""

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv

from ..client.bridge import Bridge
from ..client.messages import ReaderInfo
from ..const import DOMAIN, LONGEST_BEEP_MS, USUAL_BEEP_MS
from .targets import async_all, invalid, reader_of

_READERS = probatio.All(probatio.EnsureList(), probatio.NonEmpty(), [cv.string])
_BEEP = probatio.Schema(
    {
        probatio.Required(ATTR_DEVICE_ID): _READERS,
        probatio.Optional("milliseconds", default=USUAL_BEEP_MS): probatio.All(
            probatio.Coerce(int), probatio.Range(1, LONGEST_BEEP_MS)
        ),
    }
)
_SET_LED = probatio.Schema(
    {
        probatio.Required(ATTR_DEVICE_ID): _READERS,
        probatio.Required("led"): cv.string,
        # Not `on`, as on MQTT: YAML reads that key as true.
        probatio.Optional("state", default=True): cv.boolean,
        probatio.Optional("seconds"): probatio.All(
            probatio.Coerce(float), probatio.Range(0.01, 86_400)
        ),
    }
)


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    hass.services.async_register(DOMAIN, "beep", _beep, _BEEP)
    hass.services.async_register(DOMAIN, "set_led", _set_led, _SET_LED)


async def _beep(call: ServiceCall) -> None:
    readers = [reader_of(call.hass, device_id) for device_id in call.data[ATTR_DEVICE_ID]]
    for _, reader in readers:
        if not reader.can_beep:
            raise invalid("no_buzzer", reader=reader.name)
    await _command(readers, "reader/beep", milliseconds=call.data["milliseconds"])


async def _set_led(call: ServiceCall) -> None:
    readers = [reader_of(call.hass, device_id) for device_id in call.data[ATTR_DEVICE_ID]]
    led = call.data["led"]
    for _, reader in readers:
        if not reader.leds:
            raise invalid("no_leds", reader=reader.name)
        if led not in reader.leds:
            raise invalid("unknown_led", reader=reader.name, led=led, leds=", ".join(reader.leds))
    timing = {"seconds": call.data["seconds"]} if "seconds" in call.data else {}
    await _command(readers, "reader/led", led=led, on=call.data["state"], **timing)


async def _command(readers: list[tuple[Bridge, ReaderInfo]], verb: str, **values: object) -> None:
    await async_all(bridge.async_command(verb, reader.id, **values) for bridge, reader in readers)
