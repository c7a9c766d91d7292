"""The schema of a request, from the same declarations that validate it.

It describes what a client should send. The bridge checks more, and forgives a little more.
"""

from collections.abc import Mapping
from typing import Any

from tapgate.api import arguments as kinds
from tapgate.api import roster_arguments as roster_kinds
from tapgate.api.asyncapi import shapes
from tapgate.api.asyncapi.shapes import Members, Schema, each, list_of, or_null, thing
from tapgate.cards.classic import LARGEST_VALUE

_NDEF_RECORD = thing(each(shapes.TEXT, "type? uri? text? language?"))
_CLOSED = {"additionalProperties": False}
_PLAIN: dict[type, Schema] = {
    kinds.Flag: shapes.FLAG,
    kinds.RequestId: shapes.REQUEST_ID,
    kinds.Date: shapes.DATE,
    kinds.NdefRecords: list_of(_NDEF_RECORD | _CLOSED),
    roster_kinds.Reference: {"type": ["string", "object"]},
}


def request(arguments: Mapping[Any, Any]) -> Schema:
    envelope = {"id?": shapes.REQUEST_ID, **each(shapes.TIME, "expires? time?"), **shapes.SIGNATURE}
    return thing({**envelope, **_members(arguments)}) | _CLOSED


def _members(arguments: Mapping[Any, Any]) -> Members:
    members = {}
    for key, kind in arguments.items():
        default = {"default": key.default()} if callable(getattr(key, "default", None)) else {}
        members[f"{key}{'' if kinds.is_required(key) else '?'}"] = _schema(kind) | default
    return members


def _schema(kind: object) -> Schema:
    match kind:
        case kinds.Text(most):
            return shapes.TEXT | {"maxLength": most}
        case kinds.Number(least, most, whole):
            highest = {"maximum": most} if most < kinds.UNBOUNDED else {}
            return (shapes.WHOLE if whole else shapes.NUMBER) | {"minimum": least} | highest
        case kinds.Amount(least):
            return shapes.WHOLE | {"minimum": least, "maximum": LARGEST_VALUE}
        case kinds.Choice(choices):
            return {"enum": list(choices)}
        case kinds.ListOf(item) | kinds.HexList(item):
            return list_of(_schema(item)) | {"maxItems": kind.most}
        case roster_kinds.Shaped(fields):
            return thing(_members(fields)) | _CLOSED
        case roster_kinds.OrNull(inner):
            return or_null(_schema(inner))
        case kinds.Textual() if type(kind) not in _PLAIN:
            return shapes.TEXT | {"description": str(kind)}
    return _PLAIN[type(kind)]
