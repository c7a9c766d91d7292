"""Verbs for a reader itself, which need no card: its LEDs, buzzer, antenna and stored keys."""

from concurrent.futures import Future
from typing import NotRequired, TypedDict

import voluptuous as vol

from tapgate.api.arguments import Choice, Flag, Number, Text
from tapgate.api.verbs.card_arguments import check_slot
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.registry import reader_verb
from tapgate.cards.classic import KeyType
from tapgate.common.durations import SECONDS_PER_DAY


@reader_verb(
    "reader/led",
    "Switches one of the LEDs that `info` names. After `seconds`, it goes back to how it was.",
    {
        vol.Required("led"): Text(),
        vol.Required("on"): Flag(),
        vol.Optional("seconds"): Number(0.01, SECONDS_PER_DAY),
    },
    needs=None,  # `set_led` checks the capability.
)
def _set_led(
    context: RequestContext, reader: str, led: str, on: bool, seconds: float | None = None
) -> Future[None]:
    return context.readers.set_led(reader, led, on, seconds)


@reader_verb(
    "reader/beep",
    "Sounds the buzzer. The response does not wait for the end of the sound.",
    {vol.Required("milliseconds"): Number(1, 60_000, whole=True)},
    needs=None,  # `beep` checks the capability.
)
def _beep(context: RequestContext, reader: str, milliseconds: int) -> Future[None]:
    return context.readers.beep(reader, milliseconds)


class ModuleIdentity(TypedDict):
    firmware: str
    product: NotRequired[str]
    firmware_date: NotRequired[str]
    serial_number: NotRequired[str]
    samv_number: NotRequired[str]
    address: NotRequired[int]


@reader_verb(
    "reader/info",
    "Returns what the module reports about itself, such as its `product`, `firmware` and "
    "`serial_number`.",
    {},
    needs="identity",
)
def _identify(context: RequestContext, reader: str) -> Future[ModuleIdentity]:
    return context.readers.with_driver(reader, lambda driver: driver.identity())


@reader_verb(
    "reader/antenna",
    "Switches the module's radio field on or off, for all its antennas. The bridge switches it on "
    "again when it stops.",
    {vol.Required("on"): Flag()},
    needs="antenna",
    allow="control",
)
def _switch_antenna(context: RequestContext, reader: str, on: bool) -> Future[None]:
    return context.readers.switch_antenna(reader, on)


@reader_verb(
    "reader/restart",
    "Restarts the module, or on some models only its reader chip.",
    {},
    needs="restart",
    allow="control",
)
def _restart(context: RequestContext, reader: str) -> Future[None]:
    return context.readers.restart(reader)


@reader_verb(
    "reader/store_key",
    "Stores key A or B of the config's `key` in a `slot` of the module.",
    {
        vol.Required("key"): Text(),
        vol.Required("slot"): Number(0, 31, whole=True),
        vol.Optional("key_type", default="a"): Choice(tuple(KeyType)),
    },
    needs="key_store",
    allow="writes",
)
def _store_key(
    context: RequestContext, reader: str, key: str, slot: int, key_type: str
) -> Future[None]:
    check_slot(reader, slot, context.driver_class(reader).KEY_SLOTS)
    secret = context.classic_key(key, key_type).secret(KeyType(key_type))
    if not secret:
        raise invalid(f"The config has only a slot for the key '{key}', and not the key itself.")
    return context.readers.with_driver(reader, lambda driver: driver.store_key(slot, secret))
