"""Verbs for doors, for the lockdown of all doors, and for the clock on which schedules depend.

A verb that switches a door does so at once, in its handler. Only its response waits, until the
door's events and state have gone out. A request that could open a door must be fresh, while one
that only locks is carried out however late it comes.
"""

import math
from collections.abc import Mapping
from concurrent.futures import Future
from datetime import datetime
from typing import TypedDict, cast

import voluptuous as vol

from tapgate.access.people import to_seconds
from tapgate.access.tap_handler import DoorReader
from tapgate.api.arguments import Choice, Flag, Number, Text, UidText
from tapgate.api.roster_arguments import DATE_OR_TIME, RecordId
from tapgate.api.states import DoorStatus
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.registry import Effect, verb
from tapgate.cards.uid import Uid
from tapgate.common.durations import SECONDS_PER_DAY
from tapgate.events.enums import Direction, DoorMode
from tapgate.events.records import DecisionFields

_DOOR = {vol.Required("door"): Text()}


class LockdownResult(TypedDict):
    on: bool
    doors: Mapping[str, DoorStatus]
    saved: bool


@verb(
    "bridge/lockdown",
    "Begins or ends the [lockdown](lockdown.md) of all doors. Returns `on`, the states of "
    "the `doors`, and whether the change is `saved` on the disk.",
    {vol.Required("on"): Flag()},
    Effect.ACTS,
    only_locks_if=lambda request: request.get("on") is True,
)
def _set_lockdown(context: RequestContext, on: bool) -> Future[LockdownResult]:
    access = context.access
    if on:
        states = access.doors.begin_lockdown(context.arrived_at)
    else:
        context.require_fresh()
        states = access.doors.end_lockdown(context.arrived_at)
    return cast(Future[LockdownResult], access.door_responses.after_lockdown(on, states))


@verb(
    "door/unlock",
    "Unlocks the door for `seconds`, by default its `unlock_seconds`. Returns the door's state.",
    {**_DOOR, vol.Optional("seconds"): Number(0.1, SECONDS_PER_DAY)},
    Effect.SWITCHES_DOOR,
)
def _unlock(context: RequestContext, door: str, seconds: float | None = None) -> Future[DoorStatus]:
    context.require_fresh()
    state = context.access.doors.unlock(door, seconds)
    return cast(Future[DoorStatus], context.access.door_responses.after_unlock(state))


class DoorChange(DoorStatus):
    saved: bool


@verb(
    "door/lock",
    "Locks the door now. This also ends the mode `open`, and open hours that are under way. "
    "Returns the door's state, and whether the change is `saved` on the disk.",
    _DOOR,
    Effect.SWITCHES_DOOR,
    only_locks_if=lambda request: True,
)
def _lock(context: RequestContext, door: str) -> Future[DoorChange]:
    state = context.access.doors.lock(door)
    return cast(Future[DoorChange], context.access.door_responses.after_change(state))


@verb(
    "door/mode",
    "Sets the door's [mode](doors.md#modes). Returns the door's state, and whether the mode is "
    "`saved` on the disk.",
    {**_DOOR, vol.Required("mode"): Choice(tuple(DoorMode))},
    Effect.SWITCHES_DOOR,
    only_locks_if=lambda request: request.get("mode") == DoorMode.LOCKDOWN,
)
def _set_mode(context: RequestContext, door: str, mode: str) -> Future[DoorChange]:
    if mode != DoorMode.LOCKDOWN:
        context.require_fresh()
    state = context.access.doors.set_mode(door, DoorMode(mode), context.arrived_at)
    return cast(Future[DoorChange], context.access.door_responses.after_change(state))


@verb(
    "door/forgive",
    "Forgets on which side of the door a `person` is, so that anti-passback lets them pass. "
    "Without a `person`, it forgets that of everybody.",
    {**_DOOR, vol.Optional("person"): RecordId()},
    Effect.ACTS,
)
def _forgive(context: RequestContext, door: str, person: str | None = None) -> Future[None]:
    zone = context.access.doors.settings(door).zone
    return context.access.roster_writer.change(
        lambda transaction: transaction.forgive_passback(zone, person)
    )


class AccessExplanation(DecisionFields):
    granted: bool


@verb(
    "access/explain",
    "Returns whether a tap of that card would be `granted`, the `reason`, and the `person` who "
    "holds the card. It changes nothing.",
    {
        **_DOOR,
        vol.Required("uid"): UidText(),
        vol.Optional("at"): DATE_OR_TIME,
        vol.Optional("direction"): Choice(tuple(Direction)),
    },
    Effect.READS,
)
def _explain(
    context: RequestContext,
    door: str,
    uid: Uid,
    at: str | None = None,
    direction: str | None = None,
) -> Future[AccessExplanation]:
    tap_handler = context.access.tap_handler
    settings = context.access.doors.settings(door)
    if direction:
        door_reader = DoorReader(settings, Direction(direction))
    else:
        door_reader = tap_handler.entry_reader(settings)
    seconds = None
    if at:
        seconds = to_seconds(datetime.fromisoformat(at), context.timezone)
        if math.isinf(seconds):
            raise invalid("at: expected a year from 1970 to 9000.")

    def explain() -> AccessExplanation:
        return cast(AccessExplanation, tap_handler.explain(door_reader, uid, seconds))

    return context.worker.submit(explain)


@verb(
    "clock/accept",
    "Tells the bridge that its clock is right, which ends any [doubt](doors.md#the-clock).",
    {},
    Effect.ACTS,
)
def _accept_clock(context: RequestContext) -> Future[None]:
    def accept() -> None:
        context.access.clock.accept()
        context.access.write_behind.save()

    return context.worker.submit(accept)
