"""Lending a nurse, what her host may know, and her one view of it all."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from icalendar import Calendar

from rostering.models import Loan, Request
from rostering.services.accounts import invitations
from rostering.services.changes import sickness
from rostering.services.common import tokens
from rostering.services.hospital import loans
from rostering.services.requests import requests
from rostering.services.wards import deleting, staff
from tests.fixtures.api import Caller
from tests.fixtures.rosters import march
from tests.fixtures.sharing import put_out


@pytest.fixture
def ana(ward, linked, clock):
    return ward.nurses.get(code="n1")


@pytest.fixture
def loan(ana, linked, cast):
    """Ana, to Maple from Friday to Sunday."""
    return loans.lend(ana, [linked.maple], cast.manager, first_day=march(5), last_day=march(7))[0]


def test_the_host_is_told_and_gets_her_skills_by_name(ana, linked, cast, manager_client):
    linked.maple.skills.update(name="senior")
    form = {"nurse": ana.pk, "hosts": linked.maple.pk, "kind": "lent", "first_day": march(5)}
    manager_client.post(reverse("hospital-loan-add", args=[linked.hospital.pk]), form)
    guest = ana.guests.get()
    assert [skill.name for skill in guest.skills.all()] == ["senior"]
    assert (guest.user, guest.staff_number, guest.email) == (None, "", "")
    for user in (linked.manager, cast.nurse):
        assert user.notices.get().title == "Ana of Cedar can work on Maple"


def test_only_her_own_ward_and_the_office_lend_her(ana, linked, rates):
    with pytest.raises(PermissionDenied):
        loans.lend(ana, [linked.maple], linked.manager, first_day=march(5))
    path = f"hospitals/{linked.hospital.pk}/loans/"
    body = {"nurse": ana.pk, "host": linked.maple.pk, "first_day": "2027-03-05"}
    host = Caller(linked.manager)
    assert "nurse" in host.post(path, body, 400)["errors"]
    made = Caller(linked.office).post(path, body)
    host.patch(f"loans/{made['id']}/", {"first_day": "2027-03-01"}, 409)
    assert host.patch(f"loans/{made['id']}/", {"last_day": "2027-03-06"})["kind"] == "lent"
    assert host.patch(f"guests/{made['guest']}/", {"skills": []})["skills"] == []
    assert ana.skills.exists()


def test_a_pool_nurse_is_shared_with_all_the_chosen_wards_or_none(linked, ward, clock):
    hosts, options = [ward, linked.maple], {"first_day": march(1), "kind": Loan.Kind.SHARED}
    loans.lend(linked.floater, [linked.maple], linked.office, **options)
    with pytest.raises(ValidationError, match="lent to Maple already"):
        loans.lend(linked.floater, hosts, linked.office, **options)
    assert linked.floater.guests.count() == 1


def test_she_is_not_lent_away_from_published_shifts(published, ana, linked, cast):
    with pytest.raises(ValidationError, match=r"on Cedar: Thu .*4.*, Fri .*5\D*\."):
        loans.lend(ana, [linked.maple], cast.manager, first_day=march(4), last_day=march(7))
    assert not ana.guests.exists()


def test_a_loan_has_to_cover_what_the_host_has_published(loan, linked, cast, clock):
    put_out(linked.period, {loan.guest: "----DD-"})
    with pytest.raises(ValidationError, match=r"on Maple: Fri .*5.*, Sat .*6\D*\."):
        loans.end(loan, cast.manager)
    with pytest.raises(ValidationError, match=r"on Maple: Sat [^,]*\."):
        loans.change(loan, cast.manager, last_day=march(5))
    clock(march(7))
    loans.end(loan, cast.manager)
    assert Loan.objects.get().last_day == march(6)


def test_a_cancelled_loan_leaves_no_guest_behind(loan, ana, cast):
    with pytest.raises(ValidationError, match="a guest on Maple"):
        deleting.delete(ana, cast.manager)
    loans.end(loan, cast.manager)
    assert not ana.guests.exists()


def test_the_host_neither_reads_nor_changes_what_is_her_homes(loan, ana, linked, client, rates):
    guest, host = loan.guest, Caller(linked.manager)
    client.force_login(linked.manager)
    for name in ("hours", "account", "carried-leave", "offers", "delete", "rule-add"):
        assert client.get(reverse(f"nurse-{name}", args=[guest.pk])).status_code == 403
    assert client.get(reverse("nurse-edit", args=[guest.pk])).url == f"/guests/{guest.pk}/"
    host.patch(f"nurses/{guest.pk}/", {"name": "Other"}, 403)
    host.get(f"nurses/{guest.pk}/terms/", 403)
    with pytest.raises(ValidationError, match="home ward keeps their leave"):
        requests.add_request(guest, linked.manager, kind="leave", date=march(5))
    assert guest not in invitations.invite_all(linked.maple, linked.manager)
    for name in ("contracts", "nurse-add"):
        assert "Guest from" not in client.get(reverse(name, args=[linked.maple.pk])).text
    ana.name = "Ana Berg"
    staff.save_nurse(ana, None)
    assert "Ana Berg" in client.get(reverse("staff", args=[linked.maple.pk])).text


def test_sickness_on_the_host_goes_home_and_gives_nothing_away(loan, ana, linked, cast):
    leave = sickness.mark_absent(loan.guest, linked.manager, march(5))
    assert leave.nurse == ana
    assert "has marked Ana as absent" in cast.second_manager.notices.first().title
    requests.add_request(ana, None, kind="leave", date=march(7), reason=Request.Reason.SICK)
    with pytest.raises(ValidationError, match="Ask Cedar") as refusal:
        sickness.mark_absent(loan.guest, linked.manager, march(7))
    assert "Sick" not in str(refusal.value)
    with pytest.raises(ValidationError, match="not lent to this ward then"):
        sickness.mark_absent(loan.guest, linked.manager, march(5), march(9))


def test_her_pages_and_her_calendar_have_every_ward(loan, ana, period, linked, cast, client, rates):
    feed = reverse("calendar-feed", args=[tokens.renew_calendar_link(ana)])
    put_out(linked.period, {loan.guest: "----DD-"})
    assert cast.nurse.notices.first().path.startswith(reverse("my-shifts", args=[ana.ward_id]))
    put_out(period)
    requests.add_request(ana, None, kind="leave", date=march(6))
    events = Calendar.from_ical(client.get(feed).content).walk("VEVENT")
    found = [(each["dtstart"].dt.day, each["location"]) for each in events]
    assert found == [(1, "Cedar"), (5, "Maple")]
    shifts = Caller(cast.nurse).rows(f"wards/{ana.ward_id}/my-shifts/")
    assert [(each["ward_name"], each["absent"]) for each in shifts] == [
        ("Cedar", False),
        ("Maple", False),
        ("Maple", True),
    ]
    client.force_login(cast.nurse)
    day = client.get(reverse("my-day", args=[ana.ward_id], query={"date": march(5)})).text
    assert "On Maple" in day
    assert "Swap or give away" not in day
    month = client.get(reverse("my-shifts", args=[ana.ward_id])).text
    assert month.count('<small class="elsewhere">Maple</small>') == 1
