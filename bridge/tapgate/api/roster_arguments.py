"""Validators for the arguments that are people, groups, holidays and lessons, or their ids.

They work like those in `arguments`. A record may hold the fields that the bridge adds when it lists
one (`revision`, and a group's `members`), so that a listed record can be sent back as it is. Those
fields are ignored. Only the request's own `revision` argument is checked (see `IF_UNCHANGED`).

A validator's `description` goes into the manual's table of verbs, so it may have a Markdown link.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import voluptuous as vol

from tapgate.access import people
from tapgate.access.schedule import Holiday, Window, parse_days, parse_minute
from tapgate.api.arguments import UNBOUNDED, Date, Flag, ListOf, Number, Text, Textual
from tapgate.attendance.timetable import MAX_CANCELLED_DAYS, Lesson
from tapgate.cards.uid import Uid
from tapgate.common.durations import MINUTES_PER_DAY
from tapgate.common.validation import Fields


@dataclass(frozen=True, slots=True)
class ParsedText(Textual):
    """A string that goes through `parse`, whose ValueError becomes the request's error."""

    parse: Callable[[str], Any]
    description: str

    def __call__(self, value: object) -> Any:
        try:
            return self.parse(Text(1000)(value))
        except ValueError as error:
            raise vol.Invalid(str(error)) from error

    def __str__(self) -> str:
        return self.description


@dataclass(frozen=True, slots=True)
class ObjectOf:
    """A JSON object whose validated fields go through `convert`, which may raise ValueError."""

    fields: Mapping[Any, Any]
    convert: Callable[[dict[str, Any]], Any]
    description: str

    def __call__(self, value: object) -> Any:
        if not isinstance(value, dict):
            raise vol.Invalid(f"expected an object with {', '.join(map(str, self.fields))}.")
        try:
            return self.convert(Fields(self.fields)(value))
        except ValueError as error:
            raise vol.Invalid(str(error)) from error

    def __str__(self) -> str:
        return self.description


class RecordId(Textual):
    """The id of a person, group, holiday or lesson. The whole record may be sent in its place."""

    def __call__(self, value: object) -> str:
        if isinstance(value, dict):
            value = value.get("id")
        return str(ID(value))

    def __str__(self) -> str:
        return "an id"


@dataclass(frozen=True, slots=True)
class OrNull:
    """Null, or what another validator accepts."""

    validator: Callable[[object], Any]

    def __call__(self, value: object) -> Any:
        return None if value is None else self.validator(value)


class LessonArgument(NamedTuple):
    """What the validator `LESSON` gives."""

    lesson: Lesson
    keeps_cancelled: bool
    """True if the request has no `cancelled`, so the stored lesson's cancellations stay."""


def _without_read_only_fields(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if name not in ("revision", "members")}


def _parse_card(text: str) -> str:
    return people.checked_card(Uid.parse(text))


def _to_window(fields: dict[str, Any]) -> Window:
    return Window(parse_days(fields["days"]), fields["from"], fields["to"])


def _to_holiday(fields: dict[str, Any]) -> Holiday:
    last_day = fields.get("to", fields["from"])
    return Holiday(fields["id"], fields["from"], last_day, fields.get("yearly", False))


def _to_lesson(fields: dict[str, Any]) -> LessonArgument:
    # The other fields have the same names in `Lesson`.
    handled_separately = ("name", "days", "from", "to", "cancelled", "revision")
    lesson = Lesson(
        name=fields.get("name", fields["id"]),
        window=_to_window(fields),
        cancelled=frozenset(fields.get("cancelled", ())),
        **{name: value for name, value in fields.items() if name not in handled_separately},
    )
    return LessonArgument(lesson, keeps_cancelled="cancelled" not in fields)


ID = ParsedText(people.checked_id, "an id")
DATE_OR_TIME = ParsedText(people.checked_date_or_time, "a date or a time like 2026-12-21T08:00")
IF_UNCHANGED = {vol.Optional("revision"): ParsedText(str, "[a revision](people.md#revisions)")}
"""The argument that makes a change fail if the record is no longer as its sender has read it."""

_NAME = ParsedText(people.checked_name, "a name")
_CARDS = ListOf(ParsedText(_parse_card, "a UID"))
_TIME_OF_DAY = ParsedText(parse_minute, "a time like 08:00")
_WEEKLY_HOURS = {
    vol.Required("days"): ListOf(Text()),
    vol.Required("from"): _TIME_OF_DAY,
    vol.Required("to"): _TIME_OF_DAY,
}
_PERSON_FIELDS = {
    "cards": _CARDS,
    "lost_cards": _CARDS,
    "groups": ListOf(ID, people.MAX_GROUPS),
    "valid_from": OrNull(DATE_OR_TIME),
    "valid_until": OrNull(DATE_OR_TIME),
    "enabled": Flag(),
    "uses": OrNull(Number(0, people.MAX_USES, whole=True)),
    "revision": Text(),
}

# People and groups stay dicts, because a change may name only some of their fields.
PERSON = ObjectOf(
    {vol.Required("id"): ID, "name": _NAME, **_PERSON_FIELDS},
    _without_read_only_fields,
    "[a person](people.md#people)",
)
NEW_PERSON = ObjectOf(
    {"id": ID, vol.Required("name"): _NAME, **_PERSON_FIELDS},
    _without_read_only_fields,
    "[a person](people.md#people)",
)
GROUP = ObjectOf(
    {
        vol.Required("id"): ID,
        "doors": ListOf(Text(), 1000),
        "schedule": ListOf(ObjectOf(_WEEKLY_HOURS, _to_window, "with `days`, `from` and `to`")),
        "members": Number(0, UNBOUNDED, whole=True),
        "revision": Text(),
    },
    _without_read_only_fields,
    "[a group](people.md#groups)",
)
HOLIDAY = ObjectOf(
    {
        vol.Required("id"): ID,
        vol.Required("from"): Date(),
        "to": Date(),
        "yearly": Flag(),
        "revision": Text(),
    },
    _to_holiday,
    "[a holiday](people.md#holidays)",
)
LESSON = ObjectOf(
    {
        vol.Required("id"): ID,
        "name": _NAME,
        vol.Required("room"): Text(),
        vol.Required("group"): ID,
        **_WEEKLY_HOURS,
        "late_after_minutes": Number(0, MINUTES_PER_DAY, whole=True),
        "valid_from": OrNull(Date()),
        "valid_until": OrNull(Date()),
        "cancelled": ListOf(Date(), MAX_CANCELLED_DAYS),
        "revision": Text(),
    },
    _to_lesson,
    "[a lesson](attendance.md#lessons)",
)
