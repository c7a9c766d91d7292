"""Frames of the RFID2: length, command, resend number, then parameters, or a status and data.

Nothing in a frame says which way it travels, so each direction has its own decoder.
"""

from dataclasses import dataclass, replace
from enum import IntEnum, IntFlag

from tapgate.readers.framing import stx
from tapgate.readers.framing.decoder import Decoder, NoFrame


class Command(IntEnum):
    PRODUCT = 0x01
    SERIAL_NUMBER = 0x02
    MODE = 0x03
    IDLE = 0x04
    LEDS = 0x05
    BEEP = 0x06
    RESTART = 0x07
    BAUD_RATE = 0x08
    SEVERAL_CARDS = 0x09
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
    SAM_RESET_RATE = 0x90
    RESET_SAM = 0x91
    SAM_RATE = 0x92
    SAM_APDU = 0x93
    CARD_FAMILY = 0x94
    SEARCH_B = 0x95
    HALT_B = 0x96


# The data of any other command may hold a key or a card's contents, and is masked in traces.
_KEYLESS = frozenset(bytes.fromhex("01 02 03 05 06 08 70 71 94 95 96"))


class Mode(IntFlag):
    FIELD_ON = 0b001
    AUTO_SEARCH = 0b010
    ANTENNA_2 = 0b100


@dataclass(frozen=True, slots=True)
class Request:
    command: int
    data: bytes = b""
    resend: int = 0

    def encode(self) -> bytes:
        return _encode(bytes([self.command, self.resend]) + self.data)

    @property
    def may_hold_key(self) -> bool:
        """Whether the request or its reply may hold a key."""
        return self.command not in _KEYLESS

    def masked(self) -> "Request":
        return self if self.command in _KEYLESS else replace(self, data=bytes(len(self.data)))

    def is_answered_by(self, frame: object) -> bool:
        return isinstance(frame, Reply) and frame.command == self.command


@dataclass(frozen=True, slots=True)
class Reply:
    command: int
    status: int
    data: bytes = b""
    resend: int = 0

    def encode(self) -> bytes:
        return _encode(bytes([self.command, self.resend, self.status]) + self.data)

    def masked(self) -> "Reply":
        return self if self.command in _KEYLESS else replace(self, data=bytes(len(self.data)))


def _encode(payload: bytes) -> bytes:
    return stx.wrap(bytes([len(payload)]) + payload)


def _payload(data: bytes, start: int, shortest: int) -> tuple[bytes, int] | NoFrame:
    envelope = stx.unwrap(data, start)
    if isinstance(envelope, NoFrame):
        return envelope
    body, end = envelope
    if len(body) <= shortest or body[0] != len(body) - 1:
        return NoFrame.INVALID
    return body[1:], end


class RequestDecoder(Decoder[Request]):
    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Request, int] | NoFrame:
        found = _payload(data, start, shortest=2)
        if isinstance(found, NoFrame):
            return found
        payload, end = found
        return Request(payload[0], payload[2:], resend=payload[1]), end


class ReplyDecoder(Decoder[Reply]):
    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Reply, int] | NoFrame:
        found = _payload(data, start, shortest=3)
        if isinstance(found, NoFrame):
            return found
        payload, end = found
        return Reply(payload[0], payload[2], payload[3:], resend=payload[1]), end
