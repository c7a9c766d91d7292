"""Real traffic, against the AsyncAPI document. Here a field that it does not name is a fault."""

import contextlib
import functools
import json
import re
from collections import Counter

from jsonschema_rs import Draft7Validator

from scripts.reference.asyncapi import document
from tapgate.api.verbs import VERBS

# Floods and large pages would take the validator minutes.
MAX_PER_TOPIC = 100
MAX_BYTES = 100_000


def closed(schema):
    if isinstance(schema, list):
        return list(map(closed, schema))
    if not isinstance(schema, dict):
        return schema
    is_open = "properties" in schema and "additionalProperties" not in schema
    inner = {name: closed(value) for name, value in schema.items()}
    return inner | ({"additionalProperties": False} if is_open else {})


@functools.cache
def validators():
    """By the pattern of each channel's topic under a bridge's own."""
    whole, found = closed(document()), {}
    for channel in whole["channels"].values():
        topic = channel["address"].removeprefix("{base_topic}/{bridge}/")
        pattern = re.sub(r"\{\w+\}", "[^/]+", topic.replace("{delivery}", "(event|backlog)"))
        schema = {"allOf": [channel["messages"]["message"]["payload"]]}
        found[re.compile(pattern)] = Draft7Validator(
            schema | {"components": whole["components"]}, validate_formats=True
        )
    return found


def fault(topic, payload):
    """What the document has against a message, or None."""
    validator = next((each for known, each in validators().items() if known.fullmatch(topic)), None)
    if not validator:
        return f"{topic} has no channel"
    value = payload.decode() if topic == "status" else json.loads(payload)
    if validator.is_valid(value):
        return None
    error = next(validator.iter_errors(value))
    # For a value that fits none of several alternatives, these say why it misses each.
    causes = [each for branch in getattr(error.kind, "context", []) for each in branch]
    messages = [f"{each.message[:300]} at {each.instance_path}" for each in causes or [error]]
    return f"{topic}: {messages} of {payload[:1000]}"


def faults(heard):
    """Of what the bridge has published, and of the requests that it has carried out."""
    requests, found, counts = {}, [], Counter()
    for each in heard:
        counts[each.topic] += 1
        if counts[each.topic] > MAX_PER_TOPIC or len(each.payload) > MAX_BYTES:
            continue
        kind, _, verb = each.topic.partition("/")
        if kind == "request":
            with contextlib.suppress(ValueError, RecursionError, AttributeError):
                requests[verb, str(each.json.get("id"))] = each
        elif kind == "response" and verb in VERBS:
            found.append(fault(each.topic, each.payload))
            request = requests.pop((verb, str(each.json["id"])), None)
            if request and each.json["id"] and each.json["status"] == "ok":
                found.append(fault(request.topic, request.payload))
        elif each.payload and re.fullmatch("info|status|(event|backlog)/.*|.*/state", each.topic):
            found.append(fault(each.topic, each.payload))
    return list(filter(None, found))
