"""The actions `beep` and `set_led`, and how any action reports a refusal or a timeout."""

import asyncio
import signal
from dataclasses import replace

import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from custom_components.tapgate.client import requests
from tests.home_assistant.home import FRONT_CARD, until


async def call_action(home, action, device="Front door", **data):
    await home.call(f"tapgate.{action}", device_id=home.devices[device].id, **data)


async def test_an_action_returns_once_the_reader_has_acted(home, rig):
    await call_action(home, "beep", milliseconds=120)
    await call_action(home, "set_led", led="blue")
    await call_action(home, "set_led", led="blue", state=False)
    assert rig.feedback == ["front: beep for 120 ms", "front: blue on", "front: blue off"]


async def test_of_several_readers_one_that_fails_does_not_stop_the_others(home, rig):
    rig.readers["front"].line.plug(False)
    await home.until_state(FRONT_CARD, "unavailable")
    both = [home.devices[name].id for name in ("Front door", "till")]
    with pytest.raises(HomeAssistantError, match="The reader is unavailable"):
        await home.call("tapgate.beep", device_id=both)
    assert rig.feedback == ["till: beep for 200 ms"]


async def test_an_led_set_for_a_while_goes_back(home, rig):
    await call_action(home, "set_led", "Back door", led="led", seconds=0.2)
    await until(lambda: len(rig.feedback) == 2)
    assert rig.feedback == ["back: led on", "back: led off"]


async def test_what_a_device_cannot_do_is_explained(home, rig):
    for action, device, data, explanation in [
        ("beep", "Back door", {}, "Back door has no buzzer"),
        ("beep", "School", {}, "School is not a reader"),
        ("set_led", "Front door", {"led": "pink"}, "no LED called pink. Choose from: red, green"),
    ]:
        with pytest.raises(ServiceValidationError, match=explanation):
            await call_action(home, action, device, **data)
    with pytest.raises(ServiceValidationError):
        await home.call("tapgate.beep", device_id="no such device")
    assert rig.feedback == []


async def test_a_reader_that_only_listens_has_no_led(home, rig):
    rig.stop_bridge()
    rig.start_bridge([replace(rig.readers["back"].settings, listen_only=True)])
    await home.until_state("light.back_door_led", None)
    with pytest.raises(ServiceValidationError, match="Back door has no LED that can be switched"):
        await call_action(home, "set_led", "Back door", led="led")


async def test_the_bridges_refusal_is_raised_translated(home, rig):
    rig.readers["front"].line.plug(False)
    await home.until_state(FRONT_CARD, "unavailable")
    with pytest.raises(HomeAssistantError, match="The reader is unavailable: ") as raised:
        await call_action(home, "beep")
    assert raised.value.translation_key == "reader_unavailable"


@pytest.mark.process
@pytest.mark.real_limits
async def test_a_refusal_of_an_unknown_kind_is_quoted(home, rig):
    observer = rig.mqtt
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    action = asyncio.create_task(call_action(home, "beep"))
    (request,) = await until(lambda: observer.on("request/reader/beep"))
    refusal = {"status": "error", "error": {"code": "too_loud", "message": "Not at {night}."}}
    rig.publish_altered("response/reader/beep", refusal, id=request.json["id"])
    with pytest.raises(HomeAssistantError, match=r"\(too_loud\): Not at \{night\}"):
        await action


@pytest.mark.process
@pytest.mark.real_limits
async def test_a_bridge_that_does_not_answer_is_a_time_out(home, rig, monkeypatch):
    monkeypatch.setattr(requests, "RESPONSE_TIMEOUT_SECONDS", 0.3)
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    with pytest.raises(HomeAssistantError, match="did not answer"):
        await call_action(home, "beep")


@pytest.mark.process
@pytest.mark.real_limits
async def test_a_bridge_that_dies_ends_the_wait_and_later_actions_fail_at_once(
    home, rig, monkeypatch
):
    monkeypatch.setattr(requests, "RESPONSE_TIMEOUT_SECONDS", 3600)
    observer = rig.mqtt
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    action = asyncio.create_task(call_action(home, "beep"))
    await until(lambda: observer.on("request/reader/beep"))
    rig.stop_bridge(signal.SIGKILL)
    with pytest.raises(HomeAssistantError, match="did not answer"):
        await action
    with pytest.raises(HomeAssistantError, match="The bridge is offline"):
        await call_action(home, "beep")


async def test_an_action_on_a_bridge_that_the_broker_has_forgotten_fails(home, rig):
    rig.mqtt.publish("info", b"", retain=True)
    await home.until_state(FRONT_CARD, "unavailable")
    with pytest.raises(HomeAssistantError, match="The bridge is offline"):
        await call_action(home, "beep")
