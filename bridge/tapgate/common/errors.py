"""Errors that are meant for the user, the codes that they have on MQTT, and help in wording them.

The command line prints a `TapgateError` as it is. A `RequestError` also has a code, and becomes
the `error` of an MQTT response. Any other exception is a bug.
"""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import TypeVar

EntryT = TypeVar("EntryT")

_MAX_COMPARED_CHARACTERS = 100


class TapgateError(Exception):
    """An error that the user can put right. Its text is shown without a traceback."""


class Code(StrEnum):
    """The reason why a request failed, as published in the `error.code` of its response."""

    INVALID_REQUEST = "invalid_request"
    UNKNOWN_VERB = "unknown_verb"
    TOO_LARGE = "too_large"
    NOT_FOUND = "not_found"
    UNSUPPORTED = "unsupported"
    READER_UNAVAILABLE = "reader_unavailable"
    READER_ERROR = "reader_error"
    JOURNAL_UNAVAILABLE = "journal_unavailable"
    BUSY = "busy"
    INTERNAL_ERROR = "internal_error"
    UNAUTHORIZED = "unauthorized"
    EXPIRED = "expired"
    CANCELLED = "cancelled"
    NO_CARD = "no_card"
    WRONG_CARD = "wrong_card"
    AUTH_FAILED = "auth_failed"
    CARD_ERROR = "card_error"
    PROTECTED_BLOCK = "protected_block"
    NO_WALLET = "no_wallet"
    INSUFFICIENT_FUNDS = "insufficient_funds"
    LIMIT_EXCEEDED = "limit_exceeded"
    UNEXPLAINED_BALANCE = "unexplained_balance"
    ID_REUSED = "id_reused"
    NOT_APPLIED = "not_applied"
    OUTCOME_UNKNOWN = "outcome_unknown"
    CONFLICT = "conflict"
    ROSTER_UNAVAILABLE = "roster_unavailable"
    OUTPUT_UNAVAILABLE = "output_unavailable"
    LOCKDOWN = "lockdown"
    CARD_TAKEN = "card_taken"
    ROOM_TAKEN = "room_taken"
    RANDOM_UID = "random_uid"
    LOST_CARD = "lost_card"
    DISABLED = "disabled"
    NOT_YET_VALID = "not_yet_valid"
    PERSON_EXPIRED = "person_expired"
    CLOCK_UNRELIABLE = "clock_unreliable"
    UNKNOWN_RESTRICTION = "unknown_restriction"
    MANAGED_BY_SITE = "managed_by_site"
    OUT_OF_TOUCH = "out_of_touch"


class RequestError(TapgateError):
    """A request was refused or has failed. The code and the message go into its response."""

    def __init__(self, code: Code, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.details: dict[str, object] = {}
        """Further members of the response's `error`."""


def suggest(typed: str, names: Iterable[str]) -> str:
    """Return a sentence that offers the name nearest to `typed`, or all names if none is near."""
    import difflib  # Only an error needs this, so a running bridge need not keep it in memory.

    choices = sorted(names)
    nearest = difflib.get_close_matches(typed[:_MAX_COMPARED_CHARACTERS].lower(), choices, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(choices)}."


def configured(kind: str, name: str, entries: Mapping[str, EntryT]) -> EntryT:
    """Look up a reader, door, room or wallet of the config. `kind` names it in the error.

    Raises RequestError with the code `not_found`.
    """
    if name not in entries:
        advice = suggest(name, entries) if entries else "The config has none."
        raise RequestError(Code.NOT_FOUND, f"There is no {kind} '{name}'. {advice}")
    return entries[name]
