"""An ordinary, blocking client of one bridge's topics, as the command line uses it."""

import json
import os
import time
from collections import deque
from collections.abc import Callable, Mapping
from typing import Any, Self

from tapgate import _json
from tapgate._waker import Waker
from tapgate.mqtt import _refusals
from tapgate.mqtt._refusals import NotAllowedError
from tapgate.mqtt._session import ANSWER_SECONDS, Ack, Message, Session
from tapgate.mqtt._settings import BrokerSettings
from tapgate.mqtt._topics import Topics


class Client:
    """Any method may raise BrokerError."""

    def __init__(self, broker: BrokerSettings, bridge: str) -> None:
        self.topics = Topics(broker.base_topic, bridge)
        self._broker = broker
        self._waker = Waker()
        self._messages: deque[Message] = deque()
        self._verbs: set[str] = set()
        self._acks: dict[int, Ack] = {}
        self._session = Session(broker, f"tapgate-{os.urandom(6).hex()}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def subscribe(self, *topics: str) -> None:
        if self._await_ack(self._session.subscribe(*topics)).is_refusal:
            raise NotAllowedError(f"the broker does not let this user read {', '.join(topics)}.")

    def publish(self, message: Message) -> None:
        self._await_ack(self._session.publish(message))

    def retained(self, *topics: str) -> dict[str, bytes]:
        """Subscribe, and return what the broker has kept for those topics."""
        self.subscribe(*topics)
        self._await_ack(self._session.knock())
        kept = {message.topic: message.payload for message in self._messages if message.retained}
        self._messages = deque(message for message in self._messages if not message.retained)
        return kept

    def receive(self, seconds: float) -> Message | None:
        is_there = self._wait(lambda: bool(self._messages), seconds)
        return self._messages.popleft() if is_there else None

    def call(
        self, verb: str, arguments: Mapping[str, object], seconds: float
    ) -> dict[str, Any] | None:
        """The response to a request, or None if none comes in time. Other messages are dropped."""
        request = {"id": os.urandom(8).hex(), **arguments}
        if verb not in self._verbs:
            self.subscribe(self.topics.response(verb))
            self._verbs.add(verb)
        self.publish(Message(self.topics.request(verb), _json.encode(request)))
        deadline = time.monotonic() + seconds
        while message := self.receive(deadline - time.monotonic()):
            response = json_object(message.payload)
            is_response = message.topic == self.topics.response(verb) and not message.retained
            if is_response and response.get("id") == request["id"]:
                return response
        return None

    def _await_ack(self, number: int) -> Ack:
        if not self._wait(lambda: number in self._acks, ANSWER_SECONDS):
            raise _refusals.silent(self._broker)
        return self._acks.pop(number)

    def _wait(self, is_done: Callable[[], bool], seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while not is_done():
            left = deadline - time.monotonic()
            if left <= 0:
                return False
            self._waker.wait(min(left, 1), self._session.watched)
            for item in self._session.exchange():
                if isinstance(item, Ack):
                    self._acks[item.number] = item
                else:
                    self._messages.append(item)
        return True


def json_object(payload: bytes) -> dict[str, Any]:
    """The object in a payload. Empty if it holds anything else: anyone may have published it."""
    try:
        value = json.loads(payload)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}
