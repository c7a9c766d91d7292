"""Turns the validators of a verb's arguments into the JSON Schema of its request.

The schema describes what a client should send. The bridge checks more, and forgives a little more.
"""

from collections.abc import Mapping
from typing import Any

from scripts.reference.payload_schemas import (
    DATE,
    FLAG,
    SIGNATURE,
    TEXT,
    TIME,
    Schema,
    merged,
    object_of,
)
from tapgate.api import arguments, roster_arguments
from tapgate.api.verbs.registry import Verb
from tapgate.cards.classic import MAX_BLOCK_VALUE

_CLOSED = {"additionalProperties": False}
_REQUEST_ID = {"type": ["string", "integer"]}
_ENVELOPE = object_of({}, {"id": _REQUEST_ID, "expires": TIME, "time": TIME, "sig": SIGNATURE})
_NDEF_RECORD = object_of({}, {"type": TEXT, "uri": TEXT, "text": TEXT, "language": TEXT}) | _CLOSED
_WITHOUT_PARAMETERS: dict[type, Schema] = {
    arguments.Flag: FLAG,
    arguments.RequestId: _REQUEST_ID,
    arguments.Date: DATE,
    arguments.VisitNumber: {
        "anyOf": [
            {"type": "integer", "minimum": 1},
            TEXT | {"pattern": f"^{arguments.VisitNumber.PATTERN}$"},
        ]
    },
    arguments.NdefRecords: {"type": "array", "items": _NDEF_RECORD},
    roster_arguments.RecordId: {"type": ["string", "object"]},
}


def request_of(verb: Verb) -> Schema:
    return merged(_ENVELOPE, _object(verb.arguments.schema)) | _CLOSED


def _object(validators: Mapping[Any, Any]) -> Schema:
    schema = object_of({})
    for key, validator in validators.items():
        field = _value(validator)
        if callable(getattr(key, "default", None)):
            field = field | {"default": key.default()}
        schema["properties"][str(key)] = field
        if arguments.is_required(key):
            schema["required"].append(str(key))
    return schema


def _number(validator: arguments.Number) -> Schema:
    schema = {"type": "integer" if validator.whole else "number", "minimum": validator.minimum}
    if validator.maximum < arguments.UNBOUNDED:
        schema["maximum"] = validator.maximum
    return schema


def _value(validator: object) -> Schema:
    match validator:
        case arguments.Text(max_length):
            return TEXT | {"maxLength": max_length}
        case arguments.Number():
            return _number(validator)
        case arguments.Amount(minimum):
            return {"type": "integer", "minimum": minimum, "maximum": MAX_BLOCK_VALUE}
        case arguments.Choice(choices):
            return {"enum": list(choices)}
        case arguments.ListOf(item, max_items) | arguments.HexList(item, max_items):
            return {"type": "array", "items": _value(item), "maxItems": max_items}
        case arguments.TextMap(max_items):
            return {"type": "object", "additionalProperties": TEXT, "maxProperties": max_items}
        case roster_arguments.ObjectOf(fields):
            return _object(fields) | _CLOSED
        case roster_arguments.OrNull(inner):
            return {"anyOf": [_value(inner), {"type": "null"}]}
        case arguments.Textual() if type(validator) not in _WITHOUT_PARAMETERS:
            return TEXT | {"description": str(validator)}
    return _WITHOUT_PARAMETERS[type(validator)]
