"""The fields of the activity lane's messages. `member_requests` validates the requests.

The hub skips rows of a kind that it does not know. So a version that adds a kind must make the hub
forget its positions, in its migration, and the members then send everything again.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NotRequired, TypedDict

from tapgate.site.pages import PositionFields

ORDER_VERBS = ("bridge/ping", "attendance/mark", "visit/correct", "lesson/cancel")
"""All that a member runs for its hub."""
MAX_ROWS = 250
ORDERS_PER_MESSAGE = 4
"""So few orders, or their outcomes, fit into a packet of any broker, even with long texts."""


class Scan(TypedDict):
    """How far a member has got with sending all its rows."""

    stage: str
    """One of `SCAN_STAGES`."""
    before: Sequence[Any] | None
    """The key of the last row that it has sent in that stage. Keys go down, so newest first."""


class ActivityPosition(TypedDict):
    """How far the hub's copy goes: to this entry of the member's log, and to any `scan`."""

    revision: int
    token: int
    scan: Scan | None


class RowFields(TypedDict):
    kind: str
    fields: dict[str, Any]
    removed: NotRequired[bool]


class ActivityPage(TypedDict):
    after: ActivityPosition | None
    """The position that the rows follow, or None if the member begins to send all its rows."""
    rows: Sequence[RowFields]
    position: ActivityPosition
    more: bool


class Failure(TypedDict):
    code: str
    message: str


class ActivityRequest(TypedDict):
    action: str
    time: float
    """The member's clock, in seconds since 1970."""
    applied: PositionFields | None
    """The state of the hub's roster that the member had before it read the page."""
    page: ActivityPage | None
    """None until the member has been told the hub's position, and while it cannot read its rows."""
    is_caught_up: bool
    """False if the member has taps or passages that it has not been able to store yet."""
    outcomes: Mapping[str, Failure | None]
    """By the id of each order that has ended, its failure, or None if it has succeeded."""


class Order(TypedDict):
    """A request for the member to run. The hub sends each only once."""

    id: str
    verb: str
    arguments: Mapping[str, Any]


class ActivityReply(TypedDict):
    orders: Sequence[Order]
    takes_rows: bool
    """False until the member's roster follows the hub's, and has all of its erasures."""
    position: ActivityPosition | None
    """None if the hub has no rows of this member yet, or takes none."""
