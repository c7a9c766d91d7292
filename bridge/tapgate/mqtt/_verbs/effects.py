"""The verbs that are harmless. Any that is not named here is taken to act."""

from collections.abc import Mapping

READING = frozenset(
    {
        *("bridge/ping", "events/since", "events/search", "access/explain", "import/status"),
        *("person/list", "group/list", "holiday/list", "lesson/list", "lesson/calendar"),
        *("attendance/register", "attendance/report", "attendance/inside", "visit/report"),
        *("wallet/transaction", "wallet/ledger"),
    }
)


def only_reads(verb: str) -> bool:
    """Whether it changes nothing, and touches no reader."""
    return verb in READING


def only_locks(verb: str, request: Mapping[str, object]) -> bool:
    return verb == "door/lock" or (verb == "door/mode" and request.get("mode") == "lockdown")
