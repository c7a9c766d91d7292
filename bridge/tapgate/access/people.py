"""People and groups, and the checks of the values that users type for them.

Each check raises ValueError, whose text is the end of a sentence about the value.
"""

import contextlib
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, tzinfo
from math import inf
from typing import Any, Self

from tapgate.access.schedule import Window
from tapgate.cards.uid import Uid

MAX_ID_LENGTH = 64
MAX_NAME_LENGTH = 200
MAX_CARDS = 100
MAX_GROUPS = 100
MAX_USES = 1_000_000
SEPARATORS = ",;|\uff0c\uff1b\u3001"
"""The characters that separate several groups or cards in one cell of a spreadsheet."""
GENERATED_ID = re.compile(r"p([0-9]{1,15})")
"""An id that the bridge has made up, such as `p7`."""
RANDOM_UID = "is a random UID: a phone, or such a card, makes up another for every tap."

# Control characters, line breaks, halves of surrogate pairs, and Unicode's non-characters.
_FORBIDDEN_IN_NAME = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_INVISIBLE_PADDING = "\ufeff\u200b"
_NO_BREAK_SPACE = "\xa0"
_DATE_OR_TIME = re.compile(r"\d{4}-\d\d-\d\d(?P<time>[T ]\d\d:\d\d.*)?")
_FIRST_YEAR = 1970
_LAST_YEAR = 9000


def checked_name(typed: str, max_length: int = MAX_NAME_LENGTH) -> str:
    """Return a name without the spaces and invisible characters that pasting leaves around it."""
    text = typed.replace(_NO_BREAK_SPACE, " ").strip().strip(_INVISIBLE_PADDING).strip()
    if not 0 < len(text) <= max_length or _FORBIDDEN_IN_NAME.search(text):
        raise ValueError(f"expected 1 to {max_length} characters, on one line.")
    return text


def checked_id(typed: str) -> str:
    """Return the id of a person, group, holiday or lesson.

    Such an id is never part of an MQTT topic, so it may be in any script.
    """
    text = checked_name(unicodedata.normalize("NFKC", typed), MAX_ID_LENGTH)
    if any(separator in text for separator in SEPARATORS):
        raise ValueError(f"an id may not hold any of {' '.join(SEPARATORS)}")
    return text


def checked_card(uid: Uid) -> str:
    """Return a card's UID as it is stored. A random UID is refused."""
    if uid.is_random:
        raise ValueError(f"{uid} {RANDOM_UID}")
    return str(uid)


def checked_date_or_time(typed: str) -> str:
    """Return a date, a local time, or a time with its offset, in the standard ISO 8601 form."""
    if found := _DATE_OR_TIME.fullmatch(typed.strip()):
        with contextlib.suppress(ValueError):
            if found["time"]:
                return datetime.fromisoformat(found[0]).isoformat(timespec="seconds")
            return str(date.fromisoformat(found[0]))
    raise ValueError(f"expected 2026-12-21 or 2026-12-21T17:00, not {typed[:40]!r}.")


def folded(text: str) -> str:
    """Return a name in a form that ignores its case, its spacing and Unicode variants."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def has_unknown_restriction(record: Mapping[str, Any], known_fields: Collection[str]) -> bool:
    """Return whether a person or a group limits access by a field that this version lacks.

    A newer hub of a site lists such fields in the record's `restricts`.
    """
    return any(name not in known_fields for name in record.get("restricts", ()))


def to_seconds(wall: datetime, zone: tzinfo | None) -> float:
    """Return seconds since 1970. A time without a zone is in `zone`, or else in the machine's."""
    # Spreadsheets say "never" with the years 1900 and 9999, on which the arithmetic overflows.
    if wall.year < _FIRST_YEAR:
        return -inf
    if wall.year > _LAST_YEAR:
        return inf
    if not wall.tzinfo:
        wall = wall.replace(tzinfo=zone)
    return wall.timestamp()


@dataclass(frozen=True, slots=True)
class Person:
    """A person in the roster. The field names are part of the stored and published format."""

    id: str
    name: str
    cards: tuple[str, ...] = ()
    lost_cards: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    valid_from: str | None = None
    """A result of `checked_date_or_time`."""
    valid_until: str | None = None
    """The same. A date without a time includes that whole day."""
    enabled: bool = True
    uses: int | None = None
    """How many more times the person may come in, or None for no limit."""

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        """Fields that this version does not know are left out: a site's hub may be newer."""
        return cls(
            fields["id"],
            fields["name"],
            tuple(fields["cards"]),
            tuple(fields["lost_cards"]),
            tuple(fields["groups"]),
            fields["valid_from"],
            fields["valid_until"],
            fields["enabled"],
            fields["uses"],
        )

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__}

    @property
    def search_text(self) -> str:
        """The id and the name, in the form in which a search compares them."""
        return folded(f"{self.id} {self.name}")

    @property
    def name_words(self) -> tuple[str, ...]:
        """The words of the name, which are the same for `Marta Quill` and `Quill, Marta`."""
        return tuple(sorted(folded(self.name).replace(",", " ").split()))

    @property
    def all_cards(self) -> tuple[str, ...]:
        """The person's cards, whether they work or are lost."""
        return self.cards + self.lost_cards

    def with_lost_cards(self, uids: Iterable[str]) -> Self:
        """Return the person with these cards among the lost ones, and not the working ones."""
        lost_cards = tuple(dict.fromkeys((*self.lost_cards, *uids)))
        cards = tuple(uid for uid in self.cards if uid not in lost_cards)
        return replace(self, cards=cards, lost_cards=lost_cards)

    def differences(self, before: Self | None) -> list[str]:
        """Return the names of the fields that differ from `before`, or else from their defaults."""
        old = before or Person(self.id, "")
        return [name for name in self.__slots__ if getattr(self, name) != getattr(old, name)]

    def validity(self, zone: tzinfo | None) -> tuple[float, float]:
        """Return the first second at which the person is valid, and the first after that period."""
        start = -inf
        if self.valid_from:
            start = to_seconds(datetime.fromisoformat(self.valid_from), zone)
        return start, self._end_of_validity(zone)

    def is_active(self, at: float, zone: tzinfo | None) -> bool:
        """Return whether the person is enabled, and is valid at that time."""
        start, end = self.validity(zone)
        return self.enabled and start <= at < end

    def check(self, zone: tzinfo | None) -> None:
        """Raise ValueError if the fields contradict each other, or a list is too long."""
        if both := set(self.cards) & set(self.lost_cards):
            raise ValueError(f"{min(both)} is among both `cards` and `lost_cards`.")
        if len(self.cards) + len(self.lost_cards) > MAX_CARDS or len(self.groups) > MAX_GROUPS:
            raise ValueError(f"a person may have {MAX_CARDS} cards and {MAX_GROUPS} groups.")
        start, end = self.validity(zone)
        if self.valid_from and self.valid_until and end <= start:
            raise ValueError(f"valid from {self.valid_from} until {self.valid_until} is never.")

    def _end_of_validity(self, zone: tzinfo | None) -> float:
        if not self.valid_until:
            return inf
        if "T" in self.valid_until:
            return to_seconds(datetime.fromisoformat(self.valid_until), zone)
        last_day = date.fromisoformat(self.valid_until)
        if last_day == date.max:
            return inf
        return to_seconds(datetime.combine(last_day + timedelta(days=1), time()), zone)


@dataclass(frozen=True, slots=True)
class Group:
    """The doors that a group's members may open, and when. Each person lists their own groups."""

    id: str
    doors: tuple[str, ...] = ()
    schedule: tuple[Window, ...] = ()
    """A group with an empty schedule has access at all times."""

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        schedule = tuple(Window.from_json(window) for window in fields["schedule"])
        return cls(fields["id"], tuple(fields["doors"]), schedule)

    def to_json(self) -> dict[str, Any]:
        schedule = [window.to_json() for window in self.schedule]
        return {"id": self.id, "doors": self.doors, "schedule": schedule}
