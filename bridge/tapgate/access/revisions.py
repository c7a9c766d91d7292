"""Revisions of people, groups, holidays and lessons, which keep a stale change from being saved.

A revision is a digest of the record. So nothing has to be stored, and a change is noticed whoever
has made it: a request, an import's process or a restore.
"""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from tapgate.common.errors import Code, RequestError

NEW = "new"
"""The revision of a record that does not exist."""


def with_revision(record: Mapping[str, Any]) -> dict[str, Any]:
    return {**record, "revision": _revision_of(record)}


def require_revision(
    kind: str, name: str, current: Mapping[str, Any] | None, expected: str | None
) -> None:
    """Raises `conflict` if a revision is expected, and the current record has another."""
    if expected is None or expected == _revision_of(current):
        return
    if current is None:
        problem = "has been removed since it was read"
    elif expected == NEW:
        problem = "exists already"
    else:
        problem = "has been changed since it was read"
    raise RequestError(Code.CONFLICT, f"The {kind} '{name}' {problem}. Nothing has been saved.")


def _revision_of(record: Mapping[str, Any] | None) -> str:
    if record is None:
        return NEW
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()[:16]
