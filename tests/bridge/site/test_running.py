"""A hub and its members as real bridges, on Mosquitto."""

import json

import pytest

from tapgate.site import known_member
from tests.support import signing
from tests.support.building import ANA, ANA_ON_STAFF, BEN, MATHS, PHONE, STRANGER
from tests.support.imports import import_lessons, import_people
from tests.support.processes import write_config
from tests.support.site import site_secret
from tests.support.waiting import wait_for


def add_ana(site, *doors):
    site.hub.ok("group/set", group={"id": "staff", "doors": doors})
    site.hub.ok("person/set", person=ANA_ON_STAFF)


def test_what_the_hub_is_told_holds_at_each_member(site):
    hub, annex, gym = site.start("annex", "gym")
    add_ana(site, "office/main", "annex/main")
    site.settle("annex", "gym")
    assert [each.tap_reason() for each in (hub, annex, gym)] == [
        "allowed",
        "allowed",
        "no_permission",
    ]

    assert hub.ok("person/lose_card", uid=ANA)["pending"] == []
    assert annex.tap_reason() == "lost_card"
    error = annex.refusal("person/set", person={"id": "ana", "cards": [ANA]})
    assert error["code"] == "managed_by_site"
    assert error["hub"] == "office"
    assert (
        "Did you mean 'gym/main'"
        in hub.refusal("group/set", group={"id": "x", "doors": ["gym/man"]})["message"]
    )
    assert annex.mqtt.wait_state("info")["site"] == {"hub": "office"}
    assert "In sync with the hub 'office': annex, gym." in hub.command("doctor").stdout


def test_member_that_is_cut_off_is_pending_and_catches_up(site):
    hub, annex = site.start("annex")
    add_ana(site, "annex/main")
    site.settle("annex")
    annex.tap()
    annex.cut_off()
    assert "does not hold yet at: annex" in hub.fail("people", "edit", "ana", "--disable")
    assert "does not hold yet at: annex" in hub.fail("people", "remove", "ana")
    assert "out of touch" in hub.fail("site", "status")
    hub.restart()
    hub.ok("group/set", group={"id": "visitors", "doors": ["annex/main"]})

    annex.reconnect()
    site.settle("annex")
    assert annex.tap_reason() == "unknown_card"
    assert annex.events("access_granted")[0]["name"] is None
    assert [event["person"] for event in annex.events("person_removed")] == ["ana"]
    for file in annex.data_dir.glob("*.db*"):
        assert "García".encode() not in file.read_bytes()


def test_member_decides_alone_and_restarts_without_its_hub(site):
    hub, annex = site.start("annex")
    add_ana(site, "annex/main")
    site.settle("annex")
    hub.stop()
    annex.restart()
    assert annex.tap_reason() == "allowed"
    assert "Ana García" in annex.succeed("people", "list")
    assert annex.error_code("person/remove", person="ana") == "managed_by_site"


def test_lessons_are_held_and_cancelled_in_a_members_room(site, clock):
    clock.set_wall("08:00")
    hub, annex = site.start("annex")
    hub.set_person(name="Ana", cards=[ANA], groups=["7b"])
    hub.ok("lesson/set", lesson=MATHS | {"room": "annex/lab"})
    site.settle("annex")
    annex.clock = clock
    annex.tap_at("09:01", reader="class")
    assert annex.register() == {"ana": "present"}
    annex.set_time("10:00")
    (sitting,) = annex.events("lesson_ended")
    assert annex.report() != []
    hub.ok("lesson/cancel", lesson="maths", date=sitting["date"])
    site.settle("annex")
    assert annex.report() == []


def test_commands_with_a_members_config_reach_the_hub_and_mean_that_members_places(site):
    hub, annex = site.start("annex")
    hub.succeed("groups", "set", "staff", "--door", "main")
    assert "office/main, main" in annex.succeed("groups", "set", "staff", "--door", "main")
    assert hub.records("group")["staff"]["doors"] == ["main", "annex/main"]
    annex.succeed("people", "add", "Ana", "--card", ANA, "--group", "staff")
    annex.succeed("call", "holiday/set", '{"holiday": {"id": "x", "from": "2040-05-01"}}')
    assert list(hub.records("holiday")) == ["x"]

    table = "ID,Class,Day,Time,Room\n{},7b,Mon,9:00-9:50,Lab\n"
    assert import_lessons(annex, table.format("art")).returncode == 0
    assert import_lessons(hub, table.format("maths")).returncode == 0
    rooms = {lesson["id"]: lesson["room"] for lesson in hub.records("lesson").values()}
    assert rooms == {"art": "annex/lab", "maths": "lab"}
    assert "is held in office/lab" in annex.fail("lessons", "remove", "maths")
    assert "is held in office/lab" in annex.fail("lessons", "set", "maths", "--room", "lab")
    assert "The site has the id 'maths'" in import_lessons(annex, table.format("maths")).stderr
    assert import_lessons(annex, table.format("music"), "--remove-missing").returncode == 0
    assert list(hub.records("lesson")) == ["maths", "music"]
    assert (
        "Limit it with --within" in import_people(annex, "Name\nBen\n", "--disable-missing").stderr
    )

    office_pc = write_config(
        annex.config.with_name("pc.yaml"), [], annex.relay.port, bridge="annex"
    )
    annex.config, own_config = office_pc, annex.config
    annex.succeed("people", "lost", ANA)
    assert "runs with another config" in annex.fail("site", "add", "gym")
    annex.config = own_config
    assert annex.tap_reason() == "lost_card"


def test_members_config_changes_the_roster_only_with_a_secret_of_the_hubs(site):
    hub, annex = site.start("annex", secret=signing.SECRET)
    assert "does not have its secret" in annex.fail("people", "add", "Ana")
    assert "in sync" in annex.succeed("site", "status")
    member = {"hub": "office", "secret": site_secret("annex")}
    annex.change_config(site=member | {"hub_secret": signing.SECRET})
    annex.succeed("people", "add", "Ana")
    assert hub.names() == {"p1": "Ana"}


def test_hub_enrols_a_card_on_a_members_reader(site):
    hub, annex = site.start("annex")
    hub.set_person(name="Ana")

    def enrol(**more):
        """Begin an enrolment, and wait until the member has heard of it."""
        response = hub.send("person/enrol", person="ana", reader="annex/front", **more)
        hub.ok("holiday/set", holiday={"id": f"h{len(hub.mqtt.received)}", "from": "2040-05-01"})
        site.settle("annex")
        return response

    response = enrol()
    feedback = annex.watch_feedback()
    assert annex.tap_reason(BEN) == "enrolment"
    assert hub.wait(response)["data"] == {"person": "ana", "name": "Ana", "uid": BEN}
    wait_for(lambda: "green on" in feedback, lambda: feedback)

    response = enrol()
    annex.tap(PHONE)
    assert hub.wait(response)["error"]["code"] == "random_uid"

    response = enrol(id="to be cancelled")
    assert hub.ok("card/cancel", request_id="to be cancelled")["cancelled"]
    assert hub.wait(response)["error"]["code"] == "cancelled"
    hub.set_person(name="Ana García")
    site.settle("annex")
    assert annex.tap_reason(STRANGER) == "unknown_card"

    assert (
        hub.error_code("person/enrol", person="ana", reader="annex/front", key="x") == "not_found"
    )
    annex.cut_off()
    hub.wait_member("annex", online=False)
    assert (
        hub.error_code("person/enrol", person="ana", reader="annex/front") == "reader_unavailable"
    )


def test_bad_secret_and_other_time_zone_are_named_on_both_sides(site):
    hub = site.start_hub("annex")
    add_ana(site)
    annex = site.start_member("annex", secret="not the secret of the hub", timezone="Europe/London")
    for code, cause in (("bad_secret", "different site secrets"), ("time_zone", "Europe/London")):
        for bridge in (hub, annex):
            bridge.wait_member("annex", problem=code)
            assert cause in bridge.fail("site", "status")
        assert cause in annex.fail("doctor")
        annex.bridge.wait_log(cause)
        assert annex.people() == []
        annex.change_config(site={"hub": "office", "secret": site_secret("annex")})
    annex.change_config(timezone="Europe/Paris")
    site.settle("annex")

    annex.change_config(timezone="UTC")
    hub.ok("person/lose_card", uid=ANA)
    hub.wait_member("annex", in_sync=True, problem="time_zone")
    assert annex.tap_reason() == "lost_card"


def test_recorded_and_forged_messages_change_nothing(site, subscribe):
    channel = subscribe("tapgate/site.office/annex")
    hub, annex = site.start("annex")
    add_ana(site, "annex/main")
    site.settle("annex")
    recorded = list(channel.received)
    hub.ok("person/lose_card", uid=ANA)
    copies = len(annex.events("roster_copied"))

    page = next(each for each in reversed(recorded) if ANA.encode() in each.payload)
    forged = json.loads(signing.without_signature(page.payload))
    junk = [signing.sign("down", forged, "a guess", channel.root), b"", b"\xff", b"[" * 300_000]
    for payload in junk:
        channel.publish("down", payload)
        channel.publish("up", payload)
    for message in recorded:
        channel.publish(message.topic, message.payload)
    hub.set_person(id="ben")
    site.settle("annex")
    assert annex.tap_reason() == "lost_card"
    assert [each["changed"] for each in annex.events("roster_copied")[copies:]] == [1]
    assert "Traceback" not in hub.bridge.log


def test_pages_fit_a_broker_with_a_small_packet_limit(site, broker):
    broker.kill()
    broker.start("max_packet_size 4000")
    hub = site.start_hub("annex")
    for number in range(15):
        hub.set_person(id=f"s{number}", name="名" * 100)
    annex = site.start_member("annex")
    site.settle("annex")
    assert annex.people(person="s14")[0]["name"] == "名" * 100


@pytest.mark.full
def test_wrong_hub_is_named(site):
    site.alone("gym")
    annex = site.start_member("annex", hub="gym")
    assert "'gym' is not a hub" in annex.wait_member(problem="wrong_hub")["message"]


def test_member_that_stays_silent_gets_a_problem_at_the_hub(site, monkeypatch):
    monkeypatch.setattr(known_member, "MAX_SILENCE_SECONDS", 0.1)
    hub = site.start_hub("annex")
    hub.bridge.wait_log("'annex' is out of touch")
    wait_for(lambda: hub.mqtt.wait_state("site/state")["members"][0]["problem"] == "out_of_touch")
