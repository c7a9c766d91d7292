"""Tracks whether a door's open hours keep it unlocked at the moment.

A door with `open_hours` unlocks by itself during them. Two things override that for the rest of one
opening: with `first_card` it stays locked until a card is granted, and a request to lock ends the
opening early.

Times in text are ISO 8601 on the local wall clock, so they can be compared as strings.
"""

import time
from dataclasses import dataclass
from typing import NamedTuple

from tapgate.access.decision import Moment
from tapgate.access.people import to_seconds
from tapgate.access.schedule import Holiday, Window, open_span


@dataclass(frozen=True, slots=True)
class Opening:
    """One stretch of open hours that is under way, such as today from 08:00 to 17:00."""

    start: str
    end: str
    seconds_left: float


class Override(NamedTuple):
    """A first card or a request to lock, and the opening that it holds for. Stored as a list."""

    start: str
    end: str
    is_open: bool


def current_opening(
    windows: tuple[Window, ...], now: Moment, holidays: tuple[Holiday, ...]
) -> Opening | None:
    """The opening that `now` is in.

    Where windows overlap, this is the one that ends last. It is then seen while the others still
    hold, and an override carries over to it.
    """
    spans = [span for window in windows if (span := open_span([window], now.wall, holidays))]
    if not spans:
        return None
    start, end = max(spans, key=lambda span: span[1])
    seconds_left = to_seconds(end, now.zone) - now.seconds
    return Opening(start.isoformat(), end.isoformat(), seconds_left)


class OpenHours:
    """The open hours of one door. Its `Door` calls `update` about twice a second."""

    def __init__(self, needs_first_card: bool) -> None:
        self.override: Override | None = None
        self._needs_first_card = needs_first_card
        self._opening: Opening | None = None
        self._latest_start = ""
        self._latest_ends_at = 0.0
        """When the latest opening ends, on the monotonic clock. Setting the wall clock back can
        therefore neither lengthen that opening nor repeat it."""

    @property
    def are_open(self) -> bool:
        if not self._opening:
            return False
        if override := self._current_override():
            return override.is_open
        return not self._needs_first_card

    def configure(self, needs_first_card: bool) -> None:
        self._needs_first_card = needs_first_card

    def restore(self, override: Override | None) -> None:
        self.override = override

    def update(self, opening: Opening | None, now: str | None) -> None:
        """Take the opening that the calendar gives. `now` is None if the clock is in doubt."""
        if opening and opening.start != self._latest_start:
            self._latest_start = opening.start
            self._latest_ends_at = time.monotonic() + opening.seconds_left
        elif now and now < self._latest_start:
            # The clock had run ahead into that opening, and has been corrected. It is yet to come.
            self._latest_start = ""
            self._latest_ends_at = 0
        self._opening = opening if time.monotonic() < self._latest_ends_at else None
        # Windows that overlap count as one opening, so an override lasts until the last one ends.
        override = self._current_override()
        if self._opening and override:
            self.override = override._replace(end=max(override.end, self._opening.end))

    def card_granted(self) -> None:
        """Begin an opening that waits for its first card, unless it has been ended early."""
        if self._needs_first_card and not self._current_override():
            self._set_override(is_open=True)

    def end_early(self) -> None:
        self._set_override(is_open=False)

    def resume(self) -> None:
        """Undo `end_early`."""
        if self.override and not self.override.is_open:
            self.override = None

    def _current_override(self) -> Override | None:
        opening = self._opening
        override = self.override
        if opening and override and opening.start < override.end and override.start < opening.end:
            return override
        return None

    def _set_override(self, *, is_open: bool) -> None:
        if self._opening:
            self.override = Override(self._opening.start, self._opening.end, is_open)
