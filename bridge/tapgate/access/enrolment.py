"""Enrolment by tap: the next unknown card on a reader is added to a person.

A request calls `begin`, and gets a future. When an unknown card is tapped on that reader, the
`TapHandler` calls `claim`. The card is then prepared if it needs to be (a DESFire card is given its
key), the roster is changed, the reader beeps, and the future gets its result.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from tapgate.access.people import RANDOM_UID
from tapgate.access.roster_transaction import SOURCE, RosterTransaction
from tapgate.access.roster_writer import RosterWriter
from tapgate.cards.card import Card
from tapgate.cards.uid import Uid
from tapgate.common.errors import Code, RequestError
from tapgate.events.catalogue import CARD_ENROLLED, CardEnrolledFields

Prepare = Callable[[Card], Future[Any] | None]
"""Starts whatever must be written to a card before it is enrolled. None means that nothing must."""
SaveCard = Callable[[str], Future[dict[str, object]]]
"""Starts to give the card with this UID to the person. Its result is that of the enrolment."""


def card_saver(roster_writer: RosterWriter, reader: str, person_id: str) -> SaveCard:
    """Return the function that adds a card, which was tapped on `reader`, to this roster."""

    def add_card(transaction: RosterTransaction, uid: str) -> dict[str, object]:
        person = transaction.get_person(person_id)
        cards = person.cards if uid in person.cards else (*person.cards, uid)
        transaction.set_person({"id": person.id, "cards": cards}, merge=True)
        fields: CardEnrolledFields = {
            "reader": reader,
            "person": person.id,
            "name": person.name,
            "uid": uid,
        }
        transaction.emit(CARD_ENROLLED.new(SOURCE, fields))
        return {"person": person.id, "name": person.name, "uid": uid}

    return lambda uid: roster_writer.change(lambda transaction: add_card(transaction, uid))


def no_card_error(reader: str, seconds: float) -> RequestError:
    return RequestError(
        Code.NO_CARD, f"No unknown card was tapped on {reader} within {seconds:g} s."
    )


def cancelled_error() -> RequestError:
    return RequestError(Code.CANCELLED, "The enrolment was cancelled before it met a card.")


@dataclass(eq=False, slots=True)
class _Enrolment:
    save: SaveCard
    label: str | None
    """The id of the request, by which it can be cancelled."""
    timeout: threading.Timer
    began_at: float
    prepare: Prepare
    outcome: Future[dict[str, object]] = field(default_factory=Future)


class Enrolments:
    """The enrolments that wait for a card, at most one for each reader. Any thread may call."""

    def __init__(self, feedback: Callable[[str, bool], None]) -> None:
        """`feedback(reader, is_yes)` makes a reader signal success or failure."""
        self._feedback = feedback
        self._waiting: dict[str, _Enrolment] = {}
        self._lock = threading.Lock()

    def begin(
        self, reader: str, seconds: float, label: str | None, prepare: Prepare, save: SaveCard
    ) -> Future[dict[str, object]]:
        """Wait for a card for up to `seconds`. Raises `busy` if the reader is waiting already."""

        def time_out() -> None:
            self._fail_waiting(lambda each: each is enrolment, no_card_error(reader, seconds))

        timeout = threading.Timer(seconds, time_out)
        timeout.daemon = True
        enrolment = _Enrolment(save, label, timeout, time.monotonic(), prepare)
        with self._lock:
            if reader in self._waiting:
                raise RequestError(Code.BUSY, f"{reader} is waiting for someone else's card.")
            self._waiting[reader] = enrolment
            timeout.start()
        return enrolment.outcome

    def refuse(self, outcome: Future[Any], error: BaseException) -> None:
        """Fail the enrolment that `begin` gave this future for, if it is still waiting."""
        self._fail_waiting(lambda each: each.outcome is outcome, error)

    def cancel(self, label: str | None = None) -> int:
        """Cancel the waiting enrolments with this label, or all. Returns how many there were."""
        return self._fail_waiting(
            lambda each: label is None or each.label == label, cancelled_error()
        )

    def claim(self, reader: str, card: Card, tapped_at: float) -> Callable[[], None] | None:
        """Take an unknown card for the enrolment that waits on this reader, if there is one.

        Returns a function that finishes the enrolment. Call it once the tap has been recorded.
        """
        with self._lock:
            enrolment = self._waiting.get(reader)
            if not enrolment or tapped_at < enrolment.began_at:
                return None
            del self._waiting[reader]
        enrolment.timeout.cancel()
        return lambda: self._prepare_card(reader, enrolment, card)

    def _prepare_card(self, reader: str, enrolment: _Enrolment, card: Card) -> None:
        def on_prepared(done: Future[Any]) -> None:
            if error := done.exception():
                self._fail(reader, enrolment, error)
            else:
                self._save_card(reader, enrolment, card.uid)

        try:
            if card.uid.is_random:
                raise RequestError(Code.RANDOM_UID, f"{card.uid} {RANDOM_UID}")
            preparing = enrolment.prepare(card)
        except RequestError as error:
            self._fail(reader, enrolment, error)
            return
        if preparing:
            preparing.add_done_callback(on_prepared)
        else:
            self._save_card(reader, enrolment, card.uid)

    def _save_card(self, reader: str, enrolment: _Enrolment, uid: Uid) -> None:
        def on_saved(done: Future[dict[str, object]]) -> None:
            if error := done.exception():
                self._fail(reader, enrolment, error)
            else:
                self._feedback(reader, True)
                enrolment.outcome.set_result(done.result())

        try:
            enrolment.save(str(uid)).add_done_callback(on_saved)
        except RequestError as error:
            enrolment.outcome.set_exception(error)

    def _fail(self, reader: str, enrolment: _Enrolment, error: BaseException) -> None:
        self._feedback(reader, False)
        enrolment.outcome.set_exception(error)

    def _fail_waiting(self, matches: Callable[[_Enrolment], bool], error: BaseException) -> int:
        with self._lock:
            readers = [reader for reader, each in self._waiting.items() if matches(each)]
            ended = [self._waiting.pop(reader) for reader in readers]
        for enrolment in ended:
            enrolment.timeout.cancel()
            enrolment.outcome.set_exception(error)
        return len(ended)
