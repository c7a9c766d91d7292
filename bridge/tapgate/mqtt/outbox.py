"""Decides which event goes to the broker next, and whether it goes live or on the backlog.

An automation may open a door for a live event, so an event goes out live only once, and only while
it is fresh. Every other event is read from the journal, and goes out on the backlog topics.

A live event could wait in the socket of a frozen broker, and come out an hour later. So before each
live event the bridge asks for an acknowledgement (see `BrokerSession.request_ack`), and sends the
event only once the broker has answered. Resetting the connection would not be enough, because a TCP
relay in front of the broker still delivers what it has read. States and responses that come up
during that wait are sent after the event, so that subscribers get everything in order.

This module does no I/O and reads no clock. Times are passed in, on the monotonic clock.
"""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from math import inf
from typing import Literal, NamedTuple, Protocol

from tapgate.common.freshness import FreshnessLimits
from tapgate.events.event import Event

# Mosquitto drops what a subscriber has not taken beyond 1,000 messages, so the backlog is paced.
_PAGE_EVENTS = 100
_PAGE_INTERVAL_SECONDS = 0.1


class EventSender(Protocol):
    """One connection. Both methods return the packet id that the broker will acknowledge."""

    def request_ack(self) -> int: ...
    def send(self, channel: Literal["event", "backlog"], event: Event) -> int: ...


class _FreshEvent(NamedTuple):
    event: Event
    happened_at: float


class _AckRequest(NamedTuple):
    packet_id: int
    sent_at: float


class _PageRead(NamedTuple):
    backlog: range
    """The backlog as it was when the read began."""
    events: Future[list[Event]]


class Outbox:
    """The events that the broker has not acknowledged yet. Use it from one thread at a time."""

    def __init__(
        self,
        read_page: Callable[[int, int], Future[list[Event]]],
        last_seq: int,
        freshness: FreshnessLimits,
    ) -> None:
        """`read_page(after_seq, limit)` starts to read the journal. Call `send_due` afterwards."""
        self.live_sent_at = -inf
        """When a live event was last sent."""
        self._read_page = read_page
        self._freshness = freshness
        self._last_seq = last_seq
        self._sender: EventSender | None = None
        self._connected_at = -inf

        self._fresh: deque[_FreshEvent] = deque()
        """The events that wait to go out live."""
        self._live_in_flight: dict[int, _FreshEvent] = {}
        """The live events that have been sent and not acknowledged, by packet id."""
        self._ack_request: _AckRequest | None = None
        self._broker_alive_at = -inf
        """When the latest ack request that the broker has answered was sent."""
        self._followers: deque[tuple[int, Callable[[], object]]] = deque()
        """Calls that send another message, each with the number of the event that it follows."""

        self._backlog = range(0)
        """The sequence numbers that have yet to be sent on the backlog."""
        self._page_in_flight: dict[int, int] = {}
        """The sequence numbers that were sent on the backlog and not acknowledged, by packet id."""
        self._page_read: _PageRead | None = None
        self._next_page_at = 0.0
        self._is_first_page = False
        """Live events wait for the first page of a connection, so that they follow it."""

    @property
    def delivered_seq(self) -> int:
        """The broker has acknowledged every event up to this sequence number."""
        undelivered = self._in_flight()
        if self._backlog:
            undelivered.append(self._backlog.start)
        if self._fresh:
            undelivered.append(self._fresh[0].event.seq)
        return min(undelivered) - 1 if undelivered else self._last_seq

    @property
    def undelivered_count(self) -> int:
        """An upper bound, because the backlog's range may include events that were delivered."""
        in_flight = len(self._live_in_flight) + len(self._page_in_flight)
        return len(self._backlog) + len(self._fresh) + in_flight

    @property
    def is_settled(self) -> bool:
        """Whether nothing but the backlog is left."""
        return not (self._fresh or self._live_in_flight or self._page_in_flight)

    @property
    def awaits_broker(self) -> bool:
        """Whether a live event waits for the answer to an ack request."""
        return self._ack_request is not None

    @property
    def next_page_due(self) -> float:
        """When to call `send_due` for the backlog, unless an acknowledgement comes first."""
        is_reading = self._page_read is not None and not self._page_read.events.done()
        if not self._backlog or self._page_in_flight or is_reading:
            return inf
        return self._next_page_at

    @property
    def ack_deadline(self) -> float:
        """When to cut the connection, so that an unacknowledged live event cannot arrive late."""
        oldest = min((each.happened_at for each in self._live_in_flight.values()), default=inf)
        return oldest + self._freshness.event_ack_seconds

    def add_to_backlog(self, numbers: range) -> None:
        """Widen the backlog so that it includes these sequence numbers."""
        if self._backlog:
            start = min(numbers.start, self._backlog.start)
            stop = max(numbers.stop, self._backlog.stop)
            numbers = range(start, stop)
        self._backlog = numbers

    def connected(self, sender: EventSender, now: float) -> None:
        self._sender = sender
        self._connected_at = now
        self._next_page_at = now
        self._is_first_page = True
        self.send_due(now)

    def disconnected(self) -> None:
        """Move the unacknowledged events to the backlog. None is sent live a second time."""
        if in_flight := self._in_flight():
            self.add_to_backlog(range(min(in_flight), max(in_flight) + 1))
        self._live_in_flight.clear()
        self._page_in_flight.clear()
        self._followers.clear()
        self._sender = None
        self._ack_request = None
        self._page_read = None
        self._broker_alive_at = -inf

    def add_event(self, event: Event, happened_at: float, now: float) -> None:
        """Take a new event. Events must come in the order of their sequence numbers."""
        self._last_seq = event.seq
        self._fresh.append(_FreshEvent(event, happened_at))
        self.send_due(now)

    def after_live_events(self, send: Callable[[], object]) -> None:
        """Call `send` once the events that now wait for the broker have left, or else at once."""
        self._followers.append((self._last_seq, send))
        self._send_followers()

    def acknowledged(self, packet_id: int) -> None:
        if self._ack_request and self._ack_request.packet_id == packet_id:
            self._broker_alive_at = self._ack_request.sent_at
            self._ack_request = None
        self._live_in_flight.pop(packet_id, None)
        self._page_in_flight.pop(packet_id, None)

    def send_due(self, now: float) -> None:
        """Send whatever may go now: a page of the backlog, live events, and what follows them."""
        self._move_to_backlog(older_than=now - self._freshness.event_seconds)
        if not self._sender:
            return
        if self.next_page_due <= now:
            self._send_page(self._sender, now)
        if not (self._is_first_page and self._backlog):
            self._is_first_page = False
            self._send_fresh(self._sender, now)
        self._send_followers()

    def _send_fresh(self, sender: EventSender, now: float) -> None:
        """Send each event that happened before the broker was last seen alive."""
        while self._fresh:
            if self._fresh[0].happened_at > self._broker_alive_at:
                if not self._ack_request:
                    self._ack_request = _AckRequest(sender.request_ack(), now)
                return
            fresh = self._fresh.popleft()
            self.live_sent_at = now
            self._live_in_flight[sender.send("event", fresh.event)] = fresh

    def _send_followers(self) -> None:
        is_waiting = self._ack_request and self._fresh
        first_waiting_seq = self._fresh[0].event.seq if is_waiting else inf
        while self._followers and self._followers[0][0] < first_waiting_seq:
            _, send = self._followers.popleft()
            send()

    def _send_page(self, sender: EventSender, now: float) -> None:
        """Send the next page of the backlog if it has been read, and otherwise start to read it."""
        if not self._page_read or self._page_read.backlog.start != self._backlog.start:
            page = self._read_page(self._backlog.start - 1, _PAGE_EVENTS)
            self._page_read = _PageRead(self._backlog, page)
        requested, page = self._page_read
        if not page.done():
            return
        self._page_read = None
        events = [event for event in page.result() if event.seq in requested]
        for event in events:
            self._page_in_flight[sender.send("backlog", event)] = event.seq
        is_last_page = len(events) < _PAGE_EVENTS
        next_seq = requested.stop if is_last_page else events[-1].seq + 1
        self._backlog = range(next_seq, self._backlog.stop)
        self._next_page_at = now + _PAGE_INTERVAL_SECONDS if self._backlog else now
        if self._is_first_page and self._backlog:
            # Fresh events from the end of the outage would overtake the rest of its events.
            self._move_to_backlog(older_than=self._connected_at)
        self._is_first_page = False

    def _move_to_backlog(self, older_than: float) -> None:
        for stale in [each for each in self._fresh if each.happened_at < older_than]:
            self._fresh.remove(stale)
            self.add_to_backlog(range(stale.event.seq, stale.event.seq + 1))

    def _in_flight(self) -> list[int]:
        """The sequence numbers that have been sent and not acknowledged."""
        live = [each.event.seq for each in self._live_in_flight.values()]
        return [*self._page_in_flight.values(), *live]
