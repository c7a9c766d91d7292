"""Reads cells that say yes or no: ticks, words like `true`, and statuses like `Terminated`."""

from tapgate.access.people import folded
from tapgate.importing.findings import NeedsOptionError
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
    word = folded(cell)
    return word in _ACTIVE or word in _INACTIVE


def is_flag(cell: str) -> bool:
    return is_yes_or_no(cell) or is_status(cell)


def parse_yes_or_no(cell: str) -> bool:
    """Raises ValueError. An empty cell or a dash says no."""
    word = folded(cell)
    if word not in ("", "-") and not is_yes_or_no(word):
        raise NeedsOptionError(f"expected yes or no, not '{excerpt(cell)}'.", "columns")
    return word in _YES


def parse_enabled(cell: str, *, yes_means: bool) -> bool:
    """Return whether a cell says that somebody is enabled. Raises ValueError.

    `yes_means` is false under a title like `Blocked`. A status means the same under any title.
    """
    if is_status(cell):
        return folded(cell) in _ACTIVE
    return parse_yes_or_no(cell) == yes_means
