"""A simulated MIFARE DESFire EV1, with AES applications and plain standard data files.

This is the card's side of the protocol whose reader's side is `tapgate.cards.desfire`. A native
frame is a command byte and its data, and the reply is a status byte and its data. After an
authentication, both sides chain a CMAC over every command and reply, and each reply carries it. Any
refusal, selecting an application, and changing the key in use all end that session.
"""

import os
from collections.abc import Callable
from dataclasses import dataclass, field

from tapgate.cards import aes
from tapgate.cards.aes import BLOCK_BYTES, ZEROS
from tapgate.cards.desfire import (
    AES_KEYS,
    MAC_BYTES,
    ROOT,
    Command,
    Status,
    crc,
    session_key,
    turned,
)
from tapgate.cards.uid import Uid
from tapgate.sim.cards.base import require
from tapgate.sim.cards.smart import APDU_HEADER_BYTES, SmartCard

_ATQA = 0x0304
_MEMORY_BYTES = 4096
_MAX_APPLICATIONS = 28
_MASTER_KEY = 0
_OK = bytes([Status.OK])
_STANDARD_DATA_FILE = b"\x00"

# Bits of an application's key settings, which allow an action without the master key.
_FREE_LISTING = 0x02
_FREE_CREATION = 0x04
# In a file's access rights, this key number means that no authentication is needed.
_FREE_ACCESS = 0xE
# A read or a write starts with the file's number, and three bytes each of offset and length.
_RANGE_BYTES = 7

# A native command that is wrapped in an ISO 7816-4 APDU, and the status words of its response.
_WRAPPED_CLASS = b"\x90"
_WRAPPED_STATUS = b"\x91"
_WRONG_LENGTH = b"\x67\x00"


class _RefusalError(Exception):
    """Ends a command with an error status. Unlike a NAK, this leaves the card selected."""

    def __init__(self, status: Status) -> None:
        self.status = status


def _check(condition: object, otherwise: Status) -> None:
    if not condition:
        raise _RefusalError(otherwise)


@dataclass(frozen=True, slots=True)
class File:
    """A standard data file. Its contents are in the card's memory, from `start` on."""

    settings: bytes
    """The communication mode, two bytes of access rights, and three bytes of size."""
    start: int

    @property
    def read_write_key(self) -> int:
        return self.settings[1] >> 4

    @property
    def read_key(self) -> int:
        return self.settings[2] >> 4

    @property
    def write_key(self) -> int:
        return self.settings[2] & 0x0F

    @property
    def size(self) -> int:
        return int.from_bytes(self.settings[3:], "little")


@dataclass(slots=True)
class Application:
    """A DESFire application: a set of files with keys of its own."""

    keys: list[tuple[bytes, int]]
    """Each key and its version, by key number."""
    settings: int = 0x0F
    """The key settings. The default allows everything."""
    files: dict[int, File] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class _Challenge:
    """The first step of an authentication, which only the very next frame can complete."""

    key_number: int
    card_random: bytes
    ciphertext: bytes


class DesfireCard(SmartCard):
    """A DESFire EV1 with 4 kB of memory. It starts with no application but the root."""

    def __init__(self, uid: Uid) -> None:
        super().__init__(uid, _ATQA)
        # A new card's master key is a DES key, so no AES authentication works at its root.
        self.applications = {ROOT: Application([])}
        self.draw: Callable[[int], bytes] = os.urandom
        """The card's source of random bytes. A test replaces it to get a known exchange."""
        # For each command: the size of its data (None for any size), and its handler.
        self._handlers: dict[int, tuple[int | None, Callable[[bytes], bytes]]] = {
            Command.SELECT_APPLICATION: (3, self._select_application),
            Command.CREATE_APPLICATION: (5, self._create_application),
            Command.GET_KEY_VERSION: (1, self._get_key_version),
            Command.GET_FILE_IDS: (0, self._get_file_ids),
            Command.GET_FILE_SETTINGS: (1, self._get_file_settings),
            Command.CREATE_STD_DATA_FILE: (7, self._create_file),
            Command.DELETE_FILE: (1, self._delete_file),
            Command.READ_DATA: (_RANGE_BYTES, self._read_data),
            Command.WRITE_DATA: (None, self._write_data),
        }
        self.reset()

    def reset(self) -> None:
        super().reset()
        self._application = self.applications[ROOT]
        self._key_number: int | None = None
        """The key that the session was authenticated with, or None outside a session."""
        self._challenge: _Challenge | None = None
        self._session_key = ZEROS
        self._iv = ZEROS

    def exchange(self, apdu: bytes) -> bytes:
        """Answer an APDU, which may wrap a native command as `90 command 00 00 [Lc data] 00`."""
        if not apdu.startswith(_WRAPPED_CLASS) or len(apdu) < APDU_HEADER_BYTES:
            return super().exchange(apdu)
        require(self.is_active)
        self.apdus.append(apdu)
        data_size = apdu[4]
        expected_size = APDU_HEADER_BYTES + data_size + 1 if data_size else APDU_HEADER_BYTES
        if len(apdu) != expected_size:
            return _WRONG_LENGTH
        reply = self.answer(apdu[1:2] + apdu[APDU_HEADER_BYTES:-1])
        status, data = reply[:1], reply[1:]
        return data + _WRAPPED_STATUS + status

    def answer(self, frame: bytes) -> bytes:
        """Run a native command. Return its status byte, followed by any data."""
        challenge = self._challenge
        self._challenge = None
        command = frame[0]
        try:
            if command == Command.AUTHENTICATE_AES:
                return bytes([Status.ADDITIONAL_FRAME]) + self._begin_authentication(frame[1:])
            if command == Command.ADDITIONAL_FRAME and challenge:
                return _OK + self._finish_authentication(challenge, frame[1:])
            if command == Command.CHANGE_KEY:
                self._change_key(frame)
                data = b""
            else:
                data = self._run_plain_command(frame)
        except _RefusalError as refusal:
            self._key_number = None
            return bytes([refusal.status])
        return _OK + data + self._update_mac(data + _OK)

    def _run_plain_command(self, frame: bytes) -> bytes:
        command, data = frame[0], frame[1:]
        _check(command in self._handlers, Status.ILLEGAL_COMMAND)
        size, handler = self._handlers[command]
        _check(size in (None, len(data)), Status.LENGTH_ERROR)
        self._update_mac(frame)
        return handler(data)

    def _update_mac(self, data: bytes) -> bytes:
        """Chain `data` into the session's CMAC, and return the MAC. Outside a session, b""."""
        if self._key_number is None:
            return b""
        self._iv = aes.cmac(self._session_key, data, self._iv)
        return self._iv[:MAC_BYTES]

    def _begin_authentication(self, data: bytes) -> bytes:
        """Return a random number, encrypted with the key whose number the reader has sent."""
        _check(len(data) == 1, Status.LENGTH_ERROR)
        _check(self._application.keys, Status.AUTHENTICATION_ERROR)
        self._key_number = None
        card_random = self.draw(BLOCK_BYTES)
        key, _ = self._key_and_version(data[0])
        ciphertext = aes.encrypt(key, ZEROS, card_random)
        self._challenge = _Challenge(data[0], card_random, ciphertext)
        return ciphertext

    def _finish_authentication(self, challenge: _Challenge, response: bytes) -> bytes:
        """Check that the reader has rotated the card's number, and return the reader's, rotated."""
        _check(len(response) == 2 * BLOCK_BYTES, Status.LENGTH_ERROR)
        key, _ = self._key_and_version(challenge.key_number)
        plaintext = aes.decrypt(key, challenge.ciphertext, response)
        reader_random, proof = plaintext[:BLOCK_BYTES], plaintext[BLOCK_BYTES:]
        _check(proof == turned(challenge.card_random), Status.AUTHENTICATION_ERROR)
        self._key_number = challenge.key_number
        self._session_key = session_key(reader_random, challenge.card_random)
        self._iv = ZEROS
        return aes.encrypt(key, response[BLOCK_BYTES:], turned(reader_random))

    def _change_key(self, frame: bytes) -> None:
        """Change a key, in a session of the master key.

        After the command and the key's number come two encrypted blocks, with the new key, its
        version, a CRC and padding. Any key but the master key is sent XORed with its old value,
        and has a second CRC, of the new key alone.
        """
        header, ciphertext = frame[:2], frame[2:]
        _check(len(ciphertext) == 2 * BLOCK_BYTES, Status.LENGTH_ERROR)
        _check(self._key_number == _MASTER_KEY, Status.AUTHENTICATION_ERROR)
        number = header[1]
        plaintext = aes.decrypt(self._session_key, self._iv, ciphertext)
        new_key, version = plaintext[:BLOCK_BYTES], plaintext[BLOCK_BYTES]
        expected_crcs = crc(header + new_key + bytes([version]))
        if number != _MASTER_KEY:
            old_key, _ = self._key_and_version(number)
            new_key = aes.xor(new_key, old_key)
            expected_crcs += crc(new_key)
        padded_crcs = plaintext[BLOCK_BYTES + 1 :]
        _check(padded_crcs == expected_crcs.ljust(len(padded_crcs), b"\0"), Status.INTEGRITY_ERROR)
        self._application.keys[number] = (new_key, version)
        self._iv = ciphertext[-BLOCK_BYTES:]
        if number == _MASTER_KEY:
            self._key_number = None

    def _get_key_version(self, data: bytes) -> bytes:
        _, version = self._key_and_version(data[0])
        return bytes([version])

    def _select_application(self, application_id: bytes) -> bytes:
        _check(application_id in self.applications, Status.APPLICATION_NOT_FOUND)
        self._application = self.applications[application_id]
        self._key_number = None
        return b""

    def _create_application(self, data: bytes) -> bytes:
        application_id = data[:3]
        settings = data[3]
        has_aes_keys = data[4] & AES_KEYS
        key_count = data[4] & 0x0F
        _check(self._application is self.applications[ROOT], Status.PERMISSION_DENIED)
        self._check_master_key(unless=_FREE_CREATION)
        _check(has_aes_keys, Status.ILLEGAL_COMMAND)
        _check(application_id not in self.applications, Status.DUPLICATE)
        # The root is in `applications` too, and does not count towards the limit.
        _check(len(self.applications) <= _MAX_APPLICATIONS, Status.TOO_MANY_APPLICATIONS)
        self.applications[application_id] = Application([(ZEROS, 0)] * key_count, settings)
        return b""

    def _get_file_ids(self, data: bytes) -> bytes:
        self._check_master_key(unless=_FREE_LISTING)
        return bytes(self._application.files.keys())

    def _get_file_settings(self, data: bytes) -> bytes:
        return _STANDARD_DATA_FILE + self._file(data[0]).settings

    def _create_file(self, data: bytes) -> bytes:
        number, settings = data[0], data[1:]
        self._check_master_key(unless=_FREE_CREATION)
        _check(number not in self._application.files, Status.DUPLICATE)
        file = File(settings, start=len(self.memory))
        _check(file.start + file.size <= _MEMORY_BYTES, Status.OUT_OF_MEMORY)
        self._application.files[number] = file
        self.memory += bytes(file.size)
        return b""

    def _delete_file(self, data: bytes) -> bytes:
        """Delete a file. Its memory is not freed."""
        self._check_master_key(unless=_FREE_CREATION)
        _check(data[0] in self._application.files, Status.FILE_NOT_FOUND)
        del self._application.files[data[0]]
        return b""

    def _read_data(self, data: bytes) -> bytes:
        file = self._file(data[0])
        self._check_access(file, file.read_key)
        start, size = _memory_range(file, data)
        return bytes(self.memory[start : start + size])

    def _write_data(self, data: bytes) -> bytes:
        contents = data[_RANGE_BYTES:]
        _check(contents, Status.LENGTH_ERROR)
        file = self._file(data[0])
        self._check_access(file, file.write_key)
        start, size = _memory_range(file, data)
        _check(len(contents) == size, Status.LENGTH_ERROR)
        self._write_memory(start, contents)
        return b""

    def _check_access(self, file: File, key_number: int) -> None:
        """Refuse unless the session has that key or the file's read-write key, or one is free."""
        allowed_keys = (key_number, file.read_write_key)
        is_free = _FREE_ACCESS in allowed_keys
        _check(is_free or self._key_number in allowed_keys, Status.AUTHENTICATION_ERROR)

    def _check_master_key(self, unless: int) -> None:
        """Refuse unless the session has the master key, or the key settings have that bit."""
        is_free = self._application.settings & unless
        _check(is_free or self._key_number == _MASTER_KEY, Status.AUTHENTICATION_ERROR)

    def _key_and_version(self, number: int) -> tuple[bytes, int]:
        _check(number < len(self._application.keys), Status.NO_SUCH_KEY)
        return self._application.keys[number]

    def _file(self, number: int) -> File:
        _check(number in self._application.files, Status.FILE_NOT_FOUND)
        return self._application.files[number]


def _memory_range(file: File, data: bytes) -> tuple[int, int]:
    """Return the start and size, in the card's memory, of what a read or a write asks for."""
    offset = int.from_bytes(data[1:4], "little")
    size = int.from_bytes(data[4:7], "little")
    _check(offset + size <= file.size, Status.BOUNDARY_ERROR)
    if size == 0:  # A length of zero means the rest of the file.
        size = file.size - offset
    return file.start + offset, size
