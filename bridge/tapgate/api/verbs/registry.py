"""The table of verbs, and the decorators that declare one.

A verb is declared once, on its handler:

    @verb("group/remove", "Removes a group.", {vol.Required("group"): RecordId()}, Effect.ACTS)
    def _remove_group(context: RequestContext, group: str) -> Future[None]: ...

- The summary is Markdown, for the manual, the AsyncAPI document and the command line's help.
- The arguments are a Voluptuous schema. The handler gets the validated values as keywords.
- The handler's return annotation is the verb's result, which is the `data` of its response. It is a
  TypedDict, a `Future` of one, or `Future[None]` for empty data. mypy checks the handler against
  it, and `scripts/reference` generates the reference from it.

A handler runs on a thread that other requests need too, so it must not wait. Work that may wait,
for the disk or for a reader, goes to another thread, and the handler returns its future, as in
`return context.worker.submit(read)`. A handler or its future refuses a request by raising
RequestError.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, TypeVar

import voluptuous as vol

from tapgate.api.arguments import Number, Text, UidText
from tapgate.api.verbs.context import Outcome, RequestContext
from tapgate.cards.card import Family
from tapgate.cards.uid import Uid
from tapgate.common.validation import Fields
from tapgate.readers.readers import Target

Handler = Callable[..., Outcome]
HandlerT = TypeVar("HandlerT", bound=Handler)
RequestTest = Callable[[Mapping[str, object]], bool]

CARD_ARGUMENTS = {
    vol.Required("reader"): Text(),
    vol.Optional("uid"): UidText(),
    vol.Optional("wait"): Number(0, 600),
}
"""The arguments by which every verb for a card says which card, and how long to wait for it."""


class Effect(Enum):
    """What a verb may do. This decides how much care the bridge takes before it runs a request."""

    READS = auto()
    """The verb changes nothing and touches no reader.

    A signed request gets no `request_accepted` event, and runs even if its signature cannot be
    saved, because a replay would do no harm.
    """
    ACTS = auto()
    """The verb may change something, or uses a reader. When in doubt, choose this."""
    CHANGES_ROSTER = auto()
    """The verb acts on the roster or the timetable. A member of a site refers it to its hub."""
    SWITCHES_DOOR = auto()
    """The verb acts by locking or unlocking the one door in its argument `door`.

    A request that could unlock is cancelled if a later request has already locked that door.
    """


@dataclass(frozen=True, slots=True)
class Verb:
    """All that is declared about one verb."""

    summary: str
    arguments: Fields
    effect: Effect
    handler: Handler
    """The declared function. Its return annotation is the type of the verb's result."""
    run: Handler
    """What the dispatcher calls: the handler, after any checks of the reader."""
    only_locks_if: RequestTest | None = None
    allow: str | None = None
    """The reader's `allow_` setting that the verb needs, without that prefix."""
    is_for_card: bool = False


VERBS: dict[str, Verb] = {}
"""Every verb by its name, which is the part of a request's topic after `request/`."""


def verb(
    name: str,
    summary: str,
    arguments: Mapping[Any, Any],
    effect: Effect,
    *,
    only_locks_if: RequestTest | None = None,
) -> Callable[[HandlerT], HandlerT]:
    """Declare a verb whose handler takes the context and the arguments.

    A verb that can lock doors gives `only_locks_if`, which tells whether a request can lock doors
    and can unlock none. Such a request goes ahead of those that are waiting. The test may get the
    request's members before they are validated, so it must take any JSON.
    """

    def register(handler: HandlerT) -> HandlerT:
        VERBS[name] = Verb(
            summary, Fields(arguments), effect, handler, run=handler, only_locks_if=only_locks_if
        )
        return handler

    return register


def reader_verb(
    name: str,
    summary: str,
    arguments: Mapping[Any, Any],
    *,
    needs: str | None,
    allow: str | None = None,
) -> Callable[[HandlerT], HandlerT]:
    """Declare a verb that acts on a reader. It gets the further argument `reader`.

    The handler is called only if that reader has the capability `needs`, and the setting
    `allow_<allow>` in the config.
    """

    def register(handler: HandlerT) -> HandlerT:
        def run(context: RequestContext, reader: str, **given: Any) -> Outcome:
            context.require_reader(reader, needs, allow)
            return handler(context, reader, **given)

        all_arguments = Fields({vol.Required("reader"): Text(), **arguments})
        VERBS[name] = Verb(summary, all_arguments, Effect.ACTS, handler, run, allow=allow)
        return handler

    return register


def card_verb(
    name: str,
    summary: str,
    arguments: Mapping[Any, Any],
    *,
    needs: str | None,
    allow: str | None = None,
    families: tuple[Family, ...] = (Family.ISO14443A,),
) -> Callable[[HandlerT], HandlerT]:
    """Declare a verb that acts on a card of one of the `families`.

    The verb gets the further `CARD_ARGUMENTS`, which its handler takes as one `Target`. Its data
    has the card's `uid` beside the handler's result. `needs` and `allow` are as for `reader_verb`,
    except that without `needs` the reader is not checked here at all.
    """

    def register(handler: HandlerT) -> HandlerT:
        def run(
            context: RequestContext,
            reader: str,
            uid: Uid | None = None,
            wait: float = 0,
            **given: Any,
        ) -> Outcome:
            if needs:
                context.require_reader(reader, needs, allow)
            target = Target(reader, uid, wait, context.cancel_key, families, context.start_by)
            return handler(context, target, **given)

        all_arguments = Fields({**CARD_ARGUMENTS, **arguments})
        VERBS[name] = Verb(
            summary, all_arguments, Effect.ACTS, handler, run, allow=allow, is_for_card=True
        )
        return handler

    return register
