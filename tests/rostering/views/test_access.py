"""Every route, by every method, as each kind of visitor."""

import copy
import datetime as dt
import re

import pytest
from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from rostering.models import User
from rostering.services.accounts import accounts, invitations, passwords
from rostering.services.changes import sickness
from rostering.services.common import tokens
from tests.fixtures.api import PRIVATE, Caller
from tests.fixtures.rosters import march
from tests.rostering.views.expectations import ANY, IN, MANAGERS, QUERIES, ROUTES, SHOWN_AS, Access

WRITE = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "rostering_')
BY_SECRET = ("join", "password-reset", "calendar-feed")
LISTS_REASONS = ("my-request-add", "api-schema")


def routes(resolver=None):
    for each in (resolver or get_resolver()).url_patterns:
        yield from routes(each) if isinstance(each, URLResolver) else [each]


def expectations():
    """By route, its first argument and who gets in by each method."""
    found = {}
    for (access, subject, methods), names in ROUTES.items():
        for name in names.split():
            found.setdefault(name, (subject, {}))[1].update(dict.fromkeys(methods.split(), access))
    return found


@pytest.fixture
def arguments(things, hospital_things, cast, linked):
    ward, period = things.ward, things.period
    ana, bo, cy = ward.nurses.filter(home=None)
    sickness.mark_absent(bo, cast.manager, march(2))
    membership = cast.nurse.memberships.get()
    invitation = invitations.invite_nurse(cy, cast.manager)
    for_ward = invitations.invite_to_hospital(linked.hospital, linked.office, kind="ward", name="A")
    rows = vars(things) | {
        "hospital_invitation": linked.hospital.links.get(),
        "floater": linked.floater,
        "nurse_on_leave": cy,
        "membership": membership,
        "account": cast.nurse,
        "deleted_nurse": ward.audit_entries.create(
            action="nurse.deleted", subject_id=9999, subject_name="Di"
        ),
        "invitation": cy.links.get(),
        "agency_fill": period.agency_fills.create(date=march(7), shift=ward.shifts.last()),
        "own_token": tokens.add_api_token(cast.nurse, "Spare")[0],
    }
    return {kind: row.pk for kind, row in rows.items()} | {
        "invitation_secret": invitation.split("/")[-2],
        "reset_secret": passwords.hand_out_reset(membership, cast.manager).split("/")[-2],
        "calendar_secret": tokens.renew_calendar_link(ana),
        "ward_secret": for_ward.split("/")[-2],
        "setup_secret": "used-up",
    }


def address_of(route, subject, arguments):
    given = [arguments[subject]] if subject else []
    given += ["ward.json"] if "filename" in route.pattern.converters else []
    return f"{reverse(route.name, args=given)}?{QUERIES.get(route.name, '').format(**arguments)}"


def visitor(user):
    """Has a session for the pages and a token for the API."""
    if user is None:
        return Client()
    caller = Caller(user)
    caller.client.force_login(user)
    caller.get("wards/")
    return caller.client


def visit(client, method, address):
    """The response and what it wrote, which is then undone."""
    cookies, written = copy.deepcopy(client.cookies), []

    def watch(execute, sql, values, many, context):
        result = execute(sql, values, many, context)
        if WRITE.match(sql) and (sql.startswith("INSERT") or context["cursor"].rowcount):
            written.append(sql)
        return result

    with transaction.atomic(), connection.execute_wrapper(watch):
        response = client.generic(method, address)
        transaction.set_rollback(True)
    client.cookies = cookies
    return response, written


def faults_of(name, method, expected, who, response, written):
    sent_to_login = response.get("Location", "").startswith("/login/?")
    status = 401 if sent_to_login else response.status_code
    text = response.content.decode(errors="replace")
    if expected != IN:
        right = status == expected
    elif method in ("GET", "HEAD"):
        right = status == getattr(SHOWN_AS.get(name), who, 200)
    else:
        # Nothing is sent, so it may well be turned down for that.
        right = status < 400 or status in (400, 409)
    if not right:
        yield f"answered {status}, expected {expected}"
    if written and (expected != IN or method in ("GET", "HEAD")) and name != "calendar-feed":
        yield f"wrote {written[0]}"
    if (
        who != "manager"
        and (PRIVATE in text or "parental" in text.lower())
        and name not in LISTS_REASONS
        # These pages speak of parental leave in general. The export, a POST, must not.
        and (name, method) not in (("personal-data", "GET"), ("site-retention", "GET"))
    ):
        yield "showed a draft or a colleague's request"
    if response.get("Cache-Control") != "no-store":
        yield "may be stored by the browser"
    may_name = name in BY_SECRET or (name.startswith("site-") and expected == IN)
    if who in ("stranger", "outsider") and "Cedar" in text and not may_name:
        yield "named the ward"


def test_every_route_has_an_expectation():
    assert sorted(str(route.name) for route in routes()) == sorted(expectations())


# These three between them get into every route, so they run each query on each database.
LET_IN = ("manager", "nurse", "office")


@pytest.mark.parametrize(
    "who",
    [
        who if who in LET_IN else pytest.param(who, marks=pytest.mark.any_database)
        for who in Access._fields
    ],
)
def test_every_route_lets_in_only_those_it_should(who, cast, linked, arguments, rates):
    User.objects.filter(pk=cast.outsider.pk).update(is_staff=True)
    of_hospital = {"office": linked.office, "linked": linked.manager}
    client = visitor(of_hospital.get(who) or getattr(cast, who, None))
    expected, faults = expectations(), []
    is_brief = who in of_hospital or connection.vendor != "sqlite"
    for route in routes():
        name = route.name
        subject, by_method = expected[name]
        address = address_of(route, subject, arguments)
        guarded = all(access.stranger == 401 for access in by_method.values())
        otherwise = 401 if guarded and who == "stranger" else 405
        # The others show on SQLite that HEAD is as GET, and that further methods are refused.
        methods = sorted(by_method.keys() - {"HEAD"}) if is_brief else ANY.split()
        for method in methods:
            outcome = getattr(by_method[method], who) if method in by_method else otherwise
            found = faults_of(name, method, outcome, who, *visit(client, method, address))
            faults += [f"{method} {name} {fault}" for fault in found]
    assert not faults, "\n".join(faults)


@pytest.mark.any_database
def test_no_route_opens_to_a_manager_and_nurse_who_has_left(cast, arguments, ward, rates):
    client = visitor(cast.nurse)
    ward.memberships.filter(user=cast.nurse).update(role="manager")
    ward.nurses.filter(user=cast.nurse).update(last_day=dt.date(2020, 1, 1))
    faults, table = [], expectations()
    for route in routes():
        name, (subject, by_method) = route.name, table[route.name]
        if subject == "own_token":
            continue
        for method in by_method.keys() - {"HEAD"}:
            expected = by_method[method]
            # The managers' routes all pass through `load`, so one of them stands for the rest.
            if (expected == MANAGERS and name != "period-sickness") or (
                expected.outsider == expected.nurse == IN
            ):
                continue
            response, written = visit(client, method, address_of(route, subject, arguments))
            if response.status_code not in (403, 404) or written:
                faults.append(f"{method} {name} answered {response.status_code}")
    assert not faults, "\n".join(faults)


def test_a_fragment_after_the_session_ended_reloads_the_page(client, roster):
    address = reverse("roster-breakdown", args=[roster.pk])
    assert client.get(address, headers={"HX-Request": "true"})["HX-Refresh"] == "true"


def test_the_set_up_link_works_once_and_only_with_its_secret(client, db):
    form = {"username": "first", "password1": "orchard lantern", "password2": "orchard lantern"}
    link = reverse("setup", args=[accounts.setup_token()])
    assert accounts.setup_token() not in client.get("/", follow=True).text
    assert client.post(reverse("setup", args=["wrong"]), form).status_code == 404
    assert client.post(link, form).status_code == 302
    assert client.post(link, form | {"username": "second"}).status_code == 404
    assert User.objects.get().is_superuser


def test_the_set_up_link_comes_from_the_installs_own_secret(client, db, settings):
    of_another_install = reverse("setup", args=[accounts.setup_token()])
    settings.SECRET_KEY = "another secret"
    assert client.get(of_another_install).status_code == 404
