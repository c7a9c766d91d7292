"""Publishes on one connection, and holds back what would make the broker close it."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from tapgate.common.rate_limit import RateLimit
from tapgate.events.event import Event
from tapgate.mqtt.session import BrokerSession, Limits, Message
from tapgate.mqtt.topics import Topics

_LOGGER = logging.getLogger(__name__)


class PacketTooLargeError(Exception):
    """A message was not sent, because the broker takes no packet of its size."""


class Publisher:
    """Sends the bridge's messages within the broker's limits. For one thread at a time.

    The methods that send return the number that the broker's acknowledgement will bear.
    """

    def __init__(
        self,
        session: BrokerSession,
        limits: Limits,
        topics: Topics,
        sign: Callable[[str, bytes], bytes],
    ) -> None:
        self._session = session
        self._limits = limits
        self._topics = topics
        self._sign = sign
        self._log_rate = RateLimit(1, 20)

    def require_fit(self, message: Message) -> None:
        """Raises PacketTooLargeError, after logging it."""
        limit = self._limits.max_packet_bytes
        if limit and message.packet_bytes > limit:
            problem = (
                f"a packet of {message.packet_bytes} bytes, and the broker takes {limit} at most"
            )
            if self._log_rate.allows_one():
                _LOGGER.error(
                    "mqtt: a message on %r was not sent. It needs %s. Raise its `max_packet_size`.",
                    message.topic,
                    problem,
                )
            raise PacketTooLargeError(problem)

    def publish_or_skip(self, message: Message) -> int:
        """A message that is too large counts as delivered, so that it holds up no other."""
        try:
            self.require_fit(message)
        except PacketTooLargeError:
            return self.knock()
        if not self._limits.can_retain:
            message = replace(message, retained=False)
        return self._session.publish(message)

    def knock(self) -> int:
        return self._session.knock()

    def send(self, channel: Literal["event", "backlog"], event: Event) -> int:
        topic = self._topics.event(channel, event.type, event.source)
        return self.publish_or_skip(Message(topic, self._sign(topic, event.payload)))
