"""Prints the report of an import: its columns, notes, problems and changes."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from tapgate.cli.terminal import print_table, printable
from tapgate.common.errors import TapgateError

_MAX_CHANGES_SHOWN = 50
_CHANGE_SYMBOLS = {"added": "+", "changed": "~", "removed": "-"}
_REMARK_BY_SOURCE = {"choice": " (chosen)", "earlier_choice": " (chosen earlier)"}
# The bridge says which option would settle a remark, and the command says how to give it.
_ADVICE_BY_OPTION = {
    "cards": "For decimal numbers, give `--cards decimal-be` or `decimal-le`.",
    "columns": "Give `--column 'TITLE=FIELD'` or `--ignore-column TITLE`.",
    "dates": "Give `--dates dmy`, `mdy` or `ymd`.",
    "encoding": "You can name its encoding, such as `--encoding cp1250`.",
    "group": "Give `--group` for such lessons.",
    "overwrite": "With `--overwrite`, the file wins.",
    "room": "Give `--room` for such lessons.",
    "sheet": "Give `--sheet`.",
    "skip_bad_cards": "With `--skip-bad-cards`, people are imported without such cards.",
    "skip_other_rooms": "With `--skip-other-rooms`, such lessons are left out.",
    "without_names": "With `--without-names`, each is called by their id.",
    "yes": "To go ahead, give `--yes`.",
}


def print_columns(columns: Sequence[Mapping[str, Any]]) -> None:
    """Print which column has become which field. A calendar has no columns."""
    rows = []
    for column in columns:
        no_field = "?" if column["in_question"] else "not imported"
        field = (column["field"] or no_field) + _REMARK_BY_SOURCE.get(column["source"], "")
        rows.append([column["title"], field, column["sample"]])
    if rows:
        print_table(["Column", "Field", "Sample"], rows)
        print()


def print_report(lines: Iterable[Mapping[str, Any]], *, show_all: bool) -> list[str]:
    """Print the report's changes and notes, and return its problems without printing them.

    Without `show_all`, this prints only the first changes, and none of a record not in the file.
    """
    problems = []
    change_count = 0
    for line in lines:
        if line["kind"] == "problem":
            problems.append(_describe_remark(line))
        elif line["kind"] == "note":
            print(_describe_remark(line))
        elif show_all or line.get("row"):
            change_count += 1
            if change_count > _MAX_CHANGES_SHOWN and not show_all:
                print("...")
                break
            print(describe_change(line))
    return problems


def print_summary(status: Mapping[str, Any], *, is_dry_run: bool) -> None:
    """Print how many rows have changed. A conflict is raised as a TapgateError instead."""
    counts = ", ".join(f"{status[kind]} {kind}" for kind in (*_CHANGE_SYMBOLS, "unchanged"))
    if disabled := status.get("disabled"):
        counts += f". Disabled, as not in the file: {disabled}"
    advice = (
        f"To make exactly these changes, use the same options and `--plan {status.get('plan')}`."
    )
    if status["state"] == "conflict":
        raise TapgateError(
            "conflict: the changes are no longer those of the dry run, so nothing has been "
            f"imported. They are now as listed: {counts}. {advice}"
        )
    if not is_dry_run:
        print(f"Imported: {counts}.")
        return
    if "warning" in status:
        print(printable(f"{status['warning']} {_ADVICE_BY_OPTION['yes']}"))
    print(f"A dry run, so nothing has changed: {counts}.")
    if "plan" in status:
        print(advice, file=sys.stderr)


def _describe_remark(line: Mapping[str, Any]) -> str:
    prefix = f"Row {line['row']}: " if line["row"] else ""
    advice = _ADVICE_BY_OPTION.get(line.get("option", ""), "")
    return printable(f"{prefix}{line['text']} {advice}".rstrip())


def describe_change(line: Mapping[str, Any]) -> str:
    """Return a line such as `~ Ana (ana); uses 2 -> 5`, for a person or a lesson."""
    changed_id = line.get("person") or line["lesson"]
    parts = [f"{_CHANGE_SYMBOLS[line['kind']]} {line['name']} ({changed_id})"]
    for field, change in line.get("fields", {}).items():
        new_value = _format_value(change["to"])
        if line["kind"] != "added":
            parts.append(f"{field} {_format_value(change['from'])} -> {new_value}")
        elif field != "name":
            parts.append(f"{field} {new_value}")
    return printable("; ".join(parts))


def _format_value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not value and value != 0:
        return "none"
    if isinstance(value, list):
        return ", ".join(value)
    return str(value)
