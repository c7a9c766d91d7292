"""An import applies what was previewed, and never undoes a lost card."""

import base64
import re

import pytest

from tests.support.building import ANA
from tests.support.waiting import wait_for

LESSON = {"id": "art", "room": "lab", "group": "7b", "days": ["tue"], "from": "09:00"}


@pytest.fixture
def site(building):
    return building()


def load(site, content, *options):
    (file := site.config.with_name("people.csv")).write_text(content)
    return site.command("people", "import", file, *options)


def upload_of(site, content):
    return site.ok("import/upload", data=base64.b64encode(content.encode()).decode())["upload"]


def run_import(site, content, **options):
    return start(site, upload_of(site, content), **options)


def start(site, upload, **options):
    site.ok("import/start", upload=upload, **options)
    wait_for(lambda: site.ok("import/status", upload=upload)["state"] != "running")
    return site.ok("import/status", upload=upload)


def test_the_command_line_applies_only_the_plan_that_it_is_given(site):
    content = "id,name\nana,Ana\n,Dan\n"
    preview = load(site, content, "--remove-missing", "--dry-run")
    plan = re.search(r"--plan (\w+)", preview.stderr)[1]
    site.person(id="ben", name="Ben")
    before = site.people()

    refused = load(site, content, "--remove-missing", "--plan", plan)
    assert refused.returncode == 1
    assert "- Ben (ben)" in refused.stdout
    assert site.people() == before

    plan = re.search(r"conflict: .*--plan (\w+)", refused.stderr, re.S)[1]
    assert load(site, content, "--remove-missing", "--plan", plan).returncode == 0
    assert [person["id"] for person in site.people()] == ["ana", "p1"]


def test_an_import_after_its_dry_run_is_held_to_it_without_naming_the_plan(site):
    content = "id,name\nana,Ana\n"
    upload = upload_of(site, content)
    assert start(site, upload, dry_run=True, remove_missing=True)["removed"] == 0
    site.person(id="ben", name="Ben")
    assert start(site, upload, remove_missing=True)["state"] == "conflict"
    repeated = start(site, upload, remove_missing=True)
    assert repeated["state"] == "conflict"
    assert len(site.people()) == 2
    assert start(site, upload, remove_missing=True, plan=repeated["plan"])["state"] == "done"
    assert len(site.people()) == 1


def test_a_change_that_the_file_does_not_touch_is_no_conflict(site):
    content = "id,name\nana,Ana\n"
    preview = run_import(site, content, dry_run=True)
    site.person(id="ben", name="Ben")
    assert run_import(site, content, plan=preview["plan"])["state"] == "done"


def test_a_group_that_would_be_made_again_is_a_conflict(site):
    content = "id,name,groups\nben,Ben,staff\n"
    preview = run_import(site, content, dry_run=True)
    site.ok("group/remove", group="staff")
    assert run_import(site, content, plan=preview["plan"])["state"] == "conflict"
    assert site.ok("group/list")["groups"] == []


def test_a_timetable_that_would_remove_more_than_was_shown_is_a_conflict(plan):
    site = plan({"door": None, "room": "lab"})
    site.start()
    content = "Subject,Class,Day,Start,End\nMaths,7b,Mon,09:00,10:00\n"
    options = {"kind": "lessons", "remove_missing": True}
    site.ok("group/set", group={"id": "7b"})
    preview = run_import(site, content, dry_run=True, **options)
    site.ok("lesson/set", lesson=LESSON | {"to": "10:00"})
    status = run_import(site, content, plan=preview["plan"], **options)
    assert status["state"] == "conflict"
    assert status["removed"] == 1
    assert [lesson["id"] for lesson in site.ok("lesson/list")["lessons"]] == ["art"]


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        pytest.param(f"ana,Ana,{ANA},", [], id="an export from before the loss"),
        pytest.param("ana,Ana,,", [], id="the card is left out"),
        pytest.param(f"ana,Ana,,\nben,Ben,{ANA},", [], id="the card goes to another"),
        pytest.param(f"a1,Ana,{ANA},", ["--remove-missing"], id="the holder gets another id"),
    ],
)
def test_a_lost_card_stays_lost(site, rows, options):
    site.ok("person/lose_card", uid=ANA)
    done = load(site, f"id,name,cards,lost_cards\n{rows}\n", *options)
    assert site.explain(ANA) == "lost_card"
    assert f"The card {ANA} stays lost" in done.stdout


def test_the_preview_says_that_an_erasure_forgets_a_lost_card(site):
    site.ok("person/lose_card", uid=ANA)
    preview = load(site, "id,name\nben,Ben\n", "--remove-missing", "--dry-run")
    assert f"Erasing 'ana' forgets that the card {ANA} is lost" in preview.stdout
