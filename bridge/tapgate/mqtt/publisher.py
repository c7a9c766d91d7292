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

    The methods that send return the packet id that the broker will acknowledge.
    """

    def __init__(
        self,
        session: BrokerSession,
        limits: Limits,
        topics: Topics,
        sign: Callable[[str, bytes], bytes],
    ) -> None:
        self._session = session
        self.limits = limits
        self._topics = topics
        self._sign = sign
        self._log_rate = RateLimit(1, 20)  # One line a second, after a burst of 20.

    def require_fit(self, message: Message) -> None:
        """Log and raise PacketTooLargeError if the message is over the broker's limit."""
        limit = self.limits.max_packet_bytes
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
        """Publish a message, or skip it if it is too large.

        An ack request then takes its place, so it counts as delivered and holds up no other.
        """
        try:
            self.require_fit(message)
        except PacketTooLargeError:
            return self.request_ack()
        if not self.limits.can_retain:
            message = replace(message, retained=False)
        return self._session.publish(message)

    def request_ack(self) -> int:
        return self._session.request_ack()

    def send(self, channel: Literal["event", "backlog"], event: Event) -> int:
        """Sign an event, and publish it on its live topic or its backlog topic."""
        topic = self._topics.event(channel, event.type, event.source)
        return self.publish_or_skip(Message(topic, self._sign(topic, event.payload)))
