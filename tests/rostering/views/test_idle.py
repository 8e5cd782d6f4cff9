"""How long a sign-in lasts, and what is kept of a form when it ends."""

import datetime as dt
import json
import time
from types import SimpleNamespace
from urllib.parse import urlencode

import pytest
from django.contrib.sessions.backends.base import UpdateError
from django.contrib.sessions.backends.db import SessionStore
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from rostering import sessions
from rostering.models import Identity, Role, UnsentForm
from rostering.services.accounts import people, unsent
from tests.fixtures.provider import App
from tests.fixtures.site import PASSWORD

pytestmark = pytest.mark.any_database
PAGE = {"Accept": "text/html"}
FIELDS = [["place", "Note", "Ana has flu", "Ana has flu"]]
DAY = 24 * 60


@pytest.fixture
def wait(monkeypatch):
    """Moves the sessions' clock on by so many minutes."""
    now = [time.time()]
    monkeypatch.setattr(sessions, "time", SimpleNamespace(time=lambda: now[0]))
    return lambda minutes: now.insert(0, now[0] + 60 * minutes)


def sign_in(client, user, **more):
    return client.post("/login/", {"username": user.username, "password": PASSWORD} | more)


def is_in(client):
    return client.get("/session/").json()["who"] is not None


def hand_in(user, path="/account/", body=None, ticket=None):
    address = f"{reverse('session-typed')}?{urlencode({'path': path, 'title': 'Sickness'})}"
    headers = {"X-Ticket": ticket or unsent.ticket(user)}
    return Client().put(address, body or json.dumps(FIELDS), headers=headers).status_code


def test_using_the_site_keeps_a_sign_in_and_polling_does_not(client, cast, roster, wait):
    assert not sign_in(client, cast.manager).cookies["sessionid"]["max-age"]
    for use in (lambda: client.get("/", headers=PAGE), lambda: client.post("/session/")):
        wait(14)
        use()
    wait(14)
    polled = reverse("roster-freshness", args=[roster.pk])
    assert "HX-Refresh" not in client.get(polled, headers={"HX-Request": "true"})
    assert client.get("/session/").json()["left"] == pytest.approx(60)
    wait(1.1)
    assert "as Wardplan was not being used" in client.get("/", headers=PAGE, follow=True).text
    assert not is_in(client)


def test_a_page_opens_though_the_activity_cannot_be_saved(manager_client, wait, monkeypatch):
    def refuse(*args, **options):
        raise UpdateError

    monkeypatch.setattr(SessionStore, "save", refuse)
    wait(5)
    assert manager_client.get("/account/", headers=PAGE).status_code == 200


def test_a_nurse_stays_signed_in_on_her_phone_while_she_uses_it(client, cast, ward, wait):
    assert sign_in(client, cast.nurse, stay="on").cookies["sessionid"]["max-age"] == 14 * DAY * 60
    for _ in range(2):
        wait(13 * DAY)
        assert client.get("/account/", headers=PAGE).cookies["sessionid"]["max-age"]
    wait(15 * DAY)
    assert not is_in(client)


def test_the_tick_outlasts_a_code_and_a_visit_to_the_provider(cast, ward, provider, wait):
    by_code, by_provider, app = Client(), Client(), App(cast.nurse)
    by_code.post(sign_in(by_code, cast.nurse, stay="on").url, {"code": app.code()})
    cast.nurse.authenticator.delete()
    Identity.objects.create(user=cast.nurse, issuer=provider.issuer, subject="ana")
    provider.knows("ana")
    provider.visit(by_provider, "ana", stay="on")
    wait(DAY)
    assert is_in(by_code)
    assert is_in(by_provider)


@pytest.mark.parametrize("case", ["manager", "promoted", "switched off", "another's tick"])
def test_nobody_else_stays_signed_in(client, cast, ward, wait, settings, case):
    if case == "switched off":
        settings.STAY_DAYS = 0
        assert 'name="stay"' not in client.get("/login/").text
    if case == "another's tick":
        sign_in(client, cast.outsider, stay="on", password="wrong")
        sign_in(client, cast.nurse)
    else:
        sign_in(client, cast.manager if case == "manager" else cast.nurse, stay="on")
    if case == "promoted":
        cast.nurse.memberships.update(role=Role.MANAGER)
    assert is_in(client)
    wait(16)
    assert not is_in(client)


def test_a_waiting_message_does_not_reach_the_next_person(manager_client):
    manager_client.post("/account/", {"first_name": "Mo"})
    assert "are saved" not in manager_client.post("/logout/", follow=True).text


def test_what_was_typed_comes_back_to_its_owner_alone_and_for_a_day(client, cast):
    assert hand_in(cast.manager) == 204
    sign_in(client, cast.nurse)
    assert "Ana has flu" not in client.get("/account/").text
    sign_in(client, cast.manager)
    assert "Ana has flu" in client.get("/account/").text
    assert '<a href="/account/">Sickness</a>' in client.get("/notices/").text
    UnsentForm.objects.update(saved_at=timezone.now() - dt.timedelta(hours=25))
    assert "Ana has flu" not in client.get("/account/").text
    unsent.forget_old()
    assert not UnsentForm.objects.exists()


def test_only_sound_typing_with_a_live_ticket_is_kept(cast):
    user = cast.manager
    for path in ("//elsewhere.example/", "/\\elsewhere.example", "javascript:x", "/" * 501):
        assert hand_in(user, path) == 400
    for body in ("{", "{}", "[[1, 2, 3]]", "[" * 100_000, json.dumps([["x" * 200_000] * 3])):
        assert hand_in(user, body=body) == 400
    assert hand_in(user, ticket="made up") == 400
    for page in range(12):
        assert hand_in(user, f"/{page}/") == 204
    assert user.unsent_forms.count() == unsent.MAX_PAGES
    old = unsent.ticket(user)
    people.close(user)
    people.reopen(user)
    assert hand_in(user, ticket=old) == 400
    assert not UnsentForm.objects.exists()
