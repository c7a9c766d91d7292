"""Sends requests to reader modules on an open port, and matches replies to them.

A `Link` belongs to one port. It decodes what arrives, returns each reply to the caller that waits
for it, and passes all other frames to a listener. A `Conversation` belongs to one module on that
link, and makes sure that a late reply is not taken for the reply to a later request. Both are used
only by the port's thread.

Frames are handled in the order in which they arrived. When a request returns, every frame that came
before its reply has gone to the listener, and no frame that came after it has. Input beyond the
port's rate limit is dropped, and counted as damage.
"""

import contextlib
import time
from collections import deque
from collections.abc import Callable, Sequence
from math import inf
from typing import Any, Generic, Protocol, Self, TypeVar, cast

from tapgate.readers.errors import NoReplyError, RefusedError, WrongSizeError
from tapgate.readers.framing.decoder import Damage, Decoder
from tapgate.readers.framing.rate_limit import InputRateLimiter
from tapgate.readers.ports import Port, is_remote

ReplyT = TypeVar("ReplyT")

# A start bit, eight data bits and a stop bit.
_BITS_PER_BYTE = 10
_TYPICAL_REPLY_BYTES = 40

_LOCAL_TIMEOUT_MS = 150
_REMOTE_TIMEOUT_MS = 500

# The gap that counts as silence on the line. A USB adapter may hold bytes back for 16 ms in the
# middle of a frame, and a network for longer.
_LOCAL_SILENCE_SECONDS = 0.04
_REMOTE_SILENCE_SECONDS = 0.15

# No read blocks for longer than this, so a longer gap between two reads means that the bridge
# itself was stalled. Bytes that are read soon after a stall may have waited through it.
_MAX_READ_SECONDS = 1.0
_STALL_SECONDS = 1.3
_STALL_DRAIN_SECONDS = 0.25

# The adaptive timeout is a multiple of the slowest recent reply, whose weight decays with each one.
_MIN_ADAPTIVE_TIMEOUT_SECONDS = 0.1
_ADAPTIVE_TIMEOUT_FACTOR = 4
_REPLY_TIME_DECAY = 0.9

_FLOOD_PAUSE_SECONDS = 0.01


class Question(Protocol):
    """The interface that the request frames of every wire format have."""

    @property
    def may_hold_key(self) -> bool:
        """Whether the request or its reply may hold a key or a card's contents."""

    def encode(self) -> bytes: ...

    def masked(self) -> Self:
        """Return the request with zeros in place of any secret data, for a trace."""

    def is_answered_by(self, frame: object) -> bool:
        """Return whether `frame` could be the reply to this request."""


class Tracer(Protocol):
    """Receives everything that a link sends and decodes, to record it."""

    def sent(self, request: Question) -> None: ...
    def received(self, data: bytes, frames: Sequence[object]) -> None: ...


class Link:
    """Exchanges frames over one open port, which several modules may share.

    `on_read` is called after every read of the port. That is at least once a second while the link
    waits, so it can serve as the thread's heartbeat. All times are on the monotonic clock.
    """

    def __init__(
        self,
        port: Port,
        decoder: Decoder[Any],
        tracer: Tracer | None = None,
        on_read: Callable[[], None] = lambda: None,
    ) -> None:
        self.port = port
        self._on_read = on_read
        self.damaged_frames = 0
        self.heard_at = time.monotonic()
        """When the latest bytes arrived. After a stall, this is the earliest that they may have."""
        self.last_reply_at = -inf
        """When any module on the link last answered a request."""
        self._decoder = decoder
        self._tracer = tracer
        self._listener: Callable[[object], None] = lambda frame: None
        self._rate_limiter = InputRateLimiter()
        self._frames: deque[object] = deque()
        self._silence_seconds = (
            _REMOTE_SILENCE_SECONDS if is_remote(port.name) else _LOCAL_SILENCE_SECONDS
        )
        self._recent_reply_seconds = 0.0
        self._last_read_at = self.heard_at
        self._last_byte_at = 0.0
        self._stall_started_at = 0.0
        self._stall_drained_at = 0.0

    def set_listener(self, listener: Callable[[object], None]) -> None:
        """Pass every frame that is not an awaited reply, and all `Damage`, to `listener`."""
        self._listener = listener

    def listen(self, until: float) -> None:
        """Wait for input once, but not past the time `until`, and pass frames to the listener.

        The wait ends early when the thread is woken.
        """
        if not self._frames:
            self._read(until)
        while self._frames:
            self._notify_listener(self._frames.popleft())

    @property
    def adaptive_timeout(self) -> float:
        """A timeout in seconds that is ample, judging by the recent replies on this link."""
        scaled = _ADAPTIVE_TIMEOUT_FACTOR * self._recent_reply_seconds
        return max(_MIN_ADAPTIVE_TIMEOUT_SECONDS, scaled)

    def wire_seconds(self, size: int) -> float:
        """Return how long `size` bytes take at the port's baud rate."""
        return size * _BITS_PER_BYTE / self.port.baud

    def ask(self, request: Question, timeout: float, earlier: Question | None = None) -> object:
        """Send `request` once and return its reply, or raise NoReplyError.

        The time that the frames take on the wire is added to `timeout`, which is in seconds. If an
        `earlier` request is given, a reply to that is returned too.
        """
        self.listen(until=0)  # Pass on what has already arrived.
        sent_bytes = self._send(request)
        sent_at = time.monotonic()
        deadline = sent_at + self.wire_seconds(sent_bytes + _TYPICAL_REPLY_BYTES) + timeout
        while True:
            # Read once more after the deadline, or a busy machine would look like a silent module.
            is_last_read = time.monotonic() >= deadline
            # With undecided bytes in the decoder, `_read` waits only for the next silence.
            self._read(inf if self._has_undecided_bytes(deadline) else deadline)
            while self._frames:
                frame = self._frames.popleft()
                if request.is_answered_by(frame) or (earlier and earlier.is_answered_by(frame)):
                    self._record_reply_time(request, sent_at)
                    # The flood limit is for unasked input, so the reply and any echo are exempt.
                    self._rate_limiter.refund(sent_bytes + len(cast(Question, frame).encode()))
                    return frame
                self._notify_listener(frame)
            if is_last_read and not self._has_undecided_bytes(deadline):
                raise NoReplyError("the module did not answer.")

    def _send(self, request: Question) -> int:
        """Write a request to the port, and return its size in bytes."""
        if self._tracer:
            self._tracer.sent(request)
        self._decoder.expect(request)
        data = request.encode()
        self.port.write(data)
        return len(data)

    def _record_reply_time(self, request: Question, sent_at: float) -> None:
        self.last_reply_at = time.monotonic()
        # Requests that may hold a key work on a card. Their time says nothing about the line.
        if not request.may_hold_key:
            decayed = _REPLY_TIME_DECAY * self._recent_reply_seconds
            self._recent_reply_seconds = max(self.last_reply_at - sent_at, decayed)

    def _notify_listener(self, frame: object) -> None:
        if not self._rate_limiter.admit_frame(frame, time.monotonic()):
            self.damaged_frames += 1
            frame = Damage()
        self._listener(frame)

    def _has_undecided_bytes(self, deadline: float) -> bool:
        """Return whether bytes that came before `deadline` still need silence to be decoded."""
        return self._decoder.awaits_silence and self._last_byte_at <= deadline

    def _read(self, until: float) -> None:
        """Read from the port once, and queue the frames that its bytes or its silence complete."""
        silent_at = self._last_byte_at + self._silence_seconds
        if self._decoder.awaits_silence:
            until = min(until, silent_at)
        data = self.port.read(min(until - time.monotonic(), _MAX_READ_SECONDS))
        now = time.monotonic()
        self._on_read()
        if now - self._last_read_at > _STALL_SECONDS:
            self._stall_started_at = self._last_read_at
            self._stall_drained_at = now + _STALL_DRAIN_SECONDS
        self._last_read_at = now

        if data and not self._rate_limiter.admit_bytes(len(data), now):
            self._discard_flood()
            self._queue_frames(b"", [Damage()])
        elif data:
            self._last_byte_at = now
            self.heard_at = self._stall_started_at if now < self._stall_drained_at else now
            self._queue_frames(data, self._decoder.feed(data))
        elif self._decoder.awaits_silence and now >= silent_at:
            self._queue_frames(b"", self._decoder.silence())

    def _queue_frames(self, data: bytes, frames: Sequence[object]) -> None:
        if self._tracer:
            self._tracer.received(data, frames)
        self.damaged_frames += sum(isinstance(frame, Damage) for frame in frames)
        self._frames.extend(frames)

    def _discard_flood(self) -> None:
        """Drop the port's waiting input, which would otherwise be read later as if it were new."""
        time.sleep(_FLOOD_PAUSE_SECONDS)  # This keeps the flood from taking a whole core.
        self.port.discard_input()
        # Empty the decoder too, so that bytes from before the gap are not joined to later ones.
        self._decoder.expect(None)
        self._decoder.silence()


class Conversation(Generic[ReplyT]):
    """Sends one module's requests, and keeps its replies in step with them.

    Replies carry no sequence number, so a late one could be taken for the reply to the next request
    of its kind. A module answers in order, though. At the start and after a timeout, the
    conversation therefore resynchronises: it sends `marker`, a harmless request whose reply is
    ignored, and trusts only what comes after that reply.
    """

    def __init__(self, link: Link, marker: Question, timeout_ms: int | None) -> None:
        self._link = link
        self._marker = marker
        default_ms = _REMOTE_TIMEOUT_MS if is_remote(link.port.name) else _LOCAL_TIMEOUT_MS
        self._timeout = (timeout_ms or default_ms) / 1000
        self._is_synchronised = False
        self.last_reply_at = time.monotonic()
        """When this module last answered, or else when the conversation began."""

    def ask(
        self,
        request: Question,
        busy_seconds: float = 0,
        *,
        work_seconds: float = 0,
        size: int | None = None,
    ) -> ReplyT:
        """Send `request` once and return its reply, or raise NoReplyError.

        Three arguments allow for a slow reply. The timeout is extended by `work_seconds`, and by
        the time that a reply of `size` bytes takes on the wire. After the timeout, the module gets
        another `busy_seconds`, during which it is sent the marker so that a lost reply shows early.
        """
        if not self._is_synchronised:
            self._resynchronise()
        self._is_synchronised = False
        timeout = self._timeout + work_seconds + self._link.wire_seconds(size or 0)
        try:
            reply = self._link.ask(request, timeout)
            self._is_synchronised = True
        except NoReplyError:
            reply = self._wait_while_busy(request, busy_seconds)
            if reply is None:
                raise
        self.last_reply_at = time.monotonic()
        return cast(ReplyT, reply)

    def check_reply(
        self, command: int, status: int, data: bytes = b"", size: int | None = None
    ) -> bytes:
        """Return a reply's data. Raise an error if its status is not 0, or its size is wrong."""
        if status:
            raise RefusedError(command, status)
        if size is not None and len(data) != size:
            self.mark_out_of_sync()
            raise WrongSizeError(f"the reply to {command:02X} has {len(data)} bytes, not {size}.")
        return data

    def mark_out_of_sync(self) -> None:
        """Have the marker sent before the next request."""
        self._is_synchronised = False

    def _resynchronise(self) -> None:
        timeout = self._timeout
        if self._link.last_reply_at > self.last_reply_at:
            # Another module on the line is answering. It is not polled while this one is waited
            # for, so wait only as long as its replies suggest.
            timeout = min(timeout, self._link.adaptive_timeout)
        self._link.ask(self._marker, timeout)
        self.last_reply_at = time.monotonic()

    def _wait_while_busy(self, request: Question, seconds: float) -> object | None:
        """Keep sending the marker for up to `seconds`, and return the reply to `request` if any.

        If the module answers the marker first, it is not busy and that reply has been lost.
        """
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            with contextlib.suppress(NoReplyError):
                frame = self._link.ask(self._marker, self._timeout, earlier=request)
                return frame if request.is_answered_by(frame) else None
        return None
