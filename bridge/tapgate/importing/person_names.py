"""Makes one name of the columns in which a table of people has its parts."""

import re
from typing import Any

from tapgate.access.people import folded

_CHINESE_NAME = re.compile("[\u4e00-\u9fff]+")


def join_name_parts(fields: dict[str, Any]) -> None:
    """Replace `first_name` and `last_name` with `name`, unless that is the whole name already."""
    first = fields.pop("first_name", None) or ""
    last = fields.pop("last_name", None) or ""
    if not first and not last:
        return
    if name := fields.get("name"):
        # Beside only one part of a name, a column called Name may hold just the other part.
        if (first and last) or _is_part_of(first or last, name):
            return
        first = first or name
        last = last or name
    if _CHINESE_NAME.fullmatch(first + last):
        fields["name"] = last + first
    else:
        fields["name"] = f"{first} {last}".strip()


def _is_part_of(part: str, name: str) -> bool:
    """Return whether a name has a part as whole words. Martin is no part of Martinez."""
    if _CHINESE_NAME.fullmatch(part):
        return part in name
    return bool(re.search(rf"(?<!\w){re.escape(folded(part))}(?!\w)", folded(name)))
