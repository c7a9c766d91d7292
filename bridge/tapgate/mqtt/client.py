"""A blocking MQTT client that sends requests to one bridge and reads its topics.

The command line and the doctor use it. So does the bridge, for its checks before it connects.
"""

import json
import os
import time
from collections import deque
from collections.abc import Callable, Collection, Mapping
from typing import Any, Self

from tapgate.common import json_codec
from tapgate.common.wall_clock import SYSTEM_CLOCK, WallClock
from tapgate.mqtt import errors
from tapgate.mqtt.errors import NotAllowedError
from tapgate.mqtt.session import TIMEOUT_SECONDS, Ack, BrokerSession, Limits, Message
from tapgate.mqtt.settings import BrokerSettings
from tapgate.mqtt.signing import Signed, Signer
from tapgate.mqtt.topics import Topics
from tapgate.runtime.waker import Waker

_ECHO_TIMEOUT_SECONDS = 3


class Client:
    """A connection that is opened by the constructor, and closed at the end of a `with` block.

    With a `signer`, it signs its requests and checks the responses. It has no thread, and reads
    only while a method waits. Any method may raise BrokerError.
    """

    def __init__(
        self,
        broker: BrokerSettings,
        bridge: str,
        signer: Signer | None = None,
        *,
        mqtt5: bool = False,
        wall_clock: WallClock = SYSTEM_CLOCK,
    ) -> None:
        self.topics = Topics(broker.base_topic, bridge)
        self.retained: dict[str, bytes] = {}
        """The retained messages that have come so far. No broker says when it has sent them all."""
        self.unverified_response: dict[str, Any] | None = None
        """A response to the latest `call` that was ignored for its signature."""
        self._broker = broker
        self._signer = signer
        self._wall_clock = wall_clock
        self._waker = Waker()
        self._messages: deque[Message] = deque()
        self._subscribed_verbs: set[str] = set()
        self._acks: dict[int, Ack] = {}
        self._session = BrokerSession(broker, f"tapgate-{os.urandom(6).hex()}", mqtt5=mqtt5)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    @property
    def limits(self) -> Limits:
        return self._session.limits

    def subscribe(self, *topics: str, qos: int = 1) -> None:
        if self._await_ack(self._session.subscribe(*topics, qos=qos)).is_refusal:
            raise NotAllowedError(f"the broker does not let this user read {', '.join(topics)}.")

    def publish(self, message: Message, qos: int = 1) -> None:
        """Publish, and wait until the broker has the message."""
        packet_id = self._session.publish(message, qos)
        self._await_ack(packet_id if qos else self._session.request_ack())

    def is_publish_allowed(self, message: Message) -> bool:
        """Return whether the broker accepts the message, and do not finish sending it.

        Mosquitto passes on no QoS 2 message that has not been released. Other brokers do, so the
        message must be harmless.
        """
        packet_id = self._session.publish(message, self.limits.max_qos)
        return not self._await_ack(packet_id).is_refusal

    def fetch_retained(self, *topics: str) -> None:
        """Fill `retained` from these topics, allowing one round trip for the messages to come."""
        # At QoS 1, Mosquitto would send only 20 messages at a time.
        self.subscribe(*topics, qos=0)
        self._await_ack(self._session.request_ack())

    def await_retained(self, topics: Collection[str], seconds: float) -> list[str]:
        """Subscribe, and return those topics that have no retained message after that time."""
        self.subscribe(*topics)
        self._wait(lambda: all(topic in self.retained for topic in topics), seconds)
        return [topic for topic in topics if topic not in self.retained]

    def receive(self, seconds: float) -> Message | None:
        """The next message, or None if none comes within that time."""
        is_there = self._wait(lambda: bool(self._messages), seconds)
        return self._messages.popleft() if is_there else None

    def call(
        self,
        verb: str,
        arguments: Mapping[str, object],
        seconds: float,
        *,
        from_anyone: bool = False,
    ) -> dict[str, Any] | None:
        """The response to a request, or None if none comes in time. Other messages are dropped.

        With `from_anyone`, the response need not be signed.
        """
        request = {"id": os.urandom(8).hex(), **arguments}
        self.unverified_response = None
        if verb not in self._subscribed_verbs:
            self.subscribe(self.topics.response(verb))
            self._subscribed_verbs.add(verb)
        message, signature = self._sign(self.topics.request(verb), request)
        self.publish(message)
        deadline = time.monotonic() + seconds
        while received := self.receive(deadline - time.monotonic()):
            response = json_object(received.payload)
            is_response = received.topic == self.topics.response(verb) and not received.retained
            if not is_response or response.get("id") != request["id"]:
                continue
            matches_signature = not signature or response.get("request_sig") == signature
            if from_anyone or (
                matches_signature and self.has_valid_signature(received.topic, received.payload)
            ):
                return response
            self.unverified_response = response
        return None

    def require_own_topics(self) -> None:
        """Raise NotAllowedError unless this user may read and write the bridge's topics.

        A broker silently drops what its ACL forbids, so this publishes a message to itself.
        """
        topic = self.topics.response(f"doctor/{os.urandom(4).hex()}")
        self.subscribe(topic)
        self.publish(Message(topic, b""))
        if not self.receive(_ECHO_TIMEOUT_SECONDS):
            raise NotAllowedError(
                f"{self._broker.address} does not let this user read and write "
                f"{self.topics.root}/#. `tapgate broker-acl` prints what it needs."
            )

    def has_valid_signature(self, topic: str, payload: bytes) -> bool:
        """Whether the message has the right signature. Without a secret, every message counts."""
        return not self._signer or self._signer.has_signed(topic, Signed.of(payload))

    def _sign(self, topic: str, request: Mapping[str, object]) -> tuple[Message, str | None]:
        """Returns the request's message and, with a secret, its signature in hex."""
        if not self._signer:
            return Message(topic, json_codec.encode(request)), None
        now = json_codec.timestamp(self._wall_clock.milliseconds())
        signed = self._signer.sign(topic, json_codec.encode({**request, "time": now}))
        return Message(topic, signed.payload), signed.signature.hex()

    def _await_ack(self, packet_id: int) -> Ack:
        if not self._wait(lambda: packet_id in self._acks, TIMEOUT_SECONDS):
            raise errors.silent(self._broker)
        return self._acks.pop(packet_id)

    def _wait(self, is_done: Callable[[], bool], seconds: float) -> bool:
        """Read from the broker until `is_done`. Returns False if the time is up first."""
        deadline = time.monotonic() + seconds
        while not is_done():
            left = deadline - time.monotonic()
            if left <= 0:
                return False
            self._waker.wait(min(left, 1), self._session.watched)
            for item in self._session.exchange():
                if isinstance(item, Ack):
                    self._acks[item.packet_id] = item
                else:
                    self._messages.append(item)
                    if item.retained:
                        self.retained[item.topic] = item.payload
        return True


def json_object(payload: bytes) -> dict[str, Any]:
    """The JSON object in a payload, or an empty dict: anyone may have published anything."""
    try:
        value = json.loads(payload)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}
