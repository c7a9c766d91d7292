"""What a verb has to work with."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, replace
from datetime import tzinfo
from math import inf
from typing import Any

from tapgate.access.access_control import AccessControl
from tapgate.attendance.service import AttendanceService
from tapgate.card_ops.proof_check import ProofChecker
from tapgate.cards.classic import KeyType
from tapgate.cards.keys import NamedKey
from tapgate.common.errors import Code, RequestError, suggest
from tapgate.common.wall_clock import WallClock
from tapgate.importing.imports import Imports
from tapgate.mqtt.topics import Topics
from tapgate.readers.card_session import CardSession
from tapgate.readers.models import driver_class
from tapgate.readers.readers import Readers, Target
from tapgate.runtime.worker import Worker
from tapgate.store.journal.journal import Journal
from tapgate.store.journal.search import JournalSearch
from tapgate.wallet.wallets import Wallets

Outcome = Mapping[str, object] | Future[Any]


@dataclass(frozen=True, slots=True)
class RequestContext:
    journal: Journal
    readers: Readers
    wallets: Wallets
    keys: Mapping[str, NamedKey]
    timezone: tzinfo | None
    worker: Worker
    access: AccessControl
    history: JournalSearch
    imports: Imports
    attendance: AttendanceService
    checks: ProofChecker
    run: str
    topics: Topics
    states: Callable[[], Mapping[str, bytes]]
    """Gives the payloads of the retained topics, unsigned."""
    wall_clock: WallClock
    arrived_at: float = 0
    """When the request reached the bridge, on the monotonic clock."""
    request_id: object = None
    start_by: float = inf
    may_be_old: bool = False

    @property
    def label(self) -> str | None:
        """By which the request can be cancelled."""
        return None if self.request_id is None else str(self.request_id)

    def require_fresh(self) -> None:
        if self.may_be_old:
            message = "It may have waited while the broker or the bridge was stuck. Send it again."
            raise RequestError(Code.EXPIRED, message)

    def key(self, name: str) -> NamedKey:
        if name not in self.keys:
            # The name is not repeated: someone may have sent the key itself.
            message = f"The config has no key of that name. {suggest(name, self.keys)}"
            raise RequestError(Code.NOT_FOUND, message)
        return self.keys[name]

    def classic_key(self, name: str, key_type: str | None = None) -> NamedKey:
        key = self.key(name)
        wanted = tuple(each for each in key.classic if key_type in (None, each.type))
        if not wanted:
            kinds = key_type or "` or `".join(KeyType)
            raise invalid(f"The key '{name}' has no `{kinds}` in the config.")
        return replace(key, classic=wanted)

    def driver(self, reader: str) -> Any:
        """The class of its driver, which has its model's limits."""
        return driver_class(self.readers.settings(reader))

    def require(self, reader: str, capability: str | None, allow: str | None = None) -> None:
        settings = (
            self.readers.capable(reader, capability)
            if capability
            else self.readers.settings(reader)
        )
        if allow and allow not in settings.allowed:
            message = f"This needs `allow_{allow}: true` on the reader '{reader}' in the config."
            raise RequestError(Code.UNAUTHORIZED, message)

    def with_card(
        self, target: Target, work: Callable[[CardSession[Any]], Mapping[str, object] | None]
    ) -> Outcome:
        """The response's data is the card's `uid`, and what `work` returns."""

        def run(session: CardSession[Any]) -> Mapping[str, object]:
            try:
                return {"uid": str(session.card.uid), **(work(session) or {})}
            except RequestError as error:
                if session.was_written_to:
                    error.args = (f"{error} The card may have been changed in part.",)
                    error.details["may_have_written"] = True
                raise

        return self.readers.with_card(target, run)


def invalid(message: str) -> RequestError:
    return RequestError(Code.INVALID_REQUEST, message)
