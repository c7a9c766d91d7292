"""Applies the `--add-` and `--remove-` options of `people edit` to a person's cards and groups.

Removing what the person does not have is an error. It is probably a typing mistake, which would
otherwise leave them the access that was to be taken away.
"""

from collections.abc import Mapping
from typing import Any

from tapgate.access.people import folded
from tapgate.cards.uid import Uid
from tapgate.cli.parsing import split_commas
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError


def edit_cards(person: Mapping[str, Any], add: list[str], remove: list[str]) -> dict[str, object]:
    """Return the field `cards`. Raises TapgateError."""
    cards = _parse_uids(person["cards"])
    for uid in _parse_uids(split_commas(remove)):
        if uid in person["lost_cards"]:
            raise TapgateError(
                f"The card {uid} is lost. It stays on record, so that it cannot pay."
            )
        if uid not in cards:
            raise TapgateError(printable(f"{person['name']} has no card {uid}."))
        cards.remove(uid)
    return {"cards": cards + _parse_uids(split_commas(add))}


def edit_groups(person: Mapping[str, Any], add: list[str], remove: list[str]) -> dict[str, object]:
    """Return the field `groups`. Raises TapgateError."""
    groups = list(person["groups"])
    for typed in split_commas(remove):
        if folded(typed) not in map(folded, person["groups"]):
            raise TapgateError(printable(f"{person['name']} is in no group '{typed}'."))
        groups = [group for group in groups if folded(group) != folded(typed)]
    return {"groups": groups + split_commas(add)}


def _parse_uids(typed: list[str]) -> list[str]:
    """Return the UIDs as the bridge spells them, each once."""
    try:
        return list(dict.fromkeys(str(Uid.parse(text)) for text in typed))
    except ValueError as error:
        raise TapgateError(printable(error)) from error
