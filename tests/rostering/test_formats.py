"""Dates and times in each ward's way."""

import datetime as dt

import pytest
from django.utils.formats import date_format

from rostering import formats
from rostering.models import Notice, Ward
from solver_core.toolkit import say, wording
from tests.fixtures.forms import url

EVENING = dt.datetime(2027, 3, 31, 19, 30)
AMERICAN = {"date_format": "mon d, y", "clock": "12h"}


@pytest.mark.parametrize("clock", Ward.Clock)
@pytest.mark.parametrize("dates", Ward.DateFormat)
def test_each_choice_looks_as_its_label(dates, clock):
    with formats.of(Ward(date_format=dates, clock=clock)):
        assert date_format(EVENING, "DATETIME_FORMAT") == f"{dates.label}, {clock.label}"
    assert date_format(EVENING, "DATETIME_FORMAT") == "31 Mar 2027, 19:30"


@pytest.mark.parametrize(
    ("chosen", "text"),
    [
        ({}, "Off 07:00 to 15:00 from Mon 1 Mar to Tue 29 Feb."),
        (AMERICAN, "Off 7:00 AM to 3:00 PM from Mon Mar 1 to Tue Feb 29."),
        ({"date_format": "d.m.y"}, "Off 07:00 to 15:00 from Mon 01.03. to Tue 29.02."),
    ],
)
def test_the_solvers_sentences_follow(chosen, text):
    with formats.of(Ward(**chosen)):
        start, end = map(wording.time, (dt.time(7), dt.time(15)))
        when = wording.span([dt.date(2027, 3, 1), dt.date(2028, 2, 29)])
        said = say("Off %(start)s to %(end)s %(when)s.", start=start, end=end, when=when)
        assert formats.restyled(said) == text
        assert formats.restyled("Mon 1 Mar, a name") == "Mon 1 Mar, a name"


def test_a_page_follows_its_ward_and_the_next_request_does_not(manager_client, ward, month):
    Ward.objects.filter(pk=ward.pk).update(**AMERICAN)
    assert "10:00 PM" in manager_client.get(url("shifts", ward)).text
    assert "Mar 1" in manager_client.get(url("periods", ward)).text
    assert " PM" not in manager_client.get(url("shifts", month.ward)).text
    assert date_format(EVENING) == "31 Mar 2027"


def test_a_notice_follows_its_ward_and_the_apis_dates_do_not(api, ward, roster, cast, clock):
    api.patch(f"wards/{ward.pk}/", AMERICAN)
    answer = api.post(f"rosters/{roster.pk}/publish/", status=200)
    assert answer["start"] == "2027-03-01"
    text = Notice.objects.get(user=cast.nurse).text
    assert "March 1" in text
    assert "7:00 AM" in text
