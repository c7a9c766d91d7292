"""Orders that wait for a card, as at a till: which tap pays which order, and how a wait ends."""

import signal
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.desk import MODELS, UID, blocks
from tests.support.waiting import let_time_pass, wait_for

LUNCH = {"wallet": "lunch"}
M102GPC_READ_BLOCK = 0x4B


def lift_and_wait_for_removal(desk):
    count = len(desk.mqtt.on("event/card_removed/+"))
    desk.reader.lift()
    desk.mqtt.wait("event/card_removed/+", count + 1)


@pytest.mark.parametrize("model", MODELS)
def test_waiting_orders_take_a_tap_each_in_their_order(desk, model):
    desk = desk(model)
    card = desk.wallet(100)
    lift_and_wait_for_removal(desk)
    first, again, second = (
        desk.send("wallet/debit", **LUNCH, amount=amount, id=amount, wait=600)
        for amount in (1, 1, 20)
    )
    balance = desk.send("wallet/balance", **LUNCH, wait=600)
    assert (
        desk.ok("wallet/transaction", request_id=1).items()
        >= {"state": "unknown", "waiting": True}.items()
    )
    assert desk.error_code("wallet/balance", **LUNCH) == "no_card"
    desk.reader.place(card)
    assert wait_for(first) == wait_for(again)
    assert wait_for(balance)["data"]["balance"] == 99
    assert desk.ok("wallet/balance", **LUNCH)["balance"] == 99
    lift_and_wait_for_removal(desk)
    assert second() is None
    desk.reader.place(card)
    assert wait_for(second)["data"]["balance"] == 79


@pytest.mark.process
def test_wait_ends_by_time_by_cancelling_by_another_card_and_by_a_restart(desk):
    desk = desk("7941m3")
    card = desk.wallet(100)
    lift_and_wait_for_removal(desk)
    orders = {
        name: {"id": name, "amount": 1, **LUNCH}
        for name in ("late", "cancelled", "stopped", "killed")
    }
    assert desk.error_code("wallet/debit", **orders["late"], wait=0.3) == "no_card"
    waiting = desk.send("wallet/debit", **orders["cancelled"], wait=600)
    assert desk.ok("wallet/cancel", request_id="cancelled") == {"cancelled": True}
    assert wait_for(waiting)["error"]["code"] == "cancelled"
    assert desk.ok("wallet/cancel", request_id="cancelled") == {"cancelled": False}
    for name, ending in (("stopped", signal.SIGTERM), ("killed", signal.SIGKILL)):
        waiting = desk.send("wallet/debit", **orders[name], wait=600)
        assert desk.order_state(name) == "unknown"
        desk.stop(ending)
        assert (waiting() or {}).get("status") == ("error" if name == "stopped" else None)
        desk.start()
    waiting = desk.send("wallet/debit", **LUNCH, amount=1, uid="01020304", wait=600)
    assert desk.error_code("wallet/balance", **LUNCH) == "no_card"
    desk.reader.place(card)
    assert wait_for(waiting)["error"]["code"] == "wrong_card"
    codes = [desk.error_code("wallet/debit", **order) for order in orders.values()]
    assert codes == ["no_card", "cancelled", "reader_unavailable", "cancelled"]
    assert {desk.order_state(name) for name in orders} == {"not_applied"}
    assert card.value_commands == 0


def test_card_that_is_pulled_before_anything_is_sent_is_waited_for_again(desk):
    desk = desk("m102gpc", away_seconds=30)
    card, pulls = desk.wallet(100), []

    def pull_at_the_first_read(request, answer):
        if request.command == M102GPC_READ_BLOCK and not pulls:
            pulls.append(card)
            card.is_pulled = True
        return answer()

    desk.intercept_replies(pull_at_the_first_read)
    waiting = desk.send("wallet/debit", **LUNCH, amount=1, wait=600)
    wait_for(lambda: pulls)
    assert desk.error_code("wallet/balance", **LUNCH) == "no_card"
    desk.reader.place(card)
    assert wait_for(waiting)["data"]["balance"] == 99


def test_order_beyond_a_hundred_waiting_is_busy_and_an_unplugged_reader_ends_the_rest(desk):
    desk = desk("jmy6")
    waiting = [desk.send("wallet/debit", **LUNCH, amount=1, wait=600) for _ in range(102)]
    assert [wait_for(each)["error"]["code"] for each in waiting[100:]] == ["busy", "busy"]
    desk.reader.line.plug(False)
    assert {wait_for(each)["error"]["code"] for each in waiting[:100]} == {"reader_unavailable"}


def test_repeat_gets_its_outcome_after_it_has_expired_and_a_queued_order_does_expire(desk):
    desk = desk("m102gpc", timeout_ms=1000)
    card = desk.wallet(100)
    first = desk.call("wallet/debit", **LUNCH, amount=1, id="x", expires="2999-01-01T00:00:00Z")
    assert (
        desk.call("wallet/debit", **LUNCH, amount=1, id="x", expires="2020-01-01T00:00:00Z")
        == first
    )
    expires = datetime.now(UTC) + timedelta(seconds=1)
    read = card.read

    def read_slowly_until_the_order_expires(block):
        if datetime.now(UTC) < expires:
            let_time_pass(0.1)
        return read(block)

    # The dump keeps the reader busy, so the debit behind it cannot start in time.
    card.read = read_slowly_until_the_order_expires
    desk.send("card/dump")
    assert (
        desk.error_code("wallet/debit", **LUNCH, amount=1, expires=expires.isoformat()) == "expired"
    )
    assert card.value_commands == 1


def test_neither_a_settling_tap_nor_a_spent_one_pays_the_next_bill(desk):
    desk = desk("m102gpc")
    alice, bob = desk.wallet(1000), desk.wallet(1000, "01020304")
    lift_and_wait_for_removal(desk)
    first, second = (desk.send("wallet/debit", **LUNCH, amount=n, wait=600) for n in (100, 700))
    assert desk.error_code("wallet/balance", **LUNCH) == "no_card"
    change = alice.change_value

    def change_and_pull_away(*arguments):
        change(*arguments)
        alice.is_pulled = True

    alice.change_value = change_and_pull_away
    removals = len(desk.events("card_removed"))
    desk.reader.place(alice)
    assert wait_for(first)["error"]["code"] == "outcome_unknown"
    wait_for(lambda: len(desk.events("card_removed")) > removals)
    desk.reader.place(alice)
    desk.mqtt.wait("event/wallet_settled/+")
    third = desk.send("wallet/debit", **LUNCH, amount=5, wait=600)
    assert [desk.ok("wallet/balance", **LUNCH)["balance"] for _ in range(3)] == [900] * 3
    lift_and_wait_for_removal(desk)
    desk.reader.place(bob)
    assert wait_for(second)["data"]["balance"] == 300
    assert third() is None
    assert blocks(alice) == (900, 900)


def test_tap_that_is_the_wrong_card_for_one_order_pays_the_next(desk):
    desk = desk("m102gpc")
    card = desk.wallet(100)
    lift_and_wait_for_removal(desk)
    other, own = (
        desk.send("wallet/debit", **LUNCH, amount=1, uid=uid, wait=600) for uid in ("01020304", UID)
    )
    assert desk.error_code("wallet/balance", **LUNCH) == "no_card"
    desk.reader.place(card)
    assert wait_for(other)["error"]["code"] == "wrong_card"
    assert wait_for(own)["data"]["balance"] == 99


def test_order_that_is_cancelled_during_its_first_search_reports_cancelled(desk):
    desk = desk("m102gpc", timeout_ms=1000, poll_ms=1000)

    def answer_slowly(request, answer):
        let_time_pass(0.2)
        return answer()

    desk.intercept_replies(answer_slowly)
    waiting = desk.send("wallet/debit", **LUNCH, amount=1, id="x", wait=600)
    assert desk.order_state("x") == "unknown"
    assert desk.ok("wallet/cancel", request_id="x") == {"cancelled": True}
    assert wait_for(waiting)["error"]["code"] == "cancelled"
