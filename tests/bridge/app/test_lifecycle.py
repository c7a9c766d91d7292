"""Starting and stopping a bridge's components, and the watchdog's view of their threads."""

import threading
from dataclasses import replace

import pytest

from tapgate.app.bridge import running_bridge
from tapgate.config.load import load_config
from tapgate.readers.readers import Readers
from tapgate.runtime.background_loop import BackgroundLoop
from tests.support.processes import write_config
from tests.support.waiting import wait_for


@pytest.fixture
def config(door):
    """A config with a door and a room, so that every kind of loop runs."""
    reader = replace(door.reader.settings, door="main", room="lab")
    write_config(door.config, [reader], door.port, doors={"main": {}})
    return load_config(door.config)


def test_watchdog_sees_every_background_loop(config, monkeypatch):
    started = []
    start = BackgroundLoop.start

    def record_start(loop):
        started.append(loop.heartbeat)
        start(loop)

    monkeypatch.setattr(BackgroundLoop, "start", record_start)
    with running_bridge(config) as bridge:
        watched = bridge.heartbeats
    assert "attendance" in [each.thread.name for each in started]
    assert [each.thread.name for each in started if each not in watched] == []


def test_failed_start_leaves_no_thread_and_frees_the_data_folder(config, monkeypatch):
    def fail(readers):
        raise RuntimeError("The last component cannot start.")

    threads_before = set(threading.enumerate())
    with monkeypatch.context() as patch:
        patch.setattr(Readers, "start", fail)
        with pytest.raises(RuntimeError, match="last component"), running_bridge(config):
            pass

    def new_threads():
        return [thread.name for thread in set(threading.enumerate()) - threads_before]

    wait_for(lambda: not new_threads(), new_threads)
    with running_bridge(config):
        pass
