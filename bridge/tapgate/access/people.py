"""People and groups. Whatever checks a value here raises ValueError, with a sentence."""

import contextlib
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any, Self

from tapgate.access.schedule import Window
from tapgate.cards.uid import Uid

LONGEST_ID = 64
LONGEST_NAME = 200
MOST_CARDS = MOST_GROUPS = 100
MOST_USES = 1_000_000
SEPARATORS = ",;|\uff0c\uff1b\u3001"
"""What parts the groups or cards in one cell of a spreadsheet."""
RANDOM_UID = "is a random UID: a phone, or such a card, makes up another for every tap."

_NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_LIMIT = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d.*)?")


def checked_name(typed: str, longest: int = LONGEST_NAME) -> str:
    text = typed.replace("\xa0", " ").strip().strip("\ufeff\u200b").strip()
    if not 0 < len(text) <= longest or _NOT_TEXT.search(text):
        raise ValueError(f"expected 1 to {longest} characters, on one line.")
    return text


def checked_id(typed: str) -> str:
    """These are never part of a topic, so they may be in any script."""
    text = checked_name(unicodedata.normalize("NFKC", typed), LONGEST_ID)
    if any(separator in text for separator in SEPARATORS):
        raise ValueError(f"an id may not hold any of {' '.join(SEPARATORS)}")
    return text


def checked_card(uid: Uid) -> str:
    if uid.is_random:
        raise ValueError(f"{uid} {RANDOM_UID}")
    return str(uid)


def checked_limit(typed: str) -> str:
    """An end of a person's validity: a date, a time on the site's clock, or one with its zone."""
    if found := _LIMIT.fullmatch(typed.strip()):
        with contextlib.suppress(ValueError):
            if not found[1]:
                return str(date.fromisoformat(found[0]))
            return datetime.fromisoformat(found[0]).isoformat(timespec="seconds")
    raise ValueError(f"expected 2026-12-21 or 2026-12-21T17:00, not {typed[:40]!r}.")


def folded(text: str) -> str:
    """The form in which two spellings of a name are the same."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def instant(wall: datetime, zone: tzinfo | None) -> float:
    """Seconds since 1970. A time without a zone is in `zone`, or else in the machine's."""
    # Spreadsheets say "never" with the years 1900 and 9999, on which the arithmetic overflows.
    if not 1970 <= wall.year <= 9000:
        return float("inf") if wall.year > 9000 else float("-inf")
    return (wall if wall.tzinfo else wall.replace(tzinfo=zone)).timestamp()


@dataclass(frozen=True, slots=True)
class Person:
    id: str
    name: str
    cards: tuple[str, ...] = ()
    lost_cards: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    valid_from: str | None = None
    valid_until: str | None = None
    enabled: bool = True
    uses: int | None = None
    """How many more times they may come in. None is no limit."""

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        lists = {name: tuple(fields[name]) for name in ("cards", "lost_cards", "groups")}
        return cls(**{**fields, **lists})

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__}

    def differences(self, before: Self | None) -> list[str]:
        """The names of the fields that have changed."""
        old = before or Person(self.id, "")
        return [name for name in self.__slots__ if getattr(self, name) != getattr(old, name)]

    def validity(self, zone: tzinfo | None) -> tuple[float, float]:
        """The first instant at which they are valid, and the first at which they no longer are."""
        start, end = float("-inf"), float("inf")
        if self.valid_from:
            start = instant(datetime.fromisoformat(self.valid_from), zone)
        if self.valid_until and "T" in self.valid_until:
            end = instant(datetime.fromisoformat(self.valid_until), zone)
        elif self.valid_until and (day := date.fromisoformat(self.valid_until)) < date.max:
            end = instant(datetime.combine(day + timedelta(days=1), time()), zone)
        return start, end

    def check(self, zone: tzinfo | None) -> None:
        """Whether the fields agree with each other."""
        if both := set(self.cards) & set(self.lost_cards):
            raise ValueError(f"{min(both)} is among both `cards` and `lost_cards`.")
        if len(self.cards) + len(self.lost_cards) > MOST_CARDS or len(self.groups) > MOST_GROUPS:
            raise ValueError(f"a person may have {MOST_CARDS} cards and {MOST_GROUPS} groups.")
        start, end = self.validity(zone)
        if self.valid_from and self.valid_until and end <= start:
            raise ValueError(f"valid from {self.valid_from} until {self.valid_until} is never.")


@dataclass(frozen=True, slots=True)
class Group:
    id: str
    doors: tuple[str, ...] = ()
    schedule: tuple[Window, ...] = ()
    """Empty stands for always."""

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        schedule = tuple(map(Window.from_json, fields["schedule"]))
        return cls(fields["id"], tuple(fields["doors"]), schedule)

    def to_json(self) -> dict[str, Any]:
        schedule = [window.to_json() for window in self.schedule]
        return {"id": self.id, "doors": self.doors, "schedule": schedule}
