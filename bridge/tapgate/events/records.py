"""The JSON objects that appear both in events and in retained states or the results of verbs.

These only describe payloads, for mypy and for the generated reference. The docstring of a class
that a payload holds is published in the AsyncAPI document. `from` is a Python keyword, so objects
with that key get it from a base that is written in TypedDict's functional syntax.
"""

from collections.abc import Sequence
from typing import Literal, NotRequired, TypedDict

from tapgate.events.enums import AccessReason, WalletOperation
from tapgate.events.json_types import DateString, TimeString, UidString

VisitFlag = Literal["no_check_in", "no_check_out"]

_ClockRange = TypedDict("_ClockRange", {"from": str, "to": str})
_DateRange = TypedDict("_DateRange", {"from": DateString, "to": DateString})
_OpenTimeRange = TypedDict("_OpenTimeRange", {"from": TimeString | None, "to": TimeString | None})


class PersonName(TypedDict):
    """A person's id and name. Both are null if nobody is known, or the person has been erased."""

    person: str | None
    name: str | None


class DecisionFields(PersonName):
    """Whose card was tapped at a door, and why the tap is granted or denied."""

    groups: Sequence[str]
    reason: AccessReason
    passback: NotRequired[bool]


class WeeklyHours(_ClockRange):
    """The same hours on some days of each week. `from` and `to` are times such as 08:00."""

    days: Sequence[str]


class GroupFields(TypedDict):
    """The doors that a group's members may open, and when."""

    doors: Sequence[str]
    schedule: Sequence[WeeklyHours]


class HolidayFields(_DateRange):
    """The first and last day of a holiday, and whether it comes again each year."""

    yearly: bool


class LessonFields(WeeklyHours):
    """When and where a weekly lesson is held, and for which group."""

    name: str
    room: str
    group: str
    late_after_minutes: int
    valid_from: DateString | None
    valid_until: DateString | None
    cancelled: Sequence[DateString]


class SittingRecord(TypedDict):
    """One lesson on one date."""

    date: DateString
    lesson: str
    name: str
    room: str
    group: str
    starts: TimeString
    late_at: TimeString
    ends: TimeString
    cancelled: bool
    unavailable_seconds: int


class VisitFields(_OpenTimeRange):
    """A person's stay in a room. `visit` is its number, and `flag` names a tap that is missing."""

    visit: int
    hours: float | None
    flag: VisitFlag | None


class PaymentFields(TypedDict):
    """A change to the balance of a wallet on a card. Amounts are in minor units, such as cents."""

    reader: str
    wallet: str
    uid: UidString
    operation: WalletOperation
    amount: int
    balance: int | None
