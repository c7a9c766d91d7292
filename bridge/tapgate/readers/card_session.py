"""Runs a series of commands on one card, and recovers from lost replies and refusals.

A card accepts commands only while it is *selected*, and any failed command leaves it unselected.
The session therefore searches for the card again before the next command. That search is also the
only way to tell a card that refuses a command from a card that has gone. A session never continues
with a different card.

The code in `card_ops` passes each command in as a *step*, a function without arguments, and
chooses whether the step may be repeated.
"""

import logging
import time
from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from tapgate.cards.card import Card, Family
from tapgate.cards.uid import Uid
from tapgate.common.errors import Code, RequestError
from tapgate.readers.errors import NoCardError, NoReplyError, RefusedError, WrongSizeError
from tapgate.readers.reader import Reader

DriverT = TypeVar("DriverT", covariant=True)
ResultT = TypeVar("ResultT")

_LOGGER = logging.getLogger(__name__)

# A card that rests on the reader may answer only every second search.
_SEARCH_ATTEMPTS = 3
# A single refusal may be a glitch, so a step fails only at the second.
_MAX_REFUSALS = 2
_MAX_WRONG_SIZE_REPLIES = 3
# A step is no longer retried once the module has answered nothing at all for this long.
_SILENCE_TIMEOUT_SECONDS = 1.2
# The limit for a module that answers other commands, but never the step.
_RETRY_TIMEOUT_SECONDS = 8.0


class CardSession(Generic[DriverT]):
    """Access to one card on one reader. Use it only on the thread that owns the port."""

    def __init__(
        self,
        reader: Reader,
        driver: DriverT,
        families: Sequence[Family],
        uid: Uid | None,
        share_line: Callable[[], bool],
    ) -> None:
        """Find and select a card of one of `families`.

        Raises NoCardError, or `wrong_card` if `uid` is given and the card has another.
        `share_line` lets the line's other readers poll, and returns whether this module did.
        """
        self.reader_id = reader.settings.id
        self.driver = driver
        self.selection_count = 0
        """How often the card has been selected. Each selection makes it forget any key."""
        self.was_written_to = False
        """Set before a command that may change the card. From then on, a request that loses its
        card fails, and does not wait for another."""
        self._reader = reader
        # `DriverT` is only the ability that the caller needs. The session uses more than that.
        self._untyped_driver: Any = driver
        self._share_line = share_line
        self._is_module_set_up = True
        self._is_antenna_prepared = False
        self._is_card_selected = False
        self.card = self.retry_lost_replies(lambda: self._find_card(families, uid))
        _LOGGER.debug("%s: card %s selected for commands", self.reader_id, self.card.uid)

    def run_with_retries(self, step: Callable[[], ResultT]) -> ResultT:
        """Run a step that is safe to repeat. Retry it after a lost reply or a first refusal.

        A RefusedError from here means that the card is still there, and does refuse.
        """
        refusals = 0
        while True:
            try:
                return self.retry_lost_replies(lambda: self.run_once(step))
            except RefusedError:
                self.retry_lost_replies(self._ensure_selected)
                refusals += 1
                if refusals == _MAX_REFUSALS:
                    raise

    def run_once(self, step: Callable[[], ResultT]) -> ResultT:
        """Select the card if it is not selected, and run the step without any retry."""
        self._ensure_selected()
        self._is_card_selected = False  # It stays so if the step raises.
        result = step()
        self._is_card_selected = True
        return result

    def retry_lost_replies(self, step: Callable[[], ResultT]) -> ResultT:
        """Run a step that needs no selected card, and retry it after a lost reply."""
        first_failed_at: float | None = None
        wrong_size_replies = 0
        while True:
            try:
                return step()
            except WrongSizeError as error:
                wrong_size_replies += 1
                if wrong_size_replies == _MAX_WRONG_SIZE_REPLIES:
                    message = f"{self.reader_id}: the card is not of a usual kind: {error}"
                    raise RequestError(Code.CARD_ERROR, message) from None
            except NoReplyError:
                # The module may have lost its power, or been left with its field off.
                self._is_module_set_up = False
                self._is_antenna_prepared = False
                if first_failed_at is None:
                    first_failed_at = time.monotonic()
                if self._has_timed_out(first_failed_at):
                    raise

    def require_card(self) -> None:
        """Select the card if it is not selected. Raises NoCardError if it has gone."""
        self.run_with_retries(lambda: None)

    def forget_selection(self) -> None:
        """Have the next step select the card again, which resets the card's authentication."""
        self._is_card_selected = False

    def expect_new_uid(self) -> None:
        """Call this before the card loses the field.

        A card with a random UID then draws a new one, which must not count as a new tap.
        """
        self._reader.presence.expect_new_uid(self.card.uid)

    def share_line(self) -> None:
        """Let the other readers on the line poll. Call this between the parts of a long job."""
        has_own_module_polled = self._share_line()
        if has_own_module_polled:
            self._is_antenna_prepared = False
            self._is_card_selected = False

    def make_error(self, code: Code, problem: str) -> RequestError:
        """Build an error about this card. `problem` continues the sentence "card 302D6303"."""
        return RequestError(code, f"{self.reader_id}: card {self.card.uid} {problem}")

    def _has_timed_out(self, first_failed_at: float) -> bool:
        now = time.monotonic()
        silent_since: float = max(first_failed_at, self._untyped_driver.conversation.last_reply_at)
        return (
            now - silent_since > _SILENCE_TIMEOUT_SECONDS
            or now - first_failed_at > _RETRY_TIMEOUT_SECONDS
        )

    def _ensure_selected(self) -> None:
        if self._is_card_selected:
            return
        try:
            self._find_card([self.card.type.family], self.card.uid)
        except RequestError:
            message = f"{self.reader_id}: card {self.card.uid} left too soon."
            raise NoCardError(message, was_written_to=self.was_written_to) from None

    def _find_card(self, families: Sequence[Family], uid: Uid | None) -> Card:
        """Select the card with `uid`, or any card if `uid` is None."""
        self._prepare_module()
        wrong_card: Card | None = None
        for _ in range(_SEARCH_ATTEMPTS):
            for family in families:
                card: Card | None = self._untyped_driver.select(family)
                if card is None:
                    continue
                self._reader.found_by_session(card)
                if uid is None or card.uid == uid:
                    self._is_card_selected = True
                    self.selection_count += 1
                    return card
                wrong_card = card
        if wrong_card:
            message = f"{self.reader_id} has {wrong_card.uid}, not {uid}."
            raise RequestError(Code.WRONG_CARD, message)
        if len(self._reader.settings.cards) > len(families):
            raise NoCardError(f"There is no card of the family {families[0]} on {self.reader_id}.")
        raise NoCardError(f"There is no card on {self.reader_id}.")

    def _prepare_module(self) -> None:
        if not self._is_module_set_up:
            self._untyped_driver.set_up()
            self._is_module_set_up = True
        if not self._is_antenna_prepared:
            self._untyped_driver.begin_work(self._reader)
            self._is_antenna_prepared = True
