import datetime as dt
import random
from pkgutil import resolve_name

import pytest
from django.utils import timezone
from django_q.models import Schedule

from rostering.models import AuditEntry, Notice, Request, Roster, Run, SignIn
from rostering.services.changes import sickness
from rostering.services.privacy import absences, retention
from rostering.services.requests import requests
from rostering.services.terms import leave_hours
from rostering.services.terms.leave_days import Booking, leave_by_day
from rostering.services.time_account import closing
from rostering.services.time_account.accounts import Accounts
from tests.fixtures.leaver import HERS, dump, places_with
from tests.fixtures.rosters import march

pytestmark = pytest.mark.any_database
EVERYTHING = dict.fromkeys(retention.Kind.values, 2)


def statements(ward):
    accounts = Accounts.of(ward)
    return [
        (each.opening, each.closing, [(line.date, line.minutes) for line in each.lines])
        for nurse in accounts.facts.nurses
        for each in accounts.statements(nurse)
    ]


def test_nothing_goes_until_it_is_set_and_old_and_then_no_balance_moves(leaver, clock):
    hours, published = statements(leaver.ward), Roster.objects.published().count()
    clock(dt.date(2040, 1, 1))
    before = dump()
    assert retention.apply() == 0 and dump() == before
    clock(dt.date(2027, 4, 21))
    retention.set_periods(EVERYTHING, leaver.manager)
    before = dump()
    assert retention.apply() == 0 and dump() == before

    clock(dt.date(2027, 5, 22))
    schedule = Schedule.objects.get(name="retention")
    assert resolve_name(schedule.func)() > 0
    assert not places_with(*HERS, "Dentist", "Sickness")
    assert not Request.objects.filter(reason="sick").exists()
    assert not any(each.objects.exists() for each in (Notice, SignIn))
    assert not Run.of_any_kind.exists() and not Roster.objects.drafts().exists()
    assert set(AuditEntry.objects.values_list("action", flat=True)) == {"nurse.erased"}
    assert (statements(leaver.ward), Roster.objects.count()) == (hours, published)
    assert places_with("Bo Brandt") and retention.apply() == 0


def test_a_change_waits_a_day_and_turning_all_off_ends_the_schedule(cast):
    retention.set_periods({"notices": 3, "activity": None}, cast.manager)
    assert retention.periods() == {"notices": 3}
    assert Schedule.objects.get().next_run > timezone.now() + dt.timedelta(hours=23)
    retention.set_periods({}, cast.manager)
    assert not Schedule.objects.exists()


def test_old_sickness_loses_its_reason_and_keeps_its_hours_and_the_holiday(elm, cast, clock):
    period = elm.publish_week().period
    holiday = requests.add_request(elm.ida, None, kind="leave", date=march(4), until=march(5))
    sick = sickness.mark_absent(elm.ida, None, march(5), march(6), note="Flu")
    recent = sickness.mark_absent(elm.ida, None, march(20), note="Back")
    clock(march(8))
    closing.close(period, None)
    before = statements(elm.ward)
    retention.set_periods({"reasons": 1}, cast.manager)
    clock(dt.date(2027, 4, 10))
    assert retention.count_expired("reasons", 1) == retention.apply() == 1
    leave_hours.refresh(elm.ward, [elm.ida])
    assert statements(elm.ward) == before
    assert list(elm.ida.requests.values_list("pk", "reason", "note")) == [
        (holiday.pk, "annual", ""),
        (sick.pk, "other", ""),
        (recent.pk, "sick", "Back"),
    ]
    lines = elm.ida.statements.get().lines
    assert [it["code"] for it in lines if it["kind"] in ("leave", "sick")] == ["annual", "other"]
    assert elm.ward.audit_entries.filter(text__contains="Sickness").get().subject_id == recent.pk


@pytest.mark.parametrize("reasons", [absences.ALL, absences.PRIVATE])
def test_whatever_overlaps_every_day_keeps_its_hours_and_its_pay(elm, reasons):
    def days():
        approved = elm.ida.requests.filter(state="approved").order_by("date", "pk")
        found = leave_by_day(map(Booking.of, approved)).items()
        return {day: [(it.minutes, it.reason == "unpaid") for it in own] for day, own in found}

    for seed in range(20):
        chance = random.Random(seed)
        elm.ida.requests.all().delete()
        for reason in chance.sample(Request.Reason.values, 3):
            first, length = chance.randint(1, 6), chance.randint(1, 6)
            elm.ida.requests.create(
                kind="leave",
                reason=reason,
                state="approved",
                date=march(first),
                until=march(first + length - 1),
                minutes_by_day=[chance.choice([0, 200, 450]) for _ in range(length)],
                paid_minutes=chance.choice([None, None, None, 300]),
            )
        before = days()
        absences.forget(elm.ida, reasons)
        assert days() == before, seed
        assert not elm.ida.requests.filter(reason__in=reasons).exists()


def test_a_month_back_from_the_31st(clock):
    clock(march(31))
    assert [retention.cutoff(each) for each in (1, 3, 12)] == [
        dt.date(2027, 2, 28),
        dt.date(2026, 12, 31),
        dt.date(2026, 3, 31),
    ]
