"""Runs the demo on a given broker: simulated readers, the bridge, and a keyboard to tap cards with.

The config and the data are in a temporary folder. `run_demo` sets the scenario up through MQTT, as
any client would. Then its loop turns key presses into taps and requests, and prints the events.
"""

import contextlib
import functools
import os
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from tapgate.app.bridge import running_bridge
from tapgate.cli.demo import scenario
from tapgate.cli.demo.classroom import Classroom
from tapgate.cli.demo.keyboard import scripted_keys, typed_keys
from tapgate.cli.events import describe_event
from tapgate.cli.serve import LogLevel, start_logging
from tapgate.cli.terminal import print_reader_activity, print_whole_line, printable
from tapgate.common import json_codec
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.config.template import write_config
from tapgate.mqtt.client import Client, json_object
from tapgate.mqtt.session import Message
from tapgate.mqtt.settings import BrokerSettings
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.base import SimulatedCard
from tapgate.sim.rig import TAP_SECONDS, Rig, simulate

_SETUP_TIMEOUT_SECONDS = 20
_WALLET_INIT_WAIT_SECONDS = 10
_PAYMENT_WAIT_SECONDS = 5
_PAYMENT_HOLD_SECONDS = 3
"""How long a card stays on a reader to pay, which takes longer than a tap."""
_RECEIVE_SECONDS = 0.03
"""How long the loop waits for a message. This is also how often it reads the keyboard."""

_READER_KEYS = {str(number): reader for number, reader in enumerate(scenario.READER_MODELS, 1)}


def run_demo(
    broker: BrokerSettings, seconds: float | None, on_ready: Callable[[], None] = lambda: None
) -> None:
    """Run until the user quits, or with `seconds`, press keys by a script for that long.

    `on_ready` is called once the bridge runs and has its people, wallet and lesson.
    """
    start_logging(LogLevel.WARNING)
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tapgate-demo-")))
        config_file = folder / "tapgate.yaml"
        _write_demo_config(config_file, broker)
        settings = load_config(config_file)

        rig = stack.enter_context(simulate(settings.readers, paced=True))
        client = stack.enter_context(Client(broker, scenario.BRIDGE_ID))
        client.subscribe(f"{client.topics.root}/event/#", client.topics.reader_state("+"))
        stack.enter_context(running_bridge(settings))
        _wait_for_readers(client)

        client.publish(scenario.DOOR_CLOSED)
        _create_people(client)
        _create_wallet(rig, client)
        # The loop prints the errors of payments.
        client.subscribe(client.topics.response("wallet/+"))
        classroom = Classroom(rig[scenario.ROOM_READER], client)
        classroom.start_lesson()
        on_ready()

        for name, reader in rig.items():
            reader.device.on_activity = functools.partial(print_reader_activity, name)
        if seconds is None:
            keys = stack.enter_context(typed_keys())
        else:
            keys = scripted_keys(scenario.UNATTENDED_SCRIPT, seconds)
        _print_introduction(broker, config_file)
        if seconds is None:
            _print_key_help()
        _run_loop(rig, client, classroom, keys, settings)


def present_card(rig: Rig, reader: str, card: SimulatedCard, seconds: float) -> None:
    """Hold a card to one reader, and take it off any other.

    A reader that still had the card would reset it in the middle of this reader's commands.
    """
    for other in rig.values():
        if other.field.holds(card):
            other.lift()
    rig[reader].place(card, seconds)


def _write_demo_config(file: Path, broker: BrokerSettings) -> None:
    readers = []
    for name, model in scenario.READER_MODELS.items():
        door = scenario.DOOR if name == scenario.DOOR_READER else None
        room = scenario.ROOM if name == scenario.ROOM_READER else None
        readers.append(ReaderSettings(name, model, port=name, door=door, room=room))
    write_config(file, scenario.BRIDGE_ID, broker, readers, more=scenario.CONFIG_SECTIONS)


def _wait_for_readers(client: Client) -> None:
    pending_topics = {client.topics.reader_state(name) for name in scenario.READER_MODELS}
    while pending_topics:
        message = client.receive(_SETUP_TIMEOUT_SECONDS)
        if not message:
            raise TapgateError("The simulated readers did not come up.")
        if json_object(message.payload).get("available"):
            pending_topics.discard(message.topic)


def _create_people(client: Client) -> None:
    for group in scenario.GROUPS:
        client.call("group/set", {"group": group}, _SETUP_TIMEOUT_SECONDS)
    for person in scenario.PEOPLE:
        client.call("person/set", {"person": person}, _SETUP_TIMEOUT_SECONDS)


def _create_wallet(rig: Rig, client: Client) -> None:
    """Put a wallet on Ada's card, and wait until the bridge has seen the card leave."""
    till = rig[scenario.TILL_READER]
    till.place(scenario.ADA_CARD.get())
    request = {
        "reader": scenario.TILL_READER,
        "wallet": scenario.WALLET,
        "wait": _WALLET_INIT_WAIT_SECONDS,
    }
    client.call("wallet/init", request, _SETUP_TIMEOUT_SECONDS)
    till.lift()
    while message := client.receive(_SETUP_TIMEOUT_SECONDS):
        if "card_removed" in message.topic:
            break


def _print_introduction(broker: BrokerSettings, config_file: Path) -> None:
    program = Path(sys.executable).with_name("tapgate")
    print("A broker, five simulated readers and the bridge are running. In another terminal:\n")
    print(f"  mosquitto_sub -h {broker.host} -p {broker.port} -t 'tapgate/#' -v")
    print(f"  {program} people list -c {config_file}")
    print(f"  {program} attendance register maths -c {config_file}\n")
    print(
        f"A lesson is under way in {scenario.ROOM_NAME}, "
        f"whose pupils tap at {scenario.ROOM_READER}.\n"
    )


def _print_key_help() -> None:
    def print_keys(title: str, labels: Mapping[str, str]) -> None:
        choices = "   ".join(f"{key} {label}" for key, label in labels.items())
        print(f"{title:13}{choices}")

    models = scenario.READER_MODELS
    print_keys("Tap at:", {key: f"{name} ({models[name]})" for key, name in _READER_KEYS.items()})
    print_keys("Take a card:", {key: card.label for key, card in scenario.CARD_KEYS.items()})
    print_keys("With card a:", {key: action.label for key, action in scenario.WALLET_KEYS.items()})
    print_keys("Door at 2:", {key: action.label for key, action in scenario.DOOR_KEYS.items()})
    print_keys("Class at 5:", {scenario.NEXT_PUPIL_KEY: "the next pupil taps"})
    print_keys("Stop:", {scenario.QUIT_KEY: "or Ctrl-C"})
    print()


def _run_loop(
    rig: Rig, client: Client, classroom: Classroom, keys: Iterator[str], settings: Config
) -> None:
    card_in_hand = scenario.ADA_CARD
    for pressed in keys:
        for key in pressed.lower():
            if key == scenario.QUIT_KEY:
                return
            if key in _READER_KEYS:
                _tap(rig, _READER_KEYS[key], card_in_hand)
            elif key in scenario.WALLET_KEYS:
                _use_till(rig, client, scenario.WALLET_KEYS[key])
            elif key in scenario.DOOR_KEYS:
                client.publish(scenario.DOOR_KEYS[key].message)
            elif key == scenario.NEXT_PUPIL_KEY:
                classroom.tap_next_pupil()
            elif key in scenario.CARD_KEYS:
                card_in_hand = scenario.CARD_KEYS[key]
                # The script takes a card and taps it in one step, which needs no remark.
                if len(pressed) == 1:
                    print(f"You hold {key}: {card_in_hand.label}.")
        classroom.tick()
        _print_messages(client, settings)


def _tap(rig: Rig, reader: str, card: scenario.DemoCard) -> None:
    seconds = _PAYMENT_HOLD_SECONDS if reader == scenario.VENDING_READER else TAP_SECONDS
    present_card(rig, reader, card.get(), seconds)


def _use_till(rig: Rig, client: Client, action: scenario.WalletAction) -> None:
    """Send the request first and present the card afterwards, as happens at a real till."""
    print(f"You {action.label} at the {scenario.TILL_READER}.")
    request = {
        "id": os.urandom(8).hex(),
        "reader": scenario.TILL_READER,
        "wallet": scenario.WALLET,
        "amount": action.minor_units,
        "wait": _PAYMENT_WAIT_SECONDS,
    }
    client.publish(Message(client.topics.request(action.verb), json_codec.encode(request)))
    present_card(rig, scenario.TILL_READER, scenario.ADA_CARD.get(), _PAYMENT_HOLD_SECONDS)


def _print_messages(client: Client, settings: Config) -> None:
    """Print the events that have arrived, and the errors of wallet requests."""
    while message := client.receive(_RECEIVE_SECONDS):
        payload = json_object(message.payload)
        if message.topic.startswith(f"{client.topics.root}/event/"):
            print_whole_line(describe_event(payload, settings))
        elif isinstance(payload.get("error"), dict):
            print(printable(payload["error"].get("message")))
