"""Cards with a processor: ISO 14443-4 A and B, resident IDs, FeliCa, and SAMs."""

import os

from tapgate.cards.card import Family
from tapgate.cards.uid import Uid
from tapgate.sim.cards.base import NakError, SimulatedCard, insist

_DONE, _UNKNOWN_INSTRUCTION = b"\x90\x00", b"\x6d\x00"
_GET_CHALLENGE, _SELECT = b"\x00\x84", b"\x00\xa4"
# An invented person, at the offsets of a resident's record.
_PERSON = (
    ("测试员", 15),
    ("2", 1),
    ("01", 2),
    ("19900101", 8),
    ("示例省示例市示例路1号", 35),
    ("000000199001010000", 18),
    ("示例市公安局", 15),
    ("20200101", 8),
    ("长期", 8),
    ("", 18),
)


def answer_apdu(apdu: bytes) -> bytes:
    """Every simulated card selects any file, and gives a challenge."""
    if apdu.startswith(_GET_CHALLENGE) and len(apdu) == 5:
        return os.urandom(apdu[4]) + _DONE
    return _DONE if apdu.startswith(_SELECT) else _UNKNOWN_INSTRUCTION


class SmartCard(SimulatedCard):
    ats = bytes.fromhex("067577810280")
    kilobits = 106

    def __init__(self, uid: Uid, atqa: int = 0x0008) -> None:
        super().__init__(uid, atqa, 0x20)
        self.apdus: list[bytes] = []

    def activate(self) -> bytes:
        insist(not self.is_active)
        self.is_active, self.apdus = True, []
        return self.ats

    def change_rate(self, kilobits: int) -> None:
        insist(self.is_active and not self.apdus)
        self.kilobits = kilobits

    def exchange(self, apdu: bytes) -> bytes:
        insist(self.is_active)
        self.apdus.append(apdu)
        return answer_apdu(apdu)


class TypeBCard(SmartCard):
    family = Family.ISO14443B

    @property
    def atqb(self) -> bytes:
        return b"\x50" + self.uid.raw + bytes.fromhex("54462208 0080A1")


class ResidentId(TypeBCard):
    def __init__(self, uid: Uid) -> None:
        super().__init__(uid)
        self.text = "".join(text.ljust(size) for text, size in _PERSON).encode("utf-16-le")
        self.photo = b"WLf".ljust(1024, b"\x5a")

    @property
    def atqb(self) -> bytes:
        return bytes.fromhex("50 00000000 D1038607 008090")

    @property
    def record(self) -> bytes:
        return len(self.text).to_bytes(2) + len(self.photo).to_bytes(2) + self.text + self.photo


class FelicaCard(SimulatedCard):
    family = Family.FELICA

    def exchange(self, frame: bytes) -> bytes:
        """It knows "polling" and "request response"."""
        if frame[:2] == b"\x06\x00" and len(frame) == 6:
            answer = b"\x01" + self.uid.raw + bytes.fromhex("00F1000000014300")
            answer += b"\x88\xb4" if frame[4] == 1 else b""
        elif frame == b"\x0a\x04" + self.uid.raw:
            answer = b"\x05" + self.uid.raw + b"\x00"
        else:
            raise NakError
        return bytes([len(answer) + 1]) + answer


class Sam:
    def __init__(self) -> None:
        self.atr = bytes.fromhex("3B6C0002432186380754420016 0E5B2D")
        self.baud = 9600
        self._apdus: int | None = None

    def reset(self, baud: int) -> bytes:
        insist(baud == 9600)
        self.baud, self._apdus = baud, 0
        return self.atr

    def change_baud(self, baud: int) -> None:
        insist(self._apdus == 0)
        self.baud = baud

    def exchange(self, apdu: bytes) -> bytes:
        if self._apdus is None:
            raise NakError
        self._apdus += 1
        return answer_apdu(apdu)
