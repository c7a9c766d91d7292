"""Fills in the manual's generated tables.

A page asks for one with two comments. What lies between them is replaced:

    <!-- NAME -->
    <!-- end -->

`_TABLES` has the names.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from scripts.reference.payload_schemas import schema_of
from tapgate.api.arguments import is_required
from tapgate.api.verbs import VERBS
from tapgate.api.verbs.registry import CARD_ARGUMENTS, Verb
from tapgate.cards.card import Family
from tapgate.events.catalogue import EVENT_TYPES
from tapgate.readers.models import CAPABILITIES, MODELS, capabilities, families
from tapgate.readers.settings import ReaderSettings

_MARKED_TABLE = re.compile(r"<!-- (?!end)(.+?) -->\n(?s:.*?)<!-- end -->")


def with_current_tables(page: str) -> str:
    def table(found: re.Match[str]) -> str:
        name = found[1]
        return f"<!-- {name} -->\n{_TABLES[name]()}\n<!-- end -->"

    return _MARKED_TABLE.sub(table, page)


def _table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (titles, *rows)]
    lines.insert(1, "|---" * len(titles) + "|")
    return "\n".join(lines)


def _verbs() -> str:
    """Return a heading and a table for each first level of the verbs' names, such as `door`."""
    rows_by_subject: dict[str, list[list[str]]] = {}
    for name, verb in VERBS.items():
        needs = f" Needs `allow_{verb.allow}`." if verb.allow else ""
        row = [f"`{name}`", _arguments(verb), verb.summary + needs]
        rows_by_subject.setdefault(name.partition("/")[0], []).append(row)
    sections = [
        f"## {subject}\n\n{_table(['Verb', 'Arguments', 'Effect'], rows)}"
        for subject, rows in sorted(rows_by_subject.items())
    ]
    return "\n\n".join(sections)


def _arguments(verb: Verb) -> str:
    lines = []
    if verb.is_for_card:
        lines.append("[a card](cards.md#which-card)")
    for key, validator in verb.arguments.schema.items():
        if not (verb.is_for_card and key in CARD_ARGUMENTS):
            lines.append(_argument(key, validator))
    return "<br>".join(lines) or "none"


def _argument(key: Any, validator: object) -> str:
    if is_required(key):
        return f"`{key}`: {validator}"
    default = key.default() if callable(key.default) else None
    if default is None or default is False or default == "":
        return f"`{key}` (optional): {validator}"
    shown = "true" if default is True else default
    return f"`{key}` (by default {shown}): {validator}"


def _events() -> str:
    rows = []
    for name, event_type in EVENT_TYPES.items():
        schema = schema_of(event_type.fields)
        always = [f"`{field}`" for field in schema["properties"] if field in schema["required"]]
        sometimes = [
            f"`{field}`" for field in schema["properties"] if field not in schema["required"]
        ]
        rows.append([f"`{name}`", event_type.summary, ", ".join(always), ", ".join(sometimes)])
    return _table(["Type", "Meaning", "Fields", "Fields where they apply"], rows)


def _abilities() -> str:
    readers = [ReaderSettings("", model, "") for model in MODELS]

    def row(name: str, text: str, names_of: Callable[[ReaderSettings], Sequence[str]]) -> list[str]:
        answers = ["yes" if name in names_of(reader) else "" for reader in readers]
        return [f"`{name}`", text, *answers]

    rows = [row(family, "find such cards, if `cards` has the name", families) for family in Family]
    rows += [row(name, text, capabilities) for name, (_, text) in CAPABILITIES.items()]
    return _table(["Name", "It can", *(f"`{model}`" for model in MODELS)], rows)


def _commands() -> str:
    rows = []
    for name, model in MODELS.items():
        commands = [
            f"`{each:02X}` {each.name.lower().replace('_', ' ')}" for each in model.commands
        ]
        rows.append([f"`{name}`", ", ".join(commands)])
    return _table(["Model", "Commands"], rows)


def _left_out() -> str:
    rows = []
    for name, model in MODELS.items():
        rows += [[f"`{name}`", feature, reason] for feature, reason in model.left_out]
    return _table(["Model", "Left out", "Why"], rows)


_TABLES: dict[str, Callable[[], str]] = {
    "verbs": _verbs,
    "events": _events,
    "abilities": _abilities,
    "commands": _commands,
    "left-out": _left_out,
}
