"""In Chromium, the panel shows a hub and its member as one roster."""

import pytest
from playwright.sync_api import expect

from scripts.hass.instance import HomeAssistant
from tests.end_to_end.browser import button, integration_log_lines, log_in, save
from tests.support.building import ANA, BEN
from tests.support.site import Site

pytestmark = [pytest.mark.timeout(900), pytest.mark.full, pytest.mark.process]


def test_panel_changes_the_hubs_roster_and_shows_how_fresh_the_member_is(
    broker, stack, modules, subscribe, start_bridge, reserve_port, tmp_path, page
):
    site = Site(tmp_path, broker, stack, modules, subscribe, start_bridge)
    hub, annex = site.start("annex")
    hub.set_person(name="Ana", cards=[ANA], groups=["staff"])
    home = HomeAssistant(tmp_path / "home", reserve_port())
    stack.callback(home.stop)
    home.start()
    home.add_mqtt(broker.port)
    for bridge_id in ("annex", "office"):
        home.wait(lambda bridge_id=bridge_id: home.add("tapgate", {"bridge_id": bridge_id}))
    log_in(page, home)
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
