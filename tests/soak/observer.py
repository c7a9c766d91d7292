"""The soak's MQTT client, which records all that the bridge publishes, and sends the requests.

It uses none of the bridge's code, so a bug there cannot hide itself here.
"""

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
RELAY_TOPIC = "relay/side"
ATTEMPT_TIMEOUT_SECONDS = 2


@dataclass(frozen=True)
class ReceivedEvent:
    at: float
    is_live: bool
    """Whether it came on an `event` topic, and not on a `backlog` topic."""
    event: dict


class Observer:
    """A client with a persistent session, which reconnects by itself. Any thread may call it."""

    def __init__(self, port, clock_offset):
        """`clock_offset` is a function that gives the seconds that the bridge's clock is ahead."""
        self.events = []
        self.sequence_numbers = set()
        self.states = {}
        """The latest payload of each state topic, by the topic without `ROOT`."""
        self.status = None
        self.relay_commands = []
        """For each message to the relay on MQTT: its time, and whether it unlocks."""
        self._clock_offset = clock_offset
        self._responses_by_signature = {}

        subscribed = []
        self._client = Client(CallbackAPIVersion.VERSION2, "observer", clean_session=False)
        self._client.reconnect_delay_set(0.05, 0.05)
        self._client.on_subscribe = lambda *_: subscribed.append(True)
        self._client.on_message = self._on_message
        self._client.connect("127.0.0.1", port, keepalive=600)
        self._client.subscribe([(f"{ROOT}/#", 0), (RELAY_TOPIC, 0)])
        self._client.loop_start()
        wait_for(lambda: subscribed)

    def close(self):
        disconnect(self._client)

    def call(self, verb, timeout_seconds, **arguments):
        """Send a signed request. Return its response, or None if that does not come in time."""
        arguments.setdefault("id", uuid.uuid4().hex)
        payload = request(verb, ahead=self._clock_offset(), **arguments)
        # A repeated order has the same id, so only the signature tells whose response it is.
        signature = json.loads(payload)["sig"]
        deadline = time.monotonic() + timeout_seconds
        self._client.publish(f"{ROOT}/request/{verb}", payload)
        while signature not in self._responses_by_signature and time.monotonic() < deadline:
            time.sleep(0.01)
        return self._responses_by_signature.pop(signature, None)

    def call_until_ok(self, verb, **arguments):
        """Repeat a request until it succeeds, and return the response's data."""
        responses = []

        def succeeds():
            response = self.call(verb, ATTEMPT_TIMEOUT_SECONDS, **arguments)
            responses.append(response)
            return response and response.get("status") == "ok"

        wait_for(succeeds, lambda: f"{verb}: {responses[-3:]}")
        return responses[-1]["data"]

    def _on_message(self, _client, _data, message):
        now = time.time()
        topic = message.topic.removeprefix(f"{ROOT}/")
        kind = topic.partition("/")[0]
        if topic == RELAY_TOPIC:
            self.relay_commands.append((now, message.payload == b"ON"))
        elif topic == "status":
            self.status = message.payload
        elif kind in ("event", "backlog"):
            event = json.loads(message.payload)
            self.events.append(ReceivedEvent(now, kind == "event", event))
            self.sequence_numbers.add(event["seq"])
        elif kind == "response":
            response = json.loads(message.payload)
            self._responses_by_signature[response.get("request_sig")] = response
        elif topic.endswith("/state"):
            self.states[topic] = json.loads(message.payload)
