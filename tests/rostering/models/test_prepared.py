"""A prepared query gives what the same query gives when Django builds it afresh."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from django.db import connection
from django.utils import timezone

from rostering.models import Nurse, Request, User
from rostering.models.prepared import prepared
from tests.fixtures.rosters import march


def requests(ward, code, first, before):
    found = Request.objects.filter(nurse__ward=ward, until__gte=first, created_at__lt=before)
    return found.exclude(nurse__code=code).select_related("nurse")


def test_it_is_built_once_and_gives_the_same_rows_for_any_arguments(ward):
    built = []
    quick = prepared(lambda *values: built.append(values) or requests(*values))
    instants = (timezone.now(), timezone.now() - dt.timedelta(hours=1))
    sizes = set()
    for values in product((ward.pk, 0), ("n1", "%s'"), (march(1), march(3)), instants):
        expected = [(each, each.until, each.nurse.code) for each in requests(*values)]
        assert [(each, each.until, each.nurse.code) for each in quick(*values)] == expected
        sizes.add(len(expected))
    assert (len(built), sizes) == (1, {0, 1, 2, 3})


def test_it_keeps_no_row(ward):
    names = prepared(lambda pk: Nurse.objects.filter(ward=pk).values_list("name", flat=True))
    assert names(ward.pk) == ["Ana", "Bo", "Cy"]
    ward.nurses.filter(code="n2").update(name="Bea")
    assert names(ward.pk) == ["Ana", "Bea", "Cy"]


def test_nothing_and_a_number_past_any_column_are_answered_too(ward):
    nurses = prepared(lambda user: Nurse.objects.filter(user=user).values_list("code", flat=True))
    assert (nurses(None), nurses(10**30), nurses(2**63 - 1)) == (["n2", "n3"], [], [])


@pytest.mark.any_database
def test_threads_get_their_own_rows(cast, transactional_db):
    name_of = prepared(lambda pk: User.objects.filter(pk=pk).values_list("username", flat=True))

    def ask(user):
        try:
            return {name for _ in range(200) for name in name_of(user.pk)}
        finally:
            connection.close()

    users = list(User.objects.all())
    with ThreadPoolExecutor(len(users)) as pool:
        assert list(pool.map(ask, users)) == [{user.username} for user in users]
