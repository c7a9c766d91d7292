"""The verbs that are harmless. Any that is not named here is taken to act."""

from collections.abc import Mapping

READING = frozenset(
    {
        *("bridge/ping", "bridge/status"),
        *("events/since", "events/search", "access/explain", "import/status"),
        *("person/list", "group/list", "holiday/list", "lesson/list", "lesson/calendar"),
        *("attendance/register", "attendance/report", "attendance/inside", "visit/report"),
        *("wallet/transaction", "wallet/ledger"),
    }
)
SWITCHING_ONE_DOOR = frozenset({"door/unlock", "door/lock", "door/mode"})
ABLE_TO_LOCK = frozenset({"bridge/lockdown", "door/lock", "door/mode"})


def only_reads(verb: str) -> bool:
    """Whether it changes nothing, and touches no reader."""
    return verb in READING


def only_locks(verb: str, request: Mapping[str, object]) -> bool:
    """Whether the request can lock doors, and can unlock none."""
    if verb == "bridge/lockdown":
        return request.get("on") is True
    if verb == "door/mode":
        return request.get("mode") == "lockdown"
    return verb == "door/lock"
