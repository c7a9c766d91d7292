"""Finds the person, group or lesson that the user has named, by asking the running bridge."""

from collections.abc import Iterable, Mapping
from typing import Any

from tapgate.access.people import folded
from tapgate.cli.parsing import without_none
from tapgate.cli.request import Caller
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError

_MAX_AMBIGUOUS_IDS = 10
_MAX_SUGGESTIONS = 3


def find_person(bridge: Caller, id_or_name: str) -> Mapping[str, Any]:
    """Return the one person with this id, or else with this full name.

    Case matters only to choose between several matches. Raises TapgateError if nobody matches, or
    if more than one person does.
    """
    candidates = list(bridge.list_all("person/list", "people", {"search": id_or_name}))
    for field in ("id", "name"):
        matches = [person for person in candidates if folded(person[field]) == folded(id_or_name)]
        exact_matches = [person for person in matches if person[field] == id_or_name]
        best = exact_matches or matches
        if len(best) == 1:
            return best[0]
        if best:
            ids = ", ".join(person["id"] for person in best[:_MAX_AMBIGUOUS_IDS])
            message = f"Several people are called {id_or_name}. Give an id: {ids}."
            raise TapgateError(printable(message))

    if candidates:
        similar = [f"{person['name']} ({person['id']})" for person in candidates[:_MAX_SUGGESTIONS]]
        advice = f"Did you mean {' or '.join(similar)}?"
    else:
        advice = "Add them with `tapgate people add`."
    raise TapgateError(printable(f"Nobody has the id or the name '{id_or_name}'. {advice}"))


def find_person_id(bridge: Caller, id_or_name: str | None) -> str | None:
    """Return the id of the person whom an optional argument names.

    None stays None. An empty text stays empty, so that it is not mistaken for an omitted argument,
    which means everybody.
    """
    if not id_or_name:
        return id_or_name
    return str(find_person(bridge, id_or_name)["id"])


def find_by_id(rows: Iterable[dict[str, Any]], wanted_id: str) -> dict[str, Any] | None:
    """Return the row with this id, ignoring case as the bridge does."""
    for row in rows:
        if folded(row["id"]) == folded(wanted_id):
            return row
    return None


def if_unchanged(before: Mapping[str, Any] | None) -> dict[str, object]:
    """Return the `revision` argument for a `set` request that is based on the row `before`.

    With it, the bridge refuses the request if someone else has changed the row since it was read.
    """
    if not before:
        return {}
    return without_none(revision=before.get("revision"))
