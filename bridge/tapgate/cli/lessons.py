"""`tapgate lessons`: lists and changes the timetable, by requests to the running bridge."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.access.schedule import Window
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.hub_routing import HubCaller, connect_to_roster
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
from tapgate.cli.lookup import find_by_id, if_unchanged
from tapgate.cli.options import AsJson, ConfigPath, FirstDay, IdOption, LastDay
from tapgate.cli.parsing import parse_hours, without_none
from tapgate.cli.request import Caller, connect
from tapgate.cli.terminal import print_json_lines, print_table, printable
from tapgate.common.errors import TapgateError

app = typer.Typer(name="lessons", help="Manage the timetable.")

LessonId = Annotated[str, typer.Argument(metavar="ID")]
FallbackId = Annotated[
    str | None, typer.Option(metavar="ID", help="For lessons that have none in the file.")
]


@app.command("list")
def list_lessons(
    room: IdOption = None, as_json: AsJson = False, config: ConfigPath = DEFAULT_CONFIG
) -> None:
    """List lessons."""
    with connect(config) as bridge:
        lessons = list(bridge.list_all("lesson/list", "lessons", {}))
    if room is not None:
        lessons = [lesson for lesson in lessons if lesson["room"] == room]
    if as_json:
        print_json_lines(lessons)
    elif lessons:
        _print_lessons(sorted(lessons, key=lambda lesson: (lesson["room"], lesson["from"])))
    else:
        print("No lessons. Try `tapgate lessons set` or `import`.")


@app.command("set")
def set_lesson(
    lesson: LessonId,
    name: Annotated[str | None, typer.Option(metavar="TEXT")] = None,
    room: IdOption = None,
    group: IdOption = None,
    hours: Annotated[
        str | None, typer.Option(metavar="WHEN", help="Like 'mon,wed 09:00-09:50'.")
    ] = None,
    late_after: Annotated[int | None, typer.Option(metavar="MINUTES", help="By default 5.")] = None,
    first: FirstDay = None,
    until: LastDay = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add a lesson, or change the given fields of one. --from and --until are its term."""
    changes = without_none(name=name, room=room, group=group, late_after_minutes=late_after)
    # An empty date, as in --until '', clears that end of the term.
    if first is not None:
        changes["valid_from"] = first or None
    if until is not None:
        changes["valid_until"] = until or None
    if hours:
        changes |= parse_hours(hours)

    with connect_to_roster(config) as bridge:
        before = find_by_id(bridge.list_all("lesson/list", "lessons", {}), lesson)
        if before and "/" not in (room or ""):
            _require_held_here(bridge, before)
        if not before and not (room and group and hours):
            raise TapgateError("A new lesson needs --room, --group and --hours.")
        after = (before or {"id": lesson}) | changes
        result = bridge.call("lesson/set", {"lesson": after, **if_unchanged(before)})
    _print_lessons([result["lesson"]])
    for new_group in result["new_groups"]:
        print(printable(f"The group '{new_group}' is new, and has nobody in it."))


@app.command()
def cancel(
    lesson: LessonId,
    date: Annotated[str, typer.Argument(help="Like 2026-12-21.")],
    undo: Annotated[
        bool, typer.Option("--undo", help="Let the lesson take place after all.")
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Cancel a lesson on one day."""
    with connect_to_roster(config) as bridge:
        _require_id_held_here(bridge, lesson)
        bridge.call("lesson/cancel", {"lesson": lesson, "date": date, "cancelled": not undo})


@app.command()
def remove(lesson: LessonId, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Remove a lesson. Its registers stay."""
    with connect_to_roster(config) as bridge:
        _require_id_held_here(bridge, lesson)
        bridge.call("lesson/remove", {"lesson": lesson})


@app.command("import")
def import_lessons(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, XLSX or iCalendar. - is standard input.")],
    dry_run: DryRun = False,
    plan: PlanDigest = None,
    columns: ColumnFields = None,
    ignored_columns: IgnoredColumns = None,
    room: FallbackId = None,
    group: FallbackId = None,
    dates: DateOrder = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    remove_missing: Annotated[
        bool, typer.Option("--remove-missing", help="Remove the lessons that are not in the file.")
    ] = False,
    within: Within = None,
    overwrite: Overwrite = False,
    skip_other_rooms: Annotated[
        bool, typer.Option("--skip-other-rooms", help="Leave out rooms that this bridge lacks.")
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add and change lessons from a file. Either every change is made, or none."""
    if within is not None and not remove_missing:
        raise TapgateError("--within limits --remove-missing. Give that too.")
    options = without_none(
        **column_arguments(columns, ignored_columns),
        within=within,
        overwrite=overwrite or None,
        kind="lessons",
        room=room,
        group=group,
        dates=dates,
        encoding=encoding,
        sheet=sheet,
        dry_run=dry_run,
        plan=plan,
        remove_missing=remove_missing,
        skip_other_rooms=skip_other_rooms,
    )
    import_file(config, file, options)


def _require_id_held_here(bridge: Caller, lesson_id: str) -> None:
    if isinstance(bridge, HubCaller) and (
        lesson := find_by_id(bridge.list_all("lesson/list", "lessons", {}), lesson_id)
    ):
        _require_held_here(bridge, lesson)


def _require_held_here(bridge: Caller, lesson: Mapping[str, Any]) -> None:
    """A member does not list other bridges' lessons, so its user may not know that an id is one."""
    if isinstance(bridge, HubCaller) and "/" in lesson["room"]:
        raise TapgateError(
            printable(
                f"The site's lesson '{lesson['id']}' is held in {lesson['room']}. To change that "
                "one, use the hub's config. `tapgate lessons list` has the ids of this bridge's."
            )
        )


def _print_lessons(lessons: Sequence[Mapping[str, Any]]) -> None:
    rows = [_lesson_row(lesson) for lesson in lessons]
    print_table(["Id", "Name", "Room", "Group", "Hours", "Late after", "Term"], rows)


def _lesson_row(lesson: Mapping[str, Any]) -> list[object]:
    term = []
    if lesson["valid_from"]:
        term.append(f"from {lesson['valid_from']}")
    if lesson["valid_until"]:
        term.append(f"until {lesson['valid_until']}")
    if lesson["cancelled"]:
        term.append(f"cancelled days: {len(lesson['cancelled'])}")
    return [
        lesson["id"],
        lesson["name"],
        lesson["room"],
        lesson["group"],
        Window.from_json(lesson),
        lesson["late_after_minutes"],
        ", ".join(term),
    ]
