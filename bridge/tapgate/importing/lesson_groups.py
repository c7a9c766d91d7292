"""Decides which group an imported lesson is for, from a cell or from a calendar's categories.

A lesson has one group. One that is for several classes is refused, because it would otherwise get a
new and empty group, and nobody would be on its register.
"""

import functools
import re
from collections.abc import Iterable

from tapgate.access.people import folded
from tapgate.importing.findings import Findings
from tapgate.importing.limits import excerpt
from tapgate.importing.vocabulary import load_vocabulary
from tapgate.store.roster.people import PeopleFilter
from tapgate.store.roster.tables import RosterTables

# A class's usual name, like 7b, 10A2, Year 9 or 三年级2班.
_YEAR = r"(year|grade|class|form|klasse|y) ?\d{1,2}"
_CLASS_NAME = re.compile(rf"(\d{{1,2}}|{_YEAR}) ?[a-z]{{1,3}}\d?|{_YEAR}|.+班")
_LIST_SEPARATOR = re.compile(r"[+&/]| (?:and|und|y|et) ")


def joint_class_error(text: str) -> ValueError:
    return ValueError(
        f"'{excerpt(text)}' is a joint class, and a lesson can have only one group. "
        "Make a group with the pupils of them all, and name that."
    )


class LessonGroups:
    """Knows the roster's groups, for one import. `default` is the import's option `group`."""

    def __init__(self, roster: RosterTables, default: str | None, findings: Findings) -> None:
        self._roster = roster
        self._default = default
        self._findings = findings
        self._exists = functools.cache(self._look_up)

    def require_single(self, name: str) -> None:
        """Raise ValueError for a name like `7A+7B`, unless a group of that name has members."""
        if not self._names_several(name):
            return
        if not self._roster.people.page("", 1, PeopleFilter(group=name), dict):
            raise joint_class_error(name)

    def choose(self, categories: Iterable[str]) -> str | None:
        """Return the group among an event's categories, or None for the default. Raises ValueError.

        Most people's categories are colours or topics. So one is taken only if it is a group of
        the roster, or looks like a class, or is all that there is to go by.
        """
        names = {category.strip() for category in categories} - {""}
        candidates = sorted(name for name in names if not _is_colour(name))
        groups = [name for name in candidates if self._is_group(name) or self._names_several(name)]
        if len({folded(group) for group in groups}) > 1:
            raise joint_class_error(", ".join(groups))
        if not groups and not self._default and len(candidates) == 1:
            groups = candidates
        for name in sorted(names.difference(groups)):
            self._findings.add_general_note(
                f"The category '{excerpt(name)}' is not used as a group."
            )
        return groups[0] if groups else None

    def _names_several(self, name: str) -> bool:
        parts = [part.strip() for part in _LIST_SEPARATOR.split(name)]
        if len(parts) == 1:
            # Spaces are common inside one name, so each word must be a class, as in `7A 7B`.
            words = name.split()
            return len(words) > 1 and all(map(_looks_like_class, words))
        if not all(parts):
            return False  # As in C++.
        # One group may be called R&D, or 7/1.
        return "+" in name or self._is_group(parts[0])

    def _is_group(self, name: str) -> bool:
        return _looks_like_class(name) or self._exists(name)

    def _look_up(self, name: str) -> bool:
        return self._roster.groups.find(name) is not None


def _looks_like_class(name: str) -> bool:
    return bool(_CLASS_NAME.fullmatch(folded(name)))


def _is_colour(category: str) -> bool:
    """Return whether a category is one of Outlook's own, like `Green category` or 绿色类别."""
    vocabulary = load_vocabulary("lessons")
    text = folded(category)
    for word in vocabulary.values("category"):
        if word in text and text.replace(word, "").strip() in vocabulary.values("colour"):
            return True
    return False
