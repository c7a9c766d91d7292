"""The bridge's connection to the broker: a thread that makes it, serves it and makes it again.

Any thread may publish, and does so directly on the socket. None depends on the network.
"""

import contextlib
import itertools
import os
import random
import threading
import time
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from tapgate.common.errors import TapgateError
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import WallClock
from tapgate.events.event import Event
from tapgate.mqtt import errors
from tapgate.mqtt.backlog_reader import BacklogReader
from tapgate.mqtt.broker_probe import BrokerProbe
from tapgate.mqtt.client import Client
from tapgate.mqtt.devices import Devices
from tapgate.mqtt.errors import BrokerError, ConnectionLostError, NotAllowedError
from tapgate.mqtt.outbox import Outbox
from tapgate.mqtt.publisher import Publisher
from tapgate.mqtt.session import Ack, BrokerSession, Limits, Message
from tapgate.mqtt.settings import BrokerSettings
from tapgate.mqtt.signing import Signer
from tapgate.mqtt.topics import OFFLINE, ONLINE, Topics
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.heartbeat import ThreadHeartbeat
from tapgate.runtime.waker import Waker
from tapgate.store.journal.journal import Journal

_FIRST_RETRY_SECONDS = 0.25
_LONGEST_RETRY_SECONDS = 5.0
_STABLE_SECONDS = 10.0
_TICK_SECONDS = 1.0
_TWIN_SECONDS = 1.5
_UNLIKELY_TWIN_SECONDS = 0.25
_GOODBYE_SECONDS = 2.0
_GIVE_WAY_SECONDS = 0.002
# Mosquitto drops even acknowledgements while its queue for a client is full. Live events, the
# backlog and the doors' heartbeat each wait for one, and only a new connection ends that wait.
# The timeout is long, so that a broker that is only slow keeps its connection.
_ACK_TIMEOUT_SECONDS = 15.0


class MqttConnection:
    def __init__(
        self,
        broker: BrokerSettings,
        bridge: str,
        journal: Journal,
        wall_clock: WallClock,
        freshness: FreshnessLimits,
    ) -> None:
        self.topics = Topics(broker.base_topic, bridge)
        self.on_request: Callable[[Message], None] = lambda request: None
        """Called on the connection's thread, so it must not wait."""
        self.run = os.urandom(8).hex()
        """Tells this run's signed states from those of any other."""
        self._revisions = itertools.count(1)
        self._signer: Signer | None = None
        self._broker = broker
        self._bridge = bridge
        self._journal = journal
        self._wall_clock = wall_clock
        self._waker = Waker()
        self._backlog_reader = BacklogReader(journal, self._waker.wake)
        self._outbox = Outbox(self._backlog_reader.read, journal.last_seq, freshness)
        self._states: dict[str, bytes] = {}
        self._retained: dict[str, bytes] = {}
        self._wanted_topics: Collection[str] = ()
        self._session: BrokerSession | None = None
        self._publisher: Publisher | None = None
        self._suspect_bytes: int | None = None
        """The size of a packet that the broker may not take, to be tried before connecting."""
        self._is_leaving = False
        self._lock = threading.Lock()
        self._log = FaultLog("mqtt")
        self.devices = Devices(self._waker.wake, freshness)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="mqtt", daemon=True)
        self.pulse = ThreadHeartbeat(self._thread)

    @property
    def is_connected(self) -> bool:
        return self._session is not None

    @property
    def owed(self) -> int:
        return self._outbox.owed

    def try_out(self, broker: BrokerSettings) -> None:
        """Raises TapgateError if moving there would lose a connection that works."""
        if self.is_connected:
            try:
                with Client(broker, self._bridge) as client:
                    client.require_own_topics()
            except BrokerError as error:
                raise TapgateError(f"mqtt: {error}") from error

    def configure(self, broker: BrokerSettings, signer: Signer | None) -> None:
        """After a change, it says goodbye and connects again."""
        with self._lock:
            if signer != self._signer:
                self._signer = signer
                self._retained = {t: self._sealed(t, state) for t, state in self._states.items()}
            self._broker = broker
        self._waker.wake()

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._waker.wake()
        # Without a session the thread is at most trying to connect, and will drop what it gets.
        if self._session:
            self._thread.join(_GOODBYE_SECONDS + 1)
        self._switch_off_remaining_relays()
        self._backlog_reader.stop()

    def _switch_off_remaining_relays(self) -> None:
        """Connect once more if the bridge stops between two connections with a relay on."""
        if not (commands := self.devices.off_commands()):
            return
        try:
            with Client(self._broker, self._bridge) as client:
                for command in commands:
                    client.publish(command, qos=0)
        except BrokerError as error:
            for command in commands:
                self._log.failed(f"the relay on {command.topic} may still be on: {error}")

    def retain(self, topic: str, payload: bytes) -> None:
        """Publish a state now, if it has changed, and again on every connection."""
        with self._lock:
            if self._states.get(topic) == payload or topic not in self._wanted_topics:
                return
            self._states[topic], self._retained[topic] = payload, self._sealed(topic, payload)
            self._publish(Message(topic, self._retained[topic], retained=True))

    def states(self) -> dict[str, bytes]:
        """Return a copy of the unsigned states, by topic."""
        with self._lock:
            return dict(self._states)

    def retain_only(self, topics: Collection[str]) -> None:
        """Clear every other state, and take none for it from now on."""
        with self._lock:
            self._wanted_topics = topics
            for topic in [each for each in self._states if each not in topics]:
                del self._states[topic], self._retained[topic]
                self._publish(Message(topic, b"", retained=True))

    def _signed(self, topic: str, payload: bytes) -> bytes:
        return self._signer.sign(topic, payload).payload if self._signer else payload

    def _sealed(self, topic: str, state: bytes) -> bytes:
        if not self._signer:
            return state
        # Without these, a state that was true once could be published again by anyone.
        stamp = b',"run":"%s","revision":%d}' % (self.run.encode(), next(self._revisions))
        return self._signed(topic, state[:-1] + stamp)

    def publish(self, message: Message) -> None:
        """Publish on the present connection or never. Raises PacketTooLargeError."""
        with self._lock:
            if self._publisher:
                self._publisher.require_fit(message)
                self._publish(message)

    def announce(self, event: Event, happened_at: float) -> None:
        """Publish an event from the journal, now or later. Events must come in their order."""
        with self._lock:
            self._outbox.offer(event, happened_at, time.monotonic())
            self._wake_if_needed()

    def give_way(self) -> None:
        """Pause for a moment if a live event is about to leave, or has just left.

        On a small machine, what the caller does next takes the processor from the broker and its
        subscribers, and holds that event up.
        """
        if self._outbox.is_knocking:
            time.sleep(_GIVE_WAY_SECONDS)
        else:
            self._pause_after_live_event()

    def _pause_after_live_event(self) -> None:
        if (pause := self._outbox.sent_at + _GIVE_WAY_SECONDS - time.monotonic()) > 0:
            time.sleep(pause)

    def _publish(self, message: Message) -> None:
        if self._publisher:
            self._outbox.after_live_events(partial(self._publisher.publish_or_skip, message))
            self._wake_if_needed()

    def _wake_if_needed(self) -> None:
        if self._session and self._session.needs_attention:
            self._waker.wake()

    def _run(self) -> None:
        delay = _FIRST_RETRY_SECONDS
        while not self._stopping.is_set():
            started = time.monotonic()
            try:
                self._connect_and_serve()
                delay = _FIRST_RETRY_SECONDS
            except BrokerError as error:
                self._log.failed(str(error))
            except Exception as bug:  # Nobody watches this machine: report it and start afresh.
                self._log.failed("internal error; please report it with the log.", bug=bug)
            if time.monotonic() - started >= _STABLE_SECONDS:
                delay = _FIRST_RETRY_SECONDS
            with self.pulse.suspended():
                self._stopping.wait(delay * random.uniform(0.5, 1))
            delay = min(delay * 2, _LONGEST_RETRY_SECONDS)

    def _connect_and_serve(self) -> None:
        terms = (self._broker, self._signer)
        with self.pulse.suspended():
            with Client(
                self._broker, self._bridge, self._signer, wall_clock=self._wall_clock
            ) as client:
                limits = BrokerProbe(self._broker, self._bridge).limits(self._suspect_bytes)
                old_states = self._preflight(client, limits)
            will = Message(self.topics.status, OFFLINE, retained=limits.can_retain)
            session = self._open_session(will)
        try:
            if self._on_connected(session, limits, old_states):
                self._log.working(f"connected to {self._broker.address} as {self.topics.root}")
                if not limits.can_retain:
                    self._log.failed(errors.no_retain(self._broker))
                while not self._stopping.is_set() and terms == (self._broker, self._signer):
                    self._turn(session, _TICK_SECONDS)
                self._say_goodbye(session, will)
        finally:
            with self._lock:
                self._session = self._publisher = None
                self._outbox.disconnected()
                session.abort()
            self.devices.disconnected()
            # A limit is tried again on each connection, because it may have been raised.
            self._suspect_bytes = session.largest_unacknowledged
            if not self._suspect_bytes and limits.max_packet_bytes:
                self._suspect_bytes = limits.max_packet_bytes + 1

    def _preflight(self, client: Client, limits: Limits) -> list[str]:
        """Make sure that no other bridge has this id. Returns the topics of retained states."""
        topics = self.topics
        for topic in (
            topics.status,
            topics.reader_state("+"),
            topics.door_state("+"),
            topics.room_state("+"),
        ):
            with contextlib.suppress(NotAllowedError):
                client.subscribe(topic, qos=0)
        with contextlib.suppress(NotAllowedError):
            # The retained status may be missing or wrong, so it only decides how long to wait.
            answer = client.call("bridge/ping", {}, _UNLIKELY_TWIN_SECONDS, from_anyone=True)
            is_likely = client.retained.get(topics.status) == ONLINE or not limits.can_retain
            if is_likely and not answer:
                answer = client.call("bridge/ping", {}, _TWIN_SECONDS, from_anyone=True)
            if answer:
                raise BrokerError(
                    f"another bridge with the id '{self._bridge}' is on {self._broker.address}. "
                    "Give each its own `id`. Until then this one records, and stays off the broker."
                )
        return [topic for topic in client.retained if topic != topics.status]

    def _open_session(self, will: Message) -> BrokerSession:
        try:
            # The same client id every time, so that the broker drops a connection that is dead.
            return BrokerSession(self._broker, self.topics.root.replace("/", "-"), will)
        except ConnectionLostError as error:
            raise BrokerError(
                f"{self._broker.address} accepts this login, but closed a connection with a last "
                f"will on {will.topic}. It must allow that topic, and retained messages."
            ) from error

    def _on_connected(self, session: BrokerSession, limits: Limits, old_states: list[str]) -> bool:
        publisher = Publisher(session, limits, self.topics, self._signed)
        with self._lock:
            self._session = session
            if self._stopping.is_set():
                return False
            self._publisher = publisher
            self._is_leaving = False
            session.subscribe(self.topics.request("#"))
            self.devices.connected(session)
            for topic, payload in (dict.fromkeys(old_states, b"") | self._retained).items():
                publisher.publish_or_skip(Message(topic, payload, retained=True))
            publisher.publish_or_skip(Message(self.topics.status, ONLINE, retained=True))
            session.subscribe(self.topics.status)
            self._collect_debts()
            self._outbox.connected(publisher, time.monotonic())
        return True

    def _turn(self, session: BrokerSession, longest_wait: float) -> list[Message | Ack]:
        self.pulse.beat()
        with self._lock:
            watched = session.watched
            due = min(self._outbox.due, self._outbox.hang_up_at)
            self._journal.note_delivered(self._outbox.delivered)
        # A live event sent during this wait is seen in time: a tick is shorter than its life.
        self._waker.wait(min(due - time.monotonic(), longest_wait), watched)
        self._pause_after_live_event()
        with self._lock:
            arrived = session.exchange()
            self.devices.keep_up(session, arrived)
            for item in arrived:
                if isinstance(item, Ack):
                    self._acknowledged(item)
            if session.longest_ack_wait > _ACK_TIMEOUT_SECONDS:
                raise errors.unacknowledged(self._broker, _ACK_TIMEOUT_SECONDS)
            if self._outbox.hang_up_at <= time.monotonic():
                raise errors.silent(self._broker)
            self._collect_debts()
            self._outbox.pump(time.monotonic())
        for item in arrived:
            if isinstance(item, Message):
                self._dispatch(item)
        return arrived

    def _dispatch(self, message: Message) -> None:
        if message.topic == self.topics.status:
            self._correct_status(message)
            return
        is_doubtful = self.devices.has_heartbeat and self.devices.problem is not None
        message = replace(message, may_be_old=is_doubtful)
        if not self.devices.take(message):
            self.on_request(message)

    def _correct_status(self, heard: Message) -> None:
        """Publish `online` again if someone else has cleared or changed the status."""
        if heard.payload != ONLINE and not heard.retained and not self._is_leaving:
            with self._lock:
                # Not held behind an event, because it must never come after the last `offline`.
                if self._publisher:
                    self._publisher.publish_or_skip(Message(heard.topic, ONLINE, retained=True))

    def _acknowledged(self, ack: Ack) -> None:
        self._outbox.acknowledged(ack.number)
        if ack.is_refusal:
            topics = " or ".join([self.topics.request("#"), *self.devices.topics])
            self._log.failed(f"the broker does not let this user read {topics}.")

    def _collect_debts(self) -> None:
        if undelivered := self._journal.take_undelivered():
            self._outbox.owe(undelivered)

    def _say_goodbye(self, session: BrokerSession, will: Message) -> None:
        self._is_leaving = True
        deadline = time.monotonic() + _GOODBYE_SECONDS
        self._turn(session, 0)
        while not self._outbox.is_settled and time.monotonic() < deadline:
            self._turn(session, deadline - time.monotonic())
        with self._lock:
            self._journal.note_delivered(self._outbox.delivered)
            self.devices.leave(session)
            last_word = Ack(session.publish(will))
        while time.monotonic() < deadline:
            if last_word in self._turn(session, deadline - time.monotonic()):
                with self._lock:
                    self.devices.confirm_off()
                    session.close()
                return
