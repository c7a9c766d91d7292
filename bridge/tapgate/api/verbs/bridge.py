"""Verbs for the bridge itself and its journal."""

import json
from typing import Any

import voluptuous as vol

from tapgate.api.arguments import Date, ListOf, Number, Text, UidText
from tapgate.api.verbs.context import Outcome, RequestContext
from tapgate.api.verbs.paging import LIMIT, MOST_ROWS, times_of
from tapgate.api.verbs.table import verb
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError


@verb(
    "bridge/ping",
    "Gives the bridge's `time`, a `seq` that every later event exceeds, and its `run`.",
    {},
)
def _ping(services: RequestContext) -> Outcome:
    now = json_codec.timestamp(services.wall_clock.milliseconds())
    return {"time": now, "seq": services.journal.last_seq, "run": services.run}


@verb(
    "bridge/status",
    "Gives what the retained topics should hold now: `info`, the state of the `journal`, and by "
    "their ids those of the `readers`, `doors` and `rooms`. Its `lockdown` says whether that is "
    "`on`, and `saved`.",
    {},
)
def _status(services: RequestContext) -> Outcome:
    topics = services.topics
    states = {topic: json.loads(payload) for topic, payload in services.states().items()}
    info = states[topics.info]
    status = {"info": info, "journal": states[topics.journal_state]}
    status["lockdown"] = services.access.lockdown_status()
    for kind, topic_of in (
        ("readers", topics.reader_state),
        ("doors", topics.door_state),
        ("rooms", topics.room_state),
    ):
        status[kind] = {
            name: states[topic_of(name)] for name in info[kind] if topic_of(name) in states
        }
    return status


@verb(
    "events/since",
    "Gives the `events` after `seq`, oldest first, and whether there are `more`.",
    {
        vol.Optional("seq", default=0): Number(0, 2**63 - 1, whole=True),
        **LIMIT,
    },
)
def _events_since(services: RequestContext, seq: int, limit: int) -> Outcome:
    limit = min(limit, MOST_ROWS)

    def read() -> dict[str, object]:
        events = services.journal.since(seq, limit + 1)
        if not services.journal.is_readable and (fault := services.journal.state.fault):
            raise RequestError(Code.JOURNAL_UNAVAILABLE, fault.message)
        return {"events": [event.fields for event in events[:limit]], "more": len(events) > limit}

    return services.worker.submit(read)


@verb(
    "events/search",
    "Gives the matching `events` before that `seq`, newest first. While there may be `more`, it "
    "gives the `before` of the next page, and this one may be empty.",
    {
        vol.Optional("types"): ListOf(Text()),
        **{vol.Optional(name): Text() for name in ("door", "reader", "person")},
        vol.Optional("uid"): UidText(),
        vol.Optional("from"): Date(),
        vol.Optional("to"): Date(),
        vol.Optional("before"): Number(1, 2**63 - 1, whole=True),
        **LIMIT,
    },
)
def _events_search(
    services: RequestContext,
    limit: int,
    before: int | None = None,
    types: tuple[str, ...] = (),
    **filters: Any,
) -> Outcome:
    days = {str(end): filters.pop(end) for end in ("from", "to") if end in filters}
    times, fields = times_of(days, services.timezone), {k: str(v) for k, v in filters.items()}

    def read() -> dict[str, object]:
        events, rest = services.history.search(before, min(limit, MOST_ROWS), fields, types, times)
        return {"events": events, "more": rest is not None, "before": rest}

    return services.worker.submit(read)
