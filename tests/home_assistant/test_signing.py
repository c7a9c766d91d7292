"""With a secret, forged and replayed messages on the bridge's topics have no effect."""

import asyncio
import json
import logging
import signal
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from homeassistant.components import mqtt
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from pytest_homeassistant_custom_component.common import async_capture_events
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from tapgate.sim.cards.kinds import make_card
from tests.home_assistant.home import tapped_uids, until
from tests.home_assistant.rig import ALICE, BOB
from tests.home_assistant.test_wallets import call_action, card_with
from tests.support.desk import AES_KEYS, KEYS, LUNCH
from tests.support.processes import journal_events
from tests.support.signing import SECRET, TILL, is_signed, sign

TAPPED, DOOR = "event/card_tapped/front", "door/main/state"
HALL = {"name": "Hall", "unlock_seconds": 600}


def start_bridge(rig, **doors):
    more = {"back": {"door": "main"}, "till": {"allow_writes": True}}
    rig.start_bridge(
        [replace(each.settings, **more.get(name, {})) for name, each in rig.readers.items()],
        secret=SECRET,
        keys=KEYS,
        wallets={"lunch": LUNCH},
        doors={"main": HALL | {"require": {"desfire": "new"}}, **doors},
    )


@pytest.fixture
async def home(idle_home):
    return await idle_home.set_up(start_bridge, secret=SECRET)


def unsigned(message, **changes):
    """Return a message's payload without its signature, and with some fields changed."""
    members = {name: value for name, value in message.json.items() if name != "sig"}
    return json.dumps(members | changes).encode()


def last_message(rig, topic):
    return rig.mqtt.wait(topic)[-1]


async def test_nothing_fires_for_an_event_that_the_bridge_has_not_just_sent(home, rig):
    await home.tap("front", ALICE)
    genuine = last_message(rig, TAPPED)
    old = (datetime.now(UTC) - timedelta(seconds=60)).isoformat()
    renumbered = genuine.payload.replace(b'"seq":', b'"seq":100')
    for topic, payload in [
        (TAPPED, unsigned(genuine, seq=1000)),
        (TAPPED, renumbered),
        (TAPPED, sign(TAPPED, unsigned(genuine, seq=2000), TILL)),
        (TAPPED, sign(TAPPED, unsigned(genuine, seq=3000, time=old))),
        (TAPPED, sign("backlog/card_tapped/front", unsigned(genuine, seq=4000))),
        (TAPPED, sign(TAPPED, unsigned(genuine, seq=5000), root="tapgate/annex")),
        ("backlog/card_tapped/front", unsigned(genuine, seq=6000)),
        (TAPPED, genuine.payload),
    ]:
        rig.mqtt.publish(topic, payload)
    await home.tap("front", BOB)
    await home.until_ready()
    assert tapped_uids(home.live) == [ALICE, BOB]
    assert home.missed == []
    assert len(home.scans) == 2


@pytest.mark.parametrize("cursor", ["saved", "lost in a crash"])
async def test_a_tap_cannot_be_replayed_after_a_reload(home, rig, hass_storage, cursor):
    key = f"tapgate.{home.entry.entry_id}"
    await home.stop()
    before = json.dumps(hass_storage[key])
    await home.start()
    await home.tap("front", ALICE)
    await home.stop()
    if cursor != "saved":
        hass_storage[key] = json.loads(before)
    await home.start()
    rig.mqtt.publish(TAPPED, last_message(rig, TAPPED).payload)
    await home.tap("front", BOB)
    assert tapped_uids(home.live) == [ALICE, BOB]


async def test_a_missed_tap_is_logged_and_cannot_be_replayed_later(home, rig):
    await home.stop()
    await asyncio.to_thread(rig.tap, "front", ALICE)
    await home.start()
    rig.mqtt.publish(TAPPED, last_message(rig, TAPPED).payload)
    await home.tap("front", BOB)
    await until(lambda: home.missed)
    assert tapped_uids(home.live) == [BOB]
    assert tapped_uids(home.missed) == [ALICE]


async def test_a_forged_or_replayed_info_state_or_status_changes_nothing(home, rig):
    await home.call("lock.unlock", entity_id="lock.hall")
    await home.until_state("lock.hall", "unlocked")
    rig.mqtt.wait_state(DOOR, locked=False)
    unlocked, info = last_message(rig, DOOR), last_message(rig, "info")
    await home.call("lock.lock", entity_id="lock.hall")
    await home.until_state("lock.hall", "locked")
    await home.tap("front", ALICE)
    changes = async_capture_events(home.hass, "state_changed")
    for topic, payload in [
        (DOOR, unlocked.payload),
        (DOOR, unsigned(unlocked, revision=10**6)),
        (DOOR, b""),
        ("info", unsigned(info, revision=10**6, doors={})),
        ("info", b""),
        ("status", b"offline"),
        ("status", b""),
    ]:
        rig.mqtt.publish(topic, payload, retain=True)
    rig.mqtt.publish(TAPPED, unsigned(last_message(rig, TAPPED), seq=1000))
    await home.tap("front", BOB)
    await home.until_ready()
    changed = {each.data["entity_id"] for each in changes}
    assert {name for name in changed if "front_door" not in name} == {"tag.04_6e_f0_ba_e1_22_80"}

    # The broker now has nothing to tell a Home Assistant that starts.
    await home.stop()
    await home.start()
    await home.tap("front", ALICE)
    assert home.state("lock.hall") == "locked"
    assert tapped_uids(home.live) == [ALICE, BOB, ALICE]
    assert home.flows("reauth") == []


async def test_what_an_earlier_run_has_signed_does_not_count(home, rig):
    await home.call("lock.unlock", entity_id="lock.hall")
    rig.mqtt.wait_state(DOOR, locked=False)
    earlier = [last_message(rig, topic) for topic in ("info", DOOR)]
    rig.stop_bridge()
    await asyncio.to_thread(start_bridge, rig, yard={"name": "Yard"})
    await home.until_state("lock.yard", "locked")
    for message in earlier:
        rig.mqtt.publish(message.topic, message.payload, retain=True)
    await home.tap("front")
    assert home.state("lock.hall") == "locked"
    assert home.state("lock.yard") == "locked"
    await home.stop()
    await home.start()
    assert home.state("lock.hall") == "locked"
    assert home.state("lock.yard") == "locked"


@pytest.mark.process
async def test_a_dead_bridge_cannot_be_made_to_look_alive(home, rig):
    pong = last_message(rig, "response/bridge/ping")
    rig.stop_bridge(signal.SIGKILL)
    await home.until_state("lock.hall", "unavailable")
    changes = async_capture_events(home.hass, "state_changed")
    asked = len(rig.mqtt.on("request/bridge/ping"))
    rig.mqtt.publish("status", b"online", retain=True)
    for more in (1, 2, 3):
        await until(lambda more=more: len(rig.mqtt.on("request/bridge/ping")) >= asked + more)
        rig.mqtt.publish(pong.topic, pong.payload)
    assert changes == []


@pytest.mark.process
@pytest.mark.real_limits
async def test_only_the_bridges_answer_to_that_very_request_counts(home, rig):
    topic = "response/reader/beep"
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    beep = asyncio.create_task(home.call("tapgate.beep", device_id=home.devices["till"].id))
    (asked,) = await until(lambda: rig.mqtt.on("request/reader/beep"))
    refusal = {"id": asked.json["id"], "status": "error", "error": {"code": "busy"}}
    rig.mqtt.publish(topic, json.dumps(refusal | {"request_sig": asked.json["sig"]}))
    # The bridge signs this for anyone who borrows the id.
    rig.mqtt.publish(topic, sign(topic, refusal))
    rig.bridge.popen.send_signal(signal.SIGCONT)
    await beep
    assert home.flows("reauth") == []


async def test_actions_are_signed_and_a_repeated_order_pays_once(home, rig):
    await card_with(home, 10)
    for _ in range(2):
        assert (await call_action(home, "wallet_debit", amount=3, request_id="tea"))["balance"] == 7
    assert (await call_action(home, "wallet_balance"))["balance"] == 7
    assert len(rig.mqtt.wait("request/wallet/debit", 2)) == 2
    assert all(map(is_signed, rig.mqtt.on("request/#")))
    assert journal_events(rig.data_dir, "request_refused") == []


@pytest.mark.parametrize("seconds", [-3600, 3600])
async def test_clock_skew_is_named_and_stops_actions_but_not_taps(home, rig, seconds):
    issues, key = ir.async_get(home.hass).issues, ("tapgate", f"clock_skew_{home.entry.entry_id}")
    rig.clock.set(seconds)
    with pytest.raises(HomeAssistantError, match=r"clock skew.* 3\d\d\d s apart"):
        await home.call("lock.unlock", entity_id="lock.hall")
    assert abs(int(issues[key].translation_placeholders["seconds"]) - 3600) < 30
    await home.tap("front", ALICE)
    assert tapped_uids(home.live) == [ALICE]
    assert home.state("lock.hall") == "locked"
    assert key in issues
    rig.clock.set(0)
    await until(lambda: key not in issues)
    await home.call("lock.unlock", entity_id="lock.hall")
    await home.until_state("lock.hall", "unlocked")
    assert home.flows("reauth") == []


async def test_the_bridge_is_found_again_after_the_broker_restarts(home, rig):
    rig.broker.kill()
    await home.until_state("lock.hall", "unavailable")
    rig.broker.start()
    await home.until_state("lock.hall", "locked")
    assert [await home.tap("front")] == tapped_uids(home.live)


async def test_another_listener_on_the_same_filter_changes_nothing(home, rig):
    await home.stop()
    await mqtt.async_subscribe(home.hass, "tapgate/test/#", lambda message: None)
    await home.start()
    assert [await home.tap("front")] == tapped_uids(home.live)


async def test_an_enrolled_card_fires_triggers_and_its_copy_only_a_denial(
    home, rig, hass_client, caplog
):
    caplog.set_level(logging.DEBUG)
    decisions = async_capture_events(home.hass, "tapgate_door_event")
    await home.call("tapgate.set_group", group="staff", doors=[home.devices["Hall"].id])
    await home.call("tapgate.set_person", person="bob", name="Bob", groups="staff")
    enrolling = asyncio.create_task(call_action(home, "enrol_card", person="bob", key="new"))
    await until(lambda: "person/enrol" in str(journal_events(rig.data_dir, "request_accepted")))
    # That event comes before the verb runs. Requests run in order, so wait for a later one.
    await call_action(home, "list_people")
    rig.readers["till"].place(card := make_card(BOB, "desfire"))
    assert (await enrolling)["uid"] == BOB
    rig.readers["till"].lift()
    await until(
        lambda: BOB in [each["uid"] for each in journal_events(rig.data_dir, "card_removed")]
    )
    await home.add_automations(
        home.automation_for("card_tapped", "Back door"),
        home.automation_for("card_removed", "Back door"),
        home.automation_for("access_denied", "Hall", reason="unauthenticated_card"),
    )
    await home.tap("front")
    scans = len(home.scans)

    await asyncio.to_thread(rig.tap, "back", BOB)
    await home.tap("front")
    assert [each.data["reason"] for each in decisions] == ["unauthenticated_card"]
    assert home.triggered == [("back", BOB)]
    assert len(home.scans) == scans + 1
    assert home.state("sensor.back_door_last_card") == "unknown"

    rig.readers["back"].place(card)
    await home.until_state("lock.hall", "unlocked")
    await until(lambda: len(home.triggered) == 2 and len(home.scans) == scans + 2)
    assert home.live[-1].data["verified"] is True
    assert home.live[-1].data["proof"] == "desfire"

    report = await get_diagnostics_for_config_entry(home.hass, hass_client, home.entry)
    # The test plugin logs whatever is written to storage, where the secret belongs.
    logged = [each.getMessage() for each in caplog.records if not each.name.startswith("pytest")]
    bridge = home.entry.runtime_data
    states = home.hass.states.async_all()
    text = f"{report} {logged} {states} {vars(bridge)} {vars(bridge.requests)}"
    hidden = [SECRET[:20], *(key["aes"] for key in AES_KEYS.values())]
    assert [word for word in hidden if word.lower() in text.lower()] == []
