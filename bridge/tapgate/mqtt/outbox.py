"""Which event goes to the broker next, and on which topic. No I/O of its own and no clock.

An event goes out live only once, and only while it is fresh. Every other event goes out on the
backlog, from the journal.

A live event could wait in the socket of a frozen broker, and come out an hour later. So a knock
goes ahead of it, and it follows only when the broker has answered. Resetting the connection is not
enough, because a TCP relay in front of the broker still delivers what it has read. States and
responses that come up during that wait follow the event, so subscribers get all in their order.
"""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from typing import Literal, Protocol

from tapgate.common.freshness import FreshnessLimits
from tapgate.events.event import Event

# Mosquitto drops what a subscriber has not taken beyond 1,000 messages, so the backlog is paced.
_PAGE_EVENTS = 100
_PAGE_SECONDS = 0.1
_NEVER = float("inf")


class Wire(Protocol):
    """Both methods return the number that the broker's acknowledgement will bear."""

    def knock(self) -> int: ...
    def send(self, channel: Literal["event", "backlog"], event: Event) -> int: ...


class Outbox:
    def __init__(
        self,
        read: Callable[[int, int], Future[list[Event]]],
        last_seq: int,
        freshness: FreshnessLimits,
    ) -> None:
        """`read` starts to read a page of the journal. Call `pump` when that is done."""
        self.sent_at = -_NEVER
        """When a live event last left."""
        self._read = read
        self._freshness = freshness
        self._last_seq = last_seq
        self._wire: Wire | None = None
        self._fresh: deque[tuple[Event, float]] = deque()
        self._backlog = range(0)
        self._live: dict[int, tuple[int, float]] = {}
        self._page: dict[int, int] = {}
        self._page_at = 0.0
        self._reading: tuple[range, Future[list[Event]]] | None = None
        """The backlog as it was when the read began, and the page that is being read."""
        self._connected_at = -_NEVER
        self._is_first_page = False
        """Live events wait for the first page of a connection, so that they follow it."""
        self._knock: tuple[int, float] | None = None
        self._answered_at = -_NEVER
        self._followers: deque[tuple[int, Callable[[], object]]] = deque()
        """Each call that sends another message, with the number of the event that it follows."""

    @property
    def delivered(self) -> int:
        """The broker has acknowledged every event up to this number."""
        owed = [*self._unacknowledged(), *self._backlog[:1]]
        if self._fresh:
            owed.append(self._fresh[0][0].seq)
        return min(owed, default=self._last_seq + 1) - 1

    @property
    def owed(self) -> int:
        """At most so many events have yet to reach the broker."""
        return len(self._backlog) + len(self._fresh) + len(self._live) + len(self._page)

    @property
    def is_settled(self) -> bool:
        """Whether nothing but the backlog is left."""
        return not (self._fresh or self._live or self._page)

    @property
    def is_knocking(self) -> bool:
        return self._knock is not None

    @property
    def due(self) -> float:
        """When `pump` has work that no acknowledgement will announce."""
        is_reading = self._reading is not None and not self._reading[1].done()
        return self._page_at if self._backlog and not (self._page or is_reading) else _NEVER

    @property
    def hang_up_at(self) -> float:
        """When the connection must be cut, lest a live event that is under way arrive late."""
        oldest = min((at for _, at in self._live.values()), default=_NEVER)
        return oldest + self._freshness.event_ack_seconds

    def owe(self, numbers: range) -> None:
        """Have the events with these numbers sent on the backlog."""
        if self._backlog:
            start = min(numbers.start, self._backlog.start)
            numbers = range(start, max(numbers.stop, self._backlog.stop))
        self._backlog = numbers

    def connected(self, wire: Wire, now: float) -> None:
        self._wire = wire
        self._page_at = self._connected_at = now
        self._is_first_page = True
        self.pump(now)

    def disconnected(self) -> None:
        if owed := self._unacknowledged():
            self.owe(range(min(owed), max(owed) + 1))
        self._live.clear()
        self._page.clear()
        self._followers.clear()
        self._wire = self._knock = self._reading = None
        self._answered_at = -_NEVER

    def offer(self, event: Event, happened_at: float, now: float) -> None:
        self._last_seq = event.seq
        self._fresh.append((event, happened_at))
        self.pump(now)

    def after_live_events(self, send: Callable[[], object]) -> None:
        """Call `send` once the events that now wait for a knock have left, or else at once."""
        self._followers.append((self._last_seq, send))
        self._release_followers()

    def acknowledged(self, number: int) -> None:
        if self._knock and self._knock[0] == number:
            self._answered_at, self._knock = self._knock[1], None
        self._live.pop(number, None)
        self._page.pop(number, None)

    def pump(self, now: float) -> None:
        self._give_up_on_fresh(before=now - self._freshness.event_seconds)
        if not self._wire:
            return
        if self.due <= now:
            self._send_page(self._wire, now)
        if not (self._is_first_page and self._backlog):
            self._is_first_page = False
            self._send_fresh(self._wire, now)
        self._release_followers()

    def _send_fresh(self, wire: Wire, now: float) -> None:
        while self._fresh:
            event, happened_at = self._fresh[0]
            if happened_at > self._answered_at:
                self._knock = self._knock or (wire.knock(), now)
                return
            self._fresh.popleft()
            self.sent_at = now
            self._live[wire.send("event", event)] = (event.seq, happened_at)

    def _release_followers(self) -> None:
        first_waiting = self._fresh[0][0].seq if self._knock and self._fresh else _NEVER
        while self._followers and self._followers[0][0] < first_waiting:
            _, send = self._followers.popleft()
            send()

    def _send_page(self, wire: Wire, now: float) -> None:
        if not self._reading or self._reading[0].start != self._backlog.start:
            self._reading = (self._backlog, self._read(self._backlog.start - 1, _PAGE_EVENTS))
        numbers, page = self._reading
        if not page.done():
            return
        self._reading = None
        events = [event for event in page.result() if event.seq in numbers]
        for event in events:
            self._page[wire.send("backlog", event)] = event.seq
        is_last = len(events) < _PAGE_EVENTS
        self._backlog = range(numbers.stop if is_last else events[-1].seq + 1, self._backlog.stop)
        self._page_at = now + _PAGE_SECONDS if self._backlog else now
        if self._is_first_page and self._backlog:
            # These would overtake the rest of the outage's events.
            self._give_up_on_fresh(before=self._connected_at)
        self._is_first_page = False

    def _give_up_on_fresh(self, before: float) -> None:
        for event, happened_at in [each for each in self._fresh if each[1] < before]:
            self._fresh.remove((event, happened_at))
            self.owe(range(event.seq, event.seq + 1))

    def _unacknowledged(self) -> list[int]:
        return [*self._page.values(), *(seq for seq, _ in self._live.values())]
