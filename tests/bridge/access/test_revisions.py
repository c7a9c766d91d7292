"""A change that is based on an old reading fails, and does not undo another administrator's."""

from tests.support.building import ANA, MATHS

RECORDS = {
    "person": ("people", {"id": "eva", "name": "Eva"}, {"enabled": False}),
    "group": ("groups", {"id": "cleaners", "doors": ["main"]}, {"doors": []}),
    "holiday": ("holidays", {"id": "may", "from": "2040-05-01"}, {"yearly": True}),
    "lesson": ("lessons", MATHS | {"id": "art", "days": ["tue"]}, {"name": "Art"}),
}


def listed(site, kind):
    plural, record, _ = RECORDS[kind]
    found = [each for each in site.ok(f"{kind}/list")[plural] if each["id"] == record["id"]]
    return found[0] if found else None


def test_every_set_verb_refuses_a_stale_revision(school):
    site = school()
    for kind, (_, record, change) in RECORDS.items():
        verb = f"{kind}/set"
        first = site.ok(verb, revision="new", **{kind: record})[kind]["revision"]
        assert listed(site, kind)["revision"] == first
        assert site.code(verb, revision="new", **{kind: record}) == "conflict"

        second = site.ok(verb, revision=first, **{kind: record | change})[kind]["revision"]
        assert site.code(verb, revision=first, **{kind: record}) == "conflict"
        assert listed(site, kind)["revision"] == second

        site.ok(f"{kind}/remove", **{kind: record["id"]})
        error = site.refusal(verb, revision=second, **{kind: record})
        assert error["code"] == "conflict"
        assert "has been removed" in error["message"]
        assert listed(site, kind) is None


def test_stale_copy_of_a_person_does_not_find_a_lost_card(building):
    site = building()
    (stale,) = site.people()
    site.ok("person/lose_card", uid=ANA)
    assert site.code("person/set", person=stale, revision=stale["revision"]) == "conflict"
    assert site.reason() == "lost_card"


def test_listed_record_can_be_set_as_it_is_without_a_check(building):
    site = building()
    (stale,) = site.people()
    site.person(name="Ana Ruiz")
    assert site.ok("person/set", person=stale)["person"] == stale


def test_merged_group_keeps_the_fields_that_are_not_given(building):
    site = building()
    schedule = [{"days": ["mon"], "from": "08:00", "to": "09:00"}]
    group = site.ok("group/set", group={"id": "staff", "schedule": schedule}, merge=True)["group"]
    assert group["doors"] == ["main"]
    assert group["schedule"] == schedule
