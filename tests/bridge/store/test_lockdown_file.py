"""Reading and writing `lockdown.json`, which keeps the lockdown of all doors across restarts."""

import errno
import threading
from pathlib import Path

import pytest

from tapgate.common.errors import TapgateError
from tapgate.store import files, lockdown_file
from tapgate.store.lockdown_file import (
    Lockdown,
    LockdownStore,
    SiteCommand,
    read_lockdown,
    write_lockdown,
)
from tests.support.waiting import wait_for

SAMPLES = Path(__file__).parent / "samples"
ON = Lockdown(is_on=True)
OFF = Lockdown()


@pytest.fixture
def store(tmp_path):
    """A running store whose file holds a lockdown."""
    write_lockdown(tmp_path, ON)
    store = LockdownStore(tmp_path)
    store.start()
    yield store
    store.stop()


def test_sample_of_the_lockdown_file_is_read():
    assert read_lockdown(SAMPLES / "2-2") == Lockdown(True, frozenset({"main"}))


def test_sample_with_a_sites_lockdown_is_read():
    command = SiteCommand("5f0c2a9be1d47c38", is_on=True, earlier_ids=("a41d7e2635fb80c2",))
    assert read_lockdown(SAMPLES / "site-state-files") == Lockdown().after(command)


@pytest.mark.parametrize("content", [b"", b"\0" * 4096, b"[]", b'{"format": 1}'])
def test_unreadable_lockdown_file_counts_as_a_lockdown_until_it_is_ended(tmp_path, content):
    (tmp_path / "lockdown.json").write_bytes(content)
    assert read_lockdown(tmp_path).covers("main")
    write_lockdown(tmp_path, Lockdown())
    assert not read_lockdown(tmp_path).covers("main")


def test_lockdown_file_from_a_newer_version_is_refused(tmp_path):
    (tmp_path / "lockdown.json").write_text('{"format": 2}')
    with pytest.raises(TapgateError, match="newer Tapgate"):
        read_lockdown(tmp_path)


def test_lockdown_does_not_count_as_saved_while_an_earlier_end_is_being_written(
    store, tmp_path, monkeypatch
):
    is_writing = threading.Event()
    may_write = threading.Event()

    def write_slowly(folder, lockdown):
        is_writing.set()
        may_write.wait(10)
        write_lockdown(folder, lockdown)

    monkeypatch.setattr(lockdown_file, "write_lockdown", write_slowly)
    store.set(OFF)
    assert is_writing.wait(10)
    store.set(ON)
    assert not store.wait_until_saved(0)
    may_write.set()
    assert store.wait_until_saved(10)
    assert read_lockdown(tmp_path) == ON


def test_failed_fsync_is_tried_again(store, monkeypatch):
    attempts = []

    def fail_once(path):
        attempts.append(path)
        if len(attempts) == 1:
            raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(files, "sync", fail_once)
    store.set(OFF)
    wait_for(lambda: len(attempts) == 2)
    assert store.wait_until_saved(10)
