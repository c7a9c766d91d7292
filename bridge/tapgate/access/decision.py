"""Whether a card opens a door. No clock, store or socket is in reach."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from enum import StrEnum

from tapgate.access.people import Group, Person
from tapgate.access.schedule import Holiday, opening
from tapgate.access.settings import Direction, DoorSettings, Mode, Passback


class Reason(StrEnum):
    ALLOWED = "allowed"
    LEAVING = "leaving"
    LOCKDOWN = "lockdown"
    UNKNOWN_CARD = "unknown_card"
    LOST_CARD = "lost_card"
    UNAUTHENTICATED_CARD = "unauthenticated_card"
    REPLAYED_EXCHANGE = "replayed_exchange"
    CHECK_INTERRUPTED = "check_interrupted"
    DISABLED = "disabled"
    NOT_YET_VALID = "not_yet_valid"
    EXPIRED = "expired"
    NO_PERMISSION = "no_permission"
    OUTSIDE_SCHEDULE = "outside_schedule"
    HOLIDAY = "holiday"
    CLOCK_UNRELIABLE = "clock_unreliable"
    NO_USES_LEFT = "no_uses_left"
    ANTI_PASSBACK = "anti_passback"
    INTERLOCK = "interlock"
    ENROLMENT = "enrolment"
    STALE_TAP = "stale_tap"
    ROSTER_UNAVAILABLE = "roster_unavailable"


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
class Holder:
    """The person whose card it is, with what the roster says of their groups."""

    person: Person
    has_lost_it: bool
    groups: tuple[Group, ...]
    holidays: tuple[Holiday, ...]
    allotment: int = 0
    """Changes whenever the person is given a new number of uses."""


@dataclass(frozen=True, slots=True)
class Way:
    """A door as someone finds it."""

    door: DoorSettings
    mode: Mode = Mode.NORMAL
    direction: Direction | None = None
    last_direction: Direction | None = None
    """In which that person last passed a door of its zone."""
    is_interlocked: bool = False
    failed_check: Reason | None = None
    """Why the card has not given the proof that the reader requires."""


@dataclass(frozen=True, slots=True)
class Decision:
    reason: Reason
    is_passback: bool = False

    @property
    def is_granted(self) -> bool:
        return self.reason in (Reason.ALLOWED, Reason.LEAVING)


def decide(holder: Holder | None, way: Way, now: Moment) -> Decision:
    if way.mode is Mode.LOCKDOWN:
        return Decision(Reason.LOCKDOWN)
    if holder is None:
        return Decision(Reason.UNKNOWN_CARD)
    if way.failed_check or holder.has_lost_it:
        return Decision(way.failed_check or Reason.LOST_CARD)
    if not holder.person.enabled:
        return Decision(Reason.DISABLED)
    is_leaving = way.direction is Direction.OUT
    refusal = refusal_by_validity(holder.person, now) or _by_groups(holder, way.door.id, now)
    if not refusal and holder.person.uses == 0:
        refusal = Reason.NO_USES_LEFT
    # Whoever has come in may go out again, however late it has become.
    if refusal and not (is_leaving and way.last_direction is Direction.IN):
        return Decision(refusal)
    if refusal and not any(way.door.id in group.doors for group in holder.groups):
        return Decision(Reason.NO_PERMISSION)
    is_repeat = way.direction is not None and way.direction is way.last_direction
    is_passback = is_repeat and way.door.anti_passback is not Passback.OFF
    if is_passback and way.door.anti_passback is Passback.ENFORCE and not is_leaving:
        return Decision(Reason.ANTI_PASSBACK, is_passback)
    if way.is_interlocked:
        return Decision(Reason.INTERLOCK)
    return Decision(Reason.LEAVING if refusal else Reason.ALLOWED, is_passback)


def refusal_by_validity(person: Person, now: Moment) -> Reason | None:
    if not (person.valid_from or person.valid_until):
        return None
    if not now.is_reliable:
        return Reason.CLOCK_UNRELIABLE
    start, end = person.validity(now.zone)
    if now.seconds < start:
        return Reason.NOT_YET_VALID
    return Reason.EXPIRED if now.seconds >= end else None


def _by_groups(holder: Holder, door: str, now: Moment) -> Reason | None:
    schedules = [group.schedule for group in holder.groups if door in group.doors]
    if not schedules:
        return Reason.NO_PERMISSION
    if not all(schedules):
        return None
    if not now.is_reliable:
        return Reason.CLOCK_UNRELIABLE
    windows, wall = [window for schedule in schedules for window in schedule], now.wall
    if opening(windows, wall, holder.holidays):
        return None
    return Reason.HOLIDAY if opening(windows, wall) else Reason.OUTSIDE_SCHEDULE
