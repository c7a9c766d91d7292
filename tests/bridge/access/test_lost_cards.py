"""A lost card is denied at once, through the blocklist, even while the roster cannot be written."""

import errno
from pathlib import Path

import pytest

from tapgate.access import lost_cards
from tapgate.access.blocklist import Blocklist
from tapgate.common.errors import TapgateError
from tapgate.store import blocklist_file
from tapgate.store.blocklist_file import (
    BlockedCard,
    BlocklistStore,
    read_blocklist,
    write_blocklist,
)
from tests.support.building import ANA, BEN
from tests.support.roster_lock import roster_write_lock
from tests.support.waiting import wait_for

SAMPLES = Path(__file__).parents[1] / "store/samples"


def test_loss_holds_while_the_roster_is_busy_and_is_written_afterwards(building, tmp_path):
    rig = building()
    with roster_write_lock(tmp_path / "data"):
        assert rig.ok("person/lose_card", uid=ANA)["saved"]
        assert rig.tap_reason() == "lost_card"
        assert read_blocklist(tmp_path / "data") == (BlockedCard(ANA, "ana"),)
    wait_for(lambda: read_blocklist(tmp_path / "data") == ())
    assert rig.tap_reason() == "lost_card"
    assert rig.events("person_changed")[-1]["changes"]["lost_cards"] == [ANA]


def test_changes_keep_their_order_around_a_loss_while_the_roster_is_busy(building, tmp_path):
    rig = building()
    found = {"id": "ana", "cards": [ANA], "lost_cards": []}
    with roster_write_lock(tmp_path / "data"):
        earlier = rig.send("person/set", person=found, merge=True)
        rig.ok("person/lose_card", uid=ANA)
    assert rig.wait(earlier)["status"] == "ok"
    wait_for(lambda: read_blocklist(tmp_path / "data") == ())
    assert rig.tap_reason() == "lost_card"

    with roster_write_lock(tmp_path / "data"):
        rig.ok("person/lose_card", uid=ANA)
        later = rig.send("person/set", person=found, merge=True)
        rig.ok("bridge/ping")
    assert rig.wait(later)["status"] == "ok"
    assert rig.tap_reason() == "allowed"


def test_bridge_takes_up_a_loss_that_had_not_reached_the_roster(building, tmp_path):
    rig = building()
    rig.stop()
    write_blocklist(tmp_path / "data", (BlockedCard(ANA, "ana"),))
    rig.start()
    assert rig.explain() == "lost_card"
    wait_for(lambda: read_blocklist(tmp_path / "data") == ())
    assert rig.people()[0]["lost_cards"] == [ANA]


def test_loss_that_cannot_be_saved_holds_and_the_command_says_so(building, tmp_path, monkeypatch):
    def fail(folder, cards):
        raise OSError(errno.EIO, "Input/output error")

    rig = building()
    monkeypatch.setattr(blocklist_file, "write_blocklist", fail)
    monkeypatch.setattr(lost_cards, "_DISK_WAIT_SECONDS", 0.1)
    with roster_write_lock(tmp_path / "data"):
        done = rig.command("people", "lost", ANA)
        assert rig.tap_reason() == "lost_card"
    assert done.returncode == 1
    assert "a restart may undo it" in done.stdout


def test_card_that_is_reported_again_outlasts_the_removal_of_its_first_report(tmp_path):
    blocklist = Blocklist(BlocklistStore(tmp_path))
    blocklist.add_reported(ANA, "ana")
    blocklist.add_reported(BEN, "ben")
    written = blocklist.cards()
    blocklist.add_reported(ANA, "ana")
    blocklist.remove(written)
    assert [card.uid for card in blocklist.cards()] == [ANA]


def test_sample_of_the_blocklist_is_read():
    assert read_blocklist(SAMPLES / "site-state-files") == (
        BlockedCard(ANA, "ana"),
        BlockedCard(BEN, hub_run="c1b7e4a09d52f863"),
    )


@pytest.mark.parametrize("content", [b"", b"\0" * 99, b"[]", b'{"format": 1, "cards": [1]}'])
def test_unreadable_blocklist_says_what_to_do(tmp_path, caplog, content):
    (tmp_path / "blocklist.json").write_bytes(content)
    assert read_blocklist(tmp_path) == ()
    assert "report that card again" in caplog.text


def test_blocklist_from_a_newer_version_is_refused(tmp_path):
    (tmp_path / "blocklist.json").write_text('{"format": 2}')
    with pytest.raises(TapgateError, match="newer Tapgate"):
        read_blocklist(tmp_path)


def test_blocklist_grows_beyond_its_reserved_room_and_shrinks_again(tmp_path):
    cards = tuple(BlockedCard(f"{number:08X}", "ana") for number in range(1000))
    for stored in ((), cards, cards[:1]):
        write_blocklist(tmp_path, stored)
        assert read_blocklist(tmp_path) == stored
