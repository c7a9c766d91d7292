"""`call`."""

import json
from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath


def _complete_verb(incomplete: str) -> list[str]:
    from tapgate.api.verbs import VERBS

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
        float, typer.Option(min=0, metavar="SECONDS", help="Beyond the request's own `wait`.")
    ] = 10,
) -> None:
    """Send a request to the running bridge, and print its data as JSON."""
    from tapgate.cli.request import build_request, send
    from tapgate.config.load import load_config

    request = build_request(verb, arguments or [])
    print(json.dumps(send(load_config(config), verb, request, timeout), indent=2))
