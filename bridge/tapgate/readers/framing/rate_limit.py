"""Limits how much unsolicited input from one port is processed.

A USB or network port can deliver far more than any module's serial line carries. Decoding all of it
would starve the other ports of processor time, and a stream of new UIDs would fill the journal. So
bytes are limited by a token bucket, and frames by how many distinct ones arrive in a second.

The caller passes in the time, in monotonic seconds.
"""

from tapgate.readers.framing.decoder import Damage

# Twice what a line at 115200 baud carries.
_MAX_BYTES_PER_SECOND = 23_040
_MAX_BURST_BYTES = 32_768
_MAX_DISTINCT_FRAMES_PER_SECOND = 50


class InputRateLimiter:
    """Decides which of one port's bytes and frames are processed, and which are dropped."""

    def __init__(self) -> None:
        self._bytes_left = float(_MAX_BURST_BYTES)
        self._refilled_at = float("-inf")
        self._window_started_at = float("-inf")
        # Only hashes are kept, because a late reply may hold a card's contents.
        self._frame_hashes: set[int] = set()

    def admit_bytes(self, size: int, now: float) -> bool:
        """Take `size` bytes from the budget, or return False if it has too few."""
        refill = (now - self._refilled_at) * _MAX_BYTES_PER_SECOND
        self._bytes_left = min(self._bytes_left + refill, _MAX_BURST_BYTES)
        self._refilled_at = now
        if size > self._bytes_left:
            return False
        self._bytes_left -= size
        return True

    def refund(self, size: int) -> None:
        """Give back the bytes of a request and its reply, which were not unsolicited."""
        self._bytes_left += size

    def admit_frame(self, frame: object, now: float) -> bool:
        """Count an unsolicited frame, and return whether to process it.

        Repeats do not count, so a resting card's reports or an adapter's echoes crowd nothing out.
        """
        if now - self._window_started_at >= 1:
            self._window_started_at = now
            self._frame_hashes = set()
        if len(self._frame_hashes) < _MAX_DISTINCT_FRAMES_PER_SECOND:
            self._frame_hashes.add(hash(frame))
        return hash(frame) in self._frame_hashes or isinstance(frame, Damage)
