"""Frames of the M102GPC and the 7941M3: address, length, command, a reply's status, data.

The length counts itself. It also counts the checksum in a request, and not in a reply, which is
how the echo of a two-wire RS-485 adapter is told from an answer. Some M102GPCs use two bytes.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

from tapgate.readers.framing import stx
from tapgate.readers.framing.decoder import Decoder, NoFrame

ANY_ADDRESS = 0x0000
BROADCAST = 0xFFFF


class Command(IntEnum):
    ANTENNA = 0x05
    SET_ADDRESS = 0x13
    GET_ADDRESS = 0x14
    BAUD_RATE = 0x15
    VERSION = 0x16
    SERIAL_NUMBER = 0x17
    RESET_SAM = 0x19
    SAM_APDU = 0x1A
    BEEP = 0x1D
    READ_THREE_BLOCKS = 0x22
    HALT = 0x29
    WRITE_THREE_BLOCKS = 0x2E
    ULTRALIGHT_SELECT = 0x33
    WRITE_PAGE = 0x35
    OLD_SAM_RATE = 0x36
    OLD_RESET_SAM = 0x37
    OLD_SAM_APDU = 0x38
    CARD_FAMILY = 0x3A
    REQUEST = 0x46
    ANTICOLLISION = 0x47
    SELECT = 0x48
    AUTHENTICATE = 0x4A
    READ_BLOCK = 0x4B
    WRITE_BLOCK = 0x4C
    CREATE_VALUE = 0x4D
    READ_VALUE = 0x4E
    DECREMENT = 0x4F
    INCREMENT = 0x50
    RESTORE_VALUE = 0x51
    TRANSFER_VALUE = 0x52
    ACTIVATE = 0x53
    APDU = 0x54
    LIGHT = 0x6A
    DESELECT = 0x6B
    STORE_KEY = 0x83
    AUTHENTICATE_STORED = 0x84
    TAG_SECTOR = 0x86
    TAG_VERSION = 0x87
    FAST_READ = 0x88
    TAG_COUNTER = 0x89
    TAG_PASSWORD = 0x8A
    TAG_SIGNATURE = 0x8B
    PPS = 0xC0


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
        # The M102GPC's manual has this byte in the error reply to a SAM's reset.
        misnamed = [Command.SAM_APDU] if self.command == Command.RESET_SAM else []
        return (
            isinstance(frame, Reply)
            and frame.command in (self.command, *misnamed)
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
