"""The panel in Chromium, for a bridge with a secret and a door that requires DESFire."""

import pytest
from playwright.sync_api import expect

from scripts.hass.instance import HomeAssistant
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tests.end_to_end.browser import integration_log_lines, log_in, save
from tests.support.desk import AES_KEYS
from tests.support.processes import journal_events, write_config
from tests.support.signing import SECRET
from tests.support.waiting import wait_for

pytestmark = pytest.mark.timeout(900)

UID = "042A5D7ACE2280"


@pytest.mark.full
def test_panel_enrols_a_desfire_and_explains_why_its_copy_is_denied(
    modules, broker, launch, reserve_port, stack, tmp_path, page
):
    desk = ReaderSettings("desk", "rfid2", "desk", away_seconds=0.1)
    front = ReaderSettings("front", "rfid2", "front", door="main", away_seconds=0.1)
    readers = modules(desk, front)
    config = write_config(
        tmp_path / "tapgate.yaml",
        [each.settings for each in readers.values()],
        broker.port,
        secret=SECRET,
        keys=AES_KEYS,
        doors={"main": {"require": {"desfire": "old"}}},
    )
    launch("run", "-c", config).wait_log("ready on", 2)
    home = HomeAssistant(tmp_path / "home", reserve_port())
    stack.callback(home.stop)
    home.start()
    home.add_mqtt(broker.port)
    home.wait(lambda: home.add("tapgate", {"bridge_id": "test", "secret": SECRET}))
    door = home.device_of("lock.main")
    home.api("services/tapgate/set_group", {"group": "staff", "doors": [door]})
    home.api("services/tapgate/set_person", {"person": "ada", "name": "Ada", "groups": ["staff"]})

    def place_and_wait(reader, card, event_type):
        before = len(journal_events(tmp_path / "data", event_type))
        readers[reader].place(card)
        wait_for(lambda: len(journal_events(tmp_path / "data", event_type)) > before)

    log_in(page, home)
    page.goto(f"{home.url}/tapgate")
    dialog = page.locator("dialog[aria-labelledby=heading]")
    card = make_card(UID, "desfire")
    page.get_by_role("button", name="Ada", exact=True).click()
    dialog.get_by_label("DESFire key").select_option("old")
    dialog.get_by_role("button", name="Enrol by tap").click()
    wait_for(lambda: "person/enrol" in str(journal_events(tmp_path / "data", "request_accepted")))
    # That event comes before the verb runs. Requests run in order, so wait for a later one.
    home.api("services/tapgate/list_people?return_response", {})
    place_and_wait("desk", card, "card_enrolled")
    place_and_wait("desk", None, "card_removed")
    expect(dialog).to_contain_text(UID)
    save(dialog)

    page.locator("tapgate-panel nav").get_by_role("link", name="Log").click()
    place_and_wait("front", card, "access_granted")
    place_and_wait("front", None, "card_removed")
    place_and_wait("front", make_card(UID, "desfire"), "access_denied")
    home.api("services/mqtt/publish", {"topic": "tapgate/test/request/door/unlock", "payload": "1"})
    expect(page.get_by_role("row", name="Request refused")).to_contain_text("Not signed")
    page.get_by_label("Show").select_option("everything")
    expect(page.get_by_role("row", name="Card failed its check")).to_contain_text("without the key")
    expect(page.get_by_role("row", name="person/enrol")).to_contain_text("Request accepted")
    page.get_by_role("button", name="Why was this denied?").click()
    expect(dialog).to_contain_text("only if it passed the reader's check")
    assert integration_log_lines(home) == []
