"""Reads the door columns of an access control list from uhppoted, another access control system.

Such a list is a table of people with `Card Number`, `From` and `To`, and a column for each door. A
door's cell is Y, N, or the number of a time profile. The profiles themselves are not in the file.
The right to a door becomes membership of a door group. `person_rows` reads the other columns.
"""

import re
from collections.abc import Mapping, Sequence

from tapgate.access.people import MAX_ID_LENGTH
from tapgate.importing.card_numbers import DECIMAL_ADVICE
from tapgate.importing.columns import normalize_name
from tapgate.importing.findings import (
    DOOR_GROUP_PREFIX,
    NO_KEYPAD_NOTE,
    Entry,
    FileError,
    Findings,
)
from tapgate.importing.job import Job
from tapgate.importing.tables import Row

_REQUIRED_TITLES = frozenset({"cardnumber", "from", "to"})
_TITLES_OF_NO_DOOR = _REQUIRED_TITLES | {"pin", ""}
_TIME_PROFILES = range(2, 255)
_MAX_PROFILE_SUFFIX_LENGTH = len("-profile-254")


def find_door_columns(
    titles: Sequence[str], columns: Mapping[int, str], rows: Sequence[Row], job: Job
) -> dict[int, str | None]:
    """Return the door columns by index, each with the id of the bridge's door of that name, if any.

    The result is empty if the table is not uhppoted's. `columns` has the columns that were
    recognised as a person's fields. Raises FileError unless the cards' format has been given.
    """
    titles = [normalize_name(title) for title in titles]
    if not _REQUIRED_TITLES.issubset(titles):
        return {}
    door_columns = _possible_door_columns(titles, columns, rows, job.doors)
    card_column = titles.index("cardnumber")
    card_numbers = [_normalize_cell(cells[card_column]) for _, cells in rows]

    # An ordinary table may have a column of Y and N too. Unless one is named after a door of this
    # bridge, the table must also look like uhppoted's: decimal cards, and no ids or groups.
    names_known_door = any(door_columns.values())
    has_ids_or_groups = bool({"id", "groups"} & set(columns.values()))
    looks_like_uhppoted = all(map(str.isdecimal, card_numbers)) and not has_ids_or_groups
    if not door_columns or not (names_known_door or looks_like_uhppoted):
        return {}

    if not job.options.cards:  # The user has not said in which byte order the numbers are.
        raise FileError(f"This is a list of uhppoted's, whose cards are decimal: {DECIMAL_ADVICE}.")
    if "pin" in titles:
        job.findings.add_general_note(NO_KEYPAD_NOTE)
    if all(map(_may_be_wiegand_26, card_numbers)):
        job.findings.add_general_note(
            "These numbers look like Wiegand-26, which holds only three bytes of a UID. If so, no "
            "card will match. Check one against `tapgate watch`."
        )
    return door_columns


def add_door_groups(
    entry: Entry,
    cells: Sequence[str],
    titles: Sequence[str],
    door_columns: Mapping[int, str | None],
    findings: Findings,
) -> None:
    """Add a door group to the entry for each door that its row allows."""
    groups = []
    for index, door in door_columns.items():
        permission = _normalize_cell(cells[index])
        group = (DOOR_GROUP_PREFIX + (door or normalize_name(titles[index])))[:MAX_ID_LENGTH]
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
            problem = f"{titles[index]}: expected Y, N or a time profile from 2 to 254."
            findings.add_problem(entry.row, problem)
    # Without a column of groups, only the person's door groups are replaced.
    entry.keeps_other_groups = "groups" not in entry.fields
    entry.fields["groups"] = (*entry.fields.get("groups", ()), *groups)


def _possible_door_columns(
    titles: Sequence[str], columns: Mapping[int, str], rows: Sequence[Row], doors: Mapping[str, str]
) -> dict[int, str | None]:
    """Return the columns that are named after a door, and the unknown ones that hold a Y or N."""
    door_by_title = {}
    for door_id, name in doors.items():
        door_by_title[normalize_name(name)] = door_id
        door_by_title[normalize_name(door_id)] = door_id

    door_columns: dict[int, str | None] = {}
    for index, title in enumerate(titles):
        if title in _TITLES_OF_NO_DOOR:
            continue
        if title in door_by_title:
            door_columns[index] = door_by_title[title]
        elif index not in columns and _has_yes_or_no(rows, index):
            door_columns[index] = None
    return door_columns


def _has_yes_or_no(rows: Sequence[Row], column: int) -> bool:
    values = (_normalize_cell(cells[column]) for _, cells in rows)
    return any(value and value in "YN" for value in values)


def _may_be_wiegand_26(number: str) -> bool:
    """Return whether a number may be a facility code followed by five digits that fit 16 bits."""
    return bool(re.fullmatch(r"\d{1,8}", number)) and int(number[-5:]) < 2**16


def _normalize_cell(cell: str) -> str:
    return cell.strip().upper()
