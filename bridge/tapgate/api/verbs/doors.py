"""Verbs for doors. Each acts at once, and answers when its events and state have gone out."""

import math
from datetime import datetime

import voluptuous as vol

from tapgate.access.people import instant
from tapgate.access.tap_handler import DoorReader
from tapgate.api.arguments import Choice, Flag, Number, Text, UidText
from tapgate.api.roster_arguments import LIMIT_IN_TIME, Reference
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.table import verb
from tapgate.cards.uid import Uid
from tapgate.events.enums import Direction, DoorMode

_DOOR = {vol.Required("door"): Text()}


@verb(
    "bridge/lockdown",
    "Begins or ends the [lockdown](doors.md#lockdown) of all doors. Gives `on`, the states of the "
    "`doors`, and whether it is `saved`.",
    {vol.Required("on"): Flag()},
)
def _lockdown(services: RequestContext, on: bool) -> Outcome:
    access = services.access
    if on:
        states = access.doors.begin_lockdown(services.arrived_at)
    else:
        services.require_fresh()
        states = access.doors.end_lockdown(services.arrived_at)
    return access.answers.after_lockdown(on, states)


@verb(
    "door/unlock",
    "Unlocks for `seconds`, by default the door's `unlock_seconds`. Gives its state.",
    {**_DOOR, vol.Optional("seconds"): Number(0.1, 86_400)},
)
def _unlock(services: RequestContext, door: str, seconds: float | None = None) -> Outcome:
    services.require_fresh()
    state = services.access.doors.unlock(door, seconds)
    return services.access.answers.after_unlock(state)


@verb(
    "door/lock",
    "Locks now. It also ends the mode `open`, and open hours that are under way. Gives its state.",
    _DOOR,
)
def _lock(services: RequestContext, door: str) -> Outcome:
    state = services.access.doors.lock(door)
    return services.access.answers.after_change(state)


@verb(
    "door/mode",
    "Sets the [mode](#modes). Gives the door's state, and whether the mode is `saved` on the disk.",
    {**_DOOR, vol.Required("mode"): Choice(tuple(DoorMode))},
)
def _mode(services: RequestContext, door: str, mode: str) -> Outcome:
    if mode != DoorMode.LOCKDOWN:
        services.require_fresh()
    state = services.access.doors.set_mode(door, DoorMode(mode), services.arrived_at)
    return services.access.answers.after_change(state)


@verb(
    "door/forgive",
    "Forgets on which side of the door a person is, or without one, everybody.",
    {**_DOOR, vol.Optional("person"): Reference()},
)
def _forgive(services: RequestContext, door: str, person: str | None = None) -> Outcome:
    zone = services.access.doors.settings(door).zone
    return services.access.roster_writer.change(lambda editor: editor.forgive(zone, person))


@verb(
    "access/explain",
    "Gives whether a tap would be `granted`, its `reason`, and the `person`. It changes nothing.",
    {
        **_DOOR,
        vol.Required("uid"): UidText(),
        vol.Optional("at"): LIMIT_IN_TIME,
        vol.Optional("direction"): Choice(tuple(Direction)),
    },
)
def _explain(
    services: RequestContext,
    door: str,
    uid: Uid,
    at: str | None = None,
    direction: str | None = None,
) -> Outcome:
    gate, settings = services.access.tap_handler, services.access.doors.settings(door)
    post = DoorReader(settings, Direction(direction)) if direction else gate.way_in(settings)
    seconds = instant(datetime.fromisoformat(at), services.timezone) if at else None
    if seconds and math.isinf(seconds):
        raise invalid("at: expected a year from 1970 to 9000.")
    return services.worker.submit(lambda: gate.explain(post, uid, seconds))


@verb(
    "clock/accept",
    "Says that the bridge's clock is right, and so ends any [doubt](#the-clock).",
    {},
)
def _accept_clock(services: RequestContext) -> Outcome:
    def accept() -> None:
        services.access.clock.accept()
        services.access.memory.save()

    return services.worker.submit(accept)
