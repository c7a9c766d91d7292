"""Builds the AsyncAPI 3.0 document of one bridge's MQTT topics.

Each topic is a channel with one message. The operations are the bridge's own: it sends states,
events and responses, and receives requests.
"""

import json
import re
from typing import Any

import yaml

from scripts.reference.payload_schemas import (
    ANY_EVENT,
    FLAG,
    INTEGER,
    SIGNATURE,
    TEXT,
    TIME,
    Schema,
    components,
    merged,
    object_of,
    ref,
    referenced_from,
    result_of,
    schema_of,
)
from scripts.reference.request_schemas import request_of
from tapgate import __version__
from tapgate.api.states import RETAINED_STATES
from tapgate.api.verbs import VERBS
from tapgate.common.errors import Code
from tapgate.events.catalogue import EVENT_TYPES
from tapgate.events.enums import RefusalCause
from tapgate.events.event import EventType

_ABOUT = (
    "The MQTT topics of one bridge. Later versions may add topics, fields and values, so ignore "
    "those that you do not know. With a secret, every JSON payload ends in `sig`, and a request "
    "also needs `id` and `time`. An empty payload on a retained topic means that its subject has "
    "left the config."
)
_PARAMETERS = {
    "base_topic": {"description": "`mqtt.base_topic` in the config.", "default": "tapgate"},
    **{name: {"description": f"The {name}'s id."} for name in ("bridge", "reader", "door", "room")},
    "delivery": {
        "description": "`event` only if it happened less than 5 s ago. Any may be `backlog`.",
        "enum": ["event", "backlog"],
    },
    "source": {"description": "The id of a reader, door or room, or a part of the bridge."},
}
_STATE_TRAILER = object_of({}, {"run": TEXT, "revision": INTEGER, "sig": SIGNATURE})
_EVENT_TRAILER = object_of({}, {"unrecorded": FLAG, "erased": FLAG, "sig": SIGNATURE})
_RESPONSE_ENVELOPE = object_of({"id": {}}, {"request_sig": TEXT, "sig": SIGNATURE})
_ERROR = object_of(
    {"code": {"enum": list(Code)}, "message": TEXT},
    {"cause": {"enum": list(RefusalCause)}, "time": TIME, "may_have_written": FLAG, "hub": TEXT},
)
_FAILURE = merged(_RESPONSE_ENVELOPE, object_of({"status": {"const": "error"}, "error": _ERROR}))
_CORRELATION = {"correlationId": {"location": "$message.payload#/id"}}
_MARKDOWN_LINK = re.compile(r"\[(.+?)\]\(.+?\)")


def as_yaml() -> str:
    # A round trip through JSON leaves no enum, and no shared object for YAML to make an alias of.
    plain = json.loads(json.dumps(document()))
    return yaml.safe_dump(plain, sort_keys=False, default_flow_style=None, width=100)


def document() -> Schema:
    topics = _Topics()
    _add_states(topics)
    _add_events(topics)
    _add_verbs(topics)

    schemas = {"failure": _FAILURE, ANY_EVENT: {"oneOf": [ref(name) for name in EVENT_TYPES]}}
    schemas |= {name: event_schema(event_type) for name, event_type in EVENT_TYPES.items()}
    for name in sorted(referenced_from([topics.channels, schemas])):
        schemas[name] = components()[name]
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "Tapgate", "version": __version__, "description": _ABOUT},
        "defaultContentType": "application/json",
        "servers": {
            "broker": {"host": "127.0.0.1", "protocol": "mqtt", "protocolVersion": "3.1.1"}
        },
        "channels": topics.channels,
        "operations": topics.operations,
        "components": {"schemas": schemas, "parameters": _PARAMETERS},
    }


def event_schema(event_type: EventType[Any]) -> Schema:
    """Return the schema of a whole event: the fields that all have, and its own."""
    head = {
        "type": {"const": event_type.name},
        "bridge": TEXT,
        "seq": INTEGER | {"minimum": 1},
        "time": TIME,
    }
    return merged(object_of(head), schema_of(event_type.fields), _EVENT_TRAILER)


class _Topics:
    """Collects the document's channels and operations."""

    def __init__(self) -> None:
        self.channels: dict[str, Schema] = {}
        self.operations: dict[str, Schema] = {}

    def add_channel(self, name: str, topic: str, summary: str, message: Schema) -> None:
        address = "{base_topic}/{bridge}/" + topic
        parameters = re.findall(r"\{(\w+)\}", address)
        self.channels[name] = {
            "address": address,
            "description": _MARKDOWN_LINK.sub(r"\1", summary),
            "parameters": {
                each: {"$ref": f"#/components/parameters/{each}"} for each in parameters
            },
            "messages": {"message": message},
        }

    def add_sent(
        self, name: str, topic: str, summary: str, message: Schema, *, retain: bool
    ) -> None:
        """Add a topic on which the bridge publishes of its own accord."""
        self.add_channel(name, topic, summary, message)
        self.operations[name] = _operation("send", name, retain=retain)


def _operation(action: str, channel: str, *, retain: bool) -> Schema:
    return {
        "action": action,
        "channel": {"$ref": f"#/channels/{channel}"},
        "bindings": {"mqtt": {"qos": 1, "retain": retain}},
    }


def _add_states(topics: _Topics) -> None:
    status = {"contentType": "text/plain", "payload": TEXT | {"enum": ["online", "offline"]}}
    topics.add_sent("status", "status", "Whether the bridge is on the broker.", status, retain=True)
    for state in RETAINED_STATES:
        name = ".".join(level for level in state.topic.split("/") if not level.startswith("{"))
        message = {"payload": merged(schema_of(state.payload), _STATE_TRAILER)}
        topics.add_sent(name, state.topic, state.summary, message, retain=True)


def _add_events(topics: _Topics) -> None:
    for name, event_type in EVENT_TYPES.items():
        topic = "{delivery}/" + name + "/{source}"
        message = {"payload": ref(name)}
        topics.add_sent(f"event.{name}", topic, event_type.summary, message, retain=False)


def _add_verbs(topics: _Topics) -> None:
    for path, verb in VERBS.items():
        name = path.replace("/", ".")
        request = {"payload": request_of(verb), **_CORRELATION}
        topics.add_channel(f"request.{name}", f"request/{path}", verb.summary, request)

        success = object_of({"status": {"const": "ok"}, "data": result_of(verb)})
        outcomes = [merged(_RESPONSE_ENVELOPE, success), ref("failure")]
        response = {"payload": {"oneOf": outcomes}, **_CORRELATION}
        topics.add_channel(f"response.{name}", f"response/{path}", "Its response.", response)

        reply = {"reply": {"channel": {"$ref": f"#/channels/response.{name}"}}}
        topics.operations[name] = _operation("receive", f"request.{name}", retain=False) | reply
