"""Renews what in the manual follows from the code: `python scripts/reference.py`.

That is the AsyncAPI document, and each table
between `<!-- NAME ARGUMENT... -->` and `<!-- end -->`.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from pathlib import Path
from typing import Any

from tapgate.api.arguments import is_required
from tapgate.api.asyncapi.document import as_yaml
from tapgate.api.verbs import VERBS
from tapgate.api.verbs.table import CARD_ARGUMENTS, Verb
from tapgate.cards.card import Family
from tapgate.readers.framing import addressed, jmy6, rc522, rfid2
from tapgate.readers.models import CAPABILITIES, MODELS, capabilities, families
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.m7941m3 import Simulated7941m3

DOCS = Path(__file__).parents[1] / "docs"
_READERS = [ReaderSettings("", model, "") for model in MODELS]
_COMMANDS: dict[str, Iterable[IntEnum]] = {
    "7941m3": [each for each in addressed.Command if each in Simulated7941m3().handlers],
    "rfid2": rfid2.Command,
    "m102gpc": addressed.Command,
    "jmy6": jmy6.Command,
    "rc522_uart": rc522.Command,
}


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (head, *rows)]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]])


def _verbs(*names: str) -> str:
    """A name that ends in a slash stands for all that start with it."""
    chosen = [
        verb for name in names for verb in VERBS if re.fullmatch(rf"{name}(?<=/).*|{name}", verb)
    ]
    rows = ([f"`{name}`", _arguments(VERBS[name]), _effect(VERBS[name])] for name in chosen)
    return _table(["Verb", "Arguments", "Effect"], rows)


def _arguments(verb: Verb) -> str:
    schema = dict(verb.arguments.schema)
    is_for_card = verb.is_for_card
    own = (
        _argument(key, kind)
        for key, kind in schema.items()
        if not (is_for_card and key in CARD_ARGUMENTS)
    )
    return "<br>".join([*["[a card](cards.md#which-card)"] * is_for_card, *own]) or "none"


def _argument(key: Any, kind: object) -> str:
    default = key.default() if callable(key.default) else None
    note = "optional" if default in (None, "") or default is False else f"by default {default}"
    return f"`{key}`{'' if is_required(key) else f' ({note})'}: {kind}"


def _effect(verb: Verb) -> str:
    return verb.summary + (f" Needs `allow_{verb.allow}`." if verb.allow else "")


def _abilities() -> str:
    def row(name: str, deed: str, names_of: Callable[[ReaderSettings], Sequence[str]]) -> list[str]:
        return [f"`{name}`", deed, *("yes" * (name in names_of(reader)) for reader in _READERS)]

    rows = [row(family, "find such cards, if `cards` has the name", families) for family in Family]
    rows += [row(name, deed, capabilities) for name, (_, deed) in CAPABILITIES.items()]
    return _table(["Name", "It can", *(f"`{model}`" for model in MODELS)], rows)


def _commands() -> str:
    def listed(commands: Iterable[IntEnum]) -> str:
        return ", ".join(f"`{each:02X}` {each.name.lower().replace('_', ' ')}" for each in commands)

    return _table(
        ["Model", "Commands"], ([f"`{name}`", listed(_COMMANDS[name])] for name in MODELS)
    )


def _left_out() -> str:
    rows = ([f"`{name}`", *each] for name, model in MODELS.items() for each in model.left_out)
    return _table(["Model", "Left out", "Why"], rows)


_TABLES: dict[str, Callable[..., str]] = {
    "verbs": _verbs,
    "abilities": _abilities,
    "commands": _commands,
    "left-out": _left_out,
}


def renewed(page: str) -> str:
    def table(found: re.Match[str]) -> str:
        name, *arguments = found[1].split()
        return f"<!-- {found[1]} -->\n{_TABLES[name](*arguments)}\n<!-- end -->"

    return re.sub(r"<!-- (?!end)(.+?) -->\n(?s:.*?)<!-- end -->", table, page)


if __name__ == "__main__":
    (DOCS / "asyncapi.yaml").write_text(as_yaml())
    for path in DOCS.glob("*.md"):
        path.write_text(renewed(path.read_text()))
