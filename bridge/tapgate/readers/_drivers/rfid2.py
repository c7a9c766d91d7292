"""The RFID2: it searches by itself on one of two antennas, and sends `71` when it finds a card.

- That frame looks like a reply, and names no antenna. It belongs to the antenna of the last mode
  command that was answered; while that is in doubt it is dropped, and the card is found again.
- With auto-search on, a request for `71` returns the module's last result, of unknown age. So
  auto-search is off while a card is there, and real searches see it leave.
- A power cut too short to notice resets the mode, so every turn sets it.
- The LEDs and the buzzer belong to the module, not to an antenna.
"""

import itertools
import time
from collections.abc import Mapping, Sequence

from tapgate.cards._card import Atqa, Card
from tapgate.cards._uid import UID_SIZES, Uid
from tapgate.readers._drivers.base import (
    HEARTBEAT_SECONDS,
    Driver,
    HasBuzzer,
    HasLeds,
    tens_of_milliseconds,
)
from tapgate.readers._errors import NoReplyError, RefusedError
from tapgate.readers._framing.decoder import Damage
from tapgate.readers._framing.rfid2 import Command, Mode, Reply, Request
from tapgate.readers._link import Conversation, Link
from tapgate.readers._reader import Reader

_TYPE_A = b"\x00"
_WAKE_ALL = b"\x00"


class Rfid2(Driver, HasLeds, HasBuzzer):
    LEDS = ("red", "green", "blue")
    conversation: Conversation[Reply]

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        link.listener = self._hear
        timeout_ms = readers[0].settings.timeout_ms
        self.conversation = Conversation(link, Request(Command.PRODUCT), timeout_ms)
        self._is_shared = len(readers) > 1
        self._turns = itertools.cycle(readers)
        self._tuned: Reader | None = None
        self._may_have_missed = False
        self._interval_set_at = float("-inf")

    def set_up(self) -> None:
        self._tuned = None
        self.conversation.ask(Request(Command.CARD_FAMILY, _TYPE_A))
        self._order(Request(Command.MODE, bytes([Mode.FIELD_ON])))
        self._interval_set_at = float("-inf")

    def take_turn(self) -> None:
        reader = next(self._turns)
        self.due = time.monotonic() + self._poll_seconds
        if reader.presence.is_occupied or self._may_have_missed:
            self._tune(reader, Mode.FIELD_ON)
            reader.found(self.search() or (self.search() if self._may_have_missed else None))
            self._may_have_missed = False
        if not reader.presence.is_occupied:
            self._keep_search_interval()
            self._tune(reader, Mode.FIELD_ON | Mode.AUTO_SEARCH)
            is_idle = not (self._is_shared or self._may_have_missed or reader.presence.is_occupied)
            self.due = time.monotonic() + (HEARTBEAT_SECONDS if is_idle else self._poll_seconds)

    def search(self) -> Card | None:
        return _card(self.conversation.ask(Request(Command.SEARCH_A, _WAKE_ALL)))

    def set_led(self, led: str, leds: Mapping[str, bool]) -> None:
        bits = sum(leds[name] << bit for bit, name in enumerate(self.LEDS))
        self._order(Request(Command.LEDS, bytes([bits])))

    def beep(self, milliseconds: int) -> None:
        self._order(Request(Command.BEEP, tens_of_milliseconds(milliseconds)), milliseconds / 1000)

    def _tune(self, reader: Reader, mode: Mode) -> None:
        if reader.settings.antenna == 2:
            mode |= Mode.ANTENNA_2
        try:
            self._order(Request(Command.MODE, bytes([mode])))
        except (NoReplyError, RefusedError):
            self._tuned = None
            self._may_have_missed = True
            raise
        self._tuned = reader

    def _keep_search_interval(self) -> None:
        if time.monotonic() - self._interval_set_at >= HEARTBEAT_SECONDS:
            # An antenna that takes turns needs two searches in each: a card may skip one.
            milliseconds = self._poll_seconds * (400 if self._is_shared else 1000)
            interval = tens_of_milliseconds(round(milliseconds))
            self.conversation.ask(Request(Command.SEARCH_INTERVAL, interval))
            self._interval_set_at = time.monotonic()

    def _hear(self, frame: object) -> None:
        if isinstance(frame, Damage):
            self._may_have_missed = True
        elif isinstance(frame, Reply) and self._tuned and (card := _card(frame)):
            self._tuned.found(card)
        else:
            return
        self.due = min(self.due, time.monotonic() + self._poll_seconds)

    def _order(self, request: Request, extra_seconds: float = 0) -> None:
        if status := self.conversation.ask(request, extra_seconds).status:
            raise RefusedError(request.command, status)


def _card(reply: Reply) -> Card | None:
    """The card in a search result: ATQA, SAK, UID."""
    uid = reply.data[3:]
    if reply.command != Command.SEARCH_A or reply.status != 0 or len(uid) not in UID_SIZES:
        return None
    return Card.identify(Uid(uid), Atqa.from_wire(reply.data[:2]))
