"""Random orders, repeats and faults on five readers, from a fixed seed.

The cards' final balances are compared with a tally that shares no code with the bridge.
"""

import random
import signal

import pytest

from tapgate.sim.cards.kinds import make_card
from tests.support.desk import MODELS, blocks
from tests.support.marks import slow_ones_in_full
from tests.support.waiting import wait_for

STEPS = 60
FAULTS = ["pull", "lose request", "lose reply", "tear"] * 3 + ["kill"]


class RandomOrders:
    """Sends orders for three cards, and remembers each order and its first definite answer."""

    def __init__(self, desk, seed):
        self.desk = desk
        self.rng = random.Random(seed)
        self.cards = [make_card(f"0A0B0C0{number}") for number in range(3)]
        self.orders = {}
        self.answers = {}
        for card in self.cards:
            desk.ok("wallet/init", wallet="lunch", amount=100, reader=self.hold(card))

    def hold(self, card, model=None):
        """Put the card on that model's reader, or on a random one. Returns the reader's id."""
        for reader in self.desk.rig.values():
            reader.lift()
        card.tears = False
        model = model or self.rng.choice(MODELS)
        self.desk.rig[model].place(card)
        return model

    def step(self):
        rng = self.rng
        if self.orders and rng.random() < 0.2:
            request_id = rng.choice(list(self.orders))
        else:
            request_id, card = f"order-{len(self.orders)}", rng.choice(self.cards)
            verb = rng.choice(["wallet/debit", "wallet/debit", "wallet/credit"])
            self.orders[request_id] = verb, card, rng.choice(MODELS), rng.randint(1, 60)
        verb, card, model, amount = self.orders[request_id]
        self.hold(card, model)
        fault_count = rng.choice([0, 1, 1, 2, 3])
        # By the number of the exchange at which each strikes. An order has 14 at most.
        faults = {rng.randrange(14): rng.choice(FAULTS) for _ in range(fault_count)}
        is_killed = self.inject_faults(card, model, faults)
        order = {"id": request_id, "wallet": "lunch", "reader": model, "amount": amount}
        response = self.desk.send(verb, **order)
        wait_for(lambda: is_killed or response(), lambda: self.desk.bridge.log)
        with self.desk.rig[model].line.paused():
            self.desk.stop_intercepting()
        if is_killed:
            self.desk.mqtt.wait_status("offline")
            self.desk.start()
        answer = response()
        if answer and answer.get("error", {}).get("code") != "outcome_unknown":
            assert self.answers.setdefault(request_id, answer) == answer

    def inject_faults(self, card, model, faults):
        """Returns a list that stops being empty if a fault kills the bridge."""
        seen, is_killed = [], []

        def decide(request, answer):
            fault = faults.get(len(seen))
            seen.append(request)
            if fault == "pull":
                card.is_pulled = True
            if fault == "tear":
                card.tears = True
            reply = None if fault == "lose request" else answer()
            if fault == "kill":
                is_killed.append(self.desk.bridge.stop(signal.SIGKILL))
            return None if fault in ("lose reply", "kill") else reply

        self.desk.intercept_replies(decide, self.desk.rig[model])
        return is_killed


@pytest.mark.process
@pytest.mark.parametrize("seed", slow_ones_in_full([1, 2, 3], [2, 3]))
def test_every_card_ends_with_the_sum_of_its_applied_orders(desk, seed):
    desk = desk(*MODELS)
    run = RandomOrders(desk, seed)
    for _ in range(STEPS):
        run.step()
    balances = [
        desk.ok("wallet/balance", wallet="lunch", reader=run.hold(card))["balance"]
        for card in run.cards
    ]
    tally, applied = dict.fromkeys(run.cards, 100), []
    for request_id, (verb, card, _, amount) in run.orders.items():
        found = desk.call("wallet/transaction", request_id=request_id)
        # A bridge that is killed at once has never heard of the order.
        state = found["data"]["state"] if "data" in found else "not_applied"
        assert state in ("applied", "not_applied")
        if answer := run.answers.get(request_id):
            assert (answer["status"] == "ok") == (state == "applied")
        if state == "applied":
            tally[card] += amount if verb == "wallet/credit" else -amount
            applied.append(request_id)
    assert [blocks(card) for card in run.cards] == [(each, each) for each in tally.values()]
    assert balances == list(tally.values())
    assert min(balances) >= 0
    assert sorted(each["request_id"] for each in desk.events("wallet_changed")[3:]) == sorted(
        applied
    )
    assert desk.events("wallet_mismatch") == []
    assert 0 < len(applied) < len(run.orders)
