"""The enumerations whose values appear in events, states and responses.

The values are published and stored, so none may be renamed or removed. The docstring of each class
is published too, in the AsyncAPI document.
"""

from enum import StrEnum


class AccessReason(StrEnum):
    """Why a tap was granted or denied. Only `allowed` and `leaving` grant it."""

    ALLOWED = "allowed"
    LEAVING = "leaving"
    LOCKDOWN = "lockdown"
    UNKNOWN_CARD = "unknown_card"
    LOST_CARD = "lost_card"
    UNAUTHENTICATED_CARD = "unauthenticated_card"
    REPLAYED_EXCHANGE = "replayed_exchange"
    CHECK_INTERRUPTED = "check_interrupted"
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
    STALE_TAP = "stale_tap"
    ROSTER_UNAVAILABLE = "roster_unavailable"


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
    FAULT = "fault"
    STOP = "stop"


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
    CLOCK_SKEW = "clock_skew"
    REPLAYED = "replayed"
    NOT_PERMITTED = "not_permitted"
    TOO_MANY = "too_many"
