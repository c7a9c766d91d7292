"""The drivers for the 7941M3, which reports cards by itself and also answers commands.

The manual leaves open whether the report repeats while a card rests on the reader, and whether
reports continue once the host has sent a command. `M7941m3` relies on neither:

- While a card is present, it polls, to see the card leave.
- With no card, it polls just as often until the module has shown that it still reports. That takes
  two reported stays in a row, where a stay is a card's time on the reader. From then on, an empty
  reader is polled only once a second.
- A report does not give the card's type, so it is queued until one request has fetched the ATQA.

`M7941m3Listener` is for a module that is wired so that it cannot receive commands.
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
from tapgate.readers.framing.report import AmbiguousReport, Report
from tapgate.readers.link import Link
from tapgate.readers.reader import Reader

# One reported stay proves nothing, because the module may have just been powered on again.
_REPORTED_STAYS_TO_TRUST = 2


class M7941m3(AddressedDriver):
    """Combines a 7941M3's own reports with polling."""

    LEDS = ("led",)
    _LIGHT_CODES = MappingProxyType({("led", False): 0x00, ("led", True): 0x03})
    _MARKER = (Command.CARD_FAMILY, b"A")

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        link.set_listener(self._on_frame)
        self._queued_uids: list[Uid] = []
        """UIDs that the module has reported, and that wait for the next search to get a type."""
        self._is_answering = False
        self._last_report_at = float("-inf")
        self._stay_was_reported: bool | None = None
        """Whether the module has reported the current stay, or None if the reader is empty."""
        self._reported_stays = 0

    def set_up(self) -> None:
        self._reported_stays = 0
        try:
            super().set_up()
        except NoReplyError:
            self._handle_no_reply()
            # A module that reports but never answers has its RX pin unwired. Count a miss, so that
            # its cards are still seen to leave.
            if self.conversation.last_reply_at < self._last_report_at:
                self._reader.found(None)
            raise
        self._is_answering = True

    def take_turn(self) -> None:
        started = time.monotonic()
        try:
            self._search()
        except NoReplyError:
            self._handle_no_reply()
            raise
        finally:
            self.due = started + self._poll_seconds
        self._is_answering = True
        self._count_reported_stays()
        is_trusted = self._reported_stays >= _REPORTED_STAYS_TO_TRUST
        if self._queued_uids:
            self.due = 0
        elif is_trusted and not self._reader.presence.is_occupied:
            self.due = started + HEARTBEAT_SECONDS

    def select(self, family: Family) -> Card | None:
        atqa = self.request()
        if atqa is None:
            return None
        if atqa.uid_size > 4:
            return self.select_ultralight(atqa)
        card = self._read_four_byte_card(atqa)
        return card if card and self.select_classic(card) else None

    def deselect(self) -> None:
        self.reset_cards()
        # The reset makes a phone choose a new random UID, and `Presence` expects one such change. A
        # queued report of the old UID would use that up, and the new UID would count as a new card.
        self._queued_uids = [uid for uid in self._queued_uids if not uid.is_random]

    def _read_four_byte_card(self, atqa: Atqa) -> Card | None:
        card = self.anticollision(atqa)
        if card is None:
            return None
        # Since the request, the module's own search may have woken another card with a longer UID.
        may_be_partial = card.uid.raw[0] == CASCADE_TAG
        return None if may_be_partial and not self._reader.presence.is_tracking(card.uid) else card

    def _search(self) -> None:
        """Poll once, and give the reader either the queued reports or the poll's own result."""
        atqa = self.request()
        if atqa is None and self._queued_uids:
            # The module's own search has left the card awake, so it ignored one request.
            atqa = self.request()
        if atqa and self._queued_uids and len(self._queued_uids[-1].raw) != atqa.uid_size:
            # The report passed its 8-bit checksum, but contradicts the card. Ask the card instead.
            self._queued_uids.pop()
        if self._queued_uids:
            self._flush_reports(atqa)
        elif atqa is None:
            self._reader.found(None)
        elif atqa.uid_size == 4:
            self._reader.found(self._read_four_byte_card(atqa))
        else:
            self._reader.found(self.select_ultralight(atqa))

    def _on_frame(self, frame: object) -> None:
        if isinstance(frame, Report):
            self._stay_was_reported = True
            self._last_report_at = time.monotonic()
            if self._is_answering and not self._reader.presence.is_tracking(frame.uid):
                self._queued_uids.append(frame.uid)
                self.due = 0
            else:
                self._reader.found(Card.identify(frame.uid, None))
        elif isinstance(frame, AmbiguousReport) and self._is_answering:
            # Poll now: the reply shows where the report ends sooner than silence would.
            self.due = 0
        elif isinstance(frame, Damage):
            # That may have been a report. Poll until the module has proved itself again.
            self._reported_stays = 0
            self.due = min(self.due, time.monotonic() + self._poll_seconds)

    def _flush_reports(self, atqa: Atqa | None) -> None:
        """Give the queued UIDs to the reader. `atqa` belongs to the one that was reported last."""
        uids = self._queued_uids
        self._queued_uids = []
        for uid in uids:
            self._reader.found(Card.identify(uid, atqa if uid == uids[-1] else None))

    def _handle_no_reply(self) -> None:
        """Stop queueing reports, because a tap without its card's type is better than no tap."""
        self._is_answering = False
        self._flush_reports(None)

    def _count_reported_stays(self) -> None:
        """Count the stays in a row that the module reported by itself."""
        if self._reader.presence.is_occupied:
            if self._stay_was_reported is None:
                self._stay_was_reported = False
        elif self._stay_was_reported is not None:
            # A stay has just ended.
            self._reported_stays = self._reported_stays + 1 if self._stay_was_reported else 0
            self._stay_was_reported = None


class M7941m3Listener(Driver):
    """Listens to a 7941M3 whose RX pin is not wired, and never sends anything.

    A card counts as removed when its reports have stopped for the reader's `away_seconds`.
    """

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        (self._reader,) = readers
        link.set_listener(self._on_frame)

    def set_up(self) -> None:
        # Give a card that was already on the reader the time to be reported again.
        self.due = time.monotonic() + self._reader.settings.away_seconds

    def take_turn(self) -> None:
        self._reader.found(None)
        is_occupied = self._reader.presence.is_occupied
        self.due = time.monotonic() + self._poll_seconds if is_occupied else float("inf")

    def _on_frame(self, frame: object) -> None:
        if isinstance(frame, Report):
            self._reader.found(Card.identify(frame.uid, None))
            self.due = time.monotonic() + self._poll_seconds
