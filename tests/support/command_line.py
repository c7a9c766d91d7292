"""The `tapgate` command, run inside the test's process."""

import contextlib
import functools
import io
import logging
import os
import signal
import subprocess
import sys
import threading
from unittest import mock

import typer.main

from tapgate.cli import main

# Typer builds all commands anew for each call, which takes longer than most of them run.
_get_command = functools.cache(typer.main.get_command)


def tapgate(*words, cwd=".", env=(), input=""):
    """Return what `subprocess.run` would. `env` is added to the environment.

    Call it from the main thread. `tapgate_process` is for what needs a process of its own.
    """
    arguments = ["tapgate", *map(str, words)]
    stdout, stderr = io.StringIO(), io.StringIO()
    with (
        contextlib.chdir(cwd),
        mock.patch.dict(os.environ, env),
        mock.patch.multiple(
            sys, argv=arguments, stdin=io.StringIO(input), stdout=stdout, stderr=stderr
        ),
        mock.patch.object(sys, "excepthook", sys.excepthook),  # Typer replaces it.
        mock.patch.object(typer.main, "get_command", _get_command),
        mock.patch.object(main, "serve", _refuse_to_serve),
        _warnings_to(stderr),
        _signal_handlers_restored(),
    ):
        code = _exit_code_of_main()
    return subprocess.CompletedProcess(arguments, code, stdout.getvalue(), stderr.getvalue())


def _refuse_to_serve(*_):
    raise AssertionError("`tapgate run` takes over its process's signals. Use `tapgate_process`.")


def _exit_code_of_main():
    try:
        main.main()
    except SystemExit as ending:
        if isinstance(ending.code, str):
            print(ending.code, file=sys.stderr)
            return 1
        return ending.code or 0
    return 0


@contextlib.contextmanager
def _warnings_to(stream):
    """Print the command's logged warnings, as Python does in a process without log handlers."""
    handler = logging.StreamHandler(stream)
    handler.setLevel(logging.WARNING)
    handler.addFilter(lambda record: record.thread == threading.main_thread().ident)
    logging.root.addHandler(handler)
    try:
        yield
    finally:
        logging.root.removeHandler(handler)


@contextlib.contextmanager
def _signal_handlers_restored():
    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    handlers = {number: signal.getsignal(number) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
