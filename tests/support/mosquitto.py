"""A real Mosquitto on loopback, and a subscriber that shares no code with the bridge."""

import contextlib
import functools
import getpass
import json
import signal
import subprocess
import threading
import time
import uuid
from dataclasses import dataclass
from datetime import datetime

from paho.mqtt.client import Client, topic_matches_sub
from paho.mqtt.enums import CallbackAPIVersion

from tapgate.bench.processes import find_mosquitto, is_listening
from tests.support.waiting import wait_for

# A wait searches all received messages again and again, and paho's matching is slow.
_matches = functools.cache(topic_matches_sub)


def disconnect(client):
    """Disconnect a paho client, and wait for its thread."""
    client.disconnect()
    # If the thread ends just as `loop_stop` is about to join it, paho finds None in its place.
    with contextlib.suppress(AttributeError):
        client.loop_stop()


class Mosquitto:
    """A Mosquitto process that a test can start, freeze and kill, with its files in `folder`."""

    def __init__(self, folder, port):
        self.port = port
        self.folder = folder
        self.process = None

    def start(self, *settings):
        """Start the broker, and wait until it listens.

        `settings` are lines of `mosquitto.conf`. They follow the listener on `port`, which needs no
        login, and may add another listener.
        """
        lines = [f"user {getpass.getuser()}", "per_listener_settings true", "set_tcp_nodelay true"]
        lines += [f"listener {self.port} 127.0.0.1", "allow_anonymous true", *settings]
        config = self.folder / "mosquitto.conf"
        config.write_text("\n".join(lines) + "\n")
        log = self.folder / "mosquitto.log"
        with log.open("a") as file:
            self.process = subprocess.Popen([find_mosquitto(), "-c", config], stderr=file)
        wait_for(lambda: is_listening(self.port), log.read_text)

    def reload(self):
        """Have the broker read its ACL again, and wait until it has."""
        self.process.send_signal(signal.SIGHUP)
        wait_for(lambda: "Reloading config" in (self.folder / "mosquitto.log").read_text())

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()


@dataclass(frozen=True)
class ReceivedMessage:
    """A message that a `Subscriber` has received. Its topic is relative to the bridge's root."""

    topic: str
    payload: bytes
    retained: bool
    qos: int
    received_at: float

    @property
    def json(self):
        return json.loads(self.payload)

    @property
    def age(self):
        """How many seconds old the event in this message was when it arrived."""
        return self.received_at - datetime.fromisoformat(self.json["time"]).timestamp()


class Subscriber:
    """An MQTT client that keeps every message under one bridge's topics, and can send requests.

    All topics, those passed in and those of the messages, are relative to `root`.
    """

    def __init__(self, port, root="tapgate/test", login=(None,)):
        self.root = root
        self.received = []
        self._subscribed = threading.Event()
        self._client = Client(CallbackAPIVersion.VERSION2, reconnect_on_failure=False)
        self._client.username_pw_set(*login)
        self._client.on_subscribe = lambda *_: self._subscribed.set()
        self._client.on_message = self._on_message
        self._client.connect("127.0.0.1", port, keepalive=600)
        self._client.subscribe(f"{root}/#", qos=1)
        self._client.loop_start()
        wait_for(self._subscribed.is_set)

    def _on_message(self, _client, _data, message):
        topic = message.topic.removeprefix(f"{self.root}/")
        received = ReceivedMessage(topic, message.payload, message.retain, message.qos, time.time())
        self.received.append(received)

    def close(self):
        disconnect(self._client)

    def on(self, topic):
        """Return the messages so far that match a topic filter."""
        return [message for message in list(self.received) if _matches(topic, message.topic)]

    def events(self, kind):
        """Return each event of one type once, whether it came live, on the backlog or on both."""
        by_seq = {each.json["seq"]: each.json for each in self.on(f"+/{kind}/+")}
        return list(by_seq.values())

    def wait(self, topic, count=1):
        """Wait until at least `count` messages match a topic filter, and return all that do."""
        wait_for(lambda: len(self.on(topic)) >= count, lambda: f"{topic} in {self.received[-30:]}")
        return self.on(topic)

    def wait_status(self, status):
        """Wait until the bridge's latest status is this one."""
        wait_for(lambda: [each.payload for each in self.on("status")[-1:]] == [status.encode()])

    def wait_state(self, topic, **wanted):
        """Wait until the latest payload on a retained topic has these members."""

        def latest():
            last = self.on(topic)[-1:]
            state = last[0].json if last and last[0].payload else {}
            return state if state and wanted.items() <= state.items() else None

        return wait_for(latest, lambda: f"{wanted} in {self.on(topic)[-3:]}")

    def publish(self, topic, payload, retain=False):
        self._client.publish(f"{self.root}/{topic}", payload, 1, retain).wait_for_publish(30)

    def flood(self, topic, make_payload, count):
        """Publish many messages from another client at QoS 0, and wait until the broker has all."""
        messages = [(f"{self.root}/{topic}", make_payload(), 0) for _ in range(count)]
        client = Client(CallbackAPIVersion.VERSION2)
        client.connect("127.0.0.1", self._client.port)
        client.loop_start()
        for message in messages:
            client.publish(*message)
        client.publish("flood/ended", qos=1).wait_for_publish(30)
        disconnect(client)

    def unsubscribe_from_requests(self):
        """Receive only events and the responses to pings from now on.

        Call this before a flood. A client that falls behind one loses events at the broker.
        """
        self._client.unsubscribe(f"{self.root}/#")
        topics = ("event/#", "backlog/#", "response/bridge/ping")
        self._subscribed.clear()
        self._client.subscribe([(f"{self.root}/{topic}", 1) for topic in topics])
        wait_for(self._subscribed.is_set)

    def ask(self, verb, payload):
        """Send raw bytes, and return the next response to that verb."""
        before = len(self.on(f"response/{verb}"))
        self.publish(f"request/{verb}", payload)
        return self.wait(f"response/{verb}", before + 1)[before].json

    def call(self, verb, **arguments):
        """Send an unsigned request, and return its response."""
        request_id = uuid.uuid4().hex
        self.publish(f"request/{verb}", json.dumps({"id": request_id, **arguments}))

        def response():
            # Other clients' responses come on the same topic.
            responses = (each.json for each in self.on(f"response/{verb}"))
            return next((each for each in responses if each.get("id") == request_id), None)

        return wait_for(response, lambda: f"{verb} in {self.received[-30:]}")
