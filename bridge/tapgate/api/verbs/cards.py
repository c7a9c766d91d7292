"""Verbs for a card of any kind: telling what it is, and cancelling a wait for it."""

from concurrent.futures import Future
from typing import Any, TypedDict, cast

import voluptuous as vol

from tapgate.api.arguments import RequestId
from tapgate.api.verbs.context import RequestContext
from tapgate.api.verbs.registry import Effect, card_verb, verb
from tapgate.card_ops.tag import Type2Tag
from tapgate.cards.card import CardType, Family
from tapgate.events.json_types import HexString
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Target


class CardInfo(TypedDict):
    card_type: CardType
    atqa: HexString | None
    sak: HexString | None
    chip: str | None


@card_verb(
    "card/info",
    "Returns the `card_type`, and the `atqa`, `sak` and `chip` where they can be found out.",
    {},
    needs="classic",
    families=tuple(Family),
)
def _card_info(context: RequestContext, target: Target) -> Future[CardInfo]:
    def describe(session: CardSession[Any]) -> CardInfo:
        card = session.card
        tag_chip = Type2Tag(session).chip if card.type is CardType.ULTRALIGHT else None
        return {
            "card_type": card.type,
            "atqa": None if card.atqa is None else f"{card.atqa.value:04X}",
            "sak": None if card.sak is None else f"{card.sak:02X}",
            "chip": tag_chip.name if tag_chip else card.chip,
        }

    return context.with_card(target, describe)


class CancelResult(TypedDict):
    cancelled: bool


@verb(
    "card/cancel",
    "Cancels a request that is waiting for a card. Returns whether one was `cancelled`.",
    {vol.Required("request_id"): RequestId()},
    Effect.ACTS,
)
def cancel_request(
    context: RequestContext, request_id: str | int
) -> CancelResult | Future[CancelResult]:
    hub = context.site.hub
    if context.access.enrolments.cancel(str(request_id)) or (
        hub and hub.enrolments.cancel(str(request_id))
    ):
        return {"cancelled": True}
    # This cancels a request of any kind. It goes by way of the wallets' thread, so that it comes
    # after any order that was sent before it.
    return cast(Future[CancelResult], context.wallets.cancel(str(request_id)))
