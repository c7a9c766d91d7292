"""The options that `people import` and `lessons import` share."""

from typing import Annotated

import typer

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
ColumnFields = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="TITLE=FIELD",
        help="What a column holds. It is remembered for files with the same header.",
    ),
]
IgnoredColumns = Annotated[
    list[str] | None,
    typer.Option("--ignore-column", metavar="TITLE", help="Leave a column out. Also remembered."),
]
Within = Annotated[
    str | None,
    typer.Option(metavar="GROUP", help="Only this group's people or lessons count as missing."),
]
Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Also undo what was changed since the last import.")
]


def column_arguments(columns: list[str] | None, ignored: list[str] | None) -> dict[str, object]:
    """Return the arguments of `import/start` for `--column` and `--ignore-column`, or None."""
    field_by_title = {}
    for typed in columns or ():
        title, _, field = typed.rpartition("=")
        if not title.strip() or not field.strip():
            raise TapgateError("--column: expected a title and a field, like 'Paid=valid_until'.")
        field_by_title[title.strip()] = field.strip().lower()
    return {"columns": field_by_title or None, "ignore_columns": ignored}
