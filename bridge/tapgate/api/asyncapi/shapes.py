"""A short way to write JSON Schema, and the shapes that several messages share."""

from collections.abc import Iterable, Mapping
from typing import Any

from tapgate.events.enums import AccessReason, DoorMode, MarkStatus, OrderState, WalletOperation

Schema = dict[str, Any]
Members = Mapping[str, Schema]
"""By name. One that ends in `?` may be absent."""


def thing(members: Members) -> Schema:
    schema: Schema = {"type": "object"}
    schema["properties"] = {name.removesuffix("?"): kind for name, kind in members.items()}
    required = [name for name in members if not name.endswith("?")]
    return schema | {"required": required} if required else schema


def each(kind: Schema, names: str) -> dict[str, Schema]:
    return dict.fromkeys(names.split(), kind)


def optional(members: Members) -> dict[str, Schema]:
    return {f"{name.removesuffix('?')}?": kind for name, kind in members.items()}


def list_of(kind: Schema) -> Schema:
    return {"type": "array", "items": kind}


def by_name(kind: Schema) -> Schema:
    return {"type": "object", "additionalProperties": kind}


def one_of(words: Iterable[str] | str) -> Schema:
    choices = words.split() if isinstance(words, str) else list(map(str, words))
    return {"type": "string", "enum": choices}


def or_null(kind: Schema) -> Schema:
    choices = {"enum": [*kind["enum"], None]} if "enum" in kind else {}
    return kind | {"type": [kind["type"], "null"]} | choices


TEXT: Schema = {"type": "string"}
FLAG: Schema = {"type": "boolean"}
WHOLE: Schema = {"type": "integer"}
NUMBER: Schema = {"type": "number"}
ANY_TEXT = or_null(TEXT)
TEXTS = list_of(TEXT)
HEX = TEXT | {"pattern": "^[0-9A-F]*$"}
UID = TEXT | {"pattern": "^([0-9A-F]{2}){4,10}$"}
DATE = TEXT | {"format": "date"}
TIME = TEXT | {"format": "date-time"}
REQUEST_ID: Schema = {"type": ["string", "integer"]}
SIGNATURE = {"sig?": TEXT | {"pattern": "^[0-9a-fA-F]{64}$"}}

DOOR_STATE = {
    **each(FLAG, "locked forced held_open bridge_lockdown"),
    **each(or_null(FLAG), "open tampered"),
    **each(one_of(DoorMode), "mode own_mode"),
    "problem": or_null(one_of("output roster clock")),
    "message": ANY_TEXT,
}
DECISION = {
    **each(ANY_TEXT, "person name"),
    "groups": TEXTS,
    "reason": one_of(AccessReason),
    "passback?": FLAG,
}
ABOUT_PERSON = {
    **each(list_of(UID), "cards lost_cards"),
    "groups": TEXTS,
    **each(ANY_TEXT, "valid_from valid_until"),
    "enabled": FLAG,
    "uses": or_null(WHOLE),
}
_WINDOW = {"days": TEXTS, **each(TEXT, "from to")}
ABOUT_GROUP = {"doors": TEXTS, "schedule": list_of(thing(_WINDOW))}
ABOUT_HOLIDAY = {**each(DATE, "from to"), "yearly": FLAG}
ABOUT_LESSON = {
    **each(TEXT, "name room group"),
    **_WINDOW,
    "late_after_minutes": WHOLE,
    **each(or_null(DATE), "valid_from valid_until"),
    "cancelled": list_of(DATE),
}
SITTING = {
    "date": DATE,
    **each(TEXT, "lesson name room group"),
    **each(TIME, "starts late_at ends"),
    "cancelled": FLAG,
    "unavailable_seconds": WHOLE,
}
STATUS = one_of(MarkStatus)
MARK_COUNTS = each(WHOLE, "present late absent excused visitor")
IMPORT_COUNTS = each(WHOLE, "added changed removed unchanged")
VISIT = {
    "visit": WHOLE,
    **each(or_null(TIME), "from to"),
    "hours": or_null(NUMBER),
    "flag": or_null(one_of("no_check_in no_check_out")),
}
PAYMENT = {
    "request_id": REQUEST_ID,
    **each(TEXT, "reader wallet"),
    "uid": UID,
    "operation": one_of(WalletOperation),
    "amount": WHOLE,
    "balance": or_null(WHOLE),
}
PAYMENT_STATE = one_of(OrderState)
