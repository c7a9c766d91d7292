"""What some modules can do by themselves, without a card."""

import time
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar

# A card needs 5 ms to lose its state without the field, and 5 ms to wake with it.
_FIELD_PAUSE_SECONDS = 0.006


class HasLeds(ABC):
    LEDS: ClassVar[tuple[str, ...]]

    @abstractmethod
    def set_led(self, led: str, leds: Mapping[str, bool]) -> None:
        """Switch `led` to its value in `leds`, which holds the wanted state of all of them."""


class HasBuzzer(ABC):
    LONGEST_BEEP_MS: ClassVar[int] = 2550

    @abstractmethod
    def beep(self, milliseconds: int) -> None: ...


class HasIdentity(ABC):
    @abstractmethod
    def identity(self) -> dict[str, object]:
        """Any of `product`, `firmware`, `serial_number`, and what else the module tells."""


class HasField(ABC):
    @abstractmethod
    def switch_field(self, on: bool) -> None:
        """Without the field a card has no power, and forgets all that it was told."""

    def reset_cards(self) -> None:
        for on in (False, True):
            self.switch_field(on)
            time.sleep(_FIELD_PAUSE_SECONDS)


class HasRestart(ABC):
    @abstractmethod
    def restart(self) -> None: ...


class HasBaudRate(ABC):
    BAUD_CODES: ClassVar[Mapping[int, int]]

    @abstractmethod
    def set_baud(self, baud: int) -> None:
        """It holds until the module loses its power. The port is left as it is."""


class HasKeyStore(ABC):
    KEY_SLOTS: ClassVar[range]
    SLOT_IS_SECTOR: ClassVar[bool] = False
    """Whether a stored key opens only the sector with its slot's number."""

    @abstractmethod
    def store_key(self, slot: int, secret: bytes) -> None: ...


class HasSam(ABC):
    """Contact cards in the module's own slots, numbered as its manual numbers them."""

    SAM_SLOTS: ClassVar[range]
    SAM_BAUD_CODES: ClassVar[Mapping[int, int]]

    @abstractmethod
    def reset_sam(self, slot: int, baud: int) -> bytes:
        """Returns the card's answer to reset."""

    @abstractmethod
    def exchange_with_sam(self, slot: int, apdu: bytes) -> bytes: ...


class HasSamPps(ABC):
    SAM_PPS_CODES: ClassVar[Mapping[int, int]]

    @abstractmethod
    def change_sam_baud(self, slot: int, baud: int) -> None:
        """Only straight after a reset."""


def tens_of_milliseconds(milliseconds: int) -> bytes:
    """A duration as the modules take it, rounded up so that a short beep is still a beep."""
    return bytes([-(-milliseconds // 10)])
