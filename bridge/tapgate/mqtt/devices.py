"""Other devices on the broker: relays that the bridge switches, and sensors that it hears.

A command is never retained or queued. It has QoS 0, which no broker keeps for an absent device, and
one that switches on leaves only once the broker has answered a knock that was sent for it.
"""

import contextlib
import time
from collections import deque
from collections.abc import Callable, Iterator

from tapgate.common.freshness import FreshnessLimits
from tapgate.mqtt.broker_heartbeat import BrokerHeartbeat
from tapgate.mqtt.session import Ack, BrokerSession, Message

Listener = Callable[[Message | None], None]
"""Gets None when the connection is lost. It must not wait."""

_ANSWER_SECONDS = 1.0


class Switch:
    """Any thread may use it, and none waits for the connection."""

    def __init__(self, devices: "Devices", topic: str, on: bytes, off: bytes) -> None:
        self.wish = (False, time.monotonic())
        self.sent: tuple[bool, float] | None = None
        self.is_retired = False
        self.may_be_on = False
        """True from a command to switch on until the broker is known to have a later "off"."""
        self._sent_at = 0.0
        self._devices = devices
        self._topic = topic
        self._payloads = {True: on, False: off}

    @property
    def problem(self) -> str | None:
        return self._devices.problem

    @property
    def is_done(self) -> bool:
        return self.is_retired and self.sent == self.wish and not self.may_be_on

    def command(self, on: bool) -> Message:
        return Message(self._topic, self._payloads[on])

    def set(self, on: bool) -> None:
        self.wish = (on, time.monotonic())
        self._devices.wake()

    def send(self, session: BrokerSession, wish: tuple[bool, float]) -> None:
        session.publish(self.command(wish[0]), qos=0)
        self.sent = wish
        self._sent_at = time.monotonic()
        self.may_be_on |= wish[0]

    def confirm(self, until: float) -> None:
        """The broker has all that was sent on this connection before that time."""
        if self.sent and not self.sent[0] and self._sent_at < until:
            self.may_be_on = False


class Devices:
    """One thread adds and removes devices. The rest is for the connection's thread."""

    def __init__(self, wake: Callable[[], None], freshness: FreshnessLimits) -> None:
        self.wake = wake
        self._freshness = freshness
        self.has_heartbeat = False
        # These two are replaced and never changed, so that they can be read without a lock.
        self._listeners: dict[str, list[Listener]] = {}
        self._switches: list[Switch] = []
        self._unsubscribed: deque[str] = deque()
        self._heartbeat: BrokerHeartbeat | None = None
        self._has_left = False

    @contextlib.contextmanager
    def switch(self, topic: str, on: bytes, off: bytes) -> Iterator[Switch]:
        """Its last wish is still sent after the block has ended."""
        switch = Switch(self, topic, on, off)
        self._switches = [*(each for each in self._switches if not each.is_done), switch]
        self.wake()
        yield switch
        switch.is_retired = True

    @contextlib.contextmanager
    def listening(self, topic: str, listener: Listener) -> Iterator[None]:
        """Afterwards the topic is still taken, and its messages are dropped."""
        self._listeners = self._listeners | {topic: [*self._listeners.get(topic, []), listener]}
        self._unsubscribed.append(topic)
        self.wake()
        yield
        others = [each for each in self._listeners[topic] if each is not listener]
        self._listeners = self._listeners | {topic: others}

    @property
    def topics(self) -> list[str]:
        return [topic for topic, listeners in self._listeners.items() if listeners]

    @property
    def problem(self) -> str | None:
        if not (heartbeat := self._heartbeat):
            return "the bridge is not connected to the broker."
        return None if heartbeat.is_prompt(time.monotonic()) else "the broker is not answering."

    def connected(self, session: BrokerSession) -> None:
        self._has_left = False
        self._unsubscribed.clear()
        self._unsubscribed.extend(self.topics)
        for switch in (each for each in self._switches if not each.is_done):
            switch.sent = None
        self.keep_up(session, [])

    def leave(self, session: BrokerSession) -> None:
        """Switch every relay off before the connection is closed: there may be no next one."""
        self._has_left = True
        for switch in (each for each in self._switches if each.sent and each.sent[0]):
            switch.send(session, (False, time.monotonic()))

    def confirm_off(self) -> None:
        """The broker has acknowledged a packet that was sent after `leave`."""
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

    def keep_up(self, session: BrokerSession, arrived: list[Message | Ack]) -> None:
        while self._unsubscribed:
            session.subscribe(self._unsubscribed.popleft())
        has_work = self.has_heartbeat or not all(each.is_done for each in self._switches)
        if self._has_left or not (self._heartbeat or has_work):
            return
        now = time.monotonic()
        if not self._heartbeat:
            self._heartbeat = BrokerHeartbeat(
                session.knock, now, self._freshness.broker_silence_seconds
            )
        heartbeat = self._heartbeat
        heartbeat.beat(
            now, [each.number for each in arrived if isinstance(each, Ack)], at_once=False
        )
        for switch in self._switches:
            switch.confirm(heartbeat.heard_at)
            if (wish := switch.wish) == switch.sent:
                continue
            is_awake = max(wish[1], now - _ANSWER_SECONDS) <= heartbeat.heard_at
            if not wish[0] or (is_awake and heartbeat.is_prompt(now)):
                switch.send(session, wish)
            elif heartbeat.is_prompt(now):
                heartbeat.beat(time.monotonic(), [], at_once=True)

    def take(self, message: Message) -> bool:
        """Returns whether it was for a listener."""
        for listener in self._listeners.get(message.topic, ()):
            listener(message)
        return message.topic in self._listeners
