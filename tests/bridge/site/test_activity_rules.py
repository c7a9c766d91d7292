"""How a member's marks, visits and passages reach its hub, with no broker and no threads."""

import json
import random
import shutil

import pytest

from tapgate.events.enums import Direction, MarkStatus
from tapgate.site.activity.pages import next_page, store_page
from tapgate.site.member_requests import parse_request
from tapgate.site.membership import applied_position
from tapgate.store.roster.activity.sources import OWN_BRIDGE
from tapgate.store.roster.database import RosterDatabase
from tapgate.store.roster.outages import Outage
from tapgate.store.roster.reports import Selection
from tapgate.store.roster.sittings import Phase, Sitting
from tests.support.marks import slow_ones_in_full

PEOPLE = ("ana", "ben", "cyrus")
YEAR = {"from": "2040-01-01", "to": "2040-12-31"}


def sitting(day=1, lesson="maths", room="lab"):
    starts = 1000.0 * day
    times = (starts - 100, starts, starts + 50, starts + 500)
    return Sitting(f"2040-01-{day:02}", lesson, "Maths", room, "7b", *times)


MATHS = sitting()


class Activity:
    """The activity lane between the two `rosters`."""

    def __init__(self, rosters, folder):
        self.rosters = rosters
        self.hub = rosters.hub
        self.member = rosters.member
        self.page_bytes = 10_000
        self._folder = folder
        for person_id in PEOPLE:
            self.hub.set_person(person_id)
        rosters.sync()

    def at_member(self):
        return self.member.database.writing()

    def at_hub(self):
        return self.hub.database.writing()

    @property
    def position(self):
        stored = self.hub.database.read_for_lists.activity_copies.copied_to("annex")
        return stored and stored.position

    def request(self, position):
        """Return the request of a member that takes the hub to be at that position."""
        tables = self.member.database.read_for_lists
        if not tables.activity_log.latest():
            with self.at_member() as writing:
                writing.activity_log.start_tracking()
        log = tables.activity_log
        page = next_page(log, log.latest(), position, self.page_bytes)
        applied = applied_position(tables, "office")
        request = {
            "action": "activity",
            "time": 0,
            "is_caught_up": True,
            "applied": applied,
            "outcomes": {},
        }
        return json.loads(json.dumps({**request, "page": page}))

    def deliver(self, request, member="annex"):
        _, fields = parse_request(request)
        with self.at_hub() as tables:
            store_page(tables, member, fields["applied"], fields["page"], now=0)

    def sync(self):
        """Exchange pages until the hub has all rows, and return those that were sent."""
        sent = []
        while True:
            request = self.request(self.position)
            self.deliver(request)
            assert self.position == request["page"]["position"]
            sent += request["page"]["rows"]
            if not request["page"]["more"]:
                return sent

    def take_image(self, roster):
        roster.database.close()
        shutil.copytree(roster.folder, self._image_of(roster), dirs_exist_ok=True)
        roster.database = RosterDatabase(roster.folder)
        self.rosters.restart_member()

    def put_back(self, roster):
        roster.database.close()
        shutil.rmtree(roster.folder)
        shutil.copytree(self._image_of(roster), roster.folder)
        roster.database = RosterDatabase(roster.folder)
        self.rosters.restart_member()

    def _image_of(self, roster):
        return self._folder / f"image of {roster.folder.name}"


@pytest.fixture
def activity(rosters, tmp_path):
    return Activity(rosters, tmp_path)


def rows_of(roster, kind, page_rows=1000, by=None, **filters):
    """Return a report's rows, which at the hub are those of the whole site."""
    reports = roster.database.read_for_reports.reports
    selection = Selection(YEAR | filters, "office" if roster.folder.name == "office" else None)
    if by:
        sums = reports.mark_sums if kind == "marks" else reports.visit_sums
        return [json.loads(row) for row in sums(selection, by)]
    rows = []
    after = ["", "", ""] if kind == "marks" else ["", "", 0, 0]
    while after:
        page = getattr(reports, kind)(selection, after, page_rows)
        rows += json.loads(b"[%s]" % page.rows)
        after = page.cursor and json.loads(page.cursor)
    return rows


def statuses(roster, **filters):
    return {row["person"]: row["status"] for row in rows_of(roster, "marks", **filters)}


def inside(roster, *bridges):
    roll_call = roster.database.read_for_lists.roll_call
    people = roll_call.page("", 100, bridges=bridges, place=None, entered_after=0)
    return {person.person_id: person.place for person in people}


def hold(tables, held=MATHS, *, ends=True, **taps):
    """Hold a lesson for everyone. `taps` has the time of each person's tap."""
    tables.sittings.add(held)
    for person_id in PEOPLE:
        tables.marks.add_expected(held, person_id)
    for person_id, at in taps.items():
        status = MarkStatus.PRESENT if at <= held.late_at else MarkStatus.LATE
        tables.marks.put_tap(held, person_id, status, at)
    if ends:
        tables.sittings.set_phase(held, Phase.ENDED)
        tables.marks.set_expected_to_absent(held)


def correct(tables, person_id, status, held=MATHS, now=0):
    mark = tables.marks.find(held, person_id)
    counted = status or (mark and mark.tapped) or "absent"
    tables.marks.put_correction(
        held, person_id, status=counted, corrected=status, note=status, corrected_by=None, now=now
    )


def test_member_sends_its_history_once_and_then_only_what_changes(activity):
    with activity.at_member() as tables:
        for day in range(1, 29):
            hold(tables, sitting(day), ana=1000.0 * day)
    assert len(activity.sync()) == 28 * (1 + len(PEOPLE))
    with activity.at_member() as tables:
        correct(tables, "ben", "excused")
        tables.sittings.set_unavailable_seconds(MATHS, 0)
    assert [row["fields"]["person"] for row in activity.sync()] == ["ben"]
    assert activity.sync() == []
    assert rows_of(activity.hub, "marks", by="day") == rows_of(activity.member, "marks", by="day")


def test_what_happens_now_goes_ahead_of_the_history(activity):
    with activity.at_member() as tables:
        for day in range(1, 29):
            hold(tables, sitting(day))
    activity.page_bytes = 1000
    activity.deliver(activity.request(None))
    with activity.at_member() as tables:
        tables.passages.put("ana", "main", Direction.IN, 5)
    activity.deliver(activity.request(activity.position))
    assert activity.position["scan"]
    assert inside(activity.hub, "annex") == {"ana": "annex/main"}


def test_person_seen_at_two_bridges_is_listed_once_where_they_were_last(activity):
    with activity.at_member() as tables:
        hold(tables, ends=False, ana=1000, ben=1000)
    with activity.at_hub() as tables:
        tables.passages.put("ana", "main", Direction.IN, 1200)
        tables.passages.put("ben", "main", Direction.IN, 900)
    activity.sync()
    assert inside(activity.hub, OWN_BRIDGE, "annex") == {"ana": "main", "ben": "annex/lab"}
    assert inside(activity.hub, OWN_BRIDGE) == {"ana": "main", "ben": "main"}


def test_lesson_held_at_two_bridges_gives_each_person_one_mark(activity):
    with activity.at_member() as tables:
        hold(tables, ana=990, ben=995)
    with activity.at_hub() as tables:
        hold(tables, ana=1100)
        correct(tables, "ben", "excused")
    activity.sync()
    counted = {"ana": "present", "ben": "excused", "cyrus": "absent"}
    assert len(rows_of(activity.hub, "marks", page_rows=1)) == 3
    assert statuses(activity.hub) == counted
    (day,) = rows_of(activity.hub, "marks", by="day")
    assert [day[each] for each in ("present", "late", "absent", "excused")] == [1, 0, 1, 1]
    assert statuses(activity.hub, bridge=OWN_BRIDGE)["ana"] == "late"

    tables = activity.hub.database.read_for_lists
    (listed,) = tables.site_registers.sittings.between(MATHS.date, MATHS.date, None)
    lines = tables.site_marks.register(listed, 100)
    assert {line.person_id: line.mark.status for line in lines} == counted
    assert tables.site_marks.bridge_of_mark(listed, "ANA") == "annex"
    assert tables.site_marks.bridge_of_mark(listed, "ben") == OWN_BRIDGE


def test_marks_of_an_erased_person_do_not_go_to_a_new_one_with_their_id(activity):
    activity.sync()
    with activity.at_member() as tables:
        hold(tables, cyrus=1000)
    held_back = activity.request(activity.position)
    activity.hub.change(lambda roster: roster.remove_people("cyrus"))
    activity.hub.set_person("cyrus", name="Another Cyrus")
    activity.deliver(held_back)
    assert statuses(activity.hub) == {}
    activity.rosters.sync()
    activity.sync()
    assert statuses(activity.hub) == {"ana": "absent", "ben": "absent"}


def test_erasure_leaves_the_id_in_neither_file_even_in_the_middle_of_a_scan(activity):
    with activity.at_member() as tables:
        hold(tables, cyrus=1000)
    activity.page_bytes = 1
    while "cyrus" not in json.dumps(activity.position):
        activity.deliver(activity.request(activity.position))
    with activity.at_member() as tables:
        tables.passages.put("cyrus", "main", Direction.IN, 5)
        tables.visits.add_open("library", "cyrus", MATHS.date, 5)
    activity.hub.change(lambda roster: roster.remove_people("cyrus"))
    activity.rosters.sync()
    for roster in (activity.hub, activity.member):
        roster.change(lambda transaction: transaction.tables.erasures.delete(["cyrus"]))
        roster.change(lambda transaction: transaction.tables.pending_events.delete_up_to(10**6))
        roster.database.truncate_wal()
        assert b"cyrus" not in (roster.folder / "access.db").read_bytes()
    activity.sync()
    assert statuses(activity.hub) == {"ana": "absent", "ben": "absent"}


def test_hub_keeps_what_a_member_has_lost(activity):
    with activity.at_member() as tables:
        tables.visits.add_open("library", "ana", MATHS.date, 100)
    activity.sync()
    activity.take_image(activity.member)
    with activity.at_member() as tables:
        hold(tables, ana=1000)
        correct(tables, "ben", "excused")
        tables.visits.close(1, 3700)
        tables.visits.add_open("library", "ben", MATHS.date, 200)
    activity.sync()

    activity.put_back(activity.member)
    with activity.at_member() as tables:
        # The member catches up with the time that has passed, and then logs more than it has lost.
        hold(tables)
        tables.visits.close(1, None)
        tables.visits.add_open("library", "cyrus", MATHS.date, 5000)
        hold(tables, sitting(2))
    activity.sync()
    assert statuses(activity.hub, to=MATHS.date) == {
        "ana": "present",
        "ben": "excused",
        "cyrus": "absent",
    }
    visits = rows_of(activity.hub, "visits", page_rows=1)
    assert [(row["visit"], row["person"], row["hours"], row["flag"]) for row in visits] == [
        ("annex/1", "ana", 1, None),
        (None, "ben", None, "no_check_out"),
        ("annex/2", "cyrus", None, None),
    ]
    assert inside(activity.hub, "annex") == {"cyrus": "annex/library"}


def correct_visit(tables, went, now):
    tables.visits.correct(
        1, came=0.5, went=went, date=MATHS.date, note=None, corrected_by=None, now=now
    )


def test_restored_member_takes_no_later_correction_and_no_tap_from_the_hub(activity):
    with activity.at_member() as tables:
        hold(tables, ends=False)
        correct(tables, "ben", "late", now=1)
        tables.visits.close(tables.visits.add_open("library", "ana", MATHS.date, 0.5), 3600)
    activity.sync()
    activity.take_image(activity.member)
    with activity.at_member() as tables:
        tables.marks.put_tap(MATHS, "ana", MarkStatus.PRESENT, 1000)
        tables.marks.put_tap(MATHS, "cyrus", MarkStatus.PRESENT, 1000)
        correct(tables, "ben", "excused", now=2)
        correct_visit(tables, 7200, now=2)
    activity.sync()

    activity.put_back(activity.member)
    with activity.at_member() as tables:
        tables.marks.put_tap(MATHS, "ana", MarkStatus.LATE, 1400)
    activity.sync()
    with activity.at_member() as tables:
        tables.marks.delete(MATHS, "cyrus")
    activity.sync()
    assert statuses(activity.hub) == {"ana": "present", "ben": "excused", "cyrus": "present"}
    assert rows_of(activity.hub, "visits")[0]["hours"] == 2

    with activity.at_member() as tables:
        correct(tables, "ben", "absent", now=3)
        correct_visit(tables, 10_800, now=3)
    activity.sync()
    assert statuses(activity.hub)["ben"] == "absent"
    assert rows_of(activity.hub, "visits")[0]["hours"] == 3


def test_first_check_out_counts_although_a_restored_member_has_the_visit_open(activity):
    with activity.at_member() as tables:
        visit = tables.visits.add_open("library", "ana", MATHS.date, 0.5)
    activity.sync()
    activity.take_image(activity.member)
    for check_out in (3600, 7200):
        with activity.at_member() as tables:
            tables.visits.close(visit, check_out)
        activity.sync()
        activity.put_back(activity.member)
    assert rows_of(activity.hub, "visits")[0]["hours"] == 1


def test_visit_that_a_restored_member_makes_again_under_another_number_counts_once(activity):
    activity.sync()
    activity.take_image(activity.member)
    with activity.at_member() as tables:
        tables.visits.add_open("library", "cyrus", MATHS.date, 100)
        tables.visits.add_open("library", "ben", MATHS.date, 200)
    activity.sync()
    activity.put_back(activity.member)
    with activity.at_member() as tables:
        tables.visits.add_open("library", "ben", MATHS.date, 200)
    activity.sync()
    visits = [(row["visit"], row["person"]) for row in rows_of(activity.hub, "visits")]
    assert visits == [(None, "cyrus"), ("annex/1", "ben")]


def test_whoever_is_inside_comes_ahead_of_the_history_when_all_rows_are_sent(activity):
    with activity.at_member() as tables:
        tables.visits.add_open("library", "ben", MATHS.date, 100)
        for number in range(300):
            tables.visits.add_without_check_in("library", "cyrus", MATHS.date, 1 + number)
        hold(tables, ends=False, ana=1000)
    activity.deliver(activity.request(None))
    assert activity.position["scan"]
    assert inside(activity.hub, "annex") == {"ana": "annex/lab", "ben": "annex/library"}


def test_correction_is_taken_back_at_the_hub_even_if_the_clock_has_gone_back(activity):
    with activity.at_member() as tables:
        hold(tables, ana=1000)
        correct(tables, "ana", "absent", now=5000)
    activity.sync()
    with activity.at_member() as tables:
        correct(tables, "ana", None)
    activity.sync()
    assert rows_of(activity.hub, "marks", person="ana")[0]["note"] is None
    assert statuses(activity.hub)["ana"] == "present"


def test_member_cannot_change_or_remove_the_rows_of_another(activity):
    with activity.at_member() as tables:
        hold(tables, ends=False, ana=1000)
        tables.passages.put("ben", "main", Direction.IN, 5)
    rows = activity.sync()
    before = rows_of(activity.hub, "marks", bridge="annex")
    forged = activity.request(None)
    forged["page"]["rows"] = [
        {**row, "fields": row["fields"] | {"bridge": "annex"}, "removed": True} for row in rows
    ]
    activity.deliver(forged, member="gym")
    assert rows_of(activity.hub, "marks", bridge="annex") == before
    assert inside(activity.hub, "annex") == {"ana": "annex/lab", "ben": "annex/main"}


@pytest.mark.parametrize(
    ("kind", "field", "value"),
    [
        ("sitting", "room", "gym/lab"),
        ("sitting", "starts", 1e300),
        ("sitting", "date", "2040-13-01"),
        ("sitting", "date", "20400101"),
        ("sitting", "cancelled", [1]),
        ("mark", "status", "asleep"),
        ("mark", "note", "x" * 501),
        ("mark", "person", None),
        ("visit", "visit", 2**64),
        ("visit", "came", None),
    ],
)
def test_row_that_could_break_a_report_is_refused(activity, kind, field, value):
    with activity.at_member() as tables:
        hold(tables)
        tables.visits.add_open("library", "ana", MATHS.date, 100)
    request = activity.request(None)
    next(row for row in request["page"]["rows"] if row["kind"] == kind)["fields"][field] = value
    with pytest.raises(ValueError, match="'page' is not valid"):
        activity.deliver(request)


def test_hub_skips_kinds_and_fields_of_a_newer_member(activity):
    with activity.at_member() as tables:
        hold(tables, ana=1000)
    request = activity.request(None)
    request["page"]["rows"][-1]["fields"]["mood"] = "sunny"
    request["page"]["rows"].append({"kind": "homework", "fields": {"pages": 3}})
    activity.deliver(request)
    assert statuses(activity.hub) == statuses(activity.member)


def change_a_register(rng, tables, held, person_id, at):
    mark = tables.marks.find(held, person_id)
    if not tables.sittings.exists(held):
        tables.sittings.add(held)
        tables.marks.add_expected(held, person_id)
    elif rng.random() < 0.6 and mark and mark.tapped:
        correct(tables, person_id, rng.choice(["excused", None]), held)
    elif rng.random() < 0.4 and not (mark and mark.tapped):
        tables.marks.put_tap(held, person_id, MarkStatus.LATE, at)
    elif tables.sittings.has_tap(held):
        tables.sittings.set_phase(held, Phase.ENDED)
        tables.marks.set_expected_to_absent(held)
    else:
        tables.marks.delete_blank(held)
        tables.sittings.delete(held)


def change_at_random(rng, tables):
    held = sitting(rng.randint(1, 9))
    person_id = rng.choice(PEOPLE)
    at = rng.uniform(1, 9000)
    visit = tables.visits.latest(person_id, "library")
    match rng.choice(["register", "register", "register", "visit", "door", "outage"]):
        case "register":
            change_a_register(rng, tables, held, person_id, at)
        case "visit" if visit and visit.is_open:
            tables.visits.close(visit.id, visit.came + at)
        case "visit":
            tables.visits.add_open("library", person_id, held.date, at)
        case "door" if rng.random() < 0.2:
            tables.passages.delete("main", None)
        case "door":
            tables.passages.put(person_id, "main", rng.choice(list(Direction)), at)
        case "outage":
            tables.outages.put(Outage("lab", rng.choice(["", "class"]), 1000 / 3, 1000 + at))


def as_at_hub(row):
    visit = {"visit": f"annex/{row['visit']}"} if "visit" in row else {}
    return row | visit | {"room": f"annex/{row['room']}", "bridge": "annex"}


@pytest.mark.parametrize("seed", slow_ones_in_full(range(40), slow=range(2, 40)))
def test_hub_ends_with_each_row_once_after_losses_repeats_and_restores(activity, seed):
    rng = random.Random(seed)
    activity.page_bytes = rng.choice([1, 600, 10_000])
    activity.take_image(activity.hub)
    requests = []
    positions = [None]
    for _ in range(120):
        with activity.at_member() as tables:
            change_at_random(rng, tables)
        if rng.random() < 0.6:
            positions.append(activity.position)
        requests.append(activity.request(positions[-1]))
        if rng.random() < 0.7:
            activity.deliver(requests[-1] if rng.random() < 0.8 else rng.choice(requests))
        fault = rng.random()
        if fault < 0.03:
            activity.take_image(activity.hub)
        elif fault < 0.06:
            activity.put_back(activity.hub)
        elif fault < 0.09 and activity.position:
            with activity.at_member() as tables:
                tables.activity_log.delete_before(activity.position["revision"])
    activity.sync()

    for kind in ("marks", "visits"):
        own_rows = rows_of(activity.member, kind)
        assert rows_of(activity.hub, kind, page_rows=2) == [as_at_hub(row) for row in own_rows]
        for by in ("day", "person"):
            assert rows_of(activity.hub, kind, by=by) == rows_of(activity.member, kind, by=by)
    own_places = inside(activity.member, OWN_BRIDGE)
    assert inside(activity.hub, "annex") == {id_: f"annex/{at}" for id_, at in own_places.items()}
    own_outages = activity.member.database.read_for_lists.outages.clipped_to("lab", 0, 1e6, 9)
    copies = activity.hub.database.read_for_lists.site_registers.outages
    copied = copies.clipped_to("annex/lab", 0, 1e6, 9)
    assert sorted(each.until for each in copied) == sorted(each.until for each in own_outages)
