"""Cards that are reported lost at any bridge of a site, on real bridges."""

import pytest

from tapgate.site.urgent.messages import MAX_REPORTS
from tapgate.store.blocklist_file import read_blocklist
from tests.support.building import ANA, BEN, STRANGER
from tests.support.imports import import_people
from tests.support.roster_lock import roster_write_lock
from tests.support.waiting import wait_for


def wait_until_no_card_is_blocked(*bridges):
    """Wait until every loss has moved from the blocklists to the rosters."""
    for bridge in bridges:
        wait_for(lambda bridge=bridge: read_blocklist(bridge.data_dir) == (), bridge.id)


def lose_without_the_hub(site, member, uid=ANA):
    """Stop the hub, report a card at a member, and stop that too. Then start only the hub."""
    site.hub.stop()
    assert member.ok("person/lose_card", uid=uid)["pending"] == ["office"]
    member.stop()
    site.hub.start()


def test_card_that_is_lost_at_one_member_is_lost_everywhere_until_it_is_found(site):
    hub, annex, gym = site.start_with_ana("annex", "gym")
    result = annex.ok("person/lose_card", uid=ANA)
    assert result["pending"] == []
    assert result["saved"]
    assert result["person"]["lost_cards"] == [ANA]
    assert [each.tap_reason() for each in (hub, annex, gym)] == ["lost_card"] * 3
    assert annex.error_code("person/lose_card", uid=STRANGER) == "not_found"

    hub.set_person(cards=[ANA], lost_cards=[])
    annex.wait_reason("allowed")
    gym.wait_reason("allowed")
    wait_until_no_card_is_blocked(hub, annex, gym)

    gym.cut_off()
    assert "does not hold yet at: gym." in annex.fail("people", "lost", ANA)


def test_loss_goes_ahead_of_an_import_at_the_hub_and_of_a_members_copy(site):
    hub, annex, gym = site.start_with_ana("annex", "gym")
    hub.set_person(id="ben", cards=[BEN], groups=["staff"])
    site.settle("annex", "gym")
    with roster_write_lock(hub.data_dir), roster_write_lock(gym.data_dir):
        assert hub.ok("person/lose_card", uid=ANA)["pending"] == []
        assert annex.ok("person/lose_card", uid=BEN)["pending"] == []
        assert gym.tap_reason(ANA) == "lost_card"
        assert gym.tap_reason(BEN) == "lost_card"
        assert gym.people(person="ben")[0]["lost_cards"] == [BEN]
    wait_until_no_card_is_blocked(hub, annex, gym)
    assert [person["cards"] for person in gym.people()] == [[], []]


def test_loss_holds_without_the_hub_and_reaches_it_later(site):
    hub, annex = site.start_with_ana("annex")
    card = annex.wallet(500, ANA)
    annex.lift()
    hub.stop()
    assert "It still works at the other bridges" in annex.fail("people", "lost", ANA)
    annex.restart()
    assert annex.tap_reason() == "lost_card"
    annex.reader.place(card)
    assert annex.error_code("wallet/debit", wallet="lunch", amount=1) == "lost_card"
    assert annex.events("person_changed")[-1]["person"] == "ana"

    hub.start()
    hub.wait_reason("lost_card")
    wait_until_no_card_is_blocked(hub, annex)
    assert annex.people() == hub.people()


def test_change_that_the_hub_makes_meanwhile_does_not_undo_a_members_loss(site):
    hub, annex = site.start_with_ana("annex")
    lose_without_the_hub(site, annex)
    imported = import_people(hub, f"ID,Name,Card,Group\nana,Ana Ruiz,{ANA},staff\n")
    assert imported.returncode == 0, imported.stderr
    annex.start()
    wait_until_no_card_is_blocked(annex)
    assert annex.tap_reason() == "lost_card"
    assert hub.people()[0]["name"] == "Ana Ruiz"
    assert hub.people()[0]["lost_cards"] == [ANA]


def test_late_report_brings_back_no_erased_person(site):
    hub, annex = site.start_with_ana("annex")
    lose_without_the_hub(site, annex)
    hub.ok("person/remove", person="ana")
    annex.start()
    wait_until_no_card_is_blocked(annex, hub)
    assert hub.people() == []
    assert annex.people() == []
    assert b"ana" not in (annex.data_dir / "blocklist.json").read_bytes()


def test_card_that_was_taken_away_meanwhile_goes_back_to_its_holder_as_lost(site):
    hub, annex = site.start_with_ana("annex")
    lose_without_the_hub(site, annex)
    hub.set_person(cards=[BEN])
    annex.start()
    hub.wait_reason("lost_card")
    assert hub.people()[0]["cards"] == [BEN]


def test_member_that_waits_for_a_confirmation_gives_and_takes_lost_cards(site):
    hub, annex = site.start_with_ana("annex")
    hub.set_person(id="ben", cards=[BEN], groups=["staff"])
    with site.hub_put_back_afterwards():
        hub.set_person(id="cy")
        site.settle("annex")
    hub.wait_member("annex", problem="needs_confirmation")

    assert hub.ok("person/lose_card", uid=ANA)["pending"] == []
    assert annex.tap_reason(ANA) == "lost_card"
    annex.ok("person/lose_card", uid=BEN)
    hub.wait_reason("lost_card", BEN)
    wait_for(lambda: hub.command("site", "confirm", "--yes").returncode == 0)
    wait_until_no_card_is_blocked(hub, annex)
    assert [person["cards"] for person in annex.people()] == [[], []]


def test_hub_with_a_damaged_roster_still_passes_a_loss_on(site):
    hub, annex = site.start_with_ana("annex")
    hub.stop()
    (hub.data_dir / "access.db").write_bytes(b"damaged" * 1000)
    hub.start()
    assert "counts as lost all the same" in hub.fail("people", "lost", ANA)
    annex.wait_reason("lost_card")


@pytest.mark.full
def test_member_tells_a_hub_of_a_loss_that_the_hub_has_forgotten(site):
    hub, annex = site.start_with_ana("annex")
    with roster_write_lock(hub.data_dir):
        assert hub.ok("person/lose_card", uid=ANA)["pending"] == []
        hub.stop()
    (hub.data_dir / "blocklist.json").unlink()
    annex.restart()
    hub.start()
    hub.wait_reason("lost_card")
    wait_until_no_card_is_blocked(hub, annex)
    assert annex.explain() == "lost_card"


@pytest.mark.full
def test_command_with_the_config_of_a_member_that_is_offline_goes_to_the_hub(site):
    hub, annex = site.start_with_ana("annex")
    annex.stop()
    assert "does not hold yet at: annex." in annex.fail("people", "lost", ANA)
    assert hub.explain() == "lost_card"
    hub.stop()
    assert "The hub cannot be asked either" in annex.fail("people", "lost", ANA)


@pytest.mark.parametrize("command", ["leave", "promote"])
def test_member_that_gets_its_own_roster_writes_its_losses_there(site, command):
    hub, annex = site.start_with_ana("annex")
    hub.stop()
    annex.ok("person/lose_card", uid=ANA)
    annex.succeed("site", command)
    wait_until_no_card_is_blocked(annex)
    assert annex.tap_reason() == "lost_card"


@pytest.mark.full
def test_many_losses_cross_a_broker_with_a_small_packet_limit(site, broker):
    broker.kill()
    broker.start("max_packet_size 4000")
    hub, annex = site.start("annex")
    uids = [f"04{number:018X}" for number in range(25 * MAX_REPORTS)]
    for uid in uids:
        hub.set_person(id=uid.lower().rjust(64, "x"), name="Ana", cards=[uid])
    site.settle("annex")
    hub.stop()
    for uid in uids:
        annex.ok("person/lose_card", uid=uid)
    hub.start()
    wait_until_no_card_is_blocked(annex, hub)
    assert hub.explain(uids[0]) == "lost_card"
    assert annex.explain(uids[-1]) == "lost_card"


@pytest.mark.full
def test_restore_of_a_member_keeps_a_loss_that_it_has_not_passed_on(site, tmp_path):
    hub, annex = site.start_with_ana("annex")
    annex.succeed("backup", tmp_path / "old.zip")
    lose_without_the_hub(site, annex)
    annex.succeed("restore", tmp_path / "old.zip")
    annex.start()
    assert annex.explain() == "lost_card"
    hub.wait_reason("lost_card")
