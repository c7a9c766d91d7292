"""The rules by which a joining bridge's roster is merged with the hub's."""

from datetime import date

import pytest

from tapgate.access.people import Person
from tapgate.site.joining.contents import RosterContents, key_of
from tapgate.site.joining.plan import JoinChoices, plan_join
from tapgate.site.pages import Row
from tests.support.building import ANA, BEN, MATHS, STRANGER

LESSON = MATHS | {"late_after_minutes": 5, "valid_from": None, "valid_until": None, "cancelled": []}
MORNINGS = [{"days": ["mon"], "from": "08:00", "to": "12:00"}]


def person(person_id, name, *cards, **fields):
    return "person", Person(person_id, name, cards, **fields).to_json()


def group(group_id, *doors, schedule=()):
    return "group", {"id": group_id, "doors": list(doors), "schedule": list(schedule)}


def contents(records, erased=()):
    roster = RosterContents(erased=set(map(key_of, erased)))
    for kind, record in records:
        roster.apply(Row(0, kind, record["id"], record))
        if kind == "person" and record["id"][1:].isdecimal():
            roster.last_id = max(roster.last_id, int(record["id"][1:]))
    return roster


def plan(here, at_hub, erased=(), **choices):
    rosters = contents(here), contents(at_hub, erased)
    return plan_join(*rosters, "annex", "office", JoinChoices(**choices), date(2040, 1, 1))


def stored(result, kind):
    assert result.conflicts == []
    return {record["id"]: record for each, record in result.records if each == kind}


def test_people_are_matched_by_card_and_never_by_a_made_up_id():
    here = [person("p1", "Quill, Marta", BEN), person("p2", "Ana", STRANGER), person("p7", "Cy")]
    result = plan(here, [person("p1", "Ana", ANA), person("p2", "Marta Quill", BEN)])
    assert result.new_ids["person"] == {"p1": "p2", "p2": "p8"}
    assert list(stored(result, "person")) == ["p8", "p7"]


def test_same_person_gets_all_cards_and_the_stricter_limits():
    here = person("s1", "Ana", BEN, lost_cards=(ANA,), valid_until="2030-01-01T12:00:00", uses=3)
    at_hub = person(
        "S1", "Ana", ANA, valid_until="2030-01-01", valid_from="2020-01-01", enabled=False
    )
    merged = Person.from_json(stored(plan([here], [at_hub]), "person")["S1"])
    assert merged == Person(
        "S1", "Ana", (BEN,), (ANA,), (), "2020-01-01", "2030-01-01T12:00:00", False, 3
    )


@pytest.mark.parametrize(
    ("here", "at_hub", "cause", "settled_as"),
    [
        (person("kim", "Kim Lee", BEN), person("kim", "Kim Ode", ANA), "The id 'kim'", "kim2"),
        (person("p1", "Ben", ANA), person("p4", "Benjamin", ANA), f"The card {ANA}", "p4"),
        (person("1001", "1001", BEN), person("1001", "Boss", ANA), "The id '1001'", "x1"),
        (person("gone", "Ana", ANA), person("ben", "Ben"), "erased at the hub", "gone"),
    ],
)
def test_conflict_about_a_person_is_settled_by_giving_their_id(here, at_hub, cause, settled_as):
    assert cause in plan([here], [at_hub], erased=["gone"]).conflicts[0]
    result = plan([here], [at_hub], erased=["gone"], people={here[1]["id"]: settled_as})
    assert result.conflicts == []
    assert result.new_ids["person"].get(here[1]["id"], here[1]["id"]) == settled_as


def test_two_people_cannot_become_one_and_one_cannot_become_two():
    apart = [person("p1", "Ana", ANA), person("p2", "Ana", BEN)]
    assert "would both be" in plan(apart, [person("p1", "Ana", ANA, BEN)]).conflicts[0]
    assert f"The card {BEN}" in plan([person("p1", "Ana", ANA, BEN)], apart).conflicts[0]


def test_mistyped_choice_is_a_conflict():
    assert (
        len(plan([person("ana", "Ana")], [], people={"anna": "x"}, groups={"y": "z"}).conflicts)
        == 2
    )


def test_groups_with_the_same_people_and_hours_become_one():
    roster = [person("ana", "Ana", ANA, groups=("staff",)), group("staff", "main")]
    assert stored(plan(roster, roster), "group")["staff"]["doors"] == ["main", "annex/main"]


@pytest.mark.parametrize(
    ("at_hub", "cause"),
    [
        (
            [
                person("ana", "Ana", ANA, groups=("staff",)),
                group("staff", "main", schedule=MORNINGS),
            ],
            "hours",
        ),
        ([person("ben", "Ben", BEN, groups=("staff",)), group("staff", "main")], "people"),
        ([group("staff", "main")], "people"),
    ],
)
def test_groups_that_differ_are_merged_only_on_request(at_hub, cause):
    here = [person("ana", "Ana", ANA, groups=("staff",)), group("staff", "side")]
    assert f"has other {cause} at the hub" in plan(here, at_hub).conflicts[0]
    merged = plan(here, at_hub, merges_groups=True)
    assert stored(merged, "group")["staff"]["doors"] == ["main", "annex/side"]
    apart = plan(here, at_hub, groups={"staff": "annex-staff"})
    assert stored(apart, "group") == {"annex-staff": group("annex-staff", "annex/side")[1]}
    assert "annex-staff" in stored(apart, "person")["ana"]["groups"]


def test_preview_says_what_this_bridge_gets_from_a_hub_that_was_restored():
    here = [person("p1", "Kim", ANA), group("staff", "main")]
    at_hub = [person("p1", "Kim", BEN, ANA), group("staff", "annex/main", "annex/server", "main")]
    assert plan(here, at_hub, shares_ids=True).changes_here == [
        "The group 'staff' gets annex/server.",
        f"Kim (p1): cards +{BEN}",
    ]


def test_former_members_person_keeps_an_id_that_the_hub_does_not_have():
    at_hub = [person("p9", "Ana", ANA)]
    assert plan([person("p5", "Ben", BEN)], at_hub, shares_ids=True).new_ids["person"] == {}


def test_preview_warns_of_additions_that_may_be_mistakes():
    result = plan([person("p1", "Ana", BEN)], [person("p1", "Ana", ANA)], erased=["p7"])
    assert "People have been erased at the hub" in result.changes_at_hub[0]
    assert "beside somebody else of that name" in result.changes_at_hub[1]


def test_former_hub_brings_only_its_own_doors_and_lessons():
    here = [
        group("staff", "main", "office/vault", "gym/main"),
        ("lesson", LESSON | {"room": "gym/lab"}),
    ]
    assert plan(here, []).records == [group("staff", "annex/main")]


def test_lesson_whose_id_is_taken_gets_another_and_a_clash_is_a_conflict():
    result = plan([("lesson", LESSON)], [("lesson", LESSON)])
    assert stored(result, "lesson")["annex-maths"]["room"] == "annex/lab"
    taken = ("lesson", LESSON | {"id": "art", "room": "annex/lab"})
    assert "'art' has the room" in plan([("lesson", LESSON)], [taken]).conflicts[0]


def test_holiday_with_other_dates_is_a_conflict():
    holiday = {"id": "easter", "from": "2040-04-01", "to": "2040-04-02", "yearly": False}
    later = holiday | {"to": "2040-04-09"}
    assert "other dates" in plan([("holiday", holiday)], [("holiday", later)]).conflicts[0]


def test_join_that_was_interrupted_adds_nothing_the_second_time():
    here = [
        group("7b", "main"),
        person("p1", "Ben", BEN, groups=("7b",)),
        person("p2", "Cy", groups=("7b",)),
        ("lesson", LESSON),
    ]
    at_hub = [group("7b", "main"), person("p1", "Ana", ANA), person("p2", "Cy"), ("lesson", LESSON)]
    first = plan(here, at_hub, groups={"7b": "annex-7b"})
    second = plan(here, at_hub + first.records, groups={"7b": "annex-7b"})
    assert second.conflicts == []
    assert second.records == []
    assert second.new_ids == first.new_ids
