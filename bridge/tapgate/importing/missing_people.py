"""Finds the people whom an import disables or erases because they are not in its file."""

from collections.abc import Container
from dataclasses import dataclass

from tapgate.access.people import Person
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.importing.job import Job
from tapgate.importing.person_matching import KnownPeople

# A file that would disable more than this many people, and more than this share, may be cut short.
_USUAL_LEAVERS = 5
_USUAL_SHARE_OF_LEAVERS = 1 / 5


@dataclass(frozen=True, slots=True)
class MissingPeople:
    """The people in the import's scope who are not in the file."""

    by_key: dict[bytes, Person]
    scope: str | None = None
    """The group to which the import is limited."""
    warning: str | None = None
    """Why the user must confirm the import, if it would disable unusually many."""


def find_missing_people(
    job: Job, transaction: RosterTransaction, known: KnownPeople, in_file: Container[bytes]
) -> MissingPeople:
    """`in_file` has the `id_key` of each person in the file. Raises FileError."""
    options = job.options
    if not options.remove_missing and not options.disable_missing:
        return MissingPeople({})
    group = job.scope_group(transaction)
    in_scope = {
        key: person for key, person in known.by_key.items() if not group or group in person.groups
    }
    missing = {key: person for key, person in in_scope.items() if key not in in_file}

    # Those who were disabled earlier do not count, or years of leavers would blunt this check.
    enabled = sum(person.enabled for person in in_scope.values())
    leavers = sum(person.enabled for person in missing.values())
    if options.disable_missing and leavers > max(_USUAL_LEAVERS, enabled * _USUAL_SHARE_OF_LEAVERS):
        scope = f"{enabled} people in '{group}'" if group else f"{enabled} people"
        warning = f"This would disable {leavers} of {scope}, which is more than a fifth."
        return MissingPeople(missing, group, f"{warning} Check that the file is whole.")
    return MissingPeople(missing, group)
