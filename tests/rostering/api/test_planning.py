"""Requests, runs, rosters, and what a nurse sees of them."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from rostering.models import Run, Ward
from rostering.services.files.files import exports
from tests.fixtures.api import Caller
from tests.fixtures.rosters import version
from tests.fixtures.site import SMALL_ROSTER, SMALL_WARD
from tests.fixtures.worker import wait_until


@pytest.fixture
def ana(cast, ward, rates, clock):
    return Caller(cast.nurse)


def upload(api, path, content, status):
    file = SimpleUploadedFile("sent.json", json.dumps(content).encode())
    response = api.client.post(f"/api/v1/{path}", {"file": file})
    assert response.status_code == status, response.content
    return response.json()


def test_leave_is_asked_for_decided_and_withdrawn(api, ana, ward, cast):
    asked = ana.post(f"wards/{ward.pk}/my-requests/", {"kind": "leave", "date": "2027-04-01"})
    assert (asked["outcome"], asked["until"]) == ("waiting", "2027-04-01")
    [waiting] = api.rows(f"wards/{ward.pk}/requests/?state=pending&since=2027-04-01")
    api.post(f"requests/{waiting['id']}/decide/", {"approve": True, "note": "Enjoy"}, 200)
    seen = ana.get(f"my-requests/{asked['id']}/")
    assert (seen["outcome"], seen["decision_note"]) == ("approved", "Enjoy")
    assert cast.nurse.notices.count() == 1
    assert ana.post(f"my-requests/{asked['id']}/withdraw/", status=200)["state"] == "withdrawn"
    api.post(f"requests/{asked['id']}/decide/", {"approve": False}, 409)


def test_the_deadline_binds_a_nurse_and_not_a_manager(api, ana, ward, period):
    wish, own = {"kind": "day_off", "date": "2027-03-06"}, f"wards/{ward.pk}/my-requests/"
    for extra in ({"weight": None}, {"nurse": ward.nurses.last().pk}, {"paid_minutes": 600}):
        assert ana.post(own, wish | extra, 400)["errors"].keys() == extra.keys()
    api.patch(f"periods/{period.pk}/", {"deadline": "2027-02-01"})
    assert "closed" in ana.post(own, wish, 400)["errors"]["date"][0]
    entered = api.post(f"wards/{ward.pk}/requests/", wish | {"nurse": ward.nurses.first().pk})
    assert (entered["state"], entered["weight"]) == ("approved", ward.request_weight)
    assert api.post(f"requests/{entered['id']}/weigh/", {"weight": None}, 200)["weight"] is None
    ana.post(f"my-requests/{entered['id']}/withdraw/", status=409)
    assert api.post(f"requests/{entered['id']}/withdraw/", status=200)["state"] == "withdrawn"


def test_a_nurse_sees_nothing_of_a_draft(ana, ward, roster):
    assert ana.rows(f"wards/{ward.pk}/my-shifts/") == ana.rows(f"wards/{ward.pk}/my-rosters/") == []


def test_a_nurse_sees_their_own_part_of_the_roster_in_force(ana, things):
    ward = things.ward.pk
    version(things.period, n1="N------")
    shifts = ana.rows(f"wards/{ward}/my-shifts/?since=2027-03-04")
    assert [(each["date"], each["code"]) for each in shifts] == [
        ("2027-03-04", "D"),
        ("2027-03-05", "D"),
    ]
    assert (shifts[0]["starts_at"], shifts[0]["on_duty"]) == ("2027-03-04T06:00:00Z", {"n1": "Ana"})
    [own] = ana.rows(f"wards/{ward}/my-rosters/")
    assert (own["penalty"], own["totals"]["minutes"]) == (15, 5 * 480)
    assert {each["nurse"] for each in own["violations"]} == {"n1"}
    assert [each["outcome"] for each in ana.rows(f"wards/{ward}/my-requests/")] == [
        "refused",
        "noted",
    ]
    ana.get(f"my-requests/{things.request.pk}/", 404)
    ana.post(f"my-requests/{things.request.pk}/withdraw/", status=404)
    assert [(each["name"], each["role"]) for each in ana.rows("wards/")] == [("Cedar", "nurse")]


def test_a_run_takes_its_settings_and_starts_once(api, period):
    path = f"periods/{period.pk}/runs/"
    wrong = {"method": "magic", "backend": "abacus", "seed": -1, "time_limit": 10**6}
    assert api.post(path, wrong, 400)["errors"].keys() == wrong.keys()
    chosen = {"method": "vnd", "backend": "cbc", "seed": 7, "time_limit": 5}
    run = api.post(path, chosen)
    assert Run.objects.values(*chosen).get() == chosen
    assert (run["state"], run["roster"]) == ("queued", None)
    assert "No worker" in run["message"]
    assert api.post(path, status=200)["id"] == run["id"]
    assert api.post(f"runs/{run['id']}/stop/", status=200)["state"] == "stopped"


def test_a_ward_that_cannot_be_solved_yet_is_a_conflict(api):
    ward = api.post("wards/", {"name": "Oak"})["id"]
    period = api.post(f"wards/{ward}/periods/", {"start": "2027-05-01", "end": "2027-05-02"})["id"]
    api.post(f"periods/{period}/runs/", status=409)
    api.get(f"periods/{period}/export/ward.json", 409)


def test_a_worker_reports_progress_stops_and_names_causes(worker, api, unprovable):
    def when(run, condition):
        return wait_until(lambda: condition(now := api.get(f"runs/{run['id']}/")) and now)

    run = api.post(
        f"periods/{unprovable.pk}/runs/", {"method": "fix-and-optimize", "time_limit": 600}
    )
    assert when(run, lambda now: now["penalty"] is not None)["progress"][-1]["penalty"] is not None
    api.post(f"runs/{run['id']}/stop/", status=200)
    ended = when(run, lambda now: now["finished_at"])
    assert ended["state"] == "stopped"
    assert api.get(f"rosters/{ended['roster']}/")["penalty"] == ended["penalty"]
    assert "gain" in next(iter(ended["stages"].values()))

    short = SMALL_WARD | {"cover": [{"shift": "D", "min": 4}]}
    del short["open_shift_weight"]
    period = upload(api, "wards/import/", short, 201)["id"]
    ended = when(api.post(f"periods/{period}/runs/"), lambda now: now["finished_at"])
    assert (ended["status"], ended["roster"]) == ("infeasible", None)
    assert ended["causes"][0]["dates"]


def test_a_wrong_file_names_the_place_and_saves_nothing(api, period):
    wards = Ward.objects.count()
    refused = upload(api, "wards/import/", SMALL_WARD | {"end": "soon"}, 400)
    assert refused["errors"]["file"][0].startswith("sent.json: end: ")
    rows = {"format": "wardplan-roster/1", "rows": SMALL_ROSTER | {"n1": ["Z"] * 7}}
    assert "rows.n1" in upload(api, f"periods/{period.pk}/rosters/import/", rows, 400)["message"]
    assert (Ward.objects.count(), period.rosters.count()) == (wards, 0)


def test_a_roster_is_imported_explained_and_exported(api, period):
    rows = {"format": "wardplan-roster/1", "rows": SMALL_ROSTER}
    roster = upload(api, f"periods/{period.pk}/rosters/import/", rows, 201)
    assert (roster["rows"], roster["start"]) == (SMALL_ROSTER, "2027-03-01")
    breakdown = api.get(f"rosters/{roster['id']}/breakdown/")
    shares = [each["penalty"] for each in [*breakdown["nurses"], breakdown["ward"]]]
    assert (shares, breakdown["penalty"]) == ([15, 0, 0, 100], 115)
    assert api.get(f"rosters/{roster['id']}/export/roster.json")["rows"] == SMALL_ROSTER
    problem = period.rosters.first().problem
    for export in (each for each in exports(of_roster=True).values() if each.fits(problem)):
        path = f"/api/v1/rosters/{roster['id']}/export/{export.filename}"
        response = api.client.get(path, headers={"Accept": export.content_type})
        assert (response.status_code, response["Content-Type"]) == (200, export.content_type)
    api.get(f"periods/{period.pk}/export/roster.csv", 404)


def test_publishing_shows_its_effect_and_asks_for_an_override(api, period, published, clock):
    draft = version(period, n2="NNND-DD")
    preview = api.get(f"rosters/{draft.pk}/preview/")
    change = {"nurse": "n2", "date": "2027-03-04", "before": None, "after": "D"}
    assert (preview["replaces"], preview["changes"]) == (published.pk, [change])
    assert [each["rule"] for each in preview["broken"]] == ["min_rest"]
    path, reason = f"rosters/{draft.pk}/publish/", {"override_reason": "Agreed with Bo"}
    assert api.post(path, status=409)["code"] == "override"
    assert api.post(path, reason | {"seen": "older"}, 409)["code"] == "changed"
    assert api.post(path, reason | {"seen": preview["seen"]}, 200)["in_force"]
    listed = api.rows(f"periods/{period.pk}/rosters/?draft=false")
    assert [each["in_force"] for each in listed] == [True, False]
    api.delete(f"rosters/{draft.pk}/", 409)


def test_the_checks_before_solving_are_those_of_the_page(api, ward, period, cast, client):
    ward.nurses.update(last_day="2027-01-31")
    text = "Nobody is employed on the ward in this period."
    found = api.get(f"periods/{period.pk}/readiness/")
    assert found == {"solvable": False, "findings": [{"tone": "error", "text": text}]}
    refusal = api.post(f"periods/{period.pk}/runs/", status=409)
    assert (refusal["code"], refusal["message"]) == ("conflict", text)
    client.force_login(cast.manager)
    assert text in client.post(period.get_absolute_url(), {"time_limit": 10}).text
    assert not Run.objects.exists()
