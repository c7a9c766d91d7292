"""Simulated readers, a bridge with keys and a wallet, and a client that sends it requests."""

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
KEY_A = "A0A1A2A3A4A5"
KEY_B = "B0B1B2B3B4B5"
PASSWORD = "C0C1C2C3"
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
    """Return the values in the lunch wallet's block and in its backup block."""
    return decode_value(card.block(4)), decode_value(card.block(5))


class BridgeHarness:
    """A test's handle on one bridge: its config file, its simulated readers and an MQTT client.

    `rig` has the simulated readers by id, and `reader` is the first of them. `mqtt` is a
    `Subscriber`. `bridge` is the `BridgeThread` or `Process`, once it has been started. Requests
    are signed with `secret`, if there is one.
    """

    def __init__(self, rig, config, port, mqtt, start_bridge):
        self.rig = rig
        self.config = config
        self.mqtt = mqtt
        self.reader = next(iter(rig.values()))
        self.bridge = None
        self.secret = None
        self._port = port
        self._start_bridge = start_bridge

    def configure(self, keys=KEYS, lunch=(), **more):
        """Write the config anew. `lunch` changes the wallet, and `more` has top-level keys."""
        more.setdefault("wallets", {"lunch": LUNCH | dict(lunch)})
        self.secret = more.get("secret")
        readers = [reader.settings for reader in self.rig.values()]
        write_config(self.config, readers, self._port, keys=keys, **more)

    def start(self, **options):
        """Start the bridge with the options of the fixture `start_bridge`. Wait until it works."""
        self.bridge = self._start_bridge(self.config, **options)
        module_count = len({id(reader.device) for reader in self.rig.values()})
        self.bridge.wait_log("ready on", module_count)
        self.mqtt.wait_status("online")
        for reader in self.rig:
            self.mqtt.wait_state(f"reader/{reader}/state", available=True)

    def stop(self, ending=signal.SIGTERM):
        self.bridge.stop(ending)
        self.mqtt.wait_status("offline")
        assert "Traceback" not in self.bridge.log, self.bridge.log

    def place(self, uid=UID, kind=None):
        """Put a new card on the first reader, and return it."""
        card = make_card(uid, kind)
        self.reader.place(card)
        return card

    def wallet(self, amount, uid=UID):
        """Put a new card on the first reader, give it a lunch wallet, and return it."""
        card = self.place(uid)
        self.ok("wallet/init", wallet="lunch", amount=amount)
        return card

    def send(self, verb, **arguments):
        """Send a request. Return a function that gives the response, or None while there is none.

        If the verb requires a `reader`, the first one is the default.
        """
        request = {"id": uuid.uuid4().hex, **arguments}
        if any(key == "reader" and is_required(key) for key in VERBS[verb].arguments.schema):
            request.setdefault("reader", self.reader.settings.id)
        earlier_count = len(self.mqtt.received)
        if self.secret:
            payload = signing.request(verb, self.secret, root=self.mqtt.root, **request)
        else:
            payload = json.dumps(request)
        self.mqtt.publish(f"request/{verb}", payload)

        def response():
            for message in self.mqtt.received[earlier_count:]:
                if message.topic == f"response/{verb}" and message.json["id"] == request["id"]:
                    return message.json
            return None

        return response

    def call(self, verb, **arguments):
        """Send a request, and return its whole response."""
        return self.wait(self.send(verb, **arguments))

    def wait(self, response):
        """Wait for the response to a request from `send`."""
        return wait_for(response, lambda: self.bridge.log)

    def ok(self, verb, **arguments):
        """Send a request that must succeed, and return its `data`."""
        response = self.call(verb, **arguments)
        assert response["status"] == "ok", (response, self.bridge.log)
        return response["data"]

    def refusal(self, verb, **arguments):
        """Send a request that must fail, and return its `error`."""
        response = self.call(verb, **arguments)
        assert response["status"] == "error", response
        return response["error"]

    def error_code(self, verb, **arguments):
        """Send a request that must fail, and return its error code."""
        return self.refusal(verb, **arguments)["code"]

    def order_state(self, request_id):
        """Return the state of a wallet order."""
        return self.ok("wallet/transaction", request_id=request_id)["state"]

    def events(self, kind):
        """Return all events of one type from the journal, whether published yet or not."""
        events = []
        page = {"more": True}
        while page["more"]:
            page = self.ok("events/since", seq=events[-1]["seq"] if events else 0, limit=1000)
            events += page["events"]
        return [event for event in events if event["type"] == kind]

    def intercept_replies(self, handler, reader=None):
        """Have `handler(request, answer)` make a simulated module's replies.

        `answer()` carries the request out as the module normally would, and returns its reply.
        """
        device = (reader or self.reader).device

        def intercept(request):
            return handler(request, lambda: type(device).answer(device, request))

        device.answer = intercept

    def stop_intercepting(self):
        """Have every simulated module make its own replies again."""
        for reader in self.rig.values():
            vars(reader.device).pop("answer", None)

    def command(self, *words, **options):
        """Run a `tapgate` command with this bridge's config."""
        return tapgate(*words, "-c", self.config, **options)
