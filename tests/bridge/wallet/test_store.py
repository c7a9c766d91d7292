"""The ledger reaches the disk before money moves, and survives retention and upgrades."""

import contextlib
import shutil
import sqlite3
from pathlib import Path

from tapgate.store.journal.journal import Journal
from tests.support.desk import blocks
from tests.support.processes import journal_events
from tests.support.waiting import wait_for

LUNCH = {"wallet": "lunch"}
SAMPLES = Path(__file__).parents[1] / "store/samples"

# A patch for the bridge. While a certain file exists, a port's thread that flushes to the disk
# prints a line and blocks.
WITH_SLOW_DISK = """
import os, pathlib, threading, time
stall, flush = pathlib.Path({stall!r}), os.fdatasync
def slow_flush(fd):
    if stall.exists() and threading.current_thread().name != "journal":
        print("waiting for the disk", flush=True)
        while stall.exists():
            time.sleep(0.01)
    flush(fd)
os.fdatasync = slow_flush
"""


def open_database(tmp_path):
    return contextlib.closing(
        sqlite3.connect(tmp_path / "data/tapgate.db", isolation_level=None, check_same_thread=False)
    )


def test_entry_is_in_the_store_before_the_value_command_is_sent(desk, tmp_path):
    desk = desk("m102gpc")
    card, found = desk.wallet(100), []
    change = card.change_value

    def look_and_change(*arguments):
        with open_database(tmp_path) as database:
            found.extend(
                database.execute("SELECT before, after, state FROM ledger WHERE entry = 2")
            )
        change(*arguments)

    card.change_value = look_and_change
    desk.ok("wallet/debit", **LUNCH, amount=1)
    assert found == [(100, 99, "unknown")]


def test_value_command_and_response_each_wait_for_the_flush_to_disk(desk, tmp_path):
    desk, stall = desk("m102gpc"), tmp_path / "stall"
    card = desk.wallet(100)
    desk.stop()
    desk.start(patch=WITH_SLOW_DISK.format(stall=str(stall)))
    change = card.change_value

    def stall_again_and_change(*arguments):
        stall.touch()
        change(*arguments)

    card.change_value = stall_again_and_change
    stall.touch()
    response = desk.send("wallet/debit", **LUNCH, amount=1)
    for count, found in [(1, (100, 100)), (2, (99, 100))]:
        desk.bridge.wait_log("waiting for the disk", count)
        desk.ok("bridge/ping")
        assert blocks(card) == found
        assert response() is None
        stall.unlink()
    assert wait_for(response)["data"]["balance"] == 99


def test_no_money_moves_while_the_store_cannot_be_written(desk, tmp_path):
    desk = desk("m102gpc")
    card = desk.wallet(100)
    with open_database(tmp_path) as database:
        database.execute("PRAGMA busy_timeout = 10000")
        database.execute("BEGIN IMMEDIATE")
        assert desk.error_code("wallet/debit", **LUNCH, amount=1, id="x") == "journal_unavailable"
    assert card.value_commands == 0
    wait_for(lambda: desk.call("wallet/debit", **LUNCH, amount=1, id="x")["status"] == "ok")
    assert blocks(card) == (99, 99)


def test_outcome_that_cannot_be_recorded_is_unknown_until_it_can(desk, tmp_path):
    desk = desk("m102gpc")
    card = desk.wallet(100)
    change = card.change_value
    with open_database(tmp_path) as database:

        def change_and_lock_the_database(*arguments):
            change(*arguments)
            database.execute("BEGIN IMMEDIATE")

        card.change_value = change_and_lock_the_database
        assert desk.error_code("wallet/debit", **LUNCH, amount=1, id="x") == "outcome_unknown"
    desk.mqtt.wait("event/wallet_settled/+")
    assert desk.ok("wallet/debit", **LUNCH, amount=1, id="x")["balance"] == 99
    assert card.value_commands == 1


def test_retention_leaves_the_ledger_and_its_ids(desk, tmp_path):
    desk = desk("rfid2")
    desk.wallet(100)
    first = desk.call("wallet/debit", **LUNCH, amount=1, id="x")
    desk.mqtt.wait("event/wallet_changed/+", 2)
    desk.stop()
    with contextlib.closing(Journal(tmp_path / "data", "test")) as journal:
        assert journal.prune(before=2**62)
    assert journal_events(tmp_path / "data", "wallet_changed") == []
    desk.start()
    assert len(desk.ok("wallet/ledger")["entries"]) == 2
    assert desk.call("wallet/debit", **LUNCH, amount=1, id="x") == first


def test_store_of_format_1_keeps_its_journal_and_gets_a_ledger(desk, tmp_path):
    shutil.copytree(SAMPLES / "1", tmp_path / "data")
    desk = desk("rfid2", config={"journal": {"retention_days": 36_500}})
    desk.wallet(100)
    assert [(each["seq"], each["uid"]) for each in desk.events("card_tapped")][:2] == [
        (1, "000A6303"),
        (3, "046EF0BAE12280"),
    ]
    journal = (SAMPLES / "1/tapgate.seq").read_text().split()[0]
    assert desk.mqtt.wait_state("info")["journal"] == journal
