"""One connection to the broker, from its start to its end.

Each has its own paho client, so nothing that one left unacknowledged is sent again by the next.
It has no thread: its owner waits on `watched` and calls `exchange`, one thread at a time.
"""

import contextlib
import math
import select
import socket
import ssl
import struct
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from paho.mqtt import MQTTException
from paho.mqtt.client import MQTT_LOG_ERR, Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode, MQTTProtocolVersion
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode

from tapgate.mqtt import errors as errors_module
from tapgate.mqtt.errors import BrokerError
from tapgate.mqtt.settings import BrokerSettings
from tapgate.mqtt.tls import TlsFileError, make_context
from tapgate.runtime.waker import Waker

KEEPALIVE_SECONDS = 15
ANSWER_SECONDS = 5.0
SMALL_PACKET_BYTES = 1024
"""A packet up to this size is never blamed for a lost connection."""
_ENOUGH_BYTES = 2**16
_FIRST_FAILURE_CODE = 0x80


@dataclass(frozen=True, slots=True)
class Message:
    topic: str
    payload: bytes
    retained: bool = False
    may_be_old: bool = False
    """It came at the end of a stall, and may have waited through all of it."""

    @property
    def packet_bytes(self) -> int:
        """The size of its PUBLISH packet at QoS 1, with all headers."""
        remaining = 2 + len(self.topic.encode()) + 2 + len(self.payload)
        length_bytes = math.ceil(remaining.bit_length() / 7)
        return 1 + length_bytes + remaining


@dataclass(frozen=True, slots=True)
class Limits:
    """What a broker accepts. The defaults are MQTT's own."""

    max_packet_bytes: int | None = None
    can_retain: bool = True
    max_qos: int = 2


@dataclass(frozen=True, slots=True)
class Ack:
    """The broker has dealt with the packet of that number."""

    number: int
    is_refusal: bool = False


class _SparingClient(Client):
    """Ends a read once it has enough, so that large messages do not pile up in memory.

    paho would read one packet, of any size, for each publication that awaits its acknowledgement.
    It ignores `max_packets`, so only its private method can stop it.

    It also never releases a QoS 2 message, because those are only sent to test an ACL.
    """

    on_pubrec: Callable[[Ack], None]
    _bytes_taken = 0

    def take(self, message: MQTTMessage) -> Message:
        self._bytes_taken += len(message.payload)
        return Message(message.topic, bytes(message.payload), bool(message.retain))

    def loop_read(self, max_packets: int = 1) -> MQTTErrorCode:
        self._bytes_taken = 0
        return super().loop_read(max_packets)

    def _packet_read(self) -> MQTTErrorCode:
        if self._bytes_taken >= _ENOUGH_BYTES:
            return MQTTErrorCode.MQTT_ERR_AGAIN
        return super()._packet_read()

    def _handle_pubrec(self) -> MQTTErrorCode:
        packet = self._in_packet["packet"]
        is_refusal = len(packet) > 2 and packet[2] >= _FIRST_FAILURE_CODE
        self.on_pubrec(Ack(int.from_bytes(packet[:2]), is_refusal))
        return MQTTErrorCode.MQTT_ERR_SUCCESS


class BrokerSession:
    def __init__(
        self,
        broker: BrokerSettings,
        client_id: str,
        will: Message | None = None,
        *,
        mqtt5: bool = False,
    ) -> None:
        """Connect and log in, or raise BrokerError."""
        self._broker = broker
        self._arrived: list[Message | Ack] = []
        self._verdicts: list[tuple[ReasonCode, Properties | None]] = []
        self._errors: list[str] = []
        self._large_packets: dict[int, int] = {}
        self._sent_at: dict[int, float] = {}
        """When each packet that awaits its acknowledgement was sent, by number, oldest first."""
        self._client = self._make_client(client_id, will, mqtt5)
        try:
            if broker.tls:
                self._client.tls_set_context(make_context(broker.tls))
            self._client.connect(broker.host, broker.port, KEEPALIVE_SECONDS)
        except TlsFileError as error:
            raise BrokerError(str(error)) from error
        except (OSError, UnicodeError) as error:
            raise errors_module.unreachable(broker, error) from error
        try:
            self._await_verdict()
        except BaseException:
            self.abort()
            raise
        self._client.on_log = None

    def _make_client(self, client_id: str, will: Message | None, mqtt5: bool) -> Client:
        # The callbacks hold these lists and not the session, which then needs no collector.
        arrived, verdicts, errors = self._arrived, self._verdicts, self._errors
        protocol = MQTTProtocolVersion.MQTTv5 if mqtt5 else MQTTProtocolVersion.MQTTv311
        client = _SparingClient(
            CallbackAPIVersion.VERSION2, client_id, protocol=protocol, reconnect_on_failure=False
        )
        client.connect_timeout = ANSWER_SECONDS
        client.max_inflight_messages = 0
        client.username_pw_set(self._broker.username, self._broker.password)
        if will:
            client.will_set(will.topic, will.payload, qos=1, retain=will.retained)
        client.on_socket_open = lambda _c, _u, opened: _tune(cast(socket.socket, opened))
        client.on_log = lambda _c, _u, level, text: errors.extend([text] * (level == MQTT_LOG_ERR))
        client.on_connect = lambda _c, _u, _flags, reason, told: verdicts.append((reason, told))
        client.on_pubrec = arrived.append
        client.on_message = lambda reader, _u, message: arrived.append(
            cast(_SparingClient, reader).take(message)
        )
        client.on_publish = lambda _c, _u, number, reason, _p: arrived.append(
            Ack(number, reason.is_failure)
        )
        client.on_unsubscribe = lambda _c, _u, number, _r, _p: arrived.append(Ack(number))
        client.on_subscribe = lambda _c, _u, number, reasons, _p: arrived.append(
            Ack(number, any(reason.is_failure for reason in reasons))
        )
        return client

    def _await_verdict(self) -> None:
        deadline = time.monotonic() + ANSWER_SECONDS
        waker = Waker()
        while not self._verdicts and self._client.socket():
            if time.monotonic() >= deadline:
                raise errors_module.silent(self._broker)
            waker.wait(deadline - time.monotonic(), self.watched)
            self.exchange()
        if not self._verdicts:
            raise errors_module.hung_up(self._broker, " ".join(self._errors))
        reason, _ = self._verdicts[0]
        if reason.is_failure:
            raise errors_module.refused(self._broker, reason)

    @property
    def limits(self) -> Limits:
        """The limits that the broker has announced, which it does only in MQTT 5."""
        _, properties = self._verdicts[0]
        return Limits(
            getattr(properties, "MaximumPacketSize", None),
            bool(getattr(properties, "RetainAvailable", True)),
            getattr(properties, "MaximumQoS", 2),
        )

    @property
    def largest_unacknowledged(self) -> int | None:
        """The size of the largest packet that is under way, unless all are small."""
        return max(self._large_packets.values(), default=None)

    @property
    def longest_ack_wait(self) -> float:
        """The seconds since the oldest unacknowledged packet was sent, or 0 if there is none."""
        if not self._sent_at:
            return 0.0
        return time.monotonic() - next(iter(self._sent_at.values()))

    @property
    def watched(self) -> dict[int, int]:
        """The descriptor and events to wait for. Raises BrokerError once the connection is lost."""
        connection = self._socket()
        # What TLS has already decrypted would not wake `poll`. Being writable does.
        is_buffered = isinstance(connection, ssl.SSLSocket) and connection.pending()
        is_eager = is_buffered or self._client.want_write()
        return {connection.fileno(): select.POLLIN | (select.POLLOUT if is_eager else 0)}

    @property
    def needs_attention(self) -> bool:
        """Whether a write has stalled or failed, which a waiting owner would not notice."""
        return self._client.want_write() or self._client.socket() is None

    def exchange(self) -> list[Message | Ack]:
        """Read and write what can be without waiting."""
        try:
            self._client.loop_read()
        except (ValueError, LookupError, struct.error, MQTTException) as error:
            raise BrokerError(f"{self._broker.address} does not speak MQTT.") from error
        if self._client.want_write():
            self._client.loop_write()
        self._client.loop_misc()
        arrived = self._arrived.copy()
        self._arrived.clear()
        for item in arrived:
            if isinstance(item, Ack):
                self._large_packets.pop(item.number, None)
                self._sent_at.pop(item.number, None)
        return arrived

    def publish(self, message: Message, qos: int = 1) -> int:
        number = self._client.publish(message.topic, message.payload, qos, message.retained).mid
        if (size := message.packet_bytes) > SMALL_PACKET_BYTES:
            self._large_packets[number] = size
        if qos:
            self._expect_ack(number)
        return number

    def subscribe(self, *topics: str, qos: int = 1) -> int:
        number = self._client.subscribe([(topic, qos) for topic in topics])[1] or 0
        self._expect_ack(number)
        return number

    def knock(self) -> int:
        """Ask for an acknowledgement and nothing else, by leaving a topic that was never joined."""
        number = self._client.unsubscribe("tapgate-knock")[1] or 0
        self._expect_ack(number)
        return number

    def _expect_ack(self, number: int) -> None:
        self._sent_at[number] = time.monotonic()

    def close(self) -> None:
        """Say goodbye, so that the broker drops the will."""
        with contextlib.suppress(BrokerError, OSError):
            _linger(self._socket(), True)
            self._client.disconnect()
        self.abort()

    def abort(self) -> None:
        with contextlib.suppress(BrokerError):
            self._socket().close()

    def _socket(self) -> socket.socket:
        if (connection := self._client.socket()) is None:
            raise errors_module.lost(self._broker, self.largest_unacknowledged)
        return cast(socket.socket, connection)


def _tune(connection: socket.socket) -> None:
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # Otherwise the kernel would deliver a live event when the network is back, however late.
    _linger(connection, False)


def _linger(connection: socket.socket, lingers: bool) -> None:
    """Whether bytes that are unsent when the socket closes are still sent."""
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", not lingers, 0))
