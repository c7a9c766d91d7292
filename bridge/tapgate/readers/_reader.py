"""A configured reader, which is one antenna of a module, and what it tells the bridge."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from tapgate.cards._card import Card
from tapgate.readers._presence import Change, Presence
from tapgate.readers._settings import ReaderSettings


@dataclass(frozen=True, slots=True)
class ErrorCounts:
    timeouts: int = 0
    damaged_frames: int = 0
    disconnects: int = 0


@dataclass(frozen=True, slots=True)
class ReaderState:
    available: bool = False
    card_present: bool = False
    leds: Mapping[str, bool] = field(default_factory=dict)
    problem: str | None = None
    errors: ErrorCounts = field(default_factory=ErrorCounts)


class Observer(Protocol):
    """Called on the port's thread, so it must not wait for long."""

    def resting_card(self, reader: str) -> Card | None: ...
    def card_moved(self, reader: str, change: Change) -> None: ...
    def state_changed(self, reader: str, state: ReaderState) -> None: ...


class Reader:
    """Where a driver reports what each search found."""

    def __init__(self, settings: ReaderSettings, observer: Observer) -> None:
        self.settings = settings
        self.presence = Presence(settings.away_seconds, observer.resting_card(settings.id))
        self.heard_at: Callable[[], float] = time.monotonic
        """When the bytes that name a card arrived."""
        self._observer = observer
        self._shown: ReaderState | None = None

    def found(self, card: Card | None) -> None:
        presence = self.presence
        changes = (
            presence.seen(card, self.heard_at()) if card else presence.missed(time.monotonic())
        )
        for change in changes:
            self._observer.card_moved(self.settings.id, change)

    def show(self, state: ReaderState) -> None:
        if state != self._shown:
            self._shown = state
            self._observer.state_changed(self.settings.id, state)
