"""The file `join.json`, by which `tapgate site join` has the bridge rewrite its ids.

The bridge does that just before it starts, while no tap or request can bring in an old id. The
journal and the roster each record the join's id in the transaction that changes them, so a bridge
that is killed in between does the rest at its next start.
"""

import contextlib
import json
import logging
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

from tapgate.site.joining.contents import RosterContents
from tapgate.site.membership import Membership
from tapgate.store import files
from tapgate.store.data_folder import DataFolder
from tapgate.store.erasure import removal_key
from tapgate.store.journal.offline import OfflineJournal, edit_journal
from tapgate.store.roster.notes import JOIN_NOTE
from tapgate.store.roster.offline import edit_roster
from tapgate.store.roster.tables import RosterTables
from tapgate.store.sqlite import SqliteError, reason_of

_LOGGER = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class PendingJoin:
    """A join that the hub has accepted. The field names are the format of the file."""

    hub: str
    epoch: str
    revision: int
    """With the epoch, the state of the hub's roster once it had this bridge's records."""
    roster_digest: str
    """The digest of this bridge's roster, for which the join was planned."""
    new_ids: Mapping[str, Mapping[str, str]]
    id: str = field(default_factory=lambda: os.urandom(8).hex())

    def write(self, folder: Path) -> None:
        """Raises OSError."""
        files.create_whole(folder / files.PENDING_JOIN, json.dumps(asdict(self)).encode())


def is_join_pending(folder: Path) -> bool:
    return os.path.exists(folder / files.PENDING_JOIN)  # noqa: PTH110 (This one never raises.)


def finish_join(folder: Path, hub: str | None) -> None:
    """Carry out a pending join, if it is with the hub that the config names.

    A fault of the disk is logged, and the join stays pending. Raises TapgateError if another bridge
    is using the folder.
    """
    path = folder / files.PENDING_JOIN
    data_folder = DataFolder(folder)
    try:
        data_folder.lock()
        join = PendingJoin(**json.loads(path.read_bytes()))
        if join.hub == hub:
            _rewrite(folder, join)
        path.unlink()
    except (OSError, SqliteError, ValueError, TypeError) as error:
        _LOGGER.error("site: cannot finish joining (%s). Mend that, and reload.", reason_of(error))
    finally:
        data_folder.unlock()


def _rewrite(folder: Path, join: PendingJoin) -> None:
    # The journal is committed first, because the roster's note says that all has been done.
    with edit_roster(folder / files.ROSTER) as roster, contextlib.ExitStack() as stack:
        if roster.notes.get(JOIN_NOTE) == join.id:
            return
        journal = None
        if (folder / files.JOURNAL).exists():
            journal = stack.enter_context(edit_journal(folder / files.JOURNAL))
        has_begun = journal is not None and journal.last_join() == join.id
        if not has_begun and RosterContents.read(roster).digest() != join.roster_digest:
            _LOGGER.error("site: the roster has changed while it was joining. Join again.")
            return
        if journal:
            _erase_waiting_people(roster, journal)
            journal.rename_people(join.new_ids["person"], join.id)
        _rewrite_roster(roster, join)
    _LOGGER.info("site: joined '%s'", join.hub)


def _erase_waiting_people(roster: RosterTables, journal: OfflineJournal) -> None:
    """Finish erasures now, because someone else may be about to get an erased person's id."""
    person_ids = set(roster.erasures.all())
    if person_ids:
        mentions = [each for each in journal.person_mentions() if each.person_id in person_ids]
        journal.erase_people_from(each.seq for each in mentions)
        roster.erasures.delete(person_ids)


def _rewrite_roster(roster: RosterTables, join: PendingJoin) -> None:
    roster.changes.stop_tracking()
    roster.activity_log.stop_tracking()
    roster.activity_copies.forget_positions()
    # From now on, imports run at the hub.
    roster.imported_people.clear()
    roster.missing_people.clear()
    roster.imported_lessons.clear()
    roster.renames.rename_people(join.new_ids["person"])
    for new_id in join.new_ids["person"].values():
        # Otherwise a restored journal would be erased of this person, for one who had the id.
        roster.removals.delete(removal_key(new_id))
    roster.renames.rename_lessons(join.new_ids["lesson"])
    roster.renames.rename_groups_of_sittings(join.new_ids["group"])
    Membership(join.hub, join.epoch, join.revision).write(roster)
    roster.notes.set(JOIN_NOTE, join.id)
