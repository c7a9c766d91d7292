"""The kinds of value that describe people, groups, holidays and lessons. Each describes itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import voluptuous as vol

from tapgate.access import people
from tapgate.access.schedule import Holiday, Window, parse_days, parse_minute
from tapgate.api.arguments import UNBOUNDED, Date, Flag, ListOf, Number, Text, Textual
from tapgate.attendance.timetable import MOST_CANCELLED, Lesson
from tapgate.cards.uid import Uid
from tapgate.common.validation import Fields


@dataclass(frozen=True, slots=True)
class Checked(Textual):
    """Text that a function reads, which raises ValueError."""

    read: Callable[[str], Any]
    description: str

    def __call__(self, value: object) -> Any:
        try:
            return self.read(Text(1000)(value))
        except ValueError as error:
            raise vol.Invalid(str(error)) from error

    def __str__(self) -> str:
        return self.description


@dataclass(frozen=True, slots=True)
class Shaped:
    """An object. `make` may raise ValueError."""

    fields: Mapping[Any, Any]
    make: Callable[[dict[str, Any]], Any]
    description: str

    def __call__(self, value: object) -> Any:
        if not isinstance(value, dict):
            raise vol.Invalid(f"expected an object with {', '.join(map(str, self.fields))}.")
        try:
            return self.make(Fields(self.fields)(value))
        except ValueError as error:
            raise vol.Invalid(str(error)) from error

    def __str__(self) -> str:
        return self.description


class Reference(Textual):
    """An id, or the object that has it."""

    def __call__(self, value: object) -> str:
        return str(ID(value.get("id") if isinstance(value, dict) else value))

    def __str__(self) -> str:
        return "an id"


@dataclass(frozen=True, slots=True)
class OrNull:
    kind: Callable[[object], Any]

    def __call__(self, value: object) -> Any:
        return None if value is None else self.kind(value)


def _without(*ignored: str) -> Callable[[dict[str, Any]], dict[str, Any]]:
    return lambda given: {name: value for name, value in given.items() if name not in ignored}


def _holiday(given: dict[str, Any]) -> Holiday:
    last = given.get("to", given["from"])
    return Holiday(given["id"], given["from"], last, given.get("yearly", False))


ID = Checked(people.checked_id, "an id")
LIMIT_IN_TIME = Checked(people.checked_limit, "a date or a time like 2026-12-21T08:00")
_CARDS = ListOf(Checked(lambda typed: people.checked_card(Uid.parse(typed)), "a UID"))
_MINUTE = Checked(parse_minute, "a time like 08:00")
_WINDOW = Shaped(
    {
        vol.Required("days"): ListOf(Text()),
        vol.Required("from"): _MINUTE,
        vol.Required("to"): _MINUTE,
    },
    lambda given: Window(parse_days(given["days"]), given["from"], given["to"]),
    "with `days`, `from` and `to`",
)
_ABOUT = {
    "cards": _CARDS,
    "lost_cards": _CARDS,
    "groups": ListOf(ID, people.MOST_GROUPS),
    "valid_from": OrNull(LIMIT_IN_TIME),
    "valid_until": OrNull(LIMIT_IN_TIME),
    "enabled": Flag(),
    "uses": OrNull(Number(0, people.MOST_USES, whole=True)),
}
_NAME = Checked(people.checked_name, "a name")

# A record may hold the fields that only lists give, so that what was listed can be set as it is.
# They are ignored: only a `revision` beside the record is checked.
_LISTED = {"revision": Text()}
IF_UNCHANGED = {vol.Optional("revision"): Checked(str, "[a revision](people.md#revisions)")}

PERSON = Shaped(
    {vol.Required("id"): ID, "name": _NAME, **_ABOUT, **_LISTED},
    _without("revision"),
    "[a person](#people)",
)
NEW_PERSON = Shaped(
    {"id": ID, vol.Required("name"): _NAME, **_ABOUT, **_LISTED},
    _without("revision"),
    "[a person](#people)",
)
GROUP = Shaped(
    {
        vol.Required("id"): ID,
        "doors": ListOf(Text(), 1000),
        "schedule": ListOf(_WINDOW),
        "members": Number(0, UNBOUNDED, whole=True),
        **_LISTED,
    },
    _without("members", "revision"),
    "[a group](#groups)",
)
HOLIDAY = Shaped(
    {
        vol.Required("id"): ID,
        vol.Required("from"): Date(),
        "to": Date(),
        "yearly": Flag(),
        **_LISTED,
    },
    _holiday,
    "[a holiday](#holidays)",
)


def _lesson(given: dict[str, Any]) -> tuple[Lesson, bool]:
    """With whether it keeps the cancellations that it has."""
    given.pop("revision", None)
    window = Window(parse_days(given.pop("days")), given.pop("from"), given.pop("to"))
    cancelled, name = given.pop("cancelled", None), given.pop("name", given["id"])
    return Lesson(
        name=name, window=window, cancelled=frozenset(cancelled or ()), **given
    ), cancelled is None


LESSON = Shaped(
    {
        vol.Required("id"): ID,
        "name": _NAME,
        vol.Required("room"): Text(),
        vol.Required("group"): ID,
        **_WINDOW.fields,
        "late_after_minutes": Number(0, 1440, whole=True),
        "valid_from": OrNull(Date()),
        "valid_until": OrNull(Date()),
        "cancelled": ListOf(Date(), MOST_CANCELLED),
        **_LISTED,
    },
    _lesson,
    "[a lesson](#lessons)",
)
