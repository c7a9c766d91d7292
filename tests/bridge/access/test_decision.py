"""The rules by which `decide` grants or denies a tap, and the throttle on unknown cards.

These tests call the rules directly, without a bridge.
"""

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


def cardholder(*hours, holidays=(), **fields):
    """Ana, in a group that may open the door `main` in these hours, or always if none are given."""
    group = Group("staff", ("main",), tuple(map(Window.parse, hours)))
    return Cardholder(Person("ana", "Ana", **fields), False, (group,), tuple(holidays))


def moment_at(text, is_reliable=True):
    """A time without an offset is in Madrid."""
    moment = datetime.fromisoformat(text)
    return Moment(moment.replace(tzinfo=moment.tzinfo or MADRID).timestamp(), MADRID, is_reliable)


def reason(holder, when=MONDAY, context=MAIN):
    return decide(holder, context, moment_at(when)).reason


def test_each_refusal_has_its_reason():
    assert reason(cardholder()) == "allowed"
    assert reason(None) == "unknown_card"
    assert reason(replace(cardholder(), has_lost_card=True)) == "lost_card"
    assert reason(cardholder(enabled=False)) == "disabled"
    assert reason(cardholder(uses=0)) == "no_uses_left"
    other_door = DoorContext(DoorSettings("back", "back"))
    assert reason(cardholder(), context=other_door) == "no_permission"
    assert reason(cardholder(), context=replace(MAIN, mode=DoorMode.LOCKDOWN)) == "lockdown"
    assert reason(cardholder(), context=replace(MAIN, is_interlocked=True)) == "interlock"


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
def test_schedules_follow_the_local_wall_clock(hours, when, expected):
    assert reason(cardholder(hours), when) == expected


def test_any_one_group_is_enough():
    nights = cardholder("mon 22:00-06:00")
    always = Group("chiefs", ("main",))
    elsewhere = Group("cooks", ("kitchen",))
    assert reason(replace(nights, groups=(*nights.groups, always))) == "allowed"
    assert reason(replace(nights, groups=(*nights.groups, elsewhere))) == "outside_schedule"


def test_holiday_takes_the_place_of_its_weekday():
    days = [Holiday("eve", date(2026, 12, 24), date(2026, 12, 24))]
    thursdays = cardholder("thu 08:00-17:00", holidays=days)
    assert reason(thursdays, "2026-12-24T12:00") == "holiday"
    assert reason(thursdays, "2026-12-24T20:00") == "outside_schedule"
    assert reason(cardholder("holiday 10:00-13:00", holidays=days), "2026-12-24T12:00") == "allowed"
    assert reason(cardholder(holidays=days), "2026-12-24T12:00") == "allowed"
    nights = cardholder("mon-fri 22:00-06:00", holidays=days)
    assert reason(nights, "2026-12-24T05:00") == "allowed"
    assert reason(nights, "2026-12-25T05:00") == "holiday"


def test_yearly_holiday_may_cross_the_new_year():
    winter = Holiday("winter", date(2020, 12, 30), date(2021, 1, 2), yearly=True)
    assert winter.covers(date(2030, 12, 29)) is False
    assert winter.covers(date(2030, 12, 30)) is True
    assert winter.covers(date(2031, 1, 2)) is True
    assert winter.covers(date(2031, 1, 3)) is False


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
    holder = cardholder(**{field: checked_date_or_time(limit)})
    if field == "valid_from":
        assert reason(holder, last_before) == "not_yet_valid"
        assert reason(holder, first_after) == "allowed"
    else:
        assert reason(holder, last_before) == "allowed"
        assert reason(holder, first_after) == "expired"


def test_validity_may_run_from_the_year_1_to_the_year_9999():
    assert reason(cardholder(valid_from="0001-01-01", valid_until="9999-12-31")) == "allowed"
    assert reason(cardholder(valid_until="9999-12-31T23:59:59")) == "allowed"


def test_a_doubted_clock_stops_only_rules_that_depend_on_it():
    def reason_in_doubt(holder):
        return decide(holder, MAIN, moment_at(MONDAY, is_reliable=False)).reason

    assert reason_in_doubt(cardholder()) == "allowed"
    assert reason_in_doubt(cardholder(uses=1)) == "allowed"
    assert reason_in_doubt(cardholder("mon 00:00-24:00")) == "clock_unreliable"
    assert reason_in_doubt(cardholder(valid_until="2099-01-01")) == "clock_unreliable"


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
    context = DoorContext(
        replace(MAIN.door, anti_passback=setting), direction=direction, last_direction=last
    )
    decision = decide(cardholder(), context, moment_at(MONDAY))
    assert decision.is_granted == granted
    assert decision.is_passback == is_passback


def test_person_who_came_in_may_leave_after_their_hours_validity_or_uses_have_ended():
    leaving = replace(MAIN, direction=OUT, last_direction=IN)
    expired = cardholder(valid_until="2026-01-01")
    assert reason(cardholder("tue 08:00-09:00"), context=leaving) == "leaving"
    assert reason(expired, context=leaving) == "leaving"
    assert reason(cardholder(uses=0), context=leaving) == "leaving"
    assert reason(expired, context=replace(leaving, last_direction=None)) == "expired"
    assert reason(cardholder(enabled=False), context=leaving) == "disabled"
    assert reason(replace(expired, groups=()), context=leaving) == "no_permission"


def test_throttle_pauses_after_too_many_unknown_cards_within_a_minute():
    throttle = UnknownCardThrottle(max_cards=3, pause_seconds=10)
    begins_pause = {now: throttle.count_unknown_card(now) for now in (0, 50, 100, 101, 102)}
    assert begins_pause == {0: False, 50: False, 100: False, 101: True, 102: False}
    assert throttle.is_paused(110) is True
    assert throttle.is_paused(111) is False
    switched_off = UnknownCardThrottle(max_cards=0, pause_seconds=10)
    assert not any(switched_off.count_unknown_card(now) for now in range(50))
