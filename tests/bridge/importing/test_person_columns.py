"""An import of people understands a table's columns, or asks about them."""

import pytest

CARD = "7B3E90C1"


def table(title, *values):
    """A list of people with one more column."""
    rows = [f"{n},Pupil {n},{value}\n" for n, value in enumerate(values, start=1)]
    return f"ID,Name,{title}\n" + "".join(rows)


@pytest.mark.parametrize("name", ["card-header.csv", "other-language.csv"])
def test_name_and_card_are_found_under_unusual_titles(office, name):
    office.import_people(office.file(name))
    assert office.only_person().name == "Marta Quill"
    assert office.only_person().cards == (CARD,)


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
def test_titles_are_known_by_their_words_in_five_languages(office, header):
    office.import_people(f"{header}\n501,Marta,Quill,7B,{CARD}\n")
    person = office.only_person()
    assert person.id == "501"
    assert person.name == "Marta Quill"
    assert person.groups == ("7B",)
    assert person.cards == (CARD,)


def test_oneroster_gives_its_id_and_the_real_name_and_not_the_login(office):
    office.import_people(office.file("login-as-name.csv"))
    assert office.only_person().id == "u-501"
    assert office.only_person().name == "Marta Quill"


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
def test_name_is_made_from_the_best_columns(office, content, name):
    office.import_people(content)
    assert office.only_person().name == name


def test_values_decide_what_an_unclear_title_means(office):
    outcome = office.import_people("Employee,Left,Member name\nE17,2026-03-31,Marta\n")
    assert outcome.fields == {"Employee": "id", "Left": "valid_until", "Member name": "name"}
    outcome = office.import_people("Employee,Left\nOdile Brandt,yes\n")
    assert outcome.fields == {"Employee": "name", "Left": "disabled"}


def test_leaver_with_a_termination_date_is_denied(office):
    office.import_people(office.file("leaver-let-in.csv"))
    assert office.only_person().valid_until == "2026-03-31"


def test_status_words_disable_only_the_leaver(office):
    office.import_people(office.file("status-word.csv"))
    assert not office.people()["301"].enabled
    assert office.people()["302"].enabled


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
        ("在职状态", "离职", "在职"),
        ("Status,Active", "Terminated,yes", "Active,yes"),
        ("Contract end,Termination date", "2030-01-01,2026-03-31", "2030-01-01,"),
    ],
)
def test_every_kind_of_limit_keeps_the_leaver_out(office, title, leaver, stayer):
    office.import_people(table(title, leaver, stayer))
    assert not office.is_active(office.people()["1"])
    assert office.is_active(office.people()["2"])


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
        ("Pasje", CARD, "card numbers"),
        ("Card (spare)", "73419026", "card numbers"),
        ("", "2028-12-31", "an end date"),
    ],
)
def test_column_that_may_limit_access_is_never_left_out_silently(office, title, value, looks_like):
    refusal = office.refusal(table(title, value))
    if looks_like:
        assert f"was not understood, and looks like {looks_like}" in refusal.problems
        assert refusal.options == {"columns"}
    assert office.people() == {}


@pytest.mark.parametrize(
    ("title", "value"),
    [
        ("Date of birth", "2026-03-31"),
        ("Geboortedatum", "2015-03-31"),
        ("dateLastModified", "2028-03-31T08:00:00Z"),
        ("Marital status", "Single"),
        ("Reports to", "Odile Brandt"),
        ("Termination reason", "Resigned"),
        ("Phone", "91550348"),
        ("Card colour", "Blue"),
        ("Roll No", "21"),
        ("Photo consent", "yes"),
        ("Vervaldatum", ""),
    ],
)
def test_harmless_column_is_only_a_note(office, title, value):
    assert f"not imported: {title}." in office.import_people(table(title, value)).notes


def test_import_that_would_name_nobody_asks_which_column_has_the_names(office):
    content = f"ID,Naam,Card\n1,Marta Quill,{CARD}\n"
    assert (
        "Nobody would get a name. Is it in one of these: Naam?" in office.refusal(content).problems
    )
    office.import_people(content, columns={"Naam": "name"})
    assert office.only_person().name == "Marta Quill"
    office.import_people("ID,Email,Card\n1,a@example.org,B0000001\n")
    assert office.only_person().cards == ("B0000001",)


def test_table_with_no_known_title_lists_its_columns_and_takes_choices(office):
    content = "Leden\n\nNaam;Pasje\nMarta Quill;7B3E90C1\n"
    assert office.refusal(content).fields == {"Naam": None, "Pasje": None}
    office.import_people(content, columns={"naam": "name", "Pasje": "cards"})
    assert office.only_person().cards == (CARD,)
    office.import_people("Pasje;Naam\nB0000001;Ivo Tessel\n")
    assert len(office.people()) == 2


def test_choice_is_remembered_for_the_same_header_until_it_is_taken_back(office):
    content = table("Renewal", "2026-03-31")
    office.import_people(content, columns={"Renewal": "valid_until"}, dry_run=True)
    office.refusal(content)
    office.import_people(content, columns={"Renewal": "valid_until"})
    outcome = office.import_people(table("Renewal", "2029-03-31"))
    assert outcome.status["columns"][2]["source"] == "earlier_choice"
    assert office.only_person().valid_until == "2029-03-31"
    office.refusal(table("Renewal,Email", "2026-03-31,"))
    office.import_people(content, ignore_columns=["Renewal"])
    assert office.import_people(content).fields["Renewal"] is None
    office.refusal(content, columns={"Renewal": "auto"})


def test_choice_beats_a_title_and_settles_a_tie(office):
    content = "ID,Staff No,Name\n1,77,Marta\n"
    assert "'ID' and 'Staff No' both mean id" in office.refusal(content).problems
    office.import_people(content, columns={"Staff No": "id"})
    assert office.only_person().id == "77"


def test_choice_of_a_missing_column_or_field_is_refused(office):
    content = table("Status", "Active")
    assert "no column 'Staus'" in office.refusal(content, ignore_columns=["Staus"]).problems
    assert "Did you mean 'cards'" in office.refusal(content, columns={"Status": "card"}).problems


def test_preview_has_a_sample_of_each_column_but_none_of_a_pin(office):
    outcome = office.import_people(table("Door PIN", "4711"), dry_run=True)
    assert [column["sample"] for column in outcome.status["columns"]] == ["1", "Pupil 1", None]


@pytest.mark.parametrize("field", ["group", "groups"])
def test_ticks_add_and_remove_their_own_groups_and_leave_the_others(office, field):
    office.edit("1", groups=("staff", "lathe"))
    content = table("Laser,Lathe", "x,", "no,Yes")
    assert "can become a group: Laser, Lathe" in office.import_people(content).notes
    office.import_people(content, columns={"Laser": field, "Lathe": field})
    assert office.people()["1"].groups == ("staff", "Laser")
    assert office.people()["2"].groups == ("lathe",)
    assert "expected yes or no" in office.refusal(table("Laser,Lathe", "x,", "soon,x")).problems


def test_ticked_groups_stay_when_the_column_of_groups_changes(office):
    office.import_people(table("Class,Laser", "7B,x"), columns={"Laser": "group"})
    office.import_people(table("Class,Laser", "8B,x"))
    assert office.only_person().groups == ("8B", "Laser")


def test_people_who_were_imported_without_an_id_column_are_not_added_again(office):
    office.import_people("Name\nMarta Quill\n")
    outcome = office.import_people("Admission No,Name\n501,Marta Quill\n", remove_missing=True)
    assert "'Admission No' is not used as the id" in outcome.notes
    assert office.only_person().id == "p1"


def test_one_date_that_has_only_one_reading_settles_the_others(office):
    outcome = office.import_people(table("Until", "01/02/2029", "13/02/2029"))
    assert "Dates are read as day, month, year" in outcome.notes
    assert office.people()["1"].valid_until == "2029-02-01"
    mixed = table("Until", "01/02/2029", "13/02/2029", "02/13/2029")
    assert office.refusal(mixed).options == {"dates"}


def test_hire_date_with_a_short_year_is_in_the_last_century(office):
    office.import_people(table("Hire date", "1 Apr 98"))
    assert office.only_person().valid_from == "1998-04-01"


def test_download_that_broke_off_inside_a_row_is_refused(office):
    content = table("Until", "2026-01-01", "2026-01-01", "2026-01-01")
    assert "cut off in row 4" in office.refusal(content[:-12]).problems
