"""`tapgate watch`: subscribes to the bridge's events, and prints each as it arrives.

Events go to standard output. Remarks on the connection go to standard error, so that the output of
`--json` can be piped. Once the command has been connected, it reconnects after any broker outage.
"""

import json
import math
import sys
import time

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.events import describe_event
from tapgate.cli.interrupts import until_interrupted
from tapgate.cli.options import AsJson, ConfigPath
from tapgate.cli.terminal import printable
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.mqtt.client import Client, json_object
from tapgate.mqtt.errors import BrokerError
from tapgate.mqtt.session import Message

_RETRY_SECONDS = 1
_PING_TIMEOUT_SECONDS = 1.5


def watch(config: ConfigPath = DEFAULT_CONFIG, as_json: AsJson = False) -> None:
    """Show events as they happen, until Ctrl-C."""
    settings = load_config(config)
    has_connected = False
    is_outage_reported = False
    with until_interrupted():
        while True:
            try:
                with Client(settings.mqtt, settings.id, settings.signer) as client:
                    has_connected = True
                    is_outage_reported = False
                    _follow(client, settings, as_json)
            except BrokerError as error:
                if not has_connected:
                    raise
                if not is_outage_reported:
                    print(f"Trying again: {error}", file=sys.stderr)
                    is_outage_reported = True
                time.sleep(_RETRY_SECONDS)


def _follow(client: Client, settings: Config, as_json: bool) -> None:
    """Print events and changes of the bridge's status, until the connection fails."""
    root = client.topics.root
    client.subscribe(client.topics.status, f"{root}/event/#", f"{root}/backlog/#")
    print(f"Watching {root} on {settings.mqtt.address}.", file=sys.stderr)
    _print_bridge_status("online" if _bridge_answers(settings) else "offline")
    while message := client.receive(math.inf):
        if message.retained:
            continue
        if message.topic == client.topics.status:
            _print_bridge_status(message.payload.decode(errors="replace"))
        else:
            _print_event(client, message, settings, as_json)


def _bridge_answers(settings: Config) -> bool:
    """Ping on a second connection, because a call drops the events that arrive meanwhile."""
    with Client(settings.mqtt, settings.id, settings.signer) as client:
        return bool(client.call("bridge/ping", {}, _PING_TIMEOUT_SECONDS, from_anyone=True))


def _print_bridge_status(status: str) -> None:
    print(f"The bridge is {printable(status)}.", file=sys.stderr)


def _print_event(client: Client, message: Message, settings: Config, as_json: bool) -> None:
    event = json_object(message.payload)
    if not event:
        return
    if not client.has_valid_signature(message.topic, message.payload):
        topic = printable(message.topic)
        print(f"Ignored a message on {topic}: not signed with `secret`.", file=sys.stderr)
        return
    is_backlog = message.topic.startswith(f"{client.topics.root}/backlog/")
    if as_json:
        if is_backlog:
            event["backlog"] = True
        print(json.dumps(event))
    else:
        print(describe_event(event, settings, is_backlog=is_backlog))
