"""After her last day, nothing of the ward reaches a leaver."""

import datetime as dt

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from rostering.models import Mail, Notice, Role, Ward
from rostering.services.accounts import invitations, passwords, people
from rostering.services.common import access, notices, tokens
from rostering.services.common.in_force import today
from rostering.services.wards import deleting
from tests.fixtures.api import Caller


def leave(ward, code="n1", days_ago=1, **more):
    last = None if days_ago is None else today(ward) - dt.timedelta(days_ago)
    ward.nurses.filter(code=code).update(last_day=last, **more)
    return ward.nurses.get(code=code)


def test_pages_tokens_calendar_and_mail_end_after_the_last_day(client, cast, ward, settings):
    settings.EMAIL_HOST = "127.0.0.1"
    cast.nurse.email = "ana@example.org"
    cast.nurse.save()
    elsewhere = Ward.objects.get(name="Elsewhere")
    elsewhere.memberships.create(user=cast.nurse, role=Role.NURSE)
    client.force_login(cast.nurse)
    api = Caller(cast.nurse).client
    feed = reverse("calendar-feed", args=[tokens.renew_calendar_link(ward.nurses.get(code="n1"))])

    def reached(days_ago):
        Mail.objects.all().delete()
        ana = leave(ward, days_ago=days_ago)
        notices.tell(ward, [notices.Message(ana, Notice.Kind.CHANGED, lambda: ("News", ""), "/")])
        assert client.get(reverse("team-roster", args=[elsewhere.pk])).status_code == 200
        return {
            client.get(reverse("my-shifts", args=[ward.pk])).status_code == 200,
            "Cedar" in client.get(reverse("notices")).text,
            "Cedar" in client.get("/", follow=True).text,
            "Cedar" in api.get(reverse("api-wards")).text,
            api.get(reverse("api-my-shifts", args=[ward.pk])).status_code == 200,
            client.get(feed).status_code == 200,
            Mail.objects.exists(),
        }

    assert reached(0) == {True}
    assert reached(1) == {False}
    assert reached(None) == {True}


@pytest.mark.any_database
def test_the_day_ends_by_the_wards_clock(cast, ward):
    ward.time_zone = "Etc/GMT+12"
    ward.save()
    leave(ward, days_ago=0)
    assert access.ward_ids(cast.nurse) == [ward.pk]
    Ward.objects.update(time_zone="Etc/GMT-14")
    assert access.ward_ids(cast.nurse) == []


def test_a_manager_leaves_too_but_the_last_stays_until_there_is_another(client, cast, ward):
    invitation = invitations.invite_manager(ward, cast.second_manager, name="Friend")
    leave(ward, "n2", days_ago=5, user=cast.second_manager)
    assert list(notices.managers_of(ward)) == [cast.manager]
    assert not access.may_add_wards(cast.second_manager)
    assert client.get(invitation).status_code == 404
    with pytest.raises(ValidationError, match="needs a manager"):
        people.deactivate(cast.manager.memberships.get(), cast.manager)

    leave(ward, "n3", user=cast.manager)
    assert list(notices.managers_of(ward)) == [cast.manager]
    client.force_login(cast.manager)
    assert "only until the ward has" in client.get(reverse("ward-people", args=[ward.pk])).text
    people.set_role(cast.nurse.memberships.get(), Role.MANAGER, cast.manager)
    assert list(notices.managers_of(ward)) == [cast.nurse]
    people.close(cast.nurse)
    assert not notices.managers_of(ward)


@pytest.mark.any_database
@pytest.mark.parametrize("tidy", [people.take_login, deleting.delete])
def test_tidying_a_leaver_away_does_not_let_her_back_in(cast, ward, tidy):
    tidy(leave(ward, "n2", user=cast.second_manager), cast.manager)
    assert access.ward_ids(cast.second_manager) == []


@pytest.mark.any_database
def test_someone_invited_back_has_the_role_of_the_invitation(cast, ward):
    ana, _ = leave(ward), leave(ward, "n2", user=cast.second_manager)
    with pytest.raises(ValidationError, match="has left"):
        invitations.invite_nurse(ana, cast.manager)
    for user, path in {
        cast.nurse: invitations.invite_manager(ward, cast.manager, name="Ana"),
        cast.second_manager: invitations.invite_nurse(ward.nurses.get(code="n3"), cast.manager),
    }.items():
        invitations.accept(path.split("/")[-2], user)
        assert access.ward_ids(user) == [ward.pk]
    assert set(notices.managers_of(ward)) == {cast.manager, cast.nurse}


@pytest.mark.any_database
def test_a_password_link_opens_no_former_wards_records_to_her_new_manager(cast, ward):
    elsewhere = Ward.objects.get(name="Elsewhere")
    elsewhere.memberships.create(user=cast.nurse, role=Role.NURSE)
    elsewhere.memberships.create(user=cast.manager, role=Role.MANAGER)
    people.deactivate(cast.nurse.memberships.get(ward=ward), cast.manager)
    assert passwords.may_reset(cast.manager, cast.nurse)
    cast.manager.memberships.filter(ward=ward).delete()
    assert not passwords.may_reset(cast.manager, cast.nurse)


def test_leaving_home_ends_the_reading_of_a_ward_where_she_is_a_guest(cast, ward, month):
    month.ward.memberships.create(user=cast.nurse, role=Role.NURSE)
    guest = month.ward.nurses.first()
    month.ward.nurses.filter(pk=guest.pk).update(home=ward.nurses.get(code="n1"))
    assert len(access.ward_ids(cast.nurse)) == 2
    leave(ward)
    assert access.ward_ids(cast.nurse) == []
