"""Wallets, as a till uses them."""

import signal
import threading
from datetime import UTC, datetime, timedelta

import pytest

from tapgate.cards._classic import encode_value
from tapgate.sim._cards.kinds import make_card
from tests.support.desk import KEY_A, KEY_B, MODELS, UID, blocks
from tests.support.waiting import let_pass, wait_for

LUNCH = {"wallet": "lunch"}
DECREMENTS = (0x4F, 0x7A, 0xFA26, 0x09)


def state_of(desk, request_id):
    return desk.ok("wallet/transaction", request_id=request_id)["state"]


def pull_at_the_debit(desk, card, *, reaches_card=True, **arguments):
    def pull(request, answer):
        is_it = request.command in DECREMENTS
        reply = answer() if reaches_card or not is_it else None
        card.is_pulled |= is_it
        return reply

    desk.interfere(pull)
    assert desk.code("wallet/debit", **LUNCH, **arguments) == "outcome_unknown"
    desk.leave_alone()


@pytest.mark.parametrize("model", MODELS)
def test_money_is_put_on_a_card_and_spent(desk, model):
    desk = desk(model, allow_writes=False)
    card = desk.place()
    assert desk.code("wallet/balance", **LUNCH) == "no_wallet"
    assert desk.code("wallet/credit", **LUNCH, amount=1) == "no_wallet"
    assert desk.ok("wallet/init", **LUNCH, id="i") == {"uid": UID, "amount": 0, "balance": 0}
    assert desk.ok("wallet/credit", **LUNCH, amount=1000, id="c")["balance"] == 1000
    assert desk.ok("wallet/debit", **LUNCH, amount=350, id=7) == {
        "uid": UID,
        "amount": -350,
        "balance": 650,
    }
    assert desk.code("wallet/debit", **LUNCH, amount=651) == "insufficient_funds"
    assert desk.code("wallet/debit", **LUNCH, amount=1, uid="01020304") == "wrong_card"
    assert desk.ok("wallet/balance", **LUNCH) == {"uid": UID, "balance": 650}
    assert card.block(4).hex() == card.block(5).hex() == "8a02000075fdffff8a02000004fb04fb"
    *_, event = events = [each.json for each in desk.mqtt.wait(f"event/wallet_changed/{model}", 3)]
    assert [(each["request_id"], each["amount"], each["balance"]) for each in events] == [
        ("i", 0, 0),
        ("c", 1000, 1000),
        (7, -350, 650),
    ]
    assert (
        event.items()
        >= {"wallet": "lunch", "uid": UID, "operation": "debit", "late": False}.items()
    )
    assert desk.ok("wallet/debit", **LUNCH, amount=650)["balance"] == 0
    assert len(desk.events("card_tapped")) == 1


def test_amounts_that_make_no_sense_or_pass_a_limit_move_nothing(desk):
    desk = desk(
        "rfid2",
        config={
            "wallets": {
                "lunch": {"block": 4},
                "tea": {"block": 8, "decimals": 2, "max_balance": "20", "max_debit": "2.50"},
            }
        },
    )
    card = desk.wallet(2**31 - 2)
    for verb in ("wallet/credit", "wallet/debit"):
        for amount in (0, -1, 1.5, 5.0, True, "5", None, 2**31, [1]):
            assert desk.code(verb, **LUNCH, amount=amount) == "invalid_request"
        for request_id in (None, "", 1.5, True, "a\nb", ["a"]):
            assert desk.code(verb, **LUNCH, amount=1, id=request_id) == "invalid_request"
    assert desk.code("wallet/init", **LUNCH, amount=-1, force=True) == "invalid_request"
    assert desk.code("wallet/credit", **LUNCH, amount=2) == "limit_exceeded"
    assert desk.code("wallet/debit", wallet="lunc", amount=1) == "not_found"
    assert desk.code("wallet/debit", **LUNCH, amount=1, reader="\ud800") == "not_found"
    assert (card.value_commands, desk.ok("wallet/credit", **LUNCH, amount=1)["balance"]) == (
        0,
        2**31 - 1,
    )
    assert desk.code("wallet/init", wallet="tea", amount=2001) == "limit_exceeded"
    desk.ok("wallet/init", wallet="tea", amount=2000)
    assert "2.50" in desk.refusal("wallet/debit", wallet="tea", amount=251)["message"]
    desk.ok("wallet/debit", wallet="tea", amount=250)
    assert desk.code("wallet/credit", wallet="tea", amount=251) == "limit_exceeded"
    assert desk.ok("wallet/credit", wallet="tea", amount=250)["balance"] == 2000


@pytest.mark.parametrize(
    ("block", "contents", "words"),
    [
        (4, b"someone's notes.", "other data"),
        (5, b"more notes", "other data"),
        (4, encode_value(9, 4), "a wallet"),
    ],
)
def test_init_replaces_nothing_unless_it_is_forced(desk, block, contents, words):
    desk = desk("jmy6")
    card = desk.place()
    card.put(block, contents)
    before, error = bytes(card.memory), desk.refusal("wallet/init", **LUNCH, amount=5)
    assert (error["code"], words in error["message"], card.memory) == (
        "protected_block",
        True,
        before,
    )
    desk.ok("wallet/init", **LUNCH, amount=5, force=True)
    assert blocks(card) == (5, 5)
    assert sum(entry["amount"] for entry in desk.ok("wallet/ledger")["entries"]) == 5


def test_torn_init_can_be_made_again(desk):
    desk = desk("m102gpc")
    card = desk.place()
    card.tears = True
    assert desk.code("wallet/init", **LUNCH, amount=5, id="first") == "outcome_unknown"
    desk.reader.place(card)
    desk.ok("wallet/init", **LUNCH, amount=6)
    assert (state_of(desk, "first"), blocks(card)) == ("not_applied", (6, 6))


@pytest.mark.parametrize("model", MODELS)
def test_with_two_keys_each_does_what_the_access_bits_let_it(desk, model):
    wallets = {"lunch": {"block": 4, "key": "office"}}
    desk = desk(model, config={"wallets": wallets})
    card = desk.place()
    desk.ok("card/set_keys", sector=1, new_key="office", access="08778F", force=True)
    assert card.block(7).hex().upper() == f"{KEY_A}08778F69{KEY_B}"
    desk.ok("wallet/init", **LUNCH, amount=10)
    desk.ok("wallet/credit", **LUNCH, amount=10)
    desk.stop()
    desk.configure(wallets={"lunch": {"block": 4, "key": "only_a"}})
    desk.start()
    assert desk.ok("wallet/debit", **LUNCH, amount=5)["balance"] == 15
    assert desk.code("wallet/credit", **LUNCH, amount=5, id="c") == "auth_failed"
    assert (state_of(desk, "c"), blocks(card)) == ("not_applied", (15, 15))


def test_repeat_gets_the_first_outcome_also_after_a_restart_with_another_config(desk):
    desk = desk("m102gpc")
    card = desk.wallet(100)
    orders = [{"id": "paid", "amount": 60, **LUNCH}, {"id": "short", "amount": 60, **LUNCH}]
    first = [desk.call("wallet/debit", **order) for order in orders]
    assert [each["status"] for each in first] == ["ok", "error"]
    desk.ok("wallet/credit", **LUNCH, amount=500)
    for _ in range(2):
        assert [desk.call("wallet/debit", **order, wait=1) for order in orders] == first
        for change in ({"amount": 61}, {"uid": UID}, {"wallet": "tea"}, {"reader": "other"}):
            assert desk.code("wallet/debit", **orders[0] | change) == "id_reused"
        assert desk.code("wallet/credit", **orders[0]) == "id_reused"
        assert [state_of(desk, order["id"]) for order in orders] == ["applied", "not_applied"]
        desk.stop(signal.SIGKILL)
        desk.configure(lunch={"max_debit": "0.01"})
        desk.start()
    assert (blocks(card), desk.code("wallet/transaction", request_id="never")) == (
        (540, 540),
        "not_found",
    )


def test_burst_of_orders_and_of_their_repeats_moves_each_amount_once(desk):
    desk = desk("rfid2")
    card = desk.wallet(100)
    for number in [*range(30), *range(30)]:
        desk.send("wallet/debit", **LUNCH, amount=1, id=number)
    responses = desk.mqtt.wait("response/wallet/debit", 60)
    assert sorted(each.json["data"]["balance"] for each in responses) == sorted(
        [*range(70, 100)] * 2
    )
    assert (blocks(card), card.value_commands) == ((70, 70), 30)


def lift_and_await(desk):
    count = len(desk.mqtt.on("event/card_removed/+"))
    desk.reader.lift()
    desk.mqtt.wait("event/card_removed/+", count + 1)


@pytest.mark.parametrize("model", MODELS)
def test_waiting_orders_take_a_tap_each_in_their_order(desk, model):
    desk = desk(model)
    card = desk.wallet(100)
    lift_and_await(desk)
    first, again, second = (
        desk.send("wallet/debit", **LUNCH, amount=amount, id=amount, wait=600)
        for amount in (1, 1, 20)
    )
    look = desk.send("wallet/balance", **LUNCH, wait=600)
    assert (
        desk.ok("wallet/transaction", request_id=1).items()
        >= {"state": "unknown", "waiting": True}.items()
    )
    assert desk.code("wallet/balance", **LUNCH) == "no_card"
    desk.reader.place(card)
    assert wait_for(first) == wait_for(again)
    assert (wait_for(look)["data"]["balance"], desk.ok("wallet/balance", **LUNCH)["balance"]) == (
        99,
        99,
    )
    lift_and_await(desk)
    assert second() is None
    desk.reader.place(card)
    assert wait_for(second)["data"]["balance"] == 79


def test_wait_ends_by_time_by_cancelling_by_another_card_and_by_a_restart(desk):
    desk = desk("7941m3")
    card = desk.wallet(100)
    lift_and_await(desk)
    orders = {
        name: {"id": name, "amount": 1, **LUNCH}
        for name in ("late", "cancelled", "stopped", "killed")
    }
    assert desk.code("wallet/debit", **orders["late"], wait=0.3) == "no_card"
    waiting = desk.send("wallet/debit", **orders["cancelled"], wait=600)
    assert desk.ok("wallet/cancel", request_id="cancelled") == {"cancelled": True}
    assert wait_for(waiting)["error"]["code"] == "cancelled"
    assert desk.ok("wallet/cancel", request_id="cancelled") == {"cancelled": False}
    for name, ending in (("stopped", signal.SIGTERM), ("killed", signal.SIGKILL)):
        waiting = desk.send("wallet/debit", **orders[name], wait=600)
        assert state_of(desk, name) == "unknown"
        desk.stop(ending)
        assert (waiting() or {}).get("status") == ("error" if name == "stopped" else None)
        desk.start()
    waiting = desk.send("wallet/debit", **LUNCH, amount=1, uid="01020304", wait=600)
    assert desk.code("wallet/balance", **LUNCH) == "no_card"
    desk.reader.place(card)
    assert wait_for(waiting)["error"]["code"] == "wrong_card"
    codes = [desk.code("wallet/debit", **order) for order in orders.values()]
    assert codes == ["no_card", "cancelled", "reader_unavailable", "cancelled"]
    assert ({state_of(desk, name) for name in orders}, card.value_commands) == ({"not_applied"}, 0)


def test_card_that_is_pulled_before_anything_is_sent_is_waited_for_again(desk):
    desk = desk("m102gpc", away_seconds=30)
    card, pulls = desk.wallet(100), []

    def pull_at_the_first_read(request, answer):
        if request.command == 0x4B and not pulls:
            pulls.append(card)
            card.is_pulled = True
        return answer()

    desk.interfere(pull_at_the_first_read)
    waiting = desk.send("wallet/debit", **LUNCH, amount=1, wait=600)
    wait_for(lambda: pulls)
    assert desk.code("wallet/balance", **LUNCH) == "no_card"
    desk.reader.place(card)
    assert wait_for(waiting)["data"]["balance"] == 99


def test_order_beyond_a_hundred_waiting_is_busy_and_an_unplugged_reader_ends_the_rest(desk):
    desk = desk("jmy6")
    waiting = [desk.send("wallet/debit", **LUNCH, amount=1, wait=600) for _ in range(102)]
    assert wait_for(waiting[-1])["error"]["code"] == "busy"
    desk.reader.line.plug(False)
    assert {wait_for(each)["error"]["code"] for each in waiting[:100]} == {"reader_unavailable"}


@pytest.mark.parametrize("reaches_card", [True, False])
@pytest.mark.parametrize("door", MODELS)
def test_unknown_outcome_is_settled_by_a_mere_tap_on_any_reader(desk, door, reaches_card):
    desk = desk("rfid2" if door == "m102gpc" else "m102gpc", door)
    card = desk.wallet(100)
    pull_at_the_debit(desk, card, reaches_card=reaches_card, amount=30, id="x")
    assert (state_of(desk, "x"), desk.code("wallet/debit", **LUNCH, amount=30, id="x")) == (
        "unknown",
        "outcome_unknown",
    )
    desk.reader.lift()
    desk.site[door].place(card)
    (settled,) = desk.mqtt.wait(f"event/wallet_settled/{door}")
    state, balance = ("applied", 70) if reaches_card else ("not_applied", 100)
    assert settled.json.items() >= {"request_id": "x", "state": state, "balance": balance}.items()
    late = [(each["late"], each["reader"]) for each in desk.events("wallet_changed")[1:]]
    assert late == [(True, desk.reader.settings.id)] * reaches_card
    assert state_of(desk, "x") == state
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
    assert (state_of(desk, "x"), desk.code("wallet/debit", **LUNCH, amount=30, id="x")) == (
        "conflict",
    ) * 2
    assert [(each["expected"], each["balance"]) for each in desk.events("wallet_mismatch")] == [
        (100, elsewhere)
    ]


def test_amount_that_the_line_has_garbled_is_taken_back(desk):
    desk = desk("rc522_uart")
    card = desk.wallet(100)
    change = card.change_value
    card.change_value = lambda block, amount, right: change(block, amount ^ 0x40, right)
    assert (desk.code("wallet/debit", **LUNCH, amount=5), blocks(card)) == (
        "not_applied",
        (100, 100),
    )


@pytest.mark.parametrize("block", [4, 5])
def test_torn_block_is_repaired_from_the_other(desk, block):
    desk = desk("7941m3")
    card = desk.wallet(100)
    card.put(block, b"\x12\x34")
    assert (desk.ok("wallet/debit", **LUNCH, amount=1)["balance"], blocks(card)) == (99, (99, 99))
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
        codes = [
            desk.call("wallet/debit", **LUNCH, amount=1).get("error", {}).get("code") for _ in "12"
        ]
        assert (codes, blocks(each)[0]) == (
            (["unexplained_balance"] * 2, 100) if refuses else ([None] * 2, 98)
        )
        events = [
            event for event in desk.events("wallet_mismatch") if event["uid"] == str(each.uid)
        ]
        assert [(e["expected"], e["balance"], e["refused"]) for e in events] == [
            (expected, 100, refuses)
        ] * (1 + refuses)
        desk.ok("wallet/init", **LUNCH, amount=40, force=True)
        assert desk.ok("wallet/debit", **LUNCH, amount=1)["balance"] == 39
        assert (
            sum(entry["amount"] for entry in desk.ok("wallet/ledger", uid=str(each.uid))["entries"])
            == 39
        )


def test_ledger_is_read_by_card_by_the_site_s_date_and_in_pages(desk):
    zone, hours = (
        ("Pacific/Kiritimati", 14) if datetime.now(UTC).hour >= 11 else ("Etc/GMT+12", -12)
    )
    desk = desk("rfid2", config={"timezone": zone})
    for uid in (UID, "01020304"):
        desk.wallet(100, uid)
        desk.ok("wallet/debit", **LUNCH, amount=1)
    entries = desk.ok("wallet/ledger")["entries"]
    assert [(each["entry"], each["operation"], each["balance"]) for each in entries] == [
        (1, "init", 100),
        (2, "debit", 99),
        (3, "init", 100),
        (4, "debit", 99),
    ]
    assert desk.ok("wallet/ledger", uid="01:02:03:04", limit=1) == {
        "entries": entries[2:3],
        "more": True,
    }
    assert desk.ok("wallet/ledger", after=3, **LUNCH) == {"entries": entries[3:], "more": False}
    day = (datetime.fromisoformat(entries[0]["time"]) + timedelta(hours=hours)).date()
    assert (
        desk.ok("wallet/ledger", **{"from": str(day), "to": str(day)})["entries"][0] == entries[0]
    )
    assert desk.ok("wallet/ledger", to=str(day - timedelta(1)))["entries"] == []
    assert (
        desk.ok("wallet/ledger", **{"from": "0001-01-01", "to": "9999-12-31"})["entries"] == entries
    )
    assert desk.code("wallet/ledger", **{"from": "21/12/2026"}) == "invalid_request"
    assert desk.code("wallet/ledger", wallet="lunc") == "not_found"


def test_forged_card_stays_refused_after_an_init_that_has_failed(desk):
    desk = desk("m102gpc", config={"lunch": {"refuse_unexplained": True}})
    card = desk.wallet(100)
    card.put(4, encode_value(999_900, 4) * 2)
    card.tears = True
    assert desk.code("wallet/init", **LUNCH, amount=100, force=True) == "outcome_unknown"
    desk.reader.place(card)
    assert desk.code("wallet/debit", **LUNCH, amount=5000) == "unexplained_balance"


@pytest.mark.parametrize("balance", [-1, 5001])
def test_balance_that_no_bridge_could_have_made_is_never_taken_over(desk, balance):
    desk = desk("m102gpc", config={"lunch": {"max_balance": 50}})
    desk.wallet(100).put(4, encode_value(balance, 4) * 2)
    assert desk.code("wallet/balance", **LUNCH) == "unexplained_balance"


def test_overdraft_by_a_garbled_amount_is_taken_back_when_the_card_returns(desk):
    desk = desk("rc522_uart")
    card = desk.wallet(1000)
    change = card.change_value
    card.change_value = lambda block, amount, right: change(block, amount ^ 0x4000, right)
    pull_at_the_debit(desk, card, amount=5, id="x")
    desk.reader.place(card)
    assert (desk.ok("wallet/balance", **LUNCH)["balance"], state_of(desk, "x")) == (
        1000,
        "not_applied",
    )


def test_repeat_gets_its_outcome_after_it_has_expired_and_a_queued_order_does_expire(desk):
    desk = desk("m102gpc", timeout_ms=1000)
    card = desk.wallet(100)
    first = desk.call("wallet/debit", **LUNCH, amount=1, id="x", expires="2999-01-01T00:00Z")
    assert (
        desk.call("wallet/debit", **LUNCH, amount=1, id="x", expires="2020-01-01T00:00Z") == first
    )
    expires = datetime.now(UTC) + timedelta(seconds=1)
    read = card.read
    # The request before it keeps the reader busy until then.
    card.read = lambda block: (let_pass(0.1 * (datetime.now(UTC) < expires)), read(block))[1]
    desk.send("card/dump")
    assert desk.code("wallet/debit", **LUNCH, amount=1, expires=expires.isoformat()) == "expired"
    assert card.value_commands == 1


def test_neither_a_settling_tap_nor_a_spent_one_pays_the_next_bill(desk):
    desk = desk("m102gpc")
    alice, bob = desk.wallet(1000), desk.wallet(1000, "01020304")
    lift_and_await(desk)
    first, second = (desk.send("wallet/debit", **LUNCH, amount=n, wait=600) for n in (100, 700))
    assert desk.code("wallet/balance", **LUNCH) == "no_card"
    change = alice.change_value
    alice.change_value = lambda *words: (change(*words), setattr(alice, "is_pulled", True))
    removals = len(desk.events("card_removed"))
    desk.reader.place(alice)
    assert wait_for(first)["error"]["code"] == "outcome_unknown"
    wait_for(lambda: len(desk.events("card_removed")) > removals)
    desk.reader.place(alice)
    desk.mqtt.wait("event/wallet_settled/+")
    third = desk.send("wallet/debit", **LUNCH, amount=5, wait=600)
    assert [desk.ok("wallet/balance", **LUNCH)["balance"] for _ in "123"] == [900] * 3
    lift_and_await(desk)
    desk.reader.place(bob)
    assert (wait_for(second)["data"]["balance"], third(), blocks(alice)) == (300, None, (900, 900))


def test_tap_that_is_the_wrong_card_for_one_order_pays_the_next(desk):
    desk = desk("m102gpc")
    card = desk.wallet(100)
    lift_and_await(desk)
    other, own = (
        desk.send("wallet/debit", **LUNCH, amount=1, uid=uid, wait=600) for uid in ("01020304", UID)
    )
    assert desk.code("wallet/balance", **LUNCH) == "no_card"
    desk.reader.place(card)
    assert (wait_for(other)["error"]["code"], wait_for(own)["data"]["balance"]) == (
        "wrong_card",
        99,
    )


def test_order_that_is_cancelled_during_its_first_search_is_said_to_be(desk):
    desk = desk("m102gpc", timeout_ms=1000, poll_ms=1000)
    desk.interfere(lambda request, answer: (let_pass(0.2), answer())[1])
    waiting = desk.send("wallet/debit", **LUNCH, amount=1, id="x", wait=600)
    assert state_of(desk, "x") == "unknown"
    assert desk.ok("wallet/cancel", request_id="x") == {"cancelled": True}
    assert wait_for(waiting)["error"]["code"] == "cancelled"


def test_open_entry_is_settled_before_a_raw_read_of_the_card(desk):
    desk = desk("m102gpc", poll_ms=1000, away_seconds=0.1)
    card = desk.wallet(100)
    card.tears = True
    assert desk.code("wallet/debit", **LUNCH, amount=1) == "outcome_unknown"
    desk.mqtt.wait("event/card_removed/+")
    desk.reader.place(card)
    assert desk.ok("card/read", block=4)["data"] == encode_value(100, 4).hex().upper()


def test_copy_of_a_card_does_not_pay_while_the_card_does(desk):
    desk = desk("m102gpc", "jmy6", timeout_ms=1000)
    card, copy, may_go_on = desk.wallet(100), make_card(UID), threading.Event()
    copy.memory[:] = card.memory
    desk.site["jmy6"].place(copy)
    change, is_paying = card.change_value, threading.Event()
    card.change_value = lambda *words: (is_paying.set(), may_go_on.wait(30), change(*words))
    paying = desk.send("wallet/debit", **LUNCH, amount=100)
    assert is_paying.wait(30)
    code = desk.code("wallet/debit", **LUNCH, amount=100, reader="jmy6")
    may_go_on.set()
    assert (code, wait_for(paying)["status"], copy.value_commands) == ("busy", "ok", 0)


@pytest.mark.parametrize("moves_wallet", [False, True])
def test_settling_an_init_erases_nobody_else_s_data(desk, moves_wallet):
    desk = desk("m102gpc")
    card = desk.place()
    card.tears = True
    assert desk.code("wallet/init", **LUNCH, amount=5) == "outcome_unknown"
    card.put(block := 8 if moves_wallet else 4, b"someone's notes.")
    desk.stop()
    desk.configure(lunch={"block": block, "backup_block": block + 1})
    desk.start()
    desk.reader.place(card)
    assert (desk.code("wallet/balance", **LUNCH), card.block(block)) == (
        "no_wallet",
        b"someone's notes.",
    )
    assert ("'lunch' in block 4 again" in desk.bridge.log) == moves_wallet
