"""Requests that only lock wait for no queue, disk or rate limit."""

import contextlib
import os
import threading

import pytest

from tapgate.app.bridge import running_bridge
from tapgate.common.rate_limit import Rate
from tapgate.config.load import load_config
from tapgate.events.event import Notice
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
    """Makes a function wait, until `end` is called."""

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
    """Run a bridge in this process. The site's `stall` makes a function of that bridge wait."""
    stalls = []

    def stall(owner, name):
        stalls.append(Stall(monkeypatch, owner, name))
        return stalls[-1]

    def run(config, before=lambda site: None):
        site = plan(config=config)
        site.stall = stall
        before(site)
        site.running = stack.enter_context(running_bridge(load_config(site.config)))
        stack.callback(lambda: [each.end() for each in stalls])
        site.mqtt.wait_status("online")
        return site

    return run


def stall_the_queue(site):
    """Have a signed request wait for the disk, so that all later ones wait behind it."""
    stall = site.stall(os, "fdatasync")
    site.send("door/forgive", door="main")
    wait_for(lambda: stall.is_waiting, "an fsync")
    return stall


@pytest.mark.parametrize(("verb", "arguments"), LOCKING)
def test_locking_request_does_not_wait_for_an_fsync(start, verb, arguments):
    site = start(SIGNED)
    stall_the_queue(site)
    assert site.call(verb, **arguments)["status"] == "ok"


@pytest.mark.parametrize("config", [{}, SIGNED], ids=["unsigned", "signed"])
def test_lockdown_does_not_wait_for_the_journal(start, config):
    site = start(config)
    with site.running._journal._lock:
        assert site.ok("bridge/lockdown", on=True)["doors"]["main"]["mode"] == "lockdown"
    assert site.heard("lockdown_changed")["on"] is True


def test_lockdown_does_not_wait_for_the_backlog_to_be_read(start):
    def leave_a_backlog(site):
        with contextlib.closing(Journal(site.config.parent / "data", "test")) as journal:
            notice = Notice("config_reloaded", "config", {"changed": ["name"]})
            journal.commit([], [notice])
        site.reading = site.stall(Journal, "since")

    site = start({}, leave_a_backlog)
    wait_for(lambda: site.reading.is_waiting, "a read of the journal")
    assert site.ok("bridge/lockdown", on=True)["on"] is True
    site.reading.end()
    site.mqtt.wait("backlog/config_reloaded/config")


@pytest.mark.parametrize("config", [{}, SIGNED], ids=["unsigned", "signed"])
def test_lockdown_passes_when_other_requests_have_used_up_the_rate(start, config):
    site = start(config)
    site.running._requests._rates["main"] = Rate(0, 0)
    assert site.code("bridge/lockdown", on=False) == "busy"
    assert site.ok("bridge/lockdown", on=True)["on"] is True


@pytest.mark.parametrize(("verb", "arguments"), LOCKING)
@pytest.mark.parametrize(
    ("earlier_verb", "earlier"), [("door/unlock", {}), ("door/mode", {"mode": "open"})]
)
def test_overtaken_request_does_not_unlock(start, verb, arguments, earlier_verb, earlier):
    site = start(SIGNED)
    stall = stall_the_queue(site)
    overtaken = site.send(earlier_verb, door="main", **earlier)
    site.ok(verb, **arguments)
    stall.end()
    assert site.wait(overtaken)["error"]["code"] in ("cancelled", "lockdown")
    assert site.events("door_unlocked") == []


def test_overtaken_end_does_not_end_a_lockdown(start):
    site = start(SIGNED)
    stall = stall_the_queue(site)
    overtaken = site.send("bridge/lockdown", on=False)
    site.ok("bridge/lockdown", on=True)
    stall.end()
    assert site.wait(overtaken)["error"]["code"] == "lockdown"


def test_lockdown_needs_a_fresh_signature_that_may_lock_down(start):
    site = start(SIGNED)
    refused = {
        "unsigned": b'{"on": true}',
        "bad_signature": request("bridge/lockdown", "a guess", on=True),
        "not_permitted": request("bridge/lockdown", TILL, on=True),
        "clock_skew": request("bridge/lockdown", ahead=-31, on=True),
    }
    causes = [site.mqtt.ask("bridge/lockdown", each)["error"]["cause"] for each in refused.values()]
    assert causes == list(refused)
    assert site.events("lockdown_changed") == []


def test_lockdown_is_not_replayed_even_after_a_restart(building):
    site = building(config=SIGNED)
    captured = request("bridge/lockdown", on=True)
    assert site.mqtt.ask("bridge/lockdown", captured)["status"] == "ok"
    assert site.mqtt.ask("bridge/lockdown", captured)["error"]["cause"] == "replayed"
    site.restart()
    assert site.mqtt.ask("bridge/lockdown", captured)["error"]["cause"] == "replayed"
    assert site.events("request_accepted")[-1]["verb"] == "bridge/lockdown"
