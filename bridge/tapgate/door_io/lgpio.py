"""An output pin on lgpio, which is gpiozero's usual back end.

gpiozero's own outputs do not suit a lock there. It claims a pin at the low level and only then sets
the wanted one, which pulses an inverted relay. It also leaves the pin floating, both before that
and when the pin is closed.
"""

from typing import Any


def is_lgpio(factory: object) -> bool:
    # Its class can be imported only where lgpio is installed.
    return type(factory).__module__ == "gpiozero.pins.lgpio"


class LgpioOutput:
    """Stands in for gpiozero's `OutputDevice`.

    The pin is claimed at its inactive level, and is pulled to that level once it is closed.
    """

    def __init__(self, factory: Any, number: int, *, active_high: bool) -> None:
        import lgpio

        found = [info for _, info in factory.board_info.find_pin(number)]
        if not found:
            raise ValueError("this board has no such pin")
        # If the pin has been an input, gpiozero would reset it when the process exits.
        factory.pins.pop(found[0], None)
        self._lgpio = lgpio
        # gpiozero never frees a pin that it has used, so another handle would find it busy.
        self._line = factory._handle, number
        self._active_high = active_high
        self._pull = lgpio.SET_PULL_DOWN if active_high else lgpio.SET_PULL_UP
        lgpio.gpio_claim_output(*self._line, int(not active_high), self._pull)

    def on(self) -> None:
        self._lgpio.gpio_write(*self._line, int(self._active_high))

    def off(self) -> None:
        self._lgpio.gpio_write(*self._line, int(not self._active_high))

    def close(self) -> None:
        self._lgpio.gpio_claim_input(*self._line, self._pull)
        self._lgpio.gpio_free(*self._line)
