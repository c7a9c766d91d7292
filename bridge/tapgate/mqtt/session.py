"""One TCP connection to the broker, from CONNECT until it is closed or lost.

Each session has its own paho client, so nothing that one left unacknowledged is sent again by the
next. A session has no thread and never blocks once it is connected. Its owner waits for the socket
that `watched` names, and then calls `exchange`.
"""

import contextlib
import math
import select
import socket
import ssl
import struct
import time
from dataclasses import dataclass
from typing import cast

from paho.mqtt import MQTTException
from paho.mqtt.client import MQTT_LOG_ERR, Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode

from tapgate.mqtt import errors
from tapgate.mqtt.errors import BrokerError
from tapgate.mqtt.paho_client import PahoClient
from tapgate.mqtt.settings import BrokerSettings
from tapgate.mqtt.tls import TlsFileError, make_context
from tapgate.runtime.waker import Waker

KEEPALIVE_SECONDS = 15
TIMEOUT_SECONDS = 5.0
SMALL_PACKET_BYTES = 1024
"""A packet up to this size is never blamed for a lost connection."""


@dataclass(frozen=True, slots=True)
class Message:
    """An MQTT message, to be published or as it was received."""

    topic: str
    payload: bytes
    retained: bool = False
    may_be_old: bool = False
    """Whether it arrived at the end of a stall, and so may have waited through all of it."""

    @property
    def packet_bytes(self) -> int:
        """The size of its PUBLISH packet at QoS 1, with all headers."""
        # The topic has a length of two bytes before it, and the packet id of two bytes after it.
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
    """The broker's answer to one packet: a PUBACK, PUBREC, SUBACK or UNSUBACK."""

    packet_id: int
    is_refusal: bool = False


class BrokerSession:
    """A connection that has logged in. Use it from one thread at a time.

    Each method that sends returns the packet id that its `Ack` will have.
    """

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
        self._connacks: list[tuple[ReasonCode, Properties | None]] = []
        self._paho_errors: list[str] = []
        self._large_packets: dict[int, int] = {}
        """The size of each large packet that awaits its acknowledgement, by packet id."""
        self._sent_at: dict[int, float] = {}
        """When each packet that awaits its acknowledgement was sent, by id, oldest first."""
        self._client = self._make_client(client_id, will, mqtt5)
        try:
            if broker.tls:
                self._client.tls_set_context(make_context(broker.tls))
            self._client.connect(broker.host, broker.port, KEEPALIVE_SECONDS)
        except TlsFileError as error:
            raise BrokerError(str(error)) from error
        except (OSError, UnicodeError) as error:
            raise errors.unreachable(broker, error) from error
        try:
            self._wait_for_connack()
        except BaseException:
            self.abort()
            raise
        self._client.on_log = None

    def _make_client(self, client_id: str, will: Message | None, mqtt5: bool) -> Client:
        protocol = MQTTProtocolVersion.MQTTv5 if mqtt5 else MQTTProtocolVersion.MQTTv311
        client = PahoClient(
            CallbackAPIVersion.VERSION2, client_id, protocol=protocol, reconnect_on_failure=False
        )
        client.connect_timeout = TIMEOUT_SECONDS
        client.max_inflight_messages = 0  # No limit.
        client.username_pw_set(self._broker.username, self._broker.password)
        if will:
            client.will_set(will.topic, will.payload, qos=1, retain=will.retained)
        self._set_callbacks(client)
        return client

    def _set_callbacks(self, client: PahoClient) -> None:
        # The callbacks refer to these lists and not to `self`. Without such a cycle, a session is
        # freed as soon as it is dropped.
        arrived = self._arrived
        connacks = self._connacks
        paho_errors = self._paho_errors

        def on_log(_client: Client, _userdata: object, level: int, text: str) -> None:
            if level == MQTT_LOG_ERR:
                paho_errors.append(text)

        def on_message(receiver: Client, _userdata: object, message: MQTTMessage) -> None:
            payload = cast(PahoClient, receiver).take_payload(message)
            arrived.append(Message(message.topic, payload, bool(message.retain)))

        def add_ack(packet_id: int, is_refusal: bool) -> None:
            arrived.append(Ack(packet_id, is_refusal))

        client.on_log = on_log
        client.on_message = on_message
        client.on_socket_open = lambda _c, _u, sock: _set_socket_options(cast(socket.socket, sock))
        client.on_connect = lambda _c, _u, _flags, reason, props: connacks.append((reason, props))
        client.on_ack = add_ack
        client.on_publish = lambda _c, _u, id_, reason, _p: add_ack(id_, reason.is_failure)
        client.on_unsubscribe = lambda _c, _u, id_, _reasons, _p: add_ack(id_, False)
        client.on_subscribe = lambda _c, _u, id_, reasons, _p: add_ack(
            id_, any(reason.is_failure for reason in reasons)
        )

    def _wait_for_connack(self) -> None:
        deadline = time.monotonic() + TIMEOUT_SECONDS
        waker = Waker()
        while not self._connacks and self._client.socket():
            if time.monotonic() >= deadline:
                raise errors.silent(self._broker)
            waker.wait(deadline - time.monotonic(), self.watched)
            self.exchange()
        if not self._connacks:
            raise errors.closed_before_connack(self._broker, " ".join(self._paho_errors))
        reason, _ = self._connacks[0]
        if reason.is_failure:
            raise errors.refused(self._broker, reason)

    @property
    def limits(self) -> Limits:
        """The limits that the broker has announced, which it does only in MQTT 5."""
        _, properties = self._connacks[0]
        return Limits(
            getattr(properties, "MaximumPacketSize", None),
            bool(getattr(properties, "RetainAvailable", True)),
            getattr(properties, "MaximumQoS", 2),
        )

    @property
    def largest_unacknowledged(self) -> int | None:
        """The size of the largest packet that is in flight, or None if all are small."""
        return max(self._large_packets.values(), default=None)

    @property
    def longest_ack_wait(self) -> float:
        """The seconds since the oldest unacknowledged packet was sent, or 0 if there is none."""
        if not self._sent_at:
            return 0.0
        return time.monotonic() - next(iter(self._sent_at.values()))

    @property
    def watched(self) -> dict[int, int]:
        """The descriptor and `poll` events to wait for. Raises BrokerError once it is closed."""
        sock = self._socket()
        events = select.POLLIN
        # Bytes that TLS has already decrypted would not wake `poll`. A writable socket does.
        has_buffered_bytes = isinstance(sock, ssl.SSLSocket) and sock.pending()
        if has_buffered_bytes or self._client.want_write():
            events |= select.POLLOUT
        return {sock.fileno(): events}

    @property
    def needs_attention(self) -> bool:
        """Whether a write has stalled or failed, which a waiting owner would not notice."""
        return self._client.want_write() or self._client.socket() is None

    def exchange(self) -> list[Message | Ack]:
        """Read and write as much as is possible without blocking. Returns what has arrived."""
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
                self._large_packets.pop(item.packet_id, None)
                self._sent_at.pop(item.packet_id, None)
        return arrived

    def publish(self, message: Message, qos: int = 1) -> int:
        packet_id = self._client.publish(message.topic, message.payload, qos, message.retained).mid
        if (size := message.packet_bytes) > SMALL_PACKET_BYTES:
            self._large_packets[packet_id] = size
        if qos:
            self._expect_ack(packet_id)
        return packet_id

    def subscribe(self, *topics: str, qos: int = 1) -> int:
        _, packet_id = self._client.subscribe([(topic, qos) for topic in topics])
        return self._expect_ack(packet_id)

    def request_ack(self) -> int:
        """Make the broker answer, and change nothing, by unsubscribing from an unused topic.

        The UNSUBACK shows that the broker is running, and has read all that was sent before.
        """
        _, packet_id = self._client.unsubscribe("tapgate-knock")
        return self._expect_ack(packet_id)

    def close(self) -> None:
        """Disconnect cleanly, so that the broker drops the will."""
        with contextlib.suppress(BrokerError, OSError):
            _discard_unsent_on_close(self._socket(), False)
            self._client.disconnect()
        self.abort()

    def abort(self) -> None:
        """Close the socket without a DISCONNECT, so that the broker publishes the will."""
        with contextlib.suppress(BrokerError):
            self._socket().close()

    def _expect_ack(self, packet_id: int | None) -> int:
        packet_id = packet_id or 0  # paho gives None once the connection is lost.
        self._sent_at[packet_id] = time.monotonic()
        return packet_id

    def _socket(self) -> socket.socket:
        sock = self._client.socket()
        if sock is None:
            raise errors.lost(self._broker, self.largest_unacknowledged)
        return cast(socket.socket, sock)


def _set_socket_options(sock: socket.socket) -> None:
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # Otherwise the kernel would deliver a live event when the network is back, however late.
    _discard_unsent_on_close(sock, True)


def _discard_unsent_on_close(sock: socket.socket, discards: bool) -> None:
    """With SO_LINGER on and a timeout of 0, closing resets the connection at once."""
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", discards, 0))
