"""A list that is imported again and again: its leavers, and the work that was done in between."""

from dataclasses import replace
from datetime import date

import pytest

from tapgate.attendance.timetable_changes import cancel_lesson, set_lesson

OLD_CARD, NEW_CARD, THIRD_CARD = "A0000001", "A0000002", "A0000003"
MARTA = f"ID,Name,Card,Class,Until,Status,Uses\n1,Marta,{OLD_CARD},7B,2029-06-30,Active,10\n"


def members(numbers, group="7B"):
    return "ID,Name,Class\n" + "".join(f"{n},Pupil {n},{group}\n" for n in numbers)


def disabled_ids(office):
    return {person.id for person in office.people().values() if not person.enabled}


@pytest.mark.parametrize("content", [MARTA, MARTA.replace("ID,", "").replace("\n1,", "\n")])
@pytest.mark.parametrize(
    "change",
    [
        {"cards": (NEW_CARD,), "lost_cards": (OLD_CARD,)},
        {"cards": (NEW_CARD,), "name": "Marta Ruiz"},
        {"cards": ()},
        {"groups": ("7B", "staff")},
        {"valid_until": "2028-01-01"},
        {"enabled": False},
        {"uses": 3},
    ],
    ids=str,
)
def test_unchanged_file_undoes_no_later_work(office, content, change):
    office.import_people(content)
    office.edit(office.only_person().id, **change)
    edited = office.only_person()
    assert office.import_people(content).status["unchanged"] == 1
    assert office.only_person() == edited


def test_changed_cell_is_applied_and_the_rest_of_its_row_is_not(office):
    office.import_people(MARTA)
    office.edit("1", cards=(NEW_CARD,), groups=("staff",))
    outcome = office.import_people(MARTA.replace("7B", "8B"))
    assert "is kept: Marta (cards)." in outcome.notes
    assert office.only_person().groups == ("8B",)
    assert office.only_person().cards == (NEW_CARD,)
    office.import_people(MARTA.replace(OLD_CARD, THIRD_CARD))
    assert office.only_person().cards == (THIRD_CARD,)


def test_overwrite_applies_every_cell_but_finds_no_lost_card(office):
    office.import_people(MARTA)
    office.edit("1", cards=(NEW_CARD,), lost_cards=(OLD_CARD,), uses=0)
    office.import_people(MARTA, overwrite=True)
    assert office.only_person().uses == 10
    assert office.only_person().cards == ()
    assert office.only_person().lost_cards == (OLD_CARD,)


def test_row_with_a_lost_card_takes_no_replacement_away_even_in_a_first_import(office):
    office.edit("1", cards=(NEW_CARD,), lost_cards=(OLD_CARD,))
    office.import_people(MARTA)
    assert office.only_person().cards == (NEW_CARD,)


def test_file_with_other_titles_does_not_make_an_old_file_count_as_new(office):
    office.import_people(MARTA)
    office.import_people(f"id,cards\n1,{NEW_CARD}\n")
    office.import_people(MARTA)
    assert office.only_person().cards == (NEW_CARD,)


def test_mark_that_is_set_again_after_being_cleared_counts_again(office):
    office.import_people("ID,Name,Blocked\n1,Marta,x\n")
    office.import_people("ID,Name,Blocked\n1,Marta,\n")
    office.edit("1", enabled=True)
    office.import_people("ID,Name,Blocked\n1,Marta,x\n")
    assert not office.only_person().enabled


@pytest.mark.parametrize("content", [MARTA, f"Name,Card\nMarta,{OLD_CARD}\n"])
def test_unchanged_row_does_not_bring_back_an_erased_person(office, content):
    office.import_people(content)
    person_id = office.only_person().id
    with office.editing() as roster:
        roster.remove_people(person_id)
    assert "has been erased" in office.import_people(content).notes
    assert office.people() == {}
    office.import_people(content, overwrite=True)
    assert office.only_person().name == "Marta"


def test_missing_people_are_disabled_and_enabled_again_when_they_return(office):
    office.import_people(members(range(4)))
    office.edit("3", enabled=False)
    outcome = office.import_people(members([0]), disable_missing=True)
    assert outcome.status["disabled"] == 2
    assert disabled_ids(office) == {"1", "2", "3"}
    office.edit("2", enabled=False)
    office.import_people(members(range(4)))
    assert disabled_ids(office) == {"1", "2", "3"}
    office.import_people(members(range(4)), disable_missing=True)
    assert disabled_ids(office) == {"2", "3"}


def test_returning_person_stays_disabled_if_the_file_says_so(office):
    office.import_people(MARTA)
    office.import_people(members([2]), disable_missing=True)
    office.import_people(MARTA.replace("Active", "Left") + "2,Ivo,,,,,\n", disable_missing=True)
    assert disabled_ids(office) == {"1"}


@pytest.mark.parametrize(
    ("people", "missing", "needs_yes"),
    [(6, 5, False), (7, 6, True), (30, 6, False), (29, 6, True)],
)
def test_disabling_over_a_fifth_and_over_five_people_needs_yes(office, people, missing, needs_yes):
    office.import_people(members(range(people)))
    content = members(range(missing, people))
    preview = office.import_people(content, disable_missing=True, dry_run=True)
    assert ("warning" in preview.status) == needs_yes
    if needs_yes:
        assert office.refusal(content, disable_missing=True).options == {"yes"}
        assert disabled_ids(office) == set()
    office.import_people(content, disable_missing=True, yes=needs_yes, plan=preview.status["plan"])
    assert len(disabled_ids(office)) == missing


def test_within_limits_either_kind_of_removal_and_the_count_of_a_fifth(office):
    office.import_people(members(range(8)))
    office.import_people(members(range(100, 200), "staff"))
    refusal = office.refusal(members([0]), disable_missing=True, within="7b")
    assert "7 of 8 people in '7B'" in refusal.problems
    office.import_people(members(range(7)), disable_missing=True, within="7b")
    assert disabled_ids(office) == {"7"}
    office.import_people(members(range(6)), remove_missing=True, within="7b")
    assert len(office.people()) == 106
    assert (
        "no group '7c'" in office.refusal(members([0]), remove_missing=True, within="7c").problems
    )


def test_file_with_only_a_header_disables_nobody(office):
    office.import_people(members([1]))
    assert "all would be disabled" in office.refusal(members([]), disable_missing=True).problems


def test_leaver_s_card_passes_to_its_new_holder_unless_it_is_lost(office):
    office.edit("1", cards=(OLD_CARD,), lost_cards=(NEW_CARD,))
    content = f"ID,Name,Card\n2,Ivo,{OLD_CARD};{NEW_CARD}\n"
    assert "held by '1'" in office.refusal(content, disable_missing=True, within="staff").problems
    office.import_people(content, disable_missing=True)
    assert office.people()["1"].cards == ()
    assert office.people()["1"].lost_cards == (NEW_CARD,)
    assert office.people()["2"].cards == (OLD_CARD,)


def test_stored_sample_still_knows_what_its_files_said(office):
    office.use_sample("2-3")
    outcome = office.import_people("ID,Naam,Uses\nana,Ana García,5\n")
    assert outcome.fields["Naam"] == "name"
    assert outcome.status["unchanged"] == 1
    assert office.people()["ana"].uses is None
    lessons = "ID,Class,Room,Day,Time\nart,staff,r12,Fri,9:00-9:50\n"
    assert "art (removed)" in office.import_lessons(lessons).notes


def cancel(office, day, cancelled=True):
    (lesson,) = office.lessons()
    with office.editing() as roster:
        cancel_lesson(roster, lesson.id, date.fromisoformat(day), office.clock.today, cancelled)


def held_days(office):
    return [day[-2:] for day, _ in office.sittings()]


def weekly_calendar(office, *skipped_days):
    lines = [f"EXDATE;TZID=Europe/Madrid:202811{day}T090000" for day in skipped_days]
    return office.file("category.ics").replace("COUNT=3", "\n".join(["COUNT=4", *lines]))


def test_calendar_adds_and_takes_back_only_its_own_cancellations(office):
    office.import_lessons(weekly_calendar(office), group="7B")
    cancel(office, "2028-11-13")
    assert office.import_lessons(weekly_calendar(office), group="7B").status["unchanged"] == 1
    office.import_lessons(weekly_calendar(office, "20"), group="7B")
    assert held_days(office) == ["06", "27"]
    office.import_lessons(weekly_calendar(office), group="7B")
    assert held_days(office) == ["06", "20", "27"]


def test_lesson_that_is_held_after_all_is_not_cancelled_again(office):
    office.import_lessons(weekly_calendar(office, "20"), group="7B")
    cancel(office, "2028-11-20", cancelled=False)
    office.import_lessons(weekly_calendar(office, "20"), group="7B")
    assert "20" in held_days(office)


def test_cancellation_outlasts_imports_of_the_calendar_on_later_days(office):
    office.import_lessons(weekly_calendar(office), group="7B")
    cancel(office, "2028-11-20")
    for day in range(2, 21):
        office.clock.today = date(2028, 11, day)
        office.import_lessons(weekly_calendar(office), group="7B")
        assert "20" not in held_days(office)


def test_unchanged_table_keeps_a_moved_lesson_and_does_not_bring_back_a_removed_one(office):
    content = "Subject,Class,Room,Day,Time\nMaths,7B,r12,Mon,9:00-9:50\n"
    office.import_lessons(content)
    moved = replace(office.lessons()[0], room="r14")
    with office.editing() as roster:
        set_lesson(roster, moved, office.clock.today, keeps_cancelled=True)
    office.import_lessons(content.replace("9:50", "9:55"))
    assert office.lessons() == [replace(moved, window=replace(moved.window, end=9 * 60 + 55))]
    with office.editing() as roster:
        roster.remove_record("lesson", moved.id)
    assert "(removed)" in office.import_lessons(content.replace("9:50", "9:55")).notes
    assert office.lessons() == []


def test_within_limits_the_removal_of_lessons_to_one_group(office):
    header = "Subject,Class,Room,Day,Time\n"
    office.import_lessons(f"{header}Maths,7B,r12,Mon,9:00-9:50\nArt,8A,r14,Mon,9:00-9:50\n")
    office.import_lessons(f"{header}Music,7B,r12,Mon,9:00-9:50\n", remove_missing=True, within="7B")
    assert sorted(lesson.name for lesson in office.lessons()) == ["Art", "Music"]
