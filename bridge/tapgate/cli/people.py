"""`tapgate people`: lists and changes people and their cards, by requests to the running bridge.

The commands `import` and `export` are in `people_files`.
"""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from tapgate.cli import people_files
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.hub_routing import (
    ask_own_bridge_first,
    connect_to_roster,
    find_hub,
    report_pending,
)
from tapgate.cli.lookup import find_person, if_unchanged
from tapgate.cli.options import AsJson, ConfigPath, PersonArgument, ReaderId
from tapgate.cli.parsing import split_commas, without_none
from tapgate.cli.person_lists import edit_cards, edit_groups
from tapgate.cli.request import Caller, connect
from tapgate.cli.terminal import print_json_lines, print_table, printable
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config

app = typer.Typer(name="people", help="Manage people and their cards, through the running bridge.")

Cards = Annotated[
    list[str] | None, typer.Option("--card", metavar="UID", help="Repeat it for several.")
]
Groups = Annotated[
    list[str] | None, typer.Option("--group", metavar="ID", help="Repeat it for several.")
]
NewCards = Annotated[
    list[str] | None,
    typer.Option("--card", metavar="UID", help="Replaces all their cards. Repeat it for several."),
]
NewGroups = Annotated[
    list[str] | None,
    typer.Option("--group", metavar="ID", help="Replaces all their groups. Repeat it for several."),
]
ValidFrom = Annotated[
    str | None, typer.Option("--from", metavar="WHEN", help="2026-12-21 or 2026-12-21T08:00.")
]
ValidUntil = Annotated[
    str | None, typer.Option(metavar="WHEN", help="A date without a time includes that whole day.")
]
Uses = Annotated[str | None, typer.Option(metavar="N", help="How many times they may come in.")]
UidArgument = Annotated[str, typer.Argument(help="The card's UID, as `people list` shows it.")]

# Removing a person also erases them from every event in the journal, which may be large.
_REMOVE_TIMEOUT_SECONDS = 600


@app.command("list")
def list_people(
    search: Annotated[str | None, typer.Argument(help="Part of a name or an id.")] = None,
    group: Annotated[
        str | None, typer.Option(metavar="ID", help="Only this group's members.")
    ] = None,
    card: Annotated[
        str | None, typer.Option(metavar="UID", help="Only this card's holder.")
    ] = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """List people."""
    filters = without_none(search=search, group=group, uid=card)
    with connect(config) as bridge:
        people = list(bridge.list_all("person/list", "people", filters))
    if as_json:
        print_json_lines(people)
    elif people:
        _print_people(people)
    elif filters:
        print("Nobody matches.")
    else:
        print("Nobody yet. Try `tapgate people add` or `import`.")


@app.command()
def add(
    name: Annotated[str, typer.Argument(help="In quotes, if it has a space.")],
    person_id: Annotated[
        str | None, typer.Option("--id", metavar="ID", help="By default the bridge chooses one.")
    ] = None,
    cards: Cards = None,
    groups: Groups = None,
    valid_from: ValidFrom = None,
    until: ValidUntil = None,
    uses: Uses = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add a person."""
    person = without_none(id=person_id, name=name)
    person |= _person_fields(cards, groups, valid_from, until, uses)
    with connect_to_roster(config) as bridge:
        result = bridge.call("person/add", {"person": person})
        _print_result(result)
        namesakes = _namesake_ids(bridge, result["person"])
    if namesakes:
        print(printable(f"{namesakes[0]} has that name too. To change someone, use `people edit`."))


@app.command()
def edit(
    who: PersonArgument,
    name: Annotated[str | None, typer.Option(metavar="TEXT")] = None,
    cards: NewCards = None,
    add_card: Annotated[
        list[str] | None, typer.Option(metavar="UID", help="Give them one more card.")
    ] = None,
    remove_card: Annotated[
        list[str] | None, typer.Option(metavar="UID", help="Take one card from them.")
    ] = None,
    groups: NewGroups = None,
    add_group: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Put them in one more group.")
    ] = None,
    remove_group: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Take them out of one group.")
    ] = None,
    valid_from: ValidFrom = None,
    until: ValidUntil = None,
    uses: Uses = None,
    enabled: Annotated[bool | None, typer.Option("--enable/--disable", show_default=False)] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Change the given fields of a person. An empty value, as in --until '', clears a field.

    --card and --group replace the whole list. The options that add and remove leave the rest of it.
    A lost card that you name in --card or --add-card is marked as found.
    """
    changes = without_none(name=name, enabled=enabled)
    changes |= _person_fields(cards, groups, valid_from, until, uses)
    with connect_to_roster(config) as bridge:
        person = dict(find_person(bridge, who))
        if add_card or remove_card:
            changes |= edit_cards(person | changes, add_card or [], remove_card or [])
        if add_group or remove_group:
            changes |= edit_groups(person | changes, add_group or [], remove_group or [])
        _update_person(bridge, person, changes)


@app.command()
def enrol(
    who: PersonArgument,
    reader: ReaderId,
    wait: Annotated[float, typer.Option(min=1, max=600, metavar="SECONDS")] = 30,
    key: Annotated[
        str | None, typer.Option(metavar="NAME", help="Personalise a DESFire with this AES key.")
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Give a person the next unknown card that is tapped on a reader."""
    with connect_to_roster(config) as bridge:
        person = find_person(bridge, who)
        print(printable(f"Tap {person['name']}'s new card on {reader} within {wait:g} s."))
        request = without_none(person=person["id"], reader=reader, wait=wait, key=key)
        result = bridge.call("person/enrol", request)
    print(printable(f"The card {result['uid']} is now {result['name']}'s."))


@app.command()
def lost(uid: UidArgument, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Mark a card as lost. It no longer opens doors or pays, but its taps still name its holder."""
    settings = load_config(config)
    result = ask_own_bridge_first(
        settings, lambda bridge: bridge.call("person/lose_card", {"uid": uid})
    )
    _print_result(result)
    is_saved = result.get("saved", True)
    if not is_saved:
        print("The loss is not on the disk, so a restart may undo it.")
    if result.get("pending") and (hub := find_hub(settings)) in result["pending"]:
        print(
            f"The card is lost at '{settings.id}'. It still works at the other bridges, until "
            f"'{settings.id}' is in touch with the hub '{hub}' again. To stop it sooner, "
            "run this with the config of each."
        )
        raise typer.Exit(1)
    report_pending(result)
    if not is_saved:
        raise typer.Exit(1)


@app.command()
def found(uid: UidArgument, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Let a lost card work again. Its holder keeps their other cards."""
    with connect_to_roster(config) as bridge:
        holder = next(bridge.list_all("person/list", "people", {"uid": uid}), None)
        if not holder:
            raise TapgateError(printable(f"Nobody holds the card {uid}."))
        # A lost card that is named in `cards` is no longer lost.
        _update_person(bridge, holder, {"cards": [*holder["cards"], uid]})


@app.command()
def remove(who: PersonArgument, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Erase a person, from the history too. To keep their history, use `edit --disable`."""
    with connect_to_roster(config) as bridge:
        person = find_person(bridge, who)
        result = bridge.call("person/remove", {"person": person["id"]}, _REMOVE_TIMEOUT_SECONDS)
    message = f"Removed {person['name']} ({person['id']})."
    if not result["erased"]:
        message += " Their name leaves the history once the journal can be written."
    print(printable(message))
    if person["lost_cards"] and bridge.config.wallets:
        lost_cards = ", ".join(person["lost_cards"])
        print(f"Nobody holds their lost {lost_cards} now, so it can pay again.")
    report_pending(result)


app.command("import")(people_files.import_people)
app.command("export")(people_files.export_people)


def _person_fields(
    cards: list[str] | None,
    groups: list[str] | None,
    valid_from: str | None,
    until: str | None,
    uses: str | None,
) -> dict[str, object]:
    """Return the fields for the options that were given. An empty option clears its field."""
    fields: dict[str, object] = {}
    if cards:
        fields["cards"] = split_commas(cards)
    if groups:
        fields["groups"] = split_commas(groups)
    if valid_from is not None:
        fields["valid_from"] = valid_from or None
    if until is not None:
        fields["valid_until"] = until or None
    if uses is not None:
        # Other text is sent as it is, and the bridge says what is wrong with it.
        fields["uses"] = int(uses) if uses.isdecimal() else (uses or None)
    return fields


def _update_person(
    bridge: Caller, before: Mapping[str, Any], changes: Mapping[str, object]
) -> None:
    request = {"person": {"id": before["id"], **changes}, "merge": True, **if_unchanged(before)}
    result = bridge.call("person/set", request)
    _print_result(result)
    report_pending(result)


def _namesake_ids(bridge: Caller, person: Mapping[str, Any]) -> list[str]:
    """Return the ids of the other people who have exactly this person's name."""
    candidates = bridge.list_all("person/list", "people", {"search": person["name"]})
    return [
        other["id"]
        for other in candidates
        if other["name"] == person["name"] and other["id"] != person["id"]
    ]


def _print_result(result: Mapping[str, Any]) -> None:
    """Print a person who has been changed, and the groups that the change has created."""
    _print_people([result["person"]])
    for group in result["new_groups"]:
        print(printable(f"The group '{group}' is new. `tapgate groups set` can give it doors."))


def _print_people(people: Sequence[Mapping[str, Any]]) -> None:
    rows = [_person_row(person) for person in people]
    print_table(["Id", "Name", "Cards", "Groups", "Limits"], rows)


def _person_row(person: Mapping[str, Any]) -> list[object]:
    cards = person["cards"] + [f"{uid} (lost)" for uid in person["lost_cards"]]
    limits = []
    if person["valid_from"]:
        limits.append(f"from {person['valid_from']}")
    if person["valid_until"]:
        limits.append(f"until {person['valid_until']}")
    if person["uses"] is not None:
        limits.append(f"{person['uses']} uses left")
    if not person["enabled"]:
        limits.append("disabled")
    return [
        person["id"],
        person["name"],
        ", ".join(cards),
        ", ".join(person["groups"]),
        ", ".join(limits),
    ]
