"""A real bridge and a small model of it go through the same random mix of operations.

After each step, no relay has been switched on that the model keeps locked, and the doors, the
people and the cards' balances are as in the model. A request that is refused leaves the model
as it is, so those checks also show that an error has changed nothing.
"""

import contextlib
import copy
import itertools
import signal
import sys
import tempfile
import traceback
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from tapgate.common.freshness import DEFAULT_FRESHNESS
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.broker import reserved_port
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import simulate
from tests.support.building import ANA, BEN, Building
from tests.support.building_model import BuildingModel, CardholderModel, DoorModel
from tests.support.clock import SettableClock
from tests.support.desk import blocks
from tests.support.mosquitto import Mosquitto, Subscriber
from tests.support.patched import patched_tapgate
from tests.support.processes import Process
from tests.support.waiting import wait_for

UIDS = {"ana": ANA, "ben": BEN}
OPENING_BALANCE = 1000
LONG_AGO = "2026-01-01T00:00Z"

people = st.sampled_from(list(UIDS))
doors = st.sampled_from(["main", "hall", "annex"])
# How a request reaches the bridge. "prompt" is listed twice, so that it is drawn more often.
deliveries = st.sampled_from(["prompt", "prompt", "expired", "behind a flood"])


class MixedOperations(RuleBasedStateMachine):
    """A state machine whose rules each apply one operation to the bridge and to the model.

    There are three doors: `main` has the reader, `hall` has open hours, and reloads remove and add
    `annex`. A second reader, `till`, takes payments.
    """

    def __init__(self):
        super().__init__()
        self.stack = contextlib.ExitStack()
        self.folder = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        self.file_numbers = itertools.count()
        self.model = BuildingModel(
            {"main": DoorModel(), "hall": DoorModel(has_open_hours=True), "annex": DoorModel()},
            {person: CardholderModel() for person in UIDS},
        )
        self.cards = {person: make_card(uid, "classic_1k") for person, uid in UIDS.items()}
        self.balances = dict.fromkeys(UIDS, OPENING_BALANCE)
        self.relays = dict.fromkeys(self.model.doors, b"OFF")
        self.is_all_saved = True
        try:
            self.set_up()
        except BaseException:
            self.teardown()
            raise

    def set_up(self):
        broker = Mosquitto(self.folder, self.stack.enter_context(reserved_port()))
        self.stack.callback(broker.kill)
        broker.start()
        quick = {"away_seconds": 0.1, "poll_ms": 10, "timeout_ms": 1000}
        readers = [
            ReaderSettings("front", "rfid2", str(self.folder / "front"), door="main", **quick),
            ReaderSettings("till", "rfid2", str(self.folder / "till"), **quick),
        ]
        modules = self.stack.enter_context(simulate(readers))
        mqtt = self.stack.enter_context(contextlib.closing(Subscriber(broker.port)))
        self.rig = Building(
            modules, self.folder / "tapgate.yaml", broker.port, mqtt, self.start_bridge
        )
        self.clock = SettableClock(self.folder)
        self.clock.set_wall("09:00")
        self.rig.configure(**self.config())
        self.rig.start()
        self.rig.ok("group/set", group={"id": "staff", "doors": list(self.model.doors)})
        for person, uid in UIDS.items():
            self.rig.set_person(id=person, cards=[uid], groups=["staff"])
            self.wallet_request(person, "wallet/init", amount=OPENING_BALANCE)
        self.open_dialogs()
        self.back_up()

    def teardown(self):
        # Hypothesis replays a failure, and hides it if it does not happen again.
        if sys.exception():
            traceback.print_exc()
        self.stack.close()

    def start_bridge(self, config):
        program = patched_tapgate(clock=self.clock, freshness=DEFAULT_FRESHNESS)
        command = [*program, "run", "-c", config]
        process = Process(command, self.folder / f"{next(self.file_numbers)}.log")
        return self.stack.enter_context(contextlib.closing(process))

    def config(self):
        doors = {
            name: {
                "output": {"topic": f"tapgate/test/relay/{name}"},
                "unlock_seconds": 3600,
                "open_hours": ["mon 08:00-17:00"] if door.has_open_hours else [],
            }
            for name, door in self.model.doors.items()
            if door.is_configured
        }
        return {"timezone": "Europe/Madrid", "journal": {"retention_days": 36_500}, "doors": doors}

    def succeed(self, *words):
        done = self.rig.command(*words)
        assert done.returncode == 0, done.stderr

    def wallet_request(self, person, verb, **arguments):
        removals = len(self.rig.mqtt.on("event/card_removed/till"))
        self.rig.rig["till"].place(self.cards[person])
        response = self.rig.call(verb, reader="till", wallet="lunch", wait=30, **arguments)
        self.rig.rig["till"].lift()
        self.rig.mqtt.wait("event/card_removed/till", removals + 1)
        return response

    def door_request(self, verb, door, delivery, *, is_valid=True, **arguments):
        """Send a request about a door, and return whether the bridge has accepted it.

        It must accept a valid request, except behind a flood, when it may be too busy.
        """
        is_valid = is_valid and self.model.doors[door].is_configured
        if delivery == "expired":
            arguments["expires"] = LONG_AGO
            is_valid = False
        elif delivery == "behind a flood":
            self.rig.mqtt.flood("request/group/list", lambda: "{}", 300)
        response = self.rig.call(verb, door=door, **arguments)
        if delivery == "behind a flood":
            self.rig.mqtt.wait("response/group/list", 300)
        if response["status"] == "ok":
            assert is_valid, "an invalid request was accepted"
            self.is_all_saved &= response["data"].get("saved", True)
        elif delivery != "behind a flood":
            assert not is_valid, response
        return response["status"] == "ok"

    @rule(person=people)
    def tap(self, person):
        decision = self.rig.tap_card(self.cards[person])
        assert decision["reason"] == self.model.tap("main", person)

    @rule(person=people)
    def pay(self, person):
        response = self.wallet_request(person, "wallet/debit", amount=1)
        assert response.get("error", {}).get("code") == self.model.holders[person].refusal
        if response["status"] == "ok":
            self.balances[person] -= 1

    @rule(door=doors, delivery=deliveries)
    def unlock(self, door, delivery):
        is_valid = self.model.doors[door].mode != "lockdown"
        if self.door_request("door/unlock", door, delivery, is_valid=is_valid):
            self.model.doors[door].has_running_unlock = True

    @rule(door=doors)
    def lock(self, door):
        if self.door_request("door/lock", door, "prompt"):
            self.model.lock(door)

    @rule(door=doors, mode=st.sampled_from(["open", "normal", "lockdown"]), delivery=deliveries)
    def set_mode(self, door, mode, delivery):
        if self.door_request("door/mode", door, delivery, mode=mode):
            self.model.set_mode(door, mode)

    @rule(is_on=st.booleans(), without_retained_state=st.none() | doors)
    def lockdown(self, is_on, without_retained_state):
        if without_retained_state:
            self.rig.mqtt.publish(f"door/{without_retained_state}/state", "", retain=True)
        flags = [] if is_on else ["--end"]
        self.succeed("door", "lockdown", *flags)
        self.model.set_lockdown(is_on)

    @rule(person=people)
    def lose_or_find_card(self, person):
        holder = self.model.holders[person]
        if holder.has_lost_card:
            self.rig.set_person(id=person, cards=[UIDS[person]], lost_cards=[])
        else:
            self.rig.ok("person/lose_card", uid=UIDS[person])
        holder.has_lost_card = not holder.has_lost_card

    @rule(person=people)
    def disable_or_enable(self, person):
        holder = self.model.holders[person]
        holder.is_enabled = not holder.is_enabled
        self.rig.set_person(id=person, enabled=holder.is_enabled)

    @rule()
    def open_dialogs(self):
        """A second administrator reads everybody, and may save them much later."""
        self.dialogs = {record["id"]: record for record in self.rig.people()}
        self.holders_in_dialogs = copy.deepcopy(self.model.holders)

    @rule(person=people)
    def save_dialog(self, person):
        record = dict(self.dialogs[person])
        revision = {"revision": record.pop("revision")} if "revision" in record else {}
        response = self.rig.call("person/set", person=record, **revision)
        is_stale = self.holders_in_dialogs[person] != self.model.holders[person]
        assert response.get("error", {}).get("code") == ("conflict" if is_stale else None)

    @rule()
    def remove_or_add_annex(self):
        self.model.set_configured("annex", not self.model.doors["annex"].is_configured)
        self.rig.reload(**self.config())

    @rule(is_killed=st.booleans())
    def restart(self, is_killed):
        # A kill may lose a change whose answer said that it was not saved yet.
        self.rig.wait_for_attendance()
        self.rig.stop(signal.SIGKILL if is_killed and self.is_all_saved else signal.SIGTERM)
        self.start_again()

    def start_again(self):
        self.rig.start()
        self.model.restart()
        self.is_all_saved = True

    @rule()
    def back_up(self):
        if not self.is_all_saved:
            self.restart(is_killed=False)
        self.backup = self.folder / f"{next(self.file_numbers)}.zip"
        self.succeed("backup", self.backup)
        self.model_in_backup = copy.deepcopy(self.model)

    @rule(only=st.sampled_from(["roster", "journal", None]))
    def restore(self, only):
        self.rig.stop()
        flags = ["--only", only] if only else []
        self.succeed("restore", self.backup, *flags)
        if only != "journal":
            self.model.restore_roster(self.model_in_backup)
        self.start_again()

    @invariant()
    def check(self):
        self.check_relays()
        self.check_lockdowns()
        self.check_people_and_balances()

    def check_relays(self):
        self.rig.ok("bridge/ping")
        expected = {
            name: b"ON" if door.is_unlocked else b"OFF" for name, door in self.model.doors.items()
        }

        def has_caught_up():
            while self.rig.mqtt.received:
                message = self.rig.mqtt.received.pop(0)
                if message.topic.startswith("relay/"):
                    door = message.topic.removeprefix("relay/")
                    is_accident = message.payload == b"ON" and expected[door] == b"OFF"
                    assert not is_accident, f"{door} unlocked with no grant or accepted request"
                    self.relays[door] = message.payload
            return self.relays == expected

        wait_for(has_caught_up, lambda: f"relays {expected}, but they are {self.relays}")

    def check_lockdowns(self):
        for name, door in self.model.doors.items():
            if door.is_configured:
                is_in_lockdown = self.rig.explain(door=name) == "lockdown"
                assert is_in_lockdown == (door.mode == "lockdown"), f"the lockdown of {name}"

    def check_people_and_balances(self):
        found = {
            record["id"]: CardholderModel(bool(record["lost_cards"]), record["enabled"])
            for record in self.rig.people()
        }
        assert found == self.model.holders
        for person, card in self.cards.items():
            assert blocks(card)[0] == self.balances[person]


@pytest.mark.parametrize(
    ("first_seed", "examples"),
    [
        pytest.param(1, 1, marks=pytest.mark.timeout(600)),
        pytest.param(2, 25, marks=[pytest.mark.full, pytest.mark.timeout(3600)]),
    ],
)
def test_bridge_follows_its_model_through_mixed_operations(first_seed, examples):
    # Each example starts real processes, so a failing one is printed as it is, and not shrunk.
    chosen = settings(
        max_examples=examples,
        stateful_step_count=40,
        phases=[Phase.generate],
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(first_seed)(MixedOperations), settings=chosen)
