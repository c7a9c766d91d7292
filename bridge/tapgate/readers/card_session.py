"""Work on one card, on the thread that owns its port.

Whatever fails, the card is no longer selected. Only searching for it again tells a card that
refuses from one that has gone, and a session never goes on with another card.
"""

import time
from collections.abc import Callable, Sequence
from math import inf
from typing import Any, Generic, TypeVar

from tapgate.cards.card import Card, Family
from tapgate.cards.uid import Uid
from tapgate.common.errors import Code, RequestError
from tapgate.readers.errors import NoCardError, NoReplyError, RefusedError, WrongSizeError
from tapgate.readers.reader import Reader

DriverT = TypeVar("DriverT", covariant=True)
ResultT = TypeVar("ResultT")

# A resting card may answer only every second search.
_SEARCHES = 3
_WRONG_SIZES = 3
_SILENT_SECONDS = 1.2
_INSISTING_SECONDS = 8.0


class CardSession(Generic[DriverT]):
    def __init__(
        self,
        reader: Reader,
        driver: DriverT,
        families: Sequence[Family],
        uid: Uid | None,
        share_line: Callable[[], bool],
    ) -> None:
        """Finds the card. Raises NoCardError, or `wrong_card` if it has another `uid`."""
        self.reader = reader.settings
        self.driver = driver
        self.selections = 0
        """Rises whenever the card starts afresh, and so has forgotten any key."""
        self.was_written_to = False
        self._antenna = reader
        self._module: Any = driver
        self._share_line = share_line
        self._is_selected = self._is_tuned = False
        self._is_set_up = True
        self.card = self.insist(lambda: self._find(families, uid))

    def attempt(self, step: Callable[[], ResultT], *, refusals: int = 2) -> ResultT:
        """Run a step that is safe to repeat, again after a lost reply or a stray refusal."""
        while True:
            try:
                return self.insist(lambda: self.once(step))
            except RefusedError:
                self.insist(self._select_again)
                if not (refusals := refusals - 1):
                    raise

    def once(self, step: Callable[[], ResultT]) -> ResultT:
        self._select_again()
        self._is_selected = False
        result = step()
        self._is_selected = True
        return result

    def insist(self, step: Callable[[], ResultT]) -> ResultT:
        """Run a step that needs no selected card, again after a lost reply."""
        failed_at, wrong_sizes = inf, 0
        while True:
            try:
                return step()
            except WrongSizeError as error:
                if (wrong_sizes := wrong_sizes + 1) == _WRONG_SIZES:
                    message = f"{self.reader.id}: the card is not of a usual kind: {error}"
                    raise RequestError(Code.CARD_ERROR, message) from None
            except NoReplyError:
                # The module may have lost its power, or been left with its field off.
                self._is_tuned = self._is_set_up = False
                now = time.monotonic()
                failed_at = min(failed_at, now)
                silence = now - max(failed_at, self._module.conversation.last_reply_at)
                if silence > _SILENT_SECONDS or now - failed_at > _INSISTING_SECONDS:
                    raise

    def start_afresh(self) -> None:
        self._is_selected = False

    def expect_new_uid(self) -> None:
        """The card is about to lose the field, and one with a random UID will then draw another."""
        self._antenna.presence.expect_new_uid(self.card.uid)

    def give_way(self) -> None:
        """In long work, let the other readers on the line look for their cards."""
        if self._share_line():
            self._is_selected = self._is_tuned = False

    def refusal(self, code: Code, problem: str) -> RequestError:
        return RequestError(code, f"{self.reader.id}: card {self.card.uid} {problem}")

    def _select_again(self) -> None:
        if self._is_selected:
            return
        try:
            self._find([self.card.type.family], self.card.uid)
        except RequestError:
            message = f"{self.reader.id}: card {self.card.uid} left too soon."
            raise NoCardError(message, was_written_to=self.was_written_to) from None

    def _find(self, families: Sequence[Family], uid: Uid | None) -> Card:
        if not self._is_set_up:
            self._module.set_up()
            self._is_set_up = True
        if not self._is_tuned:
            self._module.begin_work(self._antenna)
            self._is_tuned = True
        other: Card | None = None
        for family in [*families] * _SEARCHES:
            card: Card | None = self._module.select(family)
            if card:
                self._antenna.confirm(card)
            if card and uid in (None, card.uid):
                self._is_selected = True
                self.selections += 1
                return card
            other = card or other
        if other:
            raise RequestError(Code.WRONG_CARD, f"{self.reader.id} has {other.uid}, not {uid}.")
        kind = f" of the family {families[0]}" if len(self.reader.cards) > len(families) else ""
        raise NoCardError(f"There is no card{kind} on {self.reader.id}.")
