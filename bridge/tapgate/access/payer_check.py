"""Refuses a wallet debit from a card that is lost, or whose holder is disabled or not valid."""

from tapgate.access.blocklist import Blocklist
from tapgate.access.clock_guard import ClockGuard
from tapgate.access.decision import refusal_by_validity
from tapgate.access.roster import Roster
from tapgate.common.errors import Code, RequestError
from tapgate.events.enums import AccessReason

# The messages name no person: the ledger keeps them, and an erasure does not reach it.
_REFUSALS = {
    AccessReason.LOST_CARD: (Code.LOST_CARD, "has been reported lost"),
    AccessReason.DISABLED: (Code.DISABLED, "belongs to someone who is disabled"),
    AccessReason.NOT_YET_VALID: (Code.NOT_YET_VALID, "belongs to someone who is not valid yet"),
    AccessReason.EXPIRED: (Code.PERSON_EXPIRED, "belongs to someone whose validity has ended"),
    AccessReason.UNKNOWN_RESTRICTION: (
        Code.UNKNOWN_RESTRICTION,
        "is limited in a way that only a newer Tapgate can check",
    ),
    AccessReason.CLOCK_UNRELIABLE: (
        Code.CLOCK_UNRELIABLE,
        "is valid between dates, and the bridge's clock is in doubt",
    ),
}


class PayerCheck:
    """Checks a card against the roster before a debit. A card that nobody holds may pay."""

    def __init__(self, roster: Roster, blocklist: Blocklist, clock: ClockGuard) -> None:
        self._blocklist = blocklist
        self._roster = roster
        self._clock = clock

    def check(self, uid: str) -> None:
        """Raises RequestError if the card may not pay, or the roster cannot be read."""
        if reason := self._refusal(uid):
            code, problem = _REFUSALS[reason]
            raise RequestError(code, f"Card {uid} {problem}. No money has moved.")

    def _refusal(self, uid: str) -> AccessReason | None:
        if uid in self._blocklist:  # A member of a site may not have copied its holder yet.
            return AccessReason.LOST_CARD
        holder = self._roster.holder(uid)
        if holder is None:
            return None
        if holder.has_lost_card:
            return AccessReason.LOST_CARD
        if not holder.person.enabled:
            return AccessReason.DISABLED
        if holder.has_unknown_restriction:
            return AccessReason.UNKNOWN_RESTRICTION
        self._clock.restore()
        return refusal_by_validity(holder.person, self._clock.now())
