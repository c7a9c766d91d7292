"""`people import` and `people export`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.importing import Dates, DryRun, Encoding, Plan, Sheet, import_file
from tapgate.cli.options import ConfigPath, given
from tapgate.cli.output import Plain, check_table_file, write_table
from tapgate.cli.request import connected
from tapgate.common.spreadsheet_cells import uid_cell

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


def import_people(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, XLSX, or esp-rfid's user backup.")],
    dry_run: DryRun = False,
    plan: Plan = None,
    cards: Annotated[
        str | None,
        typer.Option(metavar="FORM", help="hex (the default), decimal-be or decimal-le."),
    ] = None,
    dates: Dates = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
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
    options = given(
        cards=cards, dates=dates, encoding=encoding, sheet=sheet, doors=doors, plan=plan
    )
    options |= {
        "dry_run": dry_run,
        "remove_missing": remove_missing,
        "skip_bad_cards": skip_bad_cards,
    }
    import_file(config, file, options)


def export_people(
    file: Annotated[Path, typer.Argument(help="A new .csv, .tsv or .xlsx file.")],
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Write everybody to a file that can be edited and imported again."""
    check_table_file(file)
    with connected(config) as bridge:
        rows = [_row(person) for person in bridge.listed("person/list", "people", {})]
    write_table(file, "People", _COLUMNS, rows)


def _row(person: dict[str, Any]) -> list[object]:
    cells = person | {
        **{name: Plain("; ".join(map(uid_cell, person[name]))) for name in ("cards", "lost_cards")},
        **{name: Plain(person[name] or "") for name in ("valid_from", "valid_until")},
        "groups": "; ".join(person["groups"]),
        "enabled": "yes" if person["enabled"] else "no",
    }
    return [cells[name] for name in _COLUMNS]
