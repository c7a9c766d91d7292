"""The table of verbs. Validation, `tapgate call` and the reference page all follow from it.

A verb runs on the connection's thread. One that may wait hands its work on, and returns a future.
"""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

import voluptuous as vol

from tapgate import _json
from tapgate._errors import Code, RequestError
from tapgate._fields import Fields
from tapgate.mqtt._arguments import Flag, Number, Text
from tapgate.mqtt._worker import Worker
from tapgate.readers._readers import Readers
from tapgate.store._journal import Journal

Outcome = Mapping[str, object] | Future[Any]


@dataclass(frozen=True, slots=True)
class Services:
    journal: Journal
    readers: Readers
    worker: Worker


@dataclass(frozen=True, slots=True)
class Verb:
    summary: str
    arguments: Fields
    run: Callable[..., Outcome]


VERBS: dict[str, Verb] = {}

_Handler = Callable[..., Outcome]


def _verb(name: str, summary: str, schema: Mapping[Any, Any]) -> Callable[[_Handler], _Handler]:
    def declare(run: _Handler) -> _Handler:
        VERBS[name] = Verb(summary, Fields(schema), run)
        return run

    return declare


@_verb("bridge/ping", "Gives the bridge's `time`, and a `seq` that every later event exceeds.", {})
def _ping(services: Services) -> Outcome:
    return {"time": _json.timestamp(time.time_ns() // 1_000_000), "seq": services.journal.last_seq}


@_verb(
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


@_verb(
    "reader/led",
    "Switches an LED named in `info`. After `seconds` it goes back to how it was.",
    {
        vol.Required("reader"): Text(),
        vol.Required("led"): Text(),
        vol.Required("on"): Flag(),
        vol.Optional("seconds"): Number(0.01, 86_400),
    },
)
def _led(
    services: Services, reader: str, led: str, on: bool, seconds: float | None = None
) -> Outcome:
    return services.readers.set_led(reader, led, on, seconds)


@_verb(
    "reader/beep",
    "Sounds the buzzer. The response does not wait for the end.",
    {vol.Required("reader"): Text(), vol.Required("milliseconds"): Number(1, 60_000, whole=True)},
)
def _beep(services: Services, reader: str, milliseconds: int) -> Outcome:
    return services.readers.beep(reader, milliseconds)
