"""A simulated module that plays back a trace, as `tapgate run --trace` records it.

A trace is a list of chunks: bytes from the host or from the module, each with its time. The replay
keeps in step with the live host. At a recorded request it waits for the host to send the same one,
and then sends what the module sent next, with the recorded pauses.

The live host need not do just what the recorded one did. A request that comes out of turn gets the
reply that it last had. A recorded request that does not come, such as one for an LED, is skipped.
"""

import time
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any

from tapgate.readers.framing.decoder import Damage, Decoder
from tapgate.readers.models import MODELS
from tapgate.readers.trace import Chunk, TracedLine
from tapgate.sim.device import NEVER, Device

_REQUEST_TIMEOUT_SECONDS = 0.5
"""How long after its recorded time a request may still come, before it is skipped."""
_HOST_CHECK_SECONDS = 0.1


class Replay(Device):
    """A device that sends the recorded bytes of one line, in step with the host's requests."""

    def __init__(
        self, line: TracedLine, baud: int, new_request_decoder: Callable[[], Decoder[Any]]
    ) -> None:
        self._new_request_decoder = new_request_decoder  # The base class's constructor uses it.
        super().__init__(baud, [reader.antenna for reader in line.readers])
        self._chunks = deque(line.chunks)
        """The part of the trace that has not been played yet."""
        self._replies = _RecordedReplies(line.readers[0].model, new_request_decoder)
        self._replies.preload(line.chunks)
        self._has_begun = False
        self._seen_requests: set[bytes] = set()
        self.next_tick_at = 0

    def act(self, now: float, host_is_listening: bool) -> list[bytes]:
        """Play the next chunk if it is the module's. If it is a request, it is overdue: skip it."""
        if not self._chunks:
            self.next_tick_at = NEVER
            self.on_activity("the trace has ended")
            return []
        chunk = self._chunks[0]
        if not self._has_begun:
            # Nothing is played until a host has opened the port.
            self._has_begun = host_is_listening
            pause = _HOST_CHECK_SECONDS if chunk.from_module else _REQUEST_TIMEOUT_SECONDS
            self.next_tick_at = now + pause
            return []
        if chunk.from_module:
            self._advance(now)
            return [chunk.data]
        self._advance(now - _REQUEST_TIMEOUT_SECONDS)
        return []

    def answer(self, request: Any) -> bytes | None:
        if not _is_request(request):
            return None
        # A trace holds requests with their keys masked, so they are compared in that form.
        masked = request.masked()
        encoded = masked.encode()
        # What was to come before the next request goes first, so no reply lands inside a frame.
        output = self._play_until_request()
        self._seen_requests.add(encoded)
        if self._host_has_skipped_a_request(encoded):
            self._advance(time.monotonic())
            output += self._play_until_request()
        is_in_turn = bool(self._chunks) and self._chunks[0].data == encoded
        if not is_in_turn:
            return output + self._replies.latest_reply_to(masked)
        # The reply is the next chunk, which is played when its time comes.
        self._has_begun = True
        self._advance(time.monotonic())
        return output

    def _new_decoder(self) -> Decoder[Any]:
        return self._new_request_decoder()

    def _play_until_request(self) -> bytes:
        """Return at once all that the module sent before the next recorded request."""
        output = b""
        while self._chunks and self._chunks[0].from_module:
            output += self._chunks[0].data
            self._advance(time.monotonic())
        return output

    def _host_has_skipped_a_request(self, request: bytes) -> bool:
        """Return whether `request` is the one after the next, and the host has never sent the next.

        Waiting for that one would repeat an old reply, perhaps until a card seems to have left.
        """
        upcoming = (chunk.data for chunk in self._chunks if not chunk.from_module)
        expected = next(upcoming, None)
        if expected is None or expected in self._seen_requests:
            return False
        return next(upcoming, None) == request

    def _advance(self, played_at: float) -> None:
        """Move past the next chunk, and schedule the one after it by their recorded distance."""
        chunk = self._chunks.popleft()
        self._replies.follow(chunk)
        self.next_tick_at = played_at
        if self._chunks:
            following = self._chunks[0]
            self.next_tick_at += following.at - chunk.at
            if not following.from_module:
                self.next_tick_at += _REQUEST_TIMEOUT_SECONDS


class _RecordedReplies:
    """Follows a trace chunk by chunk, and remembers the latest reply to each request."""

    def __init__(self, model: str, new_request_decoder: Callable[[], Decoder[Any]]) -> None:
        self._new_request_decoder = new_request_decoder
        self._reply_decoder = MODELS[model].decoder()
        # Some of an RC522 board's replies are whole only once the line has been silent.
        self._replies_end_in_silence = model == "rc522_uart"
        self._pending_request: Any = None
        self._replies: dict[object, bytes] = {}

    def preload(self, chunks: Iterable[Chunk]) -> None:
        """Give each request the first reply that it has in the trace, for use until its turn."""
        first_replies: dict[object, bytes] = {}
        for chunk in chunks:
            self.follow(chunk)
            for request, reply in self._replies.items():
                first_replies.setdefault(request, reply)
        self._replies = first_replies

    def latest_reply_to(self, request: object) -> bytes:
        return self._replies.get(request, b"")

    def follow(self, chunk: Chunk) -> None:
        if chunk.from_module:
            self._match_replies(self._reply_decoder.feed(chunk.data))
            return
        if self._replies_end_in_silence:
            self._match_replies(self._reply_decoder.silence())
        frames = self._new_request_decoder().feed(chunk.data)
        intact_frames = (frame for frame in frames if not isinstance(frame, Damage))
        self._pending_request = next(intact_frames, None)
        self._reply_decoder.expect(self._pending_request)

    def _match_replies(self, frames: list[Any]) -> None:
        for frame in frames:
            if _is_request(self._pending_request) and self._pending_request.is_answered_by(frame):
                self._replies[self._pending_request] = frame.encode()
                self._pending_request = None


def _is_request(frame: object) -> bool:
    """Tell a request from a reply. The models' requests share this method, but no base class."""
    return hasattr(frame, "is_answered_by")
