"""What `people import` and `lessons import` share: the exchange with the bridge.

The bridge parses the file and applies it. The command uploads the file in chunks
(`import/upload`), starts the import (`import/start`), and polls until it ends (`import/status`).
Then it prints the report, and lets the bridge drop the file (`import/cancel`).

An import ends in one of these states, or else it has failed or been cancelled:

- `done`: the changes have been made, or in a dry run, worked out.
- `refused`: the file has problems, so nothing has changed.
- `conflict`: the changes are not those that `--plan` names, so nothing has changed.
"""

import base64
import contextlib
import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TextIO

from tapgate.cli.hub_routing import connect_to_roster
from tapgate.cli.import_report import describe_change, print_columns, print_report, print_summary
from tapgate.cli.parsing import without_none
from tapgate.cli.request import Caller
from tapgate.common.errors import TapgateError

_ProgressCallback = Callable[[str, int, int], None]
"""Takes the name of a stage, how much of it is done, and its total."""

_CHUNK_BYTES = 24 * 1024
_POLL_SECONDS = 0.1
_REPORT_PAGE_ROWS = 200
_STANDARD_INPUT = "-"


def import_file(config: Path, file: Path, options: Mapping[str, object]) -> None:
    """Import a file, and print the result. `options` are the arguments of `import/start`."""
    is_dry_run = bool(options["dry_run"])
    is_piped = str(file) == _STANDARD_INPUT
    source = "standard input" if is_piped else file
    try:
        contents = sys.stdin.buffer.read() if is_piped else file.read_bytes()
    except OSError as error:
        raise TapgateError(f"Cannot read {source}: {error.strerror}.") from error

    with connect_to_roster(config) as bridge:
        upload_id = _upload(bridge, contents)
        if _may_erase_unseen(options) and (screen := _screen_for_asking(is_piped=is_piped)):
            status = _import_after_asking(bridge, upload_id, options, screen)
        else:
            status = _run_import(bridge, upload_id, options)
        is_applied = status["state"] == "done" and not is_dry_run
        if not is_applied:
            print_columns(status.get("columns", ()))
        problems = print_report(_report_lines(bridge, upload_id), show_all=not is_applied)
        if is_applied:
            # However long the report, a log must say who has been disabled or erased.
            print_report(_missing_lines(bridge, upload_id, status), show_all=True)
        bridge.call("import/cancel", {"upload": upload_id})

    if status["state"] == "refused":
        raise TapgateError("\n".join([*problems, f"Nothing has been imported from {source}."]))
    print_summary(status, is_dry_run=is_dry_run)


def _may_erase_unseen(options: Mapping[str, object]) -> bool:
    """Return whether the import may erase people whom the user has not seen listed."""
    erases = options.get("remove_missing") and options.get("kind", "people") == "people"
    return bool(erases) and not any(map(options.get, ("dry_run", "plan", "yes")))


def _screen_for_asking(*, is_piped: bool) -> TextIO | None:
    """Return an output on which somebody would see a question and can answer it, if any."""
    if not is_piped and not sys.stdin.isatty():
        return None
    return next((stream for stream in (sys.stdout, sys.stderr) if stream.isatty()), None)


def _import_after_asking(
    bridge: Caller, upload_id: str, options: Mapping[str, object], screen: TextIO
) -> dict[str, Any]:
    """List whom the import would erase, ask, and import just that. Return the final status."""
    preview = _run_import(bridge, upload_id, {**options, "dry_run": True})
    if preview["state"] != "done":
        return preview
    if count := preview["removed"]:
        for line in _missing_lines(bridge, upload_id, preview):
            print(describe_change(line), file=screen)
        who = "this person" if count == 1 else f"these {count} people"
        print(
            f"Erase {who} for good, with all their history? [y/N] ", end="", file=screen, flush=True
        )
        if _read_answer(screen).strip().lower() not in ("y", "yes"):
            bridge.call("import/cancel", {"upload": upload_id})
            advice = "`--disable-missing` keeps their history."
            raise TapgateError(f"Nothing has been imported. {advice}")
    return _run_import(bridge, upload_id, {**options, **without_none(plan=preview.get("plan"))})


def _read_answer(screen: TextIO) -> str:
    """Read a line from the keyboard, even if standard input has carried the file."""
    if sys.stdin.isatty():
        return sys.stdin.readline()
    with open(os.ttyname(screen.fileno()), encoding="utf-8") as keyboard:  # noqa: PTH123
        return keyboard.readline()


def _upload(bridge: Caller, contents: bytes) -> str:
    """Send a file, and return the id that the bridge has given the upload."""
    upload_id = None
    with _progress_bar() as on_progress:
        # An empty file is sent as one empty chunk.
        for offset in range(0, max(len(contents), 1), _CHUNK_BYTES):
            on_progress("sending", offset, len(contents))
            chunk = base64.b64encode(contents[offset : offset + _CHUNK_BYTES]).decode()
            request = without_none(upload=upload_id, offset=offset, data=chunk)
            upload_id = bridge.call("import/upload", request)["upload"]
    return str(upload_id)


def _run_import(bridge: Caller, upload_id: str, options: Mapping[str, object]) -> dict[str, Any]:
    """Start the import, and return its final status. Raises TapgateError if it has no report."""
    with _progress_bar() as on_progress:
        try:
            bridge.call("import/start", {"upload": upload_id, **options})
            status = _wait_for_end(bridge, upload_id, on_progress)
        except KeyboardInterrupt:
            # An import that is being saved cannot be cancelled, so wait to see how it really ends.
            if _fetch_status(bridge, upload_id)["state"] == "running":
                bridge.call("import/cancel", {"upload": upload_id})
            status = _wait_for_end(bridge, upload_id, on_progress)
    if status["state"] not in ("done", "refused", "conflict"):
        raise TapgateError(status.get("message", "Cancelled. Nothing has been changed."))
    return status


def _wait_for_end(bridge: Caller, upload_id: str, on_progress: _ProgressCallback) -> dict[str, Any]:
    while True:
        status = _fetch_status(bridge, upload_id)
        if status["state"] != "running":
            return status
        on_progress(status["stage"], status["done"], status["total"])
        time.sleep(_POLL_SECONDS)


def _fetch_status(bridge: Caller, upload_id: str) -> dict[str, Any]:
    """Return the import's status, with as little of its report as possible."""
    return dict(bridge.call("import/status", {"upload": upload_id, "limit": 1}))


@contextlib.contextmanager
def _progress_bar() -> Iterator[_ProgressCallback]:
    """Show a progress bar on standard error, if that is a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Sending")

        def update(stage: str, done: int, total: int) -> None:
            bar.update(task, description=stage.capitalize(), completed=done, total=total or 1)

        yield update


def _missing_lines(
    bridge: Caller, upload_id: str, status: Mapping[str, Any]
) -> Iterator[dict[str, Any]]:
    """Yield the report's changes to the people or lessons that are not in the file."""
    for line in _report_lines(bridge, upload_id, status.get("missing_after", 0)):
        if "text" not in line and not line.get("row"):
            yield line


def _report_lines(bridge: Caller, upload_id: str, cursor: int = 0) -> Iterator[dict[str, Any]]:
    while True:
        request = {"upload": upload_id, "after": cursor, "limit": _REPORT_PAGE_ROWS}
        page = bridge.call("import/status", request)
        yield from page["report"]
        if not page["more"]:
            return
        cursor = page["after"]
