"""`tapgate people import` and `tapgate people export`.

The export writes the columns that the import reads, so a file can be exported, edited in a
spreadsheet and imported again. `importing` does the upload, and the bridge parses the file.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.import_options import (
    ColumnFields,
    DateOrder,
    DryRun,
    Encoding,
    IgnoredColumns,
    Overwrite,
    PlanDigest,
    Sheet,
    Within,
    column_arguments,
)
from tapgate.cli.importing import import_file
from tapgate.cli.options import ConfigPath
from tapgate.cli.output import SafeText, require_new_table_file, write_table
from tapgate.cli.parsing import without_none
from tapgate.cli.request import connect
from tapgate.common.errors import TapgateError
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
    file: Annotated[
        Path, typer.Argument(help="CSV, TSV, XLSX, or esp-rfid's user backup. - is standard input.")
    ],
    dry_run: DryRun = False,
    plan: PlanDigest = None,
    columns: ColumnFields = None,
    ignored_columns: IgnoredColumns = None,
    cards: Annotated[
        str | None,
        typer.Option(metavar="FORM", help="hex (the default), decimal-be or decimal-le."),
    ] = None,
    dates: DateOrder = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    doors: Annotated[
        list[str] | None,
        typer.Option("--door", metavar="ID", help="The door of each esp-rfid relay, in order."),
    ] = None,
    disable_missing: Annotated[
        bool, typer.Option("--disable-missing", help="Disable everybody who is not in the file.")
    ] = False,
    remove_missing: Annotated[
        bool,
        typer.Option("--remove-missing", help="Erase them instead, with all their history."),
    ] = False,
    within: Within = None,
    yes: Annotated[
        bool,
        typer.Option("--yes", help="Do not ask before erasing, and disable any number of people."),
    ] = False,
    overwrite: Overwrite = False,
    without_names: Annotated[
        bool, typer.Option("--without-names", help="Add people even if the file has no names.")
    ] = False,
    skip_bad_cards: Annotated[
        bool,
        typer.Option("--skip-bad-cards", help="Skip unreadable cards, but import their holders."),
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add and change people from a file. Either every change is made, or none."""
    if disable_missing and remove_missing:
        raise TapgateError("Give either --disable-missing or --remove-missing.")
    if within is not None and not (disable_missing or remove_missing):
        raise TapgateError("--within limits --disable-missing or --remove-missing. Give one.")
    options = without_none(
        **column_arguments(columns, ignored_columns),
        disable_missing=disable_missing or None,
        within=within,
        yes=yes or None,
        overwrite=overwrite or None,
        without_names=without_names or None,
        cards=cards,
        dates=dates,
        encoding=encoding,
        sheet=sheet,
        doors=doors,
        plan=plan,
        dry_run=dry_run,
        remove_missing=remove_missing,
        skip_bad_cards=skip_bad_cards,
    )
    import_file(config, file, options)


def export_people(
    file: Annotated[Path, typer.Argument(help="A new .csv, .tsv or .xlsx file.")],
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Write everybody to a file that can be edited and imported again."""
    require_new_table_file(file)
    with connect(config) as bridge:
        rows = [_export_row(person) for person in bridge.list_all("person/list", "people", {})]
    write_table(file, "People", _COLUMNS, rows)


def _export_row(person: Mapping[str, Any]) -> list[object]:
    cells = {
        **person,
        "cards": _cards_cell(person["cards"]),
        "lost_cards": _cards_cell(person["lost_cards"]),
        "groups": "; ".join(person["groups"]),
        "valid_from": SafeText(person["valid_from"] or ""),
        "valid_until": SafeText(person["valid_until"] or ""),
        "enabled": "yes" if person["enabled"] else "no",
    }
    return [cells[column] for column in _COLUMNS]


def _cards_cell(uids: Sequence[str]) -> SafeText:
    return SafeText("; ".join(uid_cell(uid) for uid in uids))
