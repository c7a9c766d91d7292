"""How a wallet recovers when its card was pulled away, torn, copied or changed elsewhere."""

import threading

import pytest

from tapgate.cards.classic import encode_value
from tapgate.sim.cards.kinds import make_card
from tests.support.desk import MODELS, UID, blocks
from tests.support.waiting import wait_for

LUNCH = {"wallet": "lunch"}
# Each model's command to decrement a value block.
DECREMENTS = (0x4F, 0x7A, 0xFA26, 0x09)


def pull_at_the_debit(desk, card, *, reaches_card=True, **arguments):
    """Send a debit and pull the card away at its decrement, so that its outcome is unknown."""

    def pull(request, answer):
        if request.command not in DECREMENTS:
            return answer()
        reply = answer() if reaches_card else None
        card.is_pulled = True
        return reply

    desk.intercept_replies(pull)
    assert desk.error_code("wallet/debit", **LUNCH, **arguments) == "outcome_unknown"
    desk.stop_intercepting()


def test_init_can_be_repeated_after_a_torn_write(desk):
    desk = desk("m102gpc")
    card = desk.place()
    card.tears = True
    assert desk.error_code("wallet/init", **LUNCH, amount=5, id="first") == "outcome_unknown"
    desk.reader.place(card)
    desk.ok("wallet/init", **LUNCH, amount=6)
    assert desk.order_state("first") == "not_applied"
    assert blocks(card) == (6, 6)


@pytest.mark.parametrize("reaches_card", [True, False])
@pytest.mark.parametrize("door", MODELS)
def test_unknown_outcome_is_settled_by_a_tap_on_any_reader(desk, door, reaches_card):
    desk = desk("rfid2" if door == "m102gpc" else "m102gpc", door)
    card = desk.wallet(100)
    pull_at_the_debit(desk, card, reaches_card=reaches_card, amount=30, id="x")
    assert desk.order_state("x") == "unknown"
    assert desk.error_code("wallet/debit", **LUNCH, amount=30, id="x") == "outcome_unknown"
    desk.reader.lift()
    desk.rig[door].place(card)
    (settled,) = desk.mqtt.wait(f"event/wallet_settled/{door}")
    state, balance = ("applied", 70) if reaches_card else ("not_applied", 100)
    assert settled.json.items() >= {"request_id": "x", "state": state, "balance": balance}.items()
    late = [(each["late"], each["reader"]) for each in desk.events("wallet_changed")[1:]]
    assert late == ([(True, desk.reader.settings.id)] if reaches_card else [])
    assert desk.order_state("x") == state
    wait_for(lambda: blocks(card) == (balance, balance))


def test_card_that_rests_through_a_restart_is_settled_without_a_tap(desk):
    desk = desk("rfid2", away_seconds=60)
    card = desk.wallet(100)
    pull_at_the_debit(desk, card, amount=30)
    desk.stop()
    desk.reader.place(card)
    desk.start()
    wait_for(lambda: desk.events("wallet_settled"))
    assert len(desk.events("card_tapped")) == 1


@pytest.mark.parametrize("elsewhere", [45, 70])
def test_card_that_was_spent_elsewhere_meanwhile_is_a_conflict(desk, elsewhere):
    desk = desk("jmy6")
    card = desk.wallet(100)
    pull_at_the_debit(desk, card, reaches_card=False, amount=30, id="x")
    card.put(4, encode_value(elsewhere, 4) * 2)
    desk.reader.place(card)
    assert desk.ok("wallet/balance", **LUNCH)["balance"] == elsewhere
    assert desk.order_state("x") == "conflict"
    assert desk.error_code("wallet/debit", **LUNCH, amount=30, id="x") == "conflict"
    assert [(each["expected"], each["balance"]) for each in desk.events("wallet_mismatch")] == [
        (100, elsewhere)
    ]


def test_init_reports_that_a_known_wallet_has_been_wiped(desk):
    desk = desk("jmy6")
    card = desk.wallet(100)
    card.put(4, bytes(32))
    desk.ok("wallet/init", **LUNCH, amount=5)
    (mismatch,) = desk.events("wallet_mismatch")
    assert mismatch["expected"] == 100
    assert mismatch["balance"] is None


def test_amount_that_the_line_has_garbled_is_taken_back(desk):
    desk = desk("rc522_uart")
    card = desk.wallet(100)
    change = card.change_value
    card.change_value = lambda block, amount, right: change(block, amount ^ 0x40, right)
    assert desk.error_code("wallet/debit", **LUNCH, amount=5) == "not_applied"
    assert blocks(card) == (100, 100)


@pytest.mark.parametrize("block", [4, 5])
def test_torn_block_is_repaired_from_the_other(desk, block):
    desk = desk("7941m3")
    card = desk.wallet(100)
    card.put(block, b"\x12\x34")
    assert desk.ok("wallet/debit", **LUNCH, amount=1)["balance"] == 99
    assert blocks(card) == (99, 99)
    assert [(each["block"], each["balance"]) for each in desk.events("wallet_repaired")] == [
        (block, 100)
    ]
    assert desk.events("wallet_mismatch") == []


@pytest.mark.parametrize("refuses", [False, True])
def test_restored_or_foreign_card_raises_an_event_and_a_setting_refuses_it(desk, refuses):
    desk = desk("m102gpc", config={"lunch": {"refuse_unexplained": refuses}})
    card = desk.wallet(100)
    copy = bytes(card.memory)
    desk.ok("wallet/debit", **LUNCH, amount=60)
    card.memory[:] = copy
    foreign = make_card("01020304")
    foreign.put(4, encode_value(100, 4) * 2)
    for each, expected in ((card, 40), (foreign, None)):
        desk.reader.place(each)
        responses = [desk.call("wallet/debit", **LUNCH, amount=1) for _ in range(2)]
        codes = [response.get("error", {}).get("code") for response in responses]
        assert codes == ["unexplained_balance" if refuses else None] * 2
        assert blocks(each)[0] == (100 if refuses else 98)
        events = [
            event for event in desk.events("wallet_mismatch") if event["uid"] == str(each.uid)
        ]
        mismatches = [(event["expected"], event["balance"], event["refused"]) for event in events]
        # A refused card is reported each time. An adopted balance is reported only once.
        assert mismatches == [(expected, 100, refuses)] * (2 if refuses else 1)
        desk.ok("wallet/init", **LUNCH, amount=40, force=True)
        assert desk.ok("wallet/debit", **LUNCH, amount=1)["balance"] == 39
        entries = desk.ok("wallet/ledger", uid=str(each.uid))["entries"]
        assert sum(entry["amount"] for entry in entries) == 39


def test_forged_card_stays_refused_after_an_init_that_has_failed(desk):
    desk = desk("m102gpc", config={"lunch": {"refuse_unexplained": True}})
    card = desk.wallet(100)
    card.put(4, encode_value(999_900, 4) * 2)
    card.tears = True
    assert desk.error_code("wallet/init", **LUNCH, amount=100, force=True) == "outcome_unknown"
    desk.reader.place(card)
    assert desk.error_code("wallet/debit", **LUNCH, amount=5000) == "unexplained_balance"


@pytest.mark.parametrize("balance", [-1, 5001])
def test_balance_that_no_bridge_could_have_made_is_never_adopted(desk, balance):
    desk = desk("m102gpc", config={"lunch": {"max_balance": 50}})
    desk.wallet(100).put(4, encode_value(balance, 4) * 2)
    assert desk.error_code("wallet/balance", **LUNCH) == "unexplained_balance"


def test_overdraft_by_a_garbled_amount_is_taken_back_when_the_card_returns(desk):
    desk = desk("rc522_uart")
    card = desk.wallet(1000)
    change = card.change_value
    card.change_value = lambda block, amount, right: change(block, amount ^ 0x4000, right)
    pull_at_the_debit(desk, card, amount=5, id="x")
    desk.reader.place(card)
    assert desk.ok("wallet/balance", **LUNCH)["balance"] == 1000
    assert desk.order_state("x") == "not_applied"


def test_unknown_entry_is_settled_before_a_raw_read_of_the_card(desk):
    desk = desk("m102gpc", poll_ms=1000, away_seconds=0.1)
    card = desk.wallet(100)
    card.tears = True
    assert desk.error_code("wallet/debit", **LUNCH, amount=1) == "outcome_unknown"
    desk.mqtt.wait("event/card_removed/+")
    desk.reader.place(card)
    assert desk.ok("card/read", block=4)["data"] == encode_value(100, 4).hex().upper()


def test_copy_of_a_card_does_not_pay_while_the_card_does(desk):
    desk = desk("m102gpc", "jmy6", timeout_ms=1000)
    card = desk.wallet(100)
    copy = make_card(UID)
    copy.memory[:] = card.memory
    desk.rig["jmy6"].place(copy)
    change = card.change_value
    is_paying, may_go_on = threading.Event(), threading.Event()

    def change_when_allowed(*arguments):
        is_paying.set()
        may_go_on.wait(30)
        change(*arguments)

    card.change_value = change_when_allowed
    paying = desk.send("wallet/debit", **LUNCH, amount=100)
    assert is_paying.wait(30)
    code = desk.error_code("wallet/debit", **LUNCH, amount=100, reader="jmy6")
    may_go_on.set()
    assert code == "busy"
    assert wait_for(paying)["status"] == "ok"
    assert copy.value_commands == 0


@pytest.mark.parametrize("moves_wallet", [False, True])
def test_settling_an_init_erases_nobody_else_s_data(desk, moves_wallet):
    desk = desk("m102gpc")
    card = desk.place()
    card.tears = True
    assert desk.error_code("wallet/init", **LUNCH, amount=5) == "outcome_unknown"
    block = 8 if moves_wallet else 4
    card.put(block, b"someone's notes.")
    desk.stop()
    desk.configure(lunch={"block": block, "backup_block": block + 1})
    desk.start()
    desk.reader.place(card)
    assert desk.error_code("wallet/balance", **LUNCH) == "no_wallet"
    assert card.block(block) == b"someone's notes."
    assert ("'lunch' in block 4 again" in desk.bridge.log) == moves_wallet
