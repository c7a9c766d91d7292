"""Other devices on the broker: relays that the bridge switches, and sensors that it hears.

A command is never retained or queued. It has QoS 0, which no broker keeps for an absent device, and
one that switches on leaves only once the broker has answered a knock that was sent for it.
"""

import time
from collections.abc import Callable

from tapgate.mqtt._heartbeat import Heartbeat
from tapgate.mqtt._session import Ack, Message, Session

Listener = Callable[[Message | None], None]
"""Gets None when the connection is lost. It must not wait."""

_ANSWER_SECONDS = 1.0


class Switch:
    """Any thread may use it, and none waits for the connection."""

    def __init__(self, devices: "Devices", topic: str, on: bytes, off: bytes) -> None:
        self.wish = (False, time.monotonic())
        self.sent: tuple[bool, float] | None = None
        self._devices = devices
        self._topic = topic
        self._payloads = {True: on, False: off}

    @property
    def problem(self) -> str | None:
        return self._devices.problem

    def set(self, on: bool) -> None:
        self.wish = (on, time.monotonic())
        self._devices.wake()

    def send(self, session: Session, wish: tuple[bool, float]) -> None:
        session.publish(Message(self._topic, self._payloads[wish[0]]), qos=0)
        self.sent = wish


class Devices:
    """Set up before the connection's thread starts. The rest is for that thread."""

    def __init__(self, wake: Callable[[], None]) -> None:
        self.wake = wake
        self.has_heartbeat = False
        self._listeners: dict[str, list[Listener]] = {}
        self._switches: list[Switch] = []
        self._heartbeat: Heartbeat | None = None

    def switch(self, topic: str, on: bytes, off: bytes) -> Switch:
        self._switches.append(switch := Switch(self, topic, on, off))
        return switch

    def listen(self, topic: str, listener: Listener) -> None:
        self._listeners.setdefault(topic, []).append(listener)

    @property
    def topics(self) -> list[str]:
        return list(self._listeners)

    @property
    def problem(self) -> str | None:
        if not (heartbeat := self._heartbeat):
            return "the bridge is not connected to the broker."
        return None if heartbeat.is_prompt(time.monotonic()) else "the broker is not answering."

    def connected(self, session: Session) -> None:
        if self.has_heartbeat:
            self._heartbeat = Heartbeat(session.knock, time.monotonic())
        for switch in self._switches:
            switch.sent = None
        self.keep_up(session, [])

    def disconnected(self) -> None:
        self._heartbeat = None
        for listeners in self._listeners.values():
            for listener in listeners:
                listener(None)

    def keep_up(self, session: Session, arrived: list[Message | Ack]) -> None:
        if not (heartbeat := self._heartbeat):
            return
        now = time.monotonic()
        heartbeat.beat(
            now, [each.number for each in arrived if isinstance(each, Ack)], at_once=False
        )
        for switch in self._switches:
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
