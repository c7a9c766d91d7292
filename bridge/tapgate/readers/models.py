"""The table of models."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from tapgate.cards.card import Family
from tapgate.common.errors import Code, RequestError
from tapgate.readers.drivers import card_abilities as cards
from tapgate.readers.drivers import module_abilities as module
from tapgate.readers.drivers.base import Driver
from tapgate.readers.drivers.jmy6 import Jmy6
from tapgate.readers.drivers.jmy6_families import HasFelica, HasIso15693, HasResidentId
from tapgate.readers.drivers.m102gpc import M102gpc
from tapgate.readers.drivers.m7941m3 import M7941m3, M7941m3Listener
from tapgate.readers.drivers.rc522 import Rc522
from tapgate.readers.drivers.rfid2 import Rfid2
from tapgate.readers.framing import rc522, rfid2
from tapgate.readers.framing.addressed import AddressedDecoder
from tapgate.readers.framing.decoder import Decoder
from tapgate.readers.framing.jmy6 import Jmy6Decoder
from tapgate.readers.framing.report import ReportDecoder
from tapgate.readers.settings import ReaderSettings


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
    antennas: range = range(1, 2)
    self_lit_leds: tuple[str, ...] = ()
    """The LED pins that the module switches by itself, which must not work a lock."""
    left_out: tuple[tuple[str, str], ...] = ()
    """What its manual has and Tapgate does not use, and why."""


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
        antennas=range(1, 3),
        left_out=(("Resent commands", "The manual does not promise that one runs only once."),),
    ),
    "m102gpc": Model(
        M102gpc,
        AddressedDecoder,
        factory_bauds=(19200, 115200),
        options=frozenset({"address", "length_bytes", "refuse_copies"}),
        shares_port_by="address",
        # Section 2.2 of its manual: lit by any card, from power-on until the host first speaks.
        self_lit_leds=("led2",),
        left_out=(
            ("`3A` with a family other than A", "It is for other models: this one reads type A."),
            ("The auto-search bit of `05`", "The manual gives no form for its reports."),
        ),
    ),
    "jmy6": Model(
        Jmy6,
        Jmy6Decoder,
        factory_bauds=(115200,),
        options=frozenset({"antenna"}),
        shares_port_by="antenna",
        antennas=range(256),
        left_out=(
            ("The SPI link", "Tapgate speaks to serial ports only, for now."),
            ("The JMY626's USB HID link", "The manual does not give the form of its reports."),
        ),
    ),
    "rc522_uart": Model(
        Rc522,
        rc522.ReplyDecoder,
        factory_bauds=(115200,),
        options=frozenset(),
        left_out=(("Test mode `02`", "The notes do not say what it does."),),
    ),
}

CAPABILITIES: dict[str, tuple[type, str]] = {
    "led": (module.HasLeds, "switch an LED"),
    "beep": (module.HasBuzzer, "sound a buzzer"),
    "identity": (module.HasIdentity, "tell its firmware"),
    "antenna": (module.HasField, "switch its antenna"),
    "restart": (module.HasRestart, "be restarted"),
    "baud": (module.HasBaudRate, "change its baud rate"),
    "key_store": (module.HasKeyStore, "store keys"),
    "sam": (module.HasSam, "use SAM cards"),
    "sam_pps": (module.HasSamPps, "change a SAM card's rate after its reset"),
    "classic": (cards.HasClassic, "read and write MIFARE Classic cards, and their wallets"),
    "pages": (cards.HasPages, "read and write Ultralight and NTAG tags, and their NDEF data"),
    "ntag": (cards.HasNtag, "use an NTAG's version, password, counter, sectors and signature"),
    "apdu": (cards.HasApdus, "exchange APDUs with ISO 14443-4 cards"),
    "pps": (cards.HasPps, "change an ISO 14443-4 card's rate"),
    "iso15693": (HasIso15693, "read and write ISO 15693 tags"),
    "felica": (HasFelica, "exchange frames with FeliCa cards"),
    "resident_id": (HasResidentId, "read resident ID cards"),
}
"""By their names in `info`: the class that a driver inherits, and what it then can do."""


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
    # A restart would put out the pin that drives a relay.
    lacks = ["led"] * (not led_names(settings)) + ["restart"] * bool(settings.relay_leds)
    has = (name for name, (ability, _) in CAPABILITIES.items() if issubclass(driver, ability))
    return [name for name in has if name not in lacks]


def led_names(settings: ReaderSettings) -> tuple[str, ...]:
    driver = driver_class(settings)
    leds = driver.LEDS if issubclass(driver, module.HasLeds) else ()
    return tuple(led for led in leds if led not in settings.relay_leds)


def families(settings: ReaderSettings) -> tuple[Family, ...]:
    """Those that the reader could look for."""
    driver = driver_class(settings)
    return driver.FAMILIES if issubclass(driver, cards.SelectsCards) else (Family.ISO14443A,)


def require(settings: ReaderSettings, capability: str) -> ReaderSettings:
    if capability not in capabilities(settings):
        model = settings.model + ", listen only" * settings.listen_only
        model += ", driving a relay" * bool(settings.relay_leds)
        message = f"{settings.id} ({model}) cannot {CAPABILITIES[capability][1]}."
        raise RequestError(Code.UNSUPPORTED, message)
    return settings
