"""Shows a yes or a no to the person at a reader, with whatever LEDs and buzzer the module has.

A pattern is known by its number. 0 is a no, and 1 to 3 are three kinds of yes. A door uses only 1.
Attendance uses 1 for present, 2 for late and 3 for a visitor.

    Pattern   Buzzer          Coloured LEDs            Two plain LEDs   One plain LED
    0         1 long beep     red                      the second       1 blink
    1         1 short beep    green                    the first        steady
    2         2 short beeps   yellow (red and green)   both             2 blinks
    3         3 short beeps   blue                     the second       3 blinks

With two plain LEDs, only the beeps tell pattern 3 from a no. The first beep and blink are sent at
once. The others are queued, and `update` sends each when it is due, so that the port's thread
never sleeps.
"""

import time
from collections import deque
from math import inf
from typing import NamedTuple

from tapgate.readers.drivers.module_abilities import HasBuzzer, HasLeds
from tapgate.readers.feedback import Buzzer, Leds

REFUSAL_PATTERN = 0

_COLOURS = frozenset({"red", "green", "blue"})
_COLOURS_BY_PATTERN = {REFUSAL_PATTERN: ["red"], 1: ["green"], 2: ["red", "green"], 3: ["blue"]}
_STEADY_SECONDS = 2.0
_BLINK_SECONDS = 0.2
_REPEAT_INTERVAL_SECONDS = 0.4
_YES_BEEP_MS = 80
_REFUSAL_BEEP_MS = 400


class _Repeat(NamedTuple):
    """A pattern's second or third beep and blink."""

    due: float
    blinking_led: str | None
    beeps: bool


class FeedbackPatterns:
    """Plays one pattern at a time on a module's LEDs and buzzer."""

    def __init__(self, leds: Leds, buzzer: Buzzer) -> None:
        self._leds = leds
        self._buzzer = buzzer
        self._repeats: deque[_Repeat] = deque()

    @property
    def due(self) -> float:
        return self._repeats[0].due if self._repeats else inf

    def play(self, driver: object, pattern: int, beeps: bool) -> None:
        """Start a pattern in place of the current one. Without `beeps` it is silent."""
        self._repeats.clear()
        names = list(self._leds.state)
        blinking_led = _blinking_led(names, pattern)
        if isinstance(driver, HasLeds):
            lit = _leds_to_light(names, pattern)
            for led in names:
                # An earlier pattern's LED may still be on, and would change this one's meaning.
                if led not in lit and self._leds.is_timed(led):
                    self._leds.switch(driver, led, False, _BLINK_SECONDS)
            seconds = _BLINK_SECONDS if blinking_led else _STEADY_SECONDS
            for led in lit:
                self._leds.switch(driver, led, True, seconds)
        if beeps and isinstance(driver, HasBuzzer):
            self._buzzer.beep(
                driver, _REFUSAL_BEEP_MS if pattern == REFUSAL_PATTERN else _YES_BEEP_MS
            )
        now = time.monotonic()
        # A yes with the number n has n beeps, of which the first has just been sent.
        for number in range(1, pattern):
            due = now + number * _REPEAT_INTERVAL_SECONDS
            self._repeats.append(_Repeat(due, blinking_led, beeps))

    def update(self, driver: object) -> None:
        """Send the next beep and blink, if they are due."""
        if self.due > time.monotonic():
            return
        repeat = self._repeats.popleft()
        if time.monotonic() - repeat.due > _STEADY_SECONDS:
            return  # The module has been unavailable, and the pattern is long over.
        if repeat.blinking_led and isinstance(driver, HasLeds):
            self._leds.switch(driver, repeat.blinking_led, True, _BLINK_SECONDS)
        if repeat.beeps and isinstance(driver, HasBuzzer):
            self._buzzer.beep(driver, _YES_BEEP_MS)


def _leds_to_light(names: list[str], pattern: int) -> list[str]:
    if _COLOURS.intersection(names):
        return [led for led in _COLOURS_BY_PATTERN[pattern] if led in names]
    if pattern == 1:
        return names[:1]
    if pattern == 2:
        return names
    return names[-1:]


def _blinking_led(names: list[str], pattern: int) -> str | None:
    """Return the LED that blinks. Only a single plain LED does, as it has no other way to vary."""
    if len(names) == 1 and names[0] not in _COLOURS and pattern != 1:
        return names[0]
    return None
