"""Generates a command from a verb's declaration, so that the verb needs no code of its own here.

The verb's required arguments become positional arguments, and its other arguments become options.
The command sends one request, and prints the response's data as JSON.

Typer reads a command's parameters from its function's signature, so this module gives a
generic function a signature that it builds from the verb's Voluptuous schema. In that schema, each
key is a marker with the argument's name and default. Each value is the argument's "kind": a
validator from `tapgate.api.arguments`, whose `str` describes the values that it accepts.
"""

import inspect
import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.api.arguments import Flag, HexList, NdefRecords, Textual, is_required
from tapgate.api.verbs import VERBS
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.cli.parsing import json_or_text, parse_option
from tapgate.cli.request import CARD_TIMEOUT_SECONDS, send
from tapgate.config import values
from tapgate.config.load import load_config

# The kinds of these arguments would describe them only as "a string".
_HELP_BY_ARGUMENT = {
    "reader": "a reader's id in the config",
    "key": "a key's name in the config",
    "new_key": "a key's name in the config",
}


def add_verb_command(group: typer.Typer, verb: str, name: str | None = None) -> None:
    """Add a command for `verb` to a group of commands.

    By default the command's name is the verb with hyphens, and without the group's name. In the
    group `card`, `card/read_ndef` is `read-ndef`, and `felica/exchange` is `felica-exchange`.
    """
    if name is None:
        name = verb.removeprefix(f"{group.info.name}/").replace("/", "-").replace("_", "-")
    group.command(name, help=VERBS[verb].summary)(_command_function(verb))


def _command_function(verb: str) -> Callable[..., None]:
    kinds = {}
    parameters = []
    for marker, kind in VERBS[verb].arguments.schema.items():
        # A list of NDEF records has no form on the command line.
        if not isinstance(kind, NdefRecords):
            kinds[str(marker)] = kind
            parameters.append(_parameter_for(marker, kind))
    parameters.append(_keyword_parameter("config", ConfigPath, DEFAULT_CONFIG))

    def command(config: Path, **arguments: Any) -> None:
        request = {}
        for name, value in arguments.items():
            if value is not None and value is not False:
                request[name] = _request_value(name, kinds[name], value)
        data = send(load_config(config), verb, request, CARD_TIMEOUT_SECONDS)
        if data:
            _print_json(data)

    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _parameter_for(marker: Any, kind: object) -> inspect.Parameter:
    """Declare one argument to Typer. Its value arrives as text, which the bridge validates."""
    name = str(marker)
    help_text = _HELP_BY_ARGUMENT.get(name, str(kind))
    if is_required(marker):
        if isinstance(kind, Flag):
            help_text = "on or off"
        argument = typer.Argument(help=help_text)
        if isinstance(kind, HexList):
            return _keyword_parameter(name, Annotated[list[str], argument])
        return _keyword_parameter(name, Annotated[str, argument])

    flag = f"--{name.replace('_', '-')}"
    if isinstance(kind, Flag):
        return _keyword_parameter(name, Annotated[bool, typer.Option(flag)], False)
    if callable(getattr(marker, "default", None)):  # Voluptuous keeps a default as a function.
        help_text += f"; by default {marker.default()}"
    option = typer.Option(flag, help=help_text, metavar=name.upper())
    return _keyword_parameter(name, Annotated[str | None, option], None)


def _keyword_parameter(
    name: str, annotation: object, default: object = inspect.Parameter.empty
) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default
    )


def _request_value(name: str, kind: object, value: Any) -> object:
    """Convert the value that Typer has passed to the JSON type that the verb expects."""
    if isinstance(kind, Textual) or not isinstance(value, str):
        return value
    if isinstance(kind, Flag):
        return parse_option(name, values.flag, value)
    return json_or_text(value)


def _print_json(data: object) -> None:
    """Print non-ASCII text as it is, unless text from a card could control the terminal."""
    is_printable = json.dumps(data, ensure_ascii=False).isprintable()
    print(json.dumps(data, indent=2, ensure_ascii=not is_printable))
