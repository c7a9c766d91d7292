"""The rules that say whether a card opens a door.

`decide` is a pure function. It gets the cardholder, the door and the time as plain values, and uses
no clock, store or socket.
"""

from dataclasses import dataclass
from datetime import datetime, tzinfo

from tapgate.access.people import Group, Person
from tapgate.access.schedule import Holiday, open_span
from tapgate.access.settings import DoorSettings, Passback
from tapgate.events.enums import AccessReason, Direction, DoorMode


@dataclass(frozen=True, slots=True)
class Moment:
    """A point in time, with the bridge's time zone, and whether its clock can be relied on."""

    seconds: float
    """Since 1970."""
    zone: tzinfo | None
    is_reliable: bool = True

    @property
    def wall(self) -> datetime:
        """The local time, without a zone.

        It stands still through the hour that is repeated when summer time ends, so that no schedule
        starts or ends twice in that night.
        """
        wall = datetime.fromtimestamp(self.seconds, self.zone)
        # In the repeated hour, step back to the last second before the clocks changed.
        earlier = self.seconds // 60 * 60 - 1
        while wall.fold:
            wall = datetime.fromtimestamp(earlier, self.zone)
            earlier -= 60
        return wall.replace(tzinfo=None)


@dataclass(frozen=True, slots=True)
class Cardholder:
    """The person whose card was tapped, with their groups and the holidays, from the roster."""

    person: Person
    has_lost_card: bool
    """Whether this card has been reported lost."""
    groups: tuple[Group, ...]
    holidays: tuple[Holiday, ...]
    allotment: int = 0
    """A counter that changes whenever the person is given a new number of uses."""
    has_unknown_restriction: bool = False
    """Whether a newer hub limits the person's access in a way that this version cannot check."""


@dataclass(frozen=True, slots=True)
class DoorContext:
    """What a decision needs to know about the door and the reader, at the moment of the tap."""

    door: DoorSettings
    mode: DoorMode = DoorMode.NORMAL
    direction: Direction | None = None
    """Whether the reader is on the way in or out, if the config says."""
    last_direction: Direction | None = None
    """The direction in which this person last passed a door of the same zone."""
    is_interlocked: bool = False
    """Whether another door must shut before this one may open."""
    failed_check: AccessReason | None = None
    """Why the card has not proved to be genuine, at a door that requires that."""


@dataclass(frozen=True, slots=True)
class Decision:
    """The reason for granting or denying access."""

    reason: AccessReason
    is_passback: bool = False
    """Whether the person is going in twice, or out twice, at a door with anti-passback."""

    @property
    def is_granted(self) -> bool:
        return self.reason in (AccessReason.ALLOWED, AccessReason.LEAVING)


def decide(holder: Cardholder | None, context: DoorContext, now: Moment) -> Decision:
    """Apply the rules in order. The first that denies gives the reason."""
    door = context.door
    if context.mode is DoorMode.LOCKDOWN:
        return Decision(AccessReason.LOCKDOWN)
    if holder is None:
        return Decision(AccessReason.UNKNOWN_CARD)
    if card_refusal := context.failed_check or _refusal_by_card(holder):
        return Decision(card_refusal)

    is_leaving = context.direction is Direction.OUT
    refusal = _refusal_by_permissions(holder, door.id, now)
    if refusal:
        # Whoever has come in may go out by one of their doors, however late it has become.
        if not (is_leaving and context.last_direction is Direction.IN):
            return Decision(refusal)
        if not any(door.id in group.doors for group in holder.groups):
            return Decision(AccessReason.NO_PERMISSION)

    is_repeat = context.direction is not None and context.direction is context.last_direction
    is_passback = is_repeat and door.anti_passback is not Passback.OFF
    if is_passback and door.anti_passback is Passback.ENFORCE and not is_leaving:
        return Decision(AccessReason.ANTI_PASSBACK, is_passback)
    if context.is_interlocked:
        return Decision(AccessReason.INTERLOCK)
    return Decision(AccessReason.LEAVING if refusal else AccessReason.ALLOWED, is_passback)


def _refusal_by_card(holder: Cardholder) -> AccessReason | None:
    """Why the card opens no door at all, not even to leave, or None if it may."""
    if holder.has_lost_card:
        return AccessReason.LOST_CARD
    if not holder.person.enabled:
        return AccessReason.DISABLED
    return None


def _refusal_by_permissions(holder: Cardholder, door: str, now: Moment) -> AccessReason | None:
    """Why the person's validity, groups or remaining uses deny, or None if none does."""
    if holder.has_unknown_restriction:
        return AccessReason.UNKNOWN_RESTRICTION
    refusal = refusal_by_validity(holder.person, now) or _refusal_by_groups(holder, door, now)
    if not refusal and holder.person.uses == 0:
        return AccessReason.NO_USES_LEFT
    return refusal


def refusal_by_validity(person: Person, now: Moment) -> AccessReason | None:
    """Why the person's `valid_from` or `valid_until` denies, or None if neither does."""
    if not (person.valid_from or person.valid_until):
        return None
    if not now.is_reliable:
        return AccessReason.CLOCK_UNRELIABLE
    start, end = person.validity(now.zone)
    if now.seconds < start:
        return AccessReason.NOT_YET_VALID
    if now.seconds >= end:
        return AccessReason.EXPIRED
    return None


def _refusal_by_groups(holder: Cardholder, door: str, now: Moment) -> AccessReason | None:
    """Why none of the person's groups opens this door now, or None if one does."""
    schedules = [group.schedule for group in holder.groups if door in group.doors]
    if not schedules:
        return AccessReason.NO_PERMISSION
    if not all(schedules):  # A group without a schedule has access at all times.
        return None
    if not now.is_reliable:
        return AccessReason.CLOCK_UNRELIABLE
    windows = [window for schedule in schedules for window in schedule]
    wall = now.wall
    if open_span(windows, wall, holder.holidays):
        return None
    if open_span(windows, wall):  # It would be open, if today were not a holiday.
        return AccessReason.HOLIDAY
    return AccessReason.OUTSIDE_SCHEDULE
