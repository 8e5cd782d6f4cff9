import pytest
from django.urls import reverse

from rostering.models import Nurse, User
from rostering.services.privacy import retention
from tests.fixtures.rosters import march

pytestmark = pytest.mark.any_database


def test_erasing_says_what_it_will_do_and_waits_for_the_name(
    published, ward, clock, manager_client
):
    ana, bo, cy = ward.nurses.all()
    address = reverse("nurse-erase", args=[ana.pk])
    assert "Only someone who has left" in manager_client.post(address, {"name": "Ana"}).text
    Nurse.objects.filter(pk=ana.pk).update(last_day=march(7))
    bo.requests.update(note="Ana is <b>ill</b>")
    cy.requests.update(note="With my aunt Ana")
    clock(march(9))
    page = manager_client.get(address)
    for said in ("becomes “Former nurse", "account nurse is deleted", "Backups", "&lt;b&gt;ill"):
        assert said in page.text
    assert "Everyone on this site loses the unsaved work" in page.text
    form = {"shown": page.context["form"]["shown"].value()}
    form["notes"] = [f"request.{bo.requests.get().pk}.note"]
    assert "not the person" in manager_client.post(address, form | {"name": "Bo"}).text
    assert ward.nurses.filter(name="Ana").exists()
    assert manager_client.post(address, form | {"name": " ana"}).status_code == 302
    assert str(ward.nurses.first()) == f"Former nurse {ana.pk}"
    assert [it.requests.get().note for it in (bo, cy)] == ["(removed)", "With my aunt Ana"]


def test_the_page_follows_the_sites_settings(client, cast, settings):
    client.force_login(cast.nurse)
    text = client.get(reverse("personal-data")).text
    assert "No time limit is set." in text and "sends no email" in text
    assert "Work on other wards" not in text and "Single sign-on" not in text
    settings.EMAIL_HOST = "mail.example.org"
    retention.set_periods({"sign_ins": 1, "leavers": 24}, cast.manager)
    text = client.get(reverse("personal-data")).text
    assert "No time limit" not in text and "mail server mail.example.org" in text
    assert "<dd>Sign-ins are deleted after 1 month.</dd>" in text
    assert "<dd>A person is erased 24 months after leaving.</dd>" in text


def test_retention_is_saved_only_once_its_effect_has_been_shown(client, cast):
    client.force_login(User.objects.create_user("it", is_staff=True))
    cast.nurse.sign_ins.create(at="2001-01-01T00:00Z", way="password", outcome="entered")
    address = reverse("site-retention")
    assert "greater than or equal to 1" in client.post(address, {"sign_ins": 0}).text
    shown = client.post(address, {"sign_ins": 6})
    assert "Sign-ins are deleted after 6 months. 1 record is that old now." in shown.text
    seen = shown.context["form"]["seen"].value()
    assert client.post(address, {"sign_ins": 1, "seen": seen}).status_code == 200
    assert retention.periods() == {}
    assert client.post(address, {"sign_ins": 6, "seen": seen}).status_code == 302
    assert retention.periods() == {"sign_ins": 6}
