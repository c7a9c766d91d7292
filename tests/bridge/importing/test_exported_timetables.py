"""Calendars and tables as other programs export them. Today is 1 November 2028."""

import pytest

from tapgate.importing.lesson_times import parse_weekdays

MONDAYS = [(f"2028-11-{day:02}", "Maths") for day in (6, 13, 20)]
WEEKLY_ROW = "Subject,Class,Room,Day,Start,End\nGames,{},Room 12,{},9:00,9:50\n"


def with_event(calendar, *lines):
    event = "\n".join(["BEGIN:VEVENT", "UID:more", "SUMMARY:Other", *lines, "END:VEVENT"])
    return calendar.replace("END:VCALENDAR", f"{event}\nEND:VCALENDAR")


@pytest.mark.parametrize("name", ["category.ics", "unused-property.ics", "not-a-lesson.ics"])
def test_calendar_gives_its_weekly_lesson_alone(importer, name):
    importer.import_lessons(importer.file(name), group="7B")
    assert importer.sittings() == MONDAYS
    assert [lesson.group for lesson in importer.lessons()] == ["7B"]


@pytest.mark.parametrize("uid", ["UID:none\n", ""])
def test_events_that_share_a_uid_or_have_none_are_all_imported(importer, uid):
    importer.import_lessons(importer.file("same-uid.ics").replace("UID:none\n", uid), group="7B")
    assert [name for _, name in importer.sittings()] == ["Maths", "History", "Music"]


def test_change_of_one_date_finds_its_series_among_those_with_its_uid(importer):
    other = ("DTSTART:20281106T110000", "DURATION:PT1H", "RRULE:FREQ=WEEKLY;COUNT=2")
    calendar = with_event(importer.file("outlook-cancelled.ics"), *other).replace(
        "UID:more", "UID:m1"
    )
    importer.import_lessons(calendar, group="7B", room="r14")
    assert [name for day, name in importer.sittings() if day == "2028-11-13"] == ["Other"]


def test_later_version_of_an_event_replaces_the_earlier(importer):
    calendar = importer.file("category.ics")
    moved = with_event(calendar, "SEQUENCE:1", "DTSTART:20281107T090000", "DURATION:PT1H")
    moved = moved.replace("UID:more", "UID:m1").replace("Other", "Maths")
    assert "several versions" in importer.import_lessons(moved, group="7B", room="r12").notes
    assert importer.sittings() == [("2028-11-07", "Maths")]


@pytest.mark.parametrize(
    "prefix", ["Canceled:", "CANCELLED:", "Abgesagt:", "Annulé :", "已取消\uff1a"]
)
def test_event_that_outlook_has_cancelled_is_no_sitting(importer, prefix):
    calendar = importer.file("outlook-cancelled.ics").replace("Canceled:", prefix)
    importer.import_lessons(calendar, group="7B")
    assert importer.sittings() == [MONDAYS[0], MONDAYS[2]]


@pytest.mark.parametrize(
    ("categories", "default", "group"),
    [
        ("Green category,Important", "7B", "7B"),
        ("School", "7B", "7B"),
        ("Grüne Kategorie,8A", "7B", "8A"),
        ("Important,Staff", "7B", "staff"),
        ("Choir,Blue category", None, "Choir"),
    ],
)
def test_category_is_the_group_only_if_it_can_be_one(importer, categories, default, group):
    calendar = importer.file("category.ics").replace("Green category", categories)
    importer.import_lessons(calendar, group=default)
    assert [lesson.group for lesson in importer.lessons()] == [group]


def test_colour_alone_is_no_group_and_two_classes_are_refused(importer):
    calendar = importer.file("category.ics")
    assert importer.refusal(calendar, kind="lessons").options == {"group"}
    joint = calendar.replace("Green category", "7A,7B")
    assert "joint class" in importer.refusal(joint, kind="lessons", group="7B").problems


@pytest.mark.parametrize(
    "lines",
    [
        "LAST-MODIFIED:yesterday",
        "DESCRIPTION:A line that was\nnot folded",
        'ATTENDEE;CN="Open quote:mailto:a@example.org',
        "SEQUENCE:",
        "BEGIN:VALARM\nTRIGGER:soon\nEND:VALARM",
        "END:VEVENT\nBEGIN:VEVENT\nDTSTART;TZID=Mars:20140305T170000",
    ],
)
def test_flaw_that_no_lesson_depends_on_is_passed_over(importer, lines):
    calendar = importer.file("category.ics").replace("END:VEVENT", f"{lines}\nEND:VEVENT")
    importer.import_lessons(calendar, group="7B")
    assert importer.sittings() == MONDAYS


@pytest.mark.parametrize(
    ("old", "new"), [("CATEGORIES:", "EXDATE:"), ("END:VCALENDAR", ""), ("END:VEVENT", "")]
)
def test_flaw_in_a_lesson_s_dates_or_a_cut_file_is_refused(importer, old, new):
    calendar = importer.file("category.ics").replace(old, new)
    assert "cannot be read" in importer.refusal(calendar, kind="lessons", group="7B").problems


@pytest.mark.parametrize(
    "times",
    [
        ("DTSTART:20281110T000000", "DTEND:20281111T000000"),
        ("DTSTART:20281110T000000", "DTEND:20281110T235900"),
        ("DTSTART:20281109T230000Z", "DTEND:20281112T230000Z"),
        ("DTSTART;TZID=Europe/Madrid:20290325T000000", "DTEND;TZID=Europe/Madrid:20290326T000000"),
        ("DTSTART:20290324T230000Z", "DTEND:20290325T220000Z"),
        ("DTSTART:20281110T120000",),
    ],
)
def test_whole_day_or_a_moment_is_left_out_with_a_note(importer, times):
    outcome = importer.import_lessons(with_event(importer.file("category.ics"), *times), group="7B")
    assert "'Other' " in outcome.notes
    assert len(importer.lessons()) == 1


OUTLOOK = """\
"Subject","Start Date","Start Time","End Date","End Time","All day event","Reminder on/off",\
"Reminder Date","Reminder Time","Categories","Location","Show time as"
"Maths","11/13/2028","9:00:00 AM","11/13/2028","9:50:00 AM","False","True","11/13/2028",\
"8:45:00 AM","Green category","Room 12","2"
"Canceled: Art","11/6/2028","9:00:00 AM","11/6/2028","9:50:00 AM","False","False",,,,"Room 12","3"
"Half term","11/1/2028","12:00:00 AM","11/4/2028","12:00:00 AM","True","False",,,,,"3"
"""


@pytest.mark.parametrize(
    "content",
    [
        None,
        OUTLOOK,
        "Betreff,Beginnt am,Beginnt um,Endet am,Endet um,Ganztägiges Ereignis,Ort\n"
        "Maths,13.11.2028,09:00:00,13.11.2028,09:50:00,Aus,Room 12\n",
        "Objet,Début,Début,Fin,Fin,Journée entière,Emplacement\n"
        "Maths,13/11/2028,09:00:00,13/11/2028,09:50:00,Faux,Room 12\n",
        "Asunto,Fecha de comienzo,Comienzo,Fecha de finalización,Finalización,Ubicación\n"
        "Maths,13/11/2028,9:00,13/11/2028,9:50,Room 12\n",
        "Title,Start,End,Location\nMaths,2028-11-13 09:00,2028-11-13 09:50,Room 12\n",
        "Week,Date,Subject,Start,Duration,Room,Status\n"
        "46,2028-11-13,Maths,9:00,50,r12,Planned\n46,2028-11-14,Art,9:00,50,r12,Cancelled\n",
    ],
    ids=["Google", "Outlook", "German", "French", "Spanish", "dates with times", "a length"],
)
def test_table_of_dated_events_gives_single_lessons(importer, content):
    importer.import_lessons(content or importer.file("export-header.csv"), group="7B")
    assert importer.sittings() == [("2028-11-13", "Maths")]
    assert str(importer.lessons()[0].window) == "mon 09:00-09:50"


FET = """\
"Activity Id","Day","Hour","Students Sets","Subject","Teachers","Activity Tags","Room","Comments"
1,"Monday","{}","7B","Maths","Quill","","Room 12",""
1,"Monday","{}","7B","Maths","Quill","","Room 12",""
"""


def test_export_of_fet_gives_a_lesson_for_each_hour(importer):
    importer.import_lessons(FET.format("09:00-09:50", "10:00 - 10:50"))
    assert [str(lesson.window) for lesson in importer.lessons()] == [
        "mon 09:00-09:50",
        "mon 10:00-10:50",
    ]


def test_columns_in_snake_case_beat_the_default_room(importer):
    importer.import_lessons(importer.file("lesson-columns.csv"), room="r12")
    assert [(lesson.name, lesson.room) for lesson in importer.lessons()] == [("Maths", "r14")]


def test_unknown_column_of_rooms_is_asked_about(importer):
    content = importer.file("lesson-columns.csv").replace("venue_name", "lokaal")
    assert "looks like rooms" in importer.refusal(content, kind="lessons", room="r12").problems
    importer.import_lessons(content, columns={"lokaal": "room"})
    assert importer.lessons()[0].room == "r14"


def test_letters_of_days_are_read(importer):
    importer.import_lessons(importer.file("day-letters.csv"))
    assert importer.lessons()[0].window.days == ("mon", "wed", "fri")
    assert (
        "Tuesday or Thursday"
        in importer.refusal(WEEKLY_ROW.format("7B", "T"), kind="lessons").problems
    )


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["TR", "TTh", "T/Th", "TuTh", "Di, Do", "martes y jueves", "mardi et jeudi"], "tue thu"),
        (["MTWRF", "MTWTF", "M-F", "Mo-Fr", "lun-vie"], "mon tue wed thu fri"),
        (["SU", "Sun", "U"], "sun"),
        (["Thu", "R", "Th"], "thu"),
    ],
)
def test_days_are_read_as_letters_and_in_other_languages(cells, days):
    for cell in cells:
        assert parse_weekdays(cell) == tuple(days.split()), cell


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("some-weeks.csv", "in certain weeks, and no such weeks are defined"),
        ("Turnus,Day,Time,Class,Room\nodd,Mon,9:00-9:50,7B,r12\n", "in certain weeks"),
        ("periods.txt", "the periods' times"),
        ("Tag;Stunde;Fach;Klasse;Raum\nMo;2;MA;7B;r12\n", "the periods' times"),
        (FET.format(1, 2), "the periods' times"),
        (FET.format("09:00", "10:00"), "when the lessons end"),
        ("Time,Mon,Tue,Wed\n9:00-9:50,Maths,Art,Music\n", "a grid"),
        ("Subject,Dag,Start,End,Term start\nArt,Mon,9:00,9:50,2028-09-01\n", "on which days"),
        (
            "Subject,Dag,Start,End,Start date,End date\nArt,Mon,9:00,9:50,2028-09-01,2029-06-30\n",
            "looks like days of the week",
        ),
        ("Materia;Grupo;Día;Hora;Aula\nArte;7B;M;9:00-9:50;r12\n", "Monday or Tuesday"),
        ("joint-class.csv", "'7A, 7B' is a joint class"),
        *[(WEEKLY_ROW.format(name, "Mon"), "joint class") for name in ("7A+7B", "7A/B", "7A 7B")],
    ],
    ids=lambda value: value[:30],
)
def test_timetable_that_needs_weeks_periods_or_two_groups_is_refused(importer, content, cause):
    content = content if "\n" in content else importer.file(content)
    assert cause in importer.refusal(content, kind="lessons").problems
    assert importer.lessons() == []


@pytest.mark.parametrize("name", ["R&D", "C++", "7/1", "Year 7 Art"])
def test_group_with_a_sign_in_its_name_is_no_joint_class(importer, name):
    importer.import_lessons(WEEKLY_ROW.format(name, "Mon"))
    assert importer.lessons()[0].group == name


def test_group_that_has_the_pupils_of_two_classes_may_be_named_after_both(importer):
    importer.edit("1", groups=("7A+7B",))
    importer.import_lessons(WEEKLY_ROW.format("7A+7B", "Mon"))
    assert importer.lessons()[0].group == "7A+7B"
