"""Finds out what a broker accepts, on short connections that have no will.

In MQTT 3.1.1 a broker explains nothing: it closes the connection, or drops the message. So these
questions are asked in MQTT 5 where the broker speaks that.
"""

from dataclasses import replace

from tapgate.mqtt.client import Client
from tapgate.mqtt.errors import BrokerError, ConnectionLostError
from tapgate.mqtt.session import SMALL_PACKET_BYTES, Limits, Message
from tapgate.mqtt.settings import BrokerSettings
from tapgate.mqtt.topics import Topics


class BrokerProbe:
    """Use it once a plain connection has worked. Any method may raise BrokerError."""

    def __init__(self, broker: BrokerSettings, bridge: str) -> None:
        self._broker = broker
        self._bridge = bridge
        try:
            with Client(broker, bridge, mqtt5=True) as client:
                self._announced = client.limits
            self.speaks_mqtt5 = True
        except BrokerError:
            self._announced = Limits()
            self.speaks_mqtt5 = False

    def limits(self, suspect_bytes: int | None = None) -> Limits:
        """`suspect_bytes` is the size of a packet that may have cost a connection."""
        announced = self._announced.max_packet_bytes
        if not suspect_bytes or (announced and announced < suspect_bytes):
            return self._announced
        return replace(self._announced, max_packet_bytes=self._measure(suspect_bytes) or announced)

    def may_publish(self, message: Message) -> bool:
        """The message may be delivered. A broker without MQTT 5 may drop it and not say so."""
        with Client(self._broker, self._bridge, mqtt5=self.speaks_mqtt5) as client:
            try:
                return client.is_publish_allowed(message)
            except ConnectionLostError:
                return False

    def _measure(self, refused: int) -> int | None:
        """The size of the largest packet that passes, or None if size was not the problem."""
        accepted = SMALL_PACKET_BYTES
        if self._takes(refused) or not self._takes(accepted):
            return None
        while refused - accepted > 1:
            size = (accepted + refused) // 2
            if self._takes(size):
                accepted = size
            else:
                refused = size
        return accepted

    def _takes(self, packet_bytes: int) -> bool:
        topic = Topics(self._broker.base_topic, self._bridge).probe
        headers = Message(topic, bytes(packet_bytes)).packet_bytes - packet_bytes
        with Client(self._broker, self._bridge) as client:
            try:
                client.publish(Message(topic, b" " * (packet_bytes - headers)))
            except ConnectionLostError:
                return False
        return True
