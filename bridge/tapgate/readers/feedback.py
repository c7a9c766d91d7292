"""Switches a module's LEDs and sounds its buzzer, for a set time and without blocking.

Nothing here sleeps, because the port's thread must keep polling for cards. `Leds` and `Buzzer`
each have a `due` time on the monotonic clock, and the module calls `update` once that has come.
"""

import contextlib
import time
from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from tapgate.readers.drivers.module_abilities import HasBuzzer, HasLeds
from tapgate.readers.errors import NoReplyError, RefusedError

_SWITCH_ATTEMPTS = 3
# A power cut that is too short to notice turns the pins off, so those that are on are set again.
_REFRESH_SECONDS = 2.0


class _TimedState(NamedTuple):
    on: bool
    until: float


class Leds:
    """The wanted state of a module's LED pins, and the commands that bring the module to it.

    Each LED has a steady state, which a timed state can override for a while. A pin can also
    drive a door's relay in place of an LED. Such a pin is in `relay_levels`, and not in `state`.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self.relay_levels: dict[str, bool] = {}
        """The wanted level of each pin that drives a relay. Any thread may change these."""
        self._confirmed_relay_levels: dict[str, bool] = {}
        self._steady = dict.fromkeys(names, False)
        self._timed: dict[str, _TimedState] = {}
        # The LEDs for which the module may show something other than the wanted state.
        self._dirty = set(self._steady)
        self._refresh_at = inf

    @property
    def state(self) -> dict[str, bool]:
        """Whether each LED should be on now."""
        return self._steady | {led: timed.on for led, timed in self._timed.items()}

    @property
    def due(self) -> float:
        if self._dirty or self.relay_levels != self._confirmed_relay_levels:
            return 0
        due = self._refresh_at
        for timed in self._timed.values():
            due = min(due, timed.until)
        return due

    def switch(self, driver: HasLeds, led: str, on: bool, seconds: float | None) -> None:
        """Switch `led` for `seconds`, or for good if that is None.

        If the command fails, the next `update` puts the LED back to its earlier state.
        """
        self._dirty.add(led)
        for attempt in range(1, _SWITCH_ATTEMPTS + 1):
            try:
                driver.set_led(led, self.state | self.relay_levels | {led: on})
                break
            except NoReplyError:
                if attempt == _SWITCH_ATTEMPTS:
                    raise
        self._dirty.discard(led)
        if seconds is None:
            self._steady[led] = on
            self._timed.pop(led, None)
        else:
            self._timed[led] = _TimedState(on, until=time.monotonic() + seconds)
        self._refresh_at = min(self._refresh_at, time.monotonic() + _REFRESH_SECONDS)

    def is_timed(self, led: str) -> bool:
        return led in self._timed

    def invalidate(self) -> None:
        """Have `update` set every pin again, as is needed after an outage or a restart."""
        self._dirty.update(self._steady)
        self._confirmed_relay_levels = {}

    def turn_all_off(self) -> None:
        """Have `update` turn every LED off. The relays keep their levels."""
        self._dirty.update(self._lit_leds())
        self._steady = dict.fromkeys(self._steady, False)
        self._timed.clear()

    def drive_relays(self, driver: HasLeds) -> None:
        """Send each relay level that the module has not confirmed."""
        wanted = dict(self.relay_levels)  # A copy, because another thread may change them.
        for pin, level in wanted.items():
            if self._confirmed_relay_levels.get(pin) != level:
                # If no reply comes, the pin may have either level.
                self._confirmed_relay_levels.pop(pin, None)
                driver.set_led(pin, self.state | wanted)
                self._confirmed_relay_levels[pin] = level

    def update(self, driver: HasLeds) -> None:
        """Bring the module's pins to their wanted state, the relays first."""
        now = time.monotonic()
        is_refresh_due = self._refresh_at <= now
        if is_refresh_due:
            self._confirmed_relay_levels = {}
        self.drive_relays(driver)

        self._expire_timed_states(now)
        lit = self._lit_leds()
        if is_refresh_due:
            self._dirty.update(lit)
            self._refresh_at = inf
        if lit or any(self._confirmed_relay_levels.values()):
            self._refresh_at = min(self._refresh_at, now + _REFRESH_SECONDS)

        for led in sorted(self._dirty):
            with contextlib.suppress(RefusedError):
                driver.set_led(led, self.state | self.relay_levels)
            self._dirty.discard(led)

    def _lit_leds(self) -> list[str]:
        return [led for led, on in self.state.items() if on]

    def _expire_timed_states(self, now: float) -> None:
        for led, timed in list(self._timed.items()):
            if timed.until <= now:
                del self._timed[led]
                self._dirty.add(led)


class Buzzer:
    """A module's buzzer. A beep that is too long for one command is sent as several in a row."""

    def __init__(self) -> None:
        self.due = inf
        self._remaining_ms = 0

    def beep(self, driver: HasBuzzer, milliseconds: int) -> None:
        """Start a beep, in place of what remains of an earlier one."""
        self.cancel()
        now = time.monotonic()
        part_ms = min(milliseconds, driver.MAX_BEEP_MS)
        driver.beep(part_ms)
        if milliseconds > part_ms:
            self._remaining_ms = milliseconds - part_ms
            self.due = now + part_ms / 1000

    def cancel(self) -> None:
        """Drop the parts of a long beep that have not been sent."""
        self.due = inf

    def update(self, driver: HasBuzzer) -> None:
        """Send the next part of a long beep. Call this only once `due` has come."""
        self.beep(driver, self._remaining_ms)
