"""A tap's way: roster, decision, journal, door, and the reader's answer. On the port's thread."""

import contextlib
import threading
import time
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Protocol

from tapgate.access.clock_guard import ClockGuard
from tapgate.access.decision import Cardholder, Decision, DoorContext, Moment, decide
from tapgate.access.door_event_queue import DoorListener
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
from tapgate.events.enums import AccessReason, Direction
from tapgate.events.event import PendingEvent

_HOUR_SECONDS = 3600


class ReaderFeedback(Protocol):
    def __call__(self, reader: str, is_yes: bool, *, beeps: bool = True, times: int = 1) -> None:
        """`times` tells up to three kinds of yes apart."""


@dataclass(frozen=True, slots=True)
class DoorReader:
    """Where a reader stands."""

    door: DoorSettings
    direction: Direction | None = None


class TapHandler:
    def __init__(
        self,
        roster: Roster,
        doors: Doors,
        clock: ClockGuard,
        enrolments: Enrolments,
        audience: DoorListener,
        signal: ReaderFeedback,
        freshness: FreshnessLimits,
    ) -> None:
        self._posts: Mapping[str, DoorReader] = {}
        self._roster = roster
        self._doors = doors
        self._clock = clock
        self._enrolments = enrolments
        self._audience = audience
        self._signal = signal
        self._freshness = freshness
        self._pauses: dict[str, UnknownCardThrottle] = {}
        # A last use must not be spent at two doors at once.
        self._lock = threading.Lock()

    def pause_decisions(self) -> AbstractContextManager[object]:
        """Taps wait meanwhile."""
        return self._lock

    def configure(self, posts: Mapping[str, DoorReader]) -> None:
        """By reader."""
        self._posts = posts
        for reader, post in posts.items():
            terms = post.door.pause_after, post.door.pause_seconds
            if reader not in self._pauses or self._pauses[reader].terms != terms:
                self._pauses[reader] = UnknownCardThrottle(*terms)

    def card_left(self, removal: PendingEvent, card: Card, at: float) -> None:
        holder = None
        with contextlib.suppress(RequestError):
            holder = self._roster.holder(str(card.uid))
        self._audience.record([_with_person(removal, card, holder)], at)

    def card_tapped(self, tap: PendingEvent, card: Card, at: float, *, was_there: bool) -> None:
        """`was_there` means that it already lay on the reader when that came up."""
        reader, holder, enrol, now = tap.source, None, None, None
        with self._lock:
            if (post := self._posts.get(reader)) and post.door.require and not card.verdict:
                # The door has just been told to require a proof, and its reader not yet.
                card = replace(card, verdict=Failure.CHECK_INTERRUPTED)
            try:
                holder = self._roster.holder(str(card.uid))
                enrol = None if holder else self._enrolments.claim(reader, card, at)
                if post:
                    decision, now = self._decide(holder, post, verdict=card.verdict)
            except RequestError:
                decision = Decision(AccessReason.ROSTER_UNAVAILABLE)
            if enrol:
                tap = replace(tap, fields={**tap.fields, "enrolling": True})
            if not post:
                self._audience.record([_with_person(tap, card, holder)], at)
            else:
                if enrol:
                    decision = Decision(AccessReason.ENROLMENT)
                elif decision.is_granted and (was_there or self._is_stale(at)):
                    decision = Decision(AccessReason.STALE_TAP)
                self._carry_out(decision, _with_person(tap, card, holder), holder, now, at)
        if enrol:
            enrol()

    def way_in(self, door: DoorSettings) -> DoorReader:
        post = DoorReader(door, Direction.IN)
        return post if post in self._posts.values() else DoorReader(door)

    def explain(self, post: DoorReader, uid: Uid, at: float | None = None) -> dict[str, object]:
        """What a tap would get, now or at another time. Raises `roster_unavailable`."""
        holder = self._roster.holder(str(uid))
        decision, _ = self._decide(holder, post, at)
        return {"granted": decision.is_granted, **_describe(decision, holder)}

    def _decide(
        self,
        holder: Cardholder | None,
        post: DoorReader,
        at: float | None = None,
        verdict: Verdict | None = None,
    ) -> tuple[Decision, Moment]:
        door, last_direction = post.door, None
        self._doors.restore()
        now = self._clock.now() if at is None else Moment(at, self._clock.zone)
        if holder and post.direction:
            direction, then = self._roster.last_passage(door.zone, holder.person.id) or (None, 0)
            limit = door.passback_hours * _HOUR_SECONDS
            is_forgotten = limit and now.is_reliable and abs(now.seconds - then) > limit
            # Whoever is inside stays free to leave, however long ago they came.
            if not is_forgotten or direction is not post.direction:
                last_direction = direction
        is_interlocked = self._doors.in_the_way(door.id) is not None
        mode, failed = (
            self._doors.mode(door.id),
            AccessReason(verdict) if isinstance(verdict, Failure) else None,
        )
        way = DoorContext(door, mode, post.direction, last_direction, is_interlocked, failed)
        return decide(holder, way, now), now

    def _carry_out(
        self,
        decision: Decision,
        tap: PendingEvent,
        holder: Cardholder | None,
        now: Moment | None,
        at: float,
    ) -> None:
        reader = tap.source
        post, pause = self._posts[reader], self._pauses[reader]
        head = {"door": post.door.id, "reader": reader}
        fields = {**head, "uid": tap.fields["uid"], **_describe(decision, holder)}
        if post.direction:
            fields["direction"] = post.direction
        opens = decision.is_granted and not self._doors.has_dead_output(post.door.id)
        if opens and holder and now:
            fields |= self._pass(holder, post, now)
        elif decision.is_granted:
            fields["output_unavailable"] = True
        is_unknown = decision.reason is AccessReason.UNKNOWN_CARD
        if is_paused := is_unknown and pause.holds(at):
            fields["paused"] = True
        kind = "access_granted" if decision.is_granted else "access_denied"
        notices = [tap, PendingEvent(kind, post.door.id, fields)]
        if is_unknown and pause.count(at):
            seconds = {"seconds": post.door.pause_seconds}
            notices.append(PendingEvent("reader_paused", post.door.id, head | seconds))
        self._audience.record(notices, at)
        if decision.is_granted:
            # The journal may have had to wait for the disk.
            is_late = self._is_stale(at)
            who = {name: fields[name] for name in ("person", "groups")}
            self._doors.admit(post.door.id, who, is_late=is_late)
            opens = opens and not is_late
        if not is_paused and decision.reason is not AccessReason.ENROLMENT:
            self._signal(reader, opens, beeps=post.door.beep)

    def _pass(self, holder: Cardholder, post: DoorReader, now: Moment) -> dict[str, object]:
        if post.direction:
            self._roster.note_passage(post.door.zone, holder.person.id, post.direction, now.seconds)
        left = None if post.direction is Direction.OUT else self._roster.spend_use(holder)
        return {} if left is None else {"uses": left}

    def _is_stale(self, at: float) -> bool:
        return time.monotonic() - at > self._freshness.tap_seconds


def _with_person(notice: PendingEvent, card: Card, holder: Cardholder | None) -> PendingEvent:
    """A card that is lost, or may be a copy, does not stand for its holder."""
    if holder and holder.has_lost_it:
        return replace(notice, fields={**notice.fields, "lost": True})
    if not holder or isinstance(card.verdict, Failure):
        return notice
    return replace(notice, fields={**notice.fields, "person": holder.person.id})


def _describe(decision: Decision, holder: Cardholder | None) -> dict[str, object]:
    person = holder.person if holder else None
    return {
        "person": person and person.id,
        "name": person and person.name,
        "groups": person.groups if person else (),
        "reason": decision.reason,
        **({"passback": True} if decision.is_passback else {}),
    }
