"""Words how two records of a person, group, holiday or lesson differ, for a preview."""

from collections.abc import Mapping
from typing import Any

from tapgate.store.roster.repository import to_json_text

_SETS = ("cards", "lost_cards", "groups", "doors")
"""The fields that are lists whose order means nothing."""
_MAX_TEXT_LENGTH = 120


def describe_differences(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[str]:
    """Return a text for each field that differs, like `cards +A1B2C3D4` or `uses 5 -> 3`."""
    texts = []
    for name in {**before, **after}:
        old, new = before.get(name), after.get(name)
        if name in _SETS:
            added = [f"+{item}" for item in new or () if item not in (old or ())]
            removed = [f"-{item}" for item in old or () if item not in (new or ())]
            change = " ".join(added + removed)
        else:
            change = f"{_shown(old)} -> {_shown(new)}" if old != new else ""
        if len(change) > _MAX_TEXT_LENGTH:
            change = "changes"
        if change:
            texts.append(f"{name} {change}")
    return texts


def _shown(value: object) -> str:
    return value if isinstance(value, str) else to_json_text(value)
