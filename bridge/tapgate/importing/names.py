"""Compares the names that a file gives to columns, rooms and doors with those that are known."""

import re
from collections.abc import Mapping

from tapgate.access.people import folded


def normalize_name(name: str) -> str:
    """Reduce a title or a name to lower-case letters and digits, so that its spellings match."""
    return re.sub(r"[\W_]", "", folded(name)) or folded(name)


def ids_by_name(name_by_id: Mapping[str, str]) -> dict[str, str]:
    """Index rooms or doors by their normalized names and ids, because a file may use either."""
    ids = {}
    for each_id, name in name_by_id.items():
        ids[normalize_name(name)] = each_id
        ids[normalize_name(each_id)] = each_id
    return ids
