"""A module's LEDs and buzzer over time. Nothing here waits: what comes later has a due time."""

import contextlib
import time
from collections.abc import Iterable

from tapgate.readers.drivers.module_abilities import HasBuzzer, HasLeds
from tapgate.readers.errors import NoReplyError, RefusedError

_NEVER = float("inf")
_LED_ATTEMPTS = 3
# A power cut too short to notice puts the LEDs out, so lit ones are lit again this often.
_RELIGHT_SECONDS = 2.0


class Leds:
    def __init__(self, names: Iterable[str]) -> None:
        self.relays: dict[str, bool] = {}
        """The levels of the pins that drive a relay instead. Any thread may change them."""
        self._driven: dict[str, bool] = {}
        self._steady = dict.fromkeys(names, False)
        self._timed: dict[str, tuple[bool, float]] = {}
        self._unsure = set(self._steady)
        self._relight_at = _NEVER

    @property
    def state(self) -> dict[str, bool]:
        return self._steady | {led: on for led, (on, _) in self._timed.items()}

    @property
    def due(self) -> float:
        if self._unsure or self.relays != self._driven:
            return 0
        return min([self._relight_at, *(until for _, until in self._timed.values())])

    def switch(self, driver: HasLeds, led: str, on: bool, seconds: float | None) -> None:
        """Switch `led`, for good or for `seconds`. If that fails it goes back to how it was."""
        self._unsure.add(led)
        for attempts_left in reversed(range(_LED_ATTEMPTS)):
            try:
                driver.set_led(led, self.state | self.relays | {led: on})
                break
            except NoReplyError:
                if not attempts_left:
                    raise
        self._unsure.discard(led)
        if seconds is None:
            self._steady[led] = on
            self._timed.pop(led, None)
        else:
            self._timed[led] = (on, time.monotonic() + seconds)
        self._relight_at = min(self._relight_at, time.monotonic() + _RELIGHT_SECONDS)

    def is_timed(self, led: str) -> bool:
        return led in self._timed

    def forget(self) -> None:
        """The module has been away, and may show anything."""
        self._unsure.update(self._steady)
        self._driven = {}

    def put_out(self) -> None:
        self._unsure.update(led for led, on in self.state.items() if on)
        self._steady = dict.fromkeys(self._steady, False)
        self._timed.clear()

    def drive_relays(self, driver: HasLeds) -> None:
        for pin, level in (relays := dict(self.relays)).items():
            if self._driven.get(pin) != level:
                # If no reply comes, the pin may have either level.
                self._driven.pop(pin, None)
                driver.set_led(pin, self.state | relays)
                self._driven[pin] = level

    def catch_up(self, driver: HasLeds) -> None:
        """Make the module show what it should show now."""
        now = time.monotonic()
        if self._relight_at <= now:
            self._driven = {}
        self.drive_relays(driver)
        for led in [led for led, (_, until) in self._timed.items() if until <= now]:
            del self._timed[led]
            self._unsure.add(led)
        lit = [led for led, on in self.state.items() if on]
        if self._relight_at <= now:
            self._unsure.update(lit)
            self._relight_at = _NEVER
        if lit or any(self._driven.values()):
            self._relight_at = min(self._relight_at, now + _RELIGHT_SECONDS)
        for led in sorted(self._unsure):
            with contextlib.suppress(RefusedError):
                driver.set_led(led, self.state | self.relays)
            self._unsure.discard(led)


class Buzzer:
    """Sounds a beep that is longer than one command allows as several in a row."""

    def __init__(self) -> None:
        self.due = _NEVER
        self._milliseconds_left = 0

    def beep(self, driver: HasBuzzer, milliseconds: int) -> None:
        self.forget()
        now = time.monotonic()
        part = min(milliseconds, driver.LONGEST_BEEP_MS)
        driver.beep(part)
        if milliseconds > part:
            self._milliseconds_left = milliseconds - part
            self.due = now + part / 1000

    def forget(self) -> None:
        self.due = _NEVER

    def catch_up(self, driver: HasBuzzer) -> None:
        self.beep(driver, self._milliseconds_left)
