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
    """Asks a broker for its limits and its ACL, or finds them out by trying.

    Use it only after a plain connection has worked, because it takes a failure to connect with
    MQTT 5 to mean that the broker lacks that version. Any method may raise BrokerError.
    """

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
        """The broker's limits.

        `suspect_bytes` is the size of a packet that may have made the broker close a connection.
        Unless the announced limit explains that, the real limit is measured.
        """
        announced = self._announced.max_packet_bytes
        if not suspect_bytes or (announced and announced < suspect_bytes):
            return self._announced
        measured = self._measure_max_packet(suspect_bytes)
        return replace(self._announced, max_packet_bytes=measured or announced)

    def may_publish(self, message: Message) -> bool:
        """Whether the broker lets this user publish the message.

        The message must be harmless, because some brokers deliver it. A broker without MQTT 5 may
        accept it and then drop it, so True is not certain there.
        """
        with Client(self._broker, self._bridge, mqtt5=self.speaks_mqtt5) as client:
            try:
                return client.is_publish_allowed(message)
            except ConnectionLostError:
                return False

    def _measure_max_packet(self, refused: int) -> int | None:
        """Bisect for the largest packet that passes. Returns None if size was not the problem."""
        accepted = SMALL_PACKET_BYTES
        if self._accepts(refused) or not self._accepts(accepted):
            return None
        while refused - accepted > 1:
            size = (accepted + refused) // 2
            if self._accepts(size):
                accepted = size
            else:
                refused = size
        return accepted

    def _accepts(self, packet_bytes: int) -> bool:
        topic = Topics(self._broker.base_topic, self._bridge).probe
        headers = Message(topic, bytes(packet_bytes)).packet_bytes - packet_bytes
        with Client(self._broker, self._bridge) as client:
            try:
                client.publish(Message(topic, b" " * (packet_bytes - headers)))
            except ConnectionLostError:
                return False
        return True
