"""The roster: `access.db`, which holds people, groups, door state and attendance.

All SQL of that file is in this package, in one repository class for each kind of record.
`tables.RosterTables` gathers the repositories, and `database.RosterDatabase` hands them out, either
for reading or inside a transaction:

    database.read_for_taps.passages.last(person_id, zone)
    with database.writing() as tables:
        tables.notes.set("clock", value)

Repositories hold no rules. Those are in `tapgate.access` and `tapgate.attendance`, which also
define people, groups, holidays and lessons. Here, these are plain JSON objects. Ids compare without
regard to the case of ASCII letters, and times are in seconds since 1970.
"""
