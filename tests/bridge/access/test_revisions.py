"""Revisions of people, groups, holidays and lessons.

A change that names an outdated revision fails, so it cannot undo another administrator's change.
"""

from tests.support.building import ANA, MATHS

# For each kind of record: the key of its list, a sample, and a change to that sample.
RECORDS = {
    "person": ("people", {"id": "eva", "name": "Eva"}, {"enabled": False}),
    "group": ("groups", {"id": "cleaners", "doors": ["main"]}, {"doors": []}),
    "holiday": ("holidays", {"id": "may", "from": "2040-05-01"}, {"yearly": True}),
    "lesson": ("lessons", MATHS | {"id": "art", "days": ["tue"]}, {"name": "Art"}),
}


def listed(rig, kind):
    """Return the sample record of this kind as the bridge lists it, or None."""
    plural, record, _ = RECORDS[kind]
    found = [each for each in rig.ok(f"{kind}/list")[plural] if each["id"] == record["id"]]
    return found[0] if found else None


def test_every_set_verb_refuses_a_stale_revision(school):
    rig = school()
    for kind, (_, record, change) in RECORDS.items():
        verb = f"{kind}/set"
        first = rig.ok(verb, revision="new", **{kind: record})[kind]["revision"]
        assert listed(rig, kind)["revision"] == first
        assert rig.error_code(verb, revision="new", **{kind: record}) == "conflict"

        second = rig.ok(verb, revision=first, **{kind: record | change})[kind]["revision"]
        assert rig.error_code(verb, revision=first, **{kind: record}) == "conflict"
        assert listed(rig, kind)["revision"] == second

        rig.ok(f"{kind}/remove", **{kind: record["id"]})
        error = rig.refusal(verb, revision=second, **{kind: record})
        assert error["code"] == "conflict"
        assert "has been removed" in error["message"]
        assert listed(rig, kind) is None


def test_stale_copy_of_a_person_cannot_make_a_lost_card_work_again(building):
    rig = building()
    (stale,) = rig.people()
    rig.ok("person/lose_card", uid=ANA)
    assert rig.error_code("person/set", person=stale, revision=stale["revision"]) == "conflict"
    assert rig.tap_reason() == "lost_card"


def test_revision_inside_a_record_is_not_checked(building):
    rig = building()
    (stale,) = rig.people()
    rig.set_person(name="Ana Ruiz")
    assert rig.ok("person/set", person=stale)["person"] == stale


def test_merged_group_keeps_the_fields_that_are_not_given(building):
    rig = building()
    schedule = [{"days": ["mon"], "from": "08:00", "to": "09:00"}]
    group = rig.ok("group/set", group={"id": "staff", "schedule": schedule}, merge=True)["group"]
    assert group["doors"] == ["main"]
    assert group["schedule"] == schedule
