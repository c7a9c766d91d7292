"""Reads cells that say yes or no: ticks, words like `true`, and statuses like `Terminated`."""

import re

from tapgate.access.people import folded
from tapgate.importing.limits import excerpt
from tapgate.importing.vocabulary import load_vocabulary

_VOCABULARY = load_vocabulary("people")
_TICKS = _VOCABULARY.values("tick")
_YES = _VOCABULARY.values("tick", "yes")
_NO = _VOCABULARY.values("no")
_ACTIVE = _VOCABULARY.values("active")
_INACTIVE = _VOCABULARY.values("inactive")


def is_tick(cell: str) -> bool:
    return folded(cell) in _TICKS


def is_yes_or_no(cell: str) -> bool:
    word = folded(cell)
    return word in _YES or word in _NO


def is_status(cell: str) -> bool:
    return folded(cell) in _ACTIVE or is_inactive(cell)


def is_inactive(cell: str) -> bool:
    """A detail may follow such a status, as in `Pending - New`. 已 before one means "already"."""
    status = re.split(r" - | ?[(:,]", folded(cell), maxsplit=1)[0]
    return status.removeprefix("已") in _INACTIVE


def is_yes_no_or_status(cell: str) -> bool:
    return is_yes_or_no(cell) or is_status(cell)


def parse_yes_or_no(cell: str) -> bool:
    """Raises ValueError. An empty cell or a dash says no."""
    word = folded(cell)
    if word not in ("", "-") and not is_yes_or_no(word):
        raise ValueError(f"expected yes or no, not '{excerpt(cell)}'.")
    return word in _YES


def parse_enabled(cell: str, *, yes_means: bool) -> bool:
    """Return whether a cell says that somebody is enabled. Raises ValueError.

    `yes_means` is false under a title like `Blocked`. A status means the same under any title.
    """
    if is_status(cell):
        return folded(cell) in _ACTIVE
    if cell != "-" and not is_yes_or_no(cell):
        advice = "Change it to yes or no, or to a word like active, suspended or left."
        raise ValueError(f"'{excerpt(cell)}' is not a known status. {advice}")
    return parse_yes_or_no(cell) == yes_means
