import datetime as dt

from rostering.models import Swap
from rostering.services import checklist, cover


def titles(ward):
    weeks = cover.weeks(ward)
    return [
        item.title for item in checklist.attention(ward, cover.weekly_hours(ward, weeks), weeks)
    ]


def test_what_waits_for_the_manager_is_listed(ward, period, clock):
    clock(dt.date(2027, 2, 20), 9)
    assert titles(ward) == [f"{period} is not published yet"]
    ana = ward.nurses.first()
    ana.requests.create(kind="leave", date=period.end, until=period.end)
    period.swaps.create(taker=ana, date=period.end, shift="N", state=Swap.State.ACCEPTED)
    assert titles(ward)[:2] == ["1 request is waiting", "1 swap is waiting"]


def test_the_next_period_is_asked_for_and_gaps_are_named(ward, clock):
    clock(dt.date(2027, 3, 20), 9)
    ward.rules.all().delete()
    ward.shifts.last().cover.all().delete()
    assert titles(ward) == ["Open the next period", "Night has no cover", "Full time has no rules"]
