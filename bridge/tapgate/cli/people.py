"""`people`."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from tapgate.access.people import folded
from tapgate.cli import people_files
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import AsJson, ConfigPath, ReaderId, given
from tapgate.cli.output import print_json_lines, print_table
from tapgate.cli.request import Caller, connected
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError

app = typer.Typer(name="people", help="People and their cards, through the running bridge.")

Who = Annotated[str, typer.Argument(metavar="PERSON", help="An id, or a whole name.")]
Cards = Annotated[
    list[str] | None, typer.Option("--card", metavar="UID", help="Repeat it for several.")
]
Groups = Annotated[
    list[str] | None, typer.Option("--group", metavar="ID", help="Repeat it for several.")
]
From = Annotated[
    str | None, typer.Option("--from", metavar="WHEN", help="2026-12-21 or 2026-12-21T08:00.")
]
Until = Annotated[
    str | None, typer.Option(metavar="WHEN", help="A bare date counts as a whole day.")
]
Uses = Annotated[str | None, typer.Option(metavar="N", help="How many times they may come in.")]
CardUid = Annotated[str, typer.Argument(help="The card's UID, as `people list` shows it.")]


@app.command("list")
def list_people(
    search: Annotated[str | None, typer.Argument(help="Part of a name or an id.")] = None,
    group: Annotated[str | None, typer.Option(metavar="ID", help="Only its members.")] = None,
    card: Annotated[str | None, typer.Option(metavar="UID", help="Only its holder.")] = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """List people."""
    filters = given(search=search, group=group, uid=card)
    with connected(config) as bridge:
        people = list(bridge.listed("person/list", "people", filters))
    if as_json:
        print_json_lines(people)
    elif people:
        _show(*people)
    else:
        print("Nobody matches." if filters else "Nobody yet. Try `tapgate people add` or `import`.")


@app.command()
def add(
    name: Annotated[str, typer.Argument(help="In quotes, if it has a space.")],
    person_id: Annotated[
        str | None, typer.Option("--id", metavar="ID", help="By default one is made up.")
    ] = None,
    cards: Cards = None,
    groups: Groups = None,
    valid_from: From = None,
    until: Until = None,
    uses: Uses = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add a person."""
    person = given(id=person_id, name=name) | _fields(cards, groups, valid_from, until, uses)
    with connected(config) as bridge:
        _show_result(data := bridge.call("person/add", {"person": person}))
        added = data["person"]
        alike = bridge.listed("person/list", "people", {"search": added["name"]})
        namesakes = [
            p["id"] for p in alike if p["name"] == added["name"] and p["id"] != added["id"]
        ]
    if namesakes:
        print(printable(f"{namesakes[0]} has that name too. To change someone, use `people edit`."))


@app.command()
def edit(
    who: Who,
    name: Annotated[str | None, typer.Option(metavar="TEXT")] = None,
    cards: Cards = None,
    groups: Groups = None,
    valid_from: From = None,
    until: Until = None,
    uses: Uses = None,
    enabled: Annotated[bool | None, typer.Option("--enable/--disable", show_default=False)] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Change what is given, and leave the rest. An empty value, as in --until '', clears it.

    --card and --group replace the whole list, so name each that is to stay. A lost card that
    you name is marked as found.
    """
    changes = given(name=name, enabled=enabled) | _fields(cards, groups, valid_from, until, uses)
    with connected(config) as bridge:
        before = find(bridge, who)
        request = {"person": {"id": before["id"], **changes}, "merge": True}
        _show_result(bridge.call("person/set", request | if_unchanged(before)))


@app.command()
def enrol(
    who: Who,
    reader: ReaderId,
    wait: Annotated[float, typer.Option(min=1, max=600, metavar="SECONDS")] = 30,
    key: Annotated[
        str | None, typer.Option(metavar="NAME", help="Personalise a DESFire with this AES key.")
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Give a person the next unknown card that is tapped on a reader."""
    with connected(config) as bridge:
        person = find(bridge, who)
        print(printable(f"Tap {person['name']}'s new card on {reader} within {wait:g} s."))
        request = {"person": person["id"], "reader": reader, "wait": wait}
        data = bridge.call("person/enrol", request | given(key=key))
    print(printable(f"The card {data['uid']} is now {data['name']}'s."))


@app.command()
def lost(uid: CardUid, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Mark a card as lost. It opens and pays for nothing, and its taps still name its holder."""
    with connected(config) as bridge:
        _show_result(bridge.call("person/lose_card", {"uid": uid}))


@app.command()
def found(uid: CardUid, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Let a lost card work again. Its holder keeps their other cards."""
    with connected(config) as bridge:
        holder = next(iter(bridge.listed("person/list", "people", {"uid": uid})), None)
        if not holder:
            raise TapgateError(printable(f"Nobody holds the card {uid}."))
        person = {"id": holder["id"], "cards": [*holder["cards"], uid]}
        request = {"person": person, "merge": True} | if_unchanged(holder)
        _show_result(bridge.call("person/set", request))


@app.command()
def remove(who: Who, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Erase a person, from the history too. To keep that, use `edit --disable`."""
    with connected(config) as bridge:
        person = find(bridge, who)
        data = bridge.call("person/remove", {"person": person["id"]}, seconds=600)
    later = " Their name leaves the history once the journal can be written."
    print(printable(f"Removed {person['name']} ({person['id']})." + later * (not data["erased"])))
    if person["lost_cards"] and bridge.config.wallets:
        print(
            f"Nobody holds their lost {', '.join(person['lost_cards'])} now, so it can pay again."
        )


app.command("import")(people_files.import_people)
app.command("export")(people_files.export_people)


def find(bridge: Caller, who: str) -> Mapping[str, Any]:
    """By id, or else by name."""
    near = list(bridge.listed("person/list", "people", {"search": who}))
    for key in ("id", "name"):
        same = [person for person in near if folded(person[key]) == folded(who)]
        if len(same := [person for person in same if person[key] == who] or same) == 1:
            return same[0]
        if same:
            ids = ", ".join(person["id"] for person in same[:10])
            raise TapgateError(printable(f"Several people are called {who}. Give an id: {ids}."))
    others = " or ".join(f"{person['name']} ({person['id']})" for person in near[:3])
    advice = f"Did you mean {others}?" if near else "Add them with `tapgate people add`."
    raise TapgateError(printable(f"Nobody has the id or the name '{who}'. {advice}"))


def if_unchanged(before: Mapping[str, Any] | None) -> dict[str, object]:
    """The argument that keeps a `set` from undoing a change that came after `before` was read."""
    return given(revision=before.get("revision")) if before else {}


def _fields(
    cards: list[str] | None,
    groups: list[str] | None,
    valid_from: str | None,
    until: str | None,
    uses: str | None,
) -> dict[str, object]:
    lists = {"cards": cards, "groups": groups}
    single = given(valid_from=valid_from, valid_until=until, uses=uses)
    return {
        **{name: split(words) for name, words in lists.items() if words},
        **{name: value or None for name, value in single.items()},
        **({"uses": int(uses)} if uses and uses.isdecimal() else {}),
    }


def split(words: list[str]) -> list[str]:
    """An option may be repeated, or have commas between its values."""
    return [part.strip() for word in words for part in word.split(",") if part.strip()]


def _show_result(data: Mapping[str, Any]) -> None:
    _show(data["person"])
    for group in data["new_groups"]:
        print(printable(f"The group '{group}' is new. `tapgate groups set` can give it doors."))


def _show(*people: Mapping[str, Any]) -> None:
    def row(person: Mapping[str, Any]) -> list[object]:
        cards = [*person["cards"], *(f"{uid} (lost)" for uid in person["lost_cards"])]
        limits = {"from": person["valid_from"], "until": person["valid_until"]}
        remarks = [f"{name} {value}" for name, value in limits.items() if value]
        remarks += [f"{person['uses']} uses left"] * (person["uses"] is not None)
        remarks += ["disabled"] * (not person["enabled"])
        return [person["id"], person["name"], *map(", ".join, (cards, person["groups"], remarks))]

    print_table(["Id", "Name", "Cards", "Groups", "Limits"], list(map(row, people)))
