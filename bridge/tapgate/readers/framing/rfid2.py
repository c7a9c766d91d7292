"""The wire format of the RFID2.

Inside the envelope of `stx`, the bodies are:

    request:  length | command | resend number | data
    reply:    length | command | resend number | status | data

The resend number is for repeating a command. Tapgate never does that, so it ignores the number. A
SAM is a secure access module: a smart card in a slot of the reader.

The length counts the bytes after it. Nothing in a frame says which way it travels, so each
direction has its own decoder.
"""

from dataclasses import dataclass, replace
from enum import IntEnum, IntFlag

from tapgate.readers.framing import stx
from tapgate.readers.framing.decoder import Decoder, NoFrame


class Command(IntEnum):
    """The commands of the RFID2's manual."""

    PRODUCT = 0x01
    SERIAL_NUMBER = 0x02
    MODE = 0x03
    IDLE = 0x04
    LEDS = 0x05
    BEEP = 0x06
    RESTART = 0x07
    BAUD_RATE = 0x08
    SEVERAL_CARDS = 0x09  # Whether more than one card may be in the field.
    FIRMWARE = 0x0F
    SEARCH_INTERVAL = 0x70
    SEARCH_A = 0x71
    READ_BLOCK = 0x72
    READ_FOUR_BLOCKS = 0x73
    READ_BLOCKS = 0x74
    WRITE_BLOCK = 0x75
    WRITE_BLOCKS = 0x76
    CREATE_VALUE = 0x77
    READ_VALUE = 0x78
    INCREMENT = 0x79
    DECREMENT = 0x7A
    COPY_VALUE = 0x7B
    HALT_A = 0x7C
    STORE_KEY = 0x7D
    ACTIVATE_A = 0x7E
    APDU = 0x7F
    READ_PAGES = 0x80
    WRITE_PAGE = 0x81
    SAM_RESET_RATE = 0x90  # The baud rate at which a SAM is reset.
    RESET_SAM = 0x91
    SAM_RATE = 0x92  # The baud rate to which a SAM changes after its reset.
    SAM_APDU = 0x93
    CARD_FAMILY = 0x94
    SEARCH_B = 0x95
    HALT_B = 0x96


# The data of any other command may hold a key or a card's contents, and is masked in traces.
_SAFE_TO_TRACE = frozenset(
    {
        Command.PRODUCT,
        Command.SERIAL_NUMBER,
        Command.MODE,
        Command.LEDS,
        Command.BEEP,
        Command.BAUD_RATE,
        Command.SEARCH_INTERVAL,
        Command.SEARCH_A,
        Command.CARD_FAMILY,
        Command.SEARCH_B,
        Command.HALT_B,
    }
)


class Mode(IntFlag):
    """The bits of the MODE command."""

    FIELD_ON = 0b001
    AUTO_SEARCH = 0b010
    ANTENNA_2 = 0b100


@dataclass(frozen=True, slots=True)
class Request:
    """A frame from the host to the module."""

    command: int
    data: bytes = b""
    resend: int = 0

    def encode(self) -> bytes:
        return _encode(bytes([self.command, self.resend]) + self.data)

    @property
    def may_hold_key(self) -> bool:
        """True for every command that is not known to be safe to trace."""
        return self.command not in _SAFE_TO_TRACE

    def masked(self) -> "Request":
        return self if self.command in _SAFE_TO_TRACE else replace(self, data=bytes(len(self.data)))

    def is_answered_by(self, frame: object) -> bool:
        return isinstance(frame, Reply) and frame.command == self.command


@dataclass(frozen=True, slots=True)
class Reply:
    """A frame from the module: a reply, or a result of its auto-search. Status 0 means success."""

    command: int
    status: int
    data: bytes = b""
    resend: int = 0

    def encode(self) -> bytes:
        return _encode(bytes([self.command, self.resend, self.status]) + self.data)

    def masked(self) -> "Reply":
        return self if self.command in _SAFE_TO_TRACE else replace(self, data=bytes(len(self.data)))


def _encode(payload: bytes) -> bytes:
    return stx.wrap(bytes([len(payload)]) + payload)


def _match_payload(data: bytes, start: int, min_bytes: int) -> tuple[bytes, int] | NoFrame:
    """Return the body at `start` without its length byte, and the offset just past the frame."""
    envelope = stx.unwrap(data, start)
    if isinstance(envelope, NoFrame):
        return envelope
    body, end = envelope
    if len(body) <= min_bytes or body[0] != len(body) - 1:
        return NoFrame.INVALID
    return body[1:], end


class RequestDecoder(Decoder[Request]):
    """Finds the frames that a host sends. The simulator uses it."""

    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Request, int] | NoFrame:
        found = _match_payload(data, start, min_bytes=2)
        if isinstance(found, NoFrame):
            return found
        payload, end = found
        return Request(command=payload[0], resend=payload[1], data=payload[2:]), end


class ReplyDecoder(Decoder[Reply]):
    """Finds the frames that a module sends."""

    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Reply, int] | NoFrame:
        found = _match_payload(data, start, min_bytes=3)
        if isinstance(found, NoFrame):
            return found
        payload, end = found
        reply = Reply(command=payload[0], resend=payload[1], status=payload[2], data=payload[3:])
        return reply, end
