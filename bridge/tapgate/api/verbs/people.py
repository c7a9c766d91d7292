"""Verbs for people and their cards."""

from concurrent.futures import Future
from typing import Any

import voluptuous as vol

from tapgate.access.revisions import with_revision
from tapgate.access.roster_transaction import RosterTransaction, missing
from tapgate.api.arguments import Flag, Number, Text, UidText
from tapgate.api.roster_arguments import IF_UNCHANGED, NEW_PERSON, PERSON, Reference
from tapgate.api.verbs.context import Outcome, RequestContext
from tapgate.api.verbs.desfire import personalising
from tapgate.api.verbs.paging import PAGING, page
from tapgate.api.verbs.table import verb
from tapgate.cards.card import Card
from tapgate.cards.proof import Passed, Proof
from tapgate.cards.uid import Uid
from tapgate.common.errors import Code, RequestError
from tapgate.readers.readers import Target
from tapgate.runtime.worker import yielding_gil

ENROL_SECONDS = 30
_WHO = {vol.Required("person"): Reference()}


def _set(
    editor: RosterTransaction, fields: dict[str, Any], merge: bool = False
) -> dict[str, object]:
    person = editor.set_person(fields, merge=merge)
    return {"person": with_revision(person.to_json()), "new_groups": editor.new_groups}


@verb(
    "person/set",
    "Adds or replaces a person. With `merge`, the fields that are not given stay as they are. "
    "Gives the `person`, and any `new_groups` that had to be made.",
    {vol.Required("person"): PERSON, vol.Optional("merge", default=False): Flag(), **IF_UNCHANGED},
)
def _person_set(
    services: RequestContext, person: dict[str, Any], merge: bool, revision: str | None = None
) -> Outcome:
    def edit(editor: RosterTransaction) -> dict[str, object]:
        editor.require_revision("person", person["id"], revision)
        return _set(editor, person, merge)

    return services.access.roster_writer.change(edit)


@verb(
    "person/add",
    "The same, for someone new. It refuses an `id` that is taken, and makes one up if need be.",
    {vol.Required("person"): NEW_PERSON},
)
def _person_add(services: RequestContext, person: dict[str, Any]) -> Outcome:
    def add(editor: RosterTransaction) -> dict[str, object]:
        if "id" in person and editor.find(person["id"]):
            raise RequestError(Code.ID_REUSED, f"Someone has the id '{person['id']}' already.")
        return _set(editor, person if "id" in person else person | {"id": next(editor.new_ids())})

    return services.access.roster_writer.change(add)


@verb(
    "person/list",
    "Gives the `people` whose ids come `after` that one, and whether there are `more`. "
    "`search` is part of a name or an id.",
    {
        vol.Optional("person"): Reference(),
        vol.Optional("search"): Text(),
        vol.Optional("group"): Reference(),
        vol.Optional("uid"): UidText(),
        **PAGING,
    },
)
def _person_list(services: RequestContext, after: str, limit: int, **filters: Any) -> Outcome:
    def read(most: int) -> list[dict[str, Any]]:
        texts = {name: str(value) for name, value in filters.items()}
        people = services.access.roster.people(after, most, **texts)
        return [with_revision(person.to_json()) for person in yielding_gil(people)]

    return page(services, "people", limit, read)


@verb(
    "person/remove",
    "[Erases](#erasing) a person. Gives whether they are `erased` from the history yet.",
    _WHO,
)
def _person_remove(services: RequestContext, person: str) -> Outcome:
    office = services.access.roster_writer
    return office.change(
        lambda editor: editor.remove_people(person), then=lambda: {"erased": not office.is_behind}
    )


@verb(
    "person/lose_card",
    "Moves a card to its holder's `lost_cards`. Gives the `person`.",
    {vol.Required("uid"): UidText()},
)
def _lose_card(services: RequestContext, uid: Uid) -> Outcome:
    def lose(editor: RosterTransaction) -> dict[str, object]:
        if not (holder := editor.holder(str(uid))):
            raise RequestError(Code.NOT_FOUND, f"Nobody holds the card {uid}.")
        lost = tuple(dict.fromkeys((*holder.lost_cards, str(uid))))
        return _set(editor, {"id": holder.id, "lost_cards": lost}, merge=True)

    return services.access.roster_writer.change(lose)


def _is_up_to_date(card: Card, key: str | None) -> bool:
    """Whether it has passed its check, and if as a DESFire, with that key."""
    verdict = card.verdict
    return isinstance(verdict, Passed) and (
        verdict.proof is not Proof.DESFIRE or verdict.key == key
    )


@verb(
    "person/enrol",
    "[Waits](#enrolling) for an unknown card on the reader, and makes it theirs. Gives its `uid`. "
    "With `key`, it is first [personalised](secure-cards.md#personalising).",
    {
        **_WHO,
        vol.Required("reader"): Text(),
        vol.Optional("key"): Text(),
        vol.Optional("wait", default=ENROL_SECONDS): Number(1, 600),
    },
)
def _enrol(
    services: RequestContext, person: str, reader: str, wait: float, key: str | None = None
) -> Outcome:
    services.require_fresh()
    services.readers.require_available(reader)
    access, name = services.access, services.checks.current_key(reader) if key is None else key
    if key is not None:
        services.require(reader, "apdu")
    personalise = None if name is None else personalising(services, name)

    def prepare(card: Card) -> Future[None] | None:
        if not personalise or (key is None and _is_up_to_date(card, name)):
            return None
        return services.readers.with_card(Target(reader, card.uid), personalise)

    def check() -> None:
        if not access.roster.people(person=person):
            raise missing("person", person)

    def refuse_if_failed(checked: Future[None]) -> None:
        if error := checked.exception():
            access.enrolments.refuse(outcome, error)

    # It waits from now, so that a card tapped right after the request is not missed.
    checking = services.worker.submit(check)
    outcome = access.enrolments.begin(reader, person, wait, services.label, prepare)
    checking.add_done_callback(refuse_if_failed)
    return outcome
