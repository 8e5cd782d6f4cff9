import datetime as dt
from urllib.parse import urlsplit

import pytest
from django.urls import reverse
from icalendar import Calendar

from rostering.models import Token
from rostering.services.changes.publishing import publish
from rostering.services.common import tokens
from rostering.services.problem.problems import build_plan
from rostering.services.versions.rosters import add_version
from tests.fixtures.nurses import signed_in
from tests.fixtures.rosters import march, version


def link_of(nurse):
    return reverse("calendar-feed", args=[tokens.renew_calendar_link(nurse)])


def events(client, link):
    response = client.get(link)
    assert response["Content-Type"] == "text/calendar; charset=utf-8"
    return {event.start.day: event for event in Calendar.from_ical(response.content).events}


def test_the_night_when_the_clocks_go_forward_lasts_seven_hours(client, clock, ward, team, cast):
    period = ward.periods.create(start=march(26), end=march(28))
    cells = {"n1": list("NNN"), "n2": list("DDD"), "n3": list("---")}
    publish(add_version(period, cells, build_plan(period).snapshot(), "edited", None), cast.manager)
    nights = events(client, link_of(team.ana))
    assert [night.duration / dt.timedelta(hours=1) for night in nights.values()] == [8, 7, 8]
    assert nights[27].start == dt.datetime(2027, 3, 27, 21, tzinfo=dt.UTC)


def test_ids_outlast_republishing_and_a_new_link(client, clock, published, team, cast):
    before = events(client, link_of(team.ana))
    draft = version(published.period, n1="DDD-N--", n3="---N-N-")
    link = link_of(team.ana)
    assert events(client, link) == before
    clock(dt.date(2027, 2, 23))
    publish(draft, cast.manager)
    after = events(client, link)
    assert list(after) == [1, 2, 3, 5]
    assert all(event["uid"] == before[day]["uid"] for day, event in after.items())
    assert after[5]["summary"] == "Night"
    assert after[5]["sequence"] > before[5]["sequence"]
    others = events(client, link_of(team.bo))
    assert len({str(each["uid"]) for each in [*after.values(), *others.values()]}) == 9


def test_the_link_is_shown_once_and_can_be_replaced_or_revoked(client, published, team, ward):
    ana, page = signed_in(team.ana.user), reverse("my-calendar", args=[ward.pk])
    first, second = (urlsplit(ana.post(page).context["address"]).path for _ in range(2))
    assert (client.get(first).status_code, client.get(second).status_code) == (404, 200)
    secret = second.split("/")[2]
    assert secret not in ana.get(page).text + str(list(Token.objects.values()))
    assert tokens.find_api_token(secret) is None
    ana.post(reverse("my-calendar-revoke", args=[ward.pk]))
    assert client.get(second).status_code == 404


@pytest.mark.parametrize("name", ["<script>", "=1+1", "A\r\nEND:VEVENT", "A\rB", "a;b,c\\"])
def test_names_stay_text(client, clock, period, team, cast, name):
    period.ward.name = name
    period.ward.save()
    period.ward.shifts.update(name=name)
    publish(version(period), cast.manager)
    found = events(client, link_of(team.ana))
    assert len(found) == 5
    assert found[1]["summary"] == found[1]["location"] == " ".join(name.split())


@pytest.mark.any_database
def test_a_feed_with_no_shifts_has_a_component_and_an_escaped_name(client, ward, team):
    ward.name = "3A, east; a\\b"
    ward.save()
    content = client.get(link_of(team.ana)).content
    for field in (b"NAME", b"X-WR-CALNAME"):
        assert field + rb":Shifts at 3A\, east\; a\\b" in content.split(b"\r\n")
    (zone,) = Calendar.from_ical(content).subcomponents
    assert zone.to_tz(lookup_tzid=False).utcoffset(dt.datetime(2027, 7, 1)) == dt.timedelta()
