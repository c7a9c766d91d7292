"""The faults that can be switched on in the simulator, and the cable that applies most of them."""

import random
from enum import StrEnum

BITS_PER_BYTE = 10
"""On a serial line: a start bit, eight data bits and a stop bit."""
_SPLIT_PAUSE_SECONDS = 0.016
_LATE_SECONDS = 0.3
_MAX_STRAY_BYTES = 8
_FRAMES_PER_FAULT = 6
"""A random fault hits one frame in this many, on average."""


class Fault(StrEnum):
    """A fault of a line or, for FLICKER, of an antenna. The values are what a user types."""

    NOISE = "noise"
    """Some frames have stray bytes before them, and some have a wrong bit."""
    SPLIT = "split"
    """Every frame arrives in two pieces, as from a USB adapter."""
    LOST = "lost"
    """Some replies never arrive."""
    LATE = "late"
    """Some replies arrive late."""
    FLICKER = "flicker"
    """A card on the reader answers only every other poll. The antenna's `Field` applies this."""
    ECHO = "echo"
    """The host receives what it sends, as on some RS-485 adapters. `SimulatedLine` applies this."""


class Cable:
    """Decides how a module's frames reach the host: when, in which pieces, and how damaged.

    On a paced cable, bytes take as long as they would at the baud rate. On any other they take no
    time. `seed` makes the random faults repeatable.
    """

    def __init__(self, *, is_paced: bool, seed: int) -> None:
        self.faults: set[Fault] = set()
        self._is_paced = is_paced
        self._random = random.Random(seed)

    def transmission_seconds(self, size: int, baud: int) -> float:
        return size * BITS_PER_BYTE / baud if self._is_paced else 0

    def transmit(self, frame: bytes, baud: int, *, is_reply: bool) -> list[tuple[float, bytes]]:
        """Return the pieces in which a frame arrives, each with the seconds to wait before it."""
        if is_reply and self._occurs(Fault.LOST):
            return []
        delay = _LATE_SECONDS if is_reply and self._occurs(Fault.LATE) else 0
        frame = self._add_noise(frame)
        if Fault.SPLIT in self.faults and len(frame) > 1:
            cut = self._random.randrange(1, len(frame))
            pieces = [(delay, frame[:cut]), (_SPLIT_PAUSE_SECONDS, frame[cut:])]
        else:
            pieces = [(delay, frame)]
        return [
            (pause + self.transmission_seconds(len(piece), baud), piece) for pause, piece in pieces
        ]

    def garble(self, data: bytes) -> bytes:
        """Return what is left of bytes that collide, or that are read at the wrong baud rate."""
        return self._random.randbytes(len(data))

    def _add_noise(self, frame: bytes) -> bytes:
        if self._occurs(Fault.NOISE):
            stray_bytes = self._random.randbytes(self._random.randint(1, _MAX_STRAY_BYTES))
            frame = stray_bytes + frame
        if self._occurs(Fault.NOISE):
            damaged = bytearray(frame)
            position = self._random.randrange(len(frame))
            damaged[position] ^= 1 << self._random.randrange(8)
            frame = bytes(damaged)
        return frame

    def _occurs(self, fault: Fault) -> bool:
        return fault in self.faults and self._random.randrange(_FRAMES_PER_FAULT) == 0
