"""Interrupts a debit and a credit at every exchange with the module, in every way, on every model.

Each kind of interruption is called a cut. After each one, the card and the ledger must agree, and
the money must have moved once or not at all.
"""

import itertools
import re
import signal

import pytest

from tests.support.desk import MODELS, blocks
from tests.support.marks import half_of_the_pairs_in_full
from tests.support.processes import REPOSITORY
from tests.support.waiting import wait_for

# How many exchanges with the module a debit or a credit has.
EXCHANGES = {"7941m3": 11, "rfid2": 7, "m102gpc": 10, "jmy6": 8, "rc522_uart": 14}
# The last command of a search for cards.
SEARCH_END = {"7941m3": 0x47, "rfid2": 0x71, "m102gpc": 0x47, "jmy6": 0xFA20, "rc522_uart": 0x04}
# Each model's command to read a block.
READ_COMMANDS = (0x4B, 0x72, 0xFA21, 0x07)
CUTS = [
    "pulled card",
    "lost request",
    "lost reply",
    "lost reply and pulled card",
    "torn write",
    "bridge killed before",
    "bridge killed after",
]
AMOUNTS = {"debit": -7, "credit": 7}


class Trial:
    """Sends orders for one card, and keeps its own account of what the balance should be."""

    def __init__(self, desk):
        self.desk = desk
        self.card = desk.wallet(10_000)
        self.balance = 10_000
        self.applied = []
        self.states = set()
        self._ids = (f"order-{number}" for number in itertools.count())

    def run(self, operation, cut=None, at=None):
        """Send an order, cut it at exchange number `at`, and check the outcome.

        Returns the commands that reached the module, up to the cut.
        """
        desk = self.desk
        self._wait_for_gap_between_searches()
        seen = []
        order = {"id": next(self._ids), "wallet": "lunch", "amount": 7}
        sent_before = self.card.value_commands
        is_killed = []

        def inject_fault(request, answer):
            seen.append(request.command)
            if len(seen) - 1 != at:
                return answer()
            self.card.is_pulled = cut == "pulled card"
            self.card.tears = cut == "torn write"
            reply = None if cut in ("lost request", "bridge killed before") else answer()
            if cut == "lost reply and pulled card":
                self.card.is_pulled = True
            if "killed" in cut:
                is_killed.append(desk.bridge.stop(signal.SIGKILL))
            return reply if cut in ("pulled card", "torn write") else None

        desk.intercept_replies(inject_fault)
        response = desk.send(f"wallet/{operation}", **order)
        wait_for(lambda: is_killed or response(), lambda: desk.bridge.log)
        desk.stop_intercepting()
        if is_killed:
            desk.mqtt.wait_status("offline")
            desk.start()
        self.card.tears = False
        desk.reader.place(self.card)
        self._check(operation, order, response(), sent_before)
        return seen if at is None else seen[: at + 1]

    def _wait_for_gap_between_searches(self):
        """Make a request and wait for the search that follows it. The next is a second away."""
        last = SEARCH_END[self.desk.reader.settings.model]
        seen = []

        def record(request, answer):
            reply = answer()
            seen.append(request.command)
            return reply

        self.desk.intercept_replies(record)
        self.desk.ok("wallet/balance", wallet="lunch")
        wait_for(lambda: seen[-1] == last)

    def _check(self, operation, order, response, sent_before):
        desk = self.desk
        balance = desk.ok("wallet/balance", wallet="lunch")["balance"]
        state = desk.ok("wallet/transaction", request_id=order["id"])["state"]
        assert state in ("applied", "not_applied")
        is_applied = state == "applied"
        if is_applied:
            self.balance += AMOUNTS[operation]
            self.applied.append(order["id"])
        answers = [desk.call(f"wallet/{operation}", **order)]
        if response and response.get("error", {}).get("code") != "outcome_unknown":
            answers.append(response)
        assert answers[-1] == answers[0]
        assert answers[0]["status"] == ("ok" if is_applied else "error")
        assert balance == self.balance
        assert blocks(self.card) == (self.balance, self.balance)
        assert self.card.value_commands - sent_before <= 1
        self.states.add(state)


def cases():
    """Each kill restarts the bridge, so a plain run has only one such case."""
    kills = [cut for cut in CUTS if "killed" in cut]
    yield from half_of_the_pairs_in_full(MODELS, [cut for cut in CUTS if cut not in kills])
    for model, cut in itertools.product(MODELS, kills):
        marks = [pytest.mark.process]
        if (model, cut) != ("rfid2", "bridge killed after"):
            marks.append(pytest.mark.full)
        yield pytest.param(model, cut, marks=marks)


@pytest.mark.parametrize(("model", "cut"), list(cases()))
def test_money_moves_once_or_not_at_all(desk, model, cut):
    trial = Trial(desk(model, poll_ms=1000, away_seconds=60))
    for operation in AMOUNTS:
        runs = (trial.run(operation)[: EXCHANGES[model] + 1] for _ in range(20))
        # A search between requests may get in the way. Then the case is run again.
        whole = next(run for run in runs if is_one_order(run, model))[: EXCHANGES[model]]
        for at in range(len(whole)):
            assert any(trial.run(operation, cut, at) == whole[: at + 1] for _ in range(20))
    desk = trial.desk
    assert [event["request_id"] for event in desk.events("wallet_changed")][1:] == trial.applied
    assert desk.events("wallet_mismatch") == []
    entries = desk.ok("wallet/ledger", limit=1000)["entries"]
    assert sum(entry["amount"] for entry in entries if entry["state"] == "applied") == trial.balance
    assert trial.states == ({"applied"} if cut == "lost reply" else {"applied", "not_applied"})


def is_one_order(commands, model):
    """Return whether the order ends with its read of the backup, and only a search follows."""
    count = EXCHANGES[model]
    return commands[count - 1] in READ_COMMANDS and commands[count:] in ([], commands[:1])


def test_manual_has_the_count_of_cases():
    count = sum(EXCHANGES.values()) * len(CUTS) * len(AMOUNTS)
    assert re.search(rf"\b{count} cases", (REPOSITORY / "docs/wallets.md").read_text())
