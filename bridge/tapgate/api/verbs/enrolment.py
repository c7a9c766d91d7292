"""The verb that gives a person the next unknown card which is tapped on a reader."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import TypedDict, cast

import voluptuous as vol

from tapgate.access.enrolment import SaveCard, card_saver
from tapgate.access.roster_transaction import not_found
from tapgate.api.arguments import Number, Text
from tapgate.api.roster_arguments import RecordId
from tapgate.api.verbs.context import RequestContext
from tapgate.api.verbs.desfire import make_personaliser
from tapgate.api.verbs.registry import Effect, verb
from tapgate.cards.card import Card
from tapgate.cards.proof import Passed, Proof
from tapgate.common.errors import Code, RequestError, configured
from tapgate.events.json_types import UidString
from tapgate.readers.readers import Target

ENROL_SECONDS = 30
"""How long `person/enrol` waits for a card by default."""


class EnrolmentResult(TypedDict):
    person: str
    name: str
    uid: UidString


@verb(
    "person/enrol",
    "[Waits](people.md#enrolling) for an unknown card on the reader, and gives it to the person. "
    "Returns the card's `uid`. With `key`, the card is first "
    "[personalised](secure-cards.md#personalising).",
    {
        vol.Required("person"): RecordId(),
        vol.Required("reader"): Text(),
        vol.Optional("key"): Text(),
        vol.Optional("wait", default=ENROL_SECONDS): Number(1, 600),
    },
    Effect.CHANGES_ROSTER,
)
def _enrol(
    context: RequestContext, person: str, reader: str, wait: float, key: str | None = None
) -> Future[EnrolmentResult]:
    context.require_fresh()
    reader = context.own_name(reader)
    hub = context.site.hub
    save = card_saver(context.access.roster_writer, reader, person)

    def require_person() -> None:
        if not context.access.roster.people(person=person):
            raise not_found("person", person)

    # The wait begins before the person has been looked up, so that a card that is tapped right
    # after the request is not missed.
    lookup = context.worker.submit(require_person)
    if hub and "/" in reader:
        configured("reader", reader, context.site.members_places("readers"))
        member, its_reader = reader.split("/")
        if not hub.members[member].is_online:
            raise RequestError(Code.READER_UNAVAILABLE, f"'{member}' is out of touch with the hub.")
        enrolment = hub.enrolments.begin(member, its_reader, wait, key, context.cancel_key, save)
        refuse = hub.enrolments.refuse
    else:
        enrolment = wait_for_card(context, reader, wait, key, context.cancel_key, save)
        refuse = context.access.enrolments.refuse

    def refuse_if_failed(finished_lookup: Future[None]) -> None:
        if error := finished_lookup.exception():
            refuse(enrolment, error)

    lookup.add_done_callback(refuse_if_failed)
    return cast(Future[EnrolmentResult], enrolment)


def wait_for_card(
    context: RequestContext,
    reader: str,
    seconds: float,
    key: str | None,
    label: str | None,
    save: SaveCard,
) -> Future[dict[str, object]]:
    """Begin an enrolment on a reader of this bridge, for a request or for the bridge's hub."""
    context.readers.require_available(reader)
    prepare_card = _make_card_preparer(context, reader, key)
    return context.access.enrolments.begin(reader, seconds, label, prepare_card, save)


def _make_card_preparer(
    context: RequestContext, reader: str, requested_key: str | None
) -> Callable[[Card], Future[None] | None]:
    """Return a function that starts to personalise a card for an enrolment, if it needs that.

    With a key in the request, every card is personalised. Otherwise, on a reader that requires
    DESFire cards, a card gets the reader's current key unless it is up to date.
    """
    if requested_key is None:
        key_name = context.proof_checker.current_key_name(reader)
    else:
        context.require_reader(reader, "apdu")
        key_name = requested_key
    if key_name is None:
        return lambda card: None
    personalise = make_personaliser(context, key_name)

    def prepare(card: Card) -> Future[None] | None:
        if requested_key is None and _is_up_to_date(card, key_name):
            return None
        return context.readers.with_card(Target(reader, card.uid), personalise)

    return prepare


def _is_up_to_date(card: Card, key_name: str) -> bool:
    """Tell whether a card has passed the reader's check, and if as a DESFire, with this key."""
    verdict = card.verdict
    if not isinstance(verdict, Passed):
        return False
    return verdict.proof is not Proof.DESFIRE or verdict.key == key_name
