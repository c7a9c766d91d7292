"""Whether a door's open hours keep it unlocked. Times as text are on the wall clock."""

import time
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Opening:
    start: str
    end: str
    seconds_left: float


class OpenHours:
    def __init__(self, needs_first_card: bool) -> None:
        self.verdict: tuple[str, str, bool] | None = None
        """From when until when a first card has opened the door, or a request has locked it."""
        self.needs_first_card = needs_first_card
        self._opening: Opening | None = None
        self._latest: tuple[str, float] = ("", 0)
        """The start of the latest opening, and its end on the monotonic clock."""

    @property
    def are_open(self) -> bool:
        if not self._opening:
            return False
        return self.verdict[2] if self._is_judged and self.verdict else not self.needs_first_card

    def follow(self, opening: Opening | None, now: str | None) -> None:
        """`now` is None while the clock is in doubt."""
        if opening and opening.start != self._latest[0]:
            self._latest = (opening.start, time.monotonic() + opening.seconds_left)
        elif now and now < self._latest[0]:  # The clock had run ahead into it.
            self._latest = ("", 0)
        self._opening = opening if time.monotonic() < self._latest[1] else None
        # Windows that overlap are one opening.
        if self._opening and self.verdict and self._is_judged:
            self.verdict = (
                self.verdict[0],
                max(self.verdict[1], self._opening.end),
                self.verdict[2],
            )

    def begin(self) -> None:
        if self.needs_first_card and not self._is_judged:
            self._judge(True)

    def end(self) -> None:
        self._judge(False)

    def resume(self) -> None:
        if self.verdict and not self.verdict[2]:
            self.verdict = None

    @property
    def _is_judged(self) -> bool:
        opening, verdict = self._opening, self.verdict
        return bool(opening and verdict and opening.start < verdict[1] and verdict[0] < opening.end)

    def _judge(self, is_open: bool) -> None:
        if self._opening:
            self.verdict = (self._opening.start, self._opening.end, is_open)
