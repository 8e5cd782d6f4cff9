"""The site administrator: what she can do to accounts, and that none of it is silent."""

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from rostering.models import AccountEvent, Authenticator, Mail, SignIn, User
from rostering.services.accounts import accounts, invitations, passwords
from rostering.services.common import access, links, notices, tokens
from tests.fixtures.api import Caller

NEW = {"new_password1": "orchard lantern", "new_password2": "orchard lantern"}


@pytest.fixture
def it(db):
    return User.objects.create_user("it", is_staff=True)


@pytest.fixture
def act(client, it):
    client.force_login(it)

    def act(what, subject, reason="Ticket 7"):
        route = "site-member-manager" if what == "manager" else f"site-account-{what}"
        return client.post(reverse(route, args=[subject.pk]), {"reason": reason})

    return act


def kinds(user):
    return [each.kind for each in reversed(user.account_events.all())]


@pytest.mark.any_database
def test_the_command_makes_the_first_administrator(client, cast):
    assert call_command("administrator") == "There is no site administrator."
    link = call_command("administrator", "it", new=True).split()[-1]
    assert client.post(link, NEW, follow=True).redirect_chain[-1][0] == reverse("site-accounts")
    call_command("administrator", "Manager")
    call_command("administrator", "it", remove=True)
    assert client.get(reverse("site-accounts")).status_code == 403
    assert call_command("administrator") == "manager"
    assert kinds(User.objects.get(username="it")) == ["appointed", "dismissed"]
    for words in (["nobody"], ["IT", "--new"], ["no spaces", "--new"], ["--new"]):
        with pytest.raises(CommandError):
            call_command("administrator", *words)


def test_accounts_without_a_ward_and_failed_sign_ins_can_be_found(client, act, cast, ward):
    def found(**query):
        rows = client.get(reverse("site-accounts"), query).context["rows"]
        return {account.username for account, _ in rows}

    assert found(q="MANAGER") == {"manager", "second-manager"}
    assert found(only="wardless") == {"it"}
    ward.nurses.filter(code="n1").update(last_day="2020-01-01")
    assert found(only="wardless") == {"it", "nurse"}
    SignIn.objects.create(user=cast.nurse, way="password", outcome="entered", address="10.0.0.1")
    SignIn.objects.create(way="password", outcome="failed", address="10.0.0.2")
    failures = client.get(reverse("site-sign-ins"), {"failed": 1}).text
    hers = client.get(reverse("site-sign-ins"), {"account": cast.nurse.pk}).text
    assert ["10.0.0.1" in failures, "10.0.0.2" in failures] == [False, True]
    assert ["10.0.0.1" in hers, "10.0.0.2" in hers] == [True, False]


def test_closing_ends_every_way_in_and_reopening_revives_none(act, cast, ward):
    user = cast.second_manager
    ward.nurses.filter(code="n2").update(user=user)
    own = Caller(user).client
    own.force_login(user)
    feed = reverse("calendar-feed", args=[tokens.renew_calendar_link(user.nurses.get())])
    ways = ["/account/", reverse("api-wards"), feed]
    ways.append(invitations.invite_manager(ward, user, name="Friend"))
    assert {own.get(way).status_code for way in ways} == {200}
    act("close", user)
    assert [each.name for each in notices.out_of_reach(ward, {"n1", "n2"})] == ["Bo"]
    # A session that is not used while the account is closed must end too.
    act("reopen", user)
    assert [own.get(way).status_code for way in ways] == [302, 401, 404, 404]
    user.refresh_from_db()
    assert (user.username, user.has_usable_password()) == ("second-manager", False)
    assert access.manages(user, ward)
    assert kinds(user) == ["closed", "reopened"]


@pytest.mark.any_database
def test_a_link_in_the_administrators_hands_is_never_silent(client, act, cast, ward):
    owner = Client()
    owner.force_login(cast.manager)
    link = act("recover", cast.manager).context["address"]
    assert "it was given a link that opens the account of manager" in str(
        ward.audit_entries.first()
    )
    assert cast.second_manager.notices.count() == 1
    user = Client()
    user.post(link, NEW)
    assert owner.get("/account/").status_code == 302
    for page in (user.get("/account/"), client.get(reverse("site-activity"))):
        assert "Ticket 7" in page.text
        assert "Recovery link used" in page.text


@pytest.mark.any_database
def test_a_link_goes_by_mail_alone_where_it_can(act, it, cast, settings):
    settings.EMAIL_HOST = "127.0.0.1"
    User.objects.filter(pk=cast.manager.pk).update(email="mo@example.org")
    assert act("recover", cast.manager).status_code == 302
    sent = Mail.objects.get(to="mo@example.org")
    secret = links.arm(sent.link).split("/")[-2]
    assert passwords.find_reset(secret)
    User.objects.filter(pk=it.pk).update(is_staff=False)
    assert not passwords.find_reset(secret)
    cast.manager.email = "new@example.org"
    accounts.save_details(cast.manager)
    assert not cast.manager.links.exists()


@pytest.mark.any_database
def test_what_is_refused_leaves_nothing_behind(act, it, cast, ward):
    assert "Another administrator" in act("close", it).text
    assert "required" in act("close", cast.nurse, reason=" ").text
    assert "is open" in act("reopen", cast.nurse).text
    assert "no authenticator" in act("codes", cast.nurse).text
    assert "has no manager" in act("manager", cast.nurse.memberships.get()).text
    assert not AccountEvent.objects.exists()
    cast.nurse.is_staff = True
    assert not passwords.may_reset(cast.manager, cast.nurse)


def test_a_ward_whose_managers_are_closed_gets_another(client, act, cast, ward):
    Authenticator.objects.create(user=cast.nurse)
    act("codes", cast.nurse)
    act("close", cast.second_manager)
    asked = client.get(reverse("site-account-close", args=[cast.manager.pk]))
    assert "Cedar will have no manager" in asked.text
    act("close", cast.manager)
    act("manager", cast.nurse.memberships.get())
    assert access.manages(cast.nurse, ward)
    assert kinds(cast.nurse) == ["codes_reset", "made_manager"]
    assert not Authenticator.objects.exists()
