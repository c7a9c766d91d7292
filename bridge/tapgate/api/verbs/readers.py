"""Verbs for a module, with or without a card on it."""

import voluptuous as vol

from tapgate.api.arguments import Choice, Flag, Number, Text
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.table import check_slot, reader_verb
from tapgate.cards.classic import KeyType


@reader_verb(
    "reader/led",
    "Switches an LED named in `info`. After `seconds` it goes back to how it was.",
    {
        vol.Required("led"): Text(),
        vol.Required("on"): Flag(),
        vol.Optional("seconds"): Number(0.01, 86_400),
    },
    needs=None,
)
def _led(
    services: RequestContext, reader: str, led: str, on: bool, seconds: float | None = None
) -> Outcome:
    return services.readers.set_led(reader, led, on, seconds)


@reader_verb(
    "reader/beep",
    "Sounds the buzzer. The response does not wait for the end.",
    {vol.Required("milliseconds"): Number(1, 60_000, whole=True)},
    needs=None,
)
def _beep(services: RequestContext, reader: str, milliseconds: int) -> Outcome:
    return services.readers.beep(reader, milliseconds)


@reader_verb(
    "reader/info",
    "Gives what the module tells of itself, such as `product`, `firmware` and `serial_number`.",
    {},
    needs="identity",
)
def _info(services: RequestContext, reader: str) -> Outcome:
    return services.readers.with_driver(reader, lambda driver: driver.identity())


@reader_verb(
    "reader/antenna",
    "Switches the field of the module, for all its antennas. It is on again when the bridge stops.",
    {vol.Required("on"): Flag()},
    needs="antenna",
    allow="control",
)
def _antenna(services: RequestContext, reader: str, on: bool) -> Outcome:
    return services.readers.switch_antenna(reader, on)


@reader_verb(
    "reader/restart",
    "Restarts the module, or its reader chip.",
    {},
    needs="restart",
    allow="control",
)
def _restart(services: RequestContext, reader: str) -> Outcome:
    return services.readers.restart(reader)


@reader_verb(
    "reader/store_key",
    "Stores key A or B of a named key in a slot of the module.",
    {
        vol.Required("key"): Text(),
        vol.Required("slot"): Number(0, 31, whole=True),
        vol.Optional("key_type", default="a"): Choice(tuple(KeyType)),
    },
    needs="key_store",
    allow="writes",
)
def _store_key(
    services: RequestContext, reader: str, key: str, slot: int, key_type: str
) -> Outcome:
    check_slot(reader, slot, services.driver(reader).KEY_SLOTS)
    if not (secret := services.classic_key(key, key_type).secret(KeyType(key_type))):
        raise invalid(f"The config has only a slot for the key '{key}', and not the key itself.")
    return services.readers.with_driver(reader, lambda driver: driver.store_key(slot, secret))
