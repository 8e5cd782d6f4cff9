"""Local accounts: usernames, the throttle, the record and authenticator codes."""

import datetime as dt
import threading
from concurrent.futures import ThreadPoolExecutor

import pyotp
import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from rostering.models import Authenticator, Identity, SignIn, User
from rostering.services.accounts import authenticators, invitations, passwords, people
from rostering.services.common import tokens
from tests.fixtures.nurses import signed_in
from tests.fixtures.provider import App
from tests.fixtures.site import PASSWORD

NEW = "orchard lantern 9"
NEW_PASSWORD = {"new_password1": NEW, "new_password2": NEW}
CODE, SET_UP = "/login/code/", "/account/authenticator/"
any_database = pytest.mark.any_database


def sign_in(username, password=PASSWORD, client=None, **meta):
    return (client or Client()).post(
        "/login/", {"username": username, "password": password}, **meta
    )


def is_in(client):
    return client.get("/account/").status_code == 200


def enters_with(code, **meta):
    client = Client(**meta)
    assert sign_in("nurse", client=client).url == CODE
    client.post(CODE, {"code": code})
    return is_in(client)


def api_status(secret):
    return Client().get("/api/v1/wards/", headers={"Authorization": f"Bearer {secret}"}).status_code


def all_at_once(times, act):
    start = threading.Barrier(times)

    def one(_number):
        try:
            start.wait()
            return act()
        finally:
            connection.close()

    with ThreadPoolExecutor(times) as pool:
        return list(pool.map(one, range(times)))


@pytest.fixture
def wait(monkeypatch):
    """Stops the clock, and moves it on."""
    now = [timezone.now()]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return lambda **time: now.insert(0, now[0] + dt.timedelta(**time))


@pytest.fixture
def app(cast, wait):
    return App(cast.nurse)


def test_usernames_ignore_case_and_old_twins_keep_theirs(client, ward, cast):
    for name, password in (("Jürgen", PASSWORD), ("ana", "lower"), ("Ana", "upper")):
        User.objects.create_user(name, password=password)
    tries = [("JÜRGEN", PASSWORD), ("ana", "lower"), ("Ana", "upper"), ("Ana", "lower")]
    assert [sign_in(*each).status_code for each in tries] == [302, 302, 302, 200]
    assert sign_in("ANA", "lower").status_code == 200
    form = {"username": "jÜrgen", "password1": NEW, "password2": NEW}
    link = invitations.invite_manager(ward, cast.manager, name="J")
    assert "already exists" in client.post(link, form).text


@any_database
@pytest.mark.parametrize("name", ["nurse", "nobody"])
def test_the_throttle_ignores_case_whether_or_not_the_name_exists(cast, name):
    spellings = [name[:at].upper() + name[at:] for at in range(5)]
    assert [sign_in(each, "wrong").status_code for each in spellings] == [200] * 4 + [429]


@any_database
def test_a_right_password_forgives_only_its_own_account(cast):
    User.objects.create_user("Nurse", password=NEW)
    for _ in range(4):
        sign_in("nurse", "wrong")
        sign_in("manager", "wrong")
    assert sign_in("Nurse", NEW).status_code == sign_in("manager").status_code == 302
    assert [sign_in(name, "wrong").status_code for name in ("nurse", "manager")] == [429, 200]


def test_of_tries_that_arrive_together_five_are_looked_at(transactional_db, cast, monkeypatch):
    looked_at, all_are_in = [], threading.Event()

    def slow_check(user, password):
        # As with a real hash, no try has failed by the time that the others arrive.
        looked_at.append(password)
        all_are_in.wait(30)
        return False

    def try_one():
        status = sign_in("nurse", "wrong").status_code
        turned_away.append(status)
        if len(turned_away) == 7:
            all_are_in.set()

    turned_away = []
    monkeypatch.setattr(User, "check_password", slow_check)
    all_at_once(12, try_one)
    assert (len(looked_at), turned_away[:7]) == (5, [429] * 7)


def test_codes_that_arrive_together_count_one_by_one(transactional_db, cast, app):
    def outcomes(code):
        verdicts = all_at_once(8, lambda: authenticators.verify(cast.nurse, code))
        return sorted(each.outcome for each in verdicts if each.outcome)

    assert outcomes(app.code()) == ["entered", *["failed"] * 4, "locked"]
    assert outcomes(app.recovery_codes[0]) == ["entered", *["failed"] * 4, "locked"]


@any_database
@pytest.mark.parametrize(
    ("page", "field"), [("/account/", "password"), ("/account/password/", "old_password")]
)
def test_an_open_session_is_no_way_to_guess_the_password(cast, page, field):
    client, form = signed_in(cast.nurse), NEW_PASSWORD | {"email": "new@example.org"}
    for _ in range(5):
        client.post(page, form | {field: "wrong"})
    assert client.post(page, form | {field: PASSWORD}).status_code == 429


@any_database
def test_changepassword_takes_an_account_back(cast, settings, monkeypatch):
    phone, secret = signed_in(cast.nurse), tokens.add_api_token(cast.nurse, "A script")[1]
    Identity.objects.create(user=cast.nurse, issuer="https://login.example.org", subject="a")
    for _ in range(5):
        sign_in("nurse", "wrong")
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW)
    call_command("changepassword", "NURSE")
    assert (sign_in("nurse", NEW).status_code, api_status(secret), is_in(phone)) == (
        302,
        401,
        False,
    )
    assert not Identity.objects.exists()
    settings.PASSWORDS = False
    with pytest.raises(CommandError, match="Passwords are off"):
        call_command("changepassword", "nurse")


def test_sign_ins_are_recorded_and_shown_to_their_owner(client, cast):
    agent = "Mozilla/5.0 (Windows NT 10.0) Chrome/140.0 Safari/537.36 Edg/140.0"
    sign_in("my misplaced password", "wrong")
    for _ in range(7):
        sign_in("nurse", "wrong", REMOTE_ADDR="192.0.2.7")
    sign_in("manager", REMOTE_ADDR="192.0.2.8")
    sign_in("nurse", client=client, HTTP_USER_AGENT=agent)
    outcomes = cast.nurse.sign_ins.values_list("outcome", flat=True)
    assert list(outcomes) == ["entered", "locked", *["failed"] * 4]
    assert "misplaced" not in str(SignIn.objects.filter(user=None).values().get())
    page = client.get("/account/").text
    assert "Edge, Windows" in page and "192.0.2.7" in page and "192.0.2.8" not in page


def test_setting_up_needs_the_password_and_ends_what_it_alone_opened(settings, cast):
    settings.AUTHENTICATOR = "optional"
    here, there = signed_in(cast.nurse), signed_in(cast.nurse)
    secret = tokens.add_api_token(cast.nurse, "A script")[1]
    code = pyotp.parse_uri(here.get(SET_UP).context["address"]).now()
    assert "not your password" in here.post(SET_UP, {"password": "wrong", "code": code}).text
    assert "does not match" in here.post(SET_UP, {"password": PASSWORD, "code": "1"}).text
    codes = here.post(SET_UP, {"password": PASSWORD, "code": code}).context["codes"]
    assert (is_in(here), is_in(there), api_status(secret)) == (True, False, 401)
    assert codes[0].replace("-", "") not in str(Authenticator.objects.values().get())
    assert not enters_with(code)

    here.post(SET_UP, {"code": "wrong", "remove": ""})
    fresh = here.post(SET_UP, {"code": codes[0]}).context["codes"]
    assert not enters_with(codes[1])
    here.post(SET_UP, {"code": fresh[0], "remove": ""})
    assert sign_in("nurse").url == "/"


@any_database
def test_a_code_works_once_and_only_near_its_time(app):
    assert [enters_with(app.code(steps)) for steps in (-2, 2, -1, 1)] == [False, False, True, True]
    assert not enters_with(app.code(1)) and not enters_with(app.code(0))
    typed = app.recovery_codes[3].upper().replace("-", " ")
    assert [enters_with(typed) for _ in range(2)] == [True, False]


@any_database
def test_wrong_codes_lock_the_account_from_anywhere_for_ever_longer(app, wait, ward, cast):
    for number in range(5):
        enters_with("wrong", REMOTE_ADDR=f"192.0.2.{number}")
    passwords.take_back(cast.nurse)
    assert not enters_with(app.code())
    wait(minutes=16)
    enters_with("wrong")
    wait(minutes=16)
    assert not enters_with(app.code())
    wait(minutes=15)
    assert enters_with(app.code())
    for _ in range(5):
        enters_with("wrong")
    assert enters_with(app.recovery_codes[0])


@any_database
@pytest.mark.parametrize("end", ["time", "password", "closing"])
def test_half_a_sign_in_ends(app, client, cast, monkeypatch, end):
    if end == "time":
        monkeypatch.setattr("rostering.views.entering.CODE_SECONDS", -1)
    sign_in("nurse", client=client)
    assert not is_in(client)
    if end == "password":
        passwords.change(cast.nurse, NEW)
    if end == "closing":
        people.close(cast.nurse)
    assert client.post(CODE, {"code": app.code()}).url == "/login/"


@any_database
def test_a_reset_link_still_needs_the_code(app, client, ward, cast):
    link = passwords.hand_out_reset(cast.nurse.memberships.get(), cast.manager)
    assert client.post(link, NEW_PASSWORD).url == CODE
    assert not is_in(client)
    client.post(CODE, {"code": app.code()})
    assert is_in(client)


@any_database
def test_resetauthenticator(app):
    call_command("resetauthenticator", "Nurse")
    assert sign_in("nurse").url == "/"
    with pytest.raises(CommandError, match="has no authenticator"):
        call_command("resetauthenticator", "nurse")


def test_a_site_can_require_it_of_all_who_see_more_than_a_nurse(settings, ward, cast, linked):
    settings.AUTHENTICATOR = "managers"
    invited, reset, promoted = Client(), Client(), signed_in(cast.nurse)
    form = {"username": "dee", "password1": NEW, "password2": NEW}
    invited.post(invitations.invite_manager(ward, cast.manager, name="Dee"), form)
    second = cast.second_manager.memberships.get()
    reset.post(passwords.hand_out_reset(second, cast.manager), NEW_PASSWORD)
    secret = promoted.post(reverse("tokens"), {"name": "A script"}).context["secret"]
    assert api_status(secret) == 200
    people.set_role(cast.nurse.memberships.get(), "manager", cast.manager)
    assert api_status(secret) == 401

    administrator = signed_in(User.objects.create_user("it", is_staff=True))
    for client in (invited, reset, promoted, signed_in(linked.office), administrator):
        assert client.get(ward.get_absolute_url()).url == SET_UP
        assert client.post(reverse("tokens"), {"name": "A way round"}).url == SET_UP
        assert "Cedar" not in client.get(SET_UP).text
    assert invited.get("/", headers={"HX-Request": "true"})["HX-Redirect"] == SET_UP

    code = pyotp.parse_uri(invited.get(SET_UP).context["address"]).now()
    invited.post(SET_UP, {"password": NEW, "code": code})
    assert api_status(invited.post(reverse("tokens"), {"name": "Pay"}).context["secret"]) == 200
    authenticators.reset(User.objects.get(username="dee"))
    assert not is_in(invited)
