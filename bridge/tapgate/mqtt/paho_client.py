"""paho's client, with three of its private methods overridden.

Because of that, pyproject.toml allows only the minor versions of paho that the tests run with:
the newest in every run, and the oldest in `scripts/test lower-bounds`.
"""

from collections.abc import Callable

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import MQTTErrorCode, MQTTProtocolVersion

_MAX_BYTES_PER_READ = 2**16
_FIRST_FAILURE_CODE = 0x80


class PahoClient(Client):
    """A paho client that limits how much one `loop_read` takes, and never completes QoS 2.

    paho reads one packet, of any size, for each publication that awaits its acknowledgement, and
    ignores `max_packets`. Large requests would pile up in memory, so this client ends a read once
    the payloads that `take_payload` has counted reach a limit.

    The bridge sends a QoS 2 message only to test an ACL. The broker's PUBREC says whether it is
    allowed, and as no PUBREL follows, Mosquitto never delivers the message.
    """

    on_ack: Callable[[int, bool], None]
    """Gets the packet id of a PUBREC or an MQTT 3.1.1 UNSUBACK, and whether it is a refusal."""
    _bytes_read = 0

    def take_payload(self, message: MQTTMessage) -> bytes:
        self._bytes_read += len(message.payload)
        return bytes(message.payload)

    def loop_read(self, max_packets: int = 1) -> MQTTErrorCode:
        self._bytes_read = 0
        return super().loop_read(max_packets)

    def _packet_read(self) -> MQTTErrorCode:
        if self._bytes_read >= _MAX_BYTES_PER_READ:
            return MQTTErrorCode.MQTT_ERR_AGAIN
        return super()._packet_read()

    def _handle_pubrec(self) -> MQTTErrorCode:
        # Two bytes of packet id, and in MQTT 5 an optional reason code.
        packet = self._in_packet["packet"]
        is_refusal = len(packet) > 2 and packet[2] >= _FIRST_FAILURE_CODE
        self.on_ack(int.from_bytes(packet[:2]), is_refusal)
        return MQTTErrorCode.MQTT_ERR_SUCCESS

    def _handle_unsuback(self) -> MQTTErrorCode:
        # Every live event waits for an UNSUBACK, and needs only its packet id. paho would first
        # build an object of MQTT 5 properties, which is slow. Benchmark: `scripts/bench taps`.
        packet = self._in_packet["packet"]
        if self.protocol == MQTTProtocolVersion.MQTTv5 or len(packet) != 2:
            return super()._handle_unsuback()  # It checks the packet, and calls `on_unsubscribe`.
        self.on_ack(int.from_bytes(packet), False)
        return MQTTErrorCode.MQTT_ERR_SUCCESS
