import base64
import datetime as dt
import hashlib
import json
import socket
import ssl
import time

import pytest
import trustme
from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from joserfc import jwt
from joserfc.jwk import ECKey

from rostering.models import Identity, Link, SignIn, User
from rostering.services.accounts import accounts, invitations, passwords, people
from rostering.services.accounts import provider as protocol
from rostering.services.common import tokens
from tests.fixtures.nurses import signed_in
from tests.fixtures.provider import App
from tests.fixtures.site import PASSWORD

DISCOVERY = "/.well-known/openid-configuration"
API = "/api/v1/wards/"
NEW = "orchard lantern 9"
ACCOUNT = {"username": "newcomer", "password1": NEW, "password2": NEW}
any_database = pytest.mark.any_database
# The provider uses parts of Authlib that Wardplan does not.
pytestmark = pytest.mark.filterwarnings("ignore:get_jwt_config")


def who(client):
    return User.objects.filter(pk=client.session.get("_auth_user_id")).first()


def connect(provider, user, subject):
    client = signed_in(user)
    return provider.visit(client, subject, reverse("provider-connect"), password=PASSWORD)


@pytest.fixture
def known(provider, cast):
    """The provider's "ana" is the nurse."""
    Identity.objects.create(user=cast.nurse, issuer=provider.issuer, subject="ana")
    provider.knows("ana", name="Ana Lima")
    return cast.nurse


@any_database
def test_a_site_that_sets_nothing_shows_nothing(client, cast):
    pages = client.get("/login/").text + signed_in(cast.manager).get("/account/").text
    assert not any(word in pages.lower() for word in ("work account", "authenticator", "provider"))
    assert client.post("/login/", {"provider": ""}).status_code == 200


def test_an_account_is_connected_with_its_password_and_then_has_none(smtp, provider, team, cast):
    user, client, page = team.bo.user, Client(), reverse("provider-connect")
    phone = signed_in(user)
    assert "not your password" in phone.post(page, {"password": "wrong"}).text
    assert connect(provider, user, "bo-1").url == reverse("account")
    assert phone.get("/account/").status_code == 302
    assert client.post("/login/", {"username": "bo", "password": PASSWORD}).status_code == 200
    passwords.mail_reset(user.email)
    assert not Link.objects.exists() and not passwords.may_reset(cast.manager, user)

    assert provider.visit(client, "bo-1", next="/notices/").url == "/notices/"
    assert who(client) == user
    assert client.get(reverse("password-change")).status_code == 404
    assert provider.visit(Client(), "bo-1", next="https://example.org/").url == "/"
    assert "belongs to another account" in connect(provider, team.cy.user, "bo-1").text
    assert user.sign_ins.first().way == SignIn.Way.PROVIDER


@any_database
def test_connecting_ends_with_the_session_that_asked(provider, cast):
    client = signed_in(cast.nurse)
    back = provider.answer(client.post(reverse("provider-connect"), {"password": PASSWORD}), "x")
    client.post(reverse("logout"))
    assert client.get(back).status_code == 400
    assert not Identity.objects.exists()


@any_database
@pytest.mark.parametrize(
    "claims", [{"email": "BO@example.org", "email_verified": True}, {"preferred_username": "BO"}]
)
def test_a_like_name_or_address_opens_nothing(provider, settings, client, team, ward, claims):
    provider.set_up(settings, ROLES=f"nurse:{ward.pk}=Cedar")
    provider.knows("other", groups=["Cedar"], **claims)
    assert "not connected yet" in provider.visit(client, "other").text
    assert who(client) is None and not Identity.objects.exists()


@any_database
def test_strangers_other_issuers_and_closed_accounts_are_refused(provider, client, known):
    assert "Ask your manager for an invitation" in provider.visit(client, "ANA").text
    Identity.objects.update(issuer="https://login.example.org")
    assert provider.visit(client, "ana").status_code == 403
    Identity.objects.update(issuer=provider.issuer)
    people.close(known)
    assert "account is closed" in provider.visit(client, "ana").text
    assert (who(client), User.objects.count()) == (None, 4)
    assert list(SignIn.objects.values_list("user", flat=True)) == [known.pk, None, None]


def test_an_invitation_makes_an_account_or_adds_to_one(provider, client, ward, cast):
    bo = ward.nurses.get(code="n2")
    provider.knows("b", name="Bo Berg", preferred_username="NURSE", email="bo@example.org")
    link = invitations.invite_nurse(bo, cast.manager)
    back = provider.answer(client.post(link, {"provider": ""}), "b")
    assert link.split("/")[2] not in str([each.get_decoded() for each in Session.objects.all()])
    assert client.get(back).url == reverse("my-shifts", args=[ward.pk])
    user = User.objects.get(nurses=bo)
    assert (user.username, str(user), user.email) == ("NURSE-2", "Bo Berg", "bo@example.org")
    assert who(client) == user and not user.has_usable_password()

    elsewhere = cast.outsider.memberships.get().ward
    provider.visit(Client(), "b", invitations.invite_manager(elsewhere, cast.outsider, name="Bo"))
    assert user.memberships.count() == 2

    people.close(user)
    provider.visit(client, "b", invitations.invite_manager(ward, cast.manager, name="Bo"))
    assert who(client).is_active and who(client) != user


@any_database
def test_an_invitation_that_ends_on_the_way_leaves_no_account(provider, client, ward, cast):
    link = invitations.invite_manager(ward, cast.manager, name="Dee")
    back = provider.answer(client.post(link, {"provider": ""}), "dee")
    Link.objects.all().delete()
    assert "has been used" in client.get(back).text
    assert User.objects.count() == 4


def test_roles_follow_groups(provider, settings, client, ward, linked):
    group = "CN=Cedar leads,OU=Wards"
    roles = f"manager:{ward.pk}={group}; nurse:{ward.pk}=Cedar\nadministrator=IT;"
    provider.set_up(settings, ROLES=f"{roles}office:{linked.hospital.pk}=Office;nurse:99999=Gone")

    def after(*groups):
        provider.knows("dee", name="Dee Park", groups=groups)
        provider.visit(client, "dee")
        user = User.objects.get(identity__subject="dee")
        held = user.memberships.filter(ward=ward).values_list("role", flat=True)
        return [*held, *["office"] * user.offices.count(), *["administrator"] * user.is_staff]

    assert after("Cedar", "Gone") == ["nurse"]
    assert after("Cedar", group, "IT", "Office") == ["manager", "office", "administrator"]
    dee = who(client)
    invitations.invite_manager(ward, dee, name="A way back")
    assert after("Cedar") == ["nurse"]
    assert not Link.objects.exists()

    ward.nurses.filter(code="n2").update(user=dee)
    feed = tokens.renew_calendar_link(ward.nurses.get(code="n2"))
    linked.maple.memberships.create(user=dee, role="nurse")
    assert after() == []
    assert tokens.find_calendar_nurse(feed) is None
    assert dee.memberships.get().ward == linked.maple, "no group gave this one"

    ward.memberships.filter(role="manager").delete()
    assert after(group) == ["manager"]
    assert after() == [], "even the last manager"
    assert after(group) == ["manager"]
    ward.nurses.filter(code="n2").update(user=dee)
    assert after() == ["nurse"], "she is still on the staff"
    assert "by their groups" in ward.audit_entries.first().text

    assert after(group) == ["manager"]
    dee.memberships.filter(ward=ward).update(role="nurse")
    assert after(group) == ["nurse"], "what a manager has decided stays"
    assert after("IT") == ["nurse", "administrator"]
    provider.set_up(settings)
    assert after() == ["nurse", "administrator"], "a role that is no longer mapped stays"


@any_database
def test_the_providers_word_lasts_thirty_days(provider, client, known, cast):
    def statuses(user, client):
        bearer = {"Authorization": f"Bearer {tokens.add_api_token(user, 'A script')[1]}"}
        return [client.get(page, headers=bearer).status_code for page in ("/account/", API)]

    provider.visit(client, "ana")
    local = signed_in(cast.manager)
    User.objects.update(last_login=timezone.now() - dt.timedelta(days=29))
    assert statuses(known, client) == [200, 200]
    User.objects.update(last_login=timezone.now() - dt.timedelta(days=31))
    assert (statuses(known, client), statuses(cast.manager, local)) == ([302, 401], [200, 200])
    provider.visit(client, "ana")
    assert statuses(known, client) == [200, 200]


@any_database
def test_a_calendar_link_warns_and_then_pauses_with_the_tokens(provider, client, known, published):
    feed = reverse("calendar-feed", args=[tokens.renew_calendar_link(known.nurses.get())])

    def after(days):
        User.objects.update(last_login=timezone.now() - dt.timedelta(days=days))
        text = client.get(feed).text
        return "SUMMARY:Day" in text, "SUMMARY:Sign in to Wardplan" in text

    assert [after(days) for days in (31, 29, 20)] == [(False, True), (True, True), (True, False)]
    Identity.objects.all().delete()
    assert after(31) == (True, False)


@any_database
def test_groups_are_found_nested_and_in_the_userinfo(provider, settings, client, known):
    provider.set_up(settings, ROLES="administrator=IT", GROUPS_CLAIM="realm.roles")
    provider.changes["/userinfo"] = lambda said: said | {"realm": {"roles": ["IT"]}}
    provider.visit(client, "ana")
    assert who(client).is_staff
    provider.changes["/userinfo"] = lambda said: said | {"sub": "another"}
    assert provider.visit(Client(), "ana").status_code == 502


@any_database
def test_with_passwords_off_no_route_takes_one(smtp, provider, settings, client, team, ward, cast):
    passwords.mail_reset("cy@example.org")
    mailed = invitations.links.arm(Link.objects.get())
    handed = passwords.hand_out_reset(team.bo.user.memberships.get(), cast.manager)
    invitation = invitations.invite_manager(ward, cast.manager, name="Dee")
    set_up = reverse("setup", args=[accounts.setup_token()])
    before = list(User.objects.order_by("pk").values_list("password"))
    settings.PASSWORDS = False

    form = ACCOUNT | {"new_password1": NEW, "new_password2": NEW, "old_password": PASSWORD}
    for page in ("/login/", handed, invitation, set_up):
        assert 'type="password"' not in client.get(page).text
        client.post(page, form)
    client.post("/login/", {"username": "bo", "password": PASSWORD})
    basic = {"Authorization": f"Basic {base64.b64encode(f'bo:{PASSWORD}'.encode()).decode()}"}
    assert client.get(API, headers=basic).status_code == 401
    assert client.post(mailed, form).status_code == client.get("/reset/").status_code == 404
    assert signed_in(cast.nurse).post(reverse("password-change"), form).status_code == 404
    assert who(client) is None
    assert list(User.objects.order_by("pk").values_list("password")) == before

    manager, member = (
        signed_in(cast.manager),
        reverse("member", args=[team.bo.user.memberships.get().pk]),
    )
    assert "with which they connect" in manager.get(member).text
    provider.visit(client, "bo-2", handed)
    assert "They sign in with their work account" in manager.get(member).text
    assert who(client) == team.bo.user and client.get(handed).status_code == 404
    provider.visit(client, "first", set_up)
    assert who(client).is_superuser


@any_database
def test_a_link_does_not_connect_past_an_authenticator(provider, settings, client, ward, cast):
    App(cast.nurse)
    settings.PASSWORDS = False
    link = passwords.hand_out_reset(cast.nurse.memberships.get(), cast.manager)
    assert "has an authenticator" in provider.visit(client, "x", link).text
    assert who(client) is None and client.get(link).status_code == 200


@any_database
def test_the_provider_checks_its_own_managers(provider, settings, client, known):
    settings.AUTHENTICATOR = "managers"
    User.objects.update(is_staff=True)
    provider.visit(client, "ana")
    assert client.get("/account/").status_code == 200


@any_database
def test_pkce_is_sent_and_an_answer_works_once_in_its_own_browser(provider, client, known):
    back = provider.answer(client.post("/login/", {"provider": ""}), "ana")
    assert Client().get(back).status_code == 400
    assert client.get(back.replace("state=", "state=x")).status_code == 400
    assert [client.get(back).status_code for _ in range(2)] == [302, 400]
    asked, sent = provider.received["/oauth2/authorize"], provider.received["/oauth2/token"]
    digest = hashlib.sha256(sent["code_verifier"].encode()).digest()
    assert asked["code_challenge"] == base64.urlsafe_b64encode(digest).decode().rstrip("=")
    assert (asked["code_challenge_method"], asked["prompt"]) == ("S256", "login")


@any_database
def test_an_id_token_must_be_right_in_every_way(provider, settings, known, caplog):
    key, other = (ECKey.generate_key("P-256", {"kid": "one"}) for _ in range(2))
    provider.changes["/jwks"] = lambda said: {"keys": [key.as_dict(private=False)]}
    provider.changes[DISCOVERY] = lambda said: (
        said | {"id_token_signing_alg_values_supported": ["ES256", "none"]}
    )

    def status(signer=key, **changed):
        def rewrite(said):
            body = said["id_token"].split(".")[1]
            claims = json.loads(base64.urlsafe_b64decode(f"{body}==")) | changed
            if signer is None:
                return said | {"id_token": f"eyJhbGciOiJub25lIn0.{body}."}
            return said | {"id_token": jwt.encode({"alg": "ES256", "kid": "one"}, claims, signer)}

        provider.changes["/oauth2/token"] = rewrite
        return provider.visit(Client(), "ana").status_code

    long_ago = int(time.time()) - 3600
    assert status() == 302
    assert status(other) == status(None) == 502
    for wrong in (
        {"nonce": "another"},
        {"iss": "https://login.example.org"},
        {"aud": "another", "azp": settings.OIDC.client_id},
        {"exp": long_ago},
        {"auth_time": long_ago},
        {"sub": ""},
    ):
        assert status(**wrong) == 502, wrong
    provider.set_up(settings, PROMPT="auto", ROLES="administrator=IT")
    assert status(auth_time=long_ago) == 302
    assert status(_claim_names={"groups": "src1"}) == 502 and "too many" in caplog.text


@any_database
@pytest.mark.parametrize(
    ("path", "change", "status", "logged"),
    [
        (DISCOVERY, lambda said: ("", 404), 502, "answered 404"),
        (DISCOVERY, lambda said: ("", 500), 503, "answered 500"),
        (DISCOVERY, lambda said: "<html>", 502, "not OpenID Connect"),
        (DISCOVERY, lambda said: [], 502, "not OpenID Connect"),
        (DISCOVERY, lambda said: said | {"issuer": "x"}, 502, "check WARDPLAN_OIDC_ISSUER"),
        (DISCOVERY, lambda said: said | {"jwks_uri": None}, 502, "jwks_uri is missing"),
        ("/oauth2/token", lambda said: ("", 500), 503, "answered 500"),
        ("/oauth2/token", lambda said: [], 502, "not OpenID Connect"),
        ("/oauth2/token", lambda said: {"access_token": "x"}, 502, "no ID token"),
        ("/jwks", lambda said: {"keys": []}, 502, "failed"),
    ],
)
def test_a_faulty_provider_is_explained(provider, client, db, caplog, path, change, status, logged):
    provider.changes[path] = change
    page = client.post("/login/", {"provider": ""})
    if page.status_code == 200:
        page = client.get(provider.answer(page, "ana"))
    assert (page.status_code, logged in caplog.text) == (status, True), caplog.text
    assert "sign-in service" in page.text


@any_database
def test_a_wrong_secret_a_refusal_and_silence(provider, settings, client, db, caplog, monkeypatch):
    back = provider.answer(client.post("/login/", {"provider": ""}), "ana", action="deny")
    state = provider.received["/oauth2/authorize"]["state"]
    assert "was cancelled" in client.get(f"{back}&state={state}").text
    provider.set_up(settings, CLIENT_SECRET="mistyped")
    assert provider.visit(client, "ana").status_code == 502
    assert "invalid_client" in caplog.text and "mistyped" not in caplog.text

    monkeypatch.setattr(protocol, "TIMEOUT_SECONDS", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        provider.set_up(settings, ISSUER=f"http://127.0.0.1:{silent.getsockname()[1]}")
        assert "not answering" in client.post("/login/", {"provider": ""}).text


@any_database
def test_a_private_ca_is_trusted_once_it_is_named(
    provider, settings, client, db, tmp_path, caplog, monkeypatch
):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "other.pem"))
    trustme.CA().cert_pem.write_to_path(tmp_path / "other.pem")
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    with provider.serving(tls) as issuer:
        provider.set_up(settings, ISSUER=issuer)
        assert client.post("/login/", {"provider": ""}).status_code == 502
        assert "WARDPLAN_OIDC_CA_FILE" in caplog.text
        provider.set_up(settings, ISSUER=issuer, CA_FILE=str(tmp_path / "ca.pem"))
        assert client.post("/login/", {"provider": ""}).status_code == 200
        provider.changes[DISCOVERY] = lambda said: said | {"token_endpoint": provider.issuer}
        assert client.post("/login/", {"provider": ""}).status_code == 502
