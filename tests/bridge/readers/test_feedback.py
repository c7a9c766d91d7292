"""Requests for a module's LEDs and buzzer, and the limit on how many requests may wait."""

import threading

import pytest

from tapgate.common.errors import RequestError
from tapgate.readers.models import led_names
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.faults import Fault
from tests.support.waiting import TIMEOUT_SECONDS, wait_for


@pytest.fixture
def start(modules, drive):
    """Start one reader. Gives a watcher, and a list of what the module has shown and sounded."""

    def started(model, **more):
        watcher = drive(modules(ReaderSettings("r", model, "line", **more)))
        actions = []
        watcher.rig["r"].device.on_activity = actions.append
        return watcher, actions

    return started


@pytest.mark.parametrize(
    ("model", "leds"),
    [("7941m3", ["led"]), ("rfid2", ["red", "green", "blue"]), ("m102gpc", ["led1", "led2"])],
)
def test_each_led_is_switched_without_touching_the_others(start, model, leds):
    watcher, actions = start(model)
    assert list(led_names(watcher.rig["r"].settings)) == leds
    for on in (True, False):
        for led in leds:
            watcher.readers.set_led("r", led, on, None).result(TIMEOUT_SECONDS)
        assert watcher.states["r"].leds == dict.fromkeys(leds, on)
    assert actions == [f"{led} {state}" for state in ("on", "off") for led in leds]


def test_timed_led_goes_back_to_how_it_was(start):
    watcher, actions = start("rfid2")
    watcher.readers.set_led("r", "blue", True, None)
    watcher.readers.set_led("r", "blue", False, 0.1)
    wait_for(lambda: len(actions) == 3)
    assert actions == ["blue on", "blue off", "blue on"]


def test_later_request_ends_an_earlier_timer(start):
    watcher, actions = start("rfid2")
    watcher.readers.set_led("r", "red", True, 1)
    watcher.readers.set_led("r", "red", True, None)
    watcher.readers.set_led("r", "green", True, 1.2)
    wait_for(lambda: "green off" in actions)
    assert "red off" not in actions


@pytest.mark.parametrize("model", ["rfid2", "m102gpc"])
def test_long_beep_is_sent_in_parts_and_does_not_hold_up_a_tap(start, model):
    watcher, actions = start(model)
    watcher.readers.beep("r", 5101).result(TIMEOUT_SECONDS)
    watcher.rig["r"].place(make_card("302D6303"))
    watcher.wait_moves(1)
    assert len(actions) < 3
    wait_for(lambda: len(actions) == 3)
    assert actions == ["beep for 2550 ms", "beep for 2550 ms", "beep for 10 ms"]


def test_lit_led_is_lit_again_after_a_power_cut_too_short_to_notice(start):
    watcher, actions = start("m102gpc")
    watcher.readers.set_led("r", "led1", True, None).result(TIMEOUT_SECONDS)
    watcher.rig["r"].power(True)
    wait_for(lambda: actions == ["led1 on", "led1 off", "led1 on"])


def test_leds_are_put_out_when_the_bridge_stops(start):
    watcher, actions = start("7941m3")
    watcher.readers.set_led("r", "led", True, 600).result(TIMEOUT_SECONDS)
    watcher.readers.stop()
    assert actions == ["led on", "led off"]


def test_beep_whose_reply_is_lost_is_not_sounded_twice(start):
    watcher, actions = start("m102gpc")
    watcher.rig["r"].fault(Fault.LOST)
    outcomes = [
        watcher.readers.beep("r", 10 * number).exception(TIMEOUT_SECONDS) for number in range(1, 31)
    ]
    assert any(outcomes)
    assert len(actions) == len(set(actions))


@pytest.mark.parametrize(
    ("settings", "act", "code"),
    [
        ({}, lambda readers: readers.beep("r", 100), "unsupported"),
        (
            {"listen_only": True},
            lambda readers: readers.set_led("r", "led", True, None),
            "unsupported",
        ),
        ({}, lambda readers: readers.set_led("r", "red", True, None), "not_found"),
        ({}, lambda readers: readers.beep("other", 100), "not_found"),
    ],
)
def test_request_for_a_missing_led_buzzer_or_reader_is_refused(start, settings, act, code):
    watcher, _ = start("7941m3", **settings)
    with pytest.raises(RequestError) as refusal:
        act(watcher.readers)
    assert refusal.value.code == code


def test_request_beyond_a_hundred_waiting_is_busy(start):
    watcher, _ = start("m102gpc", timeout_ms=1000)
    accepted = []
    with watcher.rig["r"].line.paused(), pytest.raises(RequestError) as refusal:
        accepted.extend(watcher.readers.beep("r", 10) for _ in range(110))
    assert refusal.value.code == "busy"
    assert len(accepted) == 100
    assert [outcome.result(TIMEOUT_SECONDS) for outcome in accepted] == [None] * len(accepted)


def test_running_request_counts_towards_the_hundred(start):
    watcher, _ = start("m102gpc")
    started, release = threading.Event(), threading.Event()

    def block(driver):
        started.set()
        release.wait(TIMEOUT_SECONDS)

    accepted = [watcher.readers.with_driver("r", block)]
    assert started.wait(TIMEOUT_SECONDS)
    with pytest.raises(RequestError, match="already has 100 requests"):
        accepted.extend(watcher.readers.beep("r", 10) for _ in range(110))
    release.set()
    assert len(accepted) == 100
