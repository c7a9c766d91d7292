"""The entry point of the `tapgate` command.

A well-formed `tapgate run` is parsed here with argparse, because Typer would stay in the bridge's
memory for as long as it runs. Everything else goes to the Typer application in `app`. That includes
`run --help` and a `run` with a mistake, so help and usage errors always come from Typer.
"""

import argparse
import os
import sys
from pathlib import Path

from tapgate.cli.config_file import CONFIG_VARIABLE, DEFAULT_CONFIG
from tapgate.cli.serve import LOG_LEVEL_VARIABLE, LogLevel, serve
from tapgate.common.errors import TapgateError

# An error that starts with one of these words was written to follow a prefix, as in "mqtt: lost
# the connection". Other errors may start with a file name or an error code, whose case must stay.
_WORDS_TO_CAPITALISE = ("the", "cannot", "lost", "no")


def main() -> None:
    """Run the command in `sys.argv`. A TapgateError is printed, and exits with status 1."""
    _configure_output_streams()
    try:
        if options := _parse_run_command(sys.argv[1:]):
            serve(options.config, options.trace, options.log_level)
        else:
            from tapgate.cli.app import app

            app(prog_name="tapgate")
    except TapgateError as error:
        sys.exit(_as_sentence(str(error)))


def _configure_output_streams() -> None:
    """Flush each line, even into a pipe, and escape the characters that the locale lacks."""
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(line_buffering=True, errors="backslashreplace")


def _parse_run_command(words: list[str]) -> argparse.Namespace | None:
    """Return the options of a well-formed `run`, or None for any other command line.

    The options must match those that `tapgate.cli.run` declares for Typer.
    """
    if words[:1] != ["run"]:
        return None
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    default_config = os.environ.get(CONFIG_VARIABLE) or DEFAULT_CONFIG
    parser.add_argument("--config", "-c", type=Path, default=default_config)
    parser.add_argument("--trace", type=Path)
    default_level = os.environ.get(LOG_LEVEL_VARIABLE) or "info"
    parser.add_argument(
        "--log-level", type=lambda text: LogLevel(text.lower()), default=default_level
    )
    try:
        options, unknown_words = parser.parse_known_args(words[1:])
    except argparse.ArgumentError:
        return None
    return None if unknown_words else options


def _as_sentence(message: str) -> str:
    first_word = message.partition(" ")[0]
    if first_word in _WORDS_TO_CAPITALISE:
        return message[0].upper() + message[1:]
    return message
