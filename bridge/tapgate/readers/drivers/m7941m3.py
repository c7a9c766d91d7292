"""The 7941M3: it reports a card by itself, and answers commands on the same line.

The manual leaves open whether the report repeats while a card rests, and whether reports go on
once the host has sent a command. The driver relies on neither:

- While a card is there, it searches, to see the card leave.
- With no card it searches as often, until the module has shown that it still reports.
- A report holds no card type, so it is followed by one request for the ATQA.
"""

import time
from collections.abc import Sequence
from types import MappingProxyType

from tapgate.cards.card import Atqa, Card, Family
from tapgate.cards.uid import CASCADE_TAG, Uid
from tapgate.readers.drivers.addressed import AddressedDriver
from tapgate.readers.drivers.base import HEARTBEAT_SECONDS, Driver
from tapgate.readers.errors import NoReplyError
from tapgate.readers.framing.addressed import Command
from tapgate.readers.framing.decoder import Damage
from tapgate.readers.framing.report import Report, Unsettled
from tapgate.readers.link import Link
from tapgate.readers.reader import Reader

# One reported stay proves nothing: the module may have just had its power back.
_REPORTED_STAYS_TO_TRUST = 2


class M7941m3(AddressedDriver):
    LEDS = ("led",)
    _LIGHT_CODES = MappingProxyType({("led", False): 0x00, ("led", True): 0x03})
    _MARKER = (Command.CARD_FAMILY, b"A")

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        link.listener = self._hear
        self._reported: list[Uid] = []
        self._is_answering = False
        self._last_report_at = float("-inf")
        self._stay_was_reported: bool | None = None
        self._reported_stays = 0

    def set_up(self) -> None:
        self._reported_stays = 0
        try:
            super().set_up()
        except NoReplyError:
            self._stop_asking()
            # A module that reports but never answers has its RX pin unwired. Its cards leave too.
            if self.conversation.last_reply_at < self._last_report_at:
                self._reader.found(None)
            raise
        self._is_answering = True

    def take_turn(self) -> None:
        started = time.monotonic()
        try:
            self._search()
        except NoReplyError:
            self._stop_asking()
            raise
        finally:
            self.due = started + self._poll_seconds
        self._is_answering = True
        self._weigh_reports()
        is_trusted = self._reported_stays >= _REPORTED_STAYS_TO_TRUST
        if self._reported:
            self.due = 0
        elif is_trusted and not self._reader.presence.is_occupied:
            self.due = started + HEARTBEAT_SECONDS

    def select(self, family: Family) -> Card | None:
        if not (atqa := self.request()):
            return None
        if atqa.uid_size > 4:
            return self.select_ultralight(atqa)
        card = self._four_byte_card(atqa)
        return card if card and self.select_classic(card) else None

    def deselect(self) -> None:
        self.reset_cards()
        # The reset makes a phone draw a new UID. A queued report of its old one would be taken for
        # that change, and the new UID then for another card.
        self._reported = [uid for uid in self._reported if not uid.is_random]

    def _four_byte_card(self, atqa: Atqa) -> Card | None:
        card = self.anticollision(atqa)
        # The module's own search may have woken another card, with a longer UID, since the request.
        is_part = card and card.uid.raw[0] == CASCADE_TAG
        is_known = card and self._reader.presence.knows(card.uid)
        return None if is_part and not is_known else card

    def _search(self) -> None:
        atqa = self.request()
        if atqa is None and self._reported:
            # The module's own search has left the card awake, and so deaf to one request.
            atqa = self.request()
        if atqa and self._reported and len(self._reported[-1].raw) != atqa.uid_size:
            # Eight bits of checksum let some broken reports through. Ask the card instead.
            self._reported.pop()
        if self._reported:
            self._pass_on_reports(atqa)
        elif atqa is None:
            self._reader.found(None)
        elif atqa.uid_size == 4:
            self._reader.found(self._four_byte_card(atqa))
        else:
            self._reader.found(self.select_ultralight(atqa))

    def _hear(self, frame: object) -> None:
        if isinstance(frame, Report):
            self._stay_was_reported = True
            self._last_report_at = time.monotonic()
            if self._is_answering and not self._reader.presence.knows(frame.uid):
                self._reported.append(frame.uid)
                self.due = 0
            else:
                self._reader.found(Card.identify(frame.uid, None))
        elif isinstance(frame, Unsettled) and self._is_answering:
            # The reply to a request ends the report sooner than silence would.
            self.due = 0
        elif isinstance(frame, Damage):
            # That may have been a report. Search until the module has proved itself again.
            self._reported_stays = 0
            self.due = min(self.due, time.monotonic() + self._poll_seconds)

    def _pass_on_reports(self, atqa: Atqa | None) -> None:
        reported, self._reported = self._reported, []
        for uid in reported:
            self._reader.found(Card.identify(uid, atqa if uid == reported[-1] else None))

    def _stop_asking(self) -> None:
        """A tap without its card's type is better than none."""
        self._is_answering = False
        self._pass_on_reports(None)

    def _weigh_reports(self) -> None:
        """Count the stays in a row that the module reported by itself."""
        if self._reader.presence.is_occupied:
            self._stay_was_reported = bool(self._stay_was_reported)
        elif self._stay_was_reported is not None:
            self._reported_stays = self._reported_stays + 1 if self._stay_was_reported else 0
            self._stay_was_reported = None


class M7941m3Listener(Driver):
    """The same module with its RX pin unwired. A card has left when its reports stop."""

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        (self._reader,) = readers
        link.listener = self._hear

    def set_up(self) -> None:
        # A card left from before gets the time to be reported again.
        self.due = time.monotonic() + self._reader.settings.away_seconds

    def take_turn(self) -> None:
        self._reader.found(None)
        is_occupied = self._reader.presence.is_occupied
        self.due = time.monotonic() + self._poll_seconds if is_occupied else float("inf")

    def _hear(self, frame: object) -> None:
        if isinstance(frame, Report):
            self._reader.found(Card.identify(frame.uid, None))
            self.due = time.monotonic() + self._poll_seconds
