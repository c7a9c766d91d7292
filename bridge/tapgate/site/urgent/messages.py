"""The fields of the urgent lane's messages. `member_requests` validates the requests."""

from collections.abc import Mapping, Sequence
from typing import NotRequired, TypedDict

from tapgate.site.pages import PositionFields

# With these limits, a message fits in a packet of 4 kB.
MAX_LISTED_CARDS = 100
MAX_REPORTS = 5


class CommandFields(TypedDict):
    """A `SiteCommand`."""

    id: str
    on: bool


class LockdownReport(TypedDict):
    """The state of a bridge's lockdown."""

    on: bool
    """Whether the bridge is in lockdown, be it the site's or its own."""
    command: CommandFields | None
    """The latest that the bridge has carried out."""
    saved: bool
    unreachable_doors: Sequence[str]
    """In a lockdown, the doors whose output cannot be reached."""


class LossReport(TypedDict):
    uid: str
    holder: str | None


class CardsRequest(TypedDict):
    applied: PositionFields | None
    """The state of the hub's roster that the member decides from."""
    blocked: Sequence[str]
    """Those of the last reply's `lost_cards` that the member has blocked, once that is saved."""
    reports: Sequence[LossReport]
    """Cards that have been reported lost at the member."""


class UrgentRequest(TypedDict):
    action: str
    lockdown: LockdownReport
    cards: CardsRequest | None
    """None from a member that still has a roster of its own."""


class UrgentReply(TypedDict):
    run: str
    """An id that changes whenever the hub starts."""
    command: CommandFields | None
    """The one to carry out, if any."""
    lost_cards: NotRequired[Sequence[str]]
    """The latest losses that the member's copy may lack."""
    taken: NotRequired[Sequence[str]]
    """The UIDs of the request's `reports` that the hub has taken."""
    pending: NotRequired[Mapping[str, Sequence[str]]]
    """By the UID of an earlier report, the members that have not confirmed it. It is sent once."""
