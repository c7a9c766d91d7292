"""The rules by which a member copies its hub's roster, on real files and with no broker."""

import contextlib
import json
import random
import shutil

import pytest

from tapgate.access.blocklist import Blocklist
from tapgate.access.decision import DoorContext, Moment, decide
from tapgate.access.people import Group
from tapgate.access.roster import Roster
from tapgate.access.settings import DoorSettings
from tapgate.access.write_behind import WriteBehindState
from tapgate.common.errors import RequestError
from tapgate.site.channel import HubChannel, MemberChannel, Refusal, SiteTopics
from tapgate.site.membership import leave_site, take_over_as_hub
from tapgate.store.blocklist_file import BlocklistStore
from tapgate.store.erasure import removal_key
from tests.support.building import ANA, BEN, MATHS

LESSON = MATHS | {"late_after_minutes": 5, "valid_from": None, "valid_until": None, "cancelled": []}


def set_lesson(roster, **fields):
    roster.change(lambda change: change.set_record("lesson", LESSON | fields))


def erase(roster, person_id):
    roster.change(lambda change: change.remove_people(person_id))


def pending_erasures(roster):
    return roster.database.read_for_lists.erasures.all()


def reason_at_member(rosters, uid=ANA):
    database = rosters.member.database
    blocklist = Blocklist(BlocklistStore(rosters.member.folder))
    holder = Roster(database, WriteBehindState(database), blocklist).holder(uid)
    return decide(holder, DoorContext(DoorSettings("main", "main")), Moment(0, None)).reason


def save_hub(rosters):
    rosters.hub.database.close()
    saved = (rosters.hub.folder / "access.db").read_bytes()
    rosters.hub.database.recover()
    return saved


def put_hub_back(rosters, saved):
    """Replace the hub's file, as an image of its SD card would."""
    rosters.hub.database.close()
    (rosters.hub.folder / "access.db").write_bytes(saved)
    rosters.hub.database.recover()
    rosters.restart_hub()


def test_member_gets_its_own_doors_and_lessons_without_the_prefix(rosters):
    rosters.hub.set_group("staff", "main", "annex/side", "gym/main", "annex2/back")
    set_lesson(rosters.hub, id="here", room="annex/lab")
    set_lesson(rosters.hub, id="at the hub", room="lab")
    rosters.sync()
    assert rosters.member.records("groups")["staff"]["doors"] == ["side"]
    assert rosters.member.records("lessons") == {"here": LESSON | {"id": "here"}}
    set_lesson(rosters.hub, id="here", room="gym/lab")
    rosters.sync()
    assert rosters.member.records("lessons") == {}


def test_nothing_shows_until_the_last_page_has_come(rosters):
    rosters.page_bytes = 1
    for person_id in ("ana", "ben", "cy"):
        rosters.hub.set_person(person_id)
    rosters.exchange()
    rosters.exchange()
    assert rosters.member.people() == {}
    rosters.exchange()
    assert rosters.member.people() == rosters.hub.people()


def test_member_that_returns_gets_only_what_has_changed(rosters):
    with rosters.hub.editing() as roster:
        for number in range(300):
            roster.set_person({"id": f"s{number}"})
    rosters.sync()
    rosters.hub.set_person("s7", enabled=False)
    rosters.restart_hub()
    rosters.restart_member()
    assert [row["id"] for row in rosters.answer(rosters.follower.request())["rows"]] == ["s7"]


def test_idle_member_writes_nothing(rosters):
    rosters.hub.set_person("ana")
    rosters.sync()
    wal = rosters.member.folder / "access.db-wal"
    before = wal.read_bytes()
    rosters.restart_hub()
    rosters.restart_member()
    rosters.sync()
    assert wal.read_bytes() == before


def test_new_person_with_an_erased_id_comes_after_the_erasure(rosters):
    rosters.hub.set_person("ana", cards=(ANA,))
    rosters.sync()
    erase(rosters.hub, "ana")
    rosters.hub.set_person("Ana", cards=(BEN,))
    rosters.sync()
    assert pending_erasures(rosters.member) == ["ana"]
    assert rosters.member.holder_id(ANA) is None
    assert rosters.member.holder_id(BEN) == "Ana"


def test_hub_keeps_no_id_of_an_erased_person_for_its_members(rosters):
    rosters.hub.set_person("marta.quill")
    erase(rosters.hub, "marta.quill")
    reply = rosters.answer({"wanted": None})
    assert [row["kind"] for row in reply["rows"]] == ["erasure"]
    assert "marta" not in json.dumps(reply)


def test_uses_that_a_member_has_spent_come_back_only_with_a_new_number(rosters):
    rosters.hub.set_person("ana", uses=5)
    rosters.sync()
    with rosters.member.editing() as roster:
        roster.tables.executor.execute("UPDATE people SET uses = 2")
    with rosters.hub.editing() as roster:
        roster.tables.executor.execute("UPDATE people SET uses = 0")
    rosters.hub.set_person("ana", name="Ana")
    rosters.sync()
    assert rosters.member.people()["ana"].uses == 2
    rosters.hub.set_person("ana", uses=9)
    rosters.sync()
    assert rosters.member.people()["ana"].uses == 9


def test_member_whose_disk_is_full_keeps_its_copy_and_goes_on_afterwards(rosters):
    def limit_pages(count):
        with rosters.member.editing() as roster:
            roster.tables.executor.execute(f"PRAGMA max_page_count = {count}")

    rosters.sync()
    with rosters.hub.editing() as roster:
        for number in range(200):
            roster.set_person({"id": f"s{number}"})
    rosters.exchange()
    limit_pages(1)  # SQLite takes this as the file's present size.
    with pytest.raises(RequestError, match="is full"):
        rosters.sync()
    assert rosters.member.people() == {}
    limit_pages(100_000)
    rosters.sync()
    assert rosters.member.people() == rosters.hub.people()


def test_member_with_a_roster_of_its_own_takes_nothing(rosters):
    rosters.member.set_person("ben")
    rosters.hub.set_person("ana")
    rosters.sync()
    assert rosters.follower.problem.code == "needs_join"
    assert list(rosters.member.people()) == ["ben"]


def test_person_who_is_added_during_the_first_copy_is_not_overwritten(rosters):
    rosters.hub.set_person("ana")
    reply = rosters.answer(rosters.follower.request())
    rosters.member.set_person("ben")
    rosters.follower.take(reply)
    assert list(rosters.member.people()) == ["ben"]


@pytest.mark.parametrize("kind", ["person", "group"])
@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"photo": "x"}, "allowed"),
        ({"pin": "x", "restricts": ["pin"]}, "unknown_restriction"),
        ({"restricts": ["id"]}, "allowed"),
    ],
)
def test_field_of_a_newer_hub_denies_only_if_it_restricts(rosters, kind, fields, reason):
    rosters.hub.set_group("staff", "annex/main")
    rosters.hub.set_person("ana", cards=(ANA,), groups=("staff",))
    reply = rosters.answer(rosters.follower.request())
    next(row for row in reply["rows"] if row["kind"] == kind)["record"].update(fields)
    reply["rows"].append({"revision": 99, "kind": "lift", "id": "x", "record": {}})
    rosters.follower.take(reply)
    assert reason_at_member(rosters) == reason


@pytest.mark.parametrize("fields", [{"cards": None}, {"name": 7}, {"valid_until": "soon"}])
def test_unreadable_record_changes_nothing(rosters, fields):
    rosters.hub.set_person("ana")
    reply = rosters.answer(rosters.follower.request())
    reply["rows"][0]["record"].update(fields)
    with pytest.raises(ValueError, match="cannot read"):
        rosters.follower.take(reply)
    assert rosters.member.people() == {}


def test_hub_that_is_put_back_is_followed_only_after_a_confirmation(rosters):
    rosters.hub.set_person("ana", cards=(ANA,))
    rosters.hub.set_person("ben")
    saved = save_hub(rosters)
    rosters.hub.set_person("ana", lost_cards=(ANA,))
    erase(rosters.hub, "ben")
    rosters.hub.set_person("cy")
    rosters.sync()
    before = rosters.member.people()

    put_hub_back(rosters, saved)
    for number in range(10):  # The hub's revision overtakes the member's.
        rosters.hub.set_group("staff", f"annex/door{number}")
    rosters.sync()
    assert rosters.member.people() == before
    assert rosters.preview["counts"] == {"returning": 1, "removed": 1, "changed": 1, "added": 1}
    assert rosters.preview["lost_cards"] == [ANA]

    rosters.confirmed = rosters.preview["plan"]
    rosters.hub.set_person("dora")
    rosters.sync()
    assert rosters.member.people() == before
    rosters.confirmed = rosters.preview["plan"]
    rosters.sync()
    assert rosters.member.people() == rosters.hub.people()
    assert rosters.follower.problem is None


def test_other_history_with_the_same_records_needs_no_confirmation(rosters):
    rosters.hub.set_person("ana")
    rosters.sync()
    rosters.hub.change(lambda roster: roster.tables.changes.forget_history())
    rosters.restart_hub()
    rosters.sync()
    rosters.hub.set_person("ben")
    rosters.sync()
    assert list(rosters.member.people()) == ["ana", "ben"]


def test_hub_with_an_empty_disk_empties_no_member(rosters):
    rosters.hub.set_person("ana")
    rosters.sync()
    rosters.hub.database.close()
    shutil.rmtree(rosters.hub.folder)
    rosters.hub.folder.mkdir()
    rosters.restart_hub()
    rosters.sync()
    assert rosters.follower.problem.code == "needs_confirmation"
    assert list(rosters.member.people()) == ["ana"]


def test_what_was_changed_after_leaving_is_shown_before_it_is_undone(rosters):
    rosters.hub.set_person("ana")
    rosters.sync()
    rosters.member.change(lambda roster: leave_site(roster.tables))
    rosters.member.set_person("ana", enabled=False)
    rosters.restart_member()
    rosters.sync()
    assert [line["fields"] for line in rosters.preview["lines"]] == [["enabled false -> true"]]


def test_id_that_two_rosters_gave_to_different_people_does_not_pass_a_history_on(rosters):
    rosters.hub.set_person("p1", name="Ana Lee")
    rosters.sync()
    rosters.member.change(lambda roster: leave_site(roster.tables))
    rosters.member.set_person("p2", name="Xavier", cards=(ANA,))
    rosters.hub.set_person("p2", name="Yara", cards=(BEN,))
    rosters.hub.set_person("p1", name="Ana García")
    rosters.restart_member()
    rosters.sync()
    lines = [(line["change"], line["name"]) for line in rosters.preview["lines"]]
    assert lines == [("removed", "Xavier"), ("changed", "Ana Lee"), ("added", "Yara")]
    rosters.confirmed = rosters.preview["plan"]
    rosters.sync()
    assert pending_erasures(rosters.member) == ["p2"]
    assert rosters.member.people() == rosters.hub.people()


def test_erasure_while_a_member_waits_counts_although_the_id_is_used_again(rosters):
    for person_id in ("kim", "ben"):
        rosters.hub.set_person(person_id)
    erase(rosters.hub, "ben")
    rosters.hub.set_person("ben")
    rosters.sync()
    rosters.hub.change(lambda roster: roster.tables.changes.forget_history())
    rosters.restart_hub()
    erase(rosters.hub, "kim")
    rosters.hub.set_person("kim")
    rosters.sync()
    rosters.confirmed = rosters.preview["plan"]
    rosters.sync()
    assert pending_erasures(rosters.member) == ["kim"]


def test_follower_that_has_been_replaced_does_not_apply_the_rows_of_the_next(rosters):
    rosters.page_bytes = 1
    for person_id in ("ana", "ben"):
        rosters.hub.set_person(person_id)
    rosters.exchange()
    old = rosters.follower
    last_page = rosters.answer(old.request())
    old.close()
    rosters.restart_member()
    rosters.exchange()
    with pytest.raises(ValueError, match="stopped following"):
        old.take(last_page)
    rosters.sync()
    assert rosters.member.people() == rosters.hub.people()


def test_erasures_from_before_a_bridge_became_a_hub_are_passed_on(rosters):
    rosters.hub.change(lambda roster: roster.tables.changes.stop_tracking())
    for person_id in ("gone", "back"):
        rosters.hub.set_person(person_id)
        erase(rosters.hub, person_id)
    rosters.hub.set_person("back")
    rosters.restart_hub()
    rows = rosters.answer({"wanted": None})["rows"]
    assert [row["id"] for row in rows] == [removal_key("gone").hex(), "back"]


def test_promoted_member_has_the_doors_and_lessons_of_all_bridges(rosters):
    rosters.hub.set_group("staff", "main", "annex/main", "gym/main")
    set_lesson(rosters.hub, room="gym/lab")
    rosters.sync()
    rosters.member.change(lambda roster: take_over_as_hub(roster.tables, "annex"))
    assert rosters.member.records("groups")["staff"]["doors"] == ["office/main", "main", "gym/main"]
    assert rosters.member.records("lessons")["maths"]["room"] == "gym/lab"


# Generated changes, losses, repeats, reorderings and restarts

IDS = ("ana", "Ben", "ben", "cy", "dora")
CARDS = [f"A000000{number}" for number in range(5)]
DOORS = ("main", "annex/main", "annex/side", "gym/main")


def change_hub(hub, rng):
    """Make a few changes in one transaction, as an import does. One that is refused undoes all."""
    with contextlib.suppress(RequestError), hub.editing() as roster:
        for _ in range(rng.randint(1, 3)):
            person_id, group_id = rng.choice(IDS), rng.choice(("staff", "7b"))
            action = rng.random()
            if action < 0.55:
                field = rng.choice(("cards", "cards", "lost_cards"))
                cards = tuple(rng.sample(CARDS, rng.randint(0, 1)))
                roster.set_person(
                    {"id": person_id, field: cards, "groups": (group_id,)}, merge=True
                )
            elif action < 0.75:
                roster.remove_people(person_id)
            elif action < 0.9:
                roster.set_group(Group(group_id, tuple(rng.sample(DOORS, 2))))
            else:
                roster.remove_group(group_id)


def state_of(roster, prefix):
    doors = {
        group["id"]: [
            door.removeprefix(prefix) for door in group["doors"] if door.startswith(prefix)
        ]
        for group in roster.records("groups").values()
    }
    return roster.people(), doors, [roster.holder_id(uid) for uid in CARDS]


@pytest.mark.parametrize("seed", range(6))
def test_member_only_moves_forward_through_states_that_the_hub_has_had(rosters, seed):
    rng = random.Random(seed)
    topics = SiteTopics("tapgate", "office", "annex")
    hub_end, member_end = HubChannel(topics, b"secret"), MemberChannel(topics, b"secret")
    up, down = [], []
    history = [state_of(rosters.hub, "annex/")]
    reached = 0
    rosters.page_bytes = 400

    def take_any(messages):
        """Mostly the latest message. It stays on the way, and so may be repeated."""
        return messages[-1] if rng.random() < 0.85 else rng.choice(messages)

    for _ in range(150):
        if rng.random() < 0.4:
            change_hub(rosters.hub, rng)
            history.append(state_of(rosters.hub, "annex/"))
        if rng.random() < 0.04:
            rosters.restart_hub()
            hub_end = HubChannel(topics, b"secret")
        if rng.random() < 0.04:
            rosters.restart_member()
            member_end = MemberChannel(topics, b"secret")
        up.append(member_end.request(rosters.follower.request()))
        received = hub_end.receive(take_any(up))
        if isinstance(received, Refusal):
            down.append(received.answer)
        else:
            down.append(hub_end.reply(received, rosters.answer(received.fields)))
        reply = member_end.receive(take_any(down))
        if reply and not reply.get("retry"):
            rosters.follower.take(reply)
        reached = history.index(state_of(rosters.member, ""), reached)

    assert reached > 0
    rosters.sync()
    assert state_of(rosters.member, "") == history[-1]
