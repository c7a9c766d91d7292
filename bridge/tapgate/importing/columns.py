"""Reads an imported table, and works out which field each of its columns holds.

A column's field is what the user has chosen, or else what its title says in the `vocabulary`. Where
a title may mean several fields, or is not certain, the column's values decide. Where two columns
could be the same field, the one with the more certain title is taken.

`person_columns` and `lesson_columns` have the rules of the two kinds of table.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from tapgate.importing.findings import Column, FileError, Findings
from tapgate.importing.job import Job
from tapgate.importing.tables import Row, Table, data_rows
from tapgate.importing.vocabulary import Match, Vocabulary

ValueCheck = Callable[[str], object]
"""A function that says whether a cell suits a field. It may raise ValueError to say no."""

_MAX_SAMPLES = 50
_MAX_SAMPLE_LENGTH = 100


@dataclass(frozen=True, slots=True)
class TableKind:
    """What differs between the columns of people and those of lessons."""

    vocabulary: Vocabulary
    value_checks: Mapping[str, ValueCheck]
    """Every field that a column can be, with the check of its values."""
    repeatable_fields: Collection[str]
    """The fields that may have several columns."""
    granting_fields: Collection[str]
    """The fields that give access. For these, a title like `Card (spare)` is not recognised."""
    is_header: Callable[[Sequence[Sequence[Match]]], bool]
    """Says whether a row is a header, from the matches of those of its cells that have any."""
    example_header: str

    def matches(self, title: str) -> list[Match]:
        """Return the fields that a title may name, with the most certain first."""
        if matches := self.vocabulary.matches(title):
            return matches
        without_remarks = self.vocabulary.matches(title, with_remarks=False)
        if not without_remarks or "other" in self.vocabulary.hints(title):
            return []
        return [match for match in without_remarks if match.field not in self.granting_fields]

    def score_header(self, cells: Sequence[str]) -> int:
        """Count the fields that a row names, or return 0 if the row is no header."""
        matches = [found for cell in cells if cell and (found := self.matches(cell))]
        return len({found[0].field for found in matches}) if self.is_header(matches) else 0

    def fits(self, column: Column, field: str) -> bool:
        """Return whether the column is empty, or its values mostly suit the field."""
        return not column.samples or mostly(self.value_checks[field], column)

    def no_header_error(self) -> FileError:
        advice = f"Name the columns in a row: {self.example_header}."
        return FileError(f"No header was found. {advice}", "columns")


@dataclass(frozen=True, slots=True)
class MappedTable:
    """The rows of data in a table, and its columns with their fields."""

    header: list[str]
    columns: list[Column]
    rows: list[Row]
    has_known_header: bool
    """If false, the first row of several cells is taken, so that the user can name its columns."""

    def having(self, *fields: str) -> list[Column]:
        return [column for column in self.columns if column.field in fields]

    def cells_of(self, *fields: str) -> Iterator[str]:
        for column in self.having(*fields):
            yield from self.cells_in(column)

    def cells_in(self, column: Column) -> Iterator[str]:
        return (cells[column.index] for _, cells in self.rows)

    def not_understood(self) -> list[Column]:
        return [column for column in self.columns if column.is_not_understood]


def read_mapped_table(job: Job, kind: TableKind) -> MappedTable:
    """Read the job's file as a table, and add its columns to the findings. Raises FileError."""
    choices = job.column_choices

    def score_with_choices(cells: Sequence[str]) -> int:
        return kind.score_header(cells) or (_count_filled(cells) if choices.is_header(cells) else 0)

    table = job.find_table(score_with_choices)
    has_known_header = table is not None
    table = table or job.find_table(_count_filled)
    if not table:
        raise kind.no_header_error()
    rows = data_rows(table, job.read_rows(table), kind.score_header, job.findings)

    columns = _columns_of(table, rows, kind.vocabulary)
    job.findings.columns = columns
    choices.apply(table.header, columns)
    for column in columns:
        if not column.is_chosen:
            _recognise(column, kind)
    choices.check(columns, kind.value_checks)
    return MappedTable(table.header, columns, rows, has_known_header)


def keep_best_columns(
    table: MappedTable, kind: TableKind, findings: Findings, exempt: Sequence[Column] = ()
) -> None:
    """Leave one column for each field that may not have several. A tie is a problem."""
    rivals_by_field: dict[str, list[Column]] = defaultdict(list)
    for column in table.columns:
        if column.field and column.field not in kind.repeatable_fields and column not in exempt:
            rivals_by_field[column.field].append(column)

    def weakness(column: Column) -> tuple[bool, bool, bool, int]:
        fits = kind.fits(column, column.field or "")
        return not column.is_chosen, not fits, not column.samples, column.rank

    for field, rivals in rivals_by_field.items():
        best, *others = sorted(rivals, key=weakness)
        for other in others:
            if weakness(other) == weakness(best):
                problem = f"The columns '{best.title}' and '{other.title}' both mean {field}."
                findings.add_problem(None, problem, "columns")
            else:
                other.field = None


def note_unused_columns(columns: Iterable[Column], findings: Findings) -> None:
    unused = [column.title for column in columns if not column.field]
    if unused:
        findings.add_general_note(f"These columns are not imported: {', '.join(unused)}.")


def ask_about(column: Column, looks_like: str, findings: Findings) -> None:
    """Refuse the file until the user has chosen a field for the column, or has left it out."""
    problem = f"The column '{column.title}' was not understood, and looks like {looks_like}."
    column.in_question = True
    findings.add_problem(None, problem, "columns")


def mostly(check: ValueCheck, column: Column) -> bool:
    """Return whether at least half of the column's samples pass the check."""
    passed = sum(1 for sample in column.samples if passes(check, sample))
    return passed > 0 and passed >= len(column.samples) / 2


def passes(check: ValueCheck, cell: str) -> bool:
    try:
        return bool(check(cell))
    except ValueError:
        return False


def _count_filled(cells: Sequence[str]) -> int:
    return sum(1 for cell in cells if cell.strip())


def _columns_of(table: Table, rows: Sequence[Row], vocabulary: Vocabulary) -> list[Column]:
    """Return the columns that have a title or values. One without a title is named by its place."""
    columns = []
    for index, title in enumerate(table.titles):
        filled = filter(None, (cells[index].strip() for _, cells in rows))
        samples = [cell[:_MAX_SAMPLE_LENGTH] for cell in itertools.islice(filled, _MAX_SAMPLES)]
        if title or samples:
            is_secret = "secret" in vocabulary.hints(title)
            name = title or f"Column {index + 1}"
            columns.append(Column(index, name, samples, is_secret=is_secret))
    return columns


def _recognise(column: Column, kind: TableKind) -> None:
    """Give a column the most certain field that its title names and its values fit."""
    matches = kind.matches(column.title)
    fitting = [match for match in matches if kind.fits(column, match.field)]
    # A certain title holds even if its values do not fit. Each row then says what is wrong.
    certain = [match for match in matches if match.rank == 0]
    if candidates := fitting or certain:
        column.rank, column.field = candidates[0]
