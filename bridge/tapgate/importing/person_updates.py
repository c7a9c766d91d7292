"""Applies the fields of an imported entry to one person. Nothing here writes to the roster."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from tapgate.access.people import Person, folded
from tapgate.importing.findings import DOOR_GROUP_PREFIX, Entry
from tapgate.importing.person_columns import LIST_FIELDS, TICK_PREFIX


def apply_fields(base: Person, fields: Mapping[str, Any], entry: Entry) -> Person:
    """Return the person with `fields`, which are the entry's or have been made from those."""
    changes = {name: value for name, value in fields.items() if not name.startswith(TICK_PREFIX)}
    changes.pop("id", None)  # An id keeps its first spelling.
    if changes.get("enabled", True) is None:
        del changes["enabled"]
    if entry.keeps_other_cards:
        changes |= _with_cards_added(base, changes)
    elif changes.get("lost_cards"):
        cards = changes.get("cards", base.cards)
        changes["cards"] = tuple(uid for uid in cards if uid not in changes["lost_cards"])
    if "groups" in changes and entry.keeps_other_groups:
        others = [group for group in base.groups if not group.startswith(DOOR_GROUP_PREFIX)]
        changes["groups"] = (*others, *changes["groups"])

    if ticks := _ticks_in(fields):
        changes["groups"] = _with_ticks(changes.get("groups", base.groups), ticks)
    return replace(base, **changes)


def differing_fields(one: Person, other: Person) -> list[str]:
    """Return the fields in which two people differ, by more than the order or case of a list."""
    return [
        name
        for name in one.differences(other)
        if name not in LIST_FIELDS or _as_set(getattr(one, name)) != _as_set(getattr(other, name))
    ]


def keep_order_of_equal_lists(person: Person, base: Person) -> Person:
    """Keep each old list that has the same items, so that another order is not a change."""
    old_lists = {}
    for name in LIST_FIELDS:
        new_list, old_list = getattr(person, name), getattr(base, name)
        if new_list != old_list and set(new_list) == set(old_list):
            old_lists[name] = old_list
    return replace(person, **old_lists) if old_lists else person


def _as_set(items: Iterable[str]) -> set[str]:
    return set(map(folded, items))


def _with_cards_added(base: Person, changes: Mapping[str, Any]) -> dict[str, tuple[str, ...]]:
    lost_cards = dict.fromkeys((*base.lost_cards, *changes.get("lost_cards", ())))
    cards = dict.fromkeys((*base.cards, *changes.get("cards", ())))
    working_cards = tuple(uid for uid in cards if uid not in lost_cards)
    return {"cards": working_cards, "lost_cards": tuple(lost_cards)}


def _ticks_in(fields: Mapping[str, Any]) -> dict[str, bool]:
    names = [name for name in fields if name.startswith(TICK_PREFIX)]
    return {name.removeprefix(TICK_PREFIX): fields[name] for name in names}


def _with_ticks(groups: Iterable[str], ticks: Mapping[str, bool]) -> tuple[str, ...]:
    unticked = _as_set(group for group, is_ticked in ticks.items() if not is_ticked)
    kept = [group for group in groups if folded(group) not in unticked]
    return (*kept, *(group for group, is_ticked in ticks.items() if is_ticked))
