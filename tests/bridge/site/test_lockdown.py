"""The lockdown of a whole site, on real bridges."""

import signal
import threading
from concurrent.futures import Future

import pytest

from tapgate.common.errors import Code, RequestError
from tapgate.site import waits
from tapgate.site.urgent.hub import UrgentHub
from tapgate.site.urgent.member import UrgentMember
from tests.support import signing
from tests.support.command_line import tapgate
from tests.support.patched import patched_tapgate, slow_lockdown_file
from tests.support.processes import write_config
from tests.support.roster_lock import roster_write_lock
from tests.support.site import site_secret
from tests.support.waiting import TIMEOUT_SECONDS


def set_lockdown(hub, on=True):
    return hub.ok("site/lockdown", on=on)


def test_lockdown_holds_on_every_bridge_while_their_rosters_are_busy(site):
    hub, annex = site.start_with_ana("annex")
    annex.ok("door/mode", door="main", mode="open")
    with roster_write_lock(hub.data_dir), roster_write_lock(annex.data_dir):
        assert set_lockdown(hub) == {
            "on": True,
            "confirmed": ["office", "annex"],
            "pending": [],
            "locked_down": ["office", "annex"],
            "not_saved": [],
            "unreachable_doors": [],
        }
        assert hub.tap_reason() == "lockdown"
        assert annex.tap_reason() == "lockdown"
    hub.mqtt.wait_state("site/state", lockdown=True)
    annex.mqtt.wait_state("site/state", lockdown=True)
    assert annex.refusal("site/lockdown", on=False)["hub"] == "office"

    annex.change_config(doors={"main": {}, "back": {}})
    assert annex.explain(door="back") == "lockdown"
    assert hub.error_code("site/lockdown", on=False, expires="2020-01-01T00:00:00Z") == "expired"
    assert set_lockdown(hub, on=False)["locked_down"] == []
    annex.wait_door_state(mode="open", locked=False)
    assert [event["on"] for event in annex.events("lockdown_changed")] == [True, False]


def test_member_takes_up_what_it_missed_and_keeps_it_without_the_hub(site):
    hub, annex = site.start_with_ana("annex")
    annex.cut_off()
    assert set_lockdown(hub)["pending"] == ["annex"]
    assert "'annex' is not known to be in lockdown" in hub.fail("site", "status")
    hub.restart()
    annex.reconnect()
    annex.wait_reason("lockdown")

    hub.stop()
    annex.restart()
    assert annex.tap_reason() == "lockdown"
    annex.stop()
    hub.start()
    assert set_lockdown(hub, on=False)["pending"] == ["annex"]
    hub.restart()
    annex.start()
    annex.wait_reason("allowed")


def test_each_bridge_can_go_its_own_way_until_the_next_command(site):
    hub, annex = site.start_with_ana("annex")
    annex.ok("bridge/lockdown", on=True)
    assert hub.explain() == "allowed"
    set_lockdown(hub)
    assert "'annex' has a lockdown of its own" in hub.fail("door", "lockdown", "--end")
    assert hub.explain() == "allowed"
    assert annex.explain() == "lockdown"

    set_lockdown(hub)
    annex.succeed("door", "lockdown", "--end", "--here")
    hub.restart()
    hub.wait_member("annex", online=True, lockdown=False)
    assert annex.explain() == "allowed"
    assert "'annex' is not in lockdown, unlike the site" in hub.succeed("site", "status")
    hub.succeed("door", "lockdown", "--end", "--here")
    assert "'office' is not in lockdown, unlike the site" in hub.succeed("site", "status")
    set_lockdown(hub)
    assert annex.explain() == "lockdown"


@pytest.mark.full
def test_command_with_a_members_config_locks_the_site_or_at_least_that_member(site):
    hub, annex = site.start_with_ana("annex")
    assert "has begun at: office, annex." in annex.succeed("door", "lockdown")
    assert hub.explain() == "lockdown"
    annex.succeed("door", "lockdown", "--end")
    assert annex.explain() == "allowed"

    hub.stop()
    assert "the config of each member" in hub.fail("door", "lockdown")
    assert "has begun only at 'annex'" in annex.fail("door", "lockdown")
    assert "add --here" in annex.fail("door", "lockdown", "--end")
    assert annex.explain() == "lockdown"


def test_command_locks_its_member_while_the_hub_hangs(site, launch, monkeypatch):
    _, annex = site.start_with_ana("annex")
    answer = Future()
    monkeypatch.setattr(UrgentHub, "set_lockdown", lambda *_: answer)
    command = launch("door", "lockdown", "-c", annex.config)
    annex.wait_reason("lockdown")
    answer.set_exception(RequestError(Code.BUSY, "Try again."))
    command.wait_log("has been given a lockdown of its own")
    command.wait_log("has begun only at 'annex'")


def test_config_for_commands_locks_a_site_or_a_lone_bridge_as_far_as_its_secret_allows(site):
    verbs = ["bridge/lockdown", "bridge/status"]
    button_secret = {"button": {"secret": "the secret of a button", "verbs": verbs}}
    hub, annex = site.start_with_ana("annex", secret=signing.SECRET, secrets=button_secret)
    lone = site.alone("gym", secret=signing.SECRET, secrets=button_secret)

    def lock_down(bridge, secret):
        config = bridge.config.with_name("pc.yaml")
        write_config(config, [], bridge.relay.port, bridge=bridge.id, secret=secret)
        return tapgate("door", "lockdown", "-c", config)

    assert "has begun only at 'office'" in lock_down(hub, "the secret of a button").stderr
    assert annex.explain() == "allowed"
    assert "has begun at: office, annex." in lock_down(hub, signing.SECRET).stdout
    lock_down(lone, "the secret of a button")
    assert lone.explain() == "lockdown"


def test_second_request_joins_or_reverses_one_that_still_waits(site, monkeypatch):
    monkeypatch.setattr(waits, "MAX_WAIT_SECONDS", TIMEOUT_SECONDS)
    hub, annex = site.start_with_ana("annex")
    may_step = threading.Event()
    request = UrgentMember._request
    monkeypatch.setattr(
        UrgentMember, "_request", lambda *args: may_step.wait(TIMEOUT_SECONDS) and request(*args)
    )
    end = hub.send("site/lockdown", on=False)
    first = hub.send("site/lockdown", on=True)
    second = hub.send("site/lockdown", on=True)
    assert hub.wait(end)["error"]["code"] == "lockdown"
    may_step.set()
    assert hub.wait(first)["data"]["pending"] == []
    assert hub.wait(second)["data"]["pending"] == []
    assert annex.explain() == "lockdown"


def test_earlier_end_at_another_hub_does_not_unlock_a_member_that_moves_there(site):
    hub, annex = site.start("annex")
    gym = site.alone("gym", site={"members": {}})
    set_lockdown(gym, on=False)
    set_lockdown(hub)
    gym.change_config(site={"members": {"annex": {"secret": site_secret("annex")}}})
    annex.change_config(site={"hub": "gym", "secret": site_secret("annex")})
    gym.wait_member("annex", online=True, lockdown=True)
    assert annex.explain() == "lockdown"
    set_lockdown(gym, on=False)
    assert annex.explain() == "unknown_card"


def test_members_config_without_the_hubs_secret_locks_only_that_member(site):
    hub, annex = site.start_with_ana("annex", secret=signing.SECRET)
    assert "`site.hub_secret`" in annex.fail("door", "lockdown")
    assert annex.explain() == "lockdown"
    assert hub.explain() == "allowed"


def test_hub_that_is_put_back_to_an_older_state_unlocks_nothing(site):
    hub, annex = site.start_with_ana("annex")
    set_lockdown(hub)
    set_lockdown(hub, on=False)
    with site.hub_put_back_afterwards():
        hub.set_person(id="ben")
        site.settle("annex")
        set_lockdown(hub)
    hub.wait_member("annex", problem="needs_confirmation", lockdown=True)
    assert annex.explain() == "lockdown"
    assert set_lockdown(hub, on=False)["confirmed"] == ["office", "annex"]
    assert annex.explain() == "allowed"


def test_recorded_end_does_not_end_a_later_lockdown(site, subscribe):
    channel = subscribe("tapgate/site.office/annex")
    hub, annex = site.start_with_ana("annex")
    set_lockdown(hub)
    set_lockdown(hub, on=False)
    recorded = list(channel.received)
    set_lockdown(hub)
    for message in recorded:
        channel.publish(message.topic, message.payload)
    channel.publish("down", b"urgent")
    assert set_lockdown(hub)["confirmed"] == ["office", "annex"]
    assert [event["on"] for event in annex.events("lockdown_changed")] == [True, False, True]


def test_bridge_that_has_not_merged_its_data_is_locked_down_and_stays_so_if_it_leaves(site):
    hub = site.start_hub("annex")
    annex = site.alone("annex")
    annex.set_person(name="Ana")
    set_lockdown(hub)
    annex.change_config(site={"hub": "office", "secret": site_secret("annex")})
    hub.wait_member("annex", problem="needs_join", lockdown=True)
    assert "still in lockdown" in annex.succeed("site", "leave")
    set_lockdown(hub, on=False)
    annex.restart()
    annex.wait_door_state(mode="lockdown")
    annex.succeed("door", "lockdown", "--end")
    annex.wait_door_state(mode="normal")


def test_member_with_a_damaged_roster_is_locked_down(site):
    hub, annex = site.start("annex")
    annex.stop()
    (annex.data_dir / "access.db").write_bytes(b"damaged" * 1000)
    set_lockdown(hub)
    annex.start()
    annex.wait_door_state(mode="lockdown")
    hub.wait_member("annex", lockdown=True)


@pytest.mark.full
def test_result_names_a_disk_that_is_too_slow_and_a_lock_that_cannot_be_reached(site, tmp_path):
    hub = site.start_hub("annex")
    annex = site.plan("annex")
    doors = {"main": {"output": {"port": str(tmp_path / "gone"), "line": "rts"}}}
    annex.configure(site={"hub": "office", "secret": site_secret("annex")}, doors=doors)
    annex.start(patch=slow_lockdown_file(6))
    site.settle("annex")
    annex.wait_door_state(problem="output")
    result = set_lockdown(hub)
    assert result["locked_down"] == ["office", "annex"]
    assert result["not_saved"] == ["annex"]
    assert result["unreachable_doors"] == ["annex/main"]


@pytest.mark.full
def test_member_with_a_wrong_clock_is_locked_down_and_stays_so_when_it_is_killed(site, clock):
    clock.set_wall("08:00")
    hub = site.start_hub("annex")
    annex = site.plan("annex", site={"hub": "office", "secret": site_secret("annex")})
    annex.start(program=patched_tapgate())  # It has the system's clock, and the hub that of 2040.
    site.settle("annex")
    assert set_lockdown(hub)["confirmed"] == ["office", "annex"]
    annex.stop(signal.SIGKILL)
    hub.stop()
    annex.start()
    assert annex.explain() == "lockdown"


@pytest.mark.full
def test_promoted_member_ends_the_lockdown_of_its_old_hub(site):
    hub, annex, gym = site.start_with_ana("annex", "gym")
    set_lockdown(hub)
    hub.stop()
    annex.succeed("site", "promote")
    site.hub = annex
    gym.succeed("site", "join", "annex", input=site.add("gym"))
    assert gym.explain() == "lockdown"
    assert "has ended at: annex, gym." in annex.succeed("door", "lockdown", "--end")
    assert gym.explain() == "allowed"
