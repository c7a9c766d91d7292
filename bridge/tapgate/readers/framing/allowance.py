"""How much of what a module sends unasked is looked at. The caller tells the time.

A USB or network port can deliver far more than any module's line carries. Decoding all of it would
take the processor from the other ports, and a stream of new UIDs would fill the journal.
"""

from tapgate.readers.framing.decoder import Damage

# Twice what 115200 baud carries.
_BYTES_A_SECOND = 23_040
_BYTES_AT_ONCE = 32_768
_DIFFERENT_FRAMES_A_SECOND = 50


class Allowance:
    def __init__(self) -> None:
        self._bytes_left = float(_BYTES_AT_ONCE)
        self._counted_at = self._second_began_at = float("-inf")
        # Only their hashes: a late reply may hold a card's contents.
        self._frames: set[int] = set()

    def admits_bytes(self, size: int, now: float) -> bool:
        earned = (now - self._counted_at) * _BYTES_A_SECOND
        self._bytes_left, self._counted_at = min(self._bytes_left + earned, _BYTES_AT_ONCE), now
        if size > self._bytes_left:
            return False
        self._bytes_left -= size
        return True

    def excuse(self, size: int) -> None:
        """So many bytes were asked for."""
        self._bytes_left += size

    def admits_frame(self, frame: object, now: float) -> bool:
        """Repeats are free: a resting card's reports and an adapter's echoes crowd nothing out."""
        if now - self._second_began_at >= 1:
            self._second_began_at, self._frames = now, set()
        if len(self._frames) < _DIFFERENT_FRAMES_A_SECOND:
            self._frames.add(hash(frame))
        return hash(frame) in self._frames or isinstance(frame, Damage)
