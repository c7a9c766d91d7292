"""A client for the commands of a MIFARE DESFire card (EV1 or later) with AES keys.

A DESFire holds applications, and each application has its own keys and files. The client does no
I/O itself: it is given a function that exchanges one command for one reply.

`authenticate` starts a session. From then on, both sides compute a running CMAC over every command
and reply, and each reply ends with that MAC, so an altered or replayed reply is detected. The
session ends on any error status, on selecting an application, and on changing the session's key.
"""

import hmac
import secrets
import zlib
from collections.abc import Callable
from enum import IntEnum

from tapgate.cards import aes
from tapgate.cards.aes import BLOCK_BYTES, ZEROS

ROOT = bytes(3)
"""The id of the card-level application, in which other applications are created."""
FACTORY_KEY = ZEROS
MAC_BYTES = 8
AES_KEYS = 0x80
"""The flag, in a new application's key count, that makes its keys AES keys."""

# Longer reads and writes are split, so that every command and reply fits into one frame.
_MAX_WRITE_BYTES = 52
_MAX_READ_BYTES = 48
_PLAIN_COMMUNICATION = b"\x00"
_APDU_CLASS = 0x90
_APDU_STATUS_PREFIX = b"\x91"


class Command(IntEnum):
    """The first byte of a command."""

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
    """The first byte of a reply."""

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
    """A card did not behave as expected. The message follows the words "The card"."""


class StatusError(DesfireError):
    """The card answered a command with an unexpected status."""

    def __init__(self, command: Command, status: int) -> None:
        self.status = status
        meaning = f" ({_in_words(Status(status))})" if status in list(Status) else ""
        super().__init__(f"answers '{_in_words(command)}' with status {status:02X}{meaning}.")


class ProofError(DesfireError):
    """The card reported success, but its reply was not made with the key, or is a replay."""


class Desfire:
    """Sends commands to one card, and checks the MAC of each reply in a session.

    `exchange` takes a command code with its data, and returns a status with its data. Every method
    raises DesfireError if the card refuses or its reply is wrong.
    """

    def __init__(
        self,
        exchange: Callable[[bytes], bytes],
        random_bytes: Callable[[int], bytes] = secrets.token_bytes,
    ) -> None:
        self._exchange = exchange
        self._random_bytes = random_bytes
        self._session_key_number: int | None = None
        """The number of the key that opened the session, or None outside a session."""
        self._session_key = ZEROS
        self._iv = ZEROS

    def select(self, application: bytes) -> None:
        self._session_key_number = None
        self._execute(Command.SELECT_APPLICATION, application, size=0)

    def create_application(self, application: bytes, settings: int, key_count: int) -> None:
        data = application + bytes([settings, AES_KEYS | key_count])
        self._execute(Command.CREATE_APPLICATION, data, size=0)

    def authenticate(self, number: int, key: bytes) -> None:
        """Start a session with key `number`, by mutual challenge and response.

        Each side proves that it has the key: it decrypts the other's nonce, rotates it by one
        byte, and sends it back encrypted.
        """
        self._session_key_number = None
        reader_nonce = self._random_bytes(BLOCK_BYTES)

        challenge = self._send(Command.AUTHENTICATE_AES, bytes([number]), Status.ADDITIONAL_FRAME)
        _check_size(challenge, BLOCK_BYTES)
        card_nonce = aes.decrypt(key, ZEROS, challenge)

        response = aes.encrypt(key, challenge, reader_nonce + turned(card_nonce))
        proof = self._send(Command.ADDITIONAL_FRAME, response)
        _check_size(proof, BLOCK_BYTES)
        returned_nonce = aes.decrypt(key, response[-BLOCK_BYTES:], proof)
        if not hmac.compare_digest(returned_nonce, turned(reader_nonce)):
            raise ProofError("gives a proof that does not fit this exchange.")

        self._session_key_number = number
        self._session_key = session_key(reader_nonce, card_nonce)
        self._iv = ZEROS

    def change_key(self, number: int, new: bytes, version: int, old: bytes = FACTORY_KEY) -> None:
        """Replace key `number`. `old` is needed unless that key opened the current session."""
        if self._session_key_number is None:
            raise DesfireError("has not been authenticated.")
        header = bytes([Command.CHANGE_KEY, number])
        if number == self._session_key_number:
            key_data = new + bytes([version])
            self._send_new_key(number, key_data + crc(header + key_data))
            # The session has ended, so the reply has no MAC.
            self._session_key_number = None
        else:
            key_data = aes.xor(new, old) + bytes([version])
            reply = self._send_new_key(number, key_data + crc(header + key_data) + crc(new))
            _check_size(self._verify_and_strip_mac(reply), 0)

    def key_version(self, number: int) -> int:
        return self._execute(Command.GET_KEY_VERSION, bytes([number]), size=1)[0]

    def create_file(self, file: int, size: int, *, read_key: int, owner_key: int) -> None:
        """Create a data file that `read_key` reads, key 0 writes, and `owner_key` controls."""
        # One key number a nibble: read and write, change the rights, read, write.
        rights = bytes([owner_key << 4 | owner_key, read_key << 4])
        data = bytes([file]) + _PLAIN_COMMUNICATION + rights + size.to_bytes(3, "little")
        self._execute(Command.CREATE_STD_DATA_FILE, data, size=0)

    def delete_file(self, file: int) -> None:
        self._execute(Command.DELETE_FILE, bytes([file]), size=0)

    def files(self) -> list[int]:
        return list(self._execute(Command.GET_FILE_IDS))

    def file_size(self, file: int) -> int:
        settings = self._execute(Command.GET_FILE_SETTINGS, bytes([file]), size=7)
        return int.from_bytes(settings[4:], "little")

    def write(self, file: int, data: bytes) -> None:
        """Write `data` to the start of a file."""
        for offset in range(0, len(data), _MAX_WRITE_BYTES):
            chunk = data[offset : offset + _MAX_WRITE_BYTES]
            self._execute(Command.WRITE_DATA, _file_range(file, offset, len(chunk)) + chunk, size=0)

    def read(self, file: int, size: int) -> bytes:
        """Read the first `size` bytes of a file."""
        data = b""
        for offset in range(0, size, _MAX_READ_BYTES):
            count = min(_MAX_READ_BYTES, size - offset)
            data += self._execute(Command.READ_DATA, _file_range(file, offset, count), size=count)
        return data

    def _execute(self, command: Command, data: bytes = b"", *, size: int | None = None) -> bytes:
        """Send a command and return the reply's data, after checking its MAC and its `size`."""
        if self._session_key_number is None:
            reply = self._send(command, data)
        else:
            self._iv = aes.cmac(self._session_key, bytes([command]) + data, self._iv)
            reply = self._verify_and_strip_mac(self._send(command, data))
        if size is not None:
            _check_size(reply, size)
        return reply

    def _send_new_key(self, number: int, plaintext: bytes) -> bytes:
        cryptogram = aes.encrypt(self._session_key, self._iv, aes.pad_to_block(plaintext))
        self._iv = cryptogram[-BLOCK_BYTES:]
        return self._send(Command.CHANGE_KEY, bytes([number]) + cryptogram)

    def _verify_and_strip_mac(self, reply: bytes) -> bytes:
        data, mac = reply[:-MAC_BYTES], reply[-MAC_BYTES:]
        self._iv = aes.cmac(self._session_key, data + bytes([Status.OK]), self._iv)
        if not hmac.compare_digest(mac, self._iv[:MAC_BYTES]):
            raise ProofError("gives a reply that does not belong to this exchange.")
        return data

    def _send(self, command: Command, data: bytes, expected: Status = Status.OK) -> bytes:
        """Send a command as it is, check the reply's status, and return the rest of the reply."""
        reply = self._exchange(bytes([command]) + data)
        if not reply:
            raise DesfireError("gives an empty reply.")
        if reply[0] != expected:
            self._session_key_number = None
            raise StatusError(command, reply[0])
        return reply[1:]


def in_apdus(exchange: Callable[[bytes], bytes]) -> Callable[[bytes], bytes]:
    """Turn a function that exchanges ISO 7816-4 APDUs into one that exchanges DESFire commands.

    The modules' manuals promise to pass on APDUs only, so each command is wrapped in one.
    """

    def exchange_command(command: bytes) -> bytes:
        code, data = command[0], command[1:]
        apdu = bytes([_APDU_CLASS, code, 0, 0])
        if data:
            apdu += bytes([len(data)]) + data
        # The last byte accepts a response of any length.
        response = exchange(apdu + b"\0")
        # A response is the data, the byte 91, and the DESFire's status.
        if response[-2:-1] != _APDU_STATUS_PREFIX:
            raise DesfireError("is not a MIFARE DESFire.")
        return response[-1:] + response[:-2]

    return exchange_command


def session_key(reader_nonce: bytes, card_nonce: bytes) -> bytes:
    """Derive a session's key from the two nonces of its authentication."""
    return reader_nonce[:4] + card_nonce[:4] + reader_nonce[-4:] + card_nonce[-4:]


def turned(nonce: bytes) -> bytes:
    """Rotate a nonce left by one byte."""
    return nonce[1:] + nonce[:1]


def crc(data: bytes) -> bytes:
    """Return DESFire's checksum, which is CRC-32 without the final inversion."""
    return (zlib.crc32(data) ^ 0xFFFFFFFF).to_bytes(4, "little")


def _file_range(file: int, offset: int, size: int) -> bytes:
    return bytes([file]) + offset.to_bytes(3, "little") + size.to_bytes(3, "little")


def _check_size(data: bytes, size: int) -> None:
    if len(data) != size:
        raise DesfireError(f"gives {len(data)} bytes where {size} are expected.")


def _in_words(code: IntEnum) -> str:
    return code.name.lower().replace("_", " ")
