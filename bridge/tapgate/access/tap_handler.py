"""Handles a tap: looks up the card, decides, records the events, and unlocks the door.

All of this runs on the thread of the reader's port. The rules themselves are in `decision.py`.
"""

import contextlib
import logging
import threading
import time
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Protocol, cast

from tapgate.access.clock_guard import ClockGuard
from tapgate.access.decision import Cardholder, Decision, DoorContext, Moment, decide
from tapgate.access.door_event_queue import RecordEvents
from tapgate.access.doors import Doors
from tapgate.access.enrolment import Enrolments
from tapgate.access.roster import Roster
from tapgate.access.settings import DoorSettings
from tapgate.access.unknown_card_throttle import UnknownCardThrottle
from tapgate.cards.card import Card
from tapgate.cards.proof import Failure, Verdict
from tapgate.cards.uid import Uid
from tapgate.common.errors import RequestError
from tapgate.common.freshness import FreshnessLimits
from tapgate.events import catalogue
from tapgate.events.enums import AccessReason, Direction
from tapgate.events.event import PendingEvent
from tapgate.events.records import DecisionFields

_HOUR_SECONDS = 3600

_LOGGER = logging.getLogger(__name__)


class ReaderFeedback(Protocol):
    """Makes a reader blink and beep for success or failure. It does not block."""

    def __call__(self, reader: str, is_yes: bool, *, beeps: bool = True, times: int = 1) -> None:
        """`times`, from 1 to 3, tells kinds of success apart, such as present and late."""


@dataclass(frozen=True, slots=True)
class DoorReader:
    """The door that a reader opens, and whether the reader is on the way in or out."""

    door: DoorSettings
    direction: Direction | None = None


class TapHandler:
    """Handles the cards that arrive on and leave every reader, with or without a door.

    Taps are handled one at a time, so that a person's last use is not spent at two doors at once.
    """

    def __init__(
        self,
        roster: Roster,
        doors: Doors,
        clock: ClockGuard,
        enrolments: Enrolments,
        record: RecordEvents,
        feedback: ReaderFeedback,
        freshness: FreshnessLimits,
    ) -> None:
        self._roster = roster
        self._doors = doors
        self._clock = clock
        self._enrolments = enrolments
        self._record = record
        self._feedback = feedback
        self._freshness = freshness
        self._door_readers: Mapping[str, DoorReader] = {}
        self._throttles: dict[str, UnknownCardThrottle] = {}
        self._lock = threading.Lock()

    def pause_decisions(self) -> AbstractContextManager[object]:
        """Block all taps while the config is swapped."""
        return self._lock

    def configure(self, door_readers: Mapping[str, DoorReader]) -> None:
        """`door_readers` is keyed by reader id. A throttle with unchanged limits keeps counting."""
        self._door_readers = door_readers
        for reader, door_reader in door_readers.items():
            limits = (door_reader.door.pause_after, door_reader.door.pause_seconds)
            if reader not in self._throttles or self._throttles[reader].limits != limits:
                self._throttles[reader] = UnknownCardThrottle(*limits)

    def card_left(self, removal: PendingEvent, card: Card, at: float) -> None:
        """Record that a card has left, with its holder if the roster can be read."""
        holder = None
        with contextlib.suppress(RequestError):
            holder = self._roster.holder(str(card.uid))
        self._record([_with_person(removal, card, holder)], at)

    def card_tapped(self, tap: PendingEvent, card: Card, at: float, *, was_there: bool) -> None:
        """Record a tap and, if its reader is at a door, grant or deny access.

        `at` is when the card was read, on the monotonic clock. `was_there` means that the card
        already lay on the reader when the reader came up, so nobody may be standing there.
        """
        reader = tap.source
        with self._lock:
            door_reader = self._door_readers.get(reader)
            if door_reader and door_reader.door.require and not card.verdict:
                # A reload has made the door require a proof, and has not reached the reader yet.
                card = replace(card, verdict=Failure.CHECK_INTERRUPTED)

            # Look up the card, and decide.
            holder = None
            finish_enrolment = None
            now = None
            try:
                holder = self._roster.holder(str(card.uid))
                if not holder:
                    finish_enrolment = self._enrolments.claim(reader, card, at)
                if door_reader:
                    decision, now = self._decide(holder, door_reader, verdict=card.verdict)
            except RequestError:
                decision = Decision(AccessReason.ROSTER_UNAVAILABLE)
            if finish_enrolment:
                tap = replace(tap, fields={**tap.fields, "enrolling": True})
                decision = Decision(AccessReason.ENROLMENT)
            tap = _with_person(tap, card, holder)

            # Act.
            if door_reader:
                if decision.is_granted and (was_there or self._is_stale(at)):
                    decision = Decision(AccessReason.STALE_TAP)
                self._carry_out(decision, tap, holder, now, at)
            else:
                self._record([tap], at)
        if finish_enrolment:
            finish_enrolment()

    def entry_reader(self, door: DoorSettings) -> DoorReader:
        """A reader for entering by this door, to explain a decision when no reader is named."""
        entry = DoorReader(door, Direction.IN)
        return entry if entry in self._door_readers.values() else DoorReader(door)

    def explain(
        self, door_reader: DoorReader, uid: Uid, at: float | None = None
    ) -> dict[str, object]:
        """The decision that a tap would get, now or `at` that many seconds since 1970.

        This changes nothing. Raises `roster_unavailable`.
        """
        holder = self._roster.holder(str(uid))
        decision, _ = self._decide(holder, door_reader, at)
        return {"granted": decision.is_granted, **_decision_fields(decision, holder)}

    def _decide(
        self,
        holder: Cardholder | None,
        door_reader: DoorReader,
        at: float | None = None,
        verdict: Verdict | None = None,
    ) -> tuple[Decision, Moment]:
        """Gather all that `decide` needs. Returns its decision, and the time that it used."""
        door = door_reader.door
        self._doors.restore()
        now = self._clock.now() if at is None else Moment(at, self._clock.zone)
        last_direction = self._last_direction(holder, door_reader, now)
        context = DoorContext(
            door,
            mode=self._doors.mode(door.id),
            direction=door_reader.direction,
            last_direction=last_direction,
            is_interlocked=self._doors.blocking_door(door.id) is not None,
            failed_check=AccessReason(verdict) if isinstance(verdict, Failure) else None,
        )
        return decide(holder, context, now), now

    def _last_direction(
        self, holder: Cardholder | None, door_reader: DoorReader, now: Moment
    ) -> Direction | None:
        """The direction in which this person last passed a door of the zone, if it still counts."""
        if not holder or not door_reader.direction:
            return None
        door = door_reader.door
        passage = self._roster.last_passage(door.zone, holder.person.id)
        if not passage:
            return None
        direction, passed_at = passage
        max_age = door.passback_hours * _HOUR_SECONDS
        has_expired = max_age and now.is_reliable and abs(now.seconds - passed_at) > max_age
        # Only anti-passback expires. Whoever is inside stays free to leave, however late.
        if has_expired and direction is door_reader.direction:
            return None
        return direction

    def _carry_out(
        self,
        decision: Decision,
        tap: PendingEvent,
        holder: Cardholder | None,
        now: Moment | None,
        at: float,
    ) -> None:
        """Record the tap and the decision, then unlock the door, then signal on the reader."""
        reader = tap.source
        door_reader = self._door_readers[reader]
        door = door_reader.door
        throttle = self._throttles[reader]
        is_unknown = decision.reason is AccessReason.UNKNOWN_CARD
        is_paused = is_unknown and throttle.is_paused(at)
        opens = decision.is_granted and not self._doors.has_output_problem(door.id)

        fields = _access_fields(door_reader, tap, _decision_fields(decision, holder))
        if decision.is_granted:
            uses_left = None
            if opens and holder and now:
                uses_left = self._count_passage(holder, door_reader, now)
            events = [tap, _granted_event(fields, uses_left, opens=opens)]
        else:
            events = [tap, _denied_event(fields, is_paused=is_paused)]
        if is_unknown and throttle.count_unknown_card(at):
            events.append(_paused_event(door, reader))
        self._record(events, at)

        if decision.is_granted:
            # The journal may have had to wait for the disk, and the person may have left by now.
            is_late = self._is_stale(at)
            self._doors.admit(door.id, holder.person if holder else None, is_late=is_late)
            opens = opens and not is_late
        if not is_paused and decision.reason is not AccessReason.ENROLMENT:
            self._feedback(reader, opens, beeps=door.beep)
        _LOGGER.debug("%s: decided %s at %s; opens: %s", reader, decision.reason, door.id, opens)

    def _count_passage(
        self, holder: Cardholder, door_reader: DoorReader, now: Moment
    ) -> int | None:
        """Note the passage for anti-passback, and spend one of the person's uses.

        Returns the uses that are left, or None if they are unlimited. Leaving spends none.
        """
        direction = door_reader.direction
        if direction:
            zone = door_reader.door.zone
            self._roster.note_passage(zone, holder.person.id, direction, now.seconds)
        if direction is Direction.OUT:
            return None
        return self._roster.spend_use(holder)

    def _is_stale(self, at: float) -> bool:
        return time.monotonic() - at > self._freshness.tap_seconds


def _with_person(event: PendingEvent, card: Card, holder: Cardholder | None) -> PendingEvent:
    """Add the holder's id to a card's event, unless the card is lost or may be a copy."""
    if holder and holder.has_lost_card:
        return replace(event, fields={**event.fields, "lost": True})
    if not holder or isinstance(card.verdict, Failure):
        return event
    return replace(event, fields={**event.fields, "person": holder.person.id})


def _access_fields(
    door_reader: DoorReader, tap: PendingEvent, decision: DecisionFields
) -> catalogue.AccessFields:
    """Return the fields that `access_granted` and `access_denied` have in common."""
    where = {"door": door_reader.door.id, "reader": tap.source, "uid": tap.fields["uid"]}
    fields = cast(catalogue.AccessFields, {**where, **decision})
    if door_reader.direction:
        fields["direction"] = door_reader.direction
    return fields


def _granted_event(
    common: catalogue.AccessFields, uses_left: int | None, *, opens: bool
) -> PendingEvent:
    fields = cast(catalogue.AccessGrantedFields, common)
    if uses_left is not None:
        fields["uses"] = uses_left
    if not opens:
        fields["output_unavailable"] = True
    return catalogue.ACCESS_GRANTED.new(common["door"], fields)


def _denied_event(common: catalogue.AccessFields, *, is_paused: bool) -> PendingEvent:
    fields = cast(catalogue.AccessDeniedFields, common)
    if is_paused:
        fields["paused"] = True
    return catalogue.ACCESS_DENIED.new(common["door"], fields)


def _paused_event(door: DoorSettings, reader: str) -> PendingEvent:
    return catalogue.READER_PAUSED.new(
        door.id, {"door": door.id, "reader": reader, "seconds": door.pause_seconds}
    )


def _decision_fields(decision: Decision, holder: Cardholder | None) -> DecisionFields:
    person = holder.person if holder else None
    fields: DecisionFields = {
        "person": person.id if person else None,
        "name": person.name if person else None,
        "groups": person.groups if person else (),
        "reason": decision.reason,
    }
    if decision.is_passback:
        fields["passback"] = True
    return fields
