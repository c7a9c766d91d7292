"""In Chromium, the panel shows a hub and its member as one."""

import pytest
from playwright.sync_api import expect

from scripts.hass.instance import HomeAssistant
from tests.end_to_end.browser import button, integration_log_lines, log_in, save
from tests.support.building import ANA, BEN, MATHS
from tests.support.site import Site

pytestmark = [pytest.mark.timeout(900), pytest.mark.full, pytest.mark.process]


@pytest.fixture
def site(broker, stack, modules, subscribe, start_bridge, tmp_path):
    return Site(tmp_path, broker, stack, modules, subscribe, start_bridge)


@pytest.fixture
def open_home(broker, stack, reserve_port, tmp_path, page):
    """Start Home Assistant, add `annex` and `office` to it, and log in."""

    def start():
        home = HomeAssistant(tmp_path / "home", reserve_port())
        stack.callback(home.stop)
        home.start()
        home.add_mqtt(broker.port)
        for bridge_id in ("annex", "office"):
            home.wait(lambda bridge_id=bridge_id: home.add("tapgate", {"bridge_id": bridge_id}))
        log_in(page, home)
        return home

    return start


def test_panel_changes_the_hubs_roster_and_shows_how_fresh_the_member_is(site, open_home, page):
    hub, annex = site.start("annex")
    hub.set_person(name="Ana", cards=[ANA], groups=["staff"])
    home = open_home()
    panel = page.locator("tapgate-panel")
    dialog = page.locator("dialog[aria-labelledby=heading]")

    page.goto(f"{home.url}/tapgate/groups")
    expect(panel).to_contain_text("annex: in sync")
    expect(panel.get_by_label("Bridge", exact=True)).to_have_count(0)
    button(panel, "staff").click()
    dialog.get_by_label("main (annex)").check()
    save(dialog)
    site.settle("annex")
    assert annex.explain() == "allowed"
    assert hub.explain() == "no_permission"

    annex.cut_off()
    expect(panel).to_contain_text("annex: out of touch since")
    panel.get_by_role("link", name="People").click()
    button(panel, "Ana").click()
    button(dialog, "Report lost").click()
    expect(dialog).to_contain_text("until they are back in sync: annex")
    annex.reconnect()
    expect(panel).to_contain_text("annex: in sync")
    assert annex.explain() == "lost_card"
    page.keyboard.press("Escape")

    panel.get_by_role("link", name="Doors").click()
    button(panel, "Lock all doors down").click()
    expect(panel).to_contain_text("In lockdown: annex, office")
    assert hub.ok("site/status")["lockdown"]
    button(panel, "End the lockdown").click()
    expect(panel).not_to_contain_text("In lockdown")

    hub.set_person(id="ben", name="Ben", cards=[BEN], groups=["staff"])
    site.settle("annex")
    hub.stop()
    panel.get_by_role("link", name="People").click()
    button(panel, "Open the copy at annex").click()
    button(panel, "Ben").click()
    button(dialog, "Report lost").click()
    expect(dialog).to_contain_text("until they are back in sync: office")
    assert annex.explain(BEN) == "lost_card"
    hub.start()
    expect(panel).to_contain_text("annex: in sync")
    assert integration_log_lines(home) == []


def test_panel_has_one_register_one_report_and_one_roll_call(site, open_home, page, clock):
    clock.set_wall("08:00")
    hub, annex = site.start("annex")
    annex.clock = clock
    hub.set_person(name="Ana", cards=[ANA], groups=["7b"])
    hub.set_person(id="ben", name="Ben", groups=["7b"])
    hub.ok("lesson/set", lesson=MATHS | {"room": "annex/lab"})
    site.settle("annex")
    annex.set_time("09:00")
    home = open_home()
    panel = page.locator("tapgate-panel")
    dialog = page.locator("dialog[aria-labelledby=heading]")

    def row(name):
        return panel.get_by_role("row").filter(has_text=name)

    page.goto(f"{home.url}/tapgate/register")
    expect(panel).to_contain_text("Maths · 7b · lab (annex)")
    annex.tap(ANA, "class")
    expect(row("Ana")).to_contain_text("Present")
    button(panel, "Ben").click()
    dialog.get_by_label("Excused").check()
    save(dialog)
    expect(row("Ben")).to_contain_text("Excused")
    assert annex.register()["ben"] == "excused"

    panel.get_by_role("link", name="Doors").click()
    expect(row("Ana")).to_contain_text("lab (annex)")
    button(panel.get_by_role("region", name="main (annex)"), "Open").click()
    annex.wait_door_state(mode="open")
    expect(panel.get_by_role("region", name="main (office)")).to_contain_text("Locked")

    annex.cut_off()
    expect(panel).to_contain_text("annex is silent. What has happened there since")
    expect(panel).to_contain_text("Known to be inside: 1")
    panel.get_by_role("link", name="Reports").click()
    expect(row("Ana")).to_contain_text("100")
    expect(panel).to_contain_text("annex is silent")

    annex.reconnect()
    hub.stop()
    expect(panel).to_contain_text("The hub is offline, so this shows only annex")
    panel.get_by_role("link", name="Doors").click()
    expect(panel).to_contain_text("office is silent")
    expect(row("Ana")).to_contain_text("lab (annex)")
    assert integration_log_lines(home) == []
