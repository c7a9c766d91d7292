"""What a bad line does to the frames that a module sends."""

import random
from enum import StrEnum

_BITS_PER_BYTE = 10
_USB_BURST_SECONDS = 0.016
_LATE_SECONDS = 0.3
_ONE_IN = 6


class Fault(StrEnum):
    NOISE = "noise"
    SPLIT = "split"
    LOST = "lost"
    LATE = "late"
    FLICKER = "flicker"
    ECHO = "echo"


class Cable:
    def __init__(self, *, is_paced: bool, seed: int) -> None:
        self.faults: set[Fault] = set()
        self._is_paced = is_paced
        self._random = random.Random(seed)

    def seconds_for(self, size: int, baud: int) -> float:
        return size * _BITS_PER_BYTE / baud if self._is_paced else 0

    def carry(self, frame: bytes, baud: int, *, is_reply: bool) -> list[tuple[float, bytes]]:
        """The pieces in which the frame arrives, each after its pause."""
        if is_reply and self._strikes(Fault.LOST):
            return []
        delay = _LATE_SECONDS if is_reply and self._strikes(Fault.LATE) else 0
        if self._strikes(Fault.NOISE):
            frame = self._random.randbytes(self._random.randint(1, 8)) + frame
        if self._strikes(Fault.NOISE):
            garbled = bytearray(frame)
            garbled[self._random.randrange(len(frame))] ^= 1 << self._random.randrange(8)
            frame = bytes(garbled)
        if Fault.SPLIT in self.faults and len(frame) > 1:
            cut = self._random.randrange(1, len(frame))
            pieces = [(delay, frame[:cut]), (_USB_BURST_SECONDS, frame[cut:])]
        else:
            pieces = [(delay, frame)]
        return [(pause + self.seconds_for(len(piece), baud), piece) for pause, piece in pieces]

    def garble(self, data: bytes) -> bytes:
        """What is left of bytes that collide, or are read at the wrong rate."""
        return self._random.randbytes(len(data))

    def _strikes(self, fault: Fault) -> bool:
        return fault in self.faults and self._random.randrange(_ONE_IN) == 0
