"""In Chromium, the import dialog asks about columns, outlasts a restart, and shows its result."""

import pytest
from playwright.sync_api import expect

from tests.end_to_end import test_school
from tests.end_to_end.browser import button, save
from tests.support.processes import REPOSITORY

pytestmark = [pytest.mark.timeout(900), pytest.mark.full]

school = test_school.school


def choose_file(school, content):
    file = school.folder / "members.csv"
    file.write_text(content)
    school.dialog.locator("input[type=file]").set_input_files(file)


def test_columns_are_chosen_and_leavers_are_confirmed(school, page, launch, screenshot):
    dialog = school.dialog
    school.press("Import")
    with page.expect_download() as download:
        button(dialog, "Download a template").click()
    template = download.value.path().read_text("utf-8-sig")
    assert template == (REPOSITORY / "examples/people.csv").read_text()

    header = "Member no,Name,Card (decimal),Renewal,Laser\n"
    rows = [f"{n},Member {n},{3_000_000_000 + n},2026-03-31,x\n" for n in range(250)]
    choose_file(school, header + "".join(rows))
    expect(dialog).to_contain_text("See “Card numbers” under Options.")
    expect(dialog).not_to_contain_text("--")
    dialog.get_by_text("Options", exact=True).click()
    dialog.get_by_label("Card numbers").select_option("decimal-be")
    expect(dialog).to_contain_text("'Renewal' was not understood, and looks like an end date")
    screenshot("import-question")
    dialog.get_by_label("Renewal").select_option("valid_until")
    dialog.get_by_label("Laser").select_option("group")
    expect(dialog).to_contain_text("Groups: Laser; Valid until: 2026-03-31")

    # The restarted bridge no longer has the uploaded file.
    school.bridge.stop()
    school.home.wait(lambda: school.home.state("sensor.room_12_present") == "unavailable")
    launch("run", "-c", school.folder / "tapgate.yaml").wait_log("ready on", 2)
    school.home.wait(lambda: school.home.state("sensor.room_12_present") != "unavailable")
    button(dialog, "Import").click()
    expect(dialog).to_contain_text("Imported: 250 added")
    save(dialog, "Close")

    school.press("Import")
    dialog.get_by_text("Options", exact=True).click()
    dialog.get_by_label("Card numbers").select_option("decimal-be")
    dialog.get_by_label("Disable them").check()
    choose_file(school, header + rows[0])
    expect(dialog.get_by_label("Renewal")).to_have_value("valid_until")
    button(dialog, "Import").click()
    expect(dialog.locator(".chip")).to_have_count(249)
    screenshot("import-confirmation")
    button(dialog, "Disable them and import").click()
    expect(dialog).to_contain_text("Disabled, as not in the file: 249")
