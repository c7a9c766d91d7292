"""A module that does what a trace recorded.

It keeps step with the host: at a recorded request it waits for the host to send the same one, and
then sends what followed, with the same pauses. A request that comes out of turn gets the answer
that it last had. One that does not come, such as for an LED, is skipped.
"""

import time
from collections import deque
from collections.abc import Callable
from typing import Any

from tapgate.readers.framing.decoder import Damage, Decoder
from tapgate.readers.models import MODELS
from tapgate.readers.trace import TracedLine
from tapgate.sim.device import NEVER, Device

_PATIENCE_SECONDS = 0.5
_LOOK_SECONDS = 0.1


class Replay(Device):
    def __init__(self, line: TracedLine, baud: int, requests: Callable[[], Decoder[Any]]) -> None:
        self._requests = requests
        super().__init__(baud, [reader.antenna for reader in line.readers])
        self._chunks = deque(line.chunks)
        self._replies = MODELS[line.readers[0].model].decoder()
        # Some of an RC522 board's replies are whole only once the line has been silent.
        self._is_ended_by_request = line.readers[0].model == "rc522_uart"
        self._asked: Any = None
        self._answers: dict[object, bytes] = {}
        # Going through once gives each request the first answer it had, for use until its turn.
        first_answers: dict[object, bytes] = {}
        for chunk in line.chunks:
            self._learn(chunk.from_module, chunk.data)
            first_answers = self._answers | first_answers
        self._answers = first_answers
        self._has_begun = False
        self._made: set[bytes] = set()
        self.due = 0

    def act(self, now: float, is_heard: bool) -> list[bytes]:
        if not self._chunks:
            self.due = NEVER
            self.on_news("the trace has ended")
        elif not self._has_begun:
            self._has_begun = is_heard
            is_asked_first = not self._chunks[0].from_module
            self.due = now + (_PATIENCE_SECONDS if is_asked_first else _LOOK_SECONDS)
        elif (chunk := self._chunks[0]).from_module:
            self._advance(now)
            return [chunk.data]
        else:
            self._advance(now - _PATIENCE_SECONDS)
        return []

    def _new_decoder(self) -> Decoder[Any]:
        return self._requests()

    def answer(self, request: Any) -> bytes | None:
        if not hasattr(request, "is_answered_by"):
            return None
        masked = request.masked()
        # What was to come before the next request goes first, so no answer lands inside a frame.
        sent = self._up_to_request()
        self._made.add(masked.encode())
        if self._is_passed_by(masked.encode()):
            self._advance(time.monotonic())
            sent += self._up_to_request()
        if not self._chunks or self._chunks[0].data != masked.encode():
            return sent + self._answers.get(masked, b"")
        self._has_begun = True
        self._advance(time.monotonic())
        return sent

    def _up_to_request(self) -> bytes:
        sent = b""
        while self._chunks and self._chunks[0].from_module:
            sent += self._chunks[0].data
            self._advance(time.monotonic())
        return sent

    def _is_passed_by(self, request: bytes) -> bool:
        """Whether the host is a step ahead, past a request that it has never made.

        Waiting for that one would repeat an old answer, perhaps until a card seems to have left.
        """
        requests = (chunk.data for chunk in self._chunks if not chunk.from_module)
        return next(requests, request) not in self._made and next(requests, None) == request

    def _advance(self, now: float) -> None:
        chunk = self._chunks.popleft()
        self._learn(chunk.from_module, chunk.data)
        self.due = now
        if self._chunks:
            following = self._chunks[0]
            self.due += (
                following.at - chunk.at + (0 if following.from_module else _PATIENCE_SECONDS)
            )

    def _learn(self, from_module: bool, data: bytes) -> None:
        if not from_module:
            frames = self._requests().feed(data)
            self._hear(self._replies.silence() if self._is_ended_by_request else [])
            self._asked = next((frame for frame in frames if not isinstance(frame, Damage)), None)
            self._replies.expect(self._asked)
        else:
            self._hear(self._replies.feed(data))

    def _hear(self, frames: list[Any]) -> None:
        for frame in frames:
            if hasattr(self._asked, "is_answered_by") and self._asked.is_answered_by(frame):
                self._answers[self._asked] = frame.encode()
                self._asked = None
