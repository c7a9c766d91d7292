"""Enrolment by tap on a member's reader, for a `person/enrol` that was sent to the hub.

Each reply of the hub lists the enrolments that wait for that member. The member waits for a card as
it would for a request of its own, and its next request has the outcome: a UID, or an error. The hub
adds the card to the person, and drops the enrolment from the list. The member's reader then signals
whether the card has arrived in its copy of the roster.
"""

import contextlib
import os
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from tapgate.access.enrolment import SaveCard, cancelled_error, no_card_error
from tapgate.common.errors import Code, RequestError

Outcome = Future[dict[str, object]]
WaitForCard = Callable[[str, float, str | None, str, SaveCard], Outcome]
"""Begins an enrolment here. It takes the reader, the seconds, a key's name, a label, and `save`."""


@dataclass(slots=True)
class _AtHub:
    member: str
    reader: str
    key: str | None
    seconds: float
    ends_at: float
    label: str | None
    save: SaveCard
    outcome: Outcome = field(default_factory=Future)
    is_saving: bool = False


class HubEnrolments:
    """The enrolments that wait for a card on any member. Any thread may call."""

    def __init__(self, send_hint: Callable[[str], None]) -> None:
        """`send_hint(member)` makes that member start an exchange."""
        self._send_hint = send_hint
        self._waiting: dict[str, _AtHub] = {}
        self._lock = threading.Lock()

    def begin(
        self,
        member: str,
        reader: str,
        seconds: float,
        key: str | None,
        label: str | None,
        save: SaveCard,
    ) -> Outcome:
        enrolment = _AtHub(member, reader, key, seconds, time.monotonic() + seconds, label, save)
        with self._lock:
            self._waiting[os.urandom(8).hex()] = enrolment
        self._send_hint(member)
        return enrolment.outcome

    def listed_for(self, member: str) -> list[dict[str, object]]:
        """Return the member's enrolments, as a reply has them."""
        now = time.monotonic()
        with self._lock:
            return [
                {"id": id_, "reader": each.reader, "key": each.key, "seconds": each.ends_at - now}
                for id_, each in self._waiting.items()
                if each.member == member
            ]

    def take_outcomes(self, member: str, outcomes: Mapping[str, Mapping[str, Any]]) -> None:
        """Act on what a member's request says of its enrolments. It may repeat itself."""
        for enrolment_id, outcome in outcomes.items():
            with self._lock:
                enrolment = self._waiting.get(enrolment_id)
                if not enrolment or enrolment.member != member or enrolment.is_saving:
                    continue
                enrolment.is_saving = True
            self._save(enrolment_id, enrolment, outcome)

    def refuse(self, outcome: Future[Any], error: BaseException) -> None:
        """Fail the enrolment that `begin` gave this future for, if it is still waiting."""
        self._fail_waiting(lambda each: error if each.outcome is outcome else None)

    def cancel(self, label: str | None = None) -> int:
        """Cancel the waiting enrolments with this label, or all. Returns how many there were."""
        return self._fail_waiting(
            lambda each: cancelled_error() if label in (None, each.label) else None
        )

    def end_overdue(self) -> None:
        def error_if_overdue(each: _AtHub) -> RequestError | None:
            if time.monotonic() < each.ends_at:
                return None
            return no_card_error(f"{each.member}/{each.reader}", each.seconds)

        self._fail_waiting(error_if_overdue)

    def _save(self, enrolment_id: str, enrolment: _AtHub, outcome: Mapping[str, Any]) -> None:
        def finish(saved: Outcome) -> None:
            with self._lock:
                del self._waiting[enrolment_id]
            self._send_hint(enrolment.member)
            if error := saved.exception():
                enrolment.outcome.set_exception(error)
            else:
                enrolment.outcome.set_result(saved.result())

        try:
            if "uid" not in outcome:
                raise RequestError(outcome["code"], f"{enrolment.member}: {outcome['message']}")
            saving = enrolment.save(outcome["uid"])
        except RequestError as error:
            saving = Future()
            saving.set_exception(error)
        saving.add_done_callback(finish)

    def _fail_waiting(self, error_for: Callable[[_AtHub], BaseException | None]) -> int:
        ended = []
        with self._lock:
            for enrolment_id, enrolment in list(self._waiting.items()):
                if not enrolment.is_saving and (error := error_for(enrolment)):
                    del self._waiting[enrolment_id]
                    ended.append((enrolment, error))
        for enrolment, error in ended:
            self._send_hint(enrolment.member)
            enrolment.outcome.set_exception(error)
        return len(ended)


@dataclass(slots=True)
class _AtMember:
    outcome: dict[str, str] | None = None
    """What the hub is to be told, once a card has been tapped or the wait has failed."""
    saved: Outcome = field(default_factory=Future)


class MemberEnrolments:
    """Carries out the enrolments that the hub lists. For one thread at a time."""

    def __init__(
        self,
        wait_for_card: WaitForCard,
        cancel: Callable[[str], object],
        is_card_known: Callable[[str], bool],
        wake: Callable[[], None],
    ) -> None:
        """`cancel` takes an enrolment's label, and `wake` makes the member start an exchange."""
        self._wait_for_card = wait_for_card
        self._cancel = cancel
        self._is_card_known = is_card_known
        self._wake = wake
        self._running: dict[str, _AtMember] = {}

    def outcomes(self) -> dict[str, dict[str, str]]:
        return {id_: each.outcome for id_, each in self._running.items() if each.outcome}

    def follow(self, listed: Iterable[Mapping[str, Any]]) -> None:
        """Begin the enrolments that are new in the hub's list, and end those that have left it."""
        by_id = {each["id"]: each for each in listed}
        for enrolment_id in self._running.keys() - by_id.keys():
            self._end(enrolment_id, self._running.pop(enrolment_id))
        for enrolment_id in by_id.keys() - self._running.keys():
            self._begin(enrolment_id, by_id[enrolment_id])

    def _begin(self, enrolment_id: str, listed: Mapping[str, Any]) -> None:
        enrolment = self._running[enrolment_id] = _AtMember()

        def report_card(uid: str) -> Outcome:
            enrolment.outcome = {"uid": uid}
            self._wake()
            return enrolment.saved

        def report_error(error: BaseException | None) -> None:
            # The hub ends an enrolment that meets no card, and words that error itself.
            if isinstance(error, RequestError) and error.code is not Code.NO_CARD:
                enrolment.outcome = {"code": error.code, "message": str(error)}
                self._wake()

        try:
            waiting = self._wait_for_card(
                listed["reader"], listed["seconds"], listed["key"], enrolment_id, report_card
            )
        except RequestError as error:
            report_error(error)
        else:
            waiting.add_done_callback(lambda done: report_error(done.exception()))

    def _end(self, enrolment_id: str, enrolment: _AtMember) -> None:
        self._cancel(enrolment_id)
        uid = (enrolment.outcome or {}).get("uid")
        with contextlib.suppress(RequestError):
            if uid and self._is_card_known(uid):
                enrolment.saved.set_result({})
                return
        enrolment.saved.set_exception(cancelled_error())
