"""Whatever is published under the bridge's topics, nothing raises: the fixture would see it."""

import json

from tests.home_assistant.home import uids, until
from tests.home_assistant.site import ALICE, BOB

RAW = [b"", b"\xff\xfe", b"{", b"null", b"[]", b"7", b'"x"', b"{}", b"[" * 5000, b'{"a": NaN}']
VALUES = [None, True, -1, 2**64, 1.5, "", "x/#", "0001-01-01T00:00:00Z", "2026-01-01", [], [[]], {}]


def variants(payload):
    """The payload with each member, at any depth, left out or given a value that does not fit."""
    for name, member in payload.items():
        yield {key: value for key, value in payload.items() if key != name}
        inner = variants(member) if isinstance(member, dict) else ()
        for value in [*VALUES, *inner]:
            yield payload | {name: value}


async def test_no_malformed_payload_raises_or_stops_the_next_tap(home, site, caplog):
    stranger = site.mqtt
    await home.tap("front", ALICE)
    stranger.call("bridge/ping")
    topics = ["event/card_tapped/front", "response/bridge/ping", "journal/state"]
    topics += ["reader/front/state", "info"]
    real = {topic: stranger.wait(topic)[-1].json for topic in topics}
    real["info"]["readers"] = {"front": real["info"]["readers"]["front"]}
    for topic in [*topics, "status", "backlog/card_tapped/front", "event/a/b", "reader/x/state"]:
        for payload in RAW:
            stranger.publish(topic, payload)
    stranger.publish("status", "online")
    for topic, payload in real.items():
        for variant in [*variants(payload), payload]:
            stranger.publish(topic, json.dumps(variant))
            await home.hass.async_block_till_done()

    await home.tap("front", BOB)
    await home.until_state("sensor.front_door_last_card", BOB)
    assert uids(home.live) == [ALICE, BOB]
    assert caplog.text.count("WARNING  custom_components.tapgate") == 1


async def test_an_event_on_another_readers_topic_is_ignored(home, site, caplog):
    await home.tap("front", ALICE)
    site.forge("event/card_tapped/back", site.last_tap(), seq=500)
    await until(lambda: "does not belong on this topic" in caplog.text)
    assert uids(home.live) == [ALICE]
