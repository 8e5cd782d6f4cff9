"""The catalogues against the source. `python scripts/messages.py` brings them up to date."""

import pytest
from babel.messages import Message
from django.conf import settings
from django.utils import translation

from rostering.services.files import roster_sheets
from rostering.services.files.sheet_imports import RotaImport, StaffImport
from rostering.services.wards.ward_templates import TEMPLATES, create_ward
from scripts import messages
from tests.fixtures.rosters import version
from tests.fixtures.sheets import asked, confirmed

each_locale = pytest.mark.parametrize("locale", messages.LOCALES)


@pytest.fixture(scope="module")
def wanted():
    return messages.extract()


def keys(catalogue):
    return {(each.context, messages.forms(each.id)) for each in catalogue if each.id}


def test_every_language_has_a_catalogue():
    offered = {translation.to_locale(code) for code, _name in settings.LANGUAGES}
    assert offered == {"en", *messages.LOCALES}


@each_locale
def test_a_catalogue_translates_just_what_the_source_says(wanted, locale):
    catalogue = messages.read(locale)
    assert not keys(wanted) - keys(catalogue), "missing"
    assert not keys(catalogue) - keys(wanted), "obsolete"
    assert not catalogue.obsolete
    found = [(each.id, fault) for each in catalogue if each.id for fault in messages.faults(each)]
    assert not found
    compiled = messages.path_of(locale, "mo").read_bytes()
    is_fresh = compiled == messages.as_files(catalogue)["mo"]
    assert is_fresh, "the .mo file is stale"


@pytest.mark.parametrize(
    ("english", "translated", "is_sound"),
    [
        ("%(a)s on %(b)s", "%(b)s: %(a)s", True),
        (("One day", "%(count)d days"), ("%(count)d Tag", "%(count)d Tage"), True),
        (("One day", "%(count)d days"), ("Ein Tag", "Tage"), False),
        (("One day", "%(count)d days"), ("Ein Tag", ""), False),
        ("%(a)s on %(b)s", "%(a)s", False),
        ("%(a)s", "%(a)d", False),
        ("%s of %d", "%d von %s", False),
        ("%(a)s%%", "%(a)s %", False),
        ('<a href="%(url)s">Go</a>', '<a href="%(url)s">Los', False),
    ],
)
def test_placeholders_and_tags_have_to_match(english, translated, is_sound):
    assert any(messages.faults(Message(english, translated))) != is_sound


@pytest.mark.any_database
@each_locale
@pytest.mark.parametrize("reader", ["en", "de"])
def test_a_translated_excel_grid_reads_back_in_any_language(period, ward, locale, reader):
    ward.nurses.filter(code__in=["n2", "n3"]).update(name="Ana")
    roster, job = version(period, n3="D--NNN-"), RotaImport(period, None)
    with translation.override(translation.to_language(locale)):
        sheet = roster_sheets.as_workbook(roster)
    with translation.override(reader):
        preview = confirmed(job, sheet)
    assert preview.saved, (asked(preview), preview.faults)
    assert (job.roster.cells, preview.questions) == (roster.cells, {})


@pytest.mark.any_database
@pytest.mark.parametrize("word", ["Taken", "Verplant", "Ocupado"])
def test_a_day_on_another_ward_reads_back_as_free(period, word):
    job = RotaImport(period, None)
    assert confirmed(job, f",1,2,3,4,5,6,7\nAna,D,{word},D,,,,").saved
    assert "".join(job.roster.cells["n1"]) == "D-D----"


@pytest.mark.any_database
def test_a_portuguese_staff_list_says_who_is_a_student(ward):
    sheet = "Nome;Estudante;Cargo\nIara;sim;\nJoel;não;\nLuz;;Estudante"
    assert confirmed(StaffImport(ward, None), sheet).saved
    new = ward.nurses.filter(name__in=["Iara", "Joel", "Luz"]).order_by("name")
    assert [each.supernumerary for each in new] == [True, False, True]


@pytest.mark.any_database
@pytest.mark.parametrize(("language", "codes"), [("de", "F S N FB"), ("pt-br", "M T N C")])
def test_a_new_ward_has_codes_that_fit_its_shifts_names(cast, language, codes):
    with translation.override(language):
        ward = create_ward(cast.manager, "New", "three-shifts")
        for template in TEMPLATES.values():
            assert len({str(each.code) for each in template.shifts}) == len(template.shifts)
    assert [each.code for each in ward.shifts.all()] == codes.split()
