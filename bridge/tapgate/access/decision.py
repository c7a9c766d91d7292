"""Whether a card opens a door. No clock, store or socket is in reach."""

from dataclasses import dataclass
from datetime import datetime, tzinfo

from tapgate.access.people import Group, Person
from tapgate.access.schedule import Holiday, opening
from tapgate.access.settings import DoorSettings, Passback
from tapgate.events.enums import AccessReason, Direction, DoorMode


@dataclass(frozen=True, slots=True)
class Moment:
    seconds: float
    """Since 1970."""
    zone: tzinfo | None
    is_reliable: bool = True

    @property
    def wall(self) -> datetime:
        """The time on the site's clock, which stands still through the hour that autumn repeats.

        So no schedule starts or ends twice in that night.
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
    """The person whose card it is, with what the roster says of their groups."""

    person: Person
    has_lost_it: bool
    groups: tuple[Group, ...]
    holidays: tuple[Holiday, ...]
    allotment: int = 0
    """Changes whenever the person is given a new number of uses."""


@dataclass(frozen=True, slots=True)
class DoorContext:
    """A door as someone finds it."""

    door: DoorSettings
    mode: DoorMode = DoorMode.NORMAL
    direction: Direction | None = None
    last_direction: Direction | None = None
    """In which that person last passed a door of its zone."""
    is_interlocked: bool = False
    failed_check: AccessReason | None = None
    """Why the card has not given the proof that the reader requires."""


@dataclass(frozen=True, slots=True)
class Decision:
    reason: AccessReason
    is_passback: bool = False

    @property
    def is_granted(self) -> bool:
        return self.reason in (AccessReason.ALLOWED, AccessReason.LEAVING)


def decide(holder: Cardholder | None, way: DoorContext, now: Moment) -> Decision:
    if way.mode is DoorMode.LOCKDOWN:
        return Decision(AccessReason.LOCKDOWN)
    if holder is None:
        return Decision(AccessReason.UNKNOWN_CARD)
    if way.failed_check or holder.has_lost_it:
        return Decision(way.failed_check or AccessReason.LOST_CARD)
    if not holder.person.enabled:
        return Decision(AccessReason.DISABLED)
    is_leaving = way.direction is Direction.OUT
    refusal = refusal_by_validity(holder.person, now) or _by_groups(holder, way.door.id, now)
    if not refusal and holder.person.uses == 0:
        refusal = AccessReason.NO_USES_LEFT
    # Whoever has come in may go out again, however late it has become.
    if refusal and not (is_leaving and way.last_direction is Direction.IN):
        return Decision(refusal)
    if refusal and not any(way.door.id in group.doors for group in holder.groups):
        return Decision(AccessReason.NO_PERMISSION)
    is_repeat = way.direction is not None and way.direction is way.last_direction
    is_passback = is_repeat and way.door.anti_passback is not Passback.OFF
    if is_passback and way.door.anti_passback is Passback.ENFORCE and not is_leaving:
        return Decision(AccessReason.ANTI_PASSBACK, is_passback)
    if way.is_interlocked:
        return Decision(AccessReason.INTERLOCK)
    return Decision(AccessReason.LEAVING if refusal else AccessReason.ALLOWED, is_passback)


def refusal_by_validity(person: Person, now: Moment) -> AccessReason | None:
    if not (person.valid_from or person.valid_until):
        return None
    if not now.is_reliable:
        return AccessReason.CLOCK_UNRELIABLE
    start, end = person.validity(now.zone)
    if now.seconds < start:
        return AccessReason.NOT_YET_VALID
    return AccessReason.EXPIRED if now.seconds >= end else None


def _by_groups(holder: Cardholder, door: str, now: Moment) -> AccessReason | None:
    schedules = [group.schedule for group in holder.groups if door in group.doors]
    if not schedules:
        return AccessReason.NO_PERMISSION
    if not all(schedules):
        return None
    if not now.is_reliable:
        return AccessReason.CLOCK_UNRELIABLE
    windows, wall = [window for schedule in schedules for window in schedule], now.wall
    if opening(windows, wall, holder.holidays):
        return None
    return AccessReason.HOLIDAY if opening(windows, wall) else AccessReason.OUTSIDE_SCHEDULE
