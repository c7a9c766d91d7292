"""Verbs that ask the bridge for its state, and for past events from its journal."""

import json
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from functools import partial
from typing import Any, NotRequired, TypedDict, cast

import voluptuous as vol

from tapgate.api.arguments import MAX_SQLITE_INTEGER, Date, ListOf, Number, Text, UidText
from tapgate.api.states import BridgeInfo, DoorStatus, JournalStatus, ReaderStatus, RoomStatus
from tapgate.api.verbs.context import RequestContext
from tapgate.api.verbs.paging import LIMIT, MAX_ROWS, read_page, time_range
from tapgate.api.verbs.registry import Effect, verb
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.events.json_types import AnyEvent, TimeString
from tapgate.site.status import SiteStatus


class PingResult(TypedDict):
    time: TimeString
    seq: int
    run: str


@verb(
    "bridge/ping",
    "Returns the bridge's `time`, a `seq` that every later event exceeds, and the id of this `run` "
    "of the bridge.",
    {},
    Effect.READS,
)
def _ping(context: RequestContext) -> PingResult:
    now = json_codec.timestamp(context.wall_clock.milliseconds())
    return {"time": now, "seq": context.journal.last_seq, "run": context.run_id}


class LockdownStatus(TypedDict):
    """Whether the lockdown of all doors is on, and whether that is saved on the disk."""

    on: bool
    saved: bool


class BridgeStatus(TypedDict):
    info: BridgeInfo
    journal: JournalStatus
    lockdown: LockdownStatus
    readers: Mapping[str, ReaderStatus]
    doors: Mapping[str, DoorStatus]
    rooms: Mapping[str, RoomStatus]
    site: NotRequired[SiteStatus]


@verb(
    "bridge/status",
    "Returns what the retained topics should hold now: `info`, the state of the `journal`, and the "
    "states of the `readers`, `doors` and `rooms` by their ids. `lockdown` says whether the "
    "lockdown of all doors is `on`, and whether that is `saved`. In a site, `site` is its state.",
    {},
    Effect.READS,
)
def _status(context: RequestContext) -> BridgeStatus:
    topics = context.topics
    states = {topic: json.loads(payload) for topic, payload in context.states().items()}
    info = states[topics.info]

    def states_by_id(kind: str, topic_of: Callable[[str], str]) -> dict[str, Any]:
        return {name: states[topic_of(name)] for name in info[kind] if topic_of(name) in states}

    status: BridgeStatus = {
        "info": info,
        "journal": states[topics.journal_state],
        "lockdown": cast(LockdownStatus, context.access.lockdown_status()),
        "readers": states_by_id("readers", topics.reader_state),
        "doors": states_by_id("doors", topics.door_state),
        "rooms": states_by_id("rooms", topics.room_state),
    }
    if topics.site_state in states:
        status["site"] = states[topics.site_state]
    return status


@verb(
    "bridge/reload",
    "Has the bridge [load its config file](running.md) again. If that is not valid, the old config "
    "stays in force.",
    {},
    Effect.ACTS,
)
def _reload(context: RequestContext) -> Future[None]:
    return context.reload_config()


class EventPage(TypedDict):
    events: Sequence[AnyEvent]
    more: bool


@verb(
    "events/since",
    "Returns the `events` after `seq`, oldest first, and whether there are `more`.",
    {vol.Optional("seq", default=0): Number(0, MAX_SQLITE_INTEGER, whole=True), **LIMIT},
    Effect.READS,
)
def _events_since(context: RequestContext, seq: int, limit: int) -> Future[EventPage]:
    journal = context.journal

    def read() -> EventPage:
        events, more = read_page(partial(journal.since, seq), limit)
        if not journal.is_readable and (fault := journal.state.fault):
            raise RequestError(Code.JOURNAL_UNAVAILABLE, fault.message)
        return {"events": [event.fields for event in events], "more": more}

    return context.worker.submit(read)


class EventSearchPage(EventPage):
    before: int | None


@verb(
    "events/search",
    "Returns the matching `events` whose `seq` is below `before`, newest first. If there may be "
    "`more`, it also returns the `before` of the next page. A page may be empty even then.",
    {
        vol.Optional("types"): ListOf(Text()),
        vol.Optional("door"): Text(),
        vol.Optional("reader"): Text(),
        vol.Optional("person"): Text(),
        vol.Optional("uid"): UidText(),
        vol.Optional("from"): Date(),
        vol.Optional("to"): Date(),
        vol.Optional("before"): Number(1, MAX_SQLITE_INTEGER, whole=True),
        **LIMIT,
    },
    Effect.READS,
)
def _search_events(
    context: RequestContext,
    limit: int,
    before: int | None = None,
    types: tuple[str, ...] = (),
    **filters: Any,
) -> Future[EventSearchPage]:
    days = {name: day for name, day in filters.items() if name in ("from", "to")}
    fields = {name: str(value) for name, value in filters.items() if name not in days}
    times = time_range(days, context.timezone)
    limit = min(limit, MAX_ROWS)

    def read() -> EventSearchPage:
        events, next_before = context.journal_search.search(before, limit, fields, types, times)
        return {"events": events, "more": next_before is not None, "before": next_before}

    return context.worker.submit(read)
