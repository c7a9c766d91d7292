"""Pauses a reader's response to unknown cards after too many of them in one minute.

This takes the feedback away from someone who tries one UID after another. Known cards are decided
as usual during a pause. The caller passes in the time, on the monotonic clock.
"""

from collections import deque

_WINDOW_SECONDS = 60


class UnknownCardThrottle:
    """Counts the unknown cards on one reader."""

    def __init__(self, max_cards: int, pause_seconds: float) -> None:
        """A pause begins with the `max_cards`th unknown card in a minute, or never if that is 0."""
        self.limits = (max_cards, pause_seconds)
        self._max_cards = max_cards
        self._pause_seconds = pause_seconds
        self._recent_times: deque[float] = deque(maxlen=max_cards)
        self._paused_until = float("-inf")

    def is_paused(self, now: float) -> bool:
        return now < self._paused_until

    def count_unknown_card(self, now: float) -> bool:
        """Count one card, and return whether it begins a pause."""
        if self.is_paused(now) or not self._max_cards:
            return False
        times = self._recent_times
        times.append(now)
        if len(times) < self._max_cards or now - times[0] > _WINDOW_SECONDS:
            return False
        times.clear()
        self._paused_until = now + self._pause_seconds
        return True
