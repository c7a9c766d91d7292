"""An import of people understands a table's columns, or asks about them."""

import pytest

CARD = "7B3E90C1"


def table(title, *values):
    """A list of people with one more column."""
    rows = [f"{n},Pupil {n},{value}\n" for n, value in enumerate(values, start=1)]
    return f"ID,Name,{title}\n" + "".join(rows)


@pytest.mark.parametrize("name", ["card-header.csv", "other-language.csv"])
def test_name_and_card_are_found_under_unusual_titles(importer, name):
    importer.import_people(importer.file(name))
    assert importer.only_person().name == "Marta Quill"
    assert importer.only_person().cards == (CARD,)


@pytest.mark.parametrize(
    "header",
    [
        "Admission No,Legal Forename,Legal Surname,Reg Group,Fob ID",
        "employee_number,first_name,last_name,department_name,badge_id",
        "studentId,givenName,familyName,homeroom,cardUID",
        "MEMBERNO,FIRSTNAME,LASTNAME,TEAM,RFIDTAG",
        "Number of member,Name (first),Name (last),Group(s),NFC UID",
        "Personalnummer,Vorname,Nachname,Abteilung,Ausweisnummer",
        "Schülernummer,Vorname,Name,Klasse,Karten-Nr.",
        "Nº de socio,Nombre,Apellidos,Grupo,Número de tarjeta",
        "Matricule,Prénom,Nom,Classe,N° de badge",
        "Numéro d'élève,PRENOM,Nom de famille,Groupe,Carte d'accès",
        "学生编号,名,姓,所在班级,门禁卡号",
    ],
)
def test_titles_are_known_by_their_words_in_five_languages(importer, header):
    importer.import_people(f"{header}\n501,Marta,Quill,7B,{CARD}\n")
    person = importer.only_person()
    assert person.id == "501"
    assert person.name == "Marta Quill"
    assert person.groups == ("7B",)
    assert person.cards == (CARD,)


def test_oneroster_gives_its_id_and_the_real_name_and_not_the_login(importer):
    importer.import_people(importer.file("login-as-name.csv"))
    assert importer.only_person().id == "u-501"
    assert importer.only_person().name == "Marta Quill"


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("id,username\n1,mquill\n", "mquill"),
        ("Name,Vorname\nMartinez,Martin\n", "Martin Martinez"),
        ("Name,First name\nMarta Quill,Marta\n", "Marta Quill"),
        ("Nombre,Primer apellido,Segundo apellido\nMarta,Quill,Ruiz\n", "Marta Quill Ruiz"),
        ("Preferred name,Forename,Surname\nMatty,Marta,Quill\n", "Marta Quill"),
        ("Parent name,Pupil,Email\nIvo Quill,Marta Quill,a@example.org\n", "Marta Quill"),
    ],
)
def test_name_is_made_from_the_best_columns(importer, content, name):
    importer.import_people(content)
    assert importer.only_person().name == name


def test_values_decide_what_an_unclear_title_means(importer):
    outcome = importer.import_people("Employee,Left,Member name\nE17,2026-03-31,Marta\n")
    assert outcome.fields == {"Employee": "id", "Left": "valid_until", "Member name": "name"}
    outcome = importer.import_people("Employee,Left\nOdile Brandt,yes\n")
    assert outcome.fields == {"Employee": "name", "Left": "disabled"}


def test_leaver_with_a_termination_date_is_denied(importer):
    importer.import_people(importer.file("leaver-let-in.csv"))
    assert importer.only_person().valid_until == "2026-03-31"


def test_status_words_disable_only_the_leaver(importer):
    importer.import_people(importer.file("status-word.csv"))
    assert not importer.people()["301"].enabled
    assert importer.people()["302"].enabled


@pytest.mark.parametrize(
    ("title", "leaver", "stayer"),
    [
        *[
            (title, "2026-03-31", "")
            for title in (
                *("Last day", "Paid until", "Date of leaving", "contractEndDate", "Card expires"),
                *("Austrittsdatum", "Gültig bis", "Vertragsende", "Fecha de baja", "Válido hasta"),
                *("Date de sortie", "Valable jusqu'au", "离职日期", "合同到期日"),
            )
        ],
        ("enabledUser", "false", "true"),
        ("status", "tobedeleted", ""),
        ("Employment Status", "Resigned", "Full time"),
        ("Blocked", "blocked", "active"),
        ("Aktiv", "nein", "ja"),
        ("Estado", "Baja", "Activo"),
        ("Statut", "Inactif", "Actif"),
        ("在职状态", "已离职", "在职"),
        ("Status", "Pending - New", "Active"),
        ("Until,Expires", "2028-11-01,2028-11-01 09:00", "2028-11-01,"),
        ("Status,Active", "Terminated,yes", "Active,yes"),
        ("Contract end,Termination date", "2030-01-01,2026-03-31", "2030-01-01,"),
    ],
)
def test_every_kind_of_limit_keeps_the_leaver_out(importer, title, leaver, stayer):
    importer.import_people(table(title, leaver, stayer))
    assert not importer.is_active(importer.people()["1"])
    assert importer.is_active(importer.people()["2"])


@pytest.mark.parametrize(
    ("title", "value", "looks_like"),
    [
        ("Insurance expiry", "2026-03-31", "an end date"),
        ("Vervaldatum", "31/03/2028", "an end date"),
        ("Paid until", "March 2027", None),
        ("Standing", "Lapsed", "a status"),
        ("Card status", "lost", "a status"),
        ("Employment status", "E2", "a status"),
        ("Paid", "no", "a status"),
        ("Resigned", "yes", "a status"),
        ("Current?", "no", "a status"),
        ("已毕业", "是", "a status"),
        ("Membership type", "Expired", "a status"),
        ("Status", "E2", "a status"),
        ("Valid until,Date resigned", "2030-01-01,2028-10-01", "an end date"),
        ("Card valid", "2028-06-30", "an end date"),
        ("Pass", "30-06-2028", "an end date"),
        ("Card", "2028-06-30", None),
        ("Pasje", CARD, "card numbers"),
        ("Card (spare)", "73419026", "card numbers"),
        ("", "2028-12-31", "an end date"),
    ],
)
def test_column_that_may_limit_access_is_never_left_out_silently(
    importer, title, value, looks_like
):
    refusal = importer.refusal(table(title, value))
    if looks_like:
        assert f"was not understood, and looks like {looks_like}" in refusal.problems
        assert refusal.options == {"columns"}
    assert importer.people() == {}


@pytest.mark.parametrize(
    ("title", "value"),
    [
        ("Date of birth", "2026-03-31"),
        ("Geboortedatum", "2015-03-31"),
        ("dateLastModified", "2028-03-31T08:00:00Z"),
        ("Marital status", "Single"),
        ("Reports to", "Odile Brandt"),
        ("Termination reason", "Moved away"),
        ("Last Sign In", "2028-10-01"),
        ("Phone", "91550348"),
        ("Card colour", "Blue"),
        ("Roll No", "21"),
        ("Photo consent", "yes"),
        ("Vervaldatum", ""),
    ],
)
def test_harmless_column_is_only_a_note(importer, title, value):
    assert f"not imported: {title}." in importer.import_people(table(title, value)).notes


def test_import_that_would_name_nobody_asks_which_column_has_the_names(importer):
    content = f"ID,Naam,Card\n1,Marta Quill,{CARD}\n"
    assert (
        "Nobody would get a name. Is it in one of these: Naam?"
        in importer.refusal(content).problems
    )
    importer.import_people(content, columns={"Naam": "name"})
    assert importer.only_person().name == "Marta Quill"
    importer.import_people("ID,Email,Card\n1,a@example.org,B0000001\n")
    assert importer.only_person().cards == ("B0000001",)


def test_table_that_has_no_names_at_all_needs_its_option(importer):
    for content in (f"ID,Card\n1,{CARD}\n", f"ID,Name,Card\n1,,{CARD}\n"):
        assert importer.refusal(content).options == {"without_names"}
    importer.import_people(content, without_names=True)
    assert importer.only_person().name == "1"


def test_unknown_status_in_one_row_says_what_to_write(importer):
    refusal = importer.refusal(table("Status", "Active", "Sabbatical"))
    assert "'Sabbatical' is not a known status. Change it to" in refusal.problems


def test_new_column_does_not_make_a_chosen_one_vanish(importer):
    importer.import_people(table("Laser", "x"), columns={"Laser": "group"})
    assert "'Laser' was not understood" in importer.refusal(table("Laser,Mill", "no,x")).problems


def test_numbers_that_are_chosen_as_groups_are_no_ticks(importer):
    importer.import_people(table("Jaar", "1"), columns={"Jaar": "groups"})
    assert importer.only_person().groups == ("1",)


def test_table_with_no_known_title_lists_its_columns_and_takes_choices(importer):
    content = "Leden\n\nNaam;Pasje\nMarta Quill;7B3E90C1\n"
    assert importer.refusal(content).fields == {"Naam": None, "Pasje": None}
    importer.import_people(content, columns={"naam": "name", "Pasje": "cards"})
    assert importer.only_person().cards == (CARD,)
    importer.import_people("Pasje;Naam\nB0000001;Ivo Tessel\n")
    assert len(importer.people()) == 2


def test_choice_is_remembered_for_the_same_header_until_it_is_taken_back(importer):
    content = table("Renewal", "2026-03-31")
    importer.import_people(content, columns={"Renewal": "valid_until"}, dry_run=True)
    importer.refusal(content)
    importer.import_people(content, columns={"Renewal": "valid_until"})
    outcome = importer.import_people(table("Renewal", "2029-03-31"))
    assert outcome.status["columns"][2]["source"] == "earlier_choice"
    assert importer.only_person().valid_until == "2029-03-31"
    importer.refusal(table("Renewal,Email", "2026-03-31,"))
    importer.import_people(content, ignore_columns=["Renewal"])
    assert importer.import_people(content).fields["Renewal"] is None
    importer.refusal(content, columns={"Renewal": "auto"})


def test_choice_beats_a_title_and_settles_a_tie(importer):
    content = "ID,Staff No,Name\n1,77,Marta\n"
    assert "'ID' and 'Staff No' both mean id" in importer.refusal(content).problems
    importer.import_people(content, columns={"Staff No": "id"})
    assert importer.only_person().id == "77"


def test_choice_of_a_missing_column_or_field_is_refused(importer):
    content = table("Status", "Active")
    assert "no column 'Staus'" in importer.refusal(content, ignore_columns=["Staus"]).problems
    assert "Did you mean 'cards'" in importer.refusal(content, columns={"Status": "card"}).problems


def test_preview_has_a_sample_of_each_column_but_none_of_a_pin(importer):
    outcome = importer.import_people(table("Door PIN", "4711"), dry_run=True)
    assert [column["sample"] for column in outcome.status["columns"]] == ["1", "Pupil 1", None]


@pytest.mark.parametrize("field", ["group", "groups"])
def test_ticks_add_and_remove_their_own_groups_and_leave_the_others(importer, field):
    importer.edit("1", groups=("staff", "lathe"))
    content = table("Laser,Lathe", "x,", "no,Yes")
    assert "can become a group: Laser, Lathe" in importer.import_people(content).notes
    importer.import_people(content, columns={"Laser": field, "Lathe": field})
    assert importer.people()["1"].groups == ("staff", "Laser")
    assert importer.people()["2"].groups == ("lathe",)
    assert "expected yes or no" in importer.refusal(table("Laser,Lathe", "x,", "soon,x")).problems


def test_ticked_groups_stay_when_the_column_of_groups_changes(importer):
    importer.import_people(table("Class,Laser", "7B,x"), columns={"Laser": "group"})
    importer.import_people(table("Class,Laser", "8B,x"))
    assert importer.only_person().groups == ("8B", "Laser")


def test_people_who_were_imported_without_an_id_column_are_not_added_again(importer):
    importer.import_people("Name\nMarta Quill\n")
    outcome = importer.import_people("Admission No,Name\n501,Marta Quill\n", remove_missing=True)
    assert "'Admission No' is not used as the id" in outcome.notes
    assert importer.only_person().id == "p1"


def test_one_date_that_has_only_one_reading_settles_the_others(importer):
    outcome = importer.import_people(table("Until", "01/02/2029", "13/02/2029"))
    assert "Dates are read as day, month, year" in outcome.notes
    assert importer.people()["1"].valid_until == "2029-02-01"
    mixed = table("Until", "01/02/2029", "13/02/2029", "02/13/2029")
    assert importer.refusal(mixed).options == {"dates"}


def test_hire_date_with_a_short_year_is_in_the_last_century(importer):
    importer.import_people(table("Hire date", "1 Apr 98"))
    assert importer.only_person().valid_from == "1998-04-01"


def test_download_that_broke_off_inside_a_row_is_refused(importer):
    content = table("Until", "2026-01-01", "2026-01-01", "2026-01-01")
    assert "cut off in row 4" in importer.refusal(content[:-12]).problems


def test_empty_cell_says_no_even_if_the_first_tick_comes_late(importer):
    importer.import_people(table("Active", *["yes"] * 60, "x", ""))
    assert importer.people()["61"].enabled
    assert not importer.people()["62"].enabled


def test_door_of_uhppoted_is_found_even_if_its_first_y_comes_late(importer):
    rights = ["29"] * 60 + ["Y"]
    rows = [f"{3000000000 + n},2020-01-01,2030-12-31,{right}" for n, right in enumerate(rights)]
    content = "\n".join(["Card Number,From,To,Workshop", *rows])
    importer.import_people(content, cards="decimal-be")
    assert importer.people()["p61"].groups == ("door-workshop",)
