"""A MIFARE DESFire EV1 with AES applications and plain standard files."""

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
from tapgate.sim.cards.base import insist
from tapgate.sim.cards.smart import SmartCard

_MEMORY_BYTES = 4096
_MOST_APPLICATIONS = 28
_FREE_LISTING, _FREE_CREATION = 0x02, 0x04
_ANYONE = 0xE


class _RefusalError(Exception):
    def __init__(self, status: Status) -> None:
        self.status = status


def _need(condition: object, status: Status) -> None:
    if not condition:
        raise _RefusalError(status)


@dataclass(frozen=True, slots=True)
class File:
    settings: bytes
    """How it is sent, two bytes of rights, and its size."""
    start: int

    @property
    def size(self) -> int:
        return int.from_bytes(self.settings[3:], "little")


@dataclass(slots=True)
class Application:
    keys: list[tuple[bytes, int]]
    """With their versions."""
    settings: int = 0x0F
    files: dict[int, File] = field(default_factory=dict)


class DesfireCard(SmartCard):
    def __init__(self, uid: Uid) -> None:
        super().__init__(uid, 0x0304)
        # A new card's own key is for DES, so no AES authentication works at its root.
        self.applications = {ROOT: Application([])}
        self.draw: Callable[[int], bytes] = os.urandom
        self._handlers: dict[int, tuple[int | None, Callable[[bytes], bytes]]] = {
            Command.SELECT_APPLICATION: (3, self._select),
            Command.CREATE_APPLICATION: (5, self._create_application),
            Command.GET_KEY_VERSION: (1, lambda data: bytes([self._key(data[0])[1]])),
            Command.GET_FILE_IDS: (0, self._list_files),
            Command.GET_FILE_SETTINGS: (1, lambda data: b"\0" + self._file(data[0]).settings),
            Command.CREATE_STD_DATA_FILE: (7, self._create_file),
            Command.DELETE_FILE: (1, self._delete_file),
            Command.READ_DATA: (7, self._read),
            Command.WRITE_DATA: (None, self._write),
        }
        self.reset()

    def reset(self) -> None:
        super().reset()
        self._application = self.applications[ROOT]
        self._key_number: int | None = None
        self._challenge: tuple[int, bytes, bytes] | None = None
        self._session_key = self._iv = ZEROS

    def exchange(self, apdu: bytes) -> bytes:
        if apdu[:1] != b"\x90" or len(apdu) < 5:
            return super().exchange(apdu)
        insist(self.is_active)
        self.apdus.append(apdu)
        if len(apdu) != (6 + apdu[4] if apdu[4] else 5):
            return b"\x67\x00"
        reply = self.answer(apdu[1:2] + apdu[5:-1])
        return reply[1:] + b"\x91" + reply[:1]

    def answer(self, frame: bytes) -> bytes:
        """A native command, and its status with any data."""
        challenge, self._challenge = self._challenge, None
        try:
            if frame[0] == Command.AUTHENTICATE_AES:
                return bytes([Status.ADDITIONAL_FRAME]) + self._challenge_reader(frame[1:])
            if frame[0] == Command.ADDITIONAL_FRAME and challenge:
                return b"\0" + self._prove(*challenge, frame[1:])
            data = self._change_key(frame) if frame[0] == Command.CHANGE_KEY else self._run(frame)
        except _RefusalError as refusal:
            self._key_number = None
            return bytes([refusal.status])
        return b"\0" + data + self._chain(data + b"\0")

    def _run(self, frame: bytes) -> bytes:
        _need(frame[0] in self._handlers, Status.ILLEGAL_COMMAND)
        size, handler = self._handlers[frame[0]]
        _need(size in (None, len(frame) - 1), Status.LENGTH_ERROR)
        self._chain(frame)
        return handler(frame[1:])

    def _chain(self, data: bytes) -> bytes:
        if self._key_number is None:
            return b""
        self._iv = aes.cmac(self._session_key, data, self._iv)
        return self._iv[:MAC_BYTES]

    def _challenge_reader(self, data: bytes) -> bytes:
        _need(len(data) == 1, Status.LENGTH_ERROR)
        _need(self._application.keys, Status.AUTHENTICATION_ERROR)
        ours, self._key_number = self.draw(BLOCK_BYTES), None
        sent = aes.encrypt(self._key(data[0])[0], ZEROS, ours)
        self._challenge = data[0], ours, sent
        return sent

    def _prove(self, number: int, ours: bytes, sent: bytes, answer: bytes) -> bytes:
        _need(len(answer) == 2 * BLOCK_BYTES, Status.LENGTH_ERROR)
        plain = aes.decrypt(key := self._key(number)[0], sent, answer)
        _need(plain[BLOCK_BYTES:] == turned(ours), Status.AUTHENTICATION_ERROR)
        theirs = plain[:BLOCK_BYTES]
        self._key_number, self._session_key, self._iv = number, session_key(theirs, ours), ZEROS
        return aes.encrypt(key, answer[BLOCK_BYTES:], turned(theirs))

    def _change_key(self, frame: bytes) -> bytes:
        _need(len(frame) == 2 + 2 * BLOCK_BYTES, Status.LENGTH_ERROR)
        _need(self._key_number == 0, Status.AUTHENTICATION_ERROR)
        number, plain = frame[1], aes.decrypt(self._session_key, self._iv, frame[2:])
        new = aes.xor(plain[:BLOCK_BYTES], self._key(number)[0] if number else ZEROS)
        checks = crc(frame[:2] + plain[:17]) + (crc(new) if number else b"")
        _need(plain[17:] == checks.ljust(15, b"\0"), Status.INTEGRITY_ERROR)
        self._application.keys[number] = new, plain[16]
        self._iv, self._key_number = frame[-BLOCK_BYTES:], 0 if number else None
        return b""

    def _select(self, data: bytes) -> bytes:
        _need(data in self.applications, Status.APPLICATION_NOT_FOUND)
        self._application, self._key_number = self.applications[data], None
        return b""

    def _create_application(self, data: bytes) -> bytes:
        _need(self._application is self.applications[ROOT], Status.PERMISSION_DENIED)
        self._need_master(unless=_FREE_CREATION)
        _need(data[4] & AES_KEYS, Status.ILLEGAL_COMMAND)
        _need(data[:3] not in self.applications, Status.DUPLICATE)
        _need(len(self.applications) <= _MOST_APPLICATIONS, Status.TOO_MANY_APPLICATIONS)
        self.applications[data[:3]] = Application([(ZEROS, 0)] * (data[4] & 0x0F), data[3])
        return b""

    def _list_files(self, data: bytes) -> bytes:
        self._need_master(unless=_FREE_LISTING)
        return bytes(self._application.files)

    def _create_file(self, data: bytes) -> bytes:
        self._need_master(unless=_FREE_CREATION)
        _need(data[0] not in self._application.files, Status.DUPLICATE)
        file = File(data[1:], len(self.memory))
        _need(file.start + file.size <= _MEMORY_BYTES, Status.OUT_OF_MEMORY)
        self._application.files[data[0]] = file
        self.memory += bytes(file.size)
        return b""

    def _delete_file(self, data: bytes) -> bytes:
        self._need_master(unless=_FREE_CREATION)
        self._file(data[0])
        del self._application.files[data[0]]
        return b""

    def _read(self, data: bytes) -> bytes:
        start, size = self._place(data, self._file(data[0]).settings[2] >> 4)
        return bytes(self.memory[start : start + size])

    def _write(self, data: bytes) -> bytes:
        _need(len(data) > 7, Status.LENGTH_ERROR)
        start, size = self._place(data, self._file(data[0]).settings[2] & 0x0F)
        _need(len(data) == 7 + size, Status.LENGTH_ERROR)
        self._store(start, data[7:])
        return b""

    def _place(self, data: bytes, key_number: int) -> tuple[int, int]:
        file = self._file(data[0])
        allowed = {key_number, file.settings[1] >> 4}
        _need(allowed & {_ANYONE, self._key_number}, Status.AUTHENTICATION_ERROR)
        start, size = (int.from_bytes(each, "little") for each in (data[1:4], data[4:7]))
        _need(start + size <= file.size, Status.BOUNDARY_ERROR)
        return file.start + start, size or file.size - start

    def _need_master(self, unless: int) -> None:
        is_free = self._application.settings & unless
        _need(is_free or self._key_number == 0, Status.AUTHENTICATION_ERROR)

    def _key(self, number: int) -> tuple[bytes, int]:
        _need(number < len(self._application.keys), Status.NO_SUCH_KEY)
        return self._application.keys[number]

    def _file(self, number: int) -> File:
        _need(number in self._application.files, Status.FILE_NOT_FOUND)
        return self._application.files[number]
