"""The RFID2: it searches by itself on one of two antennas, and sends `71` when it finds a card.

- That frame looks like a reply, and names no antenna. It belongs to the antenna of the last mode
  command that was answered; while that is in doubt it is dropped, and the card is found again.
- With auto-search on, a request for `71` returns the module's last result, of unknown age. So
  auto-search is off while a card is there, and real searches see it leave.
- Auto-search knows one family at a time, so a module that also looks for type B is polled.
- A power cut too short to notice resets the mode, so every turn sets it.
- The LEDs and the buzzer belong to the module, not to an antenna.
"""

import contextlib
import itertools
import time
from collections.abc import Sequence

from tapgate.cards.card import Card, Family
from tapgate.readers.drivers.base import HEARTBEAT_SECONDS
from tapgate.readers.drivers.rfid2_commands import Rfid2Commands, card_in
from tapgate.readers.errors import NoReplyError, RefusedError
from tapgate.readers.framing.decoder import Damage
from tapgate.readers.framing.rfid2 import Command, Mode, Reply, Request
from tapgate.readers.link import Link
from tapgate.readers.reader import Reader


class Rfid2(Rfid2Commands):
    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        link.listener = self._hear
        self._is_shared = len(readers) > 1
        self._is_polled = any(Family.ISO14443B in reader.settings.cards for reader in readers)
        self._turns = itertools.cycle(readers)
        self._tuned: Reader | None = None
        self._latest = readers[0]
        self._may_have_missed = False
        self._may_be_active = True
        self._interval_set_at = float("-inf")

    def set_up(self) -> None:
        self._tuned, self._may_have_missed = None, True
        self.conversation.ask(Request(Command.CARD_FAMILY, b"\x00"))
        self.set_mode(Mode.FIELD_ON)
        self._interval_set_at = float("-inf")

    def take_turn(self) -> None:
        reader = next(self._turns)
        self.due = time.monotonic() + self._poll_seconds
        if self._is_polled:
            self._poll(reader)
            return
        if reader.presence.is_occupied or self._may_have_missed:
            self._tune(reader, Mode.FIELD_ON)
            reader.found(self.search_a() or (self.search_a() if self._may_have_missed else None))
            self._may_have_missed = False
        if not reader.presence.is_occupied:
            self._keep_search_interval()
            self._tune(reader, Mode.FIELD_ON | Mode.AUTO_SEARCH)
            is_idle = not (self._is_shared or self._may_have_missed or reader.presence.is_occupied)
            self.due = time.monotonic() + (HEARTBEAT_SECONDS if is_idle else self._poll_seconds)

    def switch_field(self, on: bool) -> None:
        self._tune(self._latest, Mode.FIELD_ON if on else Mode(0))

    def begin_work(self, reader: Reader) -> None:
        self._tune(reader, Mode.FIELD_ON)

    def select(self, family: Family) -> Card | None:
        if self._is_polled:
            self.use_family(family)
        if family is Family.ISO14443A:
            return self.search_a()
        # A type B card that has been found is active, and ignores searches. So is one whose
        # search has lost its reply.
        if self._may_be_active:
            self.reset_cards()
        self._may_be_active = True
        card = self.search_b()
        self._may_be_active = card is not None
        return card

    def _poll(self, reader: Reader) -> None:
        self._tune(reader, Mode.FIELD_ON)
        is_found = False
        for family in reader.settings.cards:
            if card := self.select(family):
                is_found = True
                reader.found(card)
            if card and family is Family.ISO14443B:
                with contextlib.suppress(RefusedError):
                    self.halt_b(card)
                    self._may_be_active = False
        if not is_found:
            reader.found(None)

    def _tune(self, reader: Reader, mode: Mode) -> None:
        self._latest = reader
        try:
            self.set_mode(mode | Mode.ANTENNA_2 if reader.settings.antenna == 2 else mode)
        except (NoReplyError, RefusedError):
            self._tuned = None
            self._may_have_missed = True
            raise
        self._tuned = reader

    def _keep_search_interval(self) -> None:
        if time.monotonic() - self._interval_set_at >= HEARTBEAT_SECONDS:
            # An antenna that takes turns needs two searches in each: a card may skip one.
            milliseconds = self._poll_seconds * (400 if self._is_shared else 1000)
            with contextlib.suppress(RefusedError):
                self.set_search_interval(round(milliseconds))
            self._interval_set_at = time.monotonic()

    def _hear(self, frame: object) -> None:
        if isinstance(frame, Damage):
            self._may_have_missed = True
        elif isinstance(frame, Reply) and self._tuned and (card := card_in(frame)):
            self._tuned.found(card)
        else:
            return
        self.due = min(self.due, time.monotonic() + self._poll_seconds)
