"""A seeded day at five tills, against a tally that shares no code with the bridge."""

import random
import signal

import pytest

from tapgate.sim.cards.kinds import make_card
from tests.support.desk import MODELS, blocks
from tests.support.marks import slow_ones_in_full
from tests.support.waiting import wait_for

STEPS = 60
MISHAPS = ["pull", "lose request", "lose reply", "tear"] * 3 + ["kill"]


class Day:
    def __init__(self, desk, seed):
        self.desk, self.rng = desk, random.Random(seed)
        self.cards = [make_card(f"0A0B0C0{number}") for number in range(3)]
        self.orders = {}
        self.answers = {}
        for card in self.cards:
            desk.ok("wallet/init", wallet="lunch", amount=100, reader=self.hold(card))

    def hold(self, card, model=None):
        for reader in self.desk.rig.values():
            reader.lift()
        card.tears = False
        self.desk.rig[model := model or self.rng.choice(MODELS)].place(card)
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
        mishaps = {
            rng.randrange(14): rng.choice(MISHAPS) for _ in range(rng.choice([0, 1, 1, 2, 3]))
        }
        is_killed = self.meddle(card, model, mishaps)
        order = {"id": request_id, "wallet": "lunch", "reader": model, "amount": amount}
        response = self.desk.send(verb, **order)
        wait_for(lambda: is_killed or response(), lambda: self.desk.bridge.log)
        with self.desk.rig[model].line.paused():
            self.desk.leave_alone()
        if is_killed:
            self.desk.mqtt.wait_status("offline")
            self.desk.start()
        if (answer := response()) and answer.get("error", {}).get("code") != "outcome_unknown":
            assert self.answers.setdefault(request_id, answer) == answer

    def meddle(self, card, model, mishaps):
        seen, is_killed = [], []

        def decide(request, answer):
            mishap = mishaps.get(len(seen))
            seen.append(request)
            card.is_pulled |= mishap == "pull"
            card.tears |= mishap == "tear"
            reply = None if mishap == "lose request" else answer()
            if mishap == "kill":
                is_killed.append(self.desk.bridge.stop(signal.SIGKILL))
            return None if mishap in ("lose reply", "kill") else reply

        self.desk.interfere(decide, self.desk.rig[model])
        return is_killed


@pytest.mark.process
@pytest.mark.parametrize("seed", slow_ones_in_full([1, 2, 3], [2, 3]))
def test_every_card_ends_with_the_sum_of_its_applied_orders(desk, seed):
    desk = desk(*MODELS)
    day = Day(desk, seed)
    for _ in range(STEPS):
        day.step()
    balances = [
        desk.ok("wallet/balance", wallet="lunch", reader=day.hold(card))["balance"]
        for card in day.cards
    ]
    tally, applied = dict.fromkeys(day.cards, 100), []
    for request_id, (verb, card, _, amount) in day.orders.items():
        found = desk.call("wallet/transaction", request_id=request_id)
        # A bridge that is killed at once has never heard of the order.
        state = found["data"]["state"] if "data" in found else "not_applied"
        assert state in ("applied", "not_applied")
        if answer := day.answers.get(request_id):
            assert (answer["status"] == "ok") == (state == "applied")
        if state == "applied":
            tally[card] += amount if verb == "wallet/credit" else -amount
            applied.append(request_id)
    assert [blocks(card) for card in day.cards] == [(each, each) for each in tally.values()]
    assert balances == list(tally.values())
    assert min(balances) >= 0
    assert sorted(each["request_id"] for each in desk.events("wallet_changed")[3:]) == sorted(
        applied
    )
    assert desk.events("wallet_mismatch") == []
    assert 0 < len(applied) < len(day.orders)
