"""The document itself, in AsyncAPI 3.0. Its operations are the bridge's own."""

import json
import re

import yaml

from tapgate import __version__
from tapgate.api.asyncapi import arguments, shapes
from tapgate.api.asyncapi.events import ENVELOPE, EVENTS
from tapgate.api.asyncapi.results import RESULTS
from tapgate.api.asyncapi.shapes import SIGNATURE, Schema, one_of, thing
from tapgate.api.asyncapi.states import STAMP, STATES
from tapgate.api.verbs import VERBS
from tapgate.common.errors import Code
from tapgate.events.enums import RefusalCause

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
_RESPONSE: dict[str, Schema] = {"id": {}, "request_sig?": shapes.TEXT, **SIGNATURE}
_ERROR = {"code": one_of(Code), "message": shapes.TEXT, "cause?": one_of(RefusalCause)}
_ERROR["time?"] = shapes.TIME
_ERROR["may_have_written?"] = shapes.FLAG


def as_yaml() -> str:
    # By way of JSON, which leaves no enum and nothing shared for YAML to mark.
    plain = json.loads(json.dumps(document()))
    return yaml.safe_dump(plain, sort_keys=False, default_flow_style=None, width=100)


def document() -> Schema:
    status = {"contentType": "text/plain", "payload": one_of("online offline")}
    channels = {"status": _channel("status", "Whether the bridge is on the broker.", status)}
    for topic, (summary, members) in STATES.items():
        state = {"payload": thing({**members, **STAMP, **SIGNATURE})}
        channels[re.sub(r"(/\{\w+\})?/", ".", topic)] = _channel(topic, summary, state)
    operations = {name: _operation("send", name, retain=True) for name in channels}
    failure = thing({**_RESPONSE, "status": {"const": "error"}, "error": thing(_ERROR)})
    schemas = {"failure": failure, "event": {"oneOf": [_schema(kind) for kind in EVENTS]}}
    for kind, (summary, members) in EVENTS.items():
        schemas[kind] = thing({"type": {"const": kind}, **ENVELOPE, **members, **SIGNATURE})
        topic, name = f"{{delivery}}/{kind}/{{source}}", f"event.{kind}"
        channels[name] = _channel(topic, summary, {"payload": _schema(kind)})
        operations[name] = _operation("send", name)
    for path, verb in VERBS.items():
        name, summary = path.replace("/", "."), re.sub(r"\[(.+?)\]\(.+?\)", r"\1", verb.summary)
        request = {"payload": arguments.request(verb.arguments.schema)}
        channels[f"request.{name}"] = _channel(f"request/{path}", summary, _paired(request))
        response = _paired({"payload": _response(path)})
        channels[f"response.{name}"] = _channel(f"response/{path}", "Its response.", response)
        reply = {"channel": {"$ref": f"#/channels/response.{name}"}}
        operations[name] = _operation("receive", f"request.{name}") | {"reply": reply}
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "Tapgate", "version": __version__, "description": _ABOUT},
        "defaultContentType": "application/json",
        "servers": {
            "broker": {"host": "127.0.0.1", "protocol": "mqtt", "protocolVersion": "3.1.1"}
        },
        "channels": channels,
        "operations": operations,
        "components": {"schemas": schemas, "parameters": _PARAMETERS},
    }


def _channel(topic: str, summary: str, message: Schema) -> Schema:
    address = "{base_topic}/{bridge}/" + topic
    parameters = {
        name: {"$ref": f"#/components/parameters/{name}"}
        for name in re.findall(r"\{(\w+)\}", address)
    }
    head = {"address": address, "description": summary}
    return head | {"parameters": parameters, "messages": {"message": message}}


def _operation(action: str, channel: str, *, retain: bool = False) -> Schema:
    bindings = {"mqtt": {"qos": 1, "retain": retain}}
    return {"action": action, "channel": {"$ref": f"#/channels/{channel}"}, "bindings": bindings}


def _response(verb: str) -> Schema:
    card = {"uid": shapes.UID} if VERBS[verb].is_for_card else {}
    result = {"status": {"const": "ok"}, "data": thing({**card, **RESULTS.get(verb, {})})}
    return {"oneOf": [thing(_RESPONSE | result), _schema("failure")]}


def _paired(message: Schema) -> Schema:
    return message | {"correlationId": {"location": "$message.payload#/id"}}


def _schema(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}
