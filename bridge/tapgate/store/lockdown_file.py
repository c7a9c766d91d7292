"""The bridge's lockdown, and the state file `lockdown.json` that holds it."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from tapgate.store import files
from tapgate.store.state_file import ERRORS_OF_READING, StateStore, read_fields, write_fields

FORMAT = 1
_FILE_BYTES = 4096

_LOGGER = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class SiteCommand:
    """One `site/lockdown` request, by which a hub has begun or ended the lockdown of its site."""

    id: str
    is_on: bool
    earlier_ids: tuple[str, ...] = ()
    """At the hub, the ids of the commands that this one replaces, newest first."""


@dataclass(frozen=True, slots=True)
class Lockdown:
    """Whether the whole bridge is in lockdown, and which doors have been taken out of it."""

    is_on: bool = False
    released_doors: frozenset[str] = frozenset()
    is_only_from_site: bool = False
    """Whether it is on only because of the site's lockdown. Otherwise it is the bridge's own."""
    site_command: SiteCommand | None = None
    """The latest that the bridge has carried out. Its lockdown may have been ended here since."""

    @property
    def is_site_on(self) -> bool:
        """Whether the site is in lockdown, as far as this bridge knows."""
        return self.site_command is not None and self.site_command.is_on

    def covers(self, door: str) -> bool:
        return self.is_on and door not in self.released_doors

    def begun(self) -> Self:
        """Return a lockdown of the bridge's own, which covers every door."""
        return replace(self, is_on=True, released_doors=frozenset(), is_only_from_site=False)

    def ended(self) -> Self:
        return replace(self, is_on=False, released_doors=frozenset(), is_only_from_site=False)

    def after(self, command: SiteCommand) -> Self:
        """Return the state after a command of the site. A lockdown of the bridge's own stays."""
        is_own = self.is_on and not self.is_only_from_site
        if command.is_on:
            return replace(self.begun(), is_only_from_site=not is_own, site_command=command)
        return replace(self if is_own else self.ended(), site_command=command)

    def without_site(self) -> Self:
        """Return the state for a bridge that is in no site. Its doors stay as they are."""
        return replace(self, is_only_from_site=False, site_command=None)


def read_lockdown(folder: Path) -> Lockdown:
    """A file that cannot be read counts as a lockdown. Raises TapgateError if it is too new."""
    path = folder / files.LOCKDOWN
    try:
        stored = read_fields(path, FORMAT)
        lockdown = Lockdown(stored["on"] is not False, frozenset(stored["released_doors"]))
        if site := stored.get("site"):
            command = SiteCommand(str(site["id"]), bool(site["on"]), tuple(site["earlier_ids"]))
            return replace(
                lockdown, is_only_from_site=site["only_from_site"] is True, site_command=command
            )
        return lockdown
    except FileNotFoundError:
        return Lockdown()
    except ERRORS_OF_READING as error:
        _LOGGER.error(
            "lockdown: cannot read %s (%s), so all doors are taken to be in lockdown. "
            "If they should not be, run `tapgate door lockdown --end --here`.",
            path,
            error,
        )
        return Lockdown(is_on=True)


def write_lockdown(folder: Path, lockdown: Lockdown) -> None:
    """Raises OSError."""
    stored = {
        "format": FORMAT,
        "on": lockdown.is_on,
        "released_doors": sorted(lockdown.released_doors),
    }
    if command := lockdown.site_command:
        stored["site"] = {
            "id": command.id,
            "on": command.is_on,
            "earlier_ids": command.earlier_ids,
            "only_from_site": lockdown.is_only_from_site,
        }
    write_fields(folder / files.LOCKDOWN, stored, _FILE_BYTES)


class LockdownStore(StateStore[Lockdown]):
    """Holds the lockdown in memory and in its file."""

    def __init__(self, folder: Path) -> None:
        super().__init__(
            folder / files.LOCKDOWN,
            read_lockdown(folder),
            lambda lockdown: write_lockdown(folder, lockdown),
            "A lockdown still works, but a restart would undo its start or its end.",
        )
