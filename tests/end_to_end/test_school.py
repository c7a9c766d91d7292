"""The panel and the class board in Chromium, from an empty bridge to a downloaded report."""

import contextlib
import csv
import re
import signal
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from scripts.hass.instance import HomeAssistant
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tests.end_to_end.browser import fill, integration_log_lines, log_in, save, websocket
from tests.support.clock import SettableClock
from tests.support.patched import patched_tapgate
from tests.support.processes import journal_events, write_config
from tests.support.waiting import wait_for

pytestmark = pytest.mark.timeout(900)

GIVEN_NAMES = "Amara Ben Chloe Dev Elif Finn Greta Hugo Inés Jonas Kavya Leo Maya Noah"
FAMILY_NAMES = "Okafor Lindqvist Martín Patel Kowalski Rossi Nguyen Haddad Fraser"
PUPILS = [f"{GIVEN_NAMES.split()[n % 14]} {FAMILY_NAMES.split()[n % 9]}" for n in range(40)]
PUPILS += ["王小明", "李雨桐", "Maximilian Oberhauser-Klein", "Zoë Adams", "Ada Example"]
MARKUP = "<img src=x onerror=window.hacked=1>"
NEW_CARD = "046EF0BAE12280"
TABLET = {"width": 1280, "height": 800}
PHONE = {"width": 390, "height": 844}
# JavaScript that lists the texts on the board that are cut off, or lie below the screen's edge.
FIND_OVERFLOWING_TEXTS = """card => [card, ...card.querySelectorAll('.tiles, .tiles span, footer')]
    .filter(e => e.scrollHeight > e.clientHeight + 3 || e.scrollWidth > e.clientWidth + 1
        || e.getBoundingClientRect().bottom > innerHeight + 1).map(e => e.textContent)"""


def card_of(number):
    return f"B0{number:06X}"


class School:
    """A bridge with simulated readers, Home Assistant, and an administrator's page on the panel."""

    def __init__(self, readers, bridge, clock, home, page, folder):
        self.readers = readers
        self.bridge = bridge
        self.clock = clock
        self.home = home
        self.page = page
        self.folder = folder
        self.dialog = page.locator("dialog[aria-labelledby=heading]")
        self.errors = []
        page.on("pageerror", self._record_error)

    def _record_error(self, error):
        """Keep the script errors that come from Tapgate's own bundles."""
        if "tapgate_static" in (error.stack or ""):
            self.errors.append(error.stack)

    def tap(self, uid, reader="class"):
        before = len(journal_events(self.folder / "data", "card_removed"))
        self.readers[reader].tap(make_card(uid))
        wait_for(lambda: len(journal_events(self.folder / "data", "card_removed")) > before)

    def open(self, tab):
        self.page.locator("tapgate-panel nav").get_by_role("link", name=tab).click()

    @contextlib.contextmanager
    def bridge_suspended(self):
        """Suspend the bridge, so that the test acts on a page whose data has not come yet."""
        self.bridge.popen.send_signal(signal.SIGSTOP)
        yield
        self.bridge.popen.send_signal(signal.SIGCONT)

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()

    def import_people(self, rows, name="class.csv"):
        with (self.folder / name).open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows([("学号", "姓名", "卡号", "班级"), *rows])
        self.import_file(self.folder / name, len(rows))

    def import_file(self, path, count):
        self.press("Import")
        self.dialog.locator("input[type=file]").set_input_files(path)
        expect(self.dialog).to_contain_text(f"{count} to add")
        self.dialog.get_by_role("button", name="Import", exact=True).click()
        expect(self.dialog).to_contain_text(f"Imported: {count} added")
        save(self.dialog, "Close")

    def tablet(self):
        """Create a user who is not an administrator, and return a page logged in as that user."""
        made = websocket(self.page, type="config/auth/create", name="T", group_ids=["system-users"])
        login = {"username": "tablet", "password": "by the door"}
        kind = "config/auth_provider/homeassistant/create"
        websocket(self.page, type=kind, user_id=made["user"]["id"], **login)
        tablet = self.page.context.browser.new_page(locale="en-GB")
        tablet.on("pageerror", self._record_error)
        log_in(tablet, self.home, self.home.tokens_of(**login))
        tablet.set_viewport_size(TABLET)
        return tablet


@pytest.fixture
def school(modules, broker, launch, reserve_port, stack, tmp_path, page):
    quick = ReaderSettings("class", "rfid2", "class", away_seconds=0.1)
    readers = modules(
        replace(quick, name="Classroom reader", room="classroom"),
        replace(quick, id="front", port="front", name="Front door", door="main", room="office"),
    )
    config = write_config(
        tmp_path / "tapgate.yaml",
        [each.settings for each in readers.values()],
        broker.port,
        name="School",
        timezone="Europe/Madrid",
        rooms={"classroom": {"name": "Room 12"}, "office": {"mode": "visits"}},
        doors={"main": {"name": "Main entrance"}},
        keys={"usual": {"a": "FFFFFFFFFFFF"}},
        wallets={"lunch": {"block": 4, "key": "usual", "decimals": 2, "unit": "EUR"}},
    )
    clock = SettableClock(tmp_path)
    clock.set_wall("2027-01-11T09:06")
    bridge = launch("run", "-c", config, program=patched_tapgate(clock=clock))
    bridge.wait_log("ready on", 2)
    home = HomeAssistant(tmp_path / "home", reserve_port())
    stack.callback(home.stop)
    home.start()
    home.add_mqtt(broker.port)
    home.wait(lambda: home.add("tapgate", {"bridge_id": "test"}))
    home.device_of("sensor.room_12_present")
    log_in(page, home)
    page.goto(f"{home.url}/tapgate")
    school = School(readers, bridge, clock, home, page, tmp_path)
    yield school
    assert school.errors == []
    assert integration_log_lines(home) == []


def add_lesson(school, name, start, end):
    school.press("Add lesson")
    fill(school.dialog, name=name, group="7B", from_=start, to=end, late="30")
    for day in ("Mon", "Tue", "Thu"):
        school.dialog.get_by_label(day).check()
    save(school.dialog)


@pytest.mark.full
def test_class_is_imported_marked_on_the_board_and_reported(school, page, screenshot):
    dialog, home = school.dialog, school.home

    # A class is imported, and the pupil without a card gets one by tapping it.
    expect(page.get_by_text("Nobody here yet")).to_be_visible()
    cards = [card_of(number) for number in range(44)] + [""]
    rows = [(f"s{n:02}", name, cards[n], "7B") for n, name in enumerate(PUPILS)]
    school.import_people(rows)
    school.press("Ada Example")
    dialog.get_by_role("button", name="Enrol by tap").click()
    expect(dialog).to_contain_text("Tap the new card on Classroom reader now.")

    def enrols_a_tap():
        school.tap(NEW_CARD)
        return journal_events(school.folder / "data", "card_enrolled")

    wait_for(enrols_a_tap)
    expect(dialog).to_contain_text(NEW_CARD)
    save(dialog)

    school.open("Timetable")
    expect(page.get_by_text("No lessons yet")).to_be_visible()
    add_lesson(school, "Mathematics", "09:00", "09:50")
    add_lesson(school, "History", "10:00", "10:50")

    # The board, for a user who is no administrator, follows the taps.
    tablet = school.tablet()
    tablet.goto(f"{home.url}/class-board")
    board = tablet.locator("tapgate-board")
    expect(board).to_contain_text(re.compile("Mathematics.*Next: History", re.S))
    expect(board.get_by_label("Ada Example: Not here")).to_be_visible()
    missing = {3, 10, 17, 24, 31, 38}
    for number in range(44):
        if number not in missing:
            school.tap(card_of(number))
    page.get_by_role("button", name="Mathematics").first.click()
    fill(dialog, late="5")
    save(dialog)
    school.tap(card_of(10))
    school.tap(NEW_CARD)
    expect(board.get_by_role("status")).to_contain_text("Hello, Ada Example")
    screenshot("board-greeting", tablet)
    expect(board.get_by_label("Ada Example: Late")).to_be_visible()
    home.wait(lambda: home.state("sensor.room_12_late") == "2")

    # A teacher corrects a mark, by keyboard.
    school.open("Register")
    page.get_by_role("button", name=PUPILS[3]).press("Enter")
    dialog.get_by_label("Excused").press("Space")
    fill(dialog, note="Dentist")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row", name=PUPILS[3])).to_contain_text(re.compile("Excused.*Dentist"))
    expect(board.get_by_label(f"{PUPILS[3]}: Excused")).to_be_visible()
    page.evaluate("scrollTo(0, 0)")
    screenshot("panel-register")

    expect(board.get_by_role("status")).to_be_empty()
    expect(board.locator(".tiles li")).to_have_count(45)
    screenshot("board", tablet)
    assert board.locator("ha-card").evaluate(FIND_OVERFLOWING_TEXTS) == []
    tablet.emulate_media(color_scheme="dark")
    expect(tablet.locator("html")).to_have_css("--card-background-color", "#1c1c1c")
    screenshot("board-dark", tablet)
    tablet.set_viewport_size(PHONE)
    screenshot("board-phone", tablet)

    # That user gets nothing of the panel.
    assert websocket(tablet, type="tapgate/subscribe") == "unauthorized"
    call = {"entry_id": "any", "verb": "person/list"}
    assert websocket(tablet, type="tapgate/call", **call) == "unauthorized"
    assert "tapgate" in websocket(page, type="get_panels")
    assert "tapgate" not in websocket(tablet, type="get_panels")

    school.clock.set_wall("2027-01-11T09:51")
    wait_for(lambda: journal_events(school.folder / "data", "lesson_ended"))
    school.open("Reports")
    expect(page.get_by_role("row", name="王小明")).to_contain_text("100")
    with page.expect_download() as started:
        school.press("Download CSV")
    content = started.value.path().read_bytes()
    assert content.startswith("\ufeff".encode())
    report = {row["name"]: row for row in csv.DictReader(content.decode("utf-8-sig").splitlines())}
    assert len(report) == 45
    assert report["王小明"]["present"] == "1"
    assert report[PUPILS[17]]["absent"] == "1"
    assert report[PUPILS[3]]["excused"] == "1"
    assert report["王小明"]["rate %"] == "100"
    page.get_by_label("Report", exact=True).select_option(label="Attendance by lesson")
    expect(page.get_by_role("row", name="Mathematics")).to_contain_text("7B")

    school.bridge.stop()
    expect(board.get_by_role("alert")).to_contain_text("Not up to date since")
    expect(page.get_by_text("The bridge is offline.").first).to_be_visible()


@pytest.mark.full
def test_panel_manages_an_office_of_ten_thousand_people(school, page, screenshot):
    dialog, home = school.dialog, school.home
    rows = [(f"e{n:05}", f"Person {n}", card_of(n), "Staff") for n in range(9_999)]
    school.import_people([*rows, ("x", MARKUP, NEW_CARD, "7B")])
    expect(page.locator("tbody tr")).to_have_count(50)
    fill(page, search="<img")
    expect(page.locator("tbody tr")).to_have_count(1)
    expect(page.get_by_role("button", name=MARKUP)).to_be_visible()

    # A group gets a door and hours, which a denied tap then explains.
    school.open("Groups")
    school.press("Staff")
    dialog.get_by_label("Main entrance").check()
    dialog.get_by_role("button", name="Add hours").click()
    fill(dialog, from_="14:00")
    screenshot("panel-group")
    save(dialog)
    school.open("Log")
    expect(page.get_by_role("row", name="Group set").first).to_be_visible()
    school.tap(card_of(7), "front")
    school.press("Why was this denied?")
    expect(dialog).to_contain_text(re.compile("Outside the hours.*Mon.Fri 14:00.17:00", re.S))
    save(dialog, "Close")

    school.open("People")
    fill(page, search=card_of(7))
    expect(page.get_by_role("row")).to_have_count(2)
    with page.expect_download() as started:
        school.press("Download CSV")
    assert "Person 7" in started.value.path().read_text(encoding="utf-8-sig")
    school.press("Person 7")
    dialog.get_by_role("button", name="Report lost").click()
    expect(dialog.get_by_role("button", name="Found again")).to_be_visible()
    save(dialog)
    expect(page.get_by_role("row", name="Person 7")).to_contain_text("(lost)")

    # A new person keeps the groups that were chosen, though enrolling makes the list longer.
    fill(page, search="Nia")
    school.press("Add person")
    dialog.get_by_label("Staff").check()
    dialog.get_by_label("Put in a new group").fill("Choir")
    fill(dialog, name="Nia")
    dialog.get_by_role("button", name="Enrol by tap").click()
    expect(dialog.get_by_role("checkbox", name="Choir")).to_be_visible()
    dialog.get_by_role("button", name="Stop").click()
    save(dialog)
    expect(page.get_by_role("row", name="Nia")).to_contain_text(re.compile(r"Staff\s*Choir"))

    school.open("Groups")
    for _ in range(2):
        school.press("Add holiday")
        fill(dialog, id="Half term", from_="2027-02-15")
        dialog.get_by_role("button", name="Save").click()
        expect(page.locator("td", has_text="Half term")).to_be_visible()
    expect(dialog).to_contain_text("That name is taken")
    save(dialog, "Cancel")

    # A forgotten check-out is given by hand.
    school.clock.set_wall("2027-01-11T14:30")
    school.tap(card_of(9), "front")
    wait_for(lambda: journal_events(school.folder / "data", "visit_started"))
    with school.bridge_suspended():
        school.open("Reports")
        page.get_by_label("Report", exact=True).select_option(label="Every visit")
    school.press("Person 9")
    fill(dialog, to="2027-01-11T16:31")
    save(dialog)
    expect(page.get_by_role("row", name="Person 9")).to_contain_text("2027-01-11 16:31")

    school.open("Doors")
    school.press("Lockdown")
    home.wait(lambda: home.state("select.main_entrance_mode") == "lockdown")
    with school.bridge_suspended():
        school.open("Wallets")
        fill(page, uid=card_of(8))
    expect(page.get_by_text("Nothing in that period")).to_be_visible()
    expect(page.get_by_text("Person 8").first).to_be_visible()
    card = {"device_id": home.device_of("event.classroom_reader_card"), "wallet": "lunch"}
    school.readers["class"].place(make_card(card_of(8)))
    home.api("services/tapgate/wallet_init", card | {"wait": 30, "amount": 12.5})
    expect(page.get_by_role("row", name="New wallet")).to_contain_text("12.50")
    school.readers["class"].place(None)

    # Markup in a name is text on the board too, and the board has a visual editor.
    school.open("Timetable")
    timetable = school.folder / "timetable.csv"
    timetable.write_text(f"Subject,Class,Day,Start,End\n{MARKUP},7B,Monday,14:00,18:00\n")
    school.import_file(timetable, 1)
    view = {"cards": [{"type": "custom:tapgate-board", "entity": "sensor.room_12_present"}]}
    websocket(page, type="lovelace/dashboards/create", url_path="by-hand", title="Board")
    websocket(page, type="lovelace/config/save", url_path="by-hand", config={"views": [view]})
    page.goto(f"{home.url}/by-hand/0?edit=1")
    expect(page.locator("tapgate-board .tiles")).to_have_text(MARKUP)
    assert page.evaluate("window.hacked") is None
    page.locator("hui-card-options").get_by_role("button", name="Edit").click()
    page.locator("ha-selector-boolean ha-switch").click()
    expect(page.locator("hui-dialog-edit-card tapgate-board .tiles")).to_have_text("<img o.")

    language = {"key": "language", "value": {"language": "zh-Hans"}}
    websocket(page, type="frontend/set_user_data", **language)
    page.set_viewport_size(PHONE)
    page.emulate_media(color_scheme="dark")
    page.goto(f"{home.url}/tapgate/people")
    expect(page.get_by_role("button", name="添加人员")).to_be_visible()
    expect(page.get_by_role("button", name="Person 0", exact=True)).to_be_visible()
    assert page.locator("tapgate-panel").evaluate("e => e.scrollWidth <= innerWidth")
    screenshot("panel-phone")
