"""The table of models."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from tapgate.readers._drivers.base import Driver, HasBuzzer, HasLeds
from tapgate.readers._drivers.m102gpc import M102gpc
from tapgate.readers._drivers.m7941m3 import M7941m3, M7941m3Listener
from tapgate.readers._drivers.rfid2 import Rfid2
from tapgate.readers._framing import rfid2
from tapgate.readers._framing.addressed import AddressedDecoder
from tapgate.readers._framing.decoder import Decoder
from tapgate.readers._framing.report import ReportDecoder
from tapgate.readers._settings import ReaderSettings


@dataclass(frozen=True, slots=True)
class Model:
    driver: type[Driver]
    decoder: Callable[[], Decoder[Any]]
    factory_bauds: tuple[int, ...]
    """The rates that a module may have when its power comes on."""
    options: frozenset[str]
    """The settings that mean something on this model and not on all."""
    shares_port_by: str | None = None
    """The setting that tells readers on one port apart."""
    listener: type[Driver] | None = None
    """The driver for `listen_only`."""


MODELS = {
    "7941m3": Model(
        M7941m3,
        ReportDecoder,
        factory_bauds=(19200,),
        options=frozenset({"listen_only"}),
        listener=M7941m3Listener,
    ),
    "rfid2": Model(
        Rfid2,
        rfid2.ReplyDecoder,
        factory_bauds=(115200,),
        options=frozenset({"antenna"}),
        shares_port_by="antenna",
    ),
    "m102gpc": Model(
        M102gpc,
        AddressedDecoder,
        factory_bauds=(19200, 115200),
        options=frozenset({"address", "length_bytes", "refuse_copies"}),
        shares_port_by="address",
    ),
}

_CAPABILITIES = {"led": HasLeds, "beep": HasBuzzer}


def line_bauds(readers: Sequence[ReaderSettings]) -> list[int]:
    """The rates that the modules on one port may have, the likeliest first."""
    # A module forgets its rate with its power, so the factory's rates are always among them.
    rates = [reader.baud for reader in readers if reader.baud]
    return list(dict.fromkeys([*rates, *MODELS[readers[0].model].factory_bauds]))


def driver_class(settings: ReaderSettings) -> type[Driver]:
    model = MODELS[settings.model]
    return model.listener if settings.listen_only and model.listener else model.driver


def capabilities(settings: ReaderSettings) -> list[str]:
    driver = driver_class(settings)
    return [name for name, ability in _CAPABILITIES.items() if issubclass(driver, ability)]


def led_names(settings: ReaderSettings) -> tuple[str, ...]:
    driver = driver_class(settings)
    return driver.LEDS if issubclass(driver, HasLeds) else ()
