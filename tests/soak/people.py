"""Those who use the bridge in the soak. Each keeps its own record of what it has done."""

import itertools
import time
from dataclasses import dataclass, field

from tapgate.sim.cards.kinds import make_card
from tests.soak.world import READERS
from tests.support.waiting import wait_for

FIRST_BALANCE = 1_000_000
REPEAT_LATER = ("outcome_unknown", "journal_unavailable", "busy", "unauthorized", "internal_error")
"""The errors that leave open what has become of an order."""


def uids(reader, count):
    return [f"4{list(READERS).index(reader)}3141{number + 0x20:02X}" for number in range(count)]


def tap(world, reader, uid, chance):
    with world.holding(reader, make_card(uid)):
        time.sleep(chance.uniform(0.15, 0.35))
    time.sleep(chance.uniform(0.3, 0.5))


class Door:
    """Members and others come in spells, so that few strangers come on the heels of a grant."""

    def __init__(self, world, name):
        self.name = name
        self._world, self._chance = world, world.chance(name)
        *self.members, lost, disabled, expired, outsider, stranger = uids(name, 25)
        group, insist = {"groups": [name]}, world.witness.insist
        insist("group/set", group={"id": name, "doors": [name]})
        people = {uid: {"cards": [uid], **group} for uid in self.members} | {
            lost: {"lost_cards": [lost], **group},
            disabled: {"cards": [disabled], "enabled": False, **group},
            expired: {"cards": [expired], "valid_until": "2020-01-01", **group},
            outsider: {"cards": [outsider]},
        }
        for uid, person in people.items():
            insist("person/set", person={"id": uid, **person})
        self._cards = itertools.cycle(
            self.members + [lost, disabled, expired, outsider, stranger] * 3
        )
        self.calms_left_unlocked = 0
        self._relay = world.witness.relay
        if name == "front":
            self._relay = []
            world.rig[name].device.on_news = self._note

    @property
    def openings(self):
        return [at for at, is_unlocked in self._relay if is_unlocked]

    def _note(self, news):
        self._relay.append((time.time(), news == "led on"))

    def try_handle(self):
        """For a calm, in which nobody taps."""
        try:
            wait_for(lambda: not (self._relay and self._relay[-1][1]), seconds=10)
        except AssertionError:
            self.calms_left_unlocked += 1

    def act(self):
        tap(self._world, self.name, next(self._cards), self._chance)


class Class:
    """A lesson every hour, which some of its pupils never attend."""

    def __init__(self, world):
        self._world, self._chance = world, world.chance("class")
        self.pupils, insist = uids("class", 30), world.witness.insist
        self.attendees = self.pupils[:25]
        for uid in self.pupils:
            insist("person/set", person={"id": uid, "cards": [uid], "groups": ["7b"]})
        for hour in range(24):
            hours = {"days": ["mon-sun"], "from": f"{hour:02}:00", "to": f"{hour:02}:50"}
            insist("lesson/set", lesson={"id": f"h{hour}", "room": "lab", "group": "7b", **hours})

    def act(self):
        tap(self._world, "class", self._chance.choice(self.attendees), self._chance)

    def marks(self):
        marks, page = [], {"more": True, "after": ""}
        while page["more"]:
            period = {"from": "2026-01-01", "to": "2100-01-01", "after": page["after"]}
            page = self._world.witness.insist("attendance/report", **period, limit=1000)
            marks += page["rows"]
        return marks


@dataclass
class Order:
    id: str
    card: object
    amount: int
    """Below zero for a debit."""
    outcomes: list = field(default_factory=list)
    """`ok`, or the error, of each response that settled it."""


class Till:
    """It repeats the orders that are in doubt, and some that are not, as a nervous client would."""

    def __init__(self, world, name):
        self.name, self.orders = name, []
        self._world, self._chance = world, world.chance(name)
        self.cards = [make_card(uid) for uid in uids(name, 4)]
        for card in self.cards:
            with world.holding(name, card):
                self._insist("wallet/init", card, amount=FIRST_BALANCE)

    def act(self):
        chance = self._chance
        doubted = [order for order in self.orders[-20:] if not order.outcomes]
        if self.orders and chance.random() < 0.4:
            order = chance.choice(doubted or self.orders[-20:])
        else:
            amount = chance.choice([-1, -1, 1]) * chance.randint(1, 500)
            order = Order(f"{self.name}-{len(self.orders)}", chance.choice(self.cards), amount)
            self.orders.append(order)
        order.card.tears = chance.random() < 0.1
        patience = chance.uniform(0, 0.05) if chance.random() < 0.1 else 1.5
        verb = "wallet/credit" if order.amount > 0 else "wallet/debit"
        with self._world.holding(self.name, order.card):
            terms = self._terms(order.card) | {"id": order.id, "amount": abs(order.amount)}
            response = self._world.witness.call(verb, patience, **terms)
        order.card.tears = False
        outcome = response and response.get("error", {}).get("code", "ok")
        if outcome and outcome not in REPEAT_LATER:
            order.outcomes.append(outcome)
        time.sleep(chance.uniform(0.2, 0.4))

    def close(self):
        """Have every card settled, and give each order with the state that the bridge tells."""
        for card in self.cards:
            with self._world.holding(self.name, card):
                self._insist("wallet/balance", card)
        return [(order, self._state(order)) for order in self.orders]

    def _state(self, order):
        response = self._world.witness.call("wallet/transaction", 30, request_id=order.id)
        return response["data"]["state"] if "data" in response else response["error"]["code"]

    def _terms(self, card):
        return {"reader": self.name, "wallet": "lunch", "uid": str(card.uid), "wait": 1}

    def _insist(self, verb, card, **more):
        self._world.witness.insist(verb, **self._terms(card), **more)
