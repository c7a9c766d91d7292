"""The driver for the RFID2, which can search by itself on either of its two antennas.

In this auto-search mode, the module sends a frame when it finds a card. That has the code of the
search command, hex `71`. The driver uses the mode while a reader is empty, and polls otherwise. Two
readers on one module take turns. The commands themselves are in `rfid2_commands`.

The quirks:

- An unsolicited `71` looks like a reply, and names no antenna. It is credited to the antenna of the
  last mode command that was answered. While that is in doubt, the frame is dropped and a poll finds
  the card again.
- With auto-search on, a `71` request returns the module's last result, which is of unknown age. So
  auto-search is off while a card is present, and real searches see the card leave.
- Auto-search covers one card family at a time, so a module that looks for type B is always polled.
- A power cut that is too short to notice resets the mode, so every turn sets it again.
- The LEDs and the buzzer belong to the module, not to an antenna.
"""

import contextlib
import itertools
import time
from collections.abc import Sequence

from tapgate.cards.card import Card, Family
from tapgate.readers.drivers.base import HEARTBEAT_SECONDS
from tapgate.readers.drivers.rfid2_commands import Rfid2Commands, card_from_search_result
from tapgate.readers.errors import NoReplyError, RefusedError
from tapgate.readers.framing.decoder import Damage
from tapgate.readers.framing.rfid2 import Command, Mode, Reply, Request
from tapgate.readers.link import Link
from tapgate.readers.reader import Reader

# A card that one search has woken ignores the next. So when antennas take turns, the interval of
# the auto-search is set to a little under half a turn, which gives each turn two searches.
_SHARED_SEARCH_INTERVAL_FACTOR = 0.4


class Rfid2(Rfid2Commands):
    """Finds cards with one RFID2, for the one or two readers that are its antennas."""

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        link.set_listener(self._on_frame)
        self._has_two_readers = len(readers) > 1
        self._is_always_polled = any(
            Family.ISO14443B in reader.settings.cards for reader in readers
        )
        self._turns = itertools.cycle(readers)
        self._active_reader: Reader | None = None
        """The reader whose antenna the module is known to use, or None if that is in doubt."""
        self._last_chosen_reader = readers[0]
        self._may_have_missed_card = False
        """Whether an auto-search result may have been lost, so that the next turn must poll."""
        self._type_b_may_be_active = True
        self._interval_set_at = float("-inf")

    def set_up(self) -> None:
        self._active_reader = None
        self._may_have_missed_card = True
        # Choose type A cards. `ask` does not check the reply's status, so a refusal is ignored.
        self.conversation.ask(Request(Command.CARD_FAMILY, b"\x00"))
        self.set_mode(Mode.FIELD_ON)
        self._interval_set_at = float("-inf")

    def take_turn(self) -> None:
        reader = next(self._turns)
        self.due = time.monotonic() + self._poll_seconds
        if self._is_always_polled:
            self._poll_each_family(reader)
            return
        if reader.presence.is_occupied or self._may_have_missed_card:
            self._poll_type_a(reader)
        if not reader.presence.is_occupied:
            self._start_auto_search(reader)

    def switch_field(self, on: bool) -> None:
        self._set_antenna_and_mode(self._last_chosen_reader, Mode.FIELD_ON if on else Mode(0))

    def begin_work(self, reader: Reader) -> None:
        self._set_antenna_and_mode(reader, Mode.FIELD_ON)

    def select(self, family: Family) -> Card | None:
        if self._is_always_polled:  # The module is switched between the families A and B.
            self.use_family(family)
        if family is Family.ISO14443A:
            return self.search_a()
        # A type B card that has been found is active, and ignores searches until it loses the
        # field. The flag is set before the search, in case the reply is lost.
        if self._type_b_may_be_active:
            self.reset_cards()
        self._type_b_may_be_active = True
        card = self.search_b()
        self._type_b_may_be_active = card is not None
        return card

    def _poll_type_a(self, reader: Reader) -> None:
        self._set_antenna_and_mode(reader, Mode.FIELD_ON)
        card = self.search_a()
        if card is None and self._may_have_missed_card:
            # A card that an auto-search has woken ignores one search.
            card = self.search_a()
        reader.found(card)
        self._may_have_missed_card = False

    def _start_auto_search(self, reader: Reader) -> None:
        self._refresh_search_interval()
        self._set_antenna_and_mode(reader, Mode.FIELD_ON | Mode.AUTO_SEARCH)
        # A card or a corrupt frame may have arrived during those commands.
        needs_turn_soon = (
            self._has_two_readers or self._may_have_missed_card or reader.presence.is_occupied
        )
        self.due = time.monotonic() + (self._poll_seconds if needs_turn_soon else HEARTBEAT_SECONDS)

    def _poll_each_family(self, reader: Reader) -> None:
        self._set_antenna_and_mode(reader, Mode.FIELD_ON)
        is_found = False
        for family in reader.settings.cards:
            if card := self.select(family):
                is_found = True
                reader.found(card)
            if card and family is Family.ISO14443B:
                with contextlib.suppress(RefusedError):
                    self.halt_b(card)
                    self._type_b_may_be_active = False
        if not is_found:
            reader.found(None)

    def _set_antenna_and_mode(self, reader: Reader, mode: Mode) -> None:
        self._last_chosen_reader = reader
        if reader.settings.antenna == 2:
            mode |= Mode.ANTENNA_2
        try:
            self.set_mode(mode)
        except (NoReplyError, RefusedError):
            self._active_reader = None
            self._may_have_missed_card = True
            raise
        self._active_reader = reader

    def _refresh_search_interval(self) -> None:
        """Set the interval again now and then, because a short power cut would have reset it."""
        if time.monotonic() - self._interval_set_at >= HEARTBEAT_SECONDS:
            milliseconds = self._poll_seconds * 1000
            if self._has_two_readers:
                milliseconds *= _SHARED_SEARCH_INTERVAL_FACTOR
            with contextlib.suppress(RefusedError):
                self.set_search_interval(round(milliseconds))
            self._interval_set_at = time.monotonic()

    def _on_frame(self, frame: object) -> None:
        if isinstance(frame, Damage):
            self._may_have_missed_card = True
        elif isinstance(frame, Reply) and self._active_reader:
            card = card_from_search_result(frame)
            if card is None:
                return
            self._active_reader.found(card)
        else:
            return
        self.due = min(self.due, time.monotonic() + self._poll_seconds)
