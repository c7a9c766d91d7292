"""Frames of the M102GPC and the 7941M3: address, length, command, a reply's status, data.

The length counts itself. It also counts the checksum in a request, and not in a reply, which is
how the echo of a two-wire RS-485 adapter is told from an answer. Some M102GPCs use two bytes.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

from tapgate.readers._framing import stx
from tapgate.readers._framing.decoder import Decoder, NoFrame

ANY_ADDRESS = 0x0000
BROADCAST = 0xFFFF


class Command(IntEnum):
    ANTENNA = 0x05
    SET_ADDRESS = 0x13
    GET_ADDRESS = 0x14
    BAUD_RATE = 0x15
    VERSION = 0x16
    SERIAL_NUMBER = 0x17
    BEEP = 0x1D
    HALT = 0x29
    ULTRALIGHT_SELECT = 0x33
    CARD_FAMILY = 0x3A
    REQUEST = 0x46
    ANTICOLLISION = 0x47
    SELECT = 0x48
    LIGHT = 0x6A


# The data of any other command may hold a key or a card's contents, and is masked in traces.
_KEYLESS = frozenset(bytes.fromhex("05 13 14 15 16 17 1D 29 33 3A 46 47 48 6A"))


@dataclass(frozen=True, slots=True)
class Request:
    address: int
    command: int
    data: bytes = b""
    length_bytes: int = 1

    def encode(self) -> bytes:
        return _encode(self, bytes([self.command]) + self.data, counted_checksum=1)

    @property
    def may_hold_key(self) -> bool:
        """Whether the request or its reply may hold a key."""
        return self.command not in _KEYLESS

    def masked(self) -> "Request":
        return replace(self, data=_masked(self.command, self.data))

    def is_answered_by(self, frame: object) -> bool:
        return (
            isinstance(frame, Reply)
            and frame.command == self.command
            and self.address in (ANY_ADDRESS, frame.address)
        )


@dataclass(frozen=True, slots=True)
class Reply:
    address: int
    command: int
    status: int
    data: bytes = b""
    length_bytes: int = 1

    def encode(self) -> bytes:
        return _encode(self, bytes([self.command, self.status]) + self.data, counted_checksum=0)

    def masked(self) -> "Reply":
        return replace(self, data=_masked(self.command, self.data))


def _masked(command: int, data: bytes) -> bytes:
    return data if command in _KEYLESS else bytes(len(data))


def _encode(frame: Request | Reply, payload: bytes, counted_checksum: int) -> bytes:
    length = frame.length_bytes + len(payload) + counted_checksum
    return stx.wrap(frame.address.to_bytes(2) + length.to_bytes(frame.length_bytes) + payload)


def match_frame(data: bytes, start: int) -> tuple[Request | Reply, int] | NoFrame:
    envelope = stx.unwrap(data, start)
    if isinstance(envelope, NoFrame):
        return envelope
    body, end = envelope
    address = int.from_bytes(body[:2])
    for length_bytes in (1, 2):
        length = int.from_bytes(body[2 : 2 + length_bytes])
        payload = body[2 + length_bytes :]
        if len(payload) >= 2 and length == len(body) - 2:
            return Reply(address, payload[0], payload[1], payload[2:], length_bytes), end
        if payload and length == len(body) - 1:
            return Request(address, payload[0], payload[1:], length_bytes), end
    return NoFrame.INVALID


class AddressedDecoder(Decoder[Request | Reply]):
    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Request | Reply, int] | NoFrame:
        return match_frame(data, start)
