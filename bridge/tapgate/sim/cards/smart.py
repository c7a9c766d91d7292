"""Simulated cards with a processor: ISO 14443-4 A and B, Chinese resident IDs, FeliCa, and SAMs.

They hold no applications. They know just enough commands to show that a module passes a command to
the card and its response back.
"""

import os

from tapgate.cards.card import Family
from tapgate.cards.uid import Uid
from tapgate.sim.cards.base import NakError, SimulatedCard, require

# ISO 7816-4: the class and instruction that start a command, and a response's status words.
APDU_HEADER_BYTES = 5
_GET_CHALLENGE = b"\x00\x84"
_SELECT = b"\x00\xa4"
STATUS_OK = b"\x90\x00"
_UNKNOWN_INSTRUCTION = b"\x6d\x00"

_ISO14443_4_SAK = 0x20
SAM_RESET_BAUD = 9600

# The record of an invented person: each field's text, and its width in characters.
_RESIDENT_FIELDS = (
    ("测试员", 15),  # Name
    ("2", 1),  # Sex
    ("01", 2),  # Ethnicity
    ("19900101", 8),  # Date of birth
    ("示例省示例市示例路1号", 35),  # Address
    ("000000199001010000", 18),  # ID number
    ("示例市公安局", 15),  # Issuing authority
    ("20200101", 8),  # Valid from
    ("长期", 8),  # Valid until: no end
    ("", 18),  # Reserved
)

_FELICA_POLLING = 0x00
_FELICA_REQUEST_RESPONSE = 0x04
_FELICA_PMM = bytes.fromhex("00F1000000014300")
_FELICA_SYSTEM_CODE = b"\x88\xb4"
_FELICA_MODE = b"\x00"


def answer_apdu(apdu: bytes) -> bytes:
    """Answer the two commands that are known: SELECT of any file, and GET CHALLENGE."""
    if apdu.startswith(_GET_CHALLENGE) and len(apdu) == APDU_HEADER_BYTES:
        challenge_size = apdu[-1]
        return os.urandom(challenge_size) + STATUS_OK
    if apdu.startswith(_SELECT):
        return STATUS_OK
    return _UNKNOWN_INSTRUCTION


class SmartCard(SimulatedCard):
    """An ISO 14443-4 type A card, which exchanges APDUs once it has been activated."""

    ats = bytes.fromhex("067577810280")
    kilobits = 106
    """The bit rate between the module and the card, in kbit/s."""

    def __init__(self, uid: Uid, atqa: int = 0x0008) -> None:
        super().__init__(uid, atqa, _ISO14443_4_SAK)
        self.apdus: list[bytes] = []
        """The APDUs that the card has received since its latest activation."""

    def activate(self) -> bytes:
        """Enter ISO 14443-4, and return the answer to select (ATS)."""
        require(not self.is_active)
        self.is_active = True
        self.apdus = []
        return self.ats

    def change_rate(self, kilobits: int) -> None:
        """Change the bit rate (PPS), which is allowed only before the first APDU."""
        require(self.is_active and not self.apdus)
        self.kilobits = kilobits

    def exchange(self, apdu: bytes) -> bytes:
        require(self.is_active)
        self.apdus.append(apdu)
        return answer_apdu(apdu)


class TypeBCard(SmartCard):
    """An ISO 14443-4 type B card. Its UID is the four-byte PUPI in its answer to a search."""

    family = Family.ISO14443B

    @property
    def atqb(self) -> bytes:
        return b"\x50" + self.uid.raw + bytes.fromhex("54462208 0080A1")


class ResidentId(TypeBCard):
    """A Chinese resident ID card. Its PUPI is zeros, and its UID takes a command of its own."""

    def __init__(self, uid: Uid) -> None:
        super().__init__(uid)
        padded_fields = [text.ljust(width) for text, width in _RESIDENT_FIELDS]
        self.text = "".join(padded_fields).encode("utf-16-le")
        self.photo = b"WLf".ljust(1024, b"\x5a")

    @property
    def atqb(self) -> bytes:
        return bytes.fromhex("50 00000000 D1038607 008090")

    @property
    def record(self) -> bytes:
        """The personal record as a module returns it: two lengths, the text and the photo."""
        return len(self.text).to_bytes(2) + len(self.photo).to_bytes(2) + self.text + self.photo


class FelicaCard(SimulatedCard):
    """A FeliCa card, which knows the commands Polling and Request Response."""

    family = Family.FELICA

    def exchange(self, frame: bytes) -> bytes:
        """Answer a frame. Each starts with its length, and a reply's code is the command's + 1."""
        if len(frame) == 6 and frame[:2] == bytes([6, _FELICA_POLLING]):
            reply = bytes([_FELICA_POLLING + 1]) + self.uid.raw + _FELICA_PMM
            asks_for_system_code = frame[4] == 1
            if asks_for_system_code:
                reply += _FELICA_SYSTEM_CODE
        elif frame == bytes([10, _FELICA_REQUEST_RESPONSE]) + self.uid.raw:
            reply = bytes([_FELICA_REQUEST_RESPONSE + 1]) + self.uid.raw + _FELICA_MODE
        else:
            raise NakError
        return bytes([len(reply) + 1]) + reply


class Sam:
    """A secure access module (SAM): a contact card in one of a reader module's slots."""

    def __init__(self) -> None:
        self.atr = bytes.fromhex("3B6C0002432186380754420016 0E5B2D")
        self.baud = SAM_RESET_BAUD
        self._apdus_since_reset: int | None = None
        """None until the first reset, before which the SAM answers nothing."""

    def reset(self, baud: int) -> bytes:
        """Return the answer to reset (ATR). This SAM gives it at one baud rate only."""
        require(baud == SAM_RESET_BAUD)
        self.baud = baud
        self._apdus_since_reset = 0
        return self.atr

    def change_baud(self, baud: int) -> None:
        """Change the baud rate (PPS), which is allowed only between a reset and the first APDU."""
        require(self._apdus_since_reset == 0)
        self.baud = baud

    def exchange(self, apdu: bytes) -> bytes:
        if self._apdus_since_reset is None:
            raise NakError
        self._apdus_since_reset += 1
        return answer_apdu(apdu)
