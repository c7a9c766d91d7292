"""The wire format that the M102GPC and the 7941M3 share, in which every frame has an address.

Inside the envelope of `stx`, the bodies are:

    request:  address (2 bytes) | length | command | data
    reply:    address (2 bytes) | length | command | status | data

The length counts itself and the rest of the body. In a request it also counts the checksum, and in
a reply it does not. That difference tells a reply from the echo of a request, which two-wire RS-485
adapters produce. The length is one byte, or two on some M102GPCs.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

from tapgate.readers.framing import stx
from tapgate.readers.framing.decoder import Decoder, NoFrame

ANY_ADDRESS = 0x0000
"""Every module answers a request to this address."""
BROADCAST = 0xFFFF
"""Some modules give this address, and not their own, in a reply to `ANY_ADDRESS`."""

_ADDRESS_BYTES = 2


class Command(IntEnum):
    """The commands of the M102GPC. The 7941M3 has those in `COMMANDS_OF_7941M3`."""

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


COMMANDS_OF_7941M3 = (
    Command.ANTENNA,
    Command.BAUD_RATE,
    Command.HALT,
    Command.ULTRALIGHT_SELECT,
    Command.WRITE_PAGE,
    Command.CARD_FAMILY,
    Command.REQUEST,
    Command.ANTICOLLISION,
    Command.SELECT,
    Command.AUTHENTICATE,
    Command.READ_BLOCK,
    Command.WRITE_BLOCK,
    Command.CREATE_VALUE,
    Command.READ_VALUE,
    Command.DECREMENT,
    Command.INCREMENT,
    Command.RESTORE_VALUE,
    Command.TRANSFER_VALUE,
    Command.ACTIVATE,
    Command.APDU,
    Command.LIGHT,
)

# The data of any other command may hold a key or a card's contents, and is masked in traces.
_SAFE_TO_TRACE = frozenset(
    {
        Command.ANTENNA,
        Command.SET_ADDRESS,
        Command.GET_ADDRESS,
        Command.BAUD_RATE,
        Command.VERSION,
        Command.SERIAL_NUMBER,
        Command.BEEP,
        Command.HALT,
        Command.ULTRALIGHT_SELECT,
        Command.CARD_FAMILY,
        Command.REQUEST,
        Command.ANTICOLLISION,
        Command.SELECT,
        Command.LIGHT,
    }
)


@dataclass(frozen=True, slots=True)
class Request:
    """A frame from the host to the module with `address`."""

    address: int
    command: int
    data: bytes = b""
    length_bytes: int = 1

    def encode(self) -> bytes:
        return _encode(self, bytes([self.command]) + self.data, counted_checksum_bytes=1)

    @property
    def may_hold_key(self) -> bool:
        return self.command not in _SAFE_TO_TRACE

    def masked(self) -> "Request":
        return replace(self, data=_masked(self.command, self.data))

    def is_answered_by(self, frame: object) -> bool:
        if not isinstance(frame, Reply) or self.address not in (ANY_ADDRESS, frame.address):
            return False
        if frame.command == self.command:
            return True
        # In the M102GPC's manual, the error reply to a SAM's reset names this other command.
        return self.command == Command.RESET_SAM and frame.command == Command.SAM_APDU


@dataclass(frozen=True, slots=True)
class Reply:
    """A frame from a module to the host. Status 0 means success."""

    address: int
    command: int
    status: int
    data: bytes = b""
    length_bytes: int = 1

    def encode(self) -> bytes:
        payload = bytes([self.command, self.status]) + self.data
        return _encode(self, payload, counted_checksum_bytes=0)

    def masked(self) -> "Reply":
        return replace(self, data=_masked(self.command, self.data))


def _masked(command: int, data: bytes) -> bytes:
    return data if command in _SAFE_TO_TRACE else bytes(len(data))


def _encode(frame: Request | Reply, payload: bytes, counted_checksum_bytes: int) -> bytes:
    length = frame.length_bytes + len(payload) + counted_checksum_bytes
    header = frame.address.to_bytes(_ADDRESS_BYTES) + length.to_bytes(frame.length_bytes)
    return stx.wrap(header + payload)


def match_frame(data: bytes, start: int) -> tuple[Request | Reply, int] | NoFrame:
    """Return the frame that begins at `start`, and the offset just past its end.

    The frame's direction, and the width of its length, follow from which reading of the length
    matches the size of the body.
    """
    envelope = stx.unwrap(data, start)
    if isinstance(envelope, NoFrame):
        return envelope
    body, end = envelope
    address = int.from_bytes(body[:_ADDRESS_BYTES])
    counted = body[_ADDRESS_BYTES:]
    for length_bytes in (1, 2):
        length = int.from_bytes(counted[:length_bytes])
        payload = counted[length_bytes:]
        if len(payload) >= 2 and length == len(counted):
            return Reply(address, payload[0], payload[1], payload[2:], length_bytes), end
        if payload and length == len(counted) + 1:
            return Request(address, payload[0], payload[1:], length_bytes), end
    return NoFrame.INVALID


class AddressedDecoder(Decoder[Request | Reply]):
    """Finds both requests and replies in a stream."""

    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Request | Reply, int] | NoFrame:
        return match_frame(data, start)
