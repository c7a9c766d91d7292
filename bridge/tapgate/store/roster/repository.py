"""The base class of the roster's repositories, and the executors that run their SQL.

A repository does not know which connection it is on. Its executor is either part of a transaction,
or one of `RosterDatabase`'s connections for reading.
"""

import sqlite3
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar

from tapgate.common import json_codec

RowT = TypeVar("RowT")

Record = dict[str, Any]
"""A person, group, holiday or lesson, as the JSON object in its table's column `record`."""


NEXT_CORRECTED_AT = "max(:now, coalesce(corrected_at, 0) + 0.001)"
"""The SQL expression for the time of a row's new correction. It is later than the last even if the
clock has been set back, because a site's hub keeps whichever correction is the later."""


class Executor(ABC):
    """Runs SQL statements on the roster.

    The `values` fill a statement's `?`. For parameters like `:name`, give one dict instead.
    """

    @abstractmethod
    def query(self, sql: str, *values: object, parse: Callable[..., RowT]) -> list[RowT]:
        """Return the result of `parse` for each row. `parse` gets the columns as its arguments."""

    @abstractmethod
    def execute(self, sql: str, *values: object) -> sqlite3.Cursor:
        """Make a change, or read rows one by one. This works only inside a transaction."""

    def first(self, sql: str, *values: object, parse: Callable[..., RowT]) -> RowT | None:
        """Run a query that gives at most one row, and return that row or None."""
        rows = self.query(sql, *values, parse=parse)
        return rows[0] if rows else None


class TransactionExecutor(Executor):
    """Runs statements on a connection whose owner has begun a transaction, and handles errors."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def query(self, sql: str, *values: object, parse: Callable[..., RowT]) -> list[RowT]:
        return [parse(*row) for row in self.execute(sql, *values)]

    def execute(self, sql: str, *values: object) -> sqlite3.Cursor:
        return self._connection.execute(sql, parameters_of(values))


class Repository:
    """The SQL for one kind of record.

    A method that changes anything, or that returns an iterator, needs a transaction.

    Some methods take `decode`, a function that makes the caller's own type from what is stored. It
    runs as part of the query, so that a record which it cannot read is reported as damage.
    """

    def __init__(self, executor: Executor) -> None:
        self._sql = executor


def parameters_of(values: tuple[object, ...]) -> tuple[object, ...] | dict[str, object]:
    """Return an executor's `values` as `sqlite3` takes them."""
    if len(values) == 1 and isinstance(values[0], dict):
        return values[0]
    return values


def as_tuple(*columns: Any) -> tuple[Any, ...]:
    """A `parse` function that leaves a row as it is."""
    return columns


def to_json_text(value: object) -> str:
    return json_codec.encode(value).decode()
