"""`people import` and `people export`."""

import base64
import contextlib
import re
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate._cells import cell_text, plain_number, text_cell, uid_cell
from tapgate._errors import TapgateError
from tapgate.cli._output import check_new, write_csv, write_workbook
from tapgate.cli._request import Caller, connected
from tapgate.cli._serve import DEFAULT_CONFIG
from tapgate.cli._shared import ConfigPath, given, printable

Progress = Callable[[str, int, int], None]

_PIECE_BYTES = 24 * 1024
_POLL_SECONDS = 0.1
_MOST_SHOWN = 50
_COLUMNS = (
    "id",
    "name",
    "cards",
    "lost_cards",
    "groups",
    "valid_from",
    "valid_until",
    "enabled",
    "uses",
)
_SIGNS = {"added": "+", "changed": "~", "removed": "-"}


def import_people(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, XLSX, or esp-rfid's user backup.")],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the difference, and change nothing.")
    ] = False,
    cards: Annotated[
        str | None,
        typer.Option(metavar="FORM", help="hex (the default), decimal-be or decimal-le."),
    ] = None,
    dates: Annotated[
        str | None, typer.Option(metavar="ORDER", help="dmy, mdy or ymd, for 01/02/2027.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="Of a workbook.")] = None,
    doors: Annotated[
        list[str] | None,
        typer.Option("--door", metavar="ID", help="For each of esp-rfid's relays in turn."),
    ] = None,
    remove_missing: Annotated[
        bool, typer.Option("--remove-missing", help="Erase everybody who is not in the file.")
    ] = False,
    skip_bad_cards: Annotated[
        bool, typer.Option("--skip-bad-cards", help="Import a person without an unreadable card.")
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add and change people from a file: all of it, or nothing."""
    try:
        raw = file.read_bytes()
    except OSError as error:
        raise TapgateError(f"Cannot read {file}: {error.strerror}.") from error
    options = given(cards=cards, dates=dates, encoding=encoding, sheet=sheet, doors=doors)
    options |= {
        "dry_run": dry_run,
        "remove_missing": remove_missing,
        "skip_bad_cards": skip_bad_cards,
    }
    with connected(config) as bridge:
        with _progress_bar() as progress:
            upload, status = run_import(bridge, raw, options, progress)
        if status["state"] not in ("done", "refused"):
            raise TapgateError(status.get("message", "Cancelled. Nothing has been changed."))
        problems = _show_report(_report(bridge, upload), shows_all=dry_run)
        bridge.call("import/cancel", upload)
    if status["state"] == "refused":
        raise TapgateError("\n".join([*problems, f"Nothing has been imported from {file}."]))
    counts = ", ".join(f"{status[kind]} {kind}" for kind in (*_SIGNS, "unchanged"))
    print(f"A dry run, so nothing has changed: {counts}." if dry_run else f"Imported: {counts}.")


def run_import(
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
    return "; ".join([f"{_SIGNS[line['kind']]} {line['name']} ({line['person']})", *fields])


def export_people(
    file: Annotated[Path, typer.Argument(help="A new .csv, .tsv or .xlsx file.")],
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Write everybody to a file that can be edited and imported again."""
    if (kind := file.suffix.lower()) not in (".csv", ".tsv", ".xlsx"):
        raise TapgateError(f"{file} must end in .csv, .tsv or .xlsx.")
    check_new(file)
    keep = _kept_in_workbook if kind == ".xlsx" else _kept_in_csv
    with connected(config) as bridge:
        rows = [_row(person, keep) for person in bridge.listed("person/list", "people", {})]
    if kind == ".xlsx":
        write_workbook(file, "People", [_COLUMNS, *rows])
    else:
        write_csv(file, [_COLUMNS, *rows], "\t" if kind == ".tsv" else ",")
    print(f"Wrote {len(rows)} people to {file}.")


def _row(person: dict[str, Any], keep: Callable[[str], str]) -> list[object]:
    cells = person | {
        **{name: "; ".join(map(uid_cell, person[name])) for name in ("cards", "lost_cards")},
        **{name: keep(person[name]) for name in ("id", "name")},
        "groups": keep("; ".join(person["groups"])),
        "enabled": "yes" if person["enabled"] else "no",
    }
    return ["" if cells[name] is None else cells[name] for name in _COLUMNS]


def _kept_in_csv(text: str) -> str:
    """A small whole number comes through a spreadsheet as it is."""
    return text if re.fullmatch("[1-9][0-9]{0,9}", text) else text_cell(text)


def _kept_in_workbook(text: str) -> str:
    """A cell of text needs no mark, unless the import would read it as something else."""
    with contextlib.suppress(ValueError):
        if cell_text(plain_number(text)) == text:
            return text
    return text_cell(text)
