"""A module that never stops sending, as fast as its pseudo-terminal takes it."""

import itertools
import os
import random
import select
import threading
import tty

from tapgate.cards.uid import Uid
from tapgate.readers.framing import addressed, jmy6, rc522, rfid2
from tapgate.readers.framing.report import Report
from tests.support.waiting import wait_for


def _search_replies(uid):
    atqa = addressed.Reply(0, addressed.Command.REQUEST, 0, b"\x04\x00")
    return [atqa, addressed.Reply(0, addressed.Command.ANTICOLLISION, 0, uid)]


_SETUP = (0x05, 0x16, 0x3A, 0x6A)
# What each model sends for a card, with the replies that keep its driver going.
_FRAMES = {
    "7941m3": lambda uid: [Report(Uid(uid)), addressed.Reply(0, _SETUP[uid[-1] % 4], 0)],
    "m102gpc": lambda uid: [*_search_replies(uid), addressed.Reply(0, _SETUP[uid[-1] % 4], 0)],
    "rfid2": lambda uid: [
        rfid2.Reply(rfid2.Command.SEARCH_A, 0, b"\x04\x00\x08" + uid),
        rfid2.Reply(b"\x01\x02\x03\x05\x70\x94"[uid[-1] % 6], 0),
    ],
    "jmy6": lambda uid: [
        jmy6.Reply(jmy6.Status.DONE, uid + b"\x04\x00\x08"),
        jmy6.Reply(jmy6.Status.DONE, b"JMY613  1.00  20260101"),
    ],
    "rc522_uart": lambda uid: [rc522.Reply(True, b"\x04\x00"), rc522.Reply(True, uid)],
}


def garbage(model):
    rng = random.Random(1)
    while True:
        yield rng.randbytes(4096)


def new_cards(model):
    uids = ((0xC0000000 + number).to_bytes(4) for number in itertools.count())
    while True:
        frames = (frame for uid in itertools.islice(uids, 200) for frame in _FRAMES[model](uid))
        yield b"".join(frame.encode() for frame in frames)


def resting_card(uid):
    return itertools.repeat(Report(Uid.parse(uid)).encode())


class Babbler:
    def __init__(self):
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.port = os.ttyname(self._slave)
        self.sent = 0
        self._is_stopped = False
        self._thread = None

    def start(self, pieces):
        self._is_stopped = False
        self._thread = threading.Thread(target=self._run, args=[pieces])
        self._thread.start()

    def stop(self):
        self._is_stopped = True
        if self._thread:
            self._thread.join()

    def wait_until_taken(self, size, what=""):
        """Wait until the reader has taken `size` more bytes. It may be slow, but may not stop."""
        goal = self.sent + size
        while (sent := self.sent) < goal:
            wait_for(lambda: self.sent > sent, what)

    def close(self):
        self.stop()
        os.close(self._master)
        os.close(self._slave)

    def _run(self, pieces):
        piece = b""
        while not self._is_stopped:
            has_requests, has_room, _ = select.select([self._master], [self._master], [], 0.1)
            if has_requests:
                os.read(self._master, 4096)
            if has_room:
                size = os.write(self._master, piece := piece or next(pieces))
                piece, self.sent = piece[size:], self.sent + size
