"""The topics, fields and values that the AsyncAPI document promises.

The golden file holds a normalised form, so that it pins what the document means and not how it is
spelt. The form ignores prose, the order of keys and of values, the names of channels and
components, `$ref` against inline, and the several ways to write a choice in JSON Schema.

Each field has one line. In its path, `?` marks an optional field, `[]` the items of a list, `*` the
values of a map, and `(status="ok")` one of several objects that may stand in the same place. If
such an object repeats the first one with its label, it has the single line "as above".
"""

import json

import pytest
import yaml

from tests.support.command_line import tapgate

PROSE_KEYWORDS = {"description", "summary", "title", "examples", "$comment"}
# These have lines of their own, or begin the line. Any other keyword is printed as it is.
STRUCTURAL_KEYWORDS = {"type", "enum", "properties", "required", "items", "additionalProperties"}
JSON_TYPES = {str: "string", bool: "boolean", int: "integer", float: "number", type(None): "null"}


def dereferenced(node, document):
    """Return a copy of a part of the document, with each `$ref` replaced by its target."""
    if isinstance(node, list):
        return [dereferenced(item, document) for item in node]
    if not isinstance(node, dict):
        return node
    copy = {key: dereferenced(value, document) for key, value in node.items() if key != "$ref"}
    if "$ref" not in node:
        return copy
    target = document
    for key in node["$ref"].split("/")[1:]:
        target = target[key.replace("~1", "/").replace("~0", "~")]
    return dereferenced(target, document) | copy


def alternatives(schema):
    """Return the schemas that a value may fit, each with at most one type and without a choice."""
    if schema is True:
        return [{}]
    schema = {key: value for key, value in schema.items() if key not in PROSE_KEYWORDS}
    if "allOf" in schema:
        (only,) = schema.pop("allOf")  # A true intersection would need more code here.
        return alternatives(only | schema)
    for keyword in ("anyOf", "oneOf"):
        if keyword in schema:
            branches = schema.pop(keyword)
            return [found for branch in branches for found in alternatives(schema | branch)]
    if "const" in schema:
        schema["enum"] = [schema.pop("const")]
    if "enum" in schema:
        return [schema | {"type": JSON_TYPES[type(v)], "enum": [v]} for v in schema["enum"]]
    if isinstance(schema.get("type"), list):
        return [schema | {"type": name} for name in schema["type"]]
    return [schema]


def literal(value):
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return json.dumps(value, ensure_ascii=False, sort_keys=True)


def describe_alternative(schema):
    """Return the value or the type that an alternative allows, and then its constraints."""
    if schema.get("type") == "null":
        return "null"
    words = [literal(schema["enum"][0]) if "enum" in schema else schema.get("type", "any")]
    for keyword in sorted(schema.keys() - STRUCTURAL_KEYWORDS - {"default"}):
        words.append(f"{keyword}={literal(schema[keyword])}")
    if schema.get("additionalProperties") is False:
        words.append("closed")
    return " ".join(words)


def label_of(schema):
    """Return what tells an object from the other alternatives: its constants, or its fields."""
    fields = schema.get("properties", {})
    constants = []
    for name in sorted(fields):
        options = alternatives(fields[name])
        if len(options) == 1 and "enum" in options[0]:
            constants.append(f"{name}={literal(options[0]['enum'][0])}")
    return f"({','.join(constants or sorted(fields))})"


def describe_members(path, schema, first_by_label):
    """Yield the lines of the fields, the items or the values within one alternative."""
    if schema.get("type") == "null":
        return
    fields = schema.get("properties", {})
    required = set(schema.get("required", ()))
    for name in sorted(fields.keys() | required):
        mark = "" if name in required else "?"
        yield from describe_schema(f"{path}.{name}{mark}", fields.get(name, {}), first_by_label)
    for keyword, suffix in (("items", "[]"), ("additionalProperties", ".*")):
        # Absent, `true` and `{}` all allow anything.
        if isinstance(schema.get(keyword), dict) and schema[keyword]:
            yield from describe_schema(path + suffix, schema[keyword], first_by_label)


def describe_schema(path, schema, first_by_label):
    """Yield the line of a value, and then those of all that it contains.

    `first_by_label` collects the lines of the first object that is described under each label.
    """
    options = alternatives(schema)
    kinds = sorted({describe_alternative(option) for option in options})
    defaults = {f"; default={literal(each['default'])}" for each in options if "default" in each}
    yield f"{path}: {' | '.join(kinds)}{''.join(sorted(defaults))}"
    objects = [option for option in options if "properties" in option and option["type"] != "null"]
    labelled = []
    for option in options:
        label = label_of(option) if len(objects) > 1 and option in objects else ""
        labelled.append((label, option))
    for label, option in sorted(labelled, key=lambda pair: (pair[0], pair[1].get("type", ""))):
        lines = list(describe_members("", option, {}))
        if label and first_by_label.get(label) == lines:
            yield f"{path}{label}: as above"
        else:
            first_by_label.setdefault(label, lines)
            yield from describe_members(path + label, option, first_by_label)


def describe_operation(operation):
    words = [operation["action"]]
    for name, value in sorted(operation["bindings"]["mqtt"].items()):
        words.append(f"{name}={literal(value)}")
    if "reply" in operation:
        words.append(f"reply={operation['reply']['channel']['address']}")
    return " ".join(words)


def describe_channel(channel, document, first_by_label):
    """Yield the lines of one topic: how it is used, its parameters and its payload."""
    for operation in document["operations"].values():
        if operation["channel"]["address"] == channel["address"]:
            yield describe_operation(operation)
    for name, parameter in sorted(channel["parameters"].items()):
        if "enum" in parameter:
            yield f"{{{name}}}: {' | '.join(sorted(parameter['enum']))}"
        if "default" in parameter:
            yield f"{{{name}}}: default={parameter['default']}"
    (message,) = channel["messages"].values()
    content_type = message.get("contentType", document["defaultContentType"])
    if content_type != "application/json":
        yield f"content type {content_type}"
    if "correlationId" in message:
        yield f"correlated by {message['correlationId']['location']}"
    yield from describe_schema("$", message["payload"], first_by_label)


def normalised(document):
    document = dereferenced(document, document)
    lines = []
    first_by_label = {}
    for channel in sorted(document["channels"].values(), key=lambda each: each["address"]):
        lines.append(channel["address"])
        lines += [f"  {line}" for line in describe_channel(channel, document, first_by_label)]
    return "\n".join(lines) + "\n"


def test_asyncapi_document_keeps_its_topics_fields_and_values(golden):
    printed = tapgate("asyncapi")
    assert printed.returncode == 0, printed.stderr
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # The C loader is much faster.
    golden({"asyncapi.txt": normalised(yaml.load(printed.stdout, loader))})


def lines_of(schema):
    document = {"schemas": {"count": {"type": "integer", "minimum": 0}}}
    return list(describe_schema("$", dereferenced(schema, document), {}))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"$ref": "#/schemas/count"}, {"minimum": 0.0, "type": "integer", "title": "Count"}),
        (
            {"type": ["integer", "null"], "minimum": 0},
            {"anyOf": [{"type": "null"}, {"$ref": "#/schemas/count"}]},
        ),
        ({"const": "ok"}, {"type": "string", "enum": ["ok"]}),
        ({"enum": ["in", "out", None]}, {"oneOf": [{"type": "null"}, {"enum": ["out", "in"]}]}),
        ({"type": "object"}, {"type": "object", "additionalProperties": True, "required": []}),
    ],
)
def test_normal_form_ignores_spelling(one, other):
    assert lines_of(one) == lines_of(other)


def test_normal_form_shows_bounds_optional_fields_and_fields_named_like_prose():
    fields = {"title": {"$ref": "#/schemas/count"}, "tags": {"items": {"pattern": "^a"}}}
    assert lines_of({"type": "object", "properties": fields, "required": ["title"]}) == [
        "$: object",
        "$.tags?: any",
        '$.tags?[]: any pattern="^a"',
        "$.title: integer minimum=0",
    ]
