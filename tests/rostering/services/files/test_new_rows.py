import datetime as dt

import pytest
from django.db import IntegrityError, connection
from django.db.models import DateField

from rostering.models import Holiday, Pin, Request, Ward
from rostering.services.files import new_rows
from rostering.services.files.importing import import_problem
from solver_core import problem_from_dict
from tests.fixtures.site import SMALL_WARD


def test_an_upload_prepares_its_many_rows_before_the_transaction(cast, monkeypatch):
    def prepare(field, *arguments, usual=DateField.get_db_prep_value, **options):
        if field.model in (Request, Pin):
            depths.add(len(connection.atomic_blocks))
        return usual(field, *arguments, **options)

    depths = set()
    monkeypatch.setattr(DateField, "get_db_prep_value", prepare)
    import_problem(problem_from_dict(SMALL_WARD), cast.manager)
    assert depths == {len(connection.atomic_blocks)}


def test_rows_keep_their_order_over_several_statements(db):
    new, dates = new_rows.NewRows(), [dt.date(2027, 1, 1) + dt.timedelta(n) for n in range(700)]
    [ward] = new.keep("ward", [Ward(name="Oak")])
    new.add(Holiday, (Holiday(ward=ward, date=date) for date in dates))
    new.store()
    assert [each.date for each in ward.holidays.order_by("pk")] == dates


def test_an_upload_that_fails_while_it_is_stored_leaves_nothing(cast, monkeypatch):
    def insert(model, *rest, usual=new_rows._insert):
        if model is Pin:
            raise IntegrityError
        usual(model, *rest)

    monkeypatch.setattr(new_rows, "_insert", insert)
    with pytest.raises(IntegrityError):
        import_problem(problem_from_dict(SMALL_WARD), cast.manager)
    assert not Ward.objects.filter(name="Cedar")
