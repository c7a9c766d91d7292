"""Verbs that set, list and remove the people of the roster, and report a lost card."""

from collections.abc import Sequence
from concurrent.futures import Future
from typing import Any, NotRequired, TypedDict, cast

import voluptuous as vol

from tapgate.access.people import Person
from tapgate.access.revisions import with_revision
from tapgate.access.roster_transaction import RosterTransaction, nobody_holds
from tapgate.api.arguments import Flag, Text, UidText
from tapgate.api.roster_arguments import IF_UNCHANGED, NEW_PERSON, PERSON, RecordId
from tapgate.api.verbs.context import RequestContext
from tapgate.api.verbs.paging import PAGING, read_page
from tapgate.api.verbs.registry import Effect, verb
from tapgate.api.verbs.site import with_pending, with_pending_members
from tapgate.cards.uid import Uid
from tapgate.common.errors import Code, RequestError
from tapgate.events.json_types import UidString
from tapgate.runtime.scheduling import yielding_gil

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
    pending: NotRequired[Sequence[str]]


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
    "Returns the `person`, and any `new_groups` that had to be made. If `enabled` is false or "
    "cards are given, a [hub](site.md) also lists the members that are still `pending`.",
    {vol.Required("person"): PERSON, vol.Optional("merge", default=False): Flag(), **IF_UNCHANGED},
    Effect.CHANGES_ROSTER,
)
def _set_person(
    context: RequestContext, person: dict[str, Any], merge: bool, revision: str | None = None
) -> Future[PersonSaved]:
    def edit(transaction: RosterTransaction) -> PersonSaved:
        transaction.require_revision("person", person["id"], revision)
        return _save_person(transaction, person, merge=merge)

    saved = context.access.roster_writer.change(edit)
    may_take_access = person.get("enabled") is False or "cards" in person or "lost_cards" in person
    return with_pending_members(context, saved) if may_take_access else saved


@verb(
    "person/add",
    "Adds a new person. It refuses an `id` that is taken, and makes one up if none is given. "
    "Returns the same as `person/set`.",
    {vol.Required("person"): NEW_PERSON},
    Effect.CHANGES_ROSTER,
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
    pending: NotRequired[Sequence[str]]


@verb(
    "person/remove",
    "[Erases](people.md#erasing) a person. Returns whether they have been `erased` from past "
    "events yet. A [hub](site.md) also lists the members that are still `pending`.",
    _PERSON_ID,
    Effect.CHANGES_ROSTER,
)
def _remove_person(context: RequestContext, person: str) -> Future[PersonRemoved]:
    writer = context.access.roster_writer

    def result() -> PersonRemoved:
        return {"erased": not writer.is_journal_behind}

    removal = writer.change_then(lambda transaction: transaction.remove_people(person), result)
    return with_pending_members(context, removal)


class CardLost(PersonSaved):
    saved: bool


@verb(
    "person/lose_card",
    "Reports a card as lost, which moves it to its holder's `lost_cards`. Returns the `person`, "
    "and whether the loss is `saved` on the disk. In a [site](site.md#lost-cards), any bridge "
    "takes this, and lists the others that are still `pending`.",
    {vol.Required("uid"): UidText()},
    Effect.ACTS,
)
def _lose_card(context: RequestContext, uid: Uid) -> Future[CardLost]:
    access = context.access
    card = str(uid)

    def result(holder: Person, is_saved: bool) -> CardLost:
        return {"person": _to_record(holder), "new_groups": [], "saved": is_saved}

    # This one quick lookup is made here, so that the loss keeps its place among other changes.
    try:
        holder = access.roster.holder(card)
    except RequestError as error:
        access.blocklist.add_reported(card, None)
        context.site.await_loss(card)
        outcome = "The card counts as lost all the same, and a site's other bridges are told."
        raise RequestError(error.code, f"{error} {outcome}") from error
    if holder:
        reported = access.lost_cards.report(card, holder.person, result)
        # The other bridges are told now, and not only once the loss is saved here.
        pending = context.site.await_loss(card)
        return with_pending(reported, lambda: pending)
    if access.blocklist.is_roster_a_copy:
        raise nobody_holds(card)
    # A change that is still under way may be giving someone this card.
    changed = access.roster_writer.change(lambda roster: result(roster.lose_card(card), True))
    return with_pending_members(context, changed)
