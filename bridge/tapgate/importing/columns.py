"""Works out which field each column of an imported table holds, from the titles in its header.

The known titles are in `person_columns` and `lesson_rows`. This module has what both use.
"""

import re
from collections.abc import Callable, Container, Mapping, Sequence

from tapgate.access.people import folded
from tapgate.importing.findings import FileError, Findings

MAX_MATCHED_TITLE_LENGTH = 100
"""Only this much of a title is looked at, so that a huge cell cannot make the patterns slow."""


def normalize_name(name: str) -> str:
    """Reduce a title or a name to lower-case letters and digits, so that its spellings match."""
    return re.sub(r"[\W_]", "", folded(name))


def index_titles(titles_by_field: Mapping[str, str]) -> dict[str, str]:
    """Turn each field's titles, given with spaces between them, into a map from title to field."""
    return {title: field for field, titles in titles_by_field.items() for title in titles.split()}


def look_up_title(title: str, field_by_title: Mapping[str, str]) -> str | None:
    """Return the field that a title names. It may name it in two languages, like 姓名/Name."""
    normalized = normalize_name(title)
    if normalized in field_by_title:
        return field_by_title[normalized]
    latin_and_other_parts = re.findall("[a-z]+|[^a-z]+", normalized)
    fields = {field_by_title.get(part) for part in latin_and_other_parts}
    return fields.pop() if len(fields) == 1 else None


def map_columns(
    titles: Sequence[str], field_of: Callable[[str], str | None], repeatable: Sequence[str] = ()
) -> dict[int, str]:
    """Return the field of each known column, by the column's index.

    Raises FileError if two columns hold the same field, unless that is one of `repeatable`.
    """
    columns: dict[int, str] = {}
    title_by_field: dict[str, str] = {}
    for index, title in enumerate(titles):
        field = field_of(title)
        if not field:
            continue
        if field in title_by_field and field not in repeatable:
            problem = f"The columns '{title_by_field[field]}' and '{title}' both mean {field}."
            raise FileError(f"{problem} Rename one.")
        title_by_field[field] = title
        columns[index] = field
    return columns


def note_unused_columns(titles: Sequence[str], used: Container[int], findings: Findings) -> None:
    unused = [title for index, title in enumerate(titles) if title and index not in used]
    if unused:
        findings.add_general_note(f"These columns are not imported: {', '.join(unused)}.")
