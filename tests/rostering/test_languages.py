"""Text reaches each reader in her own language, and programs in English."""

import copy
import io
import json
import pickle
import random
from dataclasses import asdict

import pytest
from django.urls import reverse
from django.utils import translation
from openpyxl import load_workbook

import solver_core
from rostering import languages
from rostering.formats import restyled
from rostering.models import Mail, Notice, User
from rostering.services.accounts import invitations, passwords
from rostering.services.changes import publishing
from rostering.services.common import tokens
from solver_core.toolkit import Phrase, phrases, wording
from tests.fixtures.forms import url
from tests.fixtures.random_wards import DUTIES, duty_problem, random_rows, tight_role_problem
from tests.fixtures.site import SMALL_WARD

pytestmark = pytest.mark.any_database
GERMAN = {"Accept-Language": "de-AT,de;q=0.9,en;q=0.5"}


def choose(user, language):
    User.objects.filter(pk=user.pk).update(language=language)


@pytest.mark.parametrize(
    ("site", "accepted", "locale"),
    [
        ("en-gb", "", "en-gb"),
        ("en-gb", "fr,pt-PT;q=0.8,de;q=0.7", "pt-br"),
        ("en-gb", "en-US,de;q=0.5", "en-gb"),
        ("en-us", "en-GB", "en-us"),
        ("nl", "en,de;q=0.5", "nl"),
        ("de-at", "fr", "de-at"),
        ("de-at", "de-DE", "de-at"),
        ("de", "en", "en-gb"),
        ("pt-br", "?;;", "pt-br"),
    ],
)
def test_a_browser_gets_the_first_language_that_the_site_has(settings, site, accepted, locale):
    settings.LANGUAGE_CODE = site
    assert languages.locale_of(languages.of_browser(accepted)) == locale


def test_a_choice_comes_before_the_browser_and_can_be_taken_back(client, cast):
    def language():
        page = client.get(reverse("language"), headers=GERMAN, follow=True)
        assert f'<html lang="{page["Content-Language"]}"' in page.text
        return page["Content-Language"]

    assert language() == "de"
    client.force_login(cast.nurse)
    assert "model-translated" in client.get(reverse("language")).text
    for chosen, found in (("pt-br", "pt-br"), ("xx", "pt-br"), ("en", "en-gb"), ("browser", "de")):
        client.post(reverse("language"), {"language": chosen})
        assert language() == found
    assert translation.get_language() == "en-gb"


def test_two_readers_of_one_roster_each_get_their_own_sentences(manager_client, roster):
    address = url("roster-breakdown", roster) + "?nurse=n1"
    english = "5 working days in a row from Mon 1 Mar to Fri 5 Mar, the contract allows 3."
    assert english in manager_client.get(address).text
    german = manager_client.get(address, headers=GERMAN).text
    assert "5 Arbeitstage in Folge von Mo 1. Mär bis Fr 5. Mär" in german
    assert english in manager_client.get(address).text


def test_notices_and_mail_are_in_the_recipients_language(
    client, roster, ward, cast, clock, settings
):
    settings.EMAIL_HOST = "localhost"
    User.objects.filter(pk=cast.nurse.pk).update(email="ana@example.org")
    ward.nurses.filter(code="n2").update(email="bo@example.org")
    client.force_login(cast.nurse)
    client.get(reverse("language"), headers=GERMAN)
    with translation.override("pt-br"):
        publishing.publish(roster, cast.manager)
        passwords.mail_reset("ana@example.org")
        invitations.invite_nurse(ward.nurses.get(code="n3"), cast.manager, email="cy@example.org")

    notice = Notice.objects.get(user=cast.nurse)
    assert notice.title.startswith("Der Dienstplan für")
    assert "1. März" in notice.text
    subjects = [
        (mail.to[:2], mail.subject.removeprefix("Cedar: ")[:14]) for mail in Mail.objects.all()
    ]
    assert subjects == [
        ("an", "Der Dienstplan"),
        ("bo", "The roster for"),
        ("an", "Ihr Wardplan-P"),
        ("cy", "Join Cedar in "),
    ]


def test_a_calendar_is_in_its_owners_language(client, published, ward, cast):
    secret = tokens.renew_calendar_link(ward.nurses.get(code="n1"))
    address = reverse("calendar-feed", args=[secret])
    english = client.get(address).text
    assert client.get(address, headers=GERMAN).text == english
    choose(cast.nurse, "de")
    assert "Dienste" in client.get(address).text


def test_what_programs_read_stays_as_it_is(manager_client, api, roster, period, cast):
    files = [
        *(reverse("roster-download", args=[roster.pk, f"roster.{it}"]) for it in ("csv", "json")),
        reverse("period-download", args=[period.pk, "payroll.csv"]),
    ]

    def read():
        return [manager_client.get(each).content for each in files], api.get(
            f"rosters/{roster.pk}/"
        )

    english = read()
    choose(cast.manager, "de")
    assert read() == english
    assert manager_client.get("/api/v1/wards/", headers=GERMAN)["Content-Language"] == "en-gb"
    book = manager_client.get(reverse("roster-download", args=[roster.pk, "roster.xlsx"]))
    assert load_workbook(io.BytesIO(book.content)).active.title == "Dienstplan"


def test_numbers_and_errors_of_files_follow_the_language():
    with pytest.raises(solver_core.InputError) as raised:
        solver_core.problem_from_dict(SMALL_WARD | {"open_shift_weight": "\x1b"})
    with translation.override("de"):
        assert restyled(wording.hours(450)) == "7,5 Stunden"
        assert restyled(wording.hours(60)) == "1 Stunde"
        assert restyled(raised.value).startswith("open_shift_weight: erwartet: eine ganze Zahl")
        assert "0 bis 1.000." in restyled(raised.value)
        assert "expected a whole number from 0 to 1,000," in str(raised.value)


def plain_words(said):
    """The text inside that no catalogue would be asked for."""
    if isinstance(said, Phrase):
        said = [] if said.form in (phrases.DAY, phrases.TIME) else [*said.values.values()]
    if isinstance(said, list):
        return {word for each in said for word in plain_words(each)}
    return {said} if isinstance(said, str) and " " in said.strip(",; ") else set()


@pytest.mark.parametrize("seed", range(12))
def test_all_that_the_solver_says_is_a_phrase_and_survives_being_stored(seed):
    problem = duty_problem(seed, nurses=4, days=15, shifts=list(DUTIES), rules=10)
    rows = random_rows(random.Random(seed), problem)
    found = (
        *solver_core.score(problem, rows).violations,
        *solver_core.check(tight_role_problem(seed)),
        *solver_core.open_shifts(problem, rows)[:3],
    )
    said = [asdict(each)["text"] for each in found]
    said += [rule.describe({}) for nurse in problem.nurses for rule in problem.rules_of(nurse)]
    said += [*solver_core.TITLES.values(), *solver_core.inrc_losses(problem)]
    names = {each.label for each in problem.shifts} | {each.name for each in problem.cover}
    stored = json.loads(json.dumps(phrases.packed(said)), object_hook=phrases.unpacked)
    for kept in (stored, pickle.loads(pickle.dumps(said)), copy.deepcopy(said)):
        assert plain_words(kept) <= names
        assert [restyled(each) for each in kept] == said
