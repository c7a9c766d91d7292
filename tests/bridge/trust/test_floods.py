"""Far more requests than the bridge takes."""

import json

import pytest

from tests.support.building import ANA, make_card
from tests.support.marks import slow_ones_in_full
from tests.support.signing import SECRET, TILL, request
from tests.support.waiting import wait_for

SIGNED = {"secret": SECRET, "secrets": {"till": {"secret": TILL, "verbs": "wallet/debit"}}}
KINDS = ["open", "unsigned", "replayed", "large", "till"]

# On a busy machine the bridge may read fewer than the 500 requests a second that it allows, and
# so refuse none. With this patch, its rates count only the seconds in which it had the processor.
RATES_IN_PROCESSOR_TIME = """
import time, types
from tapgate.common import rate_limit

rate_limit.time = types.SimpleNamespace(monotonic=time.process_time)
"""


def answered(rig):
    """The broker drops what the bridge cannot take, so one ping may not be enough."""
    pings = []

    def ping():
        pings.append(rig.send("bridge/ping"))
        return any((each() or {}).get("status") == "ok" for each in pings)

    wait_for(ping)


def tap_in_flood(rig):
    """Returns the grant. It is live only if the bridge reads the whole flood within 3.5 s."""
    grants = len(rig.mqtt.events("access_granted"))
    removals = len(rig.mqtt.events("card_removed"))
    rig.reader.place(make_card(ANA))
    wait_for(lambda: len(rig.mqtt.events("access_granted")) > grants, "the grant")
    rig.reader.lift()
    wait_for(lambda: len(rig.mqtt.events("card_removed")) > removals, "the card's removal")
    return rig.mqtt.events("access_granted")[-1]


@pytest.mark.real_limits
@pytest.mark.parametrize("kind", slow_ones_in_full(KINDS, ["till"]))
def test_flood_neither_grows_memory_nor_stops_taps(building, heap, kind):
    options = heap.start_options(patch=RATES_IN_PROCESSOR_TIME)
    rig = building(config={} if kind == "open" else SIGNED, start_options=options)
    rig.mqtt.stop_hearing_requests()
    captured = request("events/since")
    payloads = {
        "open": lambda: b'{"limit": 1}',
        "unsigned": lambda: json.dumps({"id": "x" * 1000}),
        "replayed": lambda: captured,
        "large": lambda: captured[:-74] + b" " * 1_000_000 + captured[-74:],
        "till": lambda: request("events/since", TILL),
    }
    sizes = []
    for _ in range(4):
        rig.mqtt.flood("request/events/since", payloads[kind], 40 if kind == "large" else 5000)
        assert tap_in_flood(rig)["reason"] == "allowed"
        answered(rig)
        sizes.append(heap.bytes_in_use())
    assert rig.reason() == "allowed", "After the flood, a tap must be live."
    assert sizes[-1] - sizes[0] < 4_000_000, sizes
    assert rig.bridge.log.count("\n") < 20, rig.bridge.log
    causes = [event["cause"] for event in rig.mqtt.events("request_refused")]
    assert 0 < len(causes) <= 6, rig.bridge.log
    expected = {"open": "too_many", "large": "bad_signature", "till": "too_many"}.get(kind, kind)
    assert expected in causes
