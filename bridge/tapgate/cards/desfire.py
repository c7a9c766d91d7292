"""The commands of a MIFARE DESFire EV1 or later, with AES. No I/O of its own.

After `authenticate`, both sides chain a MAC over every command and reply, and each reply carries
it. Any error, choosing an application, and changing the key in use all end that session.
"""

import hmac
import secrets
import zlib
from collections.abc import Callable
from enum import IntEnum

from tapgate.cards import aes
from tapgate.cards.aes import BLOCK_BYTES, ZEROS

ROOT = bytes(3)
"""The card itself, as an application."""
FACTORY_KEY = ZEROS
MAC_BYTES = 8
AES_KEYS = 0x80
_MOST_WRITTEN = 52
_MOST_READ = 48
_PLAIN = b"\x00"


class Command(IntEnum):
    WRITE_DATA = 0x3D
    SELECT_APPLICATION = 0x5A
    GET_KEY_VERSION = 0x64
    GET_FILE_IDS = 0x6F
    AUTHENTICATE_AES = 0xAA
    ADDITIONAL_FRAME = 0xAF
    READ_DATA = 0xBD
    CHANGE_KEY = 0xC4
    CREATE_APPLICATION = 0xCA
    CREATE_STD_DATA_FILE = 0xCD
    DELETE_FILE = 0xDF
    GET_FILE_SETTINGS = 0xF5


class Status(IntEnum):
    OK = 0x00
    OUT_OF_MEMORY = 0x0E
    ILLEGAL_COMMAND = 0x1C
    INTEGRITY_ERROR = 0x1E
    NO_SUCH_KEY = 0x40
    LENGTH_ERROR = 0x7E
    PERMISSION_DENIED = 0x9D
    APPLICATION_NOT_FOUND = 0xA0
    AUTHENTICATION_ERROR = 0xAE
    ADDITIONAL_FRAME = 0xAF
    BOUNDARY_ERROR = 0xBE
    TOO_MANY_APPLICATIONS = 0xCE
    DUPLICATE = 0xDE
    FILE_NOT_FOUND = 0xF0


class DesfireError(Exception):
    """Its text goes on from "the card"."""


class StatusError(DesfireError):
    def __init__(self, command: Command, status: int) -> None:
        self.status = status
        meaning = next((f" ({_words(each)})" for each in Status if each == status), "")
        super().__init__(f"answers '{_words(command)}' with status {status:02X}{meaning}.")


class ProofError(DesfireError):
    """The card says that all is well, but cannot have the key."""


class Desfire:
    def __init__(
        self,
        exchange: Callable[[bytes], bytes],
        draw: Callable[[int], bytes] = secrets.token_bytes,
    ) -> None:
        """`exchange` takes a command with its data, and gives a status with its data."""
        self._exchange = exchange
        self._draw = draw
        self._key_number: int | None = None
        self._session_key = self._iv = ZEROS

    def select(self, application: bytes) -> None:
        self._key_number = None
        self._order(Command.SELECT_APPLICATION, application, size=0)

    def create_application(self, application: bytes, settings: int, keys: int) -> None:
        data = application + bytes([settings, AES_KEYS | keys])
        self._order(Command.CREATE_APPLICATION, data, size=0)

    def authenticate(self, number: int, key: bytes) -> None:
        """Each side shows that it can turn the other's random number."""
        self._key_number, ours = None, self._draw(BLOCK_BYTES)
        challenge = self._send(Command.AUTHENTICATE_AES, bytes([number]), Status.ADDITIONAL_FRAME)
        theirs = aes.decrypt(key, ZEROS, _sized(challenge, BLOCK_BYTES))
        answer = aes.encrypt(key, challenge, ours + turned(theirs))
        proof = _sized(self._send(Command.ADDITIONAL_FRAME, answer), BLOCK_BYTES)
        if not hmac.compare_digest(aes.decrypt(key, answer[-BLOCK_BYTES:], proof), turned(ours)):
            raise ProofError("gives a proof that does not fit this exchange.")
        self._key_number, self._session_key, self._iv = number, session_key(ours, theirs), ZEROS

    def change_key(self, number: int, new: bytes, version: int, old: bytes = FACTORY_KEY) -> None:
        """`old` is needed unless it is the key in use."""
        if self._key_number is None:
            raise DesfireError("has not been authenticated.")
        is_in_use = number == self._key_number
        plain = (new if is_in_use else aes.xor(new, old)) + bytes([version])
        plain += crc(bytes([Command.CHANGE_KEY, number]) + plain) + (b"" if is_in_use else crc(new))
        cryptogram = aes.encrypt(self._session_key, self._iv, aes.padded(plain))
        self._iv = cryptogram[-BLOCK_BYTES:]
        reply = self._send(Command.CHANGE_KEY, bytes([number]) + cryptogram)
        if is_in_use:
            self._key_number = None
        else:
            _sized(self._verified(reply), 0)

    def key_version(self, number: int) -> int:
        return self._order(Command.GET_KEY_VERSION, bytes([number]), size=1)[0]

    def create_file(self, file: int, size: int, *, read_key: int, owner_key: int) -> None:
        """Key 0 may write it, and the owner's may do anything with it."""
        rights = bytes([owner_key << 4 | owner_key, read_key << 4])
        data = bytes([file]) + _PLAIN + rights + size.to_bytes(3, "little")
        self._order(Command.CREATE_STD_DATA_FILE, data, size=0)

    def delete_file(self, file: int) -> None:
        self._order(Command.DELETE_FILE, bytes([file]), size=0)

    def files(self) -> list[int]:
        return list(self._order(Command.GET_FILE_IDS))

    def file_size(self, file: int) -> int:
        settings = self._order(Command.GET_FILE_SETTINGS, bytes([file]), size=7)
        return int.from_bytes(settings[4:], "little")

    def write(self, file: int, data: bytes) -> None:
        for start in range(0, len(data), _MOST_WRITTEN):
            part = data[start : start + _MOST_WRITTEN]
            self._order(Command.WRITE_DATA, _place(file, start, len(part)) + part, size=0)

    def read(self, file: int, size: int) -> bytes:
        runs = ((start, min(_MOST_READ, size - start)) for start in range(0, size, _MOST_READ))
        return b"".join(
            self._order(Command.READ_DATA, _place(file, start, count), size=count)
            for start, count in runs
        )

    def _order(self, command: Command, data: bytes = b"", *, size: int | None = None) -> bytes:
        if self._key_number is None:
            return _sized(self._send(command, data), size)
        self._iv = aes.cmac(self._session_key, bytes([command]) + data, self._iv)
        return _sized(self._verified(self._send(command, data)), size)

    def _verified(self, reply: bytes) -> bytes:
        data, mac = reply[:-MAC_BYTES], reply[-MAC_BYTES:]
        self._iv = aes.cmac(self._session_key, data + bytes([Status.OK]), self._iv)
        if not hmac.compare_digest(mac, self._iv[:MAC_BYTES]):
            raise ProofError("gives a reply that does not belong to this exchange.")
        return data

    def _send(self, command: Command, data: bytes, expected: Status = Status.OK) -> bytes:
        if not (reply := self._exchange(bytes([command]) + data)):
            raise DesfireError("gives an empty reply.")
        if reply[0] != expected:
            self._key_number = None
            raise StatusError(command, reply[0])
        return reply[1:]


def in_apdus(exchange: Callable[[bytes], bytes]) -> Callable[[bytes], bytes]:
    """Wraps each command as ISO 7816-4, which is all that the modules' manuals promise to pass."""

    def native(command: bytes) -> bytes:
        data = bytes([len(command) - 1]) + command[1:] if command[1:] else b""
        response = exchange(bytes([0x90, command[0], 0, 0]) + data + b"\0")
        if response[-2:-1] != b"\x91":
            raise DesfireError("is not a MIFARE DESFire.")
        return response[-1:] + response[:-2]

    return native


def session_key(readers: bytes, cards: bytes) -> bytes:
    """From the two random numbers."""
    return readers[:4] + cards[:4] + readers[-4:] + cards[-4:]


def turned(number: bytes) -> bytes:
    return number[1:] + number[:1]


def crc(data: bytes) -> bytes:
    """CRC-32 without its final inversion."""
    return (zlib.crc32(data) ^ 0xFFFFFFFF).to_bytes(4, "little")


def _place(file: int, start: int, size: int) -> bytes:
    return bytes([file]) + start.to_bytes(3, "little") + size.to_bytes(3, "little")


def _sized(data: bytes, size: int | None) -> bytes:
    if size not in (None, len(data)):
        raise DesfireError(f"gives {len(data)} bytes where {size} are expected.")
    return data


def _words(code: IntEnum) -> str:
    return code.name.lower().replace("_", " ")
