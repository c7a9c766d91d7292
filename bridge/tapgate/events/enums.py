"""The enumerations whose values appear in events, states and responses.

The values are published and stored, so none may be renamed or removed.
"""

from enum import StrEnum


class AccessReason(StrEnum):
    """Why a tap was granted or denied. Only `allowed` and `leaving` grant it."""

    ALLOWED = "allowed"
    LEAVING = "leaving"
    """The person may no longer come in, but is inside and may go out."""
    LOCKDOWN = "lockdown"
    UNKNOWN_CARD = "unknown_card"
    LOST_CARD = "lost_card"
    UNAUTHENTICATED_CARD = "unauthenticated_card"
    """The door requires a proof that the card is genuine, and the card lacks the key."""
    REPLAYED_EXCHANGE = "replayed_exchange"
    """The card's proof looks like a recording of an earlier one."""
    CHECK_INTERRUPTED = "check_interrupted"
    """The card left, or the reader failed, before the proof was complete."""
    DISABLED = "disabled"
    NOT_YET_VALID = "not_yet_valid"
    EXPIRED = "expired"
    NO_PERMISSION = "no_permission"
    OUTSIDE_SCHEDULE = "outside_schedule"
    HOLIDAY = "holiday"
    CLOCK_UNRELIABLE = "clock_unreliable"
    NO_USES_LEFT = "no_uses_left"
    ANTI_PASSBACK = "anti_passback"
    INTERLOCK = "interlock"
    ENROLMENT = "enrolment"
    """The tap was used to give the card to a person."""
    STALE_TAP = "stale_tap"
    """The tap is so old that its holder may have left."""
    ROSTER_UNAVAILABLE = "roster_unavailable"
    UNKNOWN_RESTRICTION = "unknown_restriction"
    """A newer hub limits the person's access in a way that this bridge cannot check."""


class DoorMode(StrEnum):
    """Whether a door opens for cards, stays unlocked, or is locked down."""

    NORMAL = "normal"
    OPEN = "open"
    LOCKDOWN = "lockdown"


class Direction(StrEnum):
    """Which way a person goes who taps at a reader."""

    IN = "in"
    OUT = "out"


class UnlockCause(StrEnum):
    """What unlocked or locked a door. Events carry it as `by`."""

    CARD = "card"
    REQUEST = "request"
    BUTTON = "button"
    MODE = "mode"
    SCHEDULE = "schedule"
    TIMEOUT = "timeout"
    CLOSING = "closing"
    """The door has opened and shut again."""
    FAULT = "fault"
    STOP = "stop"
    """The bridge is stopping, or a reload has changed the door's output."""


class MarkStatus(StrEnum):
    """A person's mark in the register of a lesson."""

    PRESENT = "present"
    LATE = "late"
    ABSENT = "absent"
    EXCUSED = "excused"
    VISITOR = "visitor"
    EXPECTED = "expected"
    """The person has no mark yet, and the lesson has not ended."""


class WalletOperation(StrEnum):
    """What an entry of the ledger does to a balance."""

    INIT = "init"
    CREDIT = "credit"
    DEBIT = "debit"
    ADJUSTMENT = "adjustment"
    """The ledger takes over a balance that it cannot explain."""


class OrderState(StrEnum):
    """Whether an order (a request that moves money) has changed the balance on its card."""

    UNKNOWN = "unknown"
    APPLIED = "applied"
    NOT_APPLIED = "not_applied"
    CONFLICT = "conflict"
    """The card came back with a balance that does not show whether the order was applied."""


class RefusalCause(StrEnum):
    """Why the bridge refused a request before running it."""

    UNSIGNED = "unsigned"
    BAD_SIGNATURE = "bad_signature"
    INCOMPLETE = "incomplete"
    """A signed request lacks its `id` or its `time`."""
    CLOCK_SKEW = "clock_skew"
    REPLAYED = "replayed"
    NOT_PERMITTED = "not_permitted"
    TOO_MANY = "too_many"
