"""The short pauses that keep background work from delaying a tap.

No result depends on them. Only one thread runs Python at a time, Python's locks are not fair, and a
Raspberry Pi may share its cores with the broker, so busy background work would otherwise add
milliseconds to a tap. Each pause names the benchmark that shows its effect.
"""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

ItemT = TypeVar("ItemT")

_ITEMS_BETWEEN_YIELDS = 5
_MAX_SITE_PAGE_PAUSE_SECONDS = 0.2

LIVE_EVENT_PAUSE_SECONDS = 0.002
"""The port's thread and the MQTT thread pause after a live event, so that the broker and its
subscribers get the processor first. Benchmark: `scripts/bench taps`."""

JOURNAL_SYNC_PAUSE_SECONDS = 0.02
"""The journal pauses before each fsync, so that an event and the broker's acknowledgement of it
share one write to the disk. Benchmark: `scripts/bench wear`."""

BULK_WRITE_PAUSE_SECONDS = 0.002
"""An import's events, and an erasure's updates, are written to the journal with pauses between
them, so that a tap can get the journal's lock. Benchmark: `tapgate bench access --people 450`,
whose import is small enough to have an event for each person."""


def site_page_pause(work_seconds: float) -> float:
    """Return how long a member pauses after a page of a large copy, which took it that long.

    With the wait for the hub, most taps then find it idle, on a fast machine as on a slow one.
    Benchmark: `scripts/bench site`.
    """
    return min(work_seconds / 2, _MAX_SITE_PAGE_PAUSE_SECONDS)


def yielding_gil(items: Iterable[ItemT]) -> Iterator[ItemT]:
    """Iterate over many items, and release the GIL often, because a tap may be waiting for it.

    Benchmark: the tap during a listing, in `tapgate bench access`.
    """
    for count, item in enumerate(items, 1):
        yield item
        if count % _ITEMS_BETWEEN_YIELDS == 0:
            time.sleep(0)
