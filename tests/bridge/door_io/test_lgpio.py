"""GPIO outputs on gpiozero's real lgpio back end, with a stand-in for the lgpio library.

A pin is locked when it is low, or high if it is inverted. So its locked level equals `invert`.
"""

import importlib
import sys

import pytest
from gpiozero import Device

from tapgate.access.settings import GpioPin
from tapgate.common.errors import TapgateError
from tapgate.door_io.gpio import GpioInput, GpioOutput

PI_4_REVISION = 0xC03111
PLAIN_AND_INVERTED = pytest.mark.parametrize("invert", [False, True])


class FakeLgpio:
    """The part of lgpio that gpiozero and Tapgate use, for one pin."""

    SET_PULL_UP = 32
    SET_PULL_DOWN = 64
    SET_PULL_NONE = 128
    RISING_EDGE = 1
    FALLING_EDGE = 2
    BOTH_EDGES = 3
    _IS_OUTPUT = 2

    def __init__(self):
        self.levels = []
        """Each level that the pin was driven or pulled to. None stands for floating."""
        self._mode = 0

    def gpio_claim_input(self, handle, gpio, flags=0):
        self._mode = flags
        self.levels.append({self.SET_PULL_UP: True, self.SET_PULL_DOWN: False}.get(flags))

    def gpio_claim_output(self, handle, gpio, level=0, flags=0):
        self._mode = flags | self._IS_OUTPUT
        self.levels.append(bool(level))

    def gpio_write(self, handle, gpio, level):
        self.levels.append(bool(level))

    def gpio_read(self, handle, gpio):
        return self.levels[-1]

    def gpio_get_mode(self, handle, gpio):
        return self._mode

    def gpiochip_open(self, chip):
        return 1

    def _ignore(self, *arguments):
        pass

    gpiochip_close = _ignore
    gpio_free = _ignore
    gpio_claim_alert = _ignore
    gpio_set_debounce_micros = _ignore
    callback = _ignore


@pytest.fixture
def lgpio(monkeypatch):
    library = FakeLgpio()
    monkeypatch.setitem(sys.modules, "lgpio", library)
    back_end = importlib.import_module("gpiozero.pins.lgpio")
    monkeypatch.setattr(back_end.LGPIOFactory, "_get_revision", lambda factory: PI_4_REVISION)
    factory = back_end.LGPIOFactory()
    monkeypatch.setattr(Device, "pin_factory", factory)
    yield library
    factory.close()
    del sys.modules[back_end.__name__]


@PLAIN_AND_INVERTED
def test_pin_has_only_its_locked_level_from_the_start_to_the_exit(lgpio, invert):
    # A reload tries a new pin out before it uses it.
    GpioOutput(GpioPin(17, invert)).close()
    GpioOutput(GpioPin(17, invert)).close()
    Device.pin_factory.close()  # gpiozero does this as the process exits.
    assert set(lgpio.levels) == {invert}


@PLAIN_AND_INVERTED
def test_unlocked_pin_is_left_locked(lgpio, invert):
    output = GpioOutput(GpioPin(17, invert))
    output.set(True)
    assert lgpio.levels[-1] == (not invert)
    output.close()
    assert lgpio.levels[-1] == invert


def test_pin_that_was_an_input_does_not_float_at_the_exit(lgpio):
    GpioInput(GpioPin(17, False), lambda is_closed: None).close()
    lgpio.levels.clear()
    GpioOutput(GpioPin(17, True)).close()
    Device.pin_factory.close()
    assert set(lgpio.levels) == {True}


def test_pin_that_the_board_lacks_is_refused(lgpio):
    with pytest.raises(TapgateError, match="Cannot use GPIO 50"):
        GpioOutput(GpioPin(50, False))
