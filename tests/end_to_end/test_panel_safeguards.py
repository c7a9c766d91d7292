"""In Chromium, the panel is safe against double clicks and another administrator's changes."""

import contextlib
import re

import pytest
from playwright.sync_api import expect

from tapgate.readers.settings import ReaderSettings
from tests.end_to_end import test_school
from tests.end_to_end.browser import button, fill, log_in, save, websocket
from tests.support.processes import journal_events, write_config

pytestmark = pytest.mark.timeout(900)

school = test_school.school
CARD = "302D6303"
SPARE = "A1B2C3D4"
ANA = {"id": "ana", "name": "Ana", "cards": [CARD, SPARE], "groups": ["staff", "vault"]}
LESSON = {"id": "art", "name": "Art", "room": "classroom", "group": "7B", "days": ["mon"]}
LESSON |= {"from": "09:00", "to": "09:50"}


@pytest.fixture
def ask(school):
    """A function that sends a request to the bridge, as another administrator would."""
    (entry,) = websocket(school.page, type="config_entries/get", domain="tapgate")

    def ask(verb, **arguments):
        request = {"entry_id": entry["entry_id"], "verb": verb, "arguments": arguments}
        answer = websocket(school.page, type="tapgate/call", **request)
        assert isinstance(answer, dict), answer
        return answer

    return ask


def centre_of(locator):
    locator.click(trial=True)
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@contextlib.contextmanager
def time_stopped(page):
    """Stop the page's clock, so that a click counts as a repeat even on a busy machine.

    The panel takes a click for a repeat only if it comes within one second.
    """
    page.evaluate("() => { const now = performance.now(); performance.now = () => now; }")
    yield
    page.evaluate("delete performance.now")


def click_twice(locator, shown_between):
    """Double-click, but wait between the clicks until the page shows `shown_between`."""
    point = centre_of(locator)
    with time_stopped(locator.page):
        locator.page.mouse.click(*point)
        shown_between.wait_for()
        locator.page.mouse.click(*point, click_count=2)


def save_with_conflict(dialog, message):
    button(dialog, "Save").click()
    expect(dialog.get_by_role("alert")).to_contain_text(message)


def test_a_lockdown_covers_all_bridges_and_survives_a_double_click(
    school, page, modules, launch, broker, tmp_path
):
    home = school.home
    (reader,) = modules(ReaderSettings("gate", "rfid2", "gate")).values()
    folder = tmp_path / "annex"
    folder.mkdir()
    settings = {"name": "Annex", "doors": {"gate": {"name": "Gate"}}}
    config = write_config(
        folder / "tapgate.yaml", [reader.settings], broker.port, "annex", **settings
    )
    annex = launch("run", "-c", config)
    home.wait(lambda: home.add("tapgate", {"bridge_id": "annex"}))
    home.device_of("select.gate_mode")
    home.wait(lambda: home.state("select.gate_mode") == "normal")
    school.open("Doors")

    # Arrow keys choose no mode.
    button(page, "Normal").focus()
    for key in ("ArrowRight", "ArrowRight", "ArrowDown", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(button(page, "Lockdown")).to_have_attribute("aria-pressed", "true")
    assert journal_events(tmp_path / "data", "door_unlocked") == []
    school.press("Open")
    home.wait(lambda: home.state("select.main_entrance_mode") == "open")

    click_twice(button(page, "Lock all doors down"), button(page, "End the lockdown"))
    expect(page.get_by_text("In lockdown: School, Annex")).to_be_visible()
    expect(page.get_by_text("Waiting for every bridge")).to_have_count(0)
    assert len(journal_events(tmp_path / "data", "lockdown_changed")) == 1
    expect(button(page, "Unlock")).to_be_disabled()
    expect(page.get_by_text("Mode after the lockdown: Open")).to_be_visible()
    school.press("End the lockdown")
    home.wait(lambda: home.state("select.gate_mode") == "normal")
    expect(button(page, "Open")).to_have_attribute("aria-pressed", "true")

    annex.stop()
    home.wait(lambda: home.state("select.gate_mode") == "unavailable")
    school.press("Lock all doors down")
    expect(page.get_by_text("Annex was offline, so its doors are as they were.")).to_be_visible()
    school.press("Lockdown")
    expect(page.get_by_text("Mode after the lockdown: Lockdown")).to_be_visible()
    launch("door", "lockdown", "--end", "-c", tmp_path / "tapgate.yaml")
    expect(page.get_by_text("Annex was offline")).to_have_count(0)
    school.open("Log")
    expect(page.get_by_role("row", name="Lockdown of all doors began")).to_have_count(2)
    expect(page.get_by_role("row", name="Lockdown of all doors ended")).to_have_count(2)


@pytest.mark.full
def test_a_repeated_click_confirms_and_undoes_nothing(school, page, ask):
    dialog = school.dialog
    ask("person/set", person=ANA)
    school.press("Ana")
    click_twice(button(dialog, "Report lost"), button(dialog, "Found again"))
    assert ask("person/list")["people"][0]["lost_cards"] == [CARD]
    expect(dialog).to_contain_text("A lost card can pay again once it is taken away")

    with time_stopped(page):
        button(dialog, "Remove").press("Enter")
        page.keyboard.press("Enter")
    expect(button(dialog, "Remove for good")).to_be_enabled()
    assert len(ask("person/list")["people"]) == 1
    save(dialog, "Cancel")

    ask("lesson/set", lesson=LESSON)
    school.open("Register")
    click_twice(button(page, "Cancel on this date"), button(page, "Hold it after all"))
    assert ask("lesson/list")["lessons"][0]["cancelled"] == ["2027-01-11"]

    size = {"width": 390, "height": 844}
    phone = page.context.browser.new_page(viewport=size, has_touch=True, locale="en-GB")
    log_in(phone, school.home)
    phone.goto(f"{school.home.url}/tapgate/people")
    button(phone, "Ana").tap()
    point = centre_of(button(phone, "Remove"))
    with time_stopped(phone):
        for _ in range(3):
            phone.touchscreen.tap(*point)
    expect(button(phone, "Remove for good")).to_be_enabled()
    assert len(ask("person/list")["people"]) == 1
    button(phone, "Remove for good").tap()
    expect(phone.get_by_text("Nobody here yet")).to_be_visible()


@pytest.mark.full
def test_a_stale_dialog_or_preview_undoes_no_other_change(school, page, ask):
    dialog = school.dialog

    # A card is lost, a group is taken away and the holder is disabled while the dialog is open.
    ask("person/set", person=ANA)
    school.press("Ana")
    fill(dialog, name="Ana García", card="046EF0BAE12280")
    dialog.get_by_label("Put in a new group").fill("choir")
    ask("person/lose_card", uid=CARD)
    ask("person/set", person={"id": "ana", "groups": ["staff"], "enabled": False}, merge=True)
    save_with_conflict(dialog, f"Lost cards: {CARD}")
    expect(dialog.get_by_label("Enabled")).not_to_be_checked()
    save(dialog)
    (ana,) = ask("person/list")["people"]
    assert ana["name"] == "Ana García"
    assert ana["cards"] == [SPARE, "046EF0BAE12280"]
    assert ana["lost_cards"] == [CARD]
    assert sorted(ana["groups"]) == ["choir", "staff"]
    assert not ana["enabled"]

    school.press("Ana García")
    fill(dialog, card="30:2d:63:03")
    save_with_conflict(dialog, "has been reported lost")
    fill(dialog, name="Anna", card="")
    ask("person/remove", person="ana")
    save_with_conflict(dialog, "was removed while you had it open")
    expect(dialog.locator("input[name=name]")).to_have_value("Anna")
    assert ask("person/list")["people"] == []
    save(dialog, "Cancel")

    # Someone is added between the preview and the import, which would erase them.
    file = school.folder / "people.csv"
    file.write_text("id,name\nben,Ben\n")
    school.press("Import")
    dialog.get_by_text("Options", exact=True).click()
    dialog.get_by_label("Erase everybody").check()
    dialog.locator("input[type=file]").set_input_files(file)
    expect(dialog).to_contain_text("0 to remove")
    ask("person/set", person={"id": "cleo"})
    button(dialog, "Import").click()
    expect(dialog).to_contain_text(re.compile("1 to remove.*Nothing has been imported", re.S))
    assert [each["id"] for each in ask("person/list")["people"]] == ["cleo"]
    button(dialog, "Import").click()
    expect(dialog).to_contain_text(re.compile(r"erased for good.*cleo \(cleo\)", re.S))
    button(dialog, "Erase them and import").click()
    expect(dialog).to_contain_text("Imported: 1 added, 0 changed, 1 removed")
    save(dialog, "Close")
    assert [each["id"] for each in ask("person/list")["people"]] == ["ben"]

    ask("group/set", group={"id": "vault", "doors": ["main"]})
    ask("holiday/set", holiday={"id": "Fair", "from": "2027-03-01"})
    school.open("Groups")
    expect(page.get_by_role("row", name="vault")).to_contain_text("Main entrance")
    school.press("vault")
    button(dialog, "Add hours").click()
    ask("group/set", group={"id": "vault"})
    save_with_conflict(dialog, "Doors:")
    save(dialog)
    vault = ask("group/list")["groups"][-1]
    assert vault["doors"] == []
    assert len(vault["schedule"]) == 1

    school.press("Fair")
    dialog.get_by_label("Every year").check()
    ask("holiday/set", holiday={"id": "Fair", "from": "2027-03-08"})
    save_with_conflict(dialog, "From: 2027-03-08")
    save(dialog)
    (fair,) = ask("holiday/list")["holidays"]
    assert fair["from"] == "2027-03-08"
    assert fair["yearly"]

    school.press("Add group")
    fill(dialog, id="night")
    ask("group/set", group={"id": "night", "doors": ["main"]})
    save_with_conflict(dialog, "That name is taken")
    fill(dialog, id="day")
    save(dialog)

    ask("lesson/set", lesson=LESSON)
    school.open("Timetable")
    page.get_by_role("button", name="Art").click()
    fill(dialog, name="Drawing")
    ask("lesson/set", lesson=LESSON | {"to": "10:20"})
    save_with_conflict(dialog, "To: 10:20")
    save(dialog)
    (lesson,) = ask("lesson/list")["lessons"]
    assert lesson["name"] == "Drawing"
    assert lesson["to"] == "10:20"
