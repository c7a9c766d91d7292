"""The wire format of the JMY613, JMY625 and JMY626, which follows the standard GA 467.

    request:  AA AA AA 96 69 | length (2 bytes) | command (2 bytes) | data | XOR
    reply:    AA AA AA 96 69 | length (2 bytes) | 00 00 | status | data | XOR

The length counts the bytes after it, and the XOR covers everything after the header. No command is
`00 00`, which tells the two directions apart.

A reply does not name the command that it answers. Only the reply to INFORMATION can be recognised
by its contents, so the driver uses that command to resynchronise after a lost reply.
"""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import reduce
from operator import xor

from tapgate.readers.framing.decoder import Decoder, NoFrame

_HEADER = bytes.fromhex("AAAAAA9669")
_LENGTH_BYTES = 2
# The shortest frame has a command and a checksum after its length.
_MIN_LENGTH = 3
_MAX_LENGTH = 3000
# The product, the firmware version and its date, such as "JMY613C V2.40 20150122".
_INFORMATION_TEXT = re.compile(rb"[\0 -~]{7} [\0 -~]{5} [\0 -~]{8}")
_REPLY_START = b"\0\0"


class Command(IntEnum):
    """A command's class in the high byte, and its code in the low byte.

    BAUD_RATE takes the rate's code as its low byte. A SAMV is the security module that decrypts
    resident ID cards.
    """

    RESET_SAMV = 0x10FF
    CHECK_SAMV = 0x11FF
    SAMV_NUMBER = 0x12FF
    FIND_RESIDENT_ID = 0x2001
    SELECT_RESIDENT_ID = 0x2002
    READ_RESIDENT_ID = 0x3001
    BAUD_RATE = 0x6000
    ANTENNA = 0xFA04
    INFORMATION = 0xFA10
    FIELD = 0xFA11
    SEARCH_A = 0xFA20
    READ_BLOCK = 0xFA21
    WRITE_BLOCK = 0xFA22
    CREATE_VALUE = 0xFA23
    READ_VALUE = 0xFA24
    INCREMENT = 0xFA25
    DECREMENT = 0xFA26
    COPY_VALUE = 0xFA27
    HALT = 0xFA28
    STORE_KEY = 0xFA2D
    AUTHENTICATE = 0xFA2E
    FELICA = 0xFA2F
    ACTIVATE_A = 0xFA30
    APDU = 0xFA31
    ACTIVATE_ONLY_CARD = 0xFA32
    READ_PAGES = 0xFA41
    WRITE_PAGE = 0xFA42
    RESET_SAM = 0xFA4D
    SAM_RATE = 0xFA4E
    SAM_APDU = 0xFA4F
    ISO15693_READ = 0xFA54
    ISO15693_WRITE = 0xFA55
    ISO15693_LOCK_BLOCK = 0xFA56
    ISO15693_WRITE_AFI = 0xFA57
    ISO15693_LOCK_AFI = 0xFA58
    ISO15693_WRITE_DSFID = 0xFA59
    ISO15693_LOCK_DSFID = 0xFA5A
    ISO15693_SECURITY = 0xFA5B
    ISO15693_INVENTORY = 0xFA5C
    ISO15693_STAY_QUIET = 0xFA5D
    ISO15693_INFORMATION = 0xFA5E
    ISO15693_RESET_TO_READY = 0xFA5F
    ACTIVATE_B = 0xFA60
    ACTIVATE_RESIDENT_ID = 0xFA90
    RESIDENT_ID_APDU = 0xFA91
    RESIDENT_ID_UID = 0xFA92


class Status(IntEnum):
    """The status byte of a reply. DONE and FOUND mean success."""

    BAD_CHECKSUM = 0x10
    BAD_LENGTH = 0x11
    UNKNOWN_COMMAND = 0x21
    CARD_REFUSED_THE_SAMV = 0x31
    READ_FAILED = 0x41
    SAMV_SELF_TEST_FAILED = 0x60
    SAMV_NOT_AUTHORISED = 0x66
    NO_CARD = 0x80
    SELECT_FAILED = 0x81
    FAILED = 0x86
    DONE = 0x90
    FOUND = 0x9F


FELICA_POLL = bytes.fromhex("06 00 FFFF 01 00")
"""The FeliCa frame that searches for a card with any system code."""

# The data of any other command, or of its reply, may hold a key or a card's contents.
_SAFE_TO_TRACE = frozenset(
    {
        Command.ANTENNA,
        Command.INFORMATION,
        Command.FIELD,
        Command.SEARCH_A,
        Command.HALT,
        Command.ISO15693_INVENTORY,
        Command.ACTIVATE_B,
        Command.ACTIVATE_RESIDENT_ID,
        Command.RESIDENT_ID_UID,
    }
)


@dataclass(frozen=True, slots=True)
class Request:
    """A frame from the host to the module."""

    command: int
    data: bytes = b""

    def encode(self) -> bytes:
        return _encode(self.command.to_bytes(2) + self.data)

    @property
    def may_hold_key(self) -> bool:
        """Whether the request or its reply may hold a key, or a personal record."""
        return self.command not in _SAFE_TO_TRACE and self != Request(Command.FELICA, FELICA_POLL)

    def masked(self) -> "Request":
        return replace(self, data=bytes(len(self.data))) if self.may_hold_key else self

    def is_answered_by(self, frame: object) -> bool:
        wants_information = self.command == Command.INFORMATION
        return isinstance(frame, Reply) and frame.is_information == wants_information


@dataclass(frozen=True, slots=True, repr=False)
class Reply:
    """A frame from the module. It has no repr, because it may hold a personal record."""

    status: int
    data: bytes = b""

    def encode(self) -> bytes:
        return _encode(_REPLY_START + bytes([self.status]) + self.data)

    @property
    def is_information(self) -> bool:
        return _INFORMATION_TEXT.fullmatch(self.data) is not None

    def masked(self) -> "Reply":
        # A card's contents could look like the module's information, so check the maker too.
        is_from_module = self.is_information and self.data.startswith(b"JMY")
        return self if is_from_module else replace(self, data=bytes(len(self.data)))


def _encode(payload: bytes) -> bytes:
    body = (len(payload) + 1).to_bytes(_LENGTH_BYTES) + payload
    return _HEADER + body + bytes([reduce(xor, body)])


class Jmy6Decoder(Decoder[Request | Reply]):
    """Finds both requests and replies in a stream."""

    @property
    def awaits_silence(self) -> bool:
        # Without this, a frame with a damaged length would swallow the frames behind it.
        return bool(self._buffer)

    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Request | Reply, int] | NoFrame:
        length_start = start + len(_HEADER)
        payload_start = length_start + _LENGTH_BYTES
        if not _HEADER.startswith(data[start:length_start]):
            return NoFrame.INVALID
        if len(data) < payload_start:
            return NoFrame.TOO_SHORT
        length = int.from_bytes(data[length_start:payload_start])
        if not _MIN_LENGTH <= length <= _MAX_LENGTH:
            return NoFrame.INVALID
        end = payload_start + length
        if len(data) < end:
            return NoFrame.TOO_SHORT
        if reduce(xor, data[length_start:end]) != 0:
            return NoFrame.INVALID
        payload = data[payload_start : end - 1]
        if not payload.startswith(_REPLY_START):
            return Request(command=int.from_bytes(payload[:2]), data=payload[2:]), end
        if payload == _REPLY_START:
            return NoFrame.INVALID
        return Reply(status=payload[2], data=payload[3:]), end
