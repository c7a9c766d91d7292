"""An import applies only the plan that its dry run showed, and never makes a lost card work."""

import base64
import re

import pytest

from tests.support.building import ANA
from tests.support.imports import import_people
from tests.support.waiting import wait_for

LESSON = {"id": "art", "room": "lab", "group": "7b", "days": ["tue"], "from": "09:00"}


@pytest.fixture
def rig(building):
    return building()


def upload_file(rig, content):
    return rig.ok("import/upload", data=base64.b64encode(content.encode()).decode())["upload"]


def import_over_mqtt(rig, content, **options):
    return import_upload(rig, upload_file(rig, content), **options)


def import_upload(rig, upload, **options):
    """Import a file that has been uploaded. Returns the import's final status."""
    rig.ok("import/start", upload=upload, **options)
    wait_for(lambda: rig.ok("import/status", upload=upload)["state"] != "running")
    return rig.ok("import/status", upload=upload)


def test_the_command_line_applies_only_the_plan_that_it_is_given(rig):
    content = "id,name\nana,Ana\n,Dan\n"
    preview = import_people(rig, content, "--remove-missing", "--dry-run")
    plan = re.search(r"--plan (\w+)", preview.stderr)[1]
    rig.set_person(id="ben", name="Ben")
    before = rig.people()

    refused = import_people(rig, content, "--remove-missing", "--plan", plan)
    assert refused.returncode == 1
    assert "- Ben (ben)" in refused.stdout
    assert rig.people() == before

    plan = re.search(r"conflict: .*--plan (\w+)", refused.stderr, re.S)[1]
    assert import_people(rig, content, "--remove-missing", "--plan", plan).returncode == 0
    assert [person["id"] for person in rig.people()] == ["ana", "p1"]


def test_an_upload_is_checked_against_its_dry_run_even_if_no_plan_is_named(rig):
    content = "id,name\nana,Ana\n"
    upload = upload_file(rig, content)
    assert import_upload(rig, upload, dry_run=True, remove_missing=True)["removed"] == 0
    rig.set_person(id="ben", name="Ben")
    assert import_upload(rig, upload, remove_missing=True)["state"] == "conflict"
    repeated = import_upload(rig, upload, remove_missing=True)
    assert repeated["state"] == "conflict"
    assert len(rig.people()) == 2
    assert import_upload(rig, upload, remove_missing=True, plan=repeated["plan"])["state"] == "done"
    assert len(rig.people()) == 1


def test_a_change_that_the_file_does_not_touch_is_no_conflict(rig):
    content = "id,name\nana,Ana\n"
    preview = import_over_mqtt(rig, content, dry_run=True)
    rig.set_person(id="ben", name="Ben")
    assert import_over_mqtt(rig, content, plan=preview["plan"])["state"] == "done"


def test_a_group_that_would_be_made_again_is_a_conflict(rig):
    content = "id,name,groups\nben,Ben,staff\n"
    preview = import_over_mqtt(rig, content, dry_run=True)
    rig.ok("group/remove", group="staff")
    assert import_over_mqtt(rig, content, plan=preview["plan"])["state"] == "conflict"
    assert rig.ok("group/list")["groups"] == []


def test_a_timetable_that_would_remove_more_than_was_shown_is_a_conflict(plan):
    rig = plan({"door": None, "room": "lab"})
    rig.start()
    content = "Subject,Class,Day,Start,End\nMaths,7b,Mon,09:00,10:00\n"
    options = {"kind": "lessons", "remove_missing": True}
    rig.ok("group/set", group={"id": "7b"})
    preview = import_over_mqtt(rig, content, dry_run=True, **options)
    rig.ok("lesson/set", lesson=LESSON | {"to": "10:00"})
    status = import_over_mqtt(rig, content, plan=preview["plan"], **options)
    assert status["state"] == "conflict"
    assert status["removed"] == 1
    assert [lesson["id"] for lesson in rig.ok("lesson/list")["lessons"]] == ["art"]


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        pytest.param(f"ana,Ana,{ANA},", [], id="an export from before the loss"),
        pytest.param("ana,Ana,,", [], id="the card is left out"),
        pytest.param(f"ana,Ana,,\nben,Ben,{ANA},", [], id="the card goes to another"),
        pytest.param(f"a1,Ana,{ANA},", ["--remove-missing"], id="the holder gets another id"),
    ],
)
def test_a_lost_card_stays_lost(rig, rows, options):
    rig.ok("person/lose_card", uid=ANA)
    done = import_people(rig, f"id,name,cards,lost_cards\n{rows}\n", *options)
    assert rig.explain(ANA) == "lost_card"
    assert f"The card {ANA} stays lost" in done.stdout


def test_the_preview_says_that_an_erasure_forgets_a_lost_card(rig):
    rig.ok("person/lose_card", uid=ANA)
    preview = import_people(rig, "id,name\nben,Ben\n", "--remove-missing", "--dry-run")
    assert f"Erasing 'ana' forgets that the card {ANA} is lost" in preview.stdout
