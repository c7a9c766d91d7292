"""The debug log follows a card through its reader and an order through its steps."""

import logging

import pytest

from tapgate.cards.classic import encode_value
from tests.support.desk import KEY_A, KEY_B, UID
from tests.support.waiting import wait_for

CARD_LOGGERS = ("tapgate.readers", "tapgate.card_ops", "tapgate.wallet.transaction")


@pytest.fixture
def debug_lines(caplog):
    """A function that returns the debug lines about readers and cards so far."""
    for name in CARD_LOGGERS:
        caplog.set_level(logging.DEBUG, name)

    def lines():
        return [
            record.getMessage()
            for record in caplog.records
            if record.levelno == logging.DEBUG and record.name.startswith(CARD_LOGGERS)
        ]

    return lines


def assert_in_order(lines, endings):
    remaining = iter(lines)
    for ending in endings:
        assert any(line.endswith(ending) for line in remaining), (ending, lines)


def test_waiting_debit_is_logged_from_the_queue_to_the_card_s_removal(desk, debug_lines):
    desk = desk("m102gpc")
    card = desk.wallet(100)
    desk.reader.lift()
    desk.mqtt.wait("event/card_removed/+")
    response = desk.send("wallet/debit", wallet="lunch", amount=30, id="x", wait=600)
    desk.bridge.wait_log("waits for a card")
    desk.reader.place(card)
    assert desk.wait(response)["status"] == "ok"
    desk.reader.lift()
    desk.mqtt.wait("event/card_removed/+", 2)
    assert_in_order(
        debug_lines(),
        [
            "for request 'x' queued",
            "for request 'x' started",
            "for request 'x' waits for a card",
            f"m102gpc: card {UID} arrived",
            f"m102gpc: card {UID} identified as classic_1k",
            "for request 'x' started",
            f"m102gpc: card {UID} selected for commands",
            f"m102gpc: card {UID}, wallet lunch: debit for order 'x' started",
            "balance agrees with the ledger",
            "order 'x' recorded as unknown",
            "value command confirmed",
            "order 'x' settled as applied",
            "backup updated",
            "for request 'x' finished",
            f"m102gpc: card {UID} left",
        ],
    )


def test_debug_log_has_no_key_balance_or_block(desk, debug_lines):
    desk = desk("m102gpc", config={"lunch": {"key": "office"}})
    desk.place()
    desk.ok("card/set_keys", sector=1, new_key="office", access="08778F", force=True, id="keys")
    desk.ok("wallet/init", wallet="lunch", amount=987_654, id="init")
    desk.ok("card/read", block=4, key="office", id="read")
    assert (
        desk.error_code("wallet/debit", wallet="lunch", amount=999_999, id="x")
        == "insufficient_funds"
    )
    log = "\n".join(debug_lines())
    assert "for request 'x' failed: insufficient_funds" in log
    for secret in (KEY_A, KEY_B, "987654", "9876.54", encode_value(987_654, 4).hex()):
        assert secret.lower() not in log.lower()


@pytest.mark.parametrize("has_card", [False, True])
def test_polls_that_find_nothing_new_log_nothing(desk, debug_lines, has_card):
    desk = desk("m102gpc", poll_ms=10, away_seconds=30)
    if has_card:
        desk.place()
        desk.mqtt.wait("event/card_tapped/+")
    before = debug_lines()
    requests = []

    def record(request, answer):
        requests.append(request)
        return answer()

    desk.intercept_replies(record)
    wait_for(lambda: len(requests) >= 20)
    assert debug_lines() == before
