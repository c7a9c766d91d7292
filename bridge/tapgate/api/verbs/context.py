"""What a verb's handler has to work with: the bridge's components, and facts about its request."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, replace
from datetime import tzinfo
from math import inf
from typing import Any, TypeVar, cast

from tapgate.access.access_control import AccessControl
from tapgate.attendance.service import AttendanceService
from tapgate.card_ops.proof_check import ProofChecker
from tapgate.cards.keys import NamedKey
from tapgate.common.errors import Code, RequestError, configured, suggest
from tapgate.common.wall_clock import WallClock
from tapgate.importing.imports import Imports
from tapgate.mqtt.topics import Topics
from tapgate.readers.card_session import CardSession
from tapgate.readers.models import driver_class
from tapgate.readers.readers import Readers, Target
from tapgate.runtime.worker import Worker
from tapgate.site.service import SiteService
from tapgate.store.journal.journal import Journal
from tapgate.store.journal.search import JournalSearch
from tapgate.wallet.wallets import Wallets

Outcome = Mapping[str, object] | Future[Any]
"""What any handler returns: the `data` of the response, or a future of it."""

ResultT = TypeVar("ResultT", bound=Mapping[str, object] | None)


@dataclass(frozen=True, slots=True)
class RequestContext:
    """The first argument of every handler.

    The bridge makes one for each config that it loads. The dispatcher copies that for each request,
    and fills in the fields from `arrived_at` on.
    """

    journal: Journal
    readers: Readers
    wallets: Wallets
    keys: Mapping[str, NamedKey]
    """The card keys of the config, by their names."""
    timezone: tzinfo | None
    worker: Worker
    """The thread for handlers whose work may wait for the disk."""
    access: AccessControl
    journal_search: JournalSearch
    imports: Imports
    attendance: AttendanceService
    proof_checker: ProofChecker
    """Checks that a card is genuine, on readers that require that."""
    run_id: str
    """The id of this run of the bridge. Each start makes a new one."""
    topics: Topics
    states: Callable[[], Mapping[str, bytes]]
    """Returns the unsigned payloads of the retained topics, by topic."""
    wall_clock: WallClock
    site: SiteService
    reload_config: Callable[[], Future[None]]
    """Has the main thread load the config file again."""
    arrived_at: float = 0
    """When the request reached the bridge, on the monotonic clock."""
    request_id: object = None
    """The request's `id`, which may be any JSON value."""
    start_by: float = inf
    """The request's `expires`, on the monotonic clock."""
    may_be_old: bool = False
    """True if the request may have been held up on its way, and has no `expires` to judge by."""

    @property
    def cancel_key(self) -> str | None:
        """The text by which `card/cancel` finds this request while it waits for a card."""
        return None if self.request_id is None else str(self.request_id)

    def require_fresh(self) -> None:
        """Refuse a request that may be old. Call this before anything that could open a door."""
        if self.may_be_old:
            message = "It may have waited while the broker or the bridge was stuck. Send it again."
            raise RequestError(Code.EXPIRED, message)

    def own_name(self, place: str) -> str:
        """Return a door, room or reader without this bridge's id in front, if it has that."""
        return place.removeprefix(f"{self.site.bridge}/")

    def require_site_door(self, door: str) -> str:
        """Return a door of this bridge or, at a hub, of a member. Raises `not_found`."""
        door = self.own_name(door)
        members_doors = self.site.members_places("doors")
        if members_doors and "/" in door:
            configured("door", door, members_doors)
        else:
            self.access.doors.settings(door)
        return door

    def key(self, name: str) -> NamedKey:
        """Return a key of the config, or raise `not_found`."""
        if name not in self.keys:
            # The name is not repeated: someone may have sent the key itself.
            message = f"The config has no key of that name. {suggest(name, self.keys)}"
            raise RequestError(Code.NOT_FOUND, message)
        return self.keys[name]

    def classic_key(self, name: str, key_type: str | None = None) -> NamedKey:
        """Return a named key that has a MIFARE Classic key A or B, or raise.

        If `key_type` is `a` or `b`, the result is a copy without the other one.
        """
        key = self.key(name)
        matching = tuple(each for each in key.classic if key_type in (None, each.type))
        if not matching:
            wanted = f"`{key_type}`" if key_type else "`a` or `b`"
            raise invalid(f"The key '{name}' has no {wanted} in the config.")
        return replace(key, classic=matching)

    def driver_class(self, reader: str) -> Any:
        """Return the class of a reader's driver, whose constants are its model's limits."""
        return driver_class(self.readers.settings(reader))

    def require_reader(self, reader: str, capability: str | None, allow: str | None = None) -> None:
        """Raise unless the reader exists, and has the capability and the permission, if given.

        `allow` names a setting without its prefix: `writes` stands for `allow_writes`.
        """
        if capability:
            settings = self.readers.require_capability(reader, capability)
        else:
            settings = self.readers.settings(reader)
        if allow and allow not in settings.permissions:
            message = f"This needs `allow_{allow}: true` on the reader '{reader}' in the config."
            raise RequestError(Code.UNAUTHORIZED, message)

    def with_card(
        self, target: Target, work: Callable[[CardSession[Any]], ResultT]
    ) -> Future[ResultT]:
        """Run `work` on the reader's thread once the card is there.

        The future's result is what `work` returns, with the card's `uid` added. If `work` fails
        after it has begun to write, the error says so.
        """

        def run(session: CardSession[Any]) -> Mapping[str, object]:
            uid = str(session.card.uid)
            try:
                result = work(session)
            except RequestError as error:
                if session.was_written_to:
                    error.args = (f"{error} The card may have been changed in part.",)
                    error.details["may_have_written"] = True
                raise
            data: dict[str, object] = {"uid": uid}
            if result is not None:
                data.update(result)
            return data

        return cast(Future[ResultT], self.readers.with_card(target, run))


def invalid(message: str) -> RequestError:
    """Return the error for arguments that are wrong in a way that their validators cannot see."""
    return RequestError(Code.INVALID_REQUEST, message)
