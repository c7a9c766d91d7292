"""Frames of the JMY6 modules (GA 467): header, length, a command or a status, data, XOR.

A reply names no command. It starts with two zeros, which no command does. Only the module's
information can be told by its looks, so that request is the marker after a lost reply.
"""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import reduce
from operator import xor

from tapgate.readers.framing.decoder import Decoder, NoFrame

_HEADER = bytes.fromhex("AAAAAA9669")
_LONGEST_BODY = 3000
_INFORMATION = re.compile(rb"[\0 -~]{7} [\0 -~]{5} [\0 -~]{8}")
_REPLY_START = b"\0\0"


class Command(IntEnum):
    """The class and the command, as two bytes. The baud rate has its code for a second byte."""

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

# The data of any other command, or of its reply, may hold a key or a card's contents.
_KEYLESS = frozenset(0xFA00 | code for code in bytes.fromhex("04 10 11 20 28 5C 60 90 92"))


@dataclass(frozen=True, slots=True)
class Request:
    command: int
    data: bytes = b""

    def encode(self) -> bytes:
        return _encode(self.command.to_bytes(2) + self.data)

    @property
    def may_hold_key(self) -> bool:
        """Whether the request or its reply may hold a key, or a personal record."""
        return self.command not in _KEYLESS and self != Request(Command.FELICA, FELICA_POLL)

    def masked(self) -> "Request":
        return replace(self, data=bytes(len(self.data))) if self.may_hold_key else self

    def is_answered_by(self, frame: object) -> bool:
        wants_information = self.command == Command.INFORMATION
        return isinstance(frame, Reply) and frame.is_information == wants_information


@dataclass(frozen=True, slots=True, repr=False)
class Reply:
    status: int
    data: bytes = b""

    def encode(self) -> bytes:
        return _encode(_REPLY_START + bytes([self.status]) + self.data)

    @property
    def is_information(self) -> bool:
        return _INFORMATION.fullmatch(self.data) is not None

    def masked(self) -> "Reply":
        is_from_module = self.is_information and self.data.startswith(b"JMY")
        return self if is_from_module else replace(self, data=bytes(len(self.data)))


def _encode(payload: bytes) -> bytes:
    body = (len(payload) + 1).to_bytes(2) + payload
    return _HEADER + body + bytes([reduce(xor, body)])


class Jmy6Decoder(Decoder[Request | Reply]):
    @property
    def awaits_silence(self) -> bool:
        """A damaged length would otherwise swallow the frames behind it."""
        return bool(self._buffer)

    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Request | Reply, int] | NoFrame:
        body_start = start + len(_HEADER)
        if not _HEADER.startswith(data[start:body_start]):
            return NoFrame.INVALID
        if len(data) < body_start + 2:
            return NoFrame.TOO_SHORT
        length = int.from_bytes(data[body_start : body_start + 2])
        if not 3 <= length <= _LONGEST_BODY:
            return NoFrame.INVALID
        if len(data) < (end := body_start + 2 + length):
            return NoFrame.TOO_SHORT
        if reduce(xor, data[body_start:end]):
            return NoFrame.INVALID
        payload = data[body_start + 2 : end - 1]
        if not payload.startswith(_REPLY_START):
            return Request(int.from_bytes(payload[:2]), payload[2:]), end
        return (Reply(payload[2], payload[3:]), end) if len(payload) > 2 else NoFrame.INVALID
