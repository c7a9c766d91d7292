"""Compares the names that a file gives to columns, rooms and doors with those that are known."""

import re

from tapgate.access.people import folded


def normalize_name(name: str) -> str:
    """Reduce a title or a name to lower-case letters and digits, so that its spellings match."""
    return re.sub(r"[\W_]", "", folded(name)) or folded(name)
