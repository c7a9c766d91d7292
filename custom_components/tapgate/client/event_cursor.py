"""Which of a bridge's events Home Assistant has dealt with. It outlives restarts."""

from typing import TypedDict

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from .messages import BridgeEvent

_SAVE_SECONDS = 5
_MOST_SCATTERED = 10_000


class _Stored(TypedDict):
    journal: str | None
    settled: int | None
    scattered: list[int]
    latest_time: float
    known_until: float


class EventCursor:
    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self.journal: str | None = None
        self.settled: int | None = None
        """No event up to this number is new. None until the bridge first says where it stands."""
        self._scattered: set[int] = set()
        self._latest_time = 0.0
        self._known_until = 0.0
        self._will_save = False
        self._store = Store[_Stored](hass, 1, f"{DOMAIN}.{entry_id}")

    async def async_load(self) -> None:
        if stored := await self._store.async_load():
            self.journal, self.settled = stored["journal"], stored["settled"]
            self._scattered = set(stored["scattered"])
            self._latest_time, self._known_until = stored["latest_time"], stored["known_until"]

    async def async_save(self) -> None:
        await self._store.async_save(self._stored())

    async def async_remove(self) -> None:
        await self._store.async_remove()

    @property
    def has_gap(self) -> bool:
        return bool(self._scattered)

    @callback
    def async_use_journal(self, journal: str, start: int) -> None:
        """In another journal, the numbers after `start` are new."""
        if journal != self.journal:
            self.journal, self._scattered = journal, set()
            if self.settled is not None:
                self.settled = min(self.settled, start)
            self._changed()

    @callback
    def async_rewind(self) -> None:
        """The journal has gone back under the same id. Only their times tell the new events."""
        self.settled, self._scattered, self._known_until = 0, set(), self._latest_time
        self._changed()

    @callback
    def async_admit(self, event: BridgeEvent, *, is_live: bool) -> bool:
        """Note an event, and return whether it is new."""
        if event.seq <= (self.settled or 0) or event.seq in self._scattered:
            return False
        self._scattered.add(event.seq)
        self._latest_time = event.time.timestamp()
        if self.settled is not None:
            is_crowded = len(self._scattered) > _MOST_SCATTERED
            self._advance(min(self._scattered) if is_crowded else self.settled)
        self._changed()
        return is_live or self._latest_time > self._known_until

    @callback
    def async_settle(self, seq: int, time: float | None = None) -> None:
        """All up to `seq` are dealt with. With a `time`, that is all there were by then."""
        before = self._stored()
        if time is not None:
            self._known_until = 0
            if self.settled is None or self._latest_time <= 0:
                self._latest_time = time
        self._scattered = {each for each in self._scattered if each > seq}
        self._advance(max(seq, self.settled or 0))
        if self._stored() != before:
            self._changed()

    def _advance(self, settled: int) -> None:
        self._scattered.discard(settled)
        while settled + 1 in self._scattered:
            settled += 1
            self._scattered.remove(settled)
        self.settled = settled

    def _changed(self) -> None:
        # Asking again would put the write off, for as long as taps keep coming.
        if not self._will_save:
            self._will_save = True
            self._store.async_delay_save(self._saved, _SAVE_SECONDS)

    def _saved(self) -> _Stored:
        self._will_save = False
        return self._stored()

    def _stored(self) -> _Stored:
        return _Stored(
            journal=self.journal,
            settled=self.settled,
            scattered=sorted(self._scattered),
            latest_time=self._latest_time,
            known_until=self._known_until,
        )
