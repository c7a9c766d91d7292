"""Enrolment by tap: the next unknown card on a reader becomes a person's."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from tapgate.access.people import RANDOM_UID
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.access.roster_writer import RosterWriter
from tapgate.cards.card import Card
from tapgate.cards.uid import Uid
from tapgate.common.errors import Code, RequestError

Prepare = Callable[[Card], Future[Any] | None]
"""Starts whatever must be done to a card before it becomes a person's."""


@dataclass(eq=False, slots=True)
class _Wait:
    person: str
    label: str | None
    timer: threading.Timer
    since: float
    prepare: Prepare
    outcome: Future[dict[str, object]] = field(default_factory=Future)


class Enrolments:
    def __init__(self, office: RosterWriter, show: Callable[[str, bool], None]) -> None:
        """`show` has a reader show whether it worked."""
        self._office = office
        self._show = show
        self._waiting: dict[str, _Wait] = {}
        self._lock = threading.Lock()

    def begin(
        self, reader: str, person: str, seconds: float, label: str | None, prepare: Prepare
    ) -> Future[dict[str, object]]:
        def give_up() -> None:
            message = f"No unknown card was tapped on {reader} within {seconds:g} s."
            self._end(lambda each: each is wait, RequestError(Code.NO_CARD, message))

        wait = _Wait(person, label, threading.Timer(seconds, give_up), time.monotonic(), prepare)
        wait.timer.daemon = True
        with self._lock:
            if self._waiting.setdefault(reader, wait) is not wait:
                raise RequestError(Code.BUSY, f"{reader} is waiting for someone else's card.")
            wait.timer.start()
        return wait.outcome

    def refuse(self, outcome: Future[Any], error: BaseException) -> None:
        self._end(lambda wait: wait.outcome is outcome, error)

    def cancel(self, label: str | None = None) -> int:
        """Without a label, all of them. Returns how many there were."""
        error = RequestError(Code.CANCELLED, "The enrolment was cancelled before it met a card.")
        return self._end(lambda wait: label in (None, wait.label), error)

    def claim(self, reader: str, card: Card, tapped_at: float) -> Callable[[], None] | None:
        """If that unknown card is awaited, what to call once its tap has been recorded."""
        with self._lock:
            if not (wait := self._waiting.get(reader)) or tapped_at < wait.since:
                return None
            del self._waiting[reader]
        wait.timer.cancel()
        return lambda: self._prepare(reader, wait, card)

    def _prepare(self, reader: str, wait: _Wait, card: Card) -> None:
        def go_on(error: BaseException | None) -> None:
            if error:
                self._show(reader, False)
                wait.outcome.set_exception(error)
            else:
                self._enrol(reader, wait, card.uid)

        try:
            if card.uid.is_random:
                raise RequestError(Code.RANDOM_UID, f"{card.uid} {RANDOM_UID}")
            preparing = wait.prepare(card)
        except RequestError as error:
            return go_on(error)
        if preparing:
            return preparing.add_done_callback(lambda done: go_on(done.exception()))
        return go_on(None)

    def _enrol(self, reader: str, wait: _Wait, uid: Uid) -> None:
        def edit(editor: RosterTransaction) -> dict[str, object]:
            person = editor.get(wait.person)
            cards = tuple(dict.fromkeys((*person.cards, str(uid))))
            editor.set_person({"id": person.id, "cards": cards}, merge=True)
            fields: dict[str, object] = {"person": person.id, "name": person.name, "uid": str(uid)}
            editor.emit("card_enrolled", reader=reader, **fields)
            return fields

        def answer(done: Future[dict[str, object]]) -> None:
            self._show(reader, not (error := done.exception()))
            wait.outcome.set_exception(error) if error else wait.outcome.set_result(done.result())

        try:
            self._office.change(edit).add_done_callback(answer)
        except RequestError as error:
            wait.outcome.set_exception(error)

    def _end(self, is_meant: Callable[[_Wait], bool], error: BaseException) -> int:
        with self._lock:
            readers = [reader for reader, wait in self._waiting.items() if is_meant(wait)]
            ended = [self._waiting.pop(reader) for reader in readers]
        for wait in ended:
            wait.timer.cancel()
            wait.outcome.set_exception(error)
        return len(ended)
