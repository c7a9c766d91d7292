"""How a module shows a yes or a no, with whatever LEDs and buzzer it has.

A yes of the first, second or third kind has that many short beeps. It is green, yellow or blue;
with two plain LEDs, the first, both or the second; with one, a steady light or that many blinks.
"""

import time
from collections import deque
from math import inf

from tapgate.readers.drivers.module_abilities import HasBuzzer, HasLeds
from tapgate.readers.feedback import Buzzer, Leds

_COLOURS = {0: ["red"], 1: ["green"], 2: ["red", "green"], 3: ["blue"]}
_SHOW_SECONDS = 2.0
_BLINK_SECONDS = 0.2
_STEP_SECONDS = 0.4
_YES_BEEP_MS = 80
_NO_BEEP_MS = 400


class FeedbackPatterns:
    def __init__(self, leds: Leds, buzzer: Buzzer) -> None:
        self._leds = leds
        self._buzzer = buzzer
        self._repeats: deque[tuple[float, str | None, bool]] = deque()

    @property
    def due(self) -> float:
        return self._repeats[0][0] if self._repeats else inf

    def show(self, driver: object, times: int, beeps: bool) -> None:
        """A no is 0 `times`."""
        self._repeats.clear()
        names = list(self._leds.state)
        is_plain = not {"red", "green", "blue"} & set(names)
        plain = {1: names[:1], 2: names}.get(times, names[-1:])
        lit = plain if is_plain else [led for led in _COLOURS[times] if led in names]
        blinking = names[0] if is_plain and len(names) == 1 and times != 1 else None
        if isinstance(driver, HasLeds):
            for led in (each for each in names if each not in lit and self._leds.is_timed(each)):
                self._leds.switch(driver, led, False, _BLINK_SECONDS)
            for led in lit:
                self._leds.switch(driver, led, True, _BLINK_SECONDS if blinking else _SHOW_SECONDS)
        if beeps and isinstance(driver, HasBuzzer):
            self._buzzer.beep(driver, _YES_BEEP_MS if times else _NO_BEEP_MS)
        now = time.monotonic()
        self._repeats += ((now + _STEP_SECONDS * step, blinking, beeps) for step in range(1, times))

    def catch_up(self, driver: object) -> None:
        if self.due > time.monotonic():
            return
        due, blinking, beeps = self._repeats.popleft()
        if time.monotonic() - due > _SHOW_SECONDS:  # The module has been away.
            return
        if blinking and isinstance(driver, HasLeds):
            self._leds.switch(driver, blinking, True, _BLINK_SECONDS)
        if beeps and isinstance(driver, HasBuzzer):
            self._buzzer.beep(driver, _YES_BEEP_MS)
