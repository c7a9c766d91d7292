"""Puts the databases of a backup in place of those in a data folder.

The backup is unpacked into a staging folder, checked, and edited by `carry_over`. Only then is it
swapped in. The old databases are moved aside, never deleted.
"""

import contextlib
import json
import shutil
import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import tzinfo
from pathlib import Path

from tapgate.access.people import Person
from tapgate.access.restoring.carry_over import (
    carry_into_roster,
    erase_again,
    readmitted_people,
    with_ids_of_backup,
)
from tapgate.access.restoring.current_state import CurrentState, read_current_state
from tapgate.common.errors import TapgateError
from tapgate.store import files
from tapgate.store.backup import swap
from tapgate.store.backup.archive import FORMAT, MANIFEST
from tapgate.store.data_folder import DataFolder, FolderInUseError
from tapgate.store.files import JOURNAL, ROSTER
from tapgate.store.journal.offline import OfflineJournal, edit_journal, read_journal
from tapgate.store.lockdown_file import read_lockdown, write_lockdown
from tapgate.store.roster.notes import JOIN_NOTE, MEMBERSHIP_NOTE
from tapgate.store.roster.offline import edit_roster, read_roster
from tapgate.store.sqlite import SqliteError, check_integrity

_MAX_MANIFEST_BYTES = 10_000


@dataclass(frozen=True, slots=True)
class Restored:
    """What a restore has done."""

    time: str
    """When the backup was made."""
    names: list[str]
    """The file names of the databases that were restored."""
    replaced: Path | None
    """The folder that has what was there before."""
    readmitted: list[Person]
    """The people who are back or have a working card again, as far as that is known."""
    knows_lost_cards: bool
    """Whether the data folder could tell which cards have been lost since the backup."""
    is_in_lockdown: bool


@dataclass(frozen=True, slots=True)
class _Manifest:
    time: str
    bridge: str | None
    is_in_lockdown: bool


def restore(
    backup: Path,
    folder: Path,
    bridge: str,
    zone: tzinfo | None,
    names: Collection[str],
    *,
    from_any: bool,
    is_member: bool,
) -> Restored:
    """Restore the databases with these file `names`, as far as the backup has them.

    The backup must be from this `bridge`, unless `from_any` is set. `is_member` says whether the
    config makes it a member of a site. Raises TapgateError.
    """
    with _explaining_errors(backup, folder), zipfile.ZipFile(backup) as archive, _locked(folder):
        swap.clean_up_after_kill(folder)
        manifest = _read_manifest(archive, backup)
        expected_bridge = None if from_any else bridge
        _require_bridge(backup, manifest.bridge, expected_bridge)
        available = [name for name in files.DATABASES if name in archive.namelist()]
        chosen = [name for name in available if name in names]
        if not chosen:
            raise TapgateError(f"{backup} has no {' and no '.join(names)}.")
        lockdown = read_lockdown(folder)
        is_in_lockdown = lockdown.is_on

        with swap.staging(folder) as staging:
            # A database that is not chosen is checked too, for its version and its bridge.
            for name in available:
                _unpack(archive, staging / name)
                _check(staging / name, backup, expected_bridge, is_chosen=name in chosen)
                if name not in chosen:
                    (staging / name).unlink()
            current = read_current_state(folder, zone)
            if is_member and ROSTER in chosen and (current.has_joined_site or current.last_join):
                _require_copy_of_hub(staging / ROSTER, backup)
            if len(chosen) == 1:
                _require_same_ids(staging / chosen[0], backup, current)
            readmitted = _edit_copies(staging, bridge, current)
            if manifest.is_in_lockdown and ROSTER in chosen:
                is_in_lockdown = True
                write_lockdown(folder, lockdown.begun())
                files.sync(folder / files.LOCKDOWN)
            replaced = swap.swap_in(staging, folder)
    knows_lost_cards = bool(current.people)
    return Restored(manifest.time, chosen, replaced, readmitted, knows_lost_cards, is_in_lockdown)


@contextlib.contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold the data folder's lock, creating the folder if need be."""
    is_new = not path.exists()
    folder = DataFolder(path)
    try:
        folder.lock()
    except FolderInUseError as error:
        raise TapgateError(f"A bridge is running on {path}. Stop it first.") from error
    try:
        if is_new:
            files.copy_owner(path, path.parent)
        yield
    finally:
        folder.unlock()


@contextlib.contextmanager
def _explaining_errors(backup: Path, folder: Path) -> Iterator[None]:
    try:
        yield
    # A RuntimeError is for a zip file with a password, or an unknown compression.
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, SqliteError) as error:
        message = f"{backup} is damaged, or is no backup ({error}). Nothing has been changed."
        raise TapgateError(message) from error
    except OSError as error:
        raise TapgateError(f"Cannot restore {backup} to {folder}: {error.strerror}.") from error


def _read_manifest(archive: zipfile.ZipFile, backup: Path) -> _Manifest:
    try:
        with archive.open(MANIFEST) as file:
            manifest = json.loads(file.read(_MAX_MANIFEST_BYTES))
        if manifest["backup"] > FORMAT:
            raise TapgateError(f"{backup} is from a newer Tapgate. Upgrade this one.")
        return _Manifest(str(manifest["time"]), manifest.get("bridge"), "lockdown" in manifest)
    except (LookupError, ValueError, TypeError) as error:
        raise zipfile.BadZipFile(f"it has no readable {MANIFEST}") from error


def _unpack(archive: zipfile.ZipFile, copy: Path) -> None:
    size = archive.getinfo(copy.name).file_size
    if size > shutil.disk_usage(copy.parent).free:
        raise OSError(0, f"there is no room for the {size / 1e6:.0f} MB of its {copy.name}")
    copy.touch(0o640)
    with archive.open(copy.name) as packed, copy.open("wb") as file:
        shutil.copyfileobj(packed, file)


def _check(copy: Path, backup: Path, expected_bridge: str | None, *, is_chosen: bool) -> None:
    """Refuse a database that is too new, is from another bridge, or is chosen but damaged."""
    bridge = None
    try:
        with files.reading(copy) as connection:
            if is_chosen:
                check_integrity(connection)
            if copy.name == JOURNAL:
                bridge = OfflineJournal(connection).bridge_id()
    except TapgateError as error:
        raise TapgateError(f"{backup} is from a newer Tapgate. Upgrade this one.") from error
    _require_bridge(backup, bridge, expected_bridge)


def _require_bridge(backup: Path, found: str | None, expected: str | None) -> None:
    if expected and found not in (None, expected):
        raise TapgateError(
            f"{backup} is from the bridge {found!r}, not '{expected}'. "
            "If that is meant, add --force."
        )


def _require_copy_of_hub(copy: Path, backup: Path) -> None:
    """Refuse a roster that would silently take a member out of its site."""
    with read_roster(copy) as roster:
        if not roster.notes.get(MEMBERSHIP_NOTE):
            raise TapgateError(
                f"{backup} is from before this bridge joined its site. Restore a later backup. To "
                "go back to working alone, run `tapgate site leave` first."
            )


def _require_same_ids(copy: Path, backup: Path, current: CurrentState) -> None:
    """Refuse one database alone if a join has changed people's ids in the other since."""
    if copy.name == JOURNAL:
        with read_journal(copy) as journal:
            last_join = journal.last_join()
    else:
        with read_roster(copy) as roster:
            last_join = roster.notes.get(JOIN_NOTE)
    if current.last_join not in (None, last_join):
        raise TapgateError(
            f"{backup} is from before this bridge joined its site, which has changed people's ids. "
            "Restore a later backup, or both the roster and the journal of this one."
        )


def _edit_copies(staging: Path, bridge: str, current: CurrentState) -> list[Person]:
    """Make the unpacked databases fit to use. Return the people who have a working card again."""
    has_roster = (staging / ROSTER).exists()
    if (staging / JOURNAL).exists():
        with edit_journal(staging / JOURNAL) as journal:
            # With the roster, erased people come back whole. That is how a mistake is undone.
            if not has_roster:
                erase_again(journal, current)
            # This bridge must not publish the events of another.
            if journal.bridge_id() not in (None, bridge):
                journal.mark_all_delivered()
    if not has_roster:
        return []
    with edit_roster(staging / ROSTER) as roster:
        current = with_ids_of_backup(current, roster)
        carry_into_roster(roster, current)
        return readmitted_people(roster, current)
