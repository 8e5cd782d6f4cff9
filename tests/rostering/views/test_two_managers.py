"""Two managers with the same set-up form open."""

import pytest
from django.db import connection

from tests.fixtures.forms import fields_of, url
from tests.fixtures.nurses import signed_in

FORMS = {
    "nurse-edit": (lambda ward: ward.nurses.first(), {"skills": []}, "nothing"),
    "contract-edit": (lambda ward: ward.contracts.get(), {"minutes_per_week": "37:30"}, "37.5"),
    "rule-edit": (lambda ward: ward.rules.last(), {"weight": "must"}, "Must"),
    "shift-edit": (lambda ward: ward.shifts.first(), {"name": "Early"}, "Early"),
    "cover-week": (lambda ward: ward.shifts.first(), {"minimum_Monday": 2}, "2"),
    "ward-settings": (lambda ward: ward, {"time_zone": "America/New_York"}, "America/New York"),
    "period-edit": (lambda ward: ward.periods.get(), {"deadline": "2027-02-20"}, "20 Feb 2027"),
}


@pytest.mark.parametrize("route", FORMS)
def test_the_second_to_save_is_told_what_the_first_changed(manager_client, ward, route):
    subject, change, shown = FORMS[route]
    address = url(route, subject(ward))
    opened = fields_of(manager_client.get(address))
    assert manager_client.post(address, opened | change).status_code == 302
    saved = fields_of(manager_client.get(address))

    refused = manager_client.post(address, opened)
    (field,) = change
    assert refused.context["form"].errors[field][0].endswith(f"changed this to: {shown}")
    assert "Not saved yet" in refused.text
    assert fields_of(manager_client.get(address))["stamp"] == saved["stamp"]

    assert manager_client.post(address, fields_of(refused)).status_code == 302
    assert fields_of(manager_client.get(address)).get(field) == opened.get(field)


@pytest.mark.parametrize("route", FORMS)
def test_a_save_that_waited_for_another_does_not_undo_it(manager_client, ward, cast, route):
    subject, change, _shown = FORMS[route]
    address, colleague = url(route, subject(ward)), signed_in(cast.second_manager)
    opened = fields_of(manager_client.get(address))
    theirs = [opened | change]

    def colleague_gets_there_first(execute, sql, *rest):
        if sql.startswith("SAVEPOINT") and theirs:
            assert colleague.post(address, theirs.pop()).status_code == 302
        return execute(sql, *rest)

    with connection.execute_wrapper(colleague_gets_there_first):
        refused = manager_client.post(address, opened)
    assert "Not saved yet" in refused.text
