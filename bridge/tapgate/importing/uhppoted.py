"""uhppoted's access control list: `Card Number`, `From`, `To`, and a column for each door.

A door's cell is Y, N, or the number of a time profile. The profiles are not in the file.
"""

import re
from collections.abc import Mapping, Sequence

from tapgate.access.people import LONGEST_ID
from tapgate.importing.card_numbers import SAY_DECIMAL
from tapgate.importing.columns import bare
from tapgate.importing.findings import DOOR_GROUP, Entry, FileError, Findings
from tapgate.importing.options import Options
from tapgate.importing.tables import Row

_OWN = {"cardnumber", "from", "to"}
_PROFILES = range(2, 255)


def door_columns(
    header: Sequence[str],
    columns: dict[int, str],
    rows: Sequence[Row],
    options: Options,
    doors: Mapping[str, str],
    findings: Findings,
) -> dict[int, str | None]:
    """Empty for any other table. Each has our door, if any, and is taken out of `columns`."""
    titles = list(map(bare, header))
    ours = {bare(spelling): door for door, name in doors.items() for spelling in (name, door)}
    if not set(titles) >= _OWN:
        return {}
    found = {
        at: ours.get(title)
        for at, title in enumerate(titles)
        if title not in (*_OWN, "pin", "")
        and (
            title in ours
            or (at not in columns and any(_cell(c, at) in "YN" for _, c in rows if _cell(c, at)))
        )
    }
    numbers = [_cell(cells, titles.index("cardnumber")) for _, cells in rows]
    is_bare = all(map(str.isdecimal, numbers)) and not {"id", "groups"} & set(columns.values())
    if not (any(found.values()) or (found and is_bare)):
        return {}
    if not options.cards:
        raise FileError(f"This is a list of uhppoted's, whose cards are decimal: {SAY_DECIMAL}.")
    for at in found:
        columns.pop(at, None)
    if "pin" in titles:
        findings.note(
            "Tapgate's readers have no keypad, so a card with a PIN will open without it."
        )
    if all(re.fullmatch(r"\d{1,8}", each) and int(each[-5:]) < 2**16 for each in numbers):
        findings.note(
            "These numbers look like Wiegand-26, which holds only three bytes of a UID. If so, no "
            "card will match. Check one against `tapgate watch`."
        )
    return found


def grant(
    entry: Entry,
    cells: Sequence[str],
    header: Sequence[str],
    rights: Mapping[int, str | None],
    findings: Findings,
) -> None:
    groups = []
    for at, door in rights.items():
        right, group = _cell(cells, at), (DOOR_GROUP + (door or bare(header[at])))[:LONGEST_ID]
        if right.isdecimal() and int(right) in _PROFILES:
            # Without its hours it must open nothing.
            groups.append(group := f"{group[: LONGEST_ID - 12]}-profile-{int(right)}")
            findings.door_groups[group] = None
        elif right == "Y":
            groups.append(group)
            findings.door_groups[group] = door
        elif right not in ("N", ""):
            problem = f"{header[at]}: expected Y, N or a time profile from 2 to 254."
            findings.problems.append((entry.row, problem))
    entry.keeps_other_groups = "groups" not in entry.fields
    entry.fields["groups"] = (*entry.fields.get("groups", ()), *groups)


def _cell(cells: Sequence[str], at: int) -> str:
    return cells[at].strip().upper() if at < len(cells) else ""
