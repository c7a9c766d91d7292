"""`tapgate call`: sends any request to the running bridge, with arguments typed as NAME=VALUE."""

import json
import re
from collections.abc import Sequence
from typing import Annotated

import typer

from tapgate.api.arguments import Textual
from tapgate.api.verbs import VERBS
from tapgate.api.verbs.effects import changes_roster
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.hub_routing import connect_to_roster
from tapgate.cli.options import ConfigPath
from tapgate.cli.parsing import json_or_text
from tapgate.cli.request import DEFAULT_TIMEOUT_SECONDS, connect
from tapgate.common.errors import TapgateError

# A verb becomes part of an MQTT topic, so it must have no wildcard. An unknown verb of this form is
# sent, and the bridge says what it makes of it.
_VERB_PATTERN = re.compile(r"[\w/-]{1,200}")


def _complete_verb(incomplete: str) -> list[str]:
    return [verb for verb in VERBS if verb.startswith(incomplete)]


def call(
    verb: Annotated[
        str, typer.Argument(help="Such as reader/beep.", autocompletion=_complete_verb)
    ],
    arguments: Annotated[
        list[str] | None,
        typer.Argument(help="NAME=VALUE pairs, or a JSON object.", show_default=False),
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
    timeout: Annotated[
        float,
        typer.Option(
            min=0, metavar="SECONDS", help="How long to wait, on top of the request's own `wait`."
        ),
    ] = DEFAULT_TIMEOUT_SECONDS,
) -> None:
    """Send a request to the running bridge, and print the response's data as JSON."""
    if not _VERB_PATTERN.fullmatch(verb):
        raise TapgateError(f"{verb!r} is not a verb. Choose from: {', '.join(VERBS)}.")
    request = _build_request(verb, arguments or [])
    with connect_to_roster(config) if changes_roster(verb) else connect(config) as bridge:
        data = bridge.call(verb, request, timeout)
    print(json.dumps(data, indent=2))


def _build_request(verb: str, words: Sequence[str]) -> dict[str, object]:
    """Merge NAME=VALUE pairs and JSON objects into one request.

    A value is read as JSON where it can be, unless the verb declares that argument as text. So
    `milliseconds=5` is a number, and `reader=101` stays a string.
    """
    schema = VERBS[verb].arguments.schema if verb in VERBS else {}
    text_arguments = {str(name) for name, kind in schema.items() if isinstance(kind, Textual)}
    request: dict[str, object] = {}
    for word in words:
        if word.lstrip().startswith("{"):
            members = json_or_text(word)
            if not isinstance(members, dict):
                raise TapgateError(f"{word!r} is not valid JSON.")
            request |= members
        elif "=" in word:
            name, text = word.split("=", 1)
            request[name] = text if name in text_arguments else json_or_text(text)
        else:
            raise TapgateError(f"Expected NAME=VALUE or a JSON object, not {word!r}.")
    return request
