"""Turns the TypedDicts of events, retained states and verbs' results into JSON Schema.

msgspec does the work. It is needed only here, so a running bridge does not load it.
"""

import functools
import types
import typing
from concurrent.futures import Future
from typing import Any

import msgspec

from tapgate.api.states import RETAINED_STATES
from tapgate.api.verbs import VERBS
from tapgate.api.verbs.registry import Verb
from tapgate.events import json_types
from tapgate.events.catalogue import EVENT_TYPES, NoFields

Schema = dict[str, Any]

TEXT: Schema = {"type": "string"}
FLAG: Schema = {"type": "boolean"}
INTEGER: Schema = {"type": "integer"}
UID: Schema = {"type": "string", "pattern": "^([0-9A-F]{2}){4,10}$"}
DATE: Schema = {"type": "string", "format": "date"}
TIME: Schema = {"type": "string", "format": "date-time"}
SIGNATURE: Schema = {"type": "string", "pattern": "^[0-9a-fA-F]{64}$"}

REF_PREFIX = "#/components/schemas/"
ANY_EVENT = "event"
"""The name of the schema that an event of any type fits."""


def ref(name: str) -> Schema:
    return {"$ref": REF_PREFIX + name}


_FORMATS: dict[type, Schema] = {
    json_types.HexString: {"type": "string", "pattern": "^[0-9A-F]*$"},
    json_types.UidString: UID,
    json_types.DateString: DATE,
    json_types.TimeString: TIME,
    json_types.AnyEvent: ref(ANY_EVENT),
}


def object_of(required: dict[str, Schema], optional: dict[str, Schema] | None = None) -> Schema:
    return {
        "type": "object",
        "properties": {**required, **(optional or {})},
        "required": list(required),
    }


def merged(*objects: Schema) -> Schema:
    """Return the schema of an object that has the fields of all these, in this order."""
    schema = object_of({})
    for each in objects:
        schema["properties"] |= each["properties"]
        schema["required"] += [name for name in each["required"] if name not in schema["required"]]
    return schema


def components() -> dict[str, Schema]:
    """Return the schema of each TypedDict and enum that any payload uses, by its class name."""
    return _generate()[1]


def schema_of(typed_dict: type) -> Schema:
    """Return the schema of a whole payload. Objects and enums inside it are references."""
    names, schemas = _generate()
    return schemas[names[typed_dict]]


def result_of(verb: Verb) -> Schema:
    """Return the schema of the `data` in a verb's response."""
    card = object_of({"uid": UID} if verb.is_for_card else {})
    return merged(card, schema_of(_result_type(verb)))


def referenced_from(node: object) -> set[str]:
    """Return the names of the components that a part of a schema needs, at any depth."""
    found: set[str] = set()
    if isinstance(node, list):
        for item in node:
            found |= referenced_from(item)
    elif isinstance(node, dict):
        name = str(node.get("$ref", "")).removeprefix(REF_PREFIX)
        if name in components():
            found = {name} | referenced_from(components()[name])
        found |= referenced_from(list(node.values()))
    return found


def _result_type(verb: Verb) -> type:
    """Return the `X` of a handler that returns `X`, `Future[X]` or `X | Future[X]`."""
    result: type = typing.get_type_hints(verb.handler)["return"]
    if typing.get_origin(result) in (typing.Union, types.UnionType):
        result = typing.get_args(result)[0]
    if typing.get_origin(result) is Future:
        (result,) = typing.get_args(result)
    return NoFields if result in (None, type(None)) else result


@functools.cache
def _generate() -> tuple[dict[type, str], dict[str, Schema]]:
    """Return the component name of each payload's class, and all components."""
    classes: list[type] = [event_type.fields for event_type in EVENT_TYPES.values()]
    classes += [state.payload for state in RETAINED_STATES]
    classes += [_result_type(verb) for verb in VERBS.values()]
    refs, schemas = msgspec.json.schema_components(
        classes, schema_hook=lambda cls: _FORMATS[cls], ref_template=REF_PREFIX + "{name}"
    )
    for name, schema in schemas.items():
        if not name.isidentifier():
            raise ValueError(f"Two payload classes have the same name. Rename {name}.")
        del schema["title"]
        # An enum's docstring is written for the code's readers, and may be about its internals.
        if "enum" in schema:
            schema.pop("description", None)
    names = [each["$ref"].removeprefix(REF_PREFIX) for each in refs]
    return dict(zip(classes, names, strict=True)), schemas
