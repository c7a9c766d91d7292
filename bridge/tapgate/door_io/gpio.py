"""GPIO pins, through gpiozero."""

import contextlib
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from tapgate.access.settings import GpioPin
from tapgate.common.errors import TapgateError
from tapgate.door_io.lgpio import LgpioOutput, is_lgpio

_BOUNCE_SECONDS = 0.05


@contextlib.contextmanager
def _gpiozero(pin: GpioPin) -> Iterator[Any]:
    try:
        import gpiozero
    except ImportError as error:
        message = 'GPIO needs gpiozero. In the clone of Tapgate, run `pip install ".[gpio]"`.'
        raise TapgateError(message) from error
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", gpiozero.PinFactoryFallback)
            yield gpiozero
    except Exception as error:  # Each of its back ends has errors of its own.
        raise TapgateError(
            f"Cannot use GPIO {pin.gpio} ({error}). It needs a Raspberry Pi with lgpio, a user in "
            "the gpio group, and a pin that nothing else uses."
        ) from error


class GpioOutput:
    problem = None

    def __init__(self, pin: GpioPin) -> None:
        with _gpiozero(pin) as gpiozero:
            gpiozero.Device.ensure_pin_factory()
            factory = gpiozero.Device.pin_factory
            if is_lgpio(factory):
                self._device = LgpioOutput(factory, pin.gpio, active_high=not pin.invert)
                return
            if pin.invert:
                # A new output starts at the level that the pin has, and low would unlock.
                factory.pin(pin.gpio).input_with_pull("up")
            self._device = gpiozero.OutputDevice(pin.gpio, active_high=not pin.invert)

    def set(self, unlocked: bool) -> None:
        if unlocked:
            self._device.on()
        else:
            self._device.off()

    def close(self) -> None:
        self._device.off()
        self._device.close()


class GpioInput:
    """A switch between the pin and ground."""

    def __init__(self, pin: GpioPin, on_change: Callable[[bool], None]) -> None:
        """`on_change` is told whether the switch is closed."""
        with _gpiozero(pin) as gpiozero:
            self._device = gpiozero.DigitalInputDevice(
                pin.gpio, pull_up=True, bounce_time=_BOUNCE_SECONDS
            )
        self._device.when_activated = lambda: on_change(True)
        self._device.when_deactivated = lambda: on_change(False)

    @property
    def is_closed(self) -> bool:
        return bool(self._device.is_active)

    def close(self) -> None:
        self._device.close()
