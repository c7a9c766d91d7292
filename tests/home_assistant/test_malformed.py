"""No payload on the bridge's topics makes the integration raise.

An exception would be logged as an error, for which the `idle_home` fixture fails the test.
"""

import json

from tests.home_assistant.home import tapped_uids, until
from tests.home_assistant.rig import ALICE, BOB

MALFORMED_PAYLOADS = [
    b"",
    b"\xff\xfe",
    b"{",
    b"null",
    b"[]",
    b"7",
    b'"x"',
    b"{}",
    b"[" * 5000,
    b'{"a": NaN}',
]
ODD_VALUES = [
    None,
    True,
    -1,
    2**64,
    1.5,
    "",
    "x/#",
    "0001-01-01T00:00:00Z",
    "2026-01-01",
    [],
    [[]],
    {},
]


def variants(payload):
    """The payload with each member, at any depth, left out or given a value that does not fit."""
    for name, member in payload.items():
        yield {key: value for key, value in payload.items() if key != name}
        inner = variants(member) if isinstance(member, dict) else ()
        for value in [*ODD_VALUES, *inner]:
            yield payload | {name: value}


async def test_no_malformed_payload_raises_or_stops_the_next_tap(home, rig, caplog):
    client = rig.mqtt
    await home.tap("front", ALICE)
    client.call("bridge/ping")
    topics = ["event/card_tapped/front", "response/bridge/ping", "journal/state"]
    topics += ["reader/front/state", "info"]
    real = {topic: client.wait(topic)[-1].json for topic in topics}
    real["info"]["readers"] = {"front": real["info"]["readers"]["front"]}
    for topic in [*topics, "status", "backlog/card_tapped/front", "event/a/b", "reader/x/state"]:
        for payload in MALFORMED_PAYLOADS:
            client.publish(topic, payload)
    client.publish("status", "online")
    for topic, payload in real.items():
        for variant in [*variants(payload), payload]:
            client.publish(topic, json.dumps(variant))
            await home.hass.async_block_till_done()

    await home.tap("front", BOB)
    await home.until_state("sensor.front_door_last_card", BOB)
    assert tapped_uids(home.live) == [ALICE, BOB]
    assert caplog.text.count("WARNING  custom_components.tapgate") == 1


async def test_an_event_on_another_readers_topic_is_ignored(home, rig, caplog):
    await home.tap("front", ALICE)
    rig.publish_altered("event/card_tapped/back", rig.last_tap(), seq=500)
    await until(lambda: "does not belong on this topic" in caplog.text)
    assert tapped_uids(home.live) == [ALICE]
