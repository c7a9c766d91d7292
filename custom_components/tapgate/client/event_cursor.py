"""Remembers which of a bridge's events have been handled, so that none is handled twice.

The bridge numbers the events in its journal with `seq`. They can arrive twice, and out of order,
because a live event may overtake older ones. So the cursor has two parts: a position up to which
every event has been handled, and the set of handled numbers beyond it. As a gap fills, the position
moves up and the set empties.

The cursor is kept in `.storage`. A crash loses the changes of the last few seconds.
"""

from typing import TypedDict

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from .messages import BridgeEvent

_STORAGE_VERSION = 1
_SAVE_DELAY_SECONDS = 5
# With more numbers than this beyond the position, the cursor gives up on the oldest gap.
_MAX_HANDLED_AHEAD = 10_000


class _StoredCursor(TypedDict):
    """The format in `.storage`. `EventCursor._snapshot` shows which attribute each key holds."""

    journal: str | None
    settled: int | None
    scattered: list[int]
    latest_time: float
    known_until: float


class EventCursor:
    """The persistent set of handled sequence numbers for one bridge."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self.journal: str | None = None
        """The id of the journal that the numbers belong to."""
        self.position: int | None = None
        """No event up to this number is new. None until the bridge first gives its latest `seq`."""
        self._handled_ahead: set[int] = set()
        self._latest_event_time = 0.0
        self._handled_until_time = 0.0
        """After a rewind, a missed event up to this time counts as handled. Otherwise 0."""
        self._is_save_scheduled = False
        self._store = Store[_StoredCursor](hass, _STORAGE_VERSION, f"{DOMAIN}.{entry_id}")

    async def async_load(self) -> None:
        if stored := await self._store.async_load():
            self.journal = stored["journal"]
            self.position = stored["settled"]
            self._handled_ahead = set(stored["scattered"])
            self._latest_event_time = stored["latest_time"]
            self._handled_until_time = stored["known_until"]

    async def async_save(self) -> None:
        await self._store.async_save(self._snapshot())

    async def async_remove(self) -> None:
        await self._store.async_remove()

    @property
    def has_gap(self) -> bool:
        """Whether an event has been handled while an earlier one may still be missing."""
        return bool(self._handled_ahead)

    @callback
    def async_use_journal(self, journal: str, start: int) -> None:
        """Follow the bridge to a new or restored journal, whose numbers after `start` are new."""
        if journal == self.journal:
            return
        self.journal = journal
        self._handled_ahead = set()
        if self.position is not None:
            self.position = min(self.position, start)
        self._schedule_save()

    @callback
    def async_rewind(self) -> None:
        """Start again from 0, because the journal has been put back to an older copy of itself.

        The bridge is then reusing numbers under the same journal id. Until the next catch-up is
        complete, only an event's time tells whether it is new.
        """
        self.position = 0
        self._handled_ahead = set()
        self._handled_until_time = self._latest_event_time
        self._schedule_save()

    @callback
    def async_record(self, event: BridgeEvent, *, is_live: bool) -> bool:
        """Mark an event as handled, and return whether it is new."""
        if event.seq <= (self.position or 0) or event.seq in self._handled_ahead:
            return False
        self._handled_ahead.add(event.seq)
        self._latest_event_time = event.time.timestamp()
        if self.position is not None:
            if len(self._handled_ahead) > _MAX_HANDLED_AHEAD:
                self._move_position(min(self._handled_ahead))
            else:
                self._move_position(self.position)
        self._schedule_save()
        return is_live or self._latest_event_time > self._handled_until_time

    @callback
    def async_advance_to(self, seq: int, caught_up_at: float | None = None) -> None:
        """Mark every event up to `seq` as handled.

        `caught_up_at` is a timestamp by the bridge's clock at which the journal had no later event.
        Giving it ends a rewind.
        """
        before = self._snapshot()
        if caught_up_at is not None:
            self._handled_until_time = 0
            if self.position is None or self._latest_event_time <= 0:
                self._latest_event_time = caught_up_at
        self._handled_ahead = {number for number in self._handled_ahead if number > seq}
        self._move_position(max(seq, self.position or 0))
        if self._snapshot() != before:
            self._schedule_save()

    def _move_position(self, position: int) -> None:
        """Move to `position`, and on past the handled numbers that directly follow it."""
        self._handled_ahead.discard(position)
        while position + 1 in self._handled_ahead:
            position += 1
            self._handled_ahead.remove(position)
        self.position = position

    def _schedule_save(self) -> None:
        # Each call to the store restarts its delay, so steady taps would put the write off forever.
        if not self._is_save_scheduled:
            self._is_save_scheduled = True
            self._store.async_delay_save(self._begin_save, _SAVE_DELAY_SECONDS)

    def _begin_save(self) -> _StoredCursor:
        self._is_save_scheduled = False
        return self._snapshot()

    def _snapshot(self) -> _StoredCursor:
        return _StoredCursor(
            journal=self.journal,
            settled=self.position,
            scattered=sorted(self._handled_ahead),
            latest_time=self._latest_event_time,
            known_until=self._handled_until_time,
        )
