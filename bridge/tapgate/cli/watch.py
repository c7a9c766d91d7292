"""`watch`."""

import json
import sys
import time
from typing import TYPE_CHECKING

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.events import describe_event
from tapgate.cli.options import AsJson, ConfigPath
from tapgate.cli.terminal import printable, until_interrupted

if TYPE_CHECKING:
    from tapgate.config.settings import Config
    from tapgate.mqtt.client import Client

_RETRY_SECONDS = 1
_PING_SECONDS = 1.5


def watch(config: ConfigPath = DEFAULT_CONFIG, as_json: AsJson = False) -> None:
    """Show events as they happen, until Ctrl-C."""
    from tapgate.config.load import load_config
    from tapgate.mqtt.client import Client
    from tapgate.mqtt.errors import BrokerError

    settings = load_config(config)

    was_connected = is_lost = False
    with until_interrupted():
        while True:
            try:
                with Client(settings.mqtt, settings.id, settings.signer) as client:
                    was_connected, is_lost = True, False
                    _follow(client, settings, as_json)
            except BrokerError as error:
                if not was_connected:
                    raise
                if not is_lost:
                    print(f"Trying again: {error}", file=sys.stderr)
                is_lost = True
                time.sleep(_RETRY_SECONDS)


def _ask_whether_online(settings: "Config") -> str:
    """It has a connection of its own, because a call drops the events that come meanwhile."""
    from tapgate.mqtt.client import Client

    with Client(settings.mqtt, settings.id, settings.signer) as client:
        answer = client.call("bridge/ping", {}, _PING_SECONDS, from_anyone=True)
    return "online" if answer else "offline"


def _follow(client: "Client", settings: "Config", as_json: bool) -> None:
    from tapgate.mqtt.client import json_object

    root = client.topics.root
    client.subscribe(client.topics.status, f"{root}/event/#", f"{root}/backlog/#")
    print(f"Watching {root} on {settings.mqtt.address}.", file=sys.stderr)
    print(f"The bridge is {_ask_whether_online(settings)}.", file=sys.stderr)
    while message := client.receive(float("inf")):
        is_backlog = message.topic.startswith(f"{root}/backlog/")
        if message.retained:
            continue
        if message.topic == client.topics.status:
            status = printable(message.payload.decode(errors="replace"))
            print(f"The bridge is {status}.", file=sys.stderr)
        elif not (event := json_object(message.payload)):
            continue
        elif not client.trusts(message.topic, message.payload):
            topic = printable(message.topic)
            print(f"Ignored a message on {topic}: not signed with `secret`.", file=sys.stderr)
        elif as_json:
            print(json.dumps(event | {"backlog": True} if is_backlog else event))
        else:
            print(describe_event(event, settings, is_backlog=is_backlog))
