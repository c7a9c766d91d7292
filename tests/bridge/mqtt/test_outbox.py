"""`Outbox` sends each event live only while it is fresh, and otherwise on the backlog."""

import itertools
import random
from concurrent.futures import Future

import pytest

from tapgate.common.freshness import DEFAULT_FRESHNESS
from tapgate.events.event import Event
from tapgate.mqtt.outbox import Outbox


class Rig:
    """An `Outbox` with a fake journal, broker and clock, all of which the test drives."""

    def __init__(self):
        self.journal = []
        self.sent = []
        """The channel, sequence number and age of each event that has been sent."""
        self.unanswered = []
        """The packet id, channel and event of each packet that has not been acknowledged."""
        self.now = 100.0
        self._packet_ids = itertools.count(1)
        self.outbox = Outbox(self.read, 0, DEFAULT_FRESHNESS)
        self.reads_slowly = False
        self.pending_reads = []

    def read(self, seq, limit):
        page = Future()
        self.pending_reads.append((page, self.journal[seq : seq + limit]))
        if not self.reads_slowly:
            self.finish_reads()
        return page

    def finish_reads(self):
        while self.pending_reads:
            page, events = self.pending_reads.pop()
            page.set_result(events)

    def request_ack(self):
        return self.send("ack request", None)

    def send(self, channel, event):
        packet_id = next(self._packet_ids)
        self.unanswered.append((packet_id, channel, event))
        if event:
            self.sent.append((channel, event.seq, self.now - event.time))
        return packet_id

    def tap(self, count=1):
        for _ in range(count):
            self.journal.append(Event(len(self.journal) + 1, self.now, "card_tapped", "r", "{}"))
            self.outbox.add_event(self.journal[-1], self.now, self.now)

    def connect(self):
        self.outbox.connected(self, self.now)

    def cut(self):
        self.unanswered.clear()
        self.outbox.disconnected()

    def answer(self, seconds=0.01):
        """Let time pass, acknowledge all that was sent, and return the numbers of its events."""
        self.now += seconds
        self.finish_reads()
        answered, self.unanswered = self.unanswered, []
        for packet_id, _, _ in answered:
            self.outbox.acknowledged(packet_id)
        self.outbox.send_due(self.now)
        return [event.seq for _, _, event in answered if event]

    @property
    def topics(self):
        """The channel and sequence number of each message that has been sent."""
        return [sent[:2] for sent in self.sent]


def test_event_goes_live_only_after_the_broker_has_answered():
    rig = Rig()
    rig.connect()
    rig.tap()
    assert rig.topics == []
    rig.answer()
    assert rig.topics == [("event", 1)]
    assert rig.outbox.delivered_seq == 0
    rig.answer()
    assert rig.outbox.delivered_seq == 1


def test_other_message_follows_the_events_before_it_and_waits_for_no_later_one():
    rig = Rig()
    rig.connect()
    rig.tap()
    rig.outbox.after_live_events(lambda: rig.sent.append(("state", 1)))
    rig.now += 0.001
    rig.tap()
    assert rig.topics == []
    rig.answer()
    assert rig.topics == [("event", 1), ("state", 1)]
    rig.answer()
    rig.outbox.after_live_events(lambda: rig.sent.append(("state", 2)))
    assert rig.topics[2:] == [("event", 2), ("state", 2)]


def test_message_that_waited_on_a_lost_connection_is_not_sent_on_the_next():
    rig = Rig()
    rig.connect()
    rig.tap()
    rig.outbox.after_live_events(lambda: rig.sent.append(("response", 1)))
    rig.cut()
    rig.connect()
    rig.answer()
    assert rig.topics == [("event", 1)]


def test_event_whose_ack_request_is_answered_late_goes_on_the_backlog():
    rig = Rig()
    rig.connect()
    rig.tap()
    rig.answer(seconds=4)
    assert rig.topics == [("backlog", 1)]


def test_unacknowledged_live_event_cuts_the_connection_in_time_and_is_never_live_again():
    rig = Rig()
    rig.connect()
    rig.tap()
    rig.answer()
    assert [channel for _, channel, _ in rig.unanswered] == ["event"]
    assert rig.outbox.ack_deadline < rig.now + 5
    rig.cut()
    rig.connect()
    assert rig.topics == [("event", 1), ("backlog", 1)]


def test_fresh_event_from_a_short_outage_goes_live_behind_the_older_ones():
    rig = Rig()
    rig.tap()
    rig.now += 10
    rig.tap()
    rig.connect()
    rig.answer()
    assert rig.topics == [("backlog", 1), ("event", 2)]


def test_long_backlog_drains_in_order_and_in_pages_while_new_taps_go_live():
    rig = Rig()
    rig.tap(950)
    rig.now += 10
    rig.tap()
    rig.now += 0.1
    rig.connect()
    rig.tap()
    while rig.outbox.delivered_seq < 952:
        assert len(rig.answer(seconds=0.1)) <= 101
    assert rig.topics.index(("event", 952)) < 300
    assert [seq for channel, seq in rig.topics if channel == "backlog"] == list(range(1, 952))


@pytest.mark.parametrize("reads_slowly", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_random_faults_lose_no_event_and_send_none_live_late_or_twice(seed, reads_slowly):
    rng = random.Random(seed)
    rig = Rig()
    rig.reads_slowly = reads_slowly
    received = set()
    for _ in range(300):
        match rng.choice(["tap", "tap", "answer", "answer", "stall", "cut", "reconnect"]):
            case "tap":
                rig.tap(rng.choice([1, 1, 150]))
            case "answer":
                received.update(rig.answer(rng.choice([0.01, 0.2])))
            case "stall":
                rig.now += rng.uniform(0, 6)
            case "cut":
                rig.cut()
            case "reconnect":
                rig.cut()
                rig.connect()
        assert received.issuperset(range(1, rig.outbox.delivered_seq + 1))
    rig.cut()
    rig.connect()
    for _ in range(len(rig.journal)):
        received.update(rig.answer(0.1))
    assert received == set(range(1, len(rig.journal) + 1))
    live = [(seq, age) for channel, seq, age in rig.sent if channel == "event"]
    assert [seq for seq, _ in live] == sorted({seq for seq, _ in live})
    assert 0 <= max(age for _, age in live) < 5
