"""A flood of requests does not grow the bridge's memory, fill its log or keep a card out."""

import json

import pytest

from tests.support.building import ANA, make_card
from tests.support.marks import slow_ones_in_full
from tests.support.signing import SECRET, SIGNATURE_TAIL_BYTES, TILL, request
from tests.support.waiting import wait_for

SIGNED = {"secret": SECRET, "secrets": {"till": {"secret": TILL, "verbs": "wallet/debit"}}}
# Each kind of flood, and the cause for which its requests are refused. In "open", the bridge has no
# secret. In "till", the requests are signed with a secret that may not use their verb.
REFUSAL_CAUSES = {
    "open": "too_many",
    "unsigned": "unsigned",
    "replayed": "replayed",
    "large": "bad_signature",
    "till": "too_many",
}

# On a busy machine the bridge may read fewer than the 500 requests a second that it allows, and
# so refuse none. With this patch, its rates count only the seconds in which it had the processor.
RATES_IN_PROCESSOR_TIME = """
import time, types
from tapgate.common import rate_limit

rate_limit.time = types.SimpleNamespace(monotonic=time.process_time)
"""


def wait_until_responsive(rig):
    """Ping until one succeeds. The broker drops what the bridge cannot take, pings included."""
    pings = []

    def ping():
        pings.append(rig.send("bridge/ping"))
        responses = [get_response() for get_response in pings]
        return any(response and response["status"] == "ok" for response in responses)

    wait_for(ping)


def tap_in_flood(rig):
    """Tap, and return the grant. It is live only if the bridge reads the flood within 3.5 s."""
    grants = len(rig.mqtt.events("access_granted"))
    removals = len(rig.mqtt.events("card_removed"))
    rig.reader.place(make_card(ANA))
    wait_for(lambda: len(rig.mqtt.events("access_granted")) > grants, "the grant")
    rig.reader.lift()
    wait_for(lambda: len(rig.mqtt.events("card_removed")) > removals, "the card's removal")
    return rig.mqtt.events("access_granted")[-1]


@pytest.mark.real_limits
@pytest.mark.parametrize(
    "kind", slow_ones_in_full(REFUSAL_CAUSES, ["till", "large", "open", "replayed"])
)
def test_flood_neither_grows_memory_nor_stops_taps(building, heap, kind):
    options = heap.start_options(patch=RATES_IN_PROCESSOR_TIME)
    rig = building(config={} if kind == "open" else SIGNED, start_options=options)
    rig.mqtt.unsubscribe_from_requests()
    captured = request("events/since")
    body, signature = captured[:-SIGNATURE_TAIL_BYTES], captured[-SIGNATURE_TAIL_BYTES:]
    payloads = {
        "open": lambda: b'{"limit": 1}',
        "unsigned": lambda: json.dumps({"id": "x" * 1000}),
        "replayed": lambda: captured,
        "large": lambda: body + b" " * 1_000_000 + signature,
        "till": lambda: request("events/since", TILL),
    }
    heap_sizes = []
    for _ in range(4):
        rig.mqtt.flood("request/events/since", payloads[kind], 40 if kind == "large" else 5000)
        assert tap_in_flood(rig)["reason"] == "allowed"
        wait_until_responsive(rig)
        heap_sizes.append(heap.bytes_in_use())
    assert rig.tap_reason() == "allowed", "After the flood, a tap must be live."
    assert heap_sizes[-1] - heap_sizes[0] < 4_000_000, heap_sizes
    assert rig.bridge.log.count("\n") < 20, rig.bridge.log
    causes = [event["cause"] for event in rig.mqtt.events("request_refused")]
    assert 0 < len(causes) <= 6, rig.bridge.log
    assert REFUSAL_CAUSES[kind] in causes
