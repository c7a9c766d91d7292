"""Fills a roster with a month of made-up marks, for the benchmarks of reports.

The marks are generated inside SQLite, because there may be millions. They are for March 2026, and
for the people whose ids are the numbers from 0, taken in classes of `CLASS_SIZE`.
"""

import contextlib
from pathlib import Path

from tapgate.store.roster.database import RosterDatabase

CLASS_SIZE = 25
_SCHOOL_DAYS = 22
_LESSONS_PER_DAY = 6
LESSONS_PER_CLASS = _SCHOOL_DAYS * _LESSONS_PER_DAY

# The table `n` has the numbers from 0 to just below the statement's parameter.
_NUMBERS = "WITH RECURSIVE n(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM n WHERE n + 1 < ?)"
_INSERT_SITTINGS = f"""{_NUMBERS} INSERT INTO sittings
    SELECT printf('2026-03-%02d', n / {_LESSONS_PER_DAY} % {_SCHOOL_DAYS} + 1),
        printf('class%d-%d', n / {LESSONS_PER_CLASS}, n % {_LESSONS_PER_DAY}),
        'Lesson', 'room', n / {LESSONS_PER_CLASS}, 0, 0, 0, 0, 0, 0, 2 FROM n
    WHERE n / {LESSONS_PER_CLASS} % ? = ?
"""
# One mark in twenty is absent, and one in twenty late. All have the same time of their tap.
_INSERT_MARKS = f"""{_NUMBERS} INSERT INTO marks (date, lesson, person, status, tapped_at)
    SELECT date, lesson, grp * {CLASS_SIZE} + n, CASE abs(random()) % 20 WHEN 0 THEN 'absent'
        WHEN 1 THEN 'late' ELSE 'present' END, 1772352000.5 FROM sittings CROSS JOIN n
"""


def add_month_of_marks(data_folder: Path, pupils: int, part: int = 0, parts: int = 1) -> int:
    """Add the marks of as many whole classes as `pupils` fill, and return the number of marks.

    To spread a school over several bridges, give each another `part` of the `parts`.
    """
    sittings = pupils // CLASS_SIZE * LESSONS_PER_CLASS
    with contextlib.closing(RosterDatabase(data_folder)) as database, database.writing() as tables:
        tables.executor.execute(_INSERT_SITTINGS, sittings, parts, part)
        tables.executor.execute(_INSERT_MARKS, CLASS_SIZE)
        return tables.executor.query("SELECT count(*) FROM marks", parse=int)[0]
