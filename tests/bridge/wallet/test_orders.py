"""Wallet orders when nothing goes wrong on the line: amounts, keys, repeated ids and the ledger."""

import signal
from datetime import UTC, datetime, timedelta

import pytest

from tapgate.cards.classic import encode_value
from tests.support.desk import KEY_A, KEY_B, MODELS, UID, blocks

LUNCH = {"wallet": "lunch"}


@pytest.mark.parametrize("model", MODELS)
def test_money_is_put_on_a_card_and_spent(desk, model):
    desk = desk(model, allow_writes=False)
    card = desk.place()
    assert desk.error_code("wallet/balance", **LUNCH) == "no_wallet"
    assert desk.error_code("wallet/credit", **LUNCH, amount=1) == "no_wallet"
    assert desk.ok("wallet/init", **LUNCH, id="i") == {"uid": UID, "amount": 0, "balance": 0}
    assert desk.ok("wallet/credit", **LUNCH, amount=1000, id="c")["balance"] == 1000
    assert desk.ok("wallet/debit", **LUNCH, amount=350, id=7) == {
        "uid": UID,
        "amount": -350,
        "balance": 650,
    }
    assert desk.error_code("wallet/debit", **LUNCH, amount=651) == "insufficient_funds"
    assert desk.error_code("wallet/debit", **LUNCH, amount=1, uid="01020304") == "wrong_card"
    assert desk.ok("wallet/balance", **LUNCH) == {"uid": UID, "balance": 650}
    assert card.block(4).hex() == card.block(5).hex() == "8a02000075fdffff8a02000004fb04fb"
    events = [each.json for each in desk.mqtt.wait(f"event/wallet_changed/{model}", 3)]
    assert [(each["request_id"], each["amount"], each["balance"]) for each in events] == [
        ("i", 0, 0),
        ("c", 1000, 1000),
        (7, -350, 650),
    ]
    debit = {"wallet": "lunch", "uid": UID, "operation": "debit", "late": False}
    assert events[-1].items() >= debit.items()
    assert desk.ok("wallet/debit", **LUNCH, amount=650)["balance"] == 0
    assert len(desk.events("card_tapped")) == 1


def test_invalid_amounts_and_amounts_over_a_limit_move_no_money(desk):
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
            assert desk.error_code(verb, **LUNCH, amount=amount) == "invalid_request"
        for request_id in (None, "", 1.5, True, "a\nb", ["a"]):
            assert desk.error_code(verb, **LUNCH, amount=1, id=request_id) == "invalid_request"
    assert desk.error_code("wallet/init", **LUNCH, amount=-1, force=True) == "invalid_request"
    assert desk.error_code("wallet/credit", **LUNCH, amount=2) == "limit_exceeded"
    assert desk.error_code("wallet/debit", wallet="lunc", amount=1) == "not_found"
    assert desk.error_code("wallet/debit", **LUNCH, amount=1, reader="\ud800") == "invalid_request"
    assert card.value_commands == 0
    assert desk.ok("wallet/credit", **LUNCH, amount=1)["balance"] == 2**31 - 1
    assert desk.error_code("wallet/init", wallet="tea", amount=2001) == "limit_exceeded"
    desk.ok("wallet/init", wallet="tea", amount=2000)
    assert "2.50" in desk.refusal("wallet/debit", wallet="tea", amount=251)["message"]
    desk.ok("wallet/debit", wallet="tea", amount=250)
    assert desk.error_code("wallet/credit", wallet="tea", amount=251) == "limit_exceeded"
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
    before = bytes(card.memory)
    error = desk.refusal("wallet/init", **LUNCH, amount=5)
    assert error["code"] == "protected_block"
    assert words in error["message"]
    assert card.memory == before
    desk.ok("wallet/init", **LUNCH, amount=5, force=True)
    assert blocks(card) == (5, 5)
    assert sum(entry["amount"] for entry in desk.ok("wallet/ledger")["entries"]) == 5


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
    assert desk.error_code("wallet/credit", **LUNCH, amount=5, id="c") == "auth_failed"
    assert desk.order_state("c") == "not_applied"
    assert blocks(card) == (15, 15)


@pytest.mark.process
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
            assert desk.error_code("wallet/debit", **orders[0] | change) == "id_reused"
        assert desk.error_code("wallet/credit", **orders[0]) == "id_reused"
        assert [desk.order_state(order["id"]) for order in orders] == ["applied", "not_applied"]
        desk.stop(signal.SIGKILL)
        desk.configure(lunch={"max_debit": "0.01"})
        desk.start()
    assert blocks(card) == (540, 540)
    assert desk.error_code("wallet/transaction", request_id="never") == "not_found"


def test_burst_of_orders_and_of_their_repeats_moves_each_amount_once(desk):
    desk = desk("rfid2")
    card = desk.wallet(100)
    for number in [*range(30), *range(30)]:
        desk.send("wallet/debit", **LUNCH, amount=1, id=number)
    responses = desk.mqtt.wait("response/wallet/debit", 60)
    assert sorted(each.json["data"]["balance"] for each in responses) == sorted(
        [*range(70, 100)] * 2
    )
    assert blocks(card) == (70, 70)
    assert card.value_commands == 30


def test_ledger_is_read_by_card_by_local_date_and_in_pages(desk):
    # Use a zone in which the date now differs from that in UTC.
    if datetime.now(UTC).hour >= 11:
        zone, hours = "Pacific/Kiritimati", 14
    else:
        zone, hours = "Etc/GMT+12", -12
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
    assert desk.error_code("wallet/ledger", **{"from": "21/12/2026"}) == "invalid_request"
    assert desk.error_code("wallet/ledger", wallet="lunc") == "not_found"
