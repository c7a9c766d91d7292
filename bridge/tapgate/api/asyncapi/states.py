"""The retained topics that hold JSON: what each is for, and its fields."""

from tapgate.api.asyncapi import shapes
from tapgate.api.asyncapi.shapes import (
    ANY_TEXT,
    FLAG,
    NUMBER,
    TEXT,
    TEXTS,
    WHOLE,
    Members,
    by_name,
    each,
    list_of,
    one_of,
    optional,
    or_null,
    thing,
)
from tapgate.attendance.settings import RoomMode
from tapgate.cards.card import Family
from tapgate.events.enums import Direction
from tapgate.readers.models import CAPABILITIES, MODELS
from tapgate.store.journal.faults import JournalFaultCause

STAMP = {"run?": TEXT, "revision?": WHOLE}

_PLACE = {"name": TEXT, "readers": TEXTS}
_DOOR = {**_PLACE, **each(TEXTS, "has warnings?"), "unlock_seconds": NUMBER}
_READER = {
    **each(TEXT, "name door? room?"),
    "model": one_of(MODELS),
    "capabilities": list_of(one_of(CAPABILITIES)),
    "cards": list_of(one_of(Family)),
    **each(TEXTS, "leds allows requires?"),
    "direction?": one_of(Direction),
}
_WALLET = {"name": TEXT, "decimals": WHOLE, "unit": ANY_TEXT}
_WALLET |= each(or_null(WHOLE), "max_balance max_debit")
_ROOM = {**each(or_null(thing(shapes.SITTING)), "lesson next"), **shapes.MARK_COUNTS}

STATES: dict[str, tuple[str, Members]] = {
    "info": (
        "What the bridge has.",
        {
            **each(WHOLE, "api journal_start"),
            **each(TEXT, "version id name journal timezone?"),
            "readers": by_name(thing(_READER)),
            "doors": by_name(thing(_DOOR)),
            "rooms": by_name(thing({**_PLACE, "mode": one_of(RoomMode)})),
            "wallets": by_name(thing(_WALLET)),
            "aes_keys": TEXTS,
        },
    ),
    "journal/state": (
        "Whether events are being recorded.",
        {"recording": FLAG, "problem": or_null(one_of(JournalFaultCause)), "message": ANY_TEXT},
    ),
    "reader/{reader}/state": (
        "A reader's state.",
        {
            **each(FLAG, "available card_present antenna_on"),
            "leds": by_name(FLAG),
            "problem": ANY_TEXT,
            "errors": thing(each(WHOLE, "timeouts damaged_frames disconnects")),
        },
    ),
    "door/{door}/state": ("A door's state.", shapes.DOOR_STATE),
    "room/{room}/state": (
        "A room's state.",
        {"available": FLAG, **optional(_ROOM), "inside?": WHOLE},
    ),
}
