"""The actions for wallets and for a card's contents, and the blueprint that takes payments."""

import asyncio
import signal
from dataclasses import replace

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError, Unauthorized
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.tapgate import logbook
from custom_components.tapgate.client import amounts, requests
from tapgate.cards.classic import encode_value
from tapgate.sim.cards.kinds import make_card
from tests.home_assistant.home import until
from tests.home_assistant.rig import ALICE, BOB
from tests.support.desk import KEYS, LUNCH, blocks
from tests.support.processes import journal_events

BALANCE = "sensor.till_last_lunch_balance"
WALLETS = {"lunch": LUNCH | {"name": "Lunch"}}


def start_bridge(rig, wallets=WALLETS):
    till = replace(rig.readers["till"].settings, allow_writes=True, read_tag_id=True)
    others = [rig.readers[name].settings for name in ("front", "back")]
    rig.start_bridge([*others, till], keys=KEYS, wallets=wallets)


@pytest.fixture
async def shop(idle_home):
    return await idle_home.set_up(start_bridge)


async def call_action(home, action, device="till", context=None, **data):
    data["device_id"] = home.devices[device].id
    call = home.hass.services.async_call
    return await call("tapgate", action, data, blocking=True, context=context, return_response=True)


async def card_with(home, amount, uid=ALICE):
    """Put a card on the till, give it a wallet with `amount` in it, and return the card."""
    card = make_card(uid)
    home.rig.readers["till"].place(card)
    await call_action(home, "wallet_init", amount=amount)
    return card


async def lift(home):
    home.rig.readers["till"].lift()
    await home.until_state("binary_sensor.till_card_present", "off")


def test_every_amount_of_cents_converts_exactly_both_ways():
    for cents in [*range(20_000), 2**31 - 1]:
        typed = f"{cents // 100}.{cents % 100:02}"
        assert amounts.to_minor_units(typed, 2) == amounts.to_minor_units(float(typed), 2) == cents
        assert amounts.to_number(cents, 2) == float(typed)
    assert [amounts.to_minor_units(each, 2) for each in (1.1 * 3, 0.1 + 0.2, 7)] == [330, 30, 700]


async def test_top_up_and_payment_give_their_data_and_move_the_sensor(shop, rig):
    assert shop.state(BALANCE) == "unknown"
    card = await card_with(shop, 0)
    await call_action(shop, "wallet_credit", amount=19.99, wallet="lunch")
    paid = await call_action(
        shop, "wallet_debit", amount="0.29", uid="30:2d:63:03", request_id="tea"
    )
    wallet = {
        "uid": ALICE,
        "wallet": "lunch",
        "unit": "EUR",
        "balance": 19.7,
        "balance_minor": 1970,
    }
    assert (
        paid
        == {"request_id": "tea", "state": "applied", "amount": -0.29, "amount_minor": -29} | wallet
    )
    again = (
        call_action(shop, "wallet_debit", amount=0.29, uid=ALICE, request_id="tea")
        for _ in range(2)
    )
    assert await asyncio.gather(*again) == [paid, paid]
    assert await call_action(shop, "wallet_transaction", "Back door", request_id="tea") == paid | {
        "waiting": False
    }
    assert await call_action(shop, "wallet_balance") == wallet
    assert blocks(card) == (1970, 1970)
    await shop.until_state(BALANCE, "19.70")
    attributes = shop.hass.states.get(BALANCE).attributes
    assert (
        attributes.items()
        >= {"uid": ALICE, "unit_of_measurement": "EUR", "device_class": "monetary"}.items()
    )
    await card_with(shop, 1, "01020304")
    await shop.until_state(BALANCE, "1.00")
    rig.readers["till"].place(card)
    await shop.call("tapgate.wallet_balance", device_id=shop.devices["till"].id)
    assert shop.state(BALANCE) == "19.70"
    assert shop.state("sensor.front_door_last_lunch_balance") == "unknown"
    await shop.stop()
    await shop.start()
    assert shop.state(BALANCE) == "19.70"


async def test_a_card_that_may_not_pay_raises_with_the_reason(shop):
    card = await card_with(shop, 5)
    for fields, explanation in [
        ({"enabled": False}, "holder is disabled"),
        ({"enabled": True, "valid_from": "2999-01-01"}, "holder is not valid yet"),
        ({"valid_from": "", "valid_until": "2001-01-01"}, "holder has ended"),
    ]:
        await call_action(shop, "set_person", person="alice", cards=[ALICE], **fields)
        with pytest.raises(HomeAssistantError, match=explanation):
            await call_action(shop, "wallet_debit", amount=1)
    await call_action(shop, "report_lost_card", uid=ALICE)
    with pytest.raises(HomeAssistantError, match="The card has been reported lost"):
        await call_action(shop, "wallet_debit", amount=1)
    assert blocks(card) == (500, 500)


async def test_what_moves_no_money_raises_with_its_cause(shop):
    with pytest.raises(HomeAssistantError, match="No card was read"):
        await call_action(shop, "wallet_debit", amount=1)
    card = await card_with(shop, 5)
    for amount in (0, -1, 0.005, "1,50", True, "nan", float("inf"), "1e-999999", 10**9, None):
        with pytest.raises(ServiceValidationError, match=r"multiple of 0\.01"):
            await call_action(shop, "wallet_debit", amount=amount)
    for data, explanation in [
        ({"amount": 5.01}, "not enough on the card.*5.00 EUR"),
        ({"amount": 1, "uid": BOB}, "Another card"),
        ({"amount": 1, "wallet": "tea"}, "Choose a wallet from: lunch"),
    ]:
        with pytest.raises(HomeAssistantError, match=explanation):
            await call_action(shop, "wallet_debit", **data)
    with pytest.raises(Exception, match="hex digits"):
        await call_action(shop, "wallet_debit", amount=1, uid="")
    assert card.value_commands == 0


async def test_only_an_administrator_makes_money_or_writes(shop, hass_read_only_user):
    await card_with(shop, 5)
    context = Context(user_id=hass_read_only_user.id)
    for action, data in [
        ("wallet_credit", {"amount": 1}),
        ("wallet_init", {"force": True}),
        ("write_ndef", {"text": "x"}),
    ]:
        with pytest.raises(Unauthorized):
            await call_action(shop, action, context=context, **data)
    assert (await call_action(shop, "wallet_debit", context=context, amount=1))["balance"] == 4


async def test_payment_waits_for_a_card_and_one_that_is_stopped_takes_none(shop, rig):
    card = await card_with(shop, 5)
    await lift(shop)
    stopped = asyncio.create_task(
        call_action(shop, "wallet_debit", amount=3, wait=600, request_id="stopped")
    )
    await until(lambda: rig.mqtt.on("request/wallet/debit"))
    assert (await call_action(shop, "wallet_transaction", request_id="stopped"))["waiting"]
    stopped.cancel()
    await until(lambda: rig.mqtt.on("response/card/cancel"))
    waiting = asyncio.create_task(call_action(shop, "wallet_debit", amount=1, wait=600))
    await until(lambda: len(rig.mqtt.on("request/wallet/debit")) == 2)
    rig.readers["till"].place(card)
    assert (await waiting)["balance"] == 4
    assert card.value_commands == 1


@pytest.mark.process
@pytest.mark.real_limits
async def test_payment_that_waited_at_a_frozen_bridge_expires(shop, rig, monkeypatch):
    card = await card_with(shop, 5)
    expiry = requests.RequestSender.expiry_time

    def freeze_after_the_ping(self, now):
        rig.bridge.popen.send_signal(signal.SIGSTOP)
        monkeypatch.setattr(requests, "RESPONSE_TIMEOUT_SECONDS", 1)
        return expiry(now)

    monkeypatch.setattr(requests.RequestSender, "expiry_time", freeze_after_the_ping)
    with pytest.raises(HomeAssistantError, match="Look up the transaction late"):
        await call_action(shop, "wallet_debit", amount=1, request_id="late")
    with pytest.raises(HomeAssistantError, match="offline"):
        await call_action(shop, "wallet_debit", amount=1)
    rig.bridge.popen.send_signal(signal.SIGCONT)
    (response,) = await until(lambda: rig.mqtt.on("response/wallet/debit"))
    assert response.json["error"]["code"] in ("expired", "cancelled")
    (request,) = rig.mqtt.on("request/wallet/debit")
    assert "expires" in request.json
    assert card.value_commands == 0


async def test_calls_with_one_id_each_get_their_own_answer(shop):
    card = await card_with(shop, 5)
    calls = (call_action(shop, "wallet_debit", amount=amount, request_id="k") for amount in (1, 3))
    paid, refused = await asyncio.gather(*calls, return_exceptions=True)
    assert paid["balance"] == 4
    assert "id_reused" in str(refused)
    assert blocks(card) == (400, 400)
    assert (await call_action(shop, "wallet_transaction", request_id="other"))[
        "state"
    ] == "not_found"
    card.tears = True
    with pytest.raises(HomeAssistantError, match="settle the transaction torn"):
        await call_action(shop, "wallet_debit", amount=1, request_id="torn")


def on_wallet(home, kind, **options):
    data = {"seen": "{{ [trigger.get('operation'), trigger.get('amount'), trigger.balance] }}"}
    return home.automation_for(kind, "till", **options) | {
        "actions": [{"action": "test.run", "data": data}]
    }


async def test_triggers_fire_for_live_changes_and_the_logbook_has_the_missed_ones_too(shop, rig):
    live = async_capture_events(shop.hass, "tapgate_wallet_event")
    missed = async_capture_events(shop.hass, "tapgate_missed_wallet_event")
    await shop.add_automations(
        on_wallet(shop, "wallet_changed", operation="debit", wallet="lunch", uid=ALICE),
        on_wallet(shop, "wallet_changed", wallet="tea"),
        on_wallet(shop, "wallet_mismatch"),
    )
    card = await card_with(shop, 5)
    await call_action(shop, "wallet_debit", amount=1.5)
    await shop.stop()
    await asyncio.to_thread(
        rig.mqtt.call, "wallet/debit", reader="till", wallet="lunch", amount=100
    )
    await shop.start()
    card.put(4, encode_value(900, 4) * 2)
    await call_action(shop, "wallet_balance")
    await until(lambda: missed and len(shop.runs) >= 2)
    assert [run.data["seen"] for run in shop.runs] == [["debit", -1.5, 3.5], [None, None, 9]]
    assert [
        logbook._describe_wallet_event(shop.hass, each)["message"] for each in [*live[1:], *missed]
    ] == [
        f"moved -1.50 EUR in the wallet lunch of card {ALICE}, leaving 3.50 EUR",
        f"found 9.00 EUR in the wallet lunch of card {ALICE}, where the ledger has 2.50 EUR",
        f"moved -1.00 EUR in the wallet lunch of card {ALICE}, leaving 2.50 EUR",
    ]
    assert {event.data["type"] for event in shop.live} == {"card_tapped"}


async def test_sensors_follow_the_wallets_in_the_config(shop, rig):
    await card_with(shop, 5)
    await shop.until_state(BALANCE, "5.00")
    rig.stop_bridge()
    start_bridge(rig, {"lunch": LUNCH | {"decimals": 0, "unit": "points"}, "tea": {"block": 8}})
    await shop.until_state("sensor.till_last_tea_balance", "unknown")
    await shop.until_ready()
    with pytest.raises(ServiceValidationError, match="lunch, tea"):
        await call_action(shop, "wallet_balance")
    assert (await call_action(shop, "wallet_balance", wallet="lunch"))["balance"] == 500
    state = shop.hass.states.get(BALANCE)
    assert state.state == "500"
    assert state.attributes["unit_of_measurement"] == "points"
    rig.stop_bridge()
    start_bridge(rig, {})
    await shop.until_state(BALANCE, None)
    with pytest.raises(ServiceValidationError, match="has no wallet"):
        await call_action(shop, "wallet_balance")


async def test_blocks_and_ndef_are_written_and_read(shop, rig):
    rig.readers["till"].place(make_card(ALICE))
    await call_action(shop, "write_block", block=8, data="11" * 32, key="blank")
    assert await call_action(shop, "read_block", block=8, count=2) == {
        "uid": ALICE,
        "data": "11" * 32,
    }
    with pytest.raises(HomeAssistantError, match="protected"):
        await call_action(shop, "write_block", block=4, data="11" * 16, force=True)
    with pytest.raises(HomeAssistantError, match="allow_writes"):
        await call_action(shop, "write_ndef", "Front door", text="x")
    rig.readers["till"].place(make_card(BOB))
    await call_action(shop, "write_ndef", text="正门", language="zh")
    assert (await call_action(shop, "read_ndef"))["records"] == [
        {"type": "text", "text": "正门", "language": "zh"}
    ]


async def test_tag_written_by_the_phone_app_scans_under_its_own_id(shop, rig):
    rig.readers["till"].place(tag := make_card(BOB))
    await call_action(shop, "write_ndef", uri="https://www.home-assistant.io/tag/bf242090-a821")
    await until(lambda: shop.scans)
    await lift(shop)
    rig.readers["till"].place(tag)
    await until(lambda: len(shop.scans) == 2)
    assert [scan.data["tag_id"] for scan in shop.scans] == ["04-6E-F0-BA-E1-22-80", "bf242090-a821"]
    assert shop.hass.states.get("event.till_card").attributes["tag_id"] == "bf242090-a821"


async def test_uid_of_eight_bytes_is_an_ordinary_tap(shop, rig):
    await shop.add_automations(
        shop.automation_for("card_tapped", "till", uid="e0:04:01:00:17:08:37:c0")
    )
    await shop.tap("till")
    tap = rig.last_tap()
    rig.publish_altered("event/card_tapped/till", tap, seq=tap["seq"] + 2, uid="E0040100170837C0")
    assert await until(lambda: shop.triggered) == [("till", "E0040100170837C0")]


@pytest.fixture
async def machine(shop):
    """Set up the vending blueprint, and return a function that lists the machine's states so far.

    The card gets its wallet before the automation exists, or that tap would count as a purchase.
    """
    hass = shop.hass
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(hass, "input_boolean", {"input_boolean": {"coffee": {}}})
    shop.expected_errors += ["Error executing script", "Pay to switch on"]
    shop.card = await card_with(shop, 2, "12345678")
    await lift(shop)
    inputs = {"reader": shop.devices["till"].id, "wallet": "lunch", "price": 1.1, "seconds": 0.1}
    blueprint = {"path": "tapgate/vend.yaml", "input": inputs | {"machine": "input_boolean.coffee"}}
    await shop.add_automations({"alias": "vend", "use_blueprint": blueprint})
    changes = async_capture_events(hass, "state_changed")
    return lambda: [
        e.data["new_state"].state for e in changes if e.data["entity_id"] == "input_boolean.coffee"
    ]


async def vend(shop, light):
    """Hold the card on the till until `light` comes on and the automation has finished."""
    count = shop.rig.feedback.count(f"till: {light} on")
    shop.rig.readers["till"].place(shop.card)
    await until(
        lambda: shop.rig.feedback.count(f"till: {light} on") > count, lambda: shop.rig.feedback
    )
    await until(lambda: not shop.hass.states.get("automation.vend").attributes["current"])
    await lift(shop)


async def test_machine_runs_only_for_a_payment(shop, machine):
    await vend(shop, "led1")
    await vend(shop, "led2")
    assert machine() == ["on", "off"]
    assert blocks(shop.card) == (90, 90)


async def test_nobody_pays_for_a_machine_that_is_unavailable(shop, machine):
    shop.hass.states.async_set("input_boolean.coffee", "unavailable")
    await vend(shop, "led2")
    assert shop.card.value_commands == 0


@pytest.mark.parametrize("is_torn", [False, True])
async def test_card_that_was_pulled_too_soon_is_served_if_it_turns_out_to_have_paid(
    shop, rig, machine, is_torn
):
    card, change = shop.card, shop.card.change_value

    def change_and_leave(*args):
        card.change_value, card.tears = change, is_torn
        change(*args)
        card.is_pulled = True

    card.change_value = change_and_leave
    removals = len(journal_events(rig.data_dir, "card_removed"))
    rig.readers["till"].place(card)
    await until(lambda: len(journal_events(rig.data_dir, "card_removed")) > removals)
    await until(lambda: rig.mqtt.on("response/wallet/transaction"))
    assert machine() == []
    await vend(shop, "led2" if is_torn else "led1")
    assert machine() == ([] if is_torn else ["on", "off"])
    assert blocks(card) == ((200, 200) if is_torn else (90, 90))


@pytest.mark.process
async def test_payment_is_served_across_a_restart_of_the_bridge(shop, rig, machine):
    card, change = shop.card, shop.card.change_value

    def change_and_kill_bridge(*args):
        change(*args)
        rig.stop_bridge(signal.SIGKILL)

    card.change_value = change_and_kill_bridge
    rig.readers["till"].place(card)
    await shop.until_state("binary_sensor.school_connectivity", "off")
    await asyncio.to_thread(start_bridge, rig)
    await until(lambda: machine() == ["on", "off"], machine)
    assert blocks(card) == (90, 90)
