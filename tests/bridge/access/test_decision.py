"""The rules, without a bridge."""

from dataclasses import replace
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from tapgate.access.decision import Cardholder, DoorContext, Moment, decide
from tapgate.access.people import Group, Person, checked_date_or_time
from tapgate.access.schedule import Holiday, Window
from tapgate.access.settings import DoorSettings, Passback
from tapgate.access.unknown_card_throttle import UnknownCardThrottle
from tapgate.events.enums import Direction, DoorMode

MADRID = ZoneInfo("Europe/Madrid")
MAIN = DoorContext(DoorSettings("main", "main"))
IN, OUT = Direction.IN, Direction.OUT
MONDAY = "2026-12-21T12:00"


def holder(*hours, holidays=(), **fields):
    group = Group("staff", ("main",), tuple(map(Window.parse, hours)))
    return Cardholder(Person("ana", "Ana", **fields), False, (group,), tuple(holidays))


def at(text, is_reliable=True):
    moment = datetime.fromisoformat(text)
    return Moment(moment.replace(tzinfo=moment.tzinfo or MADRID).timestamp(), MADRID, is_reliable)


def reason(who, when=MONDAY, way=MAIN):
    return decide(who, way, at(when)).reason


def test_each_refusal_has_its_reason():
    assert reason(holder()) == "allowed"
    assert reason(None) == "unknown_card"
    assert reason(replace(holder(), has_lost_card=True)) == "lost_card"
    assert reason(holder(enabled=False)) == "disabled"
    assert reason(holder(uses=0)) == "no_uses_left"
    assert reason(holder(), way=DoorContext(DoorSettings("back", "back"))) == "no_permission"
    assert reason(holder(), way=replace(MAIN, mode=DoorMode.LOCKDOWN)) == "lockdown"
    assert reason(holder(), way=replace(MAIN, is_interlocked=True)) == "interlock"


@pytest.mark.parametrize(
    ("hours", "when", "expected"),
    [
        ("mon-fri 08:00-17:00", "2026-12-21T07:59:59", "outside_schedule"),
        ("mon-fri 08:00-17:00", "2026-12-21T08:00", "allowed"),
        ("mon-fri 08:00-17:00", "2026-12-21T16:59:59", "allowed"),
        ("mon-fri 08:00-17:00", "2026-12-21T17:00", "outside_schedule"),
        ("mon-fri 08:00-17:00", "2026-12-26T12:00", "outside_schedule"),
        ("mon-fri 08:00-17:00", "2026-12-21T07:30Z", "allowed"),
        ("fri 22:00-06:00", "2026-12-25T23:00", "allowed"),
        ("fri 22:00-06:00", "2026-12-26T05:59", "allowed"),
        ("fri 22:00-06:00", "2026-12-26T06:00", "outside_schedule"),
        ("fri 22:00-06:00", "2026-12-25T05:00", "outside_schedule"),
        ("sun 22:00-06:00", "2026-12-21T01:00", "allowed"),
        ("sat-mon 00:00-24:00", "2026-12-21T23:59:59", "allowed"),
        ("sat-mon 00:00-24:00", "2026-12-22T00:00", "outside_schedule"),
        ("mon 18:00-00:00", "2026-12-22T00:00", "outside_schedule"),
        # The clocks go forward on 2027-03-28 and back on 2026-10-25.
        ("sun 08:00-09:00", "2027-03-28T06:30Z", "allowed"),
        ("sun 08:00-09:00", "2027-03-21T06:30Z", "outside_schedule"),
        ("sat 22:00-06:00", "2026-10-25T04:59Z", "allowed"),
        ("sat 22:00-06:00", "2026-10-25T05:00Z", "outside_schedule"),
    ],
)
def test_schedules_follow_the_sites_wall_clock(hours, when, expected):
    assert reason(holder(hours), when) == expected


def test_any_one_group_is_enough():
    nights = holder("mon 22:00-06:00")
    always, elsewhere = Group("chiefs", ("main",)), Group("cooks", ("kitchen",))
    assert reason(replace(nights, groups=(*nights.groups, always))) == "allowed"
    assert reason(replace(nights, groups=(*nights.groups, elsewhere))) == "outside_schedule"


def test_holiday_takes_the_place_of_its_weekday():
    days = [Holiday("eve", date(2026, 12, 24), date(2026, 12, 24))]
    assert reason(holder("thu 08:00-17:00", holidays=days), "2026-12-24T12:00") == "holiday"
    assert (
        reason(holder("thu 08:00-17:00", holidays=days), "2026-12-24T20:00") == "outside_schedule"
    )
    assert reason(holder("holiday 10:00-13:00", holidays=days), "2026-12-24T12:00") == "allowed"
    assert reason(holder(holidays=days), "2026-12-24T12:00") == "allowed"
    nights = holder("mon-fri 22:00-06:00", holidays=days)
    assert reason(nights, "2026-12-24T05:00") == "allowed"
    assert reason(nights, "2026-12-25T05:00") == "holiday"


def test_yearly_holiday_may_cross_the_new_year():
    winter = Holiday("winter", date(2020, 12, 30), date(2021, 1, 2), yearly=True)
    days = [date(2030, 12, 29), date(2030, 12, 30), date(2031, 1, 2), date(2031, 1, 3)]
    assert list(map(winter.covers, days)) == [False, True, True, False]


@pytest.mark.parametrize(
    ("field", "limit", "last_before", "first_after"),
    [
        ("valid_from", "2026-12-21", "2026-12-20T23:59:59", "2026-12-21T00:00"),
        ("valid_from", "2026-12-21 08:00", "2026-12-21T07:59:59", "2026-12-21T08:00"),
        ("valid_until", "2026-12-21", "2026-12-21T23:59:59", "2026-12-22T00:00"),
        ("valid_until", "2026-12-21T17:00", "2026-12-21T16:59:59", "2026-12-21T17:00"),
        ("valid_until", "2026-12-21T17:00Z", "2026-12-21T17:59:59", "2026-12-21T18:00"),
        ("valid_until", "2026-10-25T02:30", "2026-10-25T00:29Z", "2026-10-25T01:10Z"),
    ],
)
def test_validity_includes_a_bare_date_and_excludes_a_time(field, limit, last_before, first_after):
    who = holder(**{field: checked_date_or_time(limit)})
    expected = ["not_yet_valid", "allowed"] if field == "valid_from" else ["allowed", "expired"]
    assert [reason(who, last_before), reason(who, first_after)] == expected


def test_the_years_that_stand_for_never_work():
    assert reason(holder(valid_from="0001-01-01", valid_until="9999-12-31")) == "allowed"
    assert reason(holder(valid_until="9999-12-31T23:59:59")) == "allowed"


def test_a_doubted_clock_stops_only_rules_that_depend_on_it():
    holders = [
        holder(),
        holder(uses=1),
        holder("mon 00:00-24:00"),
        holder(valid_until="2099-01-01"),
    ]
    reasons = [decide(each, MAIN, at(MONDAY, is_reliable=False)).reason for each in holders]
    assert reasons == ["allowed", "allowed", "clock_unreliable", "clock_unreliable"]


@pytest.mark.parametrize(
    ("setting", "direction", "last", "granted", "is_passback"),
    [
        (Passback.OFF, IN, IN, True, False),
        (Passback.REPORT, IN, IN, True, True),
        (Passback.ENFORCE, IN, IN, False, True),
        (Passback.ENFORCE, IN, OUT, True, False),
        (Passback.ENFORCE, IN, None, True, False),
        (Passback.ENFORCE, OUT, OUT, True, True),
        (Passback.ENFORCE, None, None, True, False),
    ],
)
def test_anti_passback_never_keeps_anyone_in(setting, direction, last, granted, is_passback):
    way = DoorContext(
        replace(MAIN.door, anti_passback=setting), direction=direction, last_direction=last
    )
    decision = decide(holder(), way, at(MONDAY))
    assert decision.is_granted == granted
    assert decision.is_passback == is_passback


def test_whoever_came_in_may_leave_late_and_nobody_else():
    leaving = replace(MAIN, direction=OUT, last_direction=IN)
    late = [holder("tue 08:00-09:00"), holder(valid_until="2026-01-01"), holder(uses=0)]
    assert {reason(each, way=leaving) for each in late} == {"leaving"}
    assert reason(late[1], way=replace(leaving, last_direction=None)) == "expired"
    assert reason(holder(enabled=False), way=leaving) == "disabled"
    assert reason(replace(late[1], groups=()), way=leaving) == "no_permission"


def test_pause_counts_unknown_cards_within_a_minute():
    pause = UnknownCardThrottle(3, 10)
    assert [pause.count_unknown_card(now) for now in (0, 50, 100, 101, 102)] == [False] * 3 + [
        True,
        False,
    ]
    assert [pause.is_paused(now) for now in (110, 111)] == [True, False]
    assert not any(map(UnknownCardThrottle(0, 10).count_unknown_card, range(50)))
