"""The demonstration's readers, door, room, cards and invented people."""

import functools
import os
from collections.abc import Callable

from tapgate.cards.card import CardType
from tapgate.sim.cards.base import SimulatedCard
from tapgate.sim.cards.kinds import make_card

BRIDGE = "demo"
READERS = {
    "front": "7941m3",
    "office": "rfid2",
    "canteen": "m102gpc",
    "coffee": "jmy6",
    "shed": "rc522_uart",
}
WALLET = "lunch"
LISTED_UID = "302D6303"
DOOR = "main"
DOOR_READER = "office"
ROOM = "classroom"
ROOM_NAME = "Room 12"
ROOM_READER = "shed"
SECTIONS = f"""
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
GROUPS = [
    {"id": "staff", "doors": [DOOR]},
    {
        "id": "cleaners",
        "doors": [DOOR],
        "schedule": [{"days": ["mon-fri"], "from": "22:00", "to": "06:00"}],
    },
]
PEOPLE = [
    {"id": "ada", "name": "Ada Example", "cards": [LISTED_UID], "groups": ["staff"]},
    {"id": "ben", "name": "Ben Sample", "cards": ["046EF0BAE12280"], "groups": ["cleaners"]},
    {
        "id": "cleo",
        "name": "Cleo Guest",
        "cards": ["042A5D7ACE2280"],
        "groups": ["staff"],
        "uses": 2,
    },
]
CLASS = "7B"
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
"""In the order in which they come. The last is excused."""
NEXT_PUPIL = "n"
AT_THE_DOOR = {
    "o": ("demo/contact", b"open", "open it"),
    "s": ("demo/contact", b"closed", "shut it"),
    "e": ("demo/button", b"pressed", "press the exit button"),
}
TILL = "canteen"
MACHINE = "coffee"
"""Where Home Assistant, if it runs, asks for the money after the tap."""
ORDERS = {"t": ("wallet/credit", 1000, "top up 10.00"), "p": ("wallet/debit", 250, "pay 2.50")}
CARDS: dict[str, tuple[str, Callable[[], SimulatedCard]]] = {
    "a": ("Ada's, with a wallet", functools.cache(lambda: make_card(LISTED_UID))),
    "b": ("Ben's, for nights", lambda: make_card("046EF0BAE12280")),
    "c": ("Cleo's, for two visits", lambda: make_card("042A5D7ACE2280", CardType.DESFIRE)),
    "d": ("a phone", lambda: make_card(f"08{os.urandom(3).hex()}", CardType.ISO14443_4)),
}
