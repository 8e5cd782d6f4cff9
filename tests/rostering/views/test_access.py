import pytest
from django.urls import reverse

from rostering.models import User
from rostering.services import accounts, invitations, runs

ROUTES = {
    "ward": ["ward", "ward-people", "manager-invite", "swaps"],
    "nurse": ["nurse-account"],
    "membership": ["member", "member-deactivate"],
    "period": ["period", "roster-upload", "period-export", "period-download"],
    "run": ["run", "run-progress", "run-stop"],
    "roster": [
        "roster",
        "roster-breakdown",
        "roster-open-shifts",
        "roster-export",
        "roster-download",
    ],
}


@pytest.mark.parametrize(
    ("who", "statuses"),
    [("manager", {200, 302}), ("nurse", {403}), ("outsider", {404}), (None, {302})],
)
def test_only_the_wards_managers_get_in(client, cast, ward, period, roster, who, statuses):
    run = runs.start_run(period, cast.manager)
    subjects = {"ward": ward, "period": period, "run": run, "roster": roster}
    subjects |= {"nurse": ward.nurses.last(), "membership": cast.nurse.memberships.get()}
    if who:
        client.force_login(getattr(cast, who))
    for kind, names in ROUTES.items():
        for name in names:
            file = ["ward.json"] if name.endswith("download") else []
            send = client.post if name == "run-stop" else client.get
            response = send(reverse(name, args=[subjects[kind].pk, *file]))
            assert response.status_code in statuses, name
            assert response.get("Location", "").startswith("/login/") == (who is None), name


@pytest.mark.parametrize(("who", "status"), [("nurse", 403), ("outsider", 404)])
def test_only_the_wards_managers_change_logins(client, cast, ward, who, status):
    nurse, membership = ward.nurses.last(), cast.manager.memberships.get()
    invitations.invite_nurse(nurse, cast.manager)
    client.force_login(getattr(cast, who))
    for subject, names in (
        (ward, ["manager-invite", "staff-invite"]),
        (nurse, ["nurse-account", "nurse-account-mine", "nurse-account-unlink"]),
        (membership, ["member-role", "member-reset", "member-deactivate"]),
        (nurse.links.get(), ["invitation-cancel"]),
    ):
        for name in names:
            assert client.post(reverse(name, args=[subject.pk])).status_code == status, name


def test_nurses_pages_are_for_the_wards_members(client, cast, ward):
    client.force_login(cast.outsider)
    for name in ("my-shifts", "my-day", "team-roster", "my-requests", "my-swaps", "my-calendar"):
        assert client.get(reverse(name, args=[ward.pk])).status_code == 404, name


def test_a_nurse_cannot_add_wards(client, cast, period):
    client.force_login(cast.nurse)
    assert client.get(reverse("ward-upload")).status_code == 403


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
