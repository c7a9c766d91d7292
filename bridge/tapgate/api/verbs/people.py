"""Verbs that set, list and remove the people of the roster, and that give and take their cards."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Any, TypedDict, cast

import voluptuous as vol

from tapgate.access.people import Person
from tapgate.access.revisions import with_revision
from tapgate.access.roster_transaction import RosterTransaction, not_found
from tapgate.api.arguments import Flag, Number, Text, UidText
from tapgate.api.roster_arguments import IF_UNCHANGED, NEW_PERSON, PERSON, RecordId
from tapgate.api.verbs.context import RequestContext
from tapgate.api.verbs.desfire import make_personaliser
from tapgate.api.verbs.paging import PAGING, read_page
from tapgate.api.verbs.registry import Effect, verb
from tapgate.cards.card import Card
from tapgate.cards.proof import Passed, Proof
from tapgate.cards.uid import Uid
from tapgate.common.errors import Code, RequestError
from tapgate.events.json_types import UidString
from tapgate.readers.readers import Target
from tapgate.runtime.scheduling import yielding_gil

ENROL_SECONDS = 30
"""How long `person/enrol` waits for a card by default."""
_PERSON_ID = {vol.Required("person"): RecordId()}


class PersonRecord(TypedDict):
    """A person. `uses` is how many uses they have left, or null for no limit."""

    id: str
    name: str
    cards: Sequence[UidString]
    lost_cards: Sequence[UidString]
    groups: Sequence[str]
    valid_from: str | None
    valid_until: str | None
    enabled: bool
    uses: int | None
    revision: str


class PersonSaved(TypedDict):
    person: PersonRecord
    new_groups: Sequence[str]


def _to_record(person: Person) -> PersonRecord:
    return cast(PersonRecord, with_revision(person.to_json()))


def _save_person(
    transaction: RosterTransaction, fields: dict[str, Any], *, merge: bool
) -> PersonSaved:
    person = transaction.set_person(fields, merge=merge)
    return {"person": _to_record(person), "new_groups": transaction.new_groups}


@verb(
    "person/set",
    "Adds or replaces a person. With `merge`, the fields that are not given stay as they are. "
    "Returns the `person`, and any `new_groups` that had to be made.",
    {vol.Required("person"): PERSON, vol.Optional("merge", default=False): Flag(), **IF_UNCHANGED},
    Effect.ACTS,
)
def _set_person(
    context: RequestContext, person: dict[str, Any], merge: bool, revision: str | None = None
) -> Future[PersonSaved]:
    def edit(transaction: RosterTransaction) -> PersonSaved:
        transaction.require_revision("person", person["id"], revision)
        return _save_person(transaction, person, merge=merge)

    return context.access.roster_writer.change(edit)


@verb(
    "person/add",
    "Adds a new person. It refuses an `id` that is taken, and makes one up if none is given. "
    "Returns the same as `person/set`.",
    {vol.Required("person"): NEW_PERSON},
    Effect.ACTS,
)
def _add_person(context: RequestContext, person: dict[str, Any]) -> Future[PersonSaved]:
    def edit(transaction: RosterTransaction) -> PersonSaved:
        fields = dict(person)
        if "id" not in fields:
            fields["id"] = next(transaction.new_person_ids())
        elif transaction.find_person(fields["id"]):
            raise RequestError(Code.ID_REUSED, f"Someone has the id '{fields['id']}' already.")
        return _save_person(transaction, fields, merge=False)

    return context.access.roster_writer.change(edit)


class PersonPage(TypedDict):
    people: Sequence[PersonRecord]
    more: bool


@verb(
    "person/list",
    "Returns the matching `people` whose ids come after `after`, in that order, and whether there "
    "are `more`. `search` is part of a name or an id.",
    {
        vol.Optional("person"): RecordId(),
        vol.Optional("search"): Text(),
        vol.Optional("group"): RecordId(),
        vol.Optional("uid"): UidText(),
        **PAGING,
    },
    Effect.READS,
)
def _list_people(
    context: RequestContext, after: str, limit: int, **filters: Any
) -> Future[PersonPage]:
    as_text = {name: str(value) for name, value in filters.items()}

    def read_rows(count: int) -> list[PersonRecord]:
        people = context.access.roster.people(after, count, **as_text)
        return [_to_record(person) for person in yielding_gil(people)]

    def read() -> PersonPage:
        people, more = read_page(read_rows, limit)
        return {"people": people, "more": more}

    return context.worker.submit(read)


class PersonRemoved(TypedDict):
    erased: bool


@verb(
    "person/remove",
    "[Erases](people.md#erasing) a person. Returns whether they have been `erased` from past "
    "events yet.",
    _PERSON_ID,
    Effect.ACTS,
)
def _remove_person(context: RequestContext, person: str) -> Future[PersonRemoved]:
    writer = context.access.roster_writer

    def result() -> PersonRemoved:
        return {"erased": not writer.is_journal_behind}

    return writer.change_then(lambda transaction: transaction.remove_people(person), result)


@verb(
    "person/lose_card",
    "Reports a card as lost, which moves it to its holder's `lost_cards`. Returns the `person`.",
    {vol.Required("uid"): UidText()},
    Effect.ACTS,
)
def _lose_card(context: RequestContext, uid: Uid) -> Future[PersonSaved]:
    def edit(transaction: RosterTransaction) -> PersonSaved:
        holder = transaction.card_holder(str(uid))
        if not holder:
            raise RequestError(Code.NOT_FOUND, f"Nobody holds the card {uid}.")
        lost_cards = holder.lost_cards
        if str(uid) not in lost_cards:
            lost_cards = (*lost_cards, str(uid))
        return _save_person(transaction, {"id": holder.id, "lost_cards": lost_cards}, merge=True)

    return context.access.roster_writer.change(edit)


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
        **_PERSON_ID,
        vol.Required("reader"): Text(),
        vol.Optional("key"): Text(),
        vol.Optional("wait", default=ENROL_SECONDS): Number(1, 600),
    },
    Effect.ACTS,
)
def _enrol(
    context: RequestContext, person: str, reader: str, wait: float, key: str | None = None
) -> Future[EnrolmentResult]:
    context.require_fresh()
    context.readers.require_available(reader)
    prepare_card = _make_card_preparer(context, reader, key)
    enrolments = context.access.enrolments

    def require_person() -> None:
        if not context.access.roster.people(person=person):
            raise not_found("person", person)

    def refuse_if_failed(finished_lookup: Future[None]) -> None:
        if error := finished_lookup.exception():
            enrolments.refuse(enrolment, error)

    # The wait begins before the person has been looked up, so that a card that is tapped right
    # after the request is not missed.
    lookup = context.worker.submit(require_person)
    enrolment = enrolments.begin(reader, person, wait, context.cancel_key, prepare_card)
    lookup.add_done_callback(refuse_if_failed)
    return cast(Future[EnrolmentResult], enrolment)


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
