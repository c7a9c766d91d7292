"""Requests and replies on an open port.

Frames are handled in the order they arrived: whatever came before a reply has gone to the
listener when `ask` returns, and whatever came after it has not. What a babbling module
sends past its allowance is dropped, and counts as damage.
"""

import contextlib
import time
from collections import deque
from collections.abc import Callable, Sequence
from math import inf
from typing import Any, Generic, Protocol, Self, TypeVar, cast

from tapgate.readers.errors import NoReplyError, RefusedError, WrongSizeError
from tapgate.readers.framing.allowance import Allowance
from tapgate.readers.framing.decoder import Damage, Decoder
from tapgate.readers.ports import Port, is_remote

ReplyT = TypeVar("ReplyT")

_BITS_PER_BYTE = 10
_USUAL_REPLY_BYTES = 40
# The port is looked at this often, so a longer gap means that the bridge itself was held up.
_LOOK_SECONDS = 1.0
_STALL_SECONDS = 1.3
_DRAIN_SECONDS = 0.25
_LEAST_PATIENCE_SECONDS = 0.1
_BABBLE_PAUSE_SECONDS = 0.01


class Question(Protocol):
    @property
    def may_hold_key(self) -> bool: ...
    def encode(self) -> bytes: ...
    def masked(self) -> Self: ...
    def is_answered_by(self, frame: object) -> bool: ...


class Tracer(Protocol):
    def sent(self, request: Question) -> None: ...
    def received(self, data: bytes, frames: Sequence[object]) -> None: ...


class Link:
    """A port and the decoder for what arrives on it."""

    def __init__(self, port: Port, decoder: Decoder[Any], tracer: Tracer | None = None) -> None:
        self.port = port
        self.listener: Callable[[object], None] = lambda frame: None
        self.on_look: Callable[[], None] = lambda: None
        """Called at least once a second, for as long as it is read."""
        self.damaged_frames = 0
        self.heard_at = self._looked_at = time.monotonic()
        """When the latest bytes arrived. After a stall, the earliest that they may have."""
        self.last_reply_at = float("-inf")
        self._reply_seconds = 0.0
        self._stall = (0.0, 0.0)
        # A USB adapter may hold bytes back for 16 ms in the middle of a frame; a network, longer.
        self._silence_seconds = 0.15 if is_remote(port.name) else 0.04
        self._decoder = decoder
        self._allowance = Allowance()
        self._tracer = tracer
        self._frames: deque[object] = deque()
        self._last_byte_at = 0.0

    def listen(self, until: float) -> None:
        """Pass what arrives next to the listener. Returns early when the thread is woken."""
        if not self._frames:
            self._read(until)
        while self._frames:
            self._pass_on(self._frames.popleft())

    @property
    def patience(self) -> float:
        """Ample time for a reply, going by the recent ones."""
        return max(_LEAST_PATIENCE_SECONDS, 4 * self._reply_seconds)

    def wire_seconds(self, size: int) -> float:
        return size * _BITS_PER_BYTE / self.port.baud

    def ask(self, request: Question, seconds: float, earlier: Question | None = None) -> object:
        """Send `request` once, and wait `seconds` beyond the time on the wire for its reply.

        The reply to an `earlier` request ends the wait too.
        """
        self.listen(until=0)
        if self._tracer:
            self._tracer.sent(request)
        self._decoder.expect(request)
        self.port.write(data := request.encode())
        sent_at = time.monotonic()
        deadline = sent_at + self.wire_seconds(len(data) + _USUAL_REPLY_BYTES) + seconds
        while True:
            # The last look comes after the deadline: a busy machine is not a silent module.
            is_last_look = time.monotonic() >= deadline
            self._read(inf if self._is_settling(deadline) else deadline)
            while self._frames:
                frame = self._frames.popleft()
                if request.is_answered_by(frame) or (earlier and earlier.is_answered_by(frame)):
                    self.last_reply_at = now = time.monotonic()
                    # Work on a card takes its own time, which says nothing of the line.
                    if not request.may_hold_key:
                        self._reply_seconds = max(now - sent_at, 0.9 * self._reply_seconds)
                    self._allowance.excuse(len(data) + len(cast(Question, frame).encode()))
                    return frame
                self._pass_on(frame)
            if is_last_look and not self._is_settling(deadline):
                raise NoReplyError("the module did not answer.")

    def _pass_on(self, frame: object) -> None:
        if not self._allowance.admits_frame(frame, time.monotonic()):
            self.damaged_frames += 1
            frame = Damage()
        self.listener(frame)

    def _is_settling(self, deadline: float) -> bool:
        """Whether bytes that came in time still wait for the silence that says what they are."""
        return self._decoder.awaits_silence and self._last_byte_at <= deadline

    def _read(self, until: float) -> None:
        silent_at = self._last_byte_at + self._silence_seconds
        if self._decoder.awaits_silence:
            until = min(until, silent_at)
        data = self.port.read(min(until - time.monotonic(), _LOOK_SECONDS))
        now = time.monotonic()
        self.on_look()
        if now - self._looked_at > _STALL_SECONDS:
            self._stall = (self._looked_at, now + _DRAIN_SECONDS)
        self._looked_at = now
        if data and not self._allowance.admits_bytes(len(data), now):
            data, frames = b"", self._drop_babble()
        elif data:
            stalled_at, drained_at = self._stall
            self._last_byte_at, self.heard_at = now, stalled_at if now < drained_at else now
            frames = self._decoder.feed(data)
        elif self._decoder.awaits_silence and now >= silent_at:
            frames = self._decoder.silence()
        else:
            return
        if self._tracer:
            self._tracer.received(data, frames)
        self.damaged_frames += sum(isinstance(frame, Damage) for frame in frames)
        self._frames.extend(frames)

    def _drop_babble(self) -> list[Any]:
        """Dropped and not left waiting, or it would be read later as if it had just come."""
        time.sleep(_BABBLE_PAUSE_SECONDS)
        self.port.discard_input()
        # What came before the gap must not be joined to what comes after it.
        self._decoder.expect(None)
        self._decoder.silence()
        return [Damage()]


class Conversation(Generic[ReplyT]):
    """The exchanges with one module.

    Replies carry no number, so a late one could pass for the answer to the next request of its
    kind. A module answers in order, though. After a time-out the conversation therefore asks
    `marker`, whose answer means nothing, and trusts only what comes after that answer.
    """

    def __init__(self, link: Link, marker: Question, timeout_ms: int | None) -> None:
        self._link = link
        self._marker = marker
        self._seconds = (timeout_ms or (500 if is_remote(link.port.name) else 150)) / 1000
        self._in_step = False
        self.last_reply_at = time.monotonic()

    def ask(
        self,
        request: Question,
        busy_seconds: float = 0,
        *,
        work_seconds: float = 0,
        size: int | None = None,
    ) -> ReplyT:
        """Send `request` once. Its reply may take longer than usual, in three ways.

        For `work_seconds`, and for the time that `size` bytes take, the module is left in peace.
        For `busy_seconds` it is asked the marker, which ends the wait if the reply has been lost.
        """
        link = self._link
        if not self._in_step:
            # Neighbours on the line are not searched meanwhile, and show how long a reply takes.
            has_neighbours = link.last_reply_at > self.last_reply_at
            link.ask(self._marker, min(self._seconds, link.patience if has_neighbours else inf))
            self.last_reply_at = time.monotonic()
        self._in_step = False
        try:
            reply = link.ask(request, self._seconds + work_seconds + link.wire_seconds(size or 0))
            self._in_step = True
        except NoReplyError:
            if not (reply := self._await_while_busy(request, busy_seconds)):
                raise
        self.last_reply_at = time.monotonic()
        return cast(ReplyT, reply)

    def accept(
        self, command: int, status: int, data: bytes = b"", size: int | None = None
    ) -> bytes:
        """The data of a reply, if its status is 0 and it has the right size."""
        if status:
            raise RefusedError(command, status)
        if size is not None and len(data) != size:
            self.distrust()
            raise WrongSizeError(f"the reply to {command:02X} has {len(data)} bytes, not {size}.")
        return data

    def distrust(self) -> None:
        """Ask the marker before the next request."""
        self._in_step = False

    def _await_while_busy(self, request: Question, seconds: float) -> object:
        """A module that answers the marker first is not busy: its reply has been lost."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            with contextlib.suppress(NoReplyError):
                frame = self._link.ask(self._marker, self._seconds, earlier=request)
                return frame if request.is_answered_by(frame) else None
        return None
