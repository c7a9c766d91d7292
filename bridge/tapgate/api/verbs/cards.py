"""Verbs for a card of any kind."""

from typing import Any

import voluptuous as vol

from tapgate.api.arguments import RequestId
from tapgate.api.verbs.context import Outcome, RequestContext
from tapgate.api.verbs.table import card_verb, hexed, verb
from tapgate.card_ops.tag import Tag
from tapgate.cards.card import CardType, Family
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Target


@card_verb(
    "card/info",
    "Gives the `card_type`, and the `atqa`, `sak` and `chip` where they can be told.",
    {},
    needs="classic",
    families=tuple(Family),
)
def _card_info(services: RequestContext, target: Target) -> Outcome:
    def describe(session: CardSession[Any]) -> dict[str, object]:
        card = session.card
        chip = Tag(session).chip if card.type is CardType.ULTRALIGHT else None
        return {
            "card_type": card.type,
            "atqa": card.atqa and hexed(card.atqa.value.to_bytes(2)),
            "sak": None if card.sak is None else f"{card.sak:02X}",
            "chip": chip.name if chip else card.chip,
        }

    return services.with_card(target, describe)


@verb(
    "card/cancel",
    "Ends a request that waits for a card. Gives whether one was `cancelled`.",
    {vol.Required("request_id"): RequestId()},
)
def cancel(services: RequestContext, request_id: str | int) -> Outcome:
    if services.access.enrolments.cancel(str(request_id)):
        return {"cancelled": True}
    return services.wallets.cancel(str(request_id))
