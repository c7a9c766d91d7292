"""The table of supported reader models, and the functions that say what a reader can do.

A model's key in `MODELS` is the value of `model` in the config. Config validation, probing, the
manual's tables, fuzzing and the tests that run on every model all follow from this table.

What a model can do is not listed here: it follows from the ability classes that its driver
inherits, and `CAPABILITIES` gives each of those classes its public name.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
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
from tapgate.readers.framing import addressed, jmy6, rc522, rfid2
from tapgate.readers.framing.decoder import Decoder
from tapgate.readers.framing.report import ReportDecoder
from tapgate.readers.settings import ReaderSettings


@dataclass(frozen=True, slots=True)
class Model:
    """Everything about a model of reader module that does not follow from its driver's classes."""

    driver: type[Driver]
    decoder: Callable[[], Decoder[Any]]
    """Makes a decoder for the bytes that the module sends."""
    factory_bauds: tuple[int, ...]
    """The baud rates that a module may have when its power comes on."""
    options: frozenset[str]
    """The model-specific reader settings that the config accepts for this model."""
    shares_port_by: str | None = None
    """The setting that tells several readers on one port apart, if they may share a port."""
    listen_only_driver: type[Driver] | None = None
    """The driver to use for a reader with `listen_only`."""
    antennas: range = range(1, 2)
    self_lit_leds: tuple[str, ...] = ()
    """The LED pins that the module switches by itself, and that therefore must not drive a lock."""
    reads_long_uids: bool = True
    """Whether the module can identify a card with a seven-byte UID."""
    tolerates_echo: bool = True
    """Whether the driver works on a line that echoes its requests, as RS-485 adapters may."""
    commands: tuple[IntEnum, ...] = ()
    """The commands of the vendor's manual that Tapgate implements, for the table in the docs."""
    left_out: tuple[tuple[str, str], ...] = ()
    """Each feature of the vendor's manual that Tapgate does not use, and the reason."""


MODELS = {
    "7941m3": Model(
        M7941m3,
        ReportDecoder,
        factory_bauds=(19200,),
        options=frozenset({"listen_only"}),
        listen_only_driver=M7941m3Listener,
        commands=addressed.COMMANDS_OF_7941M3,
    ),
    "rfid2": Model(
        Rfid2,
        rfid2.ReplyDecoder,
        factory_bauds=(115200,),
        options=frozenset({"antenna"}),
        shares_port_by="antenna",
        antennas=range(1, 3),
        tolerates_echo=False,
        commands=tuple(rfid2.Command),
        left_out=(("Resent commands", "The manual does not promise that one runs only once."),),
    ),
    "m102gpc": Model(
        M102gpc,
        addressed.AddressedDecoder,
        factory_bauds=(19200, 115200),
        options=frozenset({"address", "length_bytes", "refuse_copies"}),
        shares_port_by="address",
        # From power-on until its first command, it lights this for any card (manual, section 2.2).
        self_lit_leds=("led2",),
        commands=tuple(addressed.Command),
        left_out=(
            ("`3A` with a family other than A", "It is for other models: this one reads type A."),
            ("The auto-search bit of `05`", "The manual gives no form for its reports."),
        ),
    ),
    "jmy6": Model(
        Jmy6,
        jmy6.Jmy6Decoder,
        factory_bauds=(115200,),
        options=frozenset({"antenna"}),
        shares_port_by="antenna",
        antennas=range(256),
        commands=tuple(jmy6.Command),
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
        reads_long_uids=False,
        tolerates_echo=False,
        commands=tuple(rc522.Command),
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
"""For each capability's name in `info`: its ability class, and words that follow "It can"."""


def line_bauds(readers: Sequence[ReaderSettings]) -> list[int]:
    """Return the baud rates that the modules on one port may have, the likeliest first."""
    configured = [reader.baud for reader in readers if reader.baud]
    # A module forgets its rate when it loses power, so the factory's rates are always included.
    factory = MODELS[readers[0].model].factory_bauds
    return list(dict.fromkeys([*configured, *factory]))


def driver_class(settings: ReaderSettings) -> type[Driver]:
    model = MODELS[settings.model]
    if settings.listen_only and model.listen_only_driver:
        return model.listen_only_driver
    return model.driver


def capabilities(settings: ReaderSettings) -> list[str]:
    """Return the names of the capabilities that this reader has, as it is configured."""
    driver = driver_class(settings)
    unusable = set()
    if not led_names(settings):
        unusable.add("led")
    if settings.relay_leds:
        # A restart would switch off the pin that drives a relay.
        unusable.add("restart")
    return [
        name
        for name, (ability, _) in CAPABILITIES.items()
        if issubclass(driver, ability) and name not in unusable
    ]


def led_names(settings: ReaderSettings) -> tuple[str, ...]:
    """Return the reader's LEDs, without the pins that drive a relay."""
    driver = driver_class(settings)
    leds = driver.LEDS if issubclass(driver, module.HasLeds) else ()
    return tuple(led for led in leds if led not in settings.relay_leds)


def families(settings: ReaderSettings) -> tuple[Family, ...]:
    """Return the card families that the reader is able to search for."""
    driver = driver_class(settings)
    return driver.FAMILIES if issubclass(driver, cards.SelectsCards) else (Family.ISO14443A,)


def require(settings: ReaderSettings, capability: str) -> ReaderSettings:
    """Return `settings` if the reader has the capability, and raise `unsupported` if not."""
    if capability in capabilities(settings):
        return settings
    description = settings.model
    if settings.listen_only:
        description += ", listen only"
    if settings.relay_leds:
        description += ", driving a relay"
    _, action = CAPABILITIES[capability]
    raise RequestError(Code.UNSUPPORTED, f"{settings.id} ({description}) cannot {action}.")
