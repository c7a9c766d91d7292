"""Sending a file to the bridge to import, and showing what comes of it."""

import base64
import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.request import Caller, connected
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError

Progress = Callable[[str, int, int], None]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the difference, and change nothing.")]
Dates = Annotated[
    str | None, typer.Option(metavar="ORDER", help="dmy, mdy or ymd, for 01/02/2027.")
]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250.")]
Plan = Annotated[
    str | None,
    typer.Option(metavar="DIGEST", help="Make only the changes that a dry run has shown."),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="Of a workbook.")]

_PIECE_BYTES = 24 * 1024
_POLL_SECONDS = 0.1
_MOST_SHOWN = 50
_SIGNS = {"added": "+", "changed": "~", "removed": "-"}


def import_file(config: Path, file: Path, options: Mapping[str, object]) -> None:
    dry_run = bool(options["dry_run"])
    try:
        raw = file.read_bytes()
    except OSError as error:
        raise TapgateError(f"Cannot read {file}: {error.strerror}.") from error
    with connected(config) as bridge:
        with _progress_bar() as progress:
            upload, status = _run_import(bridge, raw, options, progress)
        if status["state"] not in ("done", "refused", "conflict"):
            raise TapgateError(status.get("message", "Cancelled. Nothing has been changed."))
        is_preview = dry_run or status["state"] == "conflict"
        problems = _show_report(_report(bridge, upload), shows_all=is_preview)
        bridge.call("import/cancel", upload)
    if status["state"] == "refused":
        raise TapgateError("\n".join([*problems, f"Nothing has been imported from {file}."]))
    counts = ", ".join(f"{status[kind]} {kind}" for kind in (*_SIGNS, "unchanged"))
    advice = (
        f"To make exactly these changes, use the same options and `--plan {status.get('plan')}`."
    )
    if status["state"] == "conflict":
        raise TapgateError(
            "conflict: the changes are no longer those of the dry run, so nothing has been "
            f"imported. They are now as listed: {counts}. {advice}"
        )
    print(f"A dry run, so nothing has changed: {counts}." if dry_run else f"Imported: {counts}.")
    if dry_run and "plan" in status:
        print(advice, file=sys.stderr)


def _run_import(
    bridge: Caller, raw: bytes, options: Mapping[str, object], progress: Progress
) -> tuple[dict[str, str], dict[str, Any]]:
    """Returns the upload as an argument, and how it has ended."""
    upload: dict[str, str] = {}
    for offset in range(0, len(raw) or 1, _PIECE_BYTES):
        progress("sending", offset, len(raw))
        data = base64.b64encode(raw[offset : offset + _PIECE_BYTES]).decode()
        answer = bridge.call("import/upload", {**upload, "offset": offset, "data": data})
        upload = {"upload": answer["upload"]}
    try:
        bridge.call("import/start", {**upload, **options})
        return upload, _await_end(bridge, upload, progress)
    except KeyboardInterrupt:
        status = bridge.call("import/status", {**upload, "limit": 1})
        if status["state"] == "running":
            bridge.call("import/cancel", upload)
        return upload, _await_end(bridge, upload, progress)


def _await_end(bridge: Caller, upload: Mapping[str, str], progress: Progress) -> dict[str, Any]:
    while (status := bridge.call("import/status", {**upload, "limit": 1}))["state"] == "running":
        progress(status["stage"], status["done"], status["total"])
        time.sleep(_POLL_SECONDS)
    return dict(status)


@contextlib.contextmanager
def _progress_bar() -> Iterator[Progress]:
    from rich.console import Console
    from rich.progress import Progress as Bar

    console = Console(stderr=True)
    with Bar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Sending")
        yield lambda stage, done, total: bar.update(
            task, description=stage.capitalize(), completed=done, total=total or 1
        )


def _report(bridge: Caller, upload: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    page = {"more": True, "after": 0}
    while page["more"]:
        answer = page = bridge.call(
            "import/status", {**upload, "after": page["after"], "limit": 200}
        )
        yield from answer["report"]


def _show_report(lines: Iterator[dict[str, Any]], *, shows_all: bool) -> list[str]:
    """Returns the problems."""
    problems, shown = [], 0
    for line in lines:
        if line["kind"] in _SIGNS:
            if (shown := shown + 1) > _MOST_SHOWN and not shows_all:
                print("...")
                break
            print(printable(_difference(line)))
            continue
        remark = printable(f"Row {line['row']}: {line['text']}" if line["row"] else line["text"])
        problems.append(remark) if line["kind"] == "problem" else print(remark)
    return problems


def _difference(line: Mapping[str, Any]) -> str:
    def shown(value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return (
            (", ".join(value) if isinstance(value, list) else str(value))
            if value or value == 0
            else "none"
        )

    is_new = line["kind"] == "added"
    fields = [
        f"{name} {'' if is_new else shown(change['from']) + ' -> '}{shown(change['to'])}"
        for name, change in line.get("fields", {}).items()
        if not (is_new and name == "name")
    ]
    return "; ".join(
        [f"{_SIGNS[line['kind']]} {line['name']} ({line.get('person') or line['lesson']})", *fields]
    )
