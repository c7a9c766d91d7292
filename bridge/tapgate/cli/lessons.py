"""`lessons`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.access.people import folded
from tapgate.access.schedule import Window
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.importing import Dates, DryRun, Encoding, Plan, Sheet, import_file
from tapgate.cli.options import AsJson, ConfigPath, Day, FirstDay, given
from tapgate.cli.output import print_json_lines, print_table
from tapgate.cli.people import if_unchanged
from tapgate.cli.request import connected
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError

app = typer.Typer(name="lessons", help="The timetable.")

LessonId = Annotated[str, typer.Argument(metavar="ID")]
Id = Annotated[str | None, typer.Option(metavar="ID")]


@app.command("list")
def list_lessons(
    room: Id = None, as_json: AsJson = False, config: ConfigPath = DEFAULT_CONFIG
) -> None:
    """List lessons."""
    with connected(config) as bridge:
        found = [
            each
            for each in bridge.listed("lesson/list", "lessons", {})
            if room in (None, each["room"])
        ]
    if as_json:
        print_json_lines(found)
    elif found:
        _show(*sorted(found, key=lambda each: (each["room"], each["from"])))
    else:
        print("No lessons. Try `tapgate lessons set` or `import`.")


@app.command("set")
def set_lesson(
    lesson: LessonId,
    name: Annotated[str | None, typer.Option(metavar="TEXT")] = None,
    room: Id = None,
    group: Id = None,
    hours: Annotated[
        str | None, typer.Option(metavar="WHEN", help="'mon,wed 09:00-09:50'.")
    ] = None,
    late_after: Annotated[int | None, typer.Option(metavar="MINUTES", help="By default 5.")] = None,
    first: FirstDay = None,
    until: Day = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add a lesson, or change what is given of one. --from and --until are its term."""
    changes = given(name=name, room=room, group=group, late_after_minutes=late_after)
    changes |= {key: day or None for key, day in given(valid_from=first, valid_until=until).items()}
    try:
        changes |= Window.parse(hours).to_json() if hours else {}
    except ValueError as error:
        raise TapgateError(f"--hours: {error}") from error
    with connected(config) as bridge:
        known = bridge.listed("lesson/list", "lessons", {})
        before = next((each for each in known if folded(each["id"]) == folded(lesson)), None)
        if not (before or (room and group and hours)):
            raise TapgateError("A new lesson needs --room, --group and --hours.")
        request = {"lesson": (before or {"id": lesson}) | changes, **if_unchanged(before)}
        data = bridge.call("lesson/set", request)
    _show(data["lesson"])
    for new in data["new_groups"]:
        print(printable(f"The group '{new}' is new, and has nobody in it."))


@app.command()
def cancel(
    lesson: LessonId,
    date: Annotated[str, typer.Argument(help="Like 2026-12-21.")],
    undo: Annotated[bool, typer.Option("--undo", help="It takes place after all.")] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Cancel a lesson on one day."""
    with connected(config) as bridge:
        bridge.call("lesson/cancel", {"lesson": lesson, "date": date, "cancelled": not undo})


@app.command()
def remove(lesson: LessonId, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Remove a lesson. Its registers stay."""
    with connected(config) as bridge:
        bridge.call("lesson/remove", {"lesson": lesson})


@app.command("import")
def import_lessons(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, XLSX or iCalendar.")],
    dry_run: DryRun = False,
    plan: Plan = None,
    room: Annotated[str | None, typer.Option(metavar="ID", help="For lessons without one.")] = None,
    group: Annotated[
        str | None, typer.Option(metavar="ID", help="For lessons without one.")
    ] = None,
    dates: Dates = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    remove_missing: Annotated[
        bool, typer.Option("--remove-missing", help="Remove the lessons that are not in the file.")
    ] = False,
    skip_other_rooms: Annotated[
        bool, typer.Option("--skip-other-rooms", help="Leave out rooms that this bridge lacks.")
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add and change lessons from a file: all of it, or nothing."""
    options = given(
        kind="lessons", room=room, group=group, dates=dates, encoding=encoding, sheet=sheet
    )
    flags = given(
        dry_run=dry_run, plan=plan, remove_missing=remove_missing, skip_other_rooms=skip_other_rooms
    )
    import_file(config, file, options | flags)


def _show(*lessons: Mapping[str, Any]) -> None:
    def row(lesson: Mapping[str, Any]) -> list[object]:
        term = {"from": lesson["valid_from"], "until": lesson["valid_until"]}
        remarks = [f"{name} {day}" for name, day in term.items() if day]
        remarks += [f"cancelled days: {len(lesson['cancelled'])}"] * bool(lesson["cancelled"])
        named = (lesson[name] for name in ("id", "name", "room", "group"))
        return [*named, Window.from_json(lesson), lesson["late_after_minutes"], ", ".join(remarks)]

    print_table(
        ["Id", "Name", "Room", "Group", "Hours", "Late after", "Term"], list(map(row, lessons))
    )
