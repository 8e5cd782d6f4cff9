"""Ana is rostered for nights on 8 and 9 February, and ends the month half an hour ahead."""

import datetime as dt

import pytest

from rostering.models import Ward
from rostering.services.changes import publishing, sickness
from rostering.services.problem.problems import build_plan
from rostering.services.requests import requests
from rostering.services.solving import runs
from rostering.services.time_account.lines import Kind
from tests.fixtures.alder import feb, hours_of
from tests.fixtures.rosters import march, solve_by_work

pytestmark = pytest.mark.any_database

ROW = "DDDDD--" + "NN-DD--" + "DDDDD--" * 2
WITHOUT_NIGHTS = ROW.replace("N", "-")


@pytest.fixture(autouse=True)
def rostered(alder):
    # So tight that the solver would add a shift for any hours that went missing.
    alder.change_contract(tolerance_minutes=60, under_hours_weight=1000)
    alder.publish(alder.february, ana=ROW)
    assert alder.balance() == 0.5


def repair(alder):
    """Solves and publishes it, and gives Ana's row."""
    run = sickness.start_repair(alder.february, alder.manager)
    result = solve_by_work(run.problem)
    run.cells, run.penalty = dict(result.roster), result.penalty
    runs.finish(run)
    draft = alder.february.rosters.get(run=run)
    return "".join(publishing.publish(draft, alder.manager).cells["ana"])


def account(alder):
    """The hours credited as sick, and the balance."""
    return alder.statement(alder.february).minutes_of(Kind.SICK) / 60, alder.balance()


def hours(start, end):
    return {"from_time": dt.time(start), "to_time": dt.time(end)}


def test_two_rostered_nights_are_credited_and_repair_adds_no_shift(alder, clock):
    clock(feb(8))
    sickness.mark_absent(alder.nurse(), alder.manager, feb(8), feb(9))
    assert account(alder) == (23, 0.5)
    assert repair(alder) == WITHOUT_NIGHTS
    assert account(alder) == (23, 0.5)
    assert build_plan(alder.march).balances["ana"]["minutes"] == 30


def test_a_sick_note_after_the_days_have_passed(alder, clock):
    clock(feb(12))
    alder.sick(feb(8), feb(10))
    assert account(alder) == (23, 0.5)
    assert repair(alder) == ROW
    assert account(alder) == (23, 0.5)


def test_a_sick_note_that_is_extended_after_a_repair(alder, clock):
    clock(feb(8))
    first = alder.sick(feb(8))
    repair(alder)
    second = alder.sick(feb(9), feb(11))
    assert repair(alder) == "DDDDD--" + "----D--" + "DDDDD--" * 2
    assert (hours_of(first), hours_of(second)) == ([11.5], [11.5, 0, 7.5])
    assert account(alder) == (30.5, 0.5)


def test_a_sick_note_that_is_withdrawn_and_entered_again_after_a_repair(alder, clock):
    clock(feb(8))
    note = alder.sick(feb(8), feb(9))
    repair(alder)
    alder.withdraw(note)
    assert account(alder) == (0, -22.5)
    alder.sick(feb(8), feb(10))
    assert repair(alder) == WITHOUT_NIGHTS
    assert account(alder) == (23, 0.5)


def test_sickness_on_holiday_gives_the_holiday_back(alder):
    alder.book(feb(15), feb(21))
    row = repair(alder)
    note = alder.sick(feb(18), feb(22))
    assert hours_of(note) == [7.5, 7.5, 0, 0, 7.5]
    assert repair(alder) == f"{row[:21]}-{row[22:]}"
    assert account(alder) == (22.5, 0.5)
    assert alder.statement(alder.february).minutes_of(Kind.LEAVE) == 1350


def test_sickness_on_holiday_follows_a_correction_of_the_holiday(alder):
    holiday, note = alder.book(feb(15), feb(16)), alder.sick(feb(16))
    requests.set_hours(holiday, alder.manager, 1200)
    assert hours_of(note) == [10]


def test_unpaid_leave_goes_on_through_sickness(alder):
    alder.book(feb(15), feb(19), reason="unpaid")
    alder.sick(feb(16))
    assert account(alder) == (0, 0.5)


def test_sickness_next_to_a_holiday_leaves_the_holiday_as_it_was(alder):
    holiday = alder.book(feb(15), feb(16))
    alder.sick(feb(11), feb(14))
    assert hours_of(holiday) == [7.5, 7.5]
    assert account(alder) == (15, 0.5)


def test_beyond_the_published_roster_it_is_proposed_like_leave(alder):
    alder.change_contract(day_minutes=690)
    note = alder.sick(feb(26), march(2))
    assert hours_of(note) == [7.5, 0, 0, 11.5, 11.5]
    alder.publish(alder.march)
    alder.change(march(1), corrects=True, minutes_per_week=2400)
    assert hours_of(note) == [7.5, 0, 0, 11.5, 11.5]


def test_going_home_in_the_night_credits_the_rest_of_the_shift(alder):
    assert hours_of(alder.sick(feb(10), **hours(3, 9))) == [4.6]
    assert account(alder) == (4.6, 0.5)


@pytest.mark.parametrize("order", [1, -1])
def test_two_notes_for_one_night_credit_it_once(alder, order):
    for date, times in [(feb(9), {}), (feb(10), hours(3, 9))][::order]:
        alder.sick(date, **times)
    assert account(alder) == (11.5, 0.5)


@pytest.mark.parametrize(("times", "sick"), [({}, 7.5), (hours(11, 17), 1.875)])
def test_sickness_on_a_half_day(alder, times, sick):
    alder.book(feb(2), **hours(13, 17))
    alder.publish(alder.february)
    alder.sick(feb(2), **times)
    assert account(alder) == (pytest.approx(sick, abs=0.01), 0.5)


@pytest.mark.parametrize("times", [{}, hours(19, 9)])
def test_a_short_night_is_credited_as_it_would_have_been_paid(alder, times):
    Ward.objects.update(pays_elapsed_time=True)
    alder.ward.refresh_from_db()
    alder.publish(alder.march, ana="-" * 26 + "N-")
    before = alder.balance()
    assert hours_of(alder.sick(march(27), **times)) == [10.5]
    assert alder.balance() == before
