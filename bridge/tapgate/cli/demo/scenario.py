"""The demo's data: its readers, door, room, cards and invented people, and what each key does."""

import functools
import os
from collections.abc import Callable
from dataclasses import dataclass

from tapgate.cards.card import CardType
from tapgate.mqtt.session import Message
from tapgate.sim.cards.base import SimulatedCard
from tapgate.sim.cards.kinds import make_card

BRIDGE_ID = "demo"
READER_MODELS = {
    "front": "7941m3",
    "office": "rfid2",
    "canteen": "m102gpc",
    "coffee": "jmy6",
    "shed": "rc522_uart",
}
"""The model of each reader. The keys 1 to 5 tap a card on these readers, in this order."""

DOOR = "main"
DOOR_READER = "office"
ROOM = "classroom"
ROOM_NAME = "Room 12"
ROOM_READER = "shed"
WALLET = "lunch"
TILL_READER = "canteen"
VENDING_READER = "coffee"
"""After a tap on this reader, Home Assistant debits the card, if it is part of the demo."""

CONFIG_SECTIONS = f"""
doors:
  {DOOR}:
    name: Office door
    unlock_seconds: 3
    held_open_seconds: 10
    output: {{topic: demo/relay}}
    contact: {{topic: demo/contact}}
    exit_button: {{topic: demo/button}}
rooms:
  {ROOM}: {{name: {ROOM_NAME}}}
wallets:
  {WALLET}: {{block: 4, decimals: 2, unit: EUR}}
"""

ADA_UID = "302D6303"
_BEN_UID = "046EF0BAE12280"
_CLEO_UID = "042A5D7ACE2280"

GROUPS = [
    {"id": "staff", "doors": [DOOR]},
    {
        "id": "cleaners",
        "doors": [DOOR],
        "schedule": [{"days": ["mon-fri"], "from": "22:00", "to": "06:00"}],
    },
]
PEOPLE = [
    {"id": "ada", "name": "Ada Example", "cards": [ADA_UID], "groups": ["staff"]},
    {"id": "ben", "name": "Ben Sample", "cards": [_BEN_UID], "groups": ["cleaners"]},
    {"id": "cleo", "name": "Cleo Guest", "cards": [_CLEO_UID], "groups": ["staff"], "uses": 2},
]

CLASS_GROUP = "7B"
PUPILS = {
    "amara": "Amara Okafor",
    "xiaoming": "王小明",
    "liam": "Liam Murphy",
    "sofia": "Sofía García",
    "siyu": "李思雨",
    "noah": "Noah Fischer",
    "priya": "Priya Nair",
    "yusuf": "Yusuf Demir",
    "haoran": "陈浩然",
    "emma": "Emma Lindqvist",
    "mateo": "Mateo Rossi",
    "hana": "Hana Sato",
    "oliver": "Oliver Bennett",
    "xinyi": "张欣怡",
    "zoe": "Zoë Martin",
    "kwame": "Kwame Mensah",
    "layla": "Layla Haddad",
    "zihan": "刘子涵",
    "jakub": "Jakub Nowak",
    "isla": "Isla Campbell",
    "minh": "Minh Nguyen",
    "yinuo": "赵一诺",
    "lucas": "Lucas Almeida",
    "grace": "Grace Kim",
}
"""The pupils' ids and names, in the order in which they arrive. The last one is excused."""


@dataclass(frozen=True, slots=True)
class DemoCard:
    """A card that the user can pick up."""

    label: str
    get: Callable[[], SimulatedCard]
    """Returns the simulated card for one tap."""


@dataclass(frozen=True, slots=True)
class WalletAction:
    """A top-up or a payment at the till, with Ada's card."""

    label: str
    verb: str
    minor_units: int


@dataclass(frozen=True, slots=True)
class DoorAction:
    """Something that the user does at the door, and the message that its sensor then sends."""

    label: str
    message: Message


# Hers is the same object at every tap, so that it keeps its balance.
ADA_CARD = DemoCard("Ada's, with a wallet", functools.cache(lambda: make_card(ADA_UID)))
DOOR_CLOSED = Message("demo/contact", b"closed")

QUIT_KEY = "q"
NEXT_PUPIL_KEY = "n"
CARD_KEYS = {
    "a": ADA_CARD,
    "b": DemoCard("Ben's, for nights", lambda: make_card(_BEN_UID)),
    "c": DemoCard("Cleo's, for two visits", lambda: make_card(_CLEO_UID, CardType.DESFIRE)),
    # A phone shows a new random UID, which starts with 08, at every tap.
    "d": DemoCard("a phone", lambda: make_card(f"08{os.urandom(3).hex()}", CardType.ISO14443_4)),
}
WALLET_KEYS = {
    "t": WalletAction("top up 10.00", "wallet/credit", 1000),
    "p": WalletAction("pay 2.50", "wallet/debit", 250),
}
DOOR_KEYS = {
    "o": DoorAction("open it", Message("demo/contact", b"open")),
    "s": DoorAction("shut it", DOOR_CLOSED),
    "e": DoorAction("press the exit button", Message("demo/button", b"pressed")),
}
UNATTENDED_SCRIPT = "a1 a2 c3 t p d4 b5 b1 c2 os d3 d2 b4 c1 d5"
"""The keys that `--seconds` presses, one word at a time."""
