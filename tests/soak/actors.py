"""The soak's simulated users: people at two doors, pupils in a classroom, and two tills.

An actor's constructor sets up its people or cards on the bridge. The soak then calls its `step`
again and again, in a thread of its own. Each actor keeps its own record of what it has done, which
`guarantees` compares with the bridge's.
"""

import itertools
import time
from dataclasses import dataclass, field

from tapgate.sim.cards.kinds import make_card
from tests.soak.environment import READERS
from tests.support.waiting import wait_for

FIRST_BALANCE = 1_000_000
RECENT_ORDERS = 20
INCONCLUSIVE_ERRORS = (
    "outcome_unknown",
    "journal_unavailable",
    "busy",
    "unauthorized",
    "internal_error",
)
"""The errors that leave open what has become of an order."""


def uids_for(reader, count):
    """Return UIDs that no other reader's actor uses. Their second digit is the reader's number."""
    reader_number = list(READERS).index(reader)
    return [f"4{reader_number}3141{number + 0x20:02X}" for number in range(count)]


def tap(environment, reader, uid, rng):
    with environment.card_on_reader(reader, make_card(uid)):
        time.sleep(rng.uniform(0.15, 0.35))
    time.sleep(rng.uniform(0.3, 0.5))


class Door:
    """Taps cards at a door, and records what its relay does.

    All the members' cards come in a row, and then a row of cards that must be denied. So few of
    those come just after a grant, where a wrong opening could pass for the member's.
    """

    def __init__(self, environment, name):
        self.name = name
        self.pauses_left_unlocked = 0
        self._environment = environment
        self._rng = environment.rng(name)
        *self.members, lost, disabled, expired, outsider, stranger = uids_for(name, 25)
        people = {uid: {"cards": [uid], "groups": [name]} for uid in self.members}
        people[lost] = {"lost_cards": [lost], "groups": [name]}
        people[disabled] = {"cards": [disabled], "enabled": False, "groups": [name]}
        people[expired] = {"cards": [expired], "valid_until": "2020-01-01", "groups": [name]}
        people[outsider] = {"cards": [outsider]}
        environment.observer.call_until_ok("group/set", group={"id": name, "doors": [name]})
        for uid, person in people.items():
            environment.observer.call_until_ok("person/set", person={"id": uid, **person})
        denied = [lost, disabled, expired, outsider, stranger]
        self._uids = itertools.cycle(self.members + denied * 3)

        # The front door's relay is on its reader's LED pin, and the side door's is on MQTT.
        if name == "front":
            self._relay_commands = []
            environment.rig[name].device.on_activity = self._record_led
        else:
            self._relay_commands = environment.observer.relay_commands

    @property
    def openings(self):
        """The times at which the relay was told to unlock."""
        return [at for at, unlocks in self._relay_commands if unlocks]

    def step(self):
        tap(self._environment, self.name, next(self._uids), self._rng)

    def check_that_it_locks(self):
        """Count it if the door stays unlocked. Call this in a pause, when nobody taps."""
        try:
            wait_for(self._is_locked, seconds=10)
        except AssertionError:
            self.pauses_left_unlocked += 1

    def _is_locked(self):
        if not self._relay_commands:
            return True
        _, unlocks = self._relay_commands[-1]
        return not unlocks

    def _record_led(self, text):
        self._relay_commands.append((time.time(), text == "led on"))


class Classroom:
    """Taps pupils' cards in a room that has a lesson every hour. Five pupils never attend."""

    def __init__(self, environment):
        self._environment = environment
        self._rng = environment.rng("class")
        pupils = uids_for("class", 30)
        self.attendees = pupils[:25]
        for uid in pupils:
            person = {"id": uid, "cards": [uid], "groups": ["7b"]}
            environment.observer.call_until_ok("person/set", person=person)
        for hour in range(24):
            hours = {"days": ["mon-sun"], "from": f"{hour:02}:00", "to": f"{hour:02}:50"}
            lesson = {"id": f"h{hour}", "room": "lab", "group": "7b", **hours}
            environment.observer.call_until_ok("lesson/set", lesson=lesson)

    def step(self):
        tap(self._environment, "class", self._rng.choice(self.attendees), self._rng)

    def fetch_marks(self):
        """Return every mark in the bridge's register."""
        request = {"from": "2026-01-01", "to": "2100-01-01", "after": "", "limit": 1000}
        marks = []
        while True:
            page = self._environment.observer.call_until_ok("attendance/report", **request)
            marks += page["rows"]
            if not page["more"]:
                return marks
            request["after"] = page["after"]


@dataclass
class Order:
    id: str
    card: object
    amount: int
    """Below zero for a debit."""
    outcomes: list = field(default_factory=list)
    """For each conclusive response to the order: `ok`, or the error's code."""


class Till:
    """Sends debits and credits for four cards, and repeats many of them with the same id.

    It repeats the orders that are in doubt, and also some that are not, as a nervous client would.
    Now and then a card is pulled away in the middle of a write, or lifted before the response.
    """

    def __init__(self, environment, name):
        self.name = name
        self.orders = []
        self.cards = [make_card(uid) for uid in uids_for(name, 4)]
        self._environment = environment
        self._observer = environment.observer
        self._rng = environment.rng(name)
        for card in self.cards:
            with environment.card_on_reader(name, card):
                arguments = self._wallet_arguments(card)
                self._observer.call_until_ok("wallet/init", **arguments, amount=FIRST_BALANCE)

    def step(self):
        order = self._choose_order()
        order.card.tears = self._rng.random() < 0.1
        lifts_early = self._rng.random() < 0.1
        timeout_seconds = self._rng.uniform(0, 0.05) if lifts_early else 1.5
        response = self._send(order, timeout_seconds)
        order.card.tears = False
        if response:
            outcome = response.get("error", {}).get("code", "ok")
            if outcome not in INCONCLUSIVE_ERRORS:
                order.outcomes.append(outcome)
        time.sleep(self._rng.uniform(0.2, 0.4))

    def final_order_states(self):
        """Return the state that the bridge gives for each order, by the order's id.

        Each card is first shown once more, so that the bridge settles what was in doubt.
        """
        for card in self.cards:
            with self._environment.card_on_reader(self.name, card):
                self._observer.call_until_ok("wallet/balance", **self._wallet_arguments(card))
        return {order.id: self._fetch_state(order) for order in self.orders}

    def _choose_order(self):
        """Return a recent order to repeat, or a new one. Two new orders in three are debits."""
        if self.orders and self._rng.random() < 0.4:
            recent = self.orders[-RECENT_ORDERS:]
            in_doubt = [order for order in recent if not order.outcomes]
            return self._rng.choice(in_doubt or recent)
        amount = self._rng.choice([-1, -1, 1]) * self._rng.randint(1, 500)
        order = Order(f"{self.name}-{len(self.orders)}", self._rng.choice(self.cards), amount)
        self.orders.append(order)
        return order

    def _send(self, order, timeout_seconds):
        verb = "wallet/credit" if order.amount > 0 else "wallet/debit"
        arguments = self._wallet_arguments(order.card)
        arguments |= {"id": order.id, "amount": abs(order.amount)}
        with self._environment.card_on_reader(self.name, order.card):
            return self._observer.call(verb, timeout_seconds, **arguments)

    def _fetch_state(self, order):
        response = self._observer.call("wallet/transaction", 30, request_id=order.id)
        return response["data"]["state"] if "data" in response else response["error"]["code"]

    def _wallet_arguments(self, card):
        return {"reader": self.name, "wallet": "lunch", "uid": str(card.uid), "wait": 1}
