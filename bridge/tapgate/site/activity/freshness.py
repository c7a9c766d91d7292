"""What a hub's reports, registers and roll call say about how complete each bridge's rows are.

The docstring of `BridgeFreshness` is published in the AsyncAPI document.
"""

from enum import StrEnum
from typing import TypedDict

from tapgate.events.json_types import TimeString


class RowsState(StrEnum):
    """How far a bridge's rows can be relied on. The values are published."""

    CURRENT = "current"
    BEHIND = "behind"
    SILENT = "silent"
    WRONG_CLOCK = "wrong_clock"


class BridgeFreshness(TypedDict):
    """A bridge of a site, and the `state` of its rows in a result.

    They are `current`, or the bridge is in touch but `behind` with them, or it is `silent`. With
    `wrong_clock` they are current, but its clock is not the hub's. `as_of` is when they were last
    complete, or null if that is not known.
    """

    id: str
    name: str
    state: RowsState
    as_of: TimeString | None
