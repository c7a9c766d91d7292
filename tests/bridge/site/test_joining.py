"""`tapgate site add` and `tapgate site join`, with real bridges."""

import shutil
import sqlite3
import stat
from pathlib import Path

import pytest

from tapgate.site.joining import pending
from tapgate.site.joining.contents import read_own_roster
from tapgate.site.joining.pending import PendingJoin, finish_join
from tests.support.building import ANA, BEN, MATHS, STRANGER
from tests.support.imports import import_people
from tests.support.processes import journal_events
from tests.support.site import site_secret
from tests.support.waiting import wait_for

SAMPLES = Path(__file__).parents[1] / "store/samples"


def add(bridge, name, uid, *groups):
    bridge.ok("person/add", person={"name": name, "cards": [uid], "groups": groups})


def test_adding_a_building_takes_one_command_on_each_side(site):
    hub = site.hub = site.alone("office")
    annex = site.alone("annex")
    add(hub, "Ana", ANA)
    secret = site.add("annex")
    config = annex.config.read_text()
    assert "different site secrets" in annex.fail("site", "join", "office", input="x" * 20)
    assert annex.config.read_text() == config

    assert "has joined" in annex.succeed("site", "join", "office", input=secret)
    assert annex.names() == {"p1": "Ana"}
    assert "a member already" in hub.fail("site", "add", "annex")
    assert "Run this on its hub" in annex.fail("site", "add", "gym")
    for file in (hub.config.with_name("annex.secret"), annex.config.with_name("site.secret")):
        assert file.read_text() == f"{secret}\n"
        assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert secret not in hub.bridge.log


def test_bridge_with_data_keeps_its_history_under_the_hubs_ids(site, clock, tmp_path):
    clock.set_wall("08:00")
    hub = site.hub = site.alone("office")
    annex = site.alone("annex")
    annex.clock = clock
    for bridge, people in (
        (hub, [("Ana", ANA), ("Ben", BEN)]),
        (annex, [("Ben", BEN), ("Cy", STRANGER)]),
    ):
        bridge.ok("group/set", group={"id": "7b", "doors": ["main"]})
        bridge.ok("lesson/set", lesson=MATHS)
        for name, uid in people:
            add(bridge, name, uid, "7b")
    annex.tap(BEN)
    annex.tap(STRANGER)
    annex.tap_at("09:01", BEN, "class")
    annex.set_time("10:00")
    date = annex.events("lesson_ended")[0]["date"]

    secret = site.add("annex")
    assert "The group '7b' has other people" in annex.fail("site", "join", "office", input=secret)
    join = ("site", "join", "office", "--group", "7b=annex-7b")
    assert "The person 'p1' becomes 'p2'." in annex.fail(*join, input=secret)
    assert len(hub.people()) == 2
    annex.succeed(*join, "--yes", input=secret)

    assert hub.names() == annex.names() == {"p1": "Ana", "p2": "Ben", "p3": "Cy"}
    assert [annex.explain(uid) for uid in (ANA, BEN, STRANGER)] == [
        "no_permission",
        "allowed",
        "allowed",
    ]
    assert [hub.explain(uid) for uid in (ANA, BEN, STRANGER)] == [
        "allowed",
        "allowed",
        "no_permission",
    ]
    assert annex.register("annex-maths", date=date) == {"p2": "present", "p3": "absent"}
    assert hub.ok("person/remove", person="p1")["pending"] == []
    assert hub.ok("person/remove", person="p2")["pending"] == []
    grants = [(event["person"], event["name"]) for event in annex.events("access_granted")]
    assert grants == [(None, None), ("p3", "Cy")]

    hub.ok("person/add", person={"name": "Dora", "lost_cards": ["C0000001"]})
    hub.set_person(id="p1", name="Eli", lost_cards=["C0000002"])
    annex.stop()
    (backup,) = annex.data_dir.glob("backups/before-join-*.zip")
    assert "before this bridge joined" in annex.fail("restore", backup, "--only", "journal")
    assert "`tapgate site leave` first" in annex.fail("restore", backup)
    annex.succeed("site", "leave")
    annex.succeed("restore", backup)
    restored = read_own_roster(annex.data_dir, "office")[0].people.values()
    assert {each.name: each.all_cards for each in restored} == {
        "Ben": (BEN,),
        "Cy": (STRANGER,),
        "Dora": ("C0000001",),
        "Eli": ("C0000002",),
    }


def test_list_that_was_imported_before_the_join_undoes_nothing_afterwards(site):
    hub = site.hub = site.alone("office")
    annex = site.alone("annex")
    add(hub, "Ana", ANA)
    table = f"Name,Card,Active\nBen,{BEN},yes\nCy,{STRANGER},yes\n"
    import_people(annex, table)
    annex.succeed("people", "remove", "Ben")
    annex.succeed("people", "edit", "Cy", "--disable")
    annex.succeed("site", "join", "office", "--yes", input=site.add("annex"))
    assert import_people(annex, table).returncode == 0
    assert {each["name"]: each["enabled"] for each in hub.people()} == {"Ana": True, "Cy": False}


def test_member_may_add_to_the_hubs_roster_only_until_it_has_joined(site):
    hub, annex = site.start("annex")
    annex.change_config(site=None)
    add(annex, "A thief", STRANGER)
    refusal = annex.fail("site", "join", "office", "--merge", "--yes", input=site_secret("annex"))
    assert "has joined before" in refusal
    assert hub.people() == []


def test_store_of_the_first_release_works_alone_until_it_has_joined(site):
    hub = site.start_hub("annex")
    add(hub, "Zoe", "C0000001")
    annex = site.plan("annex", site={"hub": "office", "secret": site_secret("annex")})
    shutil.copytree(SAMPLES / "2-1", annex.data_dir)
    annex.start()
    hub.wait_member("annex", problem="needs_join")
    annex.succeed("people", "add", "Yann")
    names = set(annex.names().values())
    assert len(names) > 1

    annex.succeed("site", "join", "office", "--yes")
    assert set(hub.names().values()) == {"Zoe", *names}
    assert annex.people() == hub.people()


@pytest.fixture
def swapping(site):
    """A stopped bridge at which Ana and Ben have tapped, and are about to swap their ids."""
    annex = site.alone("annex")
    for name, uid in (("Ana", ANA), ("Ben", BEN)):
        add(annex, name, uid)
        annex.tap(uid)
    annex.stop()
    new_ids = {"person": {"p1": "p2", "p2": "p1"}, "group": {}, "lesson": {}}
    digest = read_own_roster(annex.data_dir, "office")[0].digest()
    PendingJoin("office", "0a", 1, digest, new_ids).write(annex.data_dir)
    return annex


def ids_in(folder):
    roster = {each.name: each.id for each in read_own_roster(folder, "office")[0].people.values()}
    journal = {each["name"]: each["person"] for each in journal_events(folder, "access_denied")}
    return roster, journal


def test_ids_are_rewritten_once_although_the_disk_fails_between_the_two_files(
    swapping, monkeypatch
):
    def fail_at_commit(roster, join):
        roster.executor.execute("SELECT 1").connection.set_authorizer(refuse_commit)
        rewrite(roster, join)

    def refuse_commit(action, operation, *_):
        is_commit = action == sqlite3.SQLITE_TRANSACTION and operation == "COMMIT"
        return sqlite3.SQLITE_DENY if is_commit else sqlite3.SQLITE_OK

    rewrite = pending._rewrite_roster
    swapped = {"Ana": "p2", "Ben": "p1"}
    with monkeypatch.context() as failing:
        failing.setattr(pending, "_rewrite_roster", fail_at_commit)
        finish_join(swapping.data_dir, "office")
    assert ids_in(swapping.data_dir) == ({"Ana": "p1", "Ben": "p2"}, swapped)
    finish_join(swapping.data_dir, "office")
    assert ids_in(swapping.data_dir) == (swapped, swapped)
    assert not pending.is_join_pending(swapping.data_dir)


def test_join_is_dropped_if_a_card_was_reported_lost_after_its_preview(swapping):
    planned = (swapping.data_dir / "join.json").rename(swapping.data_dir / "later.json")
    swapping.start()
    swapping.ok("person/lose_card", uid=ANA)
    swapping.stop()
    planned.rename(swapping.data_dir / "join.json")
    finish_join(swapping.data_dir, "office")
    assert read_own_roster(swapping.data_dir, "office")[1] is None
    assert ids_in(swapping.data_dir)[1] == {"Ana": "p1", "Ben": "p2"}


def test_stored_samples_of_a_hub_and_its_member_go_on_where_they_were(site):
    hub = site.hub = site.plan(
        "office", site={"members": {"annex": {"secret": site_secret("annex")}}}
    )
    annex = site.plan("annex", site={"hub": "office", "secret": site_secret("annex")})
    shutil.copytree(SAMPLES / "2-4", hub.data_dir)
    shutil.copytree(SAMPLES / "2-4-member", annex.data_dir)
    hub.start()
    assert hub.member("annex")["doors"] == {"side": "Side door"}
    hub.set_person(name="Ana Lee")
    annex.start()
    site.settle("annex")
    assert annex.names() == {"ana": "Ana Lee", "wei": "张伟"}
    assert [event["changed"] for event in annex.events("roster_copied")] == [1]


@pytest.mark.full
def test_stored_samples_with_a_members_attendance_go_on_where_they_were(site):
    hub = site.hub = site.plan(
        "office", site={"members": {"annex": {"secret": site_secret("annex")}}}
    )
    annex = site.plan("annex", site={"hub": "office", "secret": site_secret("annex")})
    shutil.copytree(SAMPLES / "2-5", hub.data_dir)
    shutil.copytree(SAMPLES / "2-5-member", annex.data_dir)
    at_annex = {"from": "2026-12-14", "bridge": "annex"}
    hub.start()
    assert [row["status"] for row in hub.report(**at_annex)] == ["present", "absent"]
    assert hub.report("visit/report", **at_annex)[0]["hours"] == 1
    annex.start()
    wait_for(lambda: hub.report(**at_annex)[1]["status"] == "excused")
