"""How a verb is declared.

A verb runs on the connection's thread. One that may wait hands its work on, and returns a future.
"""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, tzinfo
from math import inf
from typing import Any

import voluptuous as vol

from tapgate._errors import Code, RequestError, suggest
from tapgate._fields import Fields
from tapgate._worker import Worker
from tapgate.access._access import Access
from tapgate.attendance._attendance import Attendance
from tapgate.cards._card import Family
from tapgate.cards._classic import KeyType
from tapgate.cards._keys import NamedKey
from tapgate.cards._uid import Uid
from tapgate.importing._imports import Imports
from tapgate.mqtt._arguments import Date, Flag, Number, Text, UidText
from tapgate.operations._checks import Checks
from tapgate.readers._models import driver_class
from tapgate.readers._readers import Readers, Target
from tapgate.readers._session import Session
from tapgate.store._history import History
from tapgate.store._journal import Journal
from tapgate.wallet._wallets import Wallets

Outcome = Mapping[str, object] | Future[Any]
Handler = Callable[..., Outcome]

CARD_ARGUMENTS = {
    vol.Required("reader"): Text(),
    vol.Optional("uid"): UidText(),
    vol.Optional("wait"): Number(0, 600),
}
LIMIT = {vol.Optional("limit", default=100): Number(1, 2**63 - 1, whole=True)}
PAGING = {vol.Optional("after", default=""): Text(), **LIMIT}
MOST_ROWS = 1000
FORCE = {vol.Optional("force", default=False): Flag()}


@dataclass(frozen=True, slots=True)
class Services:
    journal: Journal
    readers: Readers
    wallets: Wallets
    keys: Mapping[str, NamedKey]
    timezone: tzinfo | None
    worker: Worker
    access: Access
    history: History
    imports: Imports
    attendance: Attendance
    checks: Checks
    run: str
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
        self, target: Target, work: Callable[[Session[Any]], Mapping[str, object] | None]
    ) -> Outcome:
        """The response's data is the card's `uid`, and what `work` returns."""

        def run(session: Session[Any]) -> Mapping[str, object]:
            try:
                return {"uid": str(session.card.uid), **(work(session) or {})}
            except RequestError as error:
                if session.was_written_to:
                    error.args = (f"{error} The card may have been changed in part.",)
                raise

        return self.readers.with_card(target, run)


@dataclass(frozen=True, slots=True)
class Verb:
    summary: str
    arguments: Fields
    run: Handler
    allow: str | None = None
    """The reader's `allow_` setting that it needs."""
    is_for_card: bool = False


VERBS: dict[str, Verb] = {}


def verb(name: str, summary: str, schema: Mapping[Any, Any]) -> Callable[[Handler], Handler]:
    def declare(run: Handler) -> Handler:
        VERBS[name] = Verb(summary, Fields(schema), run)
        return run

    return declare


def reader_verb(
    name: str,
    summary: str,
    schema: Mapping[Any, Any],
    *,
    needs: str | None,
    allow: str | None = None,
) -> Callable[[Handler], Handler]:
    """A verb for a `reader` with the capability `needs`."""

    def declare(handle: Handler) -> Handler:
        def run(services: Services, reader: str, **arguments: Any) -> Outcome:
            services.require(reader, needs, allow)
            return handle(services, reader, **arguments)

        VERBS[name] = Verb(summary, Fields({vol.Required("reader"): Text(), **schema}), run, allow)
        return handle

    return declare


def card_verb(
    name: str,
    summary: str,
    schema: Mapping[Any, Any],
    *,
    needs: str | None,
    allow: str | None = None,
    families: tuple[Family, ...] = (Family.ISO14443A,),
) -> Callable[[Handler], Handler]:
    """A verb for a card, which gets the CARD_ARGUMENTS as a Target."""

    def declare(handle: Handler) -> Handler:
        def run(
            services: Services,
            reader: str,
            uid: Uid | None = None,
            wait: float = 0,
            **arguments: Any,
        ) -> Outcome:
            if needs:
                services.require(reader, needs, allow)
            target = Target(reader, uid, wait, services.label, families, services.start_by)
            return handle(services, target, **arguments)

        VERBS[name] = Verb(summary, Fields({**CARD_ARGUMENTS, **schema}), run, allow, True)
        return handle

    return declare


def invalid(message: str) -> RequestError:
    return RequestError(Code.INVALID_REQUEST, message)


def check_slot(reader: str, slot: int, slots: range) -> None:
    if slot not in slots:
        raise invalid(f"slot: {reader} has the slots {slots[0]} to {slots[-1]}.")


def hexed(data: bytes) -> str:
    return data.hex().upper()


def page(
    services: Services, name: str, limit: int, read: Callable[[int], Sequence[object]]
) -> Outcome:
    """`read` gives up to so many rows."""
    limit = min(limit, MOST_ROWS)

    def answer() -> dict[str, object]:
        rows = read(limit + 1)
        return {name: rows[:limit], "more": len(rows) > limit}

    return services.worker.submit(answer)


def times_of(days: Mapping[str, date], zone: tzinfo | None) -> range | None:
    """The milliseconds of the days `from` and `to` and those between, if either is given."""
    first, last = days.get("from", Date.EARLIEST), days.get("to", Date.LATEST)
    if first > last:
        raise invalid("`from` is later than `to`.")
    ends = (datetime.combine(day, time(), zone) for day in (first, last + timedelta(days=1)))
    return range(*(round(end.timestamp() * 1000) for end in ends)) if days else None


def run_of(first: int, count: int, what: str) -> range:
    if first + count > 256:
        raise invalid(f"That runs past {what} 255, the last that any card has.")
    return range(first, first + count)
