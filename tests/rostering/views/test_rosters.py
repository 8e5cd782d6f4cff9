from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from rostering.services.problems import build_plan
from rostering.services.rosters import add_version


def version_of(period, cell):
    plan = build_plan(period)
    cells = {nurse.id: [cell] * len(period.dates) for nurse in plan.problem.nurses}
    return add_version(period, cells, plan.snapshot(), "edited", None)


def test_queries_do_not_grow_with_nurses_or_days(manager_client, period, month):
    def count(each):
        subjects = (each.ward, each, version_of(each, "N"))
        with CaptureQueriesContext(connection) as queries:
            for subject in subjects:
                assert manager_client.get(subject.get_absolute_url()).status_code == 200
        return len(queries)

    assert count(period) == count(month)


def test_names_stay_text(manager_client, period, ward):
    name = '"><script>x</script>'
    for rows in (ward.nurses, ward.shifts, ward.contracts, ward.skills):
        rows.update(name=name)
    roster = version_of(period, "N")
    for address in (
        ward.get_absolute_url(),
        roster.get_absolute_url(),
        reverse("roster-breakdown", args=[roster.pk]) + "?nurse=n1",
        reverse("roster-open-shifts", args=[roster.pk]),
    ):
        text = manager_client.get(address).text
        assert "&lt;script&gt;" in text
        assert "<script>x" not in text


def test_a_ward_that_cannot_be_solved_says_why_beside_the_button(manager_client, period, ward):
    ward.nurses.all().delete()
    form = {"time_limit": 10, "method": "auto", "seed": 0}
    response = manager_client.post(period.get_absolute_url(), form)
    assert "nurse" in response.context["form"].non_field_errors()[0]
    assert not period.runs.exists()
