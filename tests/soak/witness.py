"""A client that hears all of the soak and sends its requests, with none of the bridge's code."""

import json
import time
import uuid
from dataclasses import dataclass

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from tests.support.mosquitto import disconnect
from tests.support.signing import request
from tests.support.waiting import wait_for

ROOT = "tapgate/test"
RELAY = "relay/side"


@dataclass(frozen=True)
class Sighting:
    at: float
    is_live: bool
    event: dict


class Witness:
    def __init__(self, port, ahead):
        """`ahead` tells how far the bridge's clock is."""
        self.events, self.numbers, self.states, self.status = [], set(), {}, None
        self.relay = []
        """When the relay on MQTT was told something, and whether to unlock."""
        self._ahead, self._responses, subscribed = ahead, {}, []
        self._client = Client(CallbackAPIVersion.VERSION2, "witness", clean_session=False)
        self._client.reconnect_delay_set(0.05, 0.05)
        self._client.on_subscribe = lambda *_: subscribed.append(True)
        self._client.on_message = self._hear
        self._client.connect("127.0.0.1", port, keepalive=600)
        self._client.subscribe([(f"{ROOT}/#", 0), (RELAY, 0)])
        self._client.loop_start()
        wait_for(lambda: subscribed)

    def close(self):
        disconnect(self._client)

    def call(self, verb, seconds, **members):
        """The response, or None."""
        members.setdefault("id", uuid.uuid4().hex)
        payload = request(verb, ahead=self._ahead(), **members)
        signature, deadline = json.loads(payload)["sig"], time.monotonic() + seconds
        self._client.publish(f"{ROOT}/request/{verb}", payload)
        while signature not in self._responses and time.monotonic() < deadline:
            time.sleep(0.01)
        return self._responses.pop(signature, None)

    def insist(self, verb, **members):
        """Ask until it works, and return the data."""
        responses = []

        def works():
            responses.append(self.call(verb, 2, **members))
            return (responses[-1] or {}).get("status") == "ok"

        wait_for(works, lambda: f"{verb}: {responses[-3:]}")
        return responses[-1]["data"]

    def _hear(self, _client, _data, message):
        now, topic = time.time(), message.topic.removeprefix(f"{ROOT}/")
        kind = topic.partition("/")[0]
        if topic == RELAY:
            self.relay.append((now, message.payload == b"ON"))
        elif topic == "status":
            self.status = message.payload
        elif kind in ("event", "backlog"):
            self.events.append(Sighting(now, kind == "event", event := json.loads(message.payload)))
            self.numbers.add(event["seq"])
        elif kind == "response":
            response = json.loads(message.payload)
            self._responses[response.get("request_sig")] = response
        elif topic.endswith("/state"):
            self.states[topic] = json.loads(message.payload)
