"""The interfaces that a driver inherits to declare what its module can do without a card.

Class attributes in capitals hold each model's limits. Those that end in `_CODES` map a baud rate to
the code by which the module's manual names it.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar

from tapgate.readers.link import Link

# A card needs 5 ms to lose its state without the field, and 5 ms to wake with it.
_FIELD_PAUSE_SECONDS = 0.006


class HasLeds(ABC):
    """The module has LEDs, or LED pins, that the host can switch."""

    LEDS: ClassVar[tuple[str, ...]]

    @abstractmethod
    def set_led(self, led: str, leds: Mapping[str, bool]) -> None:
        """Switch `led` to its value in `leds`, which holds the wanted state of all of them."""


class HasBuzzer(ABC):
    """The module has a buzzer."""

    MAX_BEEP_MS: ClassVar[int] = 2550

    @abstractmethod
    def beep(self, milliseconds: int) -> None: ...


class HasIdentity(ABC):
    """The module can describe itself."""

    @abstractmethod
    def identity(self) -> dict[str, object]:
        """Return `product`, `firmware`, `serial_number` and other fields, where it has them."""


class HasField(ABC):
    """The module can switch its antenna's radio field off and on."""

    @abstractmethod
    def switch_field(self, on: bool) -> None:
        """Switch the field. Without it, a card has no power and loses its state."""

    def reset_cards(self) -> None:
        """Power-cycle every card in the field."""
        for on in (False, True):
            self.switch_field(on)
            time.sleep(_FIELD_PAUSE_SECONDS)


class HasRestart(ABC):
    """The module, or its reader chip, can be restarted by a command."""

    @abstractmethod
    def restart(self) -> None: ...


class HasBaudRate(ABC):
    """The module can change the baud rate of its serial line."""

    BAUD_CODES: ClassVar[Mapping[int, int]]

    @abstractmethod
    def set_baud(self, baud: int) -> None:
        """Change the module's rate until it next loses power. The port's rate is not changed."""


class HasKeyStore(ABC):
    """The module can store MIFARE Classic keys, so that the bridge need not keep them."""

    KEY_SLOTS: ClassVar[range]
    SLOT_IS_SECTOR: ClassVar[bool] = False
    """Whether a stored key opens only the sector with its slot's number."""

    @abstractmethod
    def store_key(self, slot: int, secret: bytes) -> None: ...


class HasSam(ABC):
    """The module has slots for SAMs (secure access modules), which are contact smart cards.

    The slots are numbered as in the module's manual.
    """

    SAM_SLOTS: ClassVar[range]
    SAM_BAUD_CODES: ClassVar[Mapping[int, int]]

    @abstractmethod
    def reset_sam(self, slot: int, baud: int) -> bytes:
        """Reset a SAM, and return its answer to reset (ATR)."""

    @abstractmethod
    def exchange_with_sam(self, slot: int, apdu: bytes) -> bytes: ...


class HasSamPps(ABC):
    """The module can change the baud rate of a SAM (PPS)."""

    SAM_PPS_CODES: ClassVar[Mapping[int, int]]

    @abstractmethod
    def change_sam_baud(self, slot: int, baud: int) -> None:
        """Change the rate. This works only directly after `reset_sam`."""


class HasProbe(ABC):
    """`tapgate probe` and `tapgate init` can recognise the model on a port."""

    PROBE_FIRST: ClassVar[bool] = False
    """Whether the probes of other models would disturb the module, so that its own goes first."""

    @classmethod
    @abstractmethod
    def probe(cls, link: Link, timeout: float) -> str | None:
        """Check whether a module of this model is on the link.

        Return its firmware version, or "" if it cannot tell that. If it is not there, return None
        or let the NoReplyError of `link.ask` through. Send only requests that change no card and
        nothing that a module stores, because any model may receive them.
        """


def encode_duration(milliseconds: int) -> bytes:
    """Encode a duration in units of 10 ms, rounded up so that a short beep is still a beep."""
    return bytes([(milliseconds + 9) // 10])
