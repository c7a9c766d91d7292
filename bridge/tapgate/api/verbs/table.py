"""How a verb is declared.

A verb runs on the connection's thread. One that may wait hands its work on, and returns a future.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import voluptuous as vol

from tapgate.api.arguments import Flag, Number, Text, UidText
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.cards.card import Family
from tapgate.cards.uid import Uid
from tapgate.common.validation import Fields
from tapgate.readers.readers import Target

Handler = Callable[..., Outcome]

CARD_ARGUMENTS = {
    vol.Required("reader"): Text(),
    vol.Optional("uid"): UidText(),
    vol.Optional("wait"): Number(0, 600),
}
FORCE = {vol.Optional("force", default=False): Flag()}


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
        def run(services: RequestContext, reader: str, **arguments: Any) -> Outcome:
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
            services: RequestContext,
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


def check_slot(reader: str, slot: int, slots: range) -> None:
    if slot not in slots:
        raise invalid(f"slot: {reader} has the slots {slots[0]} to {slots[-1]}.")


def hexed(data: bytes) -> str:
    return data.hex().upper()


def run_of(first: int, count: int, what: str) -> range:
    if first + count > 256:
        raise invalid(f"That runs past {what} 255, the last that any card has.")
    return range(first, first + count)
