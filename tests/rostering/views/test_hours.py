import datetime as dt
import html
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from rostering.models import Period, PeriodNurse, Roster, TimeEntry
from rostering.services.changes.sickness import mark_absent
from rostering.services.problem.problems import build_plan
from rostering.services.requests.requests import add_request
from rostering.services.terms.changing_terms import When
from rostering.services.time_account import closing, extra_time
from rostering.services.wards.staff import save_nurse
from tests.fixtures.nurses import signed_in
from tests.fixtures.rosters import march


@pytest.fixture
def manager(paid, cast):
    return signed_in(cast.manager)


def at(route, subject, **query):
    return reverse(route, args=[subject.pk], query=query)


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def read(client, route, subject, **query):
    response = client.get(at(route, subject, **query))
    assert response.status_code == 200
    return words(response.text)


def minutes(text):
    hours, rest = text.lstrip("+−").split(":")
    return (int(hours) * 60 + int(rest)) * (-1 if text.startswith("−") else 1)


def statement(client, route, subject, **query):
    """The statement's sums by their titles, after checking that all that it shows adds up."""
    page = client.get(at(route, subject, **query)).text
    table = page.split('class="table statement"')[1].split("</table>")[0]
    sums = {}
    for group in re.split("<tbody|<tfoot", table)[1:]:
        head, *lines = map(minutes, re.findall(r'class="number">(.*?)<', group))
        assert not lines or sum(lines) == head
        sums[words(re.search("<th.*?</th>", group)[0])] = head
    assert sum([*sums.values()][:-1]) == [*sums.values()][-1]
    return sums


def record(manager, ward, nurse, **fields):
    form = {"nurse": nurse.pk, "date": march(2), "minutes": "0:45", "note": "Late handover"}
    return manager.post(at("extra-time-add", ward), form | fields, follow=True)


def test_staying_45_minutes_late_shows_with_who_recorded_it_and_why(paid, manager, ward):
    ana = signed_in(paid.ana.user)
    before = statement(ana, "my-hours", ward, date=march(2))["Closing balance"]
    assert "Recorded 0:45 for Ana" in record(manager, ward, paid.ana).text
    assert statement(ana, "my-hours", ward, date=march(2))["Closing balance"] == before + 45
    text = read(ana, "my-hours", ward, date=march(2))
    assert "Tue 2 Mar Extra time Late handover · recorded by manager 0:45" in text
    assert "Remove" not in text
    assert "Late handover" not in read(signed_in(paid.bo.user), "my-hours", ward, date=march(2))


def test_the_account_tells_what_is_to_come_from_what_is_worked(paid, manager, ward):
    add_request(paid.ana, None, kind="leave", reason="annual", date=march(12), given_minutes=221)
    expected = {
        "Opening balance": 270,
        "Worked and credited": 960,
        "Still to come": 960 + 221,
        "Due under the contract": -2250,
        "Expected closing balance": 161,
    }
    assert statement(signed_in(paid.ana.user), "my-hours", ward) == expected
    assert statement(manager, "nurse-hours", paid.ana) == expected
    assert "8 Mar – 14 Mar 7 days at 37:30 a week −37:30" in read(manager, "nurse-hours", paid.ana)
    assert "Ana Full time · 37:30 a week +4:30 +2:41" in read(manager, "ward-hours", ward)
    assert "Ana +4:30 16:00 16:00 3:41 37:30 +2:41" in read(manager, "period-hours", paid.second)


def test_bank_staff_see_hours_and_no_balance(paid, manager, ward):
    cy = signed_in(paid.cy.user)
    sums = statement(cy, "my-hours", ward, date=march(1))
    assert sums == {"Worked and credited": 1440, "Hours in all": 1440}
    assert "Nights 24:00 Saturdays 8:00 Sundays 6:00" in read(cy, "my-hours", ward)
    assert "Cy 24:00 24:00 24:00 8:00" in read(manager, "period-hours", paid.first)
    assert "balance" not in read(cy, "my-hours", ward).lower()
    assert "Cy Bank · paid by the hour No balance" in read(manager, "ward-hours", ward)


def test_someone_who_moves_to_the_bank_keeps_her_balance(paid, manager):
    paid.ana.contract = paid.cy.contract
    save_nurse(paid.ana, None, when=When(march(4), corrects=True))
    sums = statement(manager, "nurse-hours", paid.ana, date=march(1))
    assert sums["Paid by the hour, so not in the balance"] == -960
    assert statement(manager, "nurse-hours", paid.ana)["Opening balance"] == sums["Closing balance"]


def test_the_hours_beside_her_shifts_are_the_accounts(paid, ward, cast):
    ana = signed_in(paid.ana.user)
    extra_time.record(paid.ana, cast.manager, march(2), 20, "Handover")
    closing.close(paid.first, None)
    extra_time.record(paid.ana, cast.manager, march(3), 5, "For the next period")
    extra_time.record(paid.ana, cast.manager, march(8), -60, "Dentist")
    shown = re.findall(r"Hours (\S+) of (\S+)", read(ana, "my-shifts", ward))
    assert shown == [("40:20", "37:30"), ("39:00", "37:30")]


def test_a_ward_without_set_hours_has_one_way_in(published, period, ward, manager_client, team):
    hours = at("period-hours", period)
    assert "/hours/" not in manager_client.get(at("period", period)).text
    assert "/hours/" not in signed_in(team.ana.user).get(at("my-shifts", ward)).text
    assert manager_client.get(at("period-export", period)).text.count(hours) == 1
    assert "Ana 40:00" in read(manager_client, "period-hours", period)
    ward.nurses.filter(code="n2").update(minutes_per_week=600)
    page = manager_client.get(at("period", period)).text
    assert hours in page
    assert at("ward-hours", ward) in page


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("minutes", "45", "Enter from -24 to 24 hours"),
        ("minutes", "17", "more hours than a day has"),
        ("minutes", "-8:01", "Ana has only 8 hours on this day"),
        ("minutes", "0", "hours other than 0"),
        ("minutes", "soon", "not a number of hours"),
        ("date", "2027-03-11", "still to come"),
        ("date", "2027-02-11", "No roster is published"),
        ("note", " ", "required"),
        ("nurse", "999999", "valid choice"),
    ],
)
def test_bad_extra_time_gets_a_message_at_its_field(paid, manager, ward, field, value, message):
    form = {"nurse": paid.ana.pk, "date": "2027-03-02", "minutes": "1", "note": "Typed"}
    response = manager.post(at("extra-time-add", ward), form | {field: value})
    errors = response.context["form"].errors
    assert list(errors) == [field]
    assert message in errors[field][0]
    assert field == "note" or 'value="Typed"' in response.text
    assert not TimeEntry.objects.exists()


def test_extra_time_on_a_closed_day_is_an_adjustment_that_names_it(paid, manager, ward):
    record(manager, ward, paid.ana, date=march(1), minutes="-1:30", note="Dentist")
    closing.close(paid.first, None)
    frozen = statement(manager, "nurse-hours", paid.ana, date=march(1))
    text = words(record(manager, ward, paid.ana).text)
    assert "is an adjustment in the first open period" in text
    assert "Adjustments to closed periods +0:45 Tue 2 Mar 2027 Extra time" in text
    removed = manager.post(at("extra-time-remove", TimeEntry.objects.first()), follow=True)
    assert "Dentist · recorded by manager · since removed 1:30" in words(removed.text)
    assert statement(manager, "nurse-hours", paid.ana)["Adjustments to closed periods"] == 135
    assert statement(manager, "nurse-hours", paid.ana, date=march(1)) == frozen


def test_adjustments_wait_for_the_next_period(paid, ward, cast, clock):
    clock(march(16))
    closing.close(paid.second, None)
    mark_absent(paid.bo, cast.manager, march(9))
    text = read(signed_in(paid.bo.user), "my-hours", ward)
    assert "For the next period" in text
    assert "Tue 9 Mar 2027 Night 22:00–06:00 · taken back −8:00" in text


def test_what_was_kept_from_old_data_cannot_be_removed(paid, manager):
    kept = paid.ana.time_entries.create(kind="kept", date=march(1), minutes=7)
    assert manager.post(at("extra-time-remove", kept)).status_code == 404
    assert statement(manager, "nurse-hours", paid.ana, date=march(1))["Corrections"] == 7


def test_paying_out_overtime_sets_the_balance_and_returns_to_the_account(paid, manager):
    page = manager.get(at("nurse-hours", paid.ana)).text
    [link] = re.findall(r'href="([^"]*/balances/[^"]*)"', page)
    done = manager.post(html.unescape(link), {"minutes": "0"}, follow=True)
    assert "Balance set by a manager to 0:00 −4:30" in words(done.text)
    assert statement(manager, "nurse-hours", paid.ana)["Expected closing balance"] == 150


def test_the_history_of_a_closed_period_can_only_be_read(paid, manager, ward):
    closing.close(paid.first, None)
    ward.nurses.update(opening_minutes=6000)
    page = manager.get(at("period-history", paid.first))
    assert "/history/balances/" not in page.text
    assert "/history/paste/" not in page.text
    assert page.context["overview"].rows[0].balances["minutes"] == 120
    assert "/balances/" not in manager.get(at("nurse-hours", paid.ana, date=march(1))).text
    form = at("period-balances", paid.first, nurse=paid.ana.pk)
    assert f"Set those of {paid.second} instead" in manager.get(form).text
    refused = manager.post(form, {"minutes": "3.25"}).text
    assert "is closed" in refused
    assert 'value="3.25"' in refused
    assert "is closed" in manager.post(at("period-history-clear", paid.first)).text
    paste = at("period-history-paste", paid.first)
    grid = {"text": "Name\t2027-02-27\t2027-02-28\nAna\tD\tD", "with_balances": "on"}
    token = manager.post(paste, grid).context["preview"].token
    assert "is closed" in manager.post(paste, grid | {"save": token}).text
    assert not PeriodNurse.objects.exclude(minutes_balance=None).exists()


def test_closing_says_what_it_does_and_marks_the_periods(paid, manager, ward, cast, clock):
    assert "once 14 Mar 2027 is over" in read(manager, "period-close", paid.second)
    manager.post(at("period-close", paid.second))
    assert "Closed" not in read(manager, "periods", ward)
    paid.bo.requests.create(kind="leave", date=march(12), until=march(12))
    clock(march(15))
    text = read(manager, "period-close", paid.second)
    assert "cannot be undone" in text
    assert f"close with it: {paid.first}." in text
    assert "still waiting is not counted: Bo, 12 Mar 2027" in text
    assert "no premium bands" not in text
    ward.premium_bands.all().delete()
    assert "no premium bands" in read(manager, "period-close", paid.second)
    done = manager.post(at("period-close", paid.second), follow=True)
    assert "Closed on 15 Mar 2027 by manager" in done.text
    assert read(manager, "periods", ward).count("Closed") == 2
    assert "already closed" in read(manager, "period-close", paid.first)


def test_the_payroll_downloads_even_if_the_ward_cannot_be_solved(paid, manager, ward):
    closing.close(paid.first, None)
    ward.nurses.update(first_day=march(20))
    response = manager.get(reverse("period-download", args=[paid.first.pk, "payroll.csv"]))
    assert "0042,Ana,Full time,Band 5,This period,2027-03-01,2027-03-07,Closed" in response.text


def test_bands_are_added_changed_and_deleted(ward, manager_client):
    assert "Nights Every day, 20:00–06:00" in read(manager_client, "bands", ward)
    for _twice in range(2):
        manager_client.post(at("bands-usual", ward))
    assert ward.premium_bands.count() == 4
    own = {"name": "sundays", "days": ["Holiday", "Friday"], "start": "18:00", "end": "22:00"}
    for wrong, field in (({}, "name"), ({"name": "Eves", "days": []}, "days")):
        refused = manager_client.post(at("band-add", ward), own | wrong)
        assert list(refused.context["form"].errors) == [field]
        assert 'value="18:00"' in refused.text
    nights, saturdays, *_others = ward.premium_bands.all()
    manager_client.post(at("band-edit", nights), own | {"name": "Eves"})
    manager_client.post(at("band-delete", saturdays))
    assert "Eves Friday, Holiday, 18:00–22:00 Sundays" in read(manager_client, "bands", ward)


def test_the_ward_chooses_how_to_pay_when_the_clocks_change(ward, manager_client):
    for choice in (True, False):
        stamp = manager_client.get(at("bands", ward)).context["stamp"]
        manager_client.post(at("bands", ward), {"pays_elapsed_time": choice, "stamp": stamp})
        ward.refresh_from_db()
        assert ward.pays_elapsed_time is choice


def grow(ward, nurses, periods, first):
    """Adds nurses, and published periods of four weeks with leave and extra time for each."""
    contract = ward.contracts.first()
    for number in range(ward.nurses.count(), nurses):
        ward.nurses.create(code=f"x{number}", name=f"Nurse {number}", contract=contract)
    staff, made = list(ward.nurses.all()), []
    starts = [first + dt.timedelta(weeks=4 * each) for each in range(periods)]
    shape = Period.objects.create(ward=ward, start=first, end=first + dt.timedelta(27))
    data = build_plan(shape).snapshot()["problem_data"] | {"requests": [], "holidays": []}
    shape.delete()
    for start in starts:
        made.append(Period.objects.create(ward=ward, start=start, end=start + dt.timedelta(27)))
        Roster.objects.create(
            period=made[-1],
            problem_data=data | {"start": str(start), "end": str(made[-1].end)},
            cells={nurse.code: list("DD-NN--" * 4) for nurse in staff},
            number=1,
            penalty=0,
            feasible=True,
            published_at=timezone.now(),
        )
        leave = {"kind": "leave", "state": "approved", "reason": "annual", "paid_minutes": 450}
        for nurse in staff:
            nurse.requests.create(date=start, until=start, **leave)
            nurse.time_entries.create(date=start, minutes=15, note="Handover")
    return made


@pytest.mark.any_database
def test_three_years_of_60_nurses_take_no_more_queries(paid, ward, cast, clock, api):
    def queries(nurses, periods, first):
        *_earlier, closed, last = grow(ward, nurses, periods, first)
        clock(last.start)
        closing.close(closed, cast.manager)
        for nurse in ward.nurses.all():
            mark_absent(nurse, cast.manager, closed.start + dt.timedelta(3))
        manager, ana = signed_in(cast.manager), signed_in(paid.ana.user)
        visits = [
            (manager, at("ward-hours", ward)),
            (manager, at("nurse-hours", paid.ana)),
            (manager, at("period-hours", last)),
            (manager, at("period-hours", closed)),
            (ana, at("my-hours", ward)),
            (api.client, at("api-balances", ward)),
            (api.client, at("api-statements", paid.ana)),
            (api.client, at("api-period-payroll", last)),
        ]
        api.get("wards/")
        counts = []
        for client, address in visits:
            with CaptureQueriesContext(connection) as seen:
                assert client.get(address).status_code == 200
            # A token's use is written down only now and then.
            counts.append(sum(each["sql"].startswith("SELECT") for each in seen))
        return counts

    assert queries(3, 2, march(15)) == queries(60, 39, dt.date(2027, 5, 10))
