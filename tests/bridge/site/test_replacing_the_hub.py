"""A hub that is restored from a backup or replaced by a member, and a member that leaves."""

from tests.support.building import ANA, ANA_ON_STAFF, BEN


def test_restored_hub_brings_back_no_lost_card_and_nobody_unseen(site, tmp_path):
    hub, annex = site.start("annex")
    hub.ok("group/set", group={"id": "staff", "doors": ["main", "annex/main"]})
    hub.ok("person/set", person=ANA_ON_STAFF)
    hub.set_person(id="ben", name="Ben", cards=[BEN], groups=["staff"])
    hub.succeed("backup", tmp_path / "old.zip")
    hub.ok("person/lose_card", uid=ANA)
    hub.ok("person/remove", person="ben")
    hub.ok("person/add", person={"name": "Cy"})
    site.settle("annex")

    hub.stop()
    hub.data_dir.rename(hub.data_dir.with_name("broken card"))
    hub.succeed("restore", tmp_path / "old.zip")
    hub.start()
    counts = {"returning": 1, "removed": 1, "changed": 0, "added": 0}
    hub.wait_preview("annex", counts)
    assert hub.tap_reason() == "lost_card"
    assert annex.tap_reason(BEN) == "unknown_card"
    assert hub.ok("person/add", person={"name": "Dora"})["person"]["id"] == "p2"
    assert hub.ok("person/remove", person="ben")["pending"] == ["annex"]
    assert hub.error_code("site/confirm", member="annex", plan="an old one") == "conflict"

    hub.wait_preview("annex", counts | {"returning": 0, "added": 1})
    assert "person p1 (Cy)" in hub.fail("site", "confirm")
    assert "p1" in annex.names()
    hub.succeed("site", "confirm", "--yes")
    assert annex.names() == {"ana": "Ana García", "p2": "Dora"}


def test_restored_member_erases_again_what_has_been_erased_since(site, tmp_path):
    hub, annex = site.start("annex")
    hub.ok("person/set", person=ANA_ON_STAFF)
    site.settle("annex")
    annex.tap()
    annex.succeed("backup", tmp_path / "old.zip")
    hub.ok("person/remove", person="ana")
    annex.stop()
    annex.succeed("restore", tmp_path / "old.zip")
    annex.start()
    annex.wait_member(in_sync=True)
    assert annex.people() == []
    assert annex.events("access_denied")[0]["name"] is None


def test_card_stays_lost_at_a_member_whose_roster_is_restored_without_its_hub(site, tmp_path):
    hub, annex = site.start("annex")
    hub.set_person(name="Ana", cards=[ANA])
    site.settle("annex")
    annex.succeed("backup", tmp_path / "old.zip")
    hub.ok("person/lose_card", uid=ANA)
    annex.stop()
    hub.set_person(cards=[ANA])
    hub.stop()
    (annex.data_dir / "access.db").write_bytes(b"damaged")
    annex.succeed("restore", tmp_path / "old.zip", "--only", "roster")
    annex.start()
    assert annex.explain() == "lost_card"
    hub.start()
    site.settle("annex")
    assert annex.people() == hub.people()


def test_promoted_member_takes_over_the_other_members(site):
    hub, annex, gym = site.start("annex", "gym")
    hub.ok("group/set", group={"id": "staff", "doors": ["main", "annex/main", "gym/main"]})
    hub.ok("person/add", person={"name": "Ana", "cards": [ANA], "groups": ["staff"]})
    hub.ok("person/add", person={"name": "Ben"})
    hub.ok("person/remove", person="p2")
    assert "is running" in annex.fail("site", "promote")
    hub.stop()

    annex.succeed("site", "promote")
    site.hub = annex
    assert "has joined 'annex'" in gym.succeed("site", "join", "annex", input=site.add("gym"))
    annex.succeed("groups", "set", "staff", "--hours", "always")
    assert annex.records("group")["staff"]["doors"] == ["office/main", "main", "gym/main"]
    assert annex.ok("person/add", person={"name": "Cy"})["person"]["id"] == "p3"
    assert gym.tap_reason() == "allowed"
    annex.succeed("people", "lost", ANA)
    assert gym.tap_reason() == "lost_card"

    hub.succeed("site", "leave")
    hub.start()
    assert "site confirm" in hub.fail("site", "join", "annex", input=site.add("office"))
    annex.succeed("site", "confirm", "--yes")
    assert hub.people() == annex.people()
    assert hub.records("group")["staff"]["doors"] == ["main"]


def test_member_that_leaves_keeps_its_copy_and_may_change_it(site):
    hub, annex = site.start("annex")
    hub.ok("group/set", group={"id": "staff", "doors": ["annex/main"]})
    hub.ok("person/set", person=ANA_ON_STAFF)
    site.settle("annex")
    annex.succeed("site", "leave")
    hub.wait_member("annex", online=False)
    hub.succeed("site", "remove", "annex")
    assert hub.ok("site/status")["members"] == []
    assert "site" not in annex.ok("bridge/status")["info"]
    assert annex.tap_reason() == "allowed"
    annex.set_person(id="ben", name="Ben")

    secret = site.add("annex")
    assert "site confirm" in annex.fail("site", "join", "office", input=secret)
    annex.succeed("site", "join", "office", "--merge", "--yes")
    assert hub.names() == annex.names() == {"ana": "Ana García", "ben": "Ben"}
