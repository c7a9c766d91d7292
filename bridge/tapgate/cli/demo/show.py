"""The demonstration: everything in one process, and a keyboard to tap cards with."""

import contextlib
import functools
import itertools
import logging
import os
import select
import sys
import tempfile
import termios
import time
import tty
from collections.abc import Callable, Iterator
from pathlib import Path

from tapgate.app.bridge import running_bridge
from tapgate.cli.demo.cast import (
    AT_THE_DOOR,
    BRIDGE,
    CARDS,
    DOOR,
    DOOR_READER,
    GROUPS,
    MACHINE,
    NEXT_PUPIL,
    ORDERS,
    PEOPLE,
    READERS,
    ROOM,
    ROOM_NAME,
    ROOM_READER,
    SECTIONS,
    TILL,
    WALLET,
)
from tapgate.cli.demo.classroom import Classroom
from tapgate.cli.events import describe_event
from tapgate.cli.serve import start_logging
from tapgate.cli.terminal import printable, say_news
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

_UNATTENDED_KEYS = "a1,a2,c3,t,p,d4,b5,b1,c2,os,d3,d2,b4,c1,d5"
_UNATTENDED_PAUSE_SECONDS = 0.7
_PAYING_SECONDS = 3
_START_SECONDS = 20


def run_show(
    broker: BrokerSettings, seconds: float | None, when_ready: Callable[[], None] = lambda: None
) -> None:
    start_logging(logging.WARNING)
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tapgate-demo-")))
        config = folder / "tapgate.yaml"
        doors, rooms = {DOOR_READER: DOOR}, {ROOM_READER: ROOM}
        readers = [
            ReaderSettings(name, model, name, door=doors.get(name), room=rooms.get(name))
            for name, model in READERS.items()
        ]
        write_config(config, BRIDGE, broker, readers, more=SECTIONS)
        settings = load_config(config)
        rig = stack.enter_context(simulate(settings.readers, paced=True))
        client = stack.enter_context(Client(broker, BRIDGE))
        client.subscribe(f"{client.topics.root}/event/#", client.topics.reader_state("+"))
        stack.enter_context(running_bridge(settings))
        _await_readers(client)
        _make_people(client)
        _make_wallet(rig, client)
        classroom = Classroom(rig[ROOM_READER], client)
        classroom.begin()
        when_ready()
        for name, reader in rig.items():
            reader.device.on_news = functools.partial(say_news, name)
        keys = _typed_keys(stack) if seconds is None else _scripted_keys(seconds)
        _introduce(broker, config, is_attended=seconds is None)
        _play(rig, client, classroom, keys, settings)


def _await_readers(client: Client) -> None:
    waiting = {client.topics.reader_state(name) for name in READERS}
    while waiting:
        if not (message := client.receive(_START_SECONDS)):
            raise TapgateError("The simulated readers did not come up.")
        if json_object(message.payload).get("available"):
            waiting.discard(message.topic)


def _make_people(client: Client) -> None:
    client.publish(Message(*AT_THE_DOOR["s"][:2]))
    for kind, entries in (("group", GROUPS), ("person", PEOPLE)):
        for entry in entries:
            client.call(f"{kind}/set", {kind: entry}, _START_SECONDS)


def _make_wallet(rig: Rig, client: Client) -> None:
    rig[TILL].place(CARDS["a"][1]())
    client.call("wallet/init", {"reader": TILL, "wallet": WALLET, "wait": 10}, _START_SECONDS)
    rig[TILL].lift()
    while (message := client.receive(_START_SECONDS)) and "card_removed" not in message.topic:
        pass
    client.subscribe(client.topics.response("wallet/+"))


def _order(rig: Rig, client: Client, key: str) -> None:
    """As at a till: first the request, and then the card."""
    verb, amount, deed = ORDERS[key]
    print(f"You {deed} at the {TILL}.")
    request = {"id": os.urandom(8).hex(), "reader": TILL, "wallet": WALLET, "amount": amount}
    client.publish(Message(client.topics.request(verb), json_codec.encode(request | {"wait": 5})))
    _present(rig, TILL, CARDS["a"][1](), _PAYING_SECONDS)


def _present(rig: Rig, reader: str, card: SimulatedCard, seconds: float) -> None:
    """A reader that still had the card would reset it in the middle of this one's commands."""
    for other in (each for each in rig.values() if each.field.holds(card)):
        other.lift()
    rig[reader].place(card, seconds)


def _introduce(broker: BrokerSettings, config: Path, is_attended: bool) -> None:
    print("A broker, five simulated readers and the bridge are running. In another terminal:\n")
    print(f"  mosquitto_sub -h {broker.host} -p {broker.port} -t 'tapgate/#' -v")
    program = Path(sys.executable).with_name("tapgate")
    print(f"  {program} people list -c {config}")
    print(f"  {program} attendance register maths -c {config}\n")
    print(f"A lesson is under way in {ROOM_NAME}, whose pupils tap at {ROOM_READER}.\n")
    if is_attended:
        readers = (f"{n} {name} ({model})" for n, (name, model) in enumerate(READERS.items(), 1))
        print(f"Tap at:      {'   '.join(readers)}")
        print(f"Take a card: {'   '.join(f'{key} {name}' for key, (name, _) in CARDS.items())}")
        print(f"With card a: {'   '.join(f'{key} {deed}' for key, (*_, deed) in ORDERS.items())}")
        deeds = (f"{key} {deed}" for key, (*_, deed) in AT_THE_DOOR.items())
        print(f"Door at 2:   {'   '.join(deeds)}")
        print(f"Class at 5:  {NEXT_PUPIL} the next pupil taps")
        print("Stop:        q or Ctrl-C\n")


def _play(
    rig: Rig, client: Client, classroom: Classroom, keys: Iterator[str], settings: Config
) -> None:
    readers = {str(number): reader for number, reader in enumerate(rig, start=1)}
    _, take_card = CARDS["a"]
    for pressed in keys:
        for key in pressed.lower():
            if key == "q":
                return
            if key in readers:
                seconds = _PAYING_SECONDS if readers[key] == MACHINE else TAP_SECONDS
                _present(rig, readers[key], take_card(), seconds)
            elif key in ORDERS:
                _order(rig, client, key)
            elif key in AT_THE_DOOR:
                client.publish(Message(*AT_THE_DOOR[key][:2]))
            elif key == NEXT_PUPIL:
                classroom.let_in()
            elif key in CARDS:
                name, take_card = CARDS[key]
                if len(pressed) == 1:
                    print(f"You hold {key}: {name}.")
        classroom.carry_on()
        _show_news(client, settings)


def _show_news(client: Client, settings: Config) -> None:
    while message := client.receive(0.03):
        if message.topic.startswith(f"{client.topics.root}/event/"):
            print(f"{describe_event(json_object(message.payload), settings)}\n", end="")
        elif isinstance(error := json_object(message.payload).get("error"), dict):
            print(printable(error.get("message")))


def _scripted_keys(seconds: float) -> Iterator[str]:
    script = itertools.cycle(_UNATTENDED_KEYS.split(","))
    next_at = time.monotonic()
    end = next_at + seconds
    while (now := time.monotonic()) < end:
        is_due = now >= next_at
        next_at = now + _UNATTENDED_PAUSE_SECONDS if is_due else next_at
        yield next(script) if is_due else ""


def _typed_keys(stack: contextlib.ExitStack) -> Iterator[str]:
    """What has been typed since the last look. Keys count without Enter while `stack` is open."""
    if os.isatty(0):
        saved = termios.tcgetattr(0)

        @stack.callback
        def restore() -> None:
            with contextlib.suppress(termios.error):
                termios.tcsetattr(0, termios.TCSAFLUSH, saved)

        tty.setcbreak(0)

    def look() -> str:
        is_ready = select.select([0], [], [], 0)[0]
        typed = os.read(0, 64).decode(errors="replace") if is_ready else ""
        # An arrow key ends in a letter.
        return "" if typed.startswith("\x1b") else typed

    return (look() for _ in itertools.count())
