"""A list that is imported again and again: its leavers, and the work that was done in between."""

from dataclasses import replace
from datetime import date

import pytest

from tapgate.attendance.timetable_changes import cancel_lesson, set_lesson

OLD_CARD, NEW_CARD, THIRD_CARD = "A0000001", "A0000002", "A0000003"
MARTA = f"ID,Name,Card,Class,Until,Status,Uses\n1,Marta,{OLD_CARD},7B,2029-06-30,Active,10\n"


def members(numbers, group="7B"):
    return "ID,Name,Class\n" + "".join(f"{n},Pupil {n},{group}\n" for n in numbers)


def disabled_ids(importer):
    return {person.id for person in importer.people().values() if not person.enabled}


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
def test_unchanged_file_undoes_no_later_work(importer, content, change):
    importer.import_people(content)
    importer.edit(importer.only_person().id, **change)
    edited = importer.only_person()
    assert importer.import_people(content).status["unchanged"] == 1
    assert importer.only_person() == edited


def test_changed_cell_is_applied_and_the_rest_of_its_row_is_not(importer):
    importer.import_people(MARTA)
    importer.edit("1", cards=(NEW_CARD,), groups=("staff",))
    outcome = importer.import_people(MARTA.replace("7B", "8B"))
    assert "is kept: Marta (cards)." in outcome.notes
    assert importer.only_person().groups == ("8B",)
    assert importer.only_person().cards == (NEW_CARD,)
    importer.import_people(MARTA.replace(OLD_CARD, THIRD_CARD))
    assert importer.only_person().cards == (THIRD_CARD,)


def test_list_that_changes_brings_back_nothing_that_was_removed_by_hand(importer):
    header = "ID,Name,Card,Card 2,Department,Role\n"
    importer.import_people(f"{header}1,Marta,{OLD_CARD},,Sales,staff\n")
    importer.edit("1", cards=(NEW_CARD,), groups=("Sales",))
    importer.import_people(f"{header}1,Marta,{OLD_CARD},{THIRD_CARD},Ops,staff\n")
    assert importer.only_person().cards == (NEW_CARD, THIRD_CARD)
    assert importer.only_person().groups == ("Ops",)


def test_ticked_group_that_was_removed_by_hand_stays_removed(importer):
    content = "ID,Name,Class,Laser\n1,Marta,7B,x\n"
    importer.import_people(content, columns={"Laser": "group"})
    importer.edit("1", groups=("7B",))
    for group in ("7B", "8B"):
        importer.import_people(content.replace("7B", group))
        assert importer.only_person().groups == (group,)


def test_new_reason_for_being_disabled_is_news(importer):
    importer.import_people(MARTA.replace("Active", "On leave"))
    importer.edit("1", enabled=True)
    importer.import_people(MARTA.replace("Active", "Terminated"))
    assert not importer.only_person().enabled


@pytest.mark.parametrize("first_value", ["2028-01-01", "yes"])
def test_first_value_in_a_column_is_no_news_about_the_other_rows(importer, first_value):
    content = "ID,Name,Status,Left\n1,Marta,Active,\n2,Ivo,Active,{}\n"
    importer.import_people(content.format(""))
    importer.edit("1", enabled=False, valid_until="2029-01-01")
    importer.import_people(content.format(first_value))
    assert not importer.people()["1"].enabled
    assert importer.people()["1"].valid_until == "2029-01-01"


def test_skipped_card_takes_none_away_until_its_cell_is_emptied(importer):
    importer.edit("1", name="Marta", cards=(OLD_CARD, NEW_CARD))
    content = f"ID,Name,Card\n1,Marta,{OLD_CARD}\n1,Marta,{{}}\n"
    importer.import_people(content.format("1.2E+09"), skip_bad_cards=True)
    assert importer.only_person().cards == (OLD_CARD, NEW_CARD)
    importer.import_people(content.format(""))
    assert importer.only_person().cards == (OLD_CARD,)


def test_erased_person_stays_out_of_every_list_that_had_them(importer):
    importer.import_people(MARTA)
    importer.import_people("id,valid until\n1,2030-01-01\n")
    with importer.editing() as roster:
        roster.remove_people("1")
    importer.import_people(MARTA.replace("7B", "8B"))
    assert importer.people() == {}
    importer.import_people(MARTA.replace("Marta", "Ivo"))
    assert importer.only_person().name == "Ivo"


def test_disabled_person_does_not_get_in_under_a_new_id(importer):
    importer.import_people(MARTA)
    importer.edit("1", enabled=False)
    renumbered = MARTA.replace("\n1,", "\n01,")
    assert "held by '1'" in importer.refusal(renumbered, disable_missing=True).problems


def test_list_of_one_group_does_not_enable_the_leaver_of_another(importer):
    importer.edit("1", groups=("staff", "7B"))
    importer.import_people(members([2], "staff"), disable_missing=True, within="staff")
    importer.import_people("ID,Name\n1,Marta\n", disable_missing=True, within="7B")
    assert disabled_ids(importer) == {"1"}


def test_leaver_who_returns_gets_back_the_card_that_had_passed_on(importer):
    importer.import_people(f"ID,Name,Card\n1,Marta,{OLD_CARD}\n")
    importer.import_people(f"ID,Name,Card\n2,Ivo,{OLD_CARD}\n", disable_missing=True)
    importer.import_people(f"ID,Name,Card\n1,Marta,{OLD_CARD}\n2,Ivo,\n", disable_missing=True)
    assert importer.people()["1"].cards == (OLD_CARD,)


def test_overwrite_applies_every_cell_but_finds_no_lost_card(importer):
    importer.import_people(MARTA)
    importer.edit("1", cards=(NEW_CARD,), lost_cards=(OLD_CARD,), uses=0)
    importer.import_people(MARTA, overwrite=True)
    assert importer.only_person().uses == 10
    assert importer.only_person().cards == ()
    assert importer.only_person().lost_cards == (OLD_CARD,)


def test_row_with_a_lost_card_takes_no_replacement_away_even_in_a_first_import(importer):
    importer.edit("1", cards=(NEW_CARD,), lost_cards=(OLD_CARD,))
    importer.import_people(MARTA)
    assert importer.only_person().cards == (NEW_CARD,)


def test_file_with_other_titles_does_not_make_an_old_file_count_as_new(importer):
    importer.import_people(MARTA)
    importer.import_people(f"id,cards\n1,{NEW_CARD}\n")
    importer.import_people(MARTA)
    assert importer.only_person().cards == (NEW_CARD,)


def test_mark_that_is_set_again_after_being_cleared_counts_again(importer):
    importer.import_people("ID,Name,Blocked\n1,Marta,x\n")
    importer.import_people("ID,Name,Blocked\n1,Marta,\n")
    importer.edit("1", enabled=True)
    importer.import_people("ID,Name,Blocked\n1,Marta,x\n")
    assert not importer.only_person().enabled


@pytest.mark.parametrize("content", [MARTA, f"Name,Card\nMarta,{OLD_CARD}\n"])
def test_unchanged_row_does_not_bring_back_an_erased_person(importer, content):
    importer.import_people(content)
    person_id = importer.only_person().id
    with importer.editing() as roster:
        roster.remove_people(person_id)
    assert "has been erased" in importer.import_people(content).notes
    assert importer.people() == {}
    importer.import_people(content, overwrite=True)
    assert importer.only_person().name == "Marta"


def test_missing_people_are_disabled_and_enabled_again_when_they_return(importer):
    importer.import_people(members(range(4)))
    importer.edit("3", enabled=False)
    outcome = importer.import_people(members([0]), disable_missing=True)
    assert outcome.status["disabled"] == 2
    assert disabled_ids(importer) == {"1", "2", "3"}
    importer.edit("2", enabled=False)
    importer.import_people(members(range(4)))
    assert disabled_ids(importer) == {"1", "2", "3"}
    importer.import_people(members(range(4)), disable_missing=True)
    assert disabled_ids(importer) == {"2", "3"}


def test_returning_person_stays_disabled_if_the_file_says_so(importer):
    importer.import_people(MARTA)
    importer.import_people(members([2]), disable_missing=True)
    importer.import_people(MARTA.replace("Active", "Left") + "2,Ivo,,,,,\n", disable_missing=True)
    assert disabled_ids(importer) == {"1"}


@pytest.mark.parametrize(
    ("people", "missing", "needs_yes"),
    [(6, 5, False), (7, 6, True), (30, 6, False), (29, 6, True)],
)
def test_disabling_over_a_fifth_and_over_five_people_needs_yes(
    importer, people, missing, needs_yes
):
    importer.import_people(members(range(people)))
    content = members(range(missing, people))
    preview = importer.import_people(content, disable_missing=True, dry_run=True)
    assert ("warning" in preview.status) == needs_yes
    if needs_yes:
        assert importer.refusal(content, disable_missing=True).options == {"yes"}
        assert disabled_ids(importer) == set()
    importer.import_people(
        content, disable_missing=True, yes=needs_yes, plan=preview.status["plan"]
    )
    assert len(disabled_ids(importer)) == missing


def test_within_limits_either_kind_of_removal_and_the_count_of_a_fifth(importer):
    importer.import_people(members(range(8)))
    importer.import_people(members(range(100, 200), "staff"))
    refusal = importer.refusal(members([0]), disable_missing=True, within="7b")
    assert "7 of 8 people in '7B'" in refusal.problems
    importer.import_people(members(range(7)), disable_missing=True, within="7b")
    assert disabled_ids(importer) == {"7"}
    importer.import_people(members(range(6)), remove_missing=True, within="7b")
    assert len(importer.people()) == 106
    assert (
        "no group '7c'" in importer.refusal(members([0]), remove_missing=True, within="7c").problems
    )


def test_file_with_only_a_header_disables_nobody(importer):
    importer.import_people(members([1]))
    assert "all would be disabled" in importer.refusal(members([]), disable_missing=True).problems


def test_leaver_s_card_passes_to_its_new_holder_unless_it_is_lost(importer):
    importer.edit("1", cards=(OLD_CARD,), lost_cards=(NEW_CARD,))
    content = f"ID,Name,Card\n2,Ivo,{OLD_CARD};{NEW_CARD}\n"
    assert "held by '1'" in importer.refusal(content, disable_missing=True, within="staff").problems
    importer.import_people(content, disable_missing=True)
    assert importer.people()["1"].cards == ()
    assert importer.people()["1"].lost_cards == (NEW_CARD,)
    assert importer.people()["2"].cards == (OLD_CARD,)


def test_stored_sample_still_knows_what_its_files_said(importer):
    importer.use_sample("2-3")
    outcome = importer.import_people("ID,Naam,Uses\nana,Ana García,5\n")
    assert outcome.fields["Naam"] == "name"
    assert outcome.status["unchanged"] == 1
    assert importer.people()["ana"].uses is None
    lessons = "ID,Class,Room,Day,Time\nart,staff,r12,Fri,9:00-9:50\n"
    assert "art (removed)" in importer.import_lessons(lessons).notes


def cancel(importer, day, cancelled=True):
    (lesson,) = importer.lessons()
    with importer.editing() as roster:
        cancel_lesson(roster, lesson.id, date.fromisoformat(day), importer.today, cancelled)


def held_days(importer):
    return [day[-2:] for day, _ in importer.sittings()]


def weekly_calendar(importer, *skipped_days):
    lines = [f"EXDATE;TZID=Europe/Madrid:202811{day}T090000" for day in skipped_days]
    return importer.file("category.ics").replace("COUNT=3", "\n".join(["COUNT=4", *lines]))


def test_calendar_adds_and_takes_back_only_its_own_cancellations(importer):
    importer.import_lessons(weekly_calendar(importer), group="7B")
    cancel(importer, "2028-11-13")
    assert importer.import_lessons(weekly_calendar(importer), group="7B").status["unchanged"] == 1
    importer.import_lessons(weekly_calendar(importer, "20"), group="7B")
    assert held_days(importer) == ["06", "27"]
    importer.import_lessons(weekly_calendar(importer), group="7B")
    assert held_days(importer) == ["06", "20", "27"]


def test_lesson_that_is_held_after_all_is_not_cancelled_again(importer):
    importer.import_lessons(weekly_calendar(importer, "20"), group="7B")
    cancel(importer, "2028-11-20", cancelled=False)
    importer.import_lessons(weekly_calendar(importer, "20"), group="7B")
    assert "20" in held_days(importer)


def test_cancellation_outlasts_imports_of_the_calendar_on_later_days(importer):
    importer.import_lessons(weekly_calendar(importer), group="7B")
    cancel(importer, "2028-11-20")
    for day in range(2, 21):
        importer.clock.set_wall(f"2028-11-{day:02}T12:00")
        importer.import_lessons(weekly_calendar(importer), group="7B")
        assert "20" not in held_days(importer)


def test_unchanged_table_keeps_a_moved_lesson_and_does_not_bring_back_a_removed_one(importer):
    content = "Subject,Class,Room,Day,Time\nMaths,7B,r12,Mon,9:00-9:50\n"
    importer.import_lessons(content)
    moved = replace(importer.lessons()[0], room="r14")
    with importer.editing() as roster:
        set_lesson(roster, moved, importer.today, keeps_cancelled=True)
    importer.import_lessons(content.replace("9:50", "9:55"))
    assert importer.lessons() == [replace(moved, window=replace(moved.window, end=9 * 60 + 55))]
    with importer.editing() as roster:
        roster.remove_record("lesson", moved.id)
    assert "(removed)" in importer.import_lessons(content.replace("9:50", "9:55")).notes
    assert importer.lessons() == []


def test_lesson_with_a_longer_term_is_still_known_after_it_is_moved_or_removed(importer):
    content = "Subject,Class,Room,Day,Time,Term end\nMaths,7B,r12,Mon,9:00-9:50,2029-06-{}\n"
    importer.import_lessons(content.format(10))
    importer.import_lessons(content.format(30))
    moved = replace(importer.lessons()[0], room="r14")
    with importer.editing() as roster:
        set_lesson(roster, moved, importer.today, keeps_cancelled=True)
    importer.import_lessons(content.format(30))
    assert importer.lessons() == [moved]
    with importer.editing() as roster:
        roster.remove_record("lesson", moved.id)
    importer.import_lessons(content.format(30))
    assert importer.lessons() == []


@pytest.mark.parametrize("name", ["export-header.csv", "category.ics"])
def test_event_that_is_cancelled_after_its_import_is_cancelled_until_it_is_back(importer, name):
    content = importer.file(name)
    importer.import_lessons(content, group="7B")
    held = importer.sittings()
    importer.import_lessons(content.replace("Maths", "Canceled: Maths"), group="7B")
    assert importer.sittings() == []
    importer.import_lessons(content, group="7B")
    assert importer.sittings() == held


def test_within_limits_the_removal_of_lessons_to_one_group(importer):
    header = "Subject,Class,Room,Day,Time\n"
    importer.import_lessons(f"{header}Maths,7B,r12,Mon,9:00-9:50\nArt,8A,r14,Mon,9:00-9:50\n")
    importer.import_lessons(
        f"{header}Music,7B,r12,Mon,9:00-9:50\n", remove_missing=True, within="7B"
    )
    assert sorted(lesson.name for lesson in importer.lessons()) == ["Art", "Music"]
