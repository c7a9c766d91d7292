"""Commands that are made from verbs: what a verb requires is an argument, and the rest options."""

import inspect
import json
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.api.arguments import Flag, HexList, NdefRecords, Textual, is_required
from tapgate.api.verbs import VERBS
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath, parsed
from tapgate.cli.request import json_or_text, send
from tapgate.config import values
from tapgate.config.load import load_config

SLOW_SECONDS = 120
"""Time enough for a whole 4K card on a slow line."""
_NAMES = {
    "reader": "a reader's id in the config",
    **dict.fromkeys(("key", "new_key"), "a key's name in the config"),
}


def add_verb(app: typer.Typer, verb: str, name: str) -> None:
    schema = VERBS[verb].arguments.schema
    kinds = {str(key): kind for key, kind in schema.items() if not isinstance(kind, NdefRecords)}

    def command(config: Path, **typed: Any) -> None:
        given = {key: value for key, value in typed.items() if value not in (None, False)}
        request = {key: _value(key, kinds[key], value) for key, value in given.items()}
        if data := send(load_config(config), verb, request, SLOW_SECONDS):
            print(json.dumps(data, indent=2, ensure_ascii=not _is_printable(data)))

    parameters = [_parameter(key, kind) for key, kind in schema.items() if str(key) in kinds]
    parameters.append(_keyword("config", ConfigPath, DEFAULT_CONFIG))
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    app.command(name, help=VERBS[verb].summary)(command)


def _parameter(key: Any, kind: object) -> inspect.Parameter:
    name = str(key)
    if is_required(key):
        about = "on or off" if isinstance(kind, Flag) else _NAMES.get(name, str(kind))
        typed = list[str] if isinstance(kind, HexList) else str
        return _keyword(name, Annotated[typed, typer.Argument(help=about)], inspect.Parameter.empty)
    option = f"--{name.replace('_', '-')}"
    if isinstance(kind, Flag):
        return _keyword(name, Annotated[bool, typer.Option(option)], False)
    default = f"; by default {key.default()}" if callable(getattr(key, "default", None)) else ""
    info = typer.Option(option, help=f"{_NAMES.get(name, kind)}{default}", metavar=name.upper())
    return _keyword(name, Annotated[str | None, info], None)


def _keyword(name: str, annotation: object, default: object) -> inspect.Parameter:
    kind = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, kind, annotation=annotation, default=default)


def _value(name: str, kind: object, typed: Any) -> object:
    if isinstance(kind, Textual) or not isinstance(typed, str):
        return typed
    return parsed(name, values.flag, typed) if isinstance(kind, Flag) else json_or_text(typed)


def _is_printable(data: object) -> bool:
    """What is written on a card must not steer the terminal."""
    return json.dumps(data, ensure_ascii=False).isprintable()
