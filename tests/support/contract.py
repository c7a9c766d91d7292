"""Checks real MQTT traffic against the AsyncAPI document.

The check is stricter than the document: a field that the document does not name is a violation.
"""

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

_STATE_AND_EVENT_TOPICS = re.compile("info|status|(event|backlog)/.*|.*/state")


def _forbid_unknown_fields(schema):
    """Return a copy of a schema in which objects allow only the properties that they name."""
    if isinstance(schema, list):
        return [_forbid_unknown_fields(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    strict = {name: _forbid_unknown_fields(value) for name, value in schema.items()}
    if "properties" in schema:
        strict.setdefault("additionalProperties", False)
    return strict


@functools.cache
def _validators():
    """Return each channel's validator, by a pattern of its topic relative to the bridge's root."""
    strict_document = _forbid_unknown_fields(document())
    validators = {}
    for channel in strict_document["channels"].values():
        topic = channel["address"].removeprefix("{base_topic}/{bridge}/")
        pattern = re.sub(r"\{\w+\}", "[^/]+", topic.replace("{delivery}", "(event|backlog)"))
        schema = {
            "allOf": [channel["messages"]["message"]["payload"]],
            "components": strict_document["components"],
        }
        validators[re.compile(pattern)] = Draft7Validator(schema, validate_formats=True)
    return validators


def _validator_for(topic):
    for pattern, validator in _validators().items():
        if pattern.fullmatch(topic):
            return validator
    return None


def violation(topic, payload):
    """Describe how a message violates the document. Return None if it does not."""
    validator = _validator_for(topic)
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


def violations(messages):
    """Return the violations in what the bridge has published, and in the requests it carried out.

    Other requests are not checked, because tests send invalid ones on purpose.
    """
    requests = {}
    found = []
    counts = Counter()
    for message in messages:
        counts[message.topic] += 1
        if counts[message.topic] > MAX_PER_TOPIC or len(message.payload) > MAX_BYTES:
            continue
        kind, _, verb = message.topic.partition("/")
        if kind == "request":
            with contextlib.suppress(ValueError, RecursionError, AttributeError):
                requests[verb, str(message.json.get("id"))] = message
        elif kind == "response" and verb in VERBS:
            found.append(violation(message.topic, message.payload))
            response = message.json
            request = requests.pop((verb, str(response["id"])), None)
            if request and response["id"] and response["status"] == "ok":
                found.append(violation(request.topic, request.payload))
        elif message.payload and _STATE_AND_EVENT_TOPICS.fullmatch(message.topic):
            found.append(violation(message.topic, message.payload))
    return [each for each in found if each]
