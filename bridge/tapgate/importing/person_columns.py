"""The rules for the columns of an imported table of people.

A column that is not understood is usually harmless, and gets a note. But one that looks as if it
limits access stops the import, because leaving it out could let a leaver in.
"""

import re
from collections.abc import Sequence
from datetime import date

from tapgate.access.people import checked_id
from tapgate.importing import yes_no
from tapgate.importing.card_numbers import looks_like_card_number, looks_like_uid
from tapgate.importing.columns import (
    MappedTable,
    TableKind,
    ask_about,
    keep_best_columns,
    mostly,
    note_unused_columns,
)
from tapgate.importing.dates import looks_like_date, mentioned_year
from tapgate.importing.findings import Column, FileError, Findings
from tapgate.importing.vocabulary import UNKNOWN, Match, load_vocabulary

LIST_FIELDS = ("cards", "lost_cards", "groups")
"""The fields that hold lists. Each may have several columns, such as Card 1 and Card 2."""
NAME_FIELDS = ("name", "first_name", "last_name")
TICKED_GROUP = "group"
"""The field of a column of ticks, which puts people into the group that its title names."""
TICK_PREFIX = "group:"
"""An entry's field like `group:Laser` says whether the person is in that one group."""
DOOR_FIELD = "door"
"""What a preview shows as the field of a door's column in a list of uhppoted's."""

_VOCABULARY = load_vocabulary("people")
_IDENTIFYING_FIELDS = frozenset({"id", "name", "last_name", "login", "cards"})
_STATUS_HINTS = frozenset({"status", "active", "blocked", "left", "gone", "lost", "validity"})
# Under an unknown title, dates that are all older than this are probably birthdays.
_RECENT_YEARS = 5


def _looks_like_name(cell: str) -> bool:
    is_code = " " not in cell and re.search(r"[\d@]", cell)
    is_a_title = bool(_VOCABULARY.matches(cell))
    has_letters = any(map(str.isalpha, cell))
    return has_letters and not (is_code or is_a_title or yes_no.is_yes_no_or_status(cell))


def _looks_like_id(cell: str) -> bool:
    is_yes_or_no = yes_no.is_yes_or_no(cell) and not cell.isdecimal()
    is_date = looks_like_date(cell) and not cell.isdecimal()
    return " " not in checked_id(cell) and not is_yes_or_no and not is_date


def _is_header(matches: Sequence[Sequence[Match]]) -> bool:
    return any(found[0].field in _IDENTIFYING_FIELDS for found in matches)


PEOPLE_TABLE = TableKind(
    vocabulary=_VOCABULARY,
    value_checks={
        "id": _looks_like_id,
        "name": _looks_like_name,
        "first_name": _looks_like_name,
        "last_name": _looks_like_name,
        "cards": looks_like_card_number,
        "lost_cards": looks_like_card_number,
        "groups": bool,
        TICKED_GROUP: yes_no.is_yes_or_no,
        "valid_from": looks_like_date,
        "valid_until": looks_like_date,
        "enabled": yes_no.is_yes_no_or_status,
        "disabled": yes_no.is_yes_no_or_status,
        "uses": str.isdecimal,
        "login": bool,
    },
    # Of several limits, the strictest counts.
    repeatable_fields=(
        *LIST_FIELDS,
        TICKED_GROUP,
        *("valid_from", "valid_until", "enabled", "disabled"),
    ),
    granting_fields=LIST_FIELDS,
    is_header=_is_header,
    example_header="id, name, card, groups",
)


def settle_columns(table: MappedTable, findings: Findings) -> None:
    """Decide what depends on several columns at once. Raises FileError."""
    if not table.has_known_header or not table.having(*_IDENTIFYING_FIELDS):
        raise PEOPLE_TABLE.no_header_error()
    # Spanish lists have a column for each of two surnames.
    second_surnames = [each for each in table.having("last_name")[1:] if _is_numbered(each)]
    keep_best_columns(table, PEOPLE_TABLE, findings, exempt=second_surnames)
    _drop_lesser_names(table)
    _tell_ticks_from_groups(
        [each for each in table.having("groups", TICKED_GROUP) if each.is_chosen]
    )
    for column in table.having("enabled", "disabled"):
        # One question about the column is more use than a problem in each of its rows.
        has_known_values = any(map(yes_no.is_yes_no_or_status, column.samples))
        if column.samples and not has_known_values and not column.is_chosen:
            column.field = None


def review_unused_columns(table: MappedTable, today: date, findings: Findings) -> None:
    """Ask about each column that is left out and may limit access, and add a note on them all."""
    unclear = table.not_understood()
    for column in unclear:
        if column.was_chosen_earlier:
            ask_about(column, "one that was imported before the header changed", findings)
        elif limit := _suspected_limit(column, table, today):
            ask_about(column, limit, findings)
    note_unused_columns(table.columns, findings)
    ticked = [column.title for column in unclear if _could_be_a_group(column)]
    if ticked:
        note = f"A column of ticks can become a group: {', '.join(ticked)}."
        findings.add_general_note(note, "columns")


def field_of_entry(column: Column) -> str | None:
    """Return the field of an entry to which a column contributes. Raises FileError."""
    match column.field:
        case "first_name" | "last_name":
            return "name"
        case "disabled":
            return "enabled"
        case field if field == DOOR_FIELD:
            return "groups"
        case field if field == TICKED_GROUP:
            return TICK_PREFIX + _group_of_ticks(column)
    return column.field


def _group_of_ticks(column: Column) -> str:
    try:
        return checked_id(" ".join(column.title.split()))
    except ValueError as error:
        raise FileError(f"'{column.title}' cannot be the name of a group: {error}") from error


def _is_numbered(column: Column) -> bool:
    return "ordinal" in _VOCABULARY.hints(column.title)


def _drop_lesser_names(table: MappedTable) -> None:
    """Use a login, or a name like `Preferred name`, only where the table has no better one."""
    has_both_parts = table.having("first_name") and table.having("last_name")
    for column in table.having("name"):
        if has_both_parts and column.rank > 0:
            column.field = None
    for column in table.having("login"):
        column.field = None if table.having(*NAME_FIELDS) else "name"


def _tell_ticks_from_groups(columns: Sequence[Column]) -> None:
    """`group` and `groups` are easily mixed up, so clear values say which the user has meant."""
    for column in columns:
        if _holds_only_ticks(column):
            column.field = TICKED_GROUP
        elif column.samples and not any(map(yes_no.is_yes_or_no, column.samples)):
            column.field = "groups"
    if any(column.field == TICKED_GROUP for column in columns):
        for column in columns:
            if not column.samples:
                column.field = TICKED_GROUP


def _holds_only_ticks(column: Column) -> bool:
    """Ones and zeros alone are not enough, because they may be the numbers of groups."""
    only_numbers = all(map(str.isdecimal, column.samples))
    return not only_numbers and all(map(yes_no.is_yes_or_no, column.samples))


def _could_be_a_group(column: Column) -> bool:
    only_unknown_words = _VOCABULARY.hints(column.title) - {"ordinal", "person"} <= {UNKNOWN}
    return only_unknown_words and _holds_only_ticks(column)


def _suspected_limit(column: Column, table: MappedTable, today: date) -> str | None:
    """Say what a column that is not understood looks like, if that could limit access."""
    hints = _VOCABULARY.hints(column.title)
    if "secret" in hints:
        return None
    if _may_be_status(column, hints, table):
        return "a status"
    if hints & {"other", "login"}:
        return None
    if _may_be_end_date(column, hints, today):
        return "an end date"
    if hints & {"card", "token"} and mostly(looks_like_card_number, column):
        return "card numbers"
    if not table.having("cards") and mostly(looks_like_uid, column):
        return "card numbers"
    return None


def _may_be_status(column: Column, hints: set[str], table: MappedTable) -> bool:
    has_status_word = bool(hints & _STATUS_HINTS) or yes_no.is_status(column.title.strip("?"))
    has_leaver = any(map(yes_no.is_inactive, column.samples))
    holds_statuses = mostly(yes_no.is_status, column) or (has_status_word and has_leaver)
    if "other" in hints:
        # A column like Membership type matters only where no other says who has left.
        return holds_statuses and not table.having("enabled", "disabled", "valid_until")
    if holds_statuses or (hints & {"status", "active", "blocked"} and UNKNOWN not in hints):
        return True
    return has_status_word and mostly(yes_no.is_yes_no_or_status, column)


def _may_be_end_date(column: Column, hints: set[str], today: date) -> bool:
    years = [year for year in map(mentioned_year, column.samples) if year]
    if hints & {"end", "left", "term"}:
        return UNKNOWN not in hints or bool(years) or mostly(looks_like_date, column)
    if hints & {"start", "hired", "admission"} or hints <= {"date", "time"}:
        return False
    is_recent = not years or max(years) >= today.year - _RECENT_YEARS
    only_numbers = all(map(str.isdecimal, column.samples))
    return is_recent and not only_numbers and mostly(looks_like_date, column)
