"""Prints every event of a bridge once and in order, also those from while this was not running.

    pip install paho-mqtt
    TAPGATE_SECRET=$(cat tapgate.secret) python follow.py BRIDGE [HOST [PORT]]

An event on MQTT is only its cue to read the journal, so the broker may drop or repeat any.
How far it has read is kept in `BRIDGE.cursor`. Leave the secret out for a bridge without one.
"""

import hmac
import json
import os
import sys
import uuid
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

SECRET = os.environ.get("TAPGATE_SECRET", "").encode()
SIGNATURE_BYTES = 74


def signed(topic: str, body: bytes) -> bytes:
    signature = hmac.new(SECRET, topic.encode() + b"\n" + body, "sha256").hexdigest()
    return body[:-1] + b',"sig":"%s"}' % signature.encode() if SECRET else body


def is_genuine(message: MQTTMessage) -> bool:
    expected = signed(message.topic, bytes(message.payload[:-SIGNATURE_BYTES]) + b"}")
    return not SECRET or hmac.compare_digest(expected, message.payload)


class Follower:
    def __init__(self, bridge: str) -> None:
        self.root = f"tapgate/{bridge}"
        self.file = Path(f"{bridge}.cursor")
        self.cursor = json.loads(self.file.read_text()) if self.file.exists() else {"seq": 0}
        self.request_id = ""

    def on_connect(self, client: Client, *_: object) -> None:
        topics = ("info", "event/#", "backlog/#", "response/events/since")
        client.subscribe([(f"{self.root}/{topic}", 1) for topic in topics])

    def on_message(self, client: Client, _: object, message: MQTTMessage) -> None:
        if not is_genuine(message):
            print(f"Ignored a message on {message.topic}: wrong signature.", file=sys.stderr)
        elif not message.topic.endswith("/events/since"):
            if message.topic == f"{self.root}/info":
                self.take_info(json.loads(message.payload))
            self.ask(client)
        elif (response := json.loads(message.payload))["id"] == self.request_id:
            self.take_page(client, response)

    def take_info(self, info: dict[str, Any]) -> None:
        # A journal that is new or restored gives numbers out again.
        if self.cursor.get("journal") != info["journal"]:
            seq = min(self.cursor["seq"], info["journal_start"])
            self.cursor = {"journal": info["journal"], "seq": seq}

    def take_page(self, client: Client, response: dict[str, Any]) -> None:
        if response["status"] != "ok":
            print(response["error"]["message"], file=sys.stderr)
            return
        for event in response["data"]["events"]:
            print(json.dumps(event), flush=True)
            self.cursor["seq"] = event["seq"]
        written = self.file.with_suffix(".new")
        written.write_text(json.dumps(self.cursor))
        written.replace(self.file)
        if response["data"]["more"]:
            self.ask(client)

    def ask(self, client: Client) -> None:
        """Only the answer to the latest request counts, so no page comes twice."""
        self.request_id, topic = uuid.uuid4().hex, f"{self.root}/request/events/since"
        now = datetime.now(UTC).isoformat()
        request = {"id": self.request_id, "time": now, "seq": self.cursor["seq"]}
        client.publish(topic, signed(topic, json.dumps(request).encode()), qos=1)


def main(bridge: str, host: str = "127.0.0.1", port: str = "1883") -> None:
    follower, client = Follower(bridge), Client(CallbackAPIVersion.VERSION2)
    client.on_connect, client.on_message = follower.on_connect, follower.on_message
    client.connect(host, int(port))
    client.loop_forever()


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) in (2, 3, 4) else sys.exit(__doc__)
