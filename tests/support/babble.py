"""A fake module that floods a pseudo-terminal, and the endless streams that it can send."""

import dataclasses
import itertools
import os
import random
import select
import threading
import tty

from tapgate.cards.uid import Uid
from tapgate.readers.framing.report import Report
from tests.support.models import SAMPLE_UID, record_tap
from tests.support.waiting import wait_for

_FIRST_UID = 0xC0000000
_CARDS_PER_CHUNK = 200


def garbage(model):
    """Yield random bytes, which are the same for every model."""
    rng = random.Random(1)
    while True:
        yield rng.randbytes(4096)


def new_cards(model):
    """Yield all that a model sends for a tap, again and again, with a new UID each time.

    That includes its replies to being set up, which keep its driver going.
    """
    frames = record_tap(model).module_frames
    card_frames = [frame for frame in frames if _with_uid(frame, bytes(4)) != frame]
    assert card_frames, f"No frame of the {model} has a field that holds the card's UID."
    other_bytes = b"".join(frame.encode() for frame in frames if frame not in card_frames)
    numbers = itertools.count(_FIRST_UID)
    while True:
        chunk = bytearray()
        for number in itertools.islice(numbers, _CARDS_PER_CHUNK):
            chunk += other_bytes
            for frame in card_frames:
                chunk += _with_uid(frame, number.to_bytes(4)).encode()
        yield bytes(chunk)


def resting_card(uid):
    """Yield a 7941M3's report of one card, again and again."""
    return itertools.repeat(Report(Uid.parse(uid)).encode())


def _with_uid(frame, uid):
    """Return a copy of a recorded frame, with `uid` in place of the sample card's."""
    changes = {}
    for field in dataclasses.fields(frame):
        value = getattr(frame, field.name)
        if isinstance(value, Uid):
            changes[field.name] = Uid(uid)
        elif isinstance(value, bytes):
            changes[field.name] = value.replace(SAMPLE_UID, uid)
    return dataclasses.replace(frame, **changes)


class Babbler:
    """Writes a stream to `port` as fast as it is read, and ignores all requests."""

    def __init__(self):
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.port = os.ttyname(self._slave)
        self.sent = 0
        self._is_stopped = False
        self._thread = None

    def start(self, chunks):
        self._is_stopped = False
        self._thread = threading.Thread(target=self._run, args=[chunks])
        self._thread.start()

    def stop(self):
        self._is_stopped = True
        if self._thread:
            self._thread.join()

    def wait_until_taken(self, size, what=""):
        """Wait until the reader has taken `size` more bytes. It may be slow, but may not stop."""
        goal = self.sent + size
        while (sent_before := self.sent) < goal:
            wait_for(lambda: self.sent > sent_before, what)

    def close(self):
        self.stop()
        os.close(self._master)
        os.close(self._slave)

    def _run(self, chunks):
        unsent = b""
        while not self._is_stopped:
            has_requests, has_room, _ = select.select([self._master], [self._master], [], 0.1)
            if has_requests:
                os.read(self._master, 4096)
            if has_room:
                unsent = unsent or next(chunks)
                size = os.write(self._master, unsent)
                unsent = unsent[size:]
                self.sent += size
