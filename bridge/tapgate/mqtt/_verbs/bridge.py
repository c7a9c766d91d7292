"""Verbs for the bridge itself and its journal."""

import time

import voluptuous as vol

from tapgate import _json
from tapgate._errors import Code, RequestError
from tapgate.mqtt._arguments import Number
from tapgate.mqtt._verbs.table import Outcome, Services, verb


@verb("bridge/ping", "Gives the bridge's `time`, and a `seq` that every later event exceeds.", {})
def _ping(services: Services) -> Outcome:
    return {"time": _json.timestamp(time.time_ns() // 1_000_000), "seq": services.journal.last_seq}


@verb(
    "events/since",
    "Gives the `events` after `seq`, oldest first, and whether there are `more`.",
    {
        vol.Optional("seq", default=0): Number(0, 2**63 - 1, whole=True),
        vol.Optional("limit", default=100): Number(1, 2**63 - 1, whole=True),
    },
)
def _events_since(services: Services, seq: int, limit: int) -> Outcome:
    limit = min(limit, 1000)

    def read() -> dict[str, object]:
        events = services.journal.since(seq, limit + 1)
        if not services.journal.is_readable and (fault := services.journal.state.fault):
            raise RequestError(Code.JOURNAL_UNAVAILABLE, fault.message)
        return {"events": [event.fields for event in events[:limit]], "more": len(events) > limit}

    return services.worker.submit(read)
