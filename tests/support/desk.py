"""Simulated readers, a bridge with keys and a wallet, and a client that asks it things."""

import json
import signal
import uuid

from tapgate.api.arguments import is_required
from tapgate.api.verbs import VERBS
from tapgate.cards.classic import decode_value
from tapgate.readers import models
from tapgate.sim.cards.kinds import make_card
from tests.support import signing
from tests.support.command_line import tapgate
from tests.support.processes import write_config
from tests.support.waiting import wait_for

MODELS = list(models.MODELS)
UID = "302D6303"
KEY_A, KEY_B, PASSWORD = "A0A1A2A3A4A5", "B0B1B2B3B4B5", "C0C1C2C3"
AES_KEYS = {
    "new": {"aes": "5E0C7B1A94D36F28C1B7E4A09D52F863"},
    "old": {"aes": "9A41D7E2635FB80C27E9A5D14C3B76F0"},
}
KEYS = AES_KEYS | {
    "blank": {"a": "FFFFFFFFFFFF"},
    "office": {"a": KEY_A, "b": KEY_B},
    "only_a": {"a": KEY_A},
    "tag": {"password": PASSWORD, "pack": "D0D1"},
}
LUNCH = {"block": 4, "backup_block": 5, "key": "blank", "decimals": 2, "unit": "EUR"}


def blocks(card):
    """The values in the lunch wallet's block and in its backup."""
    return decode_value(card.block(4)), decode_value(card.block(5))


class Desk:
    def __init__(self, rig, config, port, mqtt, start_bridge):
        self.rig, self.config, self.mqtt = rig, config, mqtt
        self.reader = next(iter(rig.values()))
        self.bridge = self.secret = None
        self._port, self._start_bridge = port, start_bridge

    def configure(self, keys=KEYS, lunch=(), **more):
        more.setdefault("wallets", {"lunch": LUNCH | dict(lunch)})
        self.secret = more.get("secret")
        readers = [reader.settings for reader in self.rig.values()]
        write_config(self.config, readers, self._port, keys=keys, **more)

    def start(self, **options):
        """The options are those of the fixture `start_bridge`."""
        self.bridge = self._start_bridge(self.config, **options)
        self.bridge.wait_log("ready on", len({id(each.device) for each in self.rig.values()}))
        self.mqtt.wait_status("online")
        for reader in self.rig:
            self.mqtt.wait_state(f"reader/{reader}/state", available=True)

    def stop(self, ending=signal.SIGTERM):
        self.bridge.stop(ending)
        self.mqtt.wait_status("offline")
        assert "Traceback" not in self.bridge.log, self.bridge.log

    def place(self, uid=UID, kind=None):
        self.reader.place(card := make_card(uid, kind))
        return card

    def wallet(self, amount, uid=UID):
        """A card with that much on it, lying on the reader."""
        card = self.place(uid)
        self.ok("wallet/init", wallet="lunch", amount=amount)
        return card

    def send(self, verb, **arguments):
        """Returns a function that gives the response, or None while there is none."""
        request = {"id": uuid.uuid4().hex, **arguments}
        if any(key == "reader" and is_required(key) for key in VERBS[verb].arguments.schema):
            request.setdefault("reader", self.reader.settings.id)
        start = len(self.mqtt.heard)
        payload = (
            signing.request(verb, self.secret, **request) if self.secret else json.dumps(request)
        )
        self.mqtt.publish(f"request/{verb}", payload)

        def response():
            heard = (each for each in self.mqtt.heard[start:] if each.topic == f"response/{verb}")
            return next((each.json for each in heard if each.json["id"] == request["id"]), None)

        return response

    def call(self, verb, **arguments):
        return self.wait(self.send(verb, **arguments))

    def wait(self, response):
        return wait_for(response, lambda: self.bridge.log)

    def ok(self, verb, **arguments):
        response = self.call(verb, **arguments)
        assert response["status"] == "ok", (response, self.bridge.log)
        return response["data"]

    def refusal(self, verb, **arguments):
        response = self.call(verb, **arguments)
        assert response["status"] == "error", response
        return response["error"]

    def code(self, verb, **arguments):
        return self.refusal(verb, **arguments)["code"]

    def state_of(self, request_id):
        return self.ok("wallet/transaction", request_id=request_id)["state"]

    def events(self, kind):
        """From the journal, so they are all there."""
        events, page = [], {"more": True}
        while page["more"]:
            page = self.ok("events/since", seq=events[-1]["seq"] if events else 0, limit=1000)
            events += page["events"]
        return [event for event in events if event["type"] == kind]

    def interfere(self, decide, reader=None):
        """`decide` gets each request and the module's own way to answer it, and gives the reply."""
        device = (reader or self.reader).device
        device.answer = lambda request: decide(
            request, lambda: type(device).answer(device, request)
        )

    def leave_alone(self):
        for reader in self.rig.values():
            vars(reader.device).pop("answer", None)

    def command(self, *words, **options):
        return tapgate(*words, "-c", self.config, **options)
