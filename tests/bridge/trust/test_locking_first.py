"""Requests that only lock wait for no queue, disk or rate limit."""

import contextlib
import os
import threading

import pytest

from tapgate.app.bridge import running_bridge
from tapgate.common.rate_limit import RateLimit
from tapgate.config.load import load_config
from tapgate.events.event import PendingEvent
from tapgate.store.journal.journal import Journal
from tests.support.signing import SECRET, TILL, request
from tests.support.waiting import wait_for

SIGNED = {"secret": SECRET, "secrets": {"till": {"secret": TILL, "verbs": "wallet/debit"}}}
LOCKING = [
    ("bridge/lockdown", {"on": True}),
    ("door/mode", {"door": "main", "mode": "lockdown"}),
    ("door/lock", {"door": "main"}),
]


class Stall:
    """Patches a function so that its calls block until `end` is called."""

    def __init__(self, monkeypatch, owner, name):
        self.is_waiting = False
        self._ended = threading.Event()
        original = getattr(owner, name)

        def stalled(*arguments):
            self.is_waiting = True
            self._ended.wait()
            return original(*arguments)

        monkeypatch.setattr(owner, name, stalled)

    def end(self):
        self._ended.set()


@pytest.fixture
def start(plan, stack, monkeypatch):
    """Run a bridge in this process. The rig's `stall` makes a function of that bridge wait."""
    stalls = []

    def stall(owner, name):
        stalls.append(Stall(monkeypatch, owner, name))
        return stalls[-1]

    def end_stalls():
        for each in stalls:
            each.end()

    def run(config, before=lambda rig: None):
        rig = plan(config=config)
        rig.stall = stall
        before(rig)
        rig.running_bridge = stack.enter_context(running_bridge(load_config(rig.config)))
        stack.callback(end_stalls)
        rig.mqtt.wait_status("online")
        return rig

    return run


def stall_the_queue(rig):
    """Have a signed request wait for the disk, so that all later ones wait behind it."""
    stall = rig.stall(os, "fdatasync")
    rig.send("door/forgive", door="main")
    wait_for(lambda: stall.is_waiting, "an fsync")
    return stall


@pytest.mark.parametrize(("verb", "arguments"), LOCKING)
def test_locking_request_does_not_wait_for_an_fsync(start, verb, arguments):
    rig = start(SIGNED)
    stall_the_queue(rig)
    assert rig.call(verb, **arguments)["status"] == "ok"


@pytest.mark.parametrize("config", [{}, SIGNED], ids=["unsigned", "signed"])
def test_lockdown_does_not_wait_for_the_journal(start, config):
    rig = start(config)
    with rig.running_bridge._journal._lock:
        assert rig.ok("bridge/lockdown", on=True)["doors"]["main"]["mode"] == "lockdown"
    assert rig.wait_event("lockdown_changed")["on"] is True


def test_lockdown_does_not_wait_for_the_backlog_to_be_read(start):
    def leave_a_backlog(rig):
        with contextlib.closing(Journal(rig.config.parent / "data", "test")) as journal:
            event = PendingEvent("config_reloaded", "config", {"changed": ["name"]})
            journal.commit([], [event])
        rig.stalled_read = rig.stall(Journal, "since")

    rig = start({}, leave_a_backlog)
    wait_for(lambda: rig.stalled_read.is_waiting, "a read of the journal")
    assert rig.ok("bridge/lockdown", on=True)["on"] is True
    rig.stalled_read.end()
    rig.mqtt.wait("backlog/config_reloaded/config")


@pytest.mark.parametrize("config", [{}, SIGNED], ids=["unsigned", "signed"])
def test_lockdown_passes_when_other_requests_have_used_up_the_rate(start, config):
    rig = start(config)
    rig.running_bridge._dispatcher._rates["main"] = RateLimit(0, 0)
    assert rig.error_code("bridge/lockdown", on=False) == "busy"
    assert rig.ok("bridge/lockdown", on=True)["on"] is True


@pytest.mark.parametrize(("verb", "arguments"), LOCKING)
@pytest.mark.parametrize(
    ("earlier_verb", "earlier_arguments"), [("door/unlock", {}), ("door/mode", {"mode": "open"})]
)
def test_overtaken_request_does_not_unlock(start, verb, arguments, earlier_verb, earlier_arguments):
    rig = start(SIGNED)
    stall = stall_the_queue(rig)
    overtaken = rig.send(earlier_verb, door="main", **earlier_arguments)
    rig.ok(verb, **arguments)
    stall.end()
    assert rig.wait(overtaken)["error"]["code"] in ("cancelled", "lockdown")
    assert rig.events("door_unlocked") == []


def test_overtaken_request_does_not_end_a_lockdown(start):
    rig = start(SIGNED)
    stall = stall_the_queue(rig)
    overtaken = rig.send("bridge/lockdown", on=False)
    rig.ok("bridge/lockdown", on=True)
    stall.end()
    assert rig.wait(overtaken)["error"]["code"] == "lockdown"


def test_lockdown_needs_a_fresh_signature_that_may_lock_down(start):
    rig = start(SIGNED)
    refused = {
        "unsigned": b'{"on": true}',
        "bad_signature": request("bridge/lockdown", "a guess", on=True),
        "not_permitted": request("bridge/lockdown", TILL, on=True),
        "clock_skew": request("bridge/lockdown", ahead=-31, on=True),
    }
    for cause, payload in refused.items():
        assert rig.mqtt.ask("bridge/lockdown", payload)["error"]["cause"] == cause
    assert rig.events("lockdown_changed") == []


def test_lockdown_is_not_replayed_even_after_a_restart(building):
    rig = building(config=SIGNED)
    captured = request("bridge/lockdown", on=True)
    assert rig.mqtt.ask("bridge/lockdown", captured)["status"] == "ok"
    assert rig.mqtt.ask("bridge/lockdown", captured)["error"]["cause"] == "replayed"
    rig.restart()
    assert rig.mqtt.ask("bridge/lockdown", captured)["error"]["cause"] == "replayed"
    assert rig.events("request_accepted")[-1]["verb"] == "bridge/lockdown"
