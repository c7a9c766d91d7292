"""Basic requests to a running bridge, and its responses to malformed, many or retained ones."""

import json
from datetime import datetime

import pytest

from tests.support.processes import journal_events


def test_ping_gives_the_time_and_the_latest_number(door, online):
    _, mqtt = online
    door.tap_and_record()
    response = mqtt.call("bridge/ping")
    assert response["status"] == "ok"
    assert response["data"]["seq"] == 1
    assert datetime.fromisoformat(response["data"]["time"]).tzname() == "UTC"
    assert mqtt.ask("bridge/ping", b"")["status"] == "ok"


def test_events_since_pages_through_the_journal(door, online):
    _, mqtt = online
    door.tap_and_record(3)
    pages = [mqtt.call("events/since", seq=seq, limit=2)["data"] for seq in (0, 2, 3, 5)]
    numbers = [([event["seq"] for event in page["events"]], page["more"]) for page in pages]
    assert numbers == [([1, 2], True), ([3, 4], True), ([4, 5], False), ([], False)]
    assert pages[0]["events"][0] == journal_events(door.data_dir)[0]


def test_led_and_beep_reach_the_module(door, online):
    _, mqtt = online
    module_actions = []
    door.reader.device.on_activity = module_actions.append
    lit = mqtt.call("reader/led", reader="front", led="green", on=True, seconds=0.5)
    assert lit["status"] == "ok"
    assert lit["data"] == {}
    assert mqtt.on("reader/front/state")[-1].json["leds"]["green"]
    mqtt.wait_state("reader/front/state", leds={"red": False, "green": False, "blue": False})
    assert mqtt.call("reader/beep", reader="front", milliseconds=200)["status"] == "ok"
    assert module_actions == ["green on", "green off", "beep for 200 ms"]
    door.reader.line.plug(False)
    mqtt.wait_state("reader/front/state", available=False)
    unplugged = mqtt.call("reader/beep", reader="front", milliseconds=200)
    assert unplugged["error"]["code"] == "reader_unavailable"


def nested(levels):
    """Return a request whose JSON is this many levels deep."""
    return b'{"id":7,"seq":' + b"[" * (levels - 1) + b"]" * (levels - 1) + b"}"


# The verb and payload of each request, and its response's id, error code and a part of its message.
BAD_REQUESTS = [
    ("bridge/pnig", b'{"id":7}', 7, "unknown_verb", "'bridge/ping'"),
    ("", b'{"id":7}', 7, "unknown_verb", ""),
    ("bridge/ping", b'{"id":7,', 7, "invalid_request", "JSON"),
    ("bridge/ping", b"\xff\xfe", None, "invalid_request", "UTF-8"),
    ("bridge/ping", b"[1]", None, "invalid_request", "object"),
    ("bridge/ping", b'{"id":NaN}', None, "invalid_request", "finite"),
    ("bridge/ping", b'{"id":1e999}', None, "invalid_request", "finite"),
    ("bridge/ping", b'{"id":' + b"9" * 5000 + b"}", None, "invalid_request", "JSON"),
    ("bridge/ping", b'{"id":"\\ud800","\\udfff":1}', "\ud800", "invalid_request", "unknown key"),
    ("bridge/ping", b'{"id":"big","x":"' + b"x" * 2**20 + b'"}', "big", "too_large", "1 MiB"),
    ("events/since", nested(32), 7, "invalid_request", "seq"),
    ("events/since", nested(33), 7, "too_large", "32 levels"),
    ("events/since", nested(100_000), 7, "too_large", "32 levels"),
    ("events/since", b'{"id":7,"seq":-1}', 7, "invalid_request", "seq"),
    ("events/since", b'{"id":7,"seq":99999999999999999999}', 7, "invalid_request", "seq"),
    ("events/since", b'{"id":7,"limit":true}', 7, "invalid_request", "limit"),
    ("reader/beep", b'{"id":7,"reader":"front"}', 7, "invalid_request", "milliseconds: is missing"),
    (
        "reader/beep",
        b'{"id":7,"reader":"front","miliseconds":5}',
        7,
        "invalid_request",
        "'milliseconds'",
    ),
    ("reader/beep", b'{"id":7,"reader":"front","milliseconds":0.5}', 7, "invalid_request", "whole"),
    ("reader/beep", b'{"id":7,"reader":"fornt","milliseconds":5}', 7, "not_found", "'front'"),
    (
        "reader/beep",
        b'{"id":7,"reader":["front"],"milliseconds":5}',
        7,
        "invalid_request",
        "string",
    ),
    ("reader/led", b'{"id":7,"reader":"front","led":"gren","on":true}', 7, "not_found", "'green'"),
    (
        "reader/led",
        b'{"id":7,"reader":"front","led":"red","on":"false"}',
        7,
        "invalid_request",
        "on:",
    ),
]


def test_each_bad_request_gets_one_response_that_names_the_cause(online):
    bridge, mqtt = online
    for verb, payload, request_id, code, cause in BAD_REQUESTS:
        response = mqtt.ask(verb, payload)
        assert response["id"] == request_id, payload[:80]
        assert response["status"] == "error", payload[:80]
        assert response["error"]["code"] == code, payload[:80]
        assert cause in response["error"]["message"]
    mqtt.call("bridge/ping")
    assert len(mqtt.on("response/#")) == len(BAD_REQUESTS) + 1
    assert "ERROR" not in bridge.log


@pytest.mark.real_limits
def test_flood_of_requests_is_answered_once_each_and_a_tap_gets_through(door, online):
    _, mqtt = online
    for number in range(300):
        mqtt.publish(
            "request/reader/beep", json.dumps({"id": number, "reader": "front", "milliseconds": 10})
        )
        if number == 100:
            door.tap()
    responses = [each.json for each in mqtt.wait("response/reader/beep", 300)]
    assert sorted(response["id"] for response in responses) == list(range(300))
    assert len(mqtt.wait("event/card_tapped/front")) == 1


def test_retained_request_is_logged_and_never_run(door, broker, subscribe, run_bridge):
    mqtt = subscribe()
    mqtt.publish("request/reader/led", '{"reader":"front","led":"red","on":true}', retain=True)
    run_bridge().wait_log("retained request")
    mqtt.call("bridge/ping")
    assert mqtt.on("response/reader/led") == []
    assert door.reader.device.leds["red"] is False
