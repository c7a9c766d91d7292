"""Other devices on the broker: the relays that the bridge switches, and the sensors it listens to.

The other bridges of a site are listened to in the same way as sensors.

A command to a relay must never arrive late, because it may unlock a door. So it is not retained,
and it has QoS 0, which no broker queues for an absent device. A command to switch on is sent only
after the broker has just answered an ack request, which shows that it is not frozen.
"""

import contextlib
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tapgate.common.freshness import FreshnessLimits
from tapgate.mqtt.broker_heartbeat import BrokerHeartbeat
from tapgate.mqtt.session import Ack, BrokerSession, Message

Listener = Callable[[Message | None], None]
"""Gets each message on a topic, and None when the connection is lost. It must not block."""

_MAX_PROOF_AGE_SECONDS = 1.0
"""How recently the broker must have been alive, for a relay to be switched on."""


class _Level(NamedTuple):
    """A level that was asked of a relay. With its time, asking again sends the command again."""

    is_on: bool
    requested_at: float


class Switch:
    """A relay on an MQTT topic. Any thread may call `set`. The MQTT thread sends the command."""

    def __init__(self, devices: "Devices", topic: str, on: bytes, off: bytes) -> None:
        self.wanted = _Level(False, time.monotonic())
        self.sent: _Level | None = None
        """What was last sent on the present connection."""
        self.may_be_on = False
        """True from a command to switch on until the broker is known to have a later "off"."""
        self._is_retired = False
        self._sent_at = 0.0
        self._devices = devices
        self._topic = topic
        self._payloads = {True: on, False: off}

    @property
    def problem(self) -> str | None:
        return self._devices.problem

    @property
    def is_done(self) -> bool:
        """Whether the relay has left the config and is known to be off, and can be forgotten."""
        return self._is_retired and self.sent == self.wanted and not self.may_be_on

    def set(self, on: bool) -> None:
        self.wanted = _Level(on, time.monotonic())
        self._devices.wake()

    def retire(self) -> None:
        self._is_retired = True

    def command(self, on: bool) -> Message:
        return Message(self._topic, self._payloads[on])

    def send(self, session: BrokerSession, level: _Level) -> None:
        session.publish(self.command(level.is_on), qos=0)
        self.sent = level
        self._sent_at = time.monotonic()
        if level.is_on:
            self.may_be_on = True

    def confirm(self, until: float) -> None:
        """Note that the broker has all that was sent on this connection before that time."""
        if self.sent and not self.sent.is_on and self._sent_at < until:
            self.may_be_on = False

    def forget_sent(self) -> None:
        """Have the wanted level sent again."""
        self.sent = None


class Devices:
    """All relays and sensors on the broker.

    The main thread calls `switch`, `listening` and `keep_heartbeat`. Any thread may read `problem`.
    The rest is for the MQTT thread.
    """

    def __init__(self, wake: Callable[[], None], freshness: FreshnessLimits) -> None:
        self.wake = wake
        """Wakes the MQTT thread, which then calls `send_due`."""
        self._freshness = freshness
        self._needs_heartbeat = False
        # These two are replaced and never changed, so that they can be read without a lock.
        self._listeners: dict[str, list[Listener]] = {}
        self._switches: list[Switch] = []
        self._topics_to_subscribe: deque[str] = deque()
        self._heartbeat: BrokerHeartbeat | None = None
        self._is_disconnecting = False

    def keep_heartbeat(self, is_needed: bool) -> None:
        """Keep the heartbeat going even without a relay. Doors need it, to refuse old requests."""
        self._needs_heartbeat = is_needed

    @contextlib.contextmanager
    def switch(self, topic: str, on: bytes, off: bytes) -> Iterator[Switch]:
        """Add a relay for the length of this block. Its last level is still sent afterwards."""
        switch = Switch(self, topic, on, off)
        self._switches = [*self._active_switches(), switch]
        self.wake()
        yield switch
        switch.retire()

    @contextlib.contextmanager
    def listening(self, topic: str, listener: Listener) -> Iterator[None]:
        """Pass a topic's messages to `listener` for the length of this block.

        The subscription stays afterwards. Its messages are then dropped, and not taken as requests.
        """
        self._listeners = self._listeners | {topic: [*self._listeners.get(topic, []), listener]}
        self._topics_to_subscribe.append(topic)
        self.wake()
        yield
        others = [each for each in self._listeners[topic] if each is not listener]
        self._listeners = self._listeners | {topic: others}

    @property
    def topics(self) -> list[str]:
        """The topics that have a listener."""
        return [topic for topic, listeners in self._listeners.items() if listeners]

    @property
    def problem(self) -> str | None:
        """Why no relay can be switched on now, or None if one can."""
        heartbeat = self._heartbeat
        if not heartbeat:
            return "the bridge is not connected to the broker."
        if not heartbeat.is_prompt(time.monotonic()):
            return "the broker is not answering."
        return None

    @property
    def suspects_stall(self) -> bool:
        """Whether a message that arrives now may have waited in a frozen broker or bridge."""
        return self._needs_heartbeat and self.problem is not None

    def connected(self, session: BrokerSession) -> None:
        """Subscribe to every sensor, and send every relay its level."""
        self._is_disconnecting = False
        self._topics_to_subscribe.clear()
        self._topics_to_subscribe.extend(self.topics)
        for switch in self._active_switches():
            switch.forget_sent()
        self.send_due(session, [])

    def switch_all_off(self, session: BrokerSession) -> None:
        """Switch every relay off before the connection is closed: there may be no next one."""
        self._is_disconnecting = True
        for switch in self._switches:
            if switch.sent and switch.sent.is_on:
                switch.send(session, _Level(False, time.monotonic()))

    def confirm_all_off(self) -> None:
        """Note that the broker has acknowledged a packet that was sent after `switch_all_off`."""
        for switch in self._switches:
            switch.confirm(time.monotonic())

    def off_commands(self) -> list[Message]:
        """The commands that would switch off each relay that may be on."""
        return [switch.command(False) for switch in self._switches if switch.may_be_on]

    def disconnected(self) -> None:
        self._heartbeat = None
        for listeners in self._listeners.values():
            for listener in listeners:
                listener(None)

    def send_due(self, session: BrokerSession, arrived: list[Message | Ack]) -> None:
        """Send new subscriptions, the heartbeat, and the commands that may go now."""
        while self._topics_to_subscribe:
            session.subscribe(self._topics_to_subscribe.popleft())
        if self._is_disconnecting:
            return
        now = time.monotonic()
        if not self._heartbeat:
            if not self._needs_heartbeat and not self._active_switches():
                return
            max_silence = self._freshness.broker_silence_seconds
            self._heartbeat = BrokerHeartbeat(session.request_ack, now, max_silence)
        heartbeat = self._heartbeat
        acknowledged_ids = [each.packet_id for each in arrived if isinstance(each, Ack)]
        heartbeat.update(now, acknowledged_ids, at_once=False)
        for switch in self._switches:
            switch.confirm(heartbeat.alive_at)
            _send_level_if_safe(switch, session, heartbeat, now)

    def deliver(self, message: Message) -> bool:
        """Pass a message to its listeners. Returns whether its topic is a sensor's."""
        for listener in self._listeners.get(message.topic, ()):
            listener(message)
        return message.topic in self._listeners

    def _active_switches(self) -> list[Switch]:
        return [switch for switch in self._switches if not switch.is_done]


def _send_level_if_safe(
    switch: Switch, session: BrokerSession, heartbeat: BrokerHeartbeat, now: float
) -> None:
    """Send "off" at once, and "on" only if the broker has been alive since it was asked for."""
    wanted = switch.wanted
    if wanted == switch.sent:
        return
    if not wanted.is_on:
        switch.send(session, wanted)
    elif heartbeat.is_prompt(now):
        if heartbeat.alive_at >= max(wanted.requested_at, now - _MAX_PROOF_AGE_SECONDS):
            switch.send(session, wanted)
        else:
            heartbeat.update(time.monotonic(), [], at_once=True)
