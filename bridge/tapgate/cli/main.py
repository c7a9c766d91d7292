"""The entry point of the `tapgate` command."""

import argparse
import contextlib
import os
import sys
from pathlib import Path

from tapgate.cli.config_file import CONFIG_VARIABLE, DEFAULT_CONFIG
from tapgate.cli.serve import serve
from tapgate.common.errors import TapgateError


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(line_buffering=True, errors="backslashreplace")
    try:
        if options := _plain_run(sys.argv[1:]):
            serve(options.config, options.trace)
        else:
            from tapgate.cli.app import app

            app(prog_name="tapgate")
    except TapgateError as error:
        message = str(error)
        # A sentence that was written to follow a subject stands alone here.
        is_phrase = message.split(" ", 1)[0] in ("the", "cannot", "lost", "no")
        sys.exit(message[0].upper() + message[1:] if is_phrase else message)


def _plain_run(words: list[str]) -> argparse.Namespace | None:
    """The options of a well-formed `run`, read without Typer, which would stay in its memory."""
    if words[:1] != ["run"]:
        return None
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    default = os.environ.get(CONFIG_VARIABLE) or DEFAULT_CONFIG
    parser.add_argument("--config", "-c", type=Path, default=default)
    parser.add_argument("--trace", type=Path)
    with contextlib.suppress(argparse.ArgumentError):
        options, others = parser.parse_known_args(words[1:])
        return None if others else options
    return None
