"""What `people import` and `lessons import` share: their options, and the exchange with the bridge.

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
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.parsing import without_none
from tapgate.cli.request import Caller, connect
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError

DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Show what would change, and change nothing.")
]
DateOrder = Annotated[
    str | None,
    typer.Option(metavar="ORDER", help="How to read a date like 01/02/2027: dmy, mdy or ymd."),
]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250.")]
PlanDigest = Annotated[
    str | None,
    typer.Option(metavar="DIGEST", help="Make only the changes that a dry run has shown."),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="Which sheet of a workbook.")]

_ProgressCallback = Callable[[str, int, int], None]
"""Takes the name of a stage, how much of it is done, and its total."""

_CHUNK_BYTES = 24 * 1024
_POLL_SECONDS = 0.1
_REPORT_PAGE_ROWS = 200
_MAX_CHANGES_SHOWN = 50
_CHANGE_SYMBOLS = {"added": "+", "changed": "~", "removed": "-"}


def import_file(config: Path, file: Path, options: Mapping[str, object]) -> None:
    """Import a file, and print the result. `options` are the arguments of `import/start`."""
    is_dry_run = bool(options["dry_run"])
    try:
        contents = file.read_bytes()
    except OSError as error:
        raise TapgateError(f"Cannot read {file}: {error.strerror}.") from error

    with connect(config) as bridge:
        with _progress_bar() as on_progress:
            upload_id = _upload(bridge, contents, on_progress)
            status = _run_import(bridge, upload_id, options, on_progress)
        if status["state"] not in ("done", "refused", "conflict"):
            raise TapgateError(status.get("message", "Cancelled. Nothing has been changed."))
        is_preview = is_dry_run or status["state"] == "conflict"
        problems = _print_report(_report_lines(bridge, upload_id), show_all=is_preview)
        bridge.call("import/cancel", {"upload": upload_id})

    if status["state"] == "refused":
        raise TapgateError("\n".join([*problems, f"Nothing has been imported from {file}."]))
    _print_summary(status, is_dry_run=is_dry_run)


def _upload(bridge: Caller, contents: bytes, on_progress: _ProgressCallback) -> str:
    """Send a file, and return the id that the bridge has given the upload."""
    upload_id = None
    # An empty file is sent as one empty chunk.
    for offset in range(0, max(len(contents), 1), _CHUNK_BYTES):
        on_progress("sending", offset, len(contents))
        chunk = base64.b64encode(contents[offset : offset + _CHUNK_BYTES]).decode()
        request = without_none(upload=upload_id, offset=offset, data=chunk)
        upload_id = bridge.call("import/upload", request)["upload"]
    return str(upload_id)


def _run_import(
    bridge: Caller, upload_id: str, options: Mapping[str, object], on_progress: _ProgressCallback
) -> dict[str, Any]:
    """Start the import, and return its final status."""
    try:
        bridge.call("import/start", {"upload": upload_id, **options})
        return _wait_for_end(bridge, upload_id, on_progress)
    except KeyboardInterrupt:
        # An import that is being saved cannot be cancelled, so wait to see how it really ends.
        if _fetch_status(bridge, upload_id)["state"] == "running":
            bridge.call("import/cancel", {"upload": upload_id})
        return _wait_for_end(bridge, upload_id, on_progress)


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


def _report_lines(bridge: Caller, upload_id: str) -> Iterator[dict[str, Any]]:
    cursor = 0
    while True:
        request = {"upload": upload_id, "after": cursor, "limit": _REPORT_PAGE_ROWS}
        page = bridge.call("import/status", request)
        yield from page["report"]
        if not page["more"]:
            return
        cursor = page["after"]


def _print_report(lines: Iterator[dict[str, Any]], *, show_all: bool) -> list[str]:
    """Print the report's changes and remarks, and return its problems without printing them."""
    problems = []
    change_count = 0
    for line in lines:
        if line["kind"] in _CHANGE_SYMBOLS:
            change_count += 1
            if change_count > _MAX_CHANGES_SHOWN and not show_all:
                print("...")
                break
            print(printable(_describe_change(line)))
        elif line["kind"] == "problem":
            problems.append(_describe_remark(line))
        else:
            print(_describe_remark(line))
    return problems


def _print_summary(status: Mapping[str, Any], *, is_dry_run: bool) -> None:
    """Print how many rows have changed. A conflict is raised as a TapgateError instead."""
    counts = ", ".join(f"{status[kind]} {kind}" for kind in (*_CHANGE_SYMBOLS, "unchanged"))
    advice = (
        f"To make exactly these changes, use the same options and `--plan {status.get('plan')}`."
    )
    if status["state"] == "conflict":
        raise TapgateError(
            "conflict: the changes are no longer those of the dry run, so nothing has been "
            f"imported. They are now as listed: {counts}. {advice}"
        )
    if is_dry_run:
        print(f"A dry run, so nothing has changed: {counts}.")
        if "plan" in status:
            print(advice, file=sys.stderr)
    else:
        print(f"Imported: {counts}.")


def _describe_remark(line: Mapping[str, Any]) -> str:
    prefix = f"Row {line['row']}: " if line["row"] else ""
    return printable(f"{prefix}{line['text']}")


def _describe_change(line: Mapping[str, Any]) -> str:
    """Return a line such as `~ Ana (ana); uses 2 -> 5`, for a person or a lesson."""
    changed_id = line.get("person") or line["lesson"]
    parts = [f"{_CHANGE_SYMBOLS[line['kind']]} {line['name']} ({changed_id})"]
    for field, change in line.get("fields", {}).items():
        new_value = _format_value(change["to"])
        if line["kind"] != "added":
            parts.append(f"{field} {_format_value(change['from'])} -> {new_value}")
        elif field != "name":
            parts.append(f"{field} {new_value}")
    return "; ".join(parts)


def _format_value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not value and value != 0:
        return "none"
    if isinstance(value, list):
        return ", ".join(value)
    return str(value)
