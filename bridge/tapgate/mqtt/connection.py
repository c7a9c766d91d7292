"""The bridge's connection to the MQTT broker.

One thread connects, reads from the socket, and reconnects with a backoff. Any other thread may
publish: it takes the mutex and writes to the non-blocking socket itself, so a tap waits neither for
that thread nor for the network.

Events go through the `Outbox`, states through `RetainedStates`, and the doors' relays and sensors
through `Devices`. Each single connection is a `BrokerSession`.
"""

import logging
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
from tapgate.mqtt import errors, preflight
from tapgate.mqtt.backlog_reader import BacklogReader
from tapgate.mqtt.broker_probe import BrokerProbe
from tapgate.mqtt.client import Client
from tapgate.mqtt.devices import Devices
from tapgate.mqtt.errors import BrokerError, ConnectionLostError
from tapgate.mqtt.outbox import Outbox
from tapgate.mqtt.publisher import Publisher
from tapgate.mqtt.retained_states import RetainedStates
from tapgate.mqtt.session import Ack, BrokerSession, Limits, Message
from tapgate.mqtt.settings import BrokerSettings
from tapgate.mqtt.signing import Signer
from tapgate.mqtt.topics import OFFLINE, ONLINE, Topics
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.heartbeat import ThreadHeartbeat
from tapgate.runtime.scheduling import LIVE_EVENT_PAUSE_SECONDS
from tapgate.runtime.waker import Waker
from tapgate.store.journal.journal import Journal

_FIRST_RETRY_SECONDS = 0.25
_MAX_RETRY_SECONDS = 5.0
_STABLE_SECONDS = 10.0
"""A connection that has lasted this long resets the backoff."""
_TICK_SECONDS = 1.0
_DISCONNECT_SECONDS = 2.0
# Mosquitto drops even acknowledgements while its queue for a client is full. Live events, the
# backlog and the doors' heartbeat each wait for one, and only a new connection ends that wait.
# The timeout is long, so that a broker that is only slow keeps its connection.
_ACK_TIMEOUT_SECONDS = 15.0

_LOGGER = logging.getLogger(__name__)


class MqttConnection:
    """Publishes the bridge's events, states and responses, and receives its requests."""

    def __init__(
        self,
        broker: BrokerSettings,
        bridge: str,
        journal: Journal,
        wall_clock: WallClock,
        freshness: FreshnessLimits,
    ) -> None:
        self._broker = broker
        self._bridge = bridge
        self._journal = journal
        self._wall_clock = wall_clock
        self._signer: Signer | None = None
        self._on_request: Callable[[Message], None]
        self._waker = Waker()
        self._backlog_reader = BacklogReader(journal, self._waker.wake)
        self._outbox = Outbox(self._backlog_reader.read, journal.last_seq, freshness)
        self._states = RetainedStates()
        self._session: BrokerSession | None = None
        self._publisher: Publisher | None = None
        self._suspect_packet_bytes: int | None = None
        """The size of a packet that the broker may not take, to be tried before connecting."""
        self._is_disconnecting = False
        self._lock = threading.Lock()
        """Guards the session, the publisher, the outbox and the states."""
        self._log = FaultLog("mqtt")
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="mqtt", daemon=True)
        self.topics = Topics(broker.base_topic, bridge)
        self.run_id = self._states.run_id
        """Tells this run's signed states from those of any other."""
        self.devices = Devices(self._waker.wake, freshness)
        self.heartbeat = ThreadHeartbeat(self._thread)

    @property
    def is_connected(self) -> bool:
        return self._session is not None

    @property
    def max_packet_bytes(self) -> int | None:
        """The size of the largest packet that the broker takes, if it is known to have a limit."""
        publisher = self._publisher
        return publisher.limits.max_packet_bytes if publisher else None

    @property
    def undelivered_count(self) -> int:
        """At most this many events have yet to reach the broker."""
        return self._outbox.undelivered_count

    # For the main thread

    def check_new_broker(self, broker: BrokerSettings) -> None:
        """Raise TapgateError if these settings do not work, unless the present ones fail too."""
        if not self.is_connected:
            return
        try:
            with Client(broker, self._bridge) as client:
                client.require_own_topics()
        except BrokerError as error:
            raise TapgateError(f"mqtt: {error}") from error

    def configure(self, broker: BrokerSettings, signer: Signer | None) -> None:
        """Apply new settings. If they differ, the thread disconnects cleanly and connects again."""
        with self._lock:
            self._signer = signer
            self._states.use_signer(signer)
            self._broker = broker
        self._waker.wake()

    def start(self, on_request: Callable[[Message], None]) -> None:
        """Start to connect. `on_request` is called on the MQTT thread, so it must not block."""
        self._on_request = on_request
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._waker.wake()
        # Without a session the thread is at most trying to connect, and will drop what it gets.
        if self._session:
            self._thread.join(_DISCONNECT_SECONDS + 1)
        self._switch_off_remaining_relays()
        self._backlog_reader.stop()

    def _switch_off_remaining_relays(self) -> None:
        """Connect once more if the bridge stops between two connections with a relay on."""
        commands = self.devices.off_commands()
        if not commands:
            return
        try:
            with Client(self._broker, self._bridge) as client:
                for command in commands:
                    client.publish(command, qos=0)
        except BrokerError as error:
            for command in commands:
                self._log.failed(f"the relay on {command.topic} may still be on: {error}")

    # For any thread

    def publish_event(self, event: Event, happened_at: float) -> None:
        """Publish a recorded event, live or later on the backlog. Events must come in order."""
        with self._lock:
            self._outbox.add_event(event, happened_at, time.monotonic())
            self._wake_if_needed()

    def publish(self, message: Message) -> None:
        """Publish a response now, or never if there is no connection.

        Raises PacketTooLargeError.
        """
        with self._lock:
            if self._publisher:
                self._publisher.require_fit(message)
                self._publish_in_order(message)

    def retain(self, topic: str, payload: bytes) -> None:
        """Publish a state now, if it has changed, and again on every connection."""
        with self._lock:
            if message := self._states.update(topic, payload):
                self._publish_in_order(message)

    def retain_only(self, topics: Collection[str]) -> None:
        """Clear the states of all other topics, and ignore new ones for them."""
        with self._lock:
            for message in self._states.keep_only(topics):
                self._publish_in_order(message)

    def states(self) -> dict[str, bytes]:
        """Return a copy of the unsigned states, by topic."""
        with self._lock:
            return self._states.plain_states()

    def pause_for_live_event(self) -> None:
        """Sleep for a moment if a live event is about to leave, or has just left.

        On a small machine, what the caller does next would take the processor from the broker and
        its subscribers, and delay that event.
        """
        if self._outbox.awaits_broker:
            time.sleep(LIVE_EVENT_PAUSE_SECONDS)
        else:
            self._pause_after_live_event()

    def _pause_after_live_event(self) -> None:
        seconds_left = self._outbox.live_sent_at + LIVE_EVENT_PAUSE_SECONDS - time.monotonic()
        if seconds_left > 0:
            time.sleep(seconds_left)

    def _publish_in_order(self, message: Message) -> None:
        """Publish after the live events that came before. Call this with the mutex held."""
        if self._publisher:
            self._outbox.after_live_events(partial(self._publisher.publish_or_skip, message))
            self._wake_if_needed()

    def _wake_if_needed(self) -> None:
        if self._session and self._session.needs_attention:
            self._waker.wake()

    def _sign(self, topic: str, payload: bytes) -> bytes:
        return self._signer.sign(topic, payload).payload if self._signer else payload

    # The MQTT thread

    def _run(self) -> None:
        delay = _FIRST_RETRY_SECONDS
        while not self._stopping.is_set():
            started = time.monotonic()
            try:
                self._connect_and_serve()
                delay = _FIRST_RETRY_SECONDS
            except BrokerError as error:
                self._log.failed(str(error))
            except Exception as bug:  # The bridge runs unattended, so it logs this and reconnects.
                self._log.internal_error(bug)
            if time.monotonic() - started >= _STABLE_SECONDS:
                delay = _FIRST_RETRY_SECONDS
            with self.heartbeat.suspended():
                self._stopping.wait(delay * random.uniform(0.5, 1))
            delay = min(delay * 2, _MAX_RETRY_SECONDS)

    def _connect_and_serve(self) -> None:
        """Serve one connection, until the bridge stops or its settings change.

        Raises BrokerError if the connection cannot be made, or is lost.
        """
        settings = (self._broker, self._signer)
        with self.heartbeat.suspended():
            limits, old_state_topics = self._preflight()
            will = Message(self.topics.status, OFFLINE, retained=limits.can_retain)
            session = self._open_session(will)
        try:
            if not self._on_connected(session, limits, old_state_topics):
                return
            self._log.working(f"connected to {self._broker.address} as {self.topics.root}")
            if not limits.can_retain:
                self._log.failed(errors.no_retain(self._broker))
            while not self._stopping.is_set() and settings == (self._broker, self._signer):
                self._poll(session, _TICK_SECONDS)
            self._disconnect(session, will)
        finally:
            self._on_disconnected(session, limits)

    def _preflight(self) -> tuple[Limits, list[str]]:
        """Make sure that no other bridge has this id.

        Returns the broker's limits, and the state topics that it retains from earlier runs.
        """
        broker = self._broker
        with Client(broker, self._bridge, self._signer, wall_clock=self._wall_clock) as client:
            limits = BrokerProbe(broker, self._bridge).limits(self._suspect_packet_bytes)
            preflight.subscribe_to_states(client)
            if preflight.is_id_in_use(client, limits):
                raise BrokerError(
                    f"another bridge with the id '{self._bridge}' is on {broker.address}. "
                    "Give each its own `id`. Until then this one records, and stays off the broker."
                )
            return limits, [topic for topic in client.retained if topic != self.topics.status]

    def _open_session(self, will: Message) -> BrokerSession:
        # The client id is the same every time, so that the broker drops a connection that is dead.
        client_id = self.topics.root.replace("/", "-")
        try:
            return BrokerSession(self._broker, client_id, will)
        except ConnectionLostError as error:
            raise BrokerError(
                f"{self._broker.address} accepts this login, but closed a connection with a last "
                f"will on {will.topic}. It must allow that topic, and retained messages."
            ) from error

    def _on_connected(
        self, session: BrokerSession, limits: Limits, old_state_topics: list[str]
    ) -> bool:
        """Subscribe, and publish the states and `online`. Returns False if stopping."""
        publisher = Publisher(session, limits, self.topics, self._sign)
        with self._lock:
            self._session = session
            if self._stopping.is_set():
                return False
            self._publisher = publisher
            self._is_disconnecting = False
            session.subscribe(self.topics.request("#"))
            self.devices.connected(session)
            for message in self._states.messages_for_new_connection(old_state_topics):
                publisher.publish_or_skip(message)
            publisher.publish_or_skip(Message(self.topics.status, ONLINE, retained=True))
            session.subscribe(self.topics.status)
            self._queue_undelivered_events()
            self._outbox.connected(publisher, time.monotonic())
        return True

    def _on_disconnected(self, session: BrokerSession, limits: Limits) -> None:
        with self._lock:
            self._session = None
            self._publisher = None
            self._outbox.disconnected()
            session.abort()
        self.devices.disconnected()
        self._suspect_packet_bytes = session.largest_unacknowledged
        if not self._suspect_packet_bytes and limits.max_packet_bytes:
            # A limit is tried again on each connection, because it may have been raised.
            self._suspect_packet_bytes = limits.max_packet_bytes + 1

    def _poll(self, session: BrokerSession, max_wait: float) -> list[Message | Ack]:
        """Wait for the socket once, then handle and return what has arrived."""
        self.heartbeat.beat()
        with self._lock:
            watched = session.watched
            due = min(self._outbox.next_page_due, self._outbox.ack_deadline)
            self._journal.note_delivered(self._outbox.delivered_seq)
        # Another thread may send a live event during this wait. Its deadline is not missed,
        # because that is further away than one tick.
        self._waker.wait(min(due - time.monotonic(), max_wait), watched)
        self._pause_after_live_event()
        with self._lock:
            arrived = session.exchange()
            self.devices.send_due(session, arrived)
            for item in arrived:
                if isinstance(item, Ack):
                    self._on_ack(item)
            if session.longest_ack_wait > _ACK_TIMEOUT_SECONDS:
                raise errors.unacknowledged(self._broker, _ACK_TIMEOUT_SECONDS)
            if self._outbox.ack_deadline <= time.monotonic():
                raise errors.silent(self._broker)
            self._queue_undelivered_events()
            self._outbox.send_due(time.monotonic())
        for item in arrived:
            if isinstance(item, Message):
                self._on_message(item)
        return arrived

    def _on_message(self, message: Message) -> None:
        _LOGGER.debug("received %d bytes on %r", len(message.payload), message.topic)
        if message.topic == self.topics.status:
            self._correct_status(message)
            return
        message = replace(message, may_be_old=self.devices.suspects_stall)
        if not self.devices.deliver(message):
            self._on_request(message)

    def _correct_status(self, message: Message) -> None:
        """Publish `online` again if someone else has cleared or changed the status."""
        if message.payload == ONLINE or message.retained or self._is_disconnecting:
            return
        with self._lock:
            # This does not wait behind an event, because it must never follow the last `offline`.
            if self._publisher:
                self._publisher.publish_or_skip(Message(message.topic, ONLINE, retained=True))

    def _on_ack(self, ack: Ack) -> None:
        self._outbox.acknowledged(ack.packet_id)
        if ack.is_refusal:
            topics = " or ".join([self.topics.request("#"), *self.devices.topics])
            self._log.failed(f"the broker does not let this user read {topics}.")

    def _queue_undelivered_events(self) -> None:
        """Put the events that an earlier run could not deliver on the backlog."""
        if undelivered := self._journal.take_undelivered():
            self._outbox.add_to_backlog(undelivered)

    def _disconnect(self, session: BrokerSession, will: Message) -> None:
        """Finish the events in flight, switch the relays off, publish `offline`, and close.

        If the broker does not confirm that in time, the caller aborts the connection, and the
        broker publishes the will.
        """
        self._is_disconnecting = True
        deadline = time.monotonic() + _DISCONNECT_SECONDS
        self._poll(session, 0)
        while not self._outbox.is_settled and time.monotonic() < deadline:
            self._poll(session, deadline - time.monotonic())
        with self._lock:
            self._journal.note_delivered(self._outbox.delivered_seq)
            self.devices.switch_all_off(session)
            offline_ack = Ack(session.publish(will))
        while time.monotonic() < deadline:
            if offline_ack in self._poll(session, deadline - time.monotonic()):
                with self._lock:
                    self.devices.confirm_all_off()
                    session.close()
                return
