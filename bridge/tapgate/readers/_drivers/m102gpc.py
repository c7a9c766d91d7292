"""The M102GPC: polled with request and anticollision, alone or by address on an RS-485 line.

- Anticollision returns a UID of any length, and selects the card too.
- The manual does not say whether a beep is answered when it starts or when it ends.
"""

import time
from types import MappingProxyType

from tapgate.readers._drivers.addressed import AddressedDriver
from tapgate.readers._drivers.base import HasBuzzer, tens_of_milliseconds
from tapgate.readers._framing.addressed import Command


class M102gpc(AddressedDriver, HasBuzzer):
    LEDS = ("led1", "led2")
    _LIGHT_CODES = MappingProxyType(
        {("led1", False): 0x00, ("led2", False): 0x01, ("led2", True): 0x02, ("led1", True): 0x03}
    )
    _MARKER = (Command.VERSION, b"")

    def take_turn(self) -> None:
        self.due = time.monotonic() + self._poll_seconds
        atqa = self.request()
        self._reader.found(self.anticollision(atqa) if atqa else None)

    def beep(self, milliseconds: int) -> None:
        self._order(Command.BEEP, tens_of_milliseconds(milliseconds), milliseconds / 1000)
