"""Reads the door columns of an access control list from uhppoted, another access control system.

Such a list is a table of people with `Card Number`, `From` and `To`, and a column for each door. A
door's cell is Y, N, or the number of a time profile. The profiles themselves are not in the file.
The right to a door becomes membership of a door group. `person_rows` reads the other columns.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tapgate.access.people import MAX_ID_LENGTH
from tapgate.importing.columns import MappedTable
from tapgate.importing.findings import (
    DOOR_GROUP_PREFIX,
    NO_KEYPAD_NOTE,
    Column,
    Entry,
    FileError,
    Findings,
)
from tapgate.importing.job import Job
from tapgate.importing.names import Places, normalize_name
from tapgate.importing.person_columns import DOOR_FIELD

_REQUIRED_TITLES = frozenset({"cardnumber", "from", "to"})
_TITLES_OF_NO_DOOR = _REQUIRED_TITLES | {"pin"}
_TIME_PROFILES = range(2, 255)
_MAX_PROFILE_SUFFIX_LENGTH = len("-profile-254")


class DoorColumn(NamedTuple):
    column: Column
    door: str | None
    """The id of the bridge's door that has the column's name, if there is one."""


def find_door_columns(table: MappedTable, job: Job) -> list[DoorColumn]:
    """Return the door columns, or none if the table is not uhppoted's.

    Raises FileError unless the cards' format has been given.
    """
    by_title = {normalize_name(column.title): column for column in table.columns}
    if not _REQUIRED_TITLES.issubset(by_title):
        return []
    door_columns = _possible_door_columns(table, job.doors)
    card_column = by_title["cardnumber"].index
    card_numbers = [_normalize_cell(cells[card_column]) for _, cells in table.rows]

    # An ordinary table may have a column of Y and N too. Unless one is named after a door of this
    # bridge, the table must also look like uhppoted's: decimal cards, and no ids or groups.
    names_known_door = any(door for _, door in door_columns)
    has_ids_or_groups = bool(table.having("id", "groups"))
    looks_like_uhppoted = all(map(str.isdecimal, card_numbers)) and not has_ids_or_groups
    if not door_columns or not (names_known_door or looks_like_uhppoted):
        return []

    if not job.options.cards:  # The user has not said in which byte order the numbers are.
        raise FileError("This is a list of uhppoted's, whose cards are decimal.", "cards")
    for column, _ in door_columns:
        column.field = DOOR_FIELD  # A door may be called Staff, like a column of names.
        column.source = "values"
    if "pin" in by_title:
        job.findings.add_general_note(NO_KEYPAD_NOTE)
    if all(map(_may_be_wiegand_26, card_numbers)):
        job.findings.add_general_note(
            "These numbers look like Wiegand-26, which holds only three bytes of a UID. If so, no "
            "card will match. Compare one with the UID that a tap of its card shows."
        )
    return door_columns


def add_door_groups(
    entry: Entry, cells: Sequence[str], door_columns: Sequence[DoorColumn], findings: Findings
) -> None:
    """Add a door group to the entry for each door that its row allows."""
    groups = []
    for column, door in door_columns:
        permission = _normalize_cell(cells[column.index])
        group = (DOOR_GROUP_PREFIX + (door or normalize_name(column.title)))[:MAX_ID_LENGTH]
        if permission == "Y":
            groups.append(group)
            findings.door_groups[group] = door
        elif permission.isdecimal() and int(permission) in _TIME_PROFILES:
            # The profile's hours are unknown, so it gets a group of its own that opens no door.
            stem = group[: MAX_ID_LENGTH - _MAX_PROFILE_SUFFIX_LENGTH]
            profile_group = f"{stem}-profile-{int(permission)}"
            groups.append(profile_group)
            findings.door_groups[profile_group] = None
        elif permission not in ("N", ""):
            problem = f"{column.title}: expected Y, N or a time profile from 2 to 254."
            findings.add_problem(entry.row, problem)
    # Without a column of groups, only the person's door groups are replaced.
    entry.keeps_other_groups = "groups" not in entry.fields
    entry.fields["groups"] = (*entry.fields.get("groups", ()), *groups)


def _possible_door_columns(table: MappedTable, doors: Places) -> list[DoorColumn]:
    """Return the columns that are named after a door, and the unknown ones that hold a Y or N."""
    door_columns = []
    for column in table.columns:
        title = normalize_name(column.title)
        if title in _TITLES_OF_NO_DOOR or column.is_chosen:
            continue
        if door := doors.find(column.title):
            door_columns.append(DoorColumn(column, door))
        elif (not column.field or column.rank > 0) and _has_yes_or_no(table.cells_in(column)):
            door_columns.append(DoorColumn(column, None))
    return door_columns


def _has_yes_or_no(cells: Iterable[str]) -> bool:
    return any(_normalize_cell(cell) in ("Y", "N") for cell in cells)


def _may_be_wiegand_26(number: str) -> bool:
    """Return whether a number may be a facility code followed by five digits that fit 16 bits."""
    return bool(re.fullmatch(r"\d{1,8}", number)) and int(number[-5:]) < 2**16


def _normalize_cell(cell: str) -> str:
    return cell.strip().upper()
