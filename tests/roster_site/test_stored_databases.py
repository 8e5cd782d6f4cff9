"""Every release's data must open in this one. scripts/store_database.py stores it."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.urls import reverse
from django.utils.module_loading import import_string
from django_q.models import Schedule

import solver_core
from roster_site import backups
from rostering.models import Membership, Nurse, Period, Roster, Run, Ward

STORED = sorted(Path(__file__).parents[1].glob("databases/*.sqlite3.gz"))


def test_a_database_is_stored():
    assert STORED, "Run scripts/store_database.py"


# A restore migrates on SQLite and then copies the rows, so the newest shows it for PostgreSQL.
@pytest.mark.parametrize(
    "stored",
    [*(pytest.param(each, marks=pytest.mark.any_database) for each in STORED[:-1]), *STORED[-1:]],
    ids=lambda path: path.name,
)
def test_an_earlier_database_opens(transactional_db, client, tmp_path, stored):
    path = tmp_path / "backup"
    path.write_bytes(gzip.decompress(stored.read_bytes()))
    with closing(sqlite3.connect(path)) as database:
        penalties = dict(database.execute("SELECT id, penalty FROM rostering_roster"))
    backups.restore(path, replace=True, say=print)

    rosters = list(Roster.objects.all())
    assert len(penalties) >= 3
    assert {r.pk: solver_core.score(r.problem, r.cells).penalty for r in rosters} == penalties
    client.force_login(Membership.objects.filter(role="manager").earliest("pk").user)
    for each in (*Ward.objects.all(), *rosters, *Period.objects.all(), *Run.objects.all()):
        assert client.get(each.get_absolute_url()).status_code == 200
    nurse = Nurse.objects.exclude(user=None).earliest("pk")
    client.force_login(nurse.user)
    for page in ("my-shifts", "my-requests", "my-swaps"):
        assert client.get(reverse(page, args=[nurse.ward_id])).status_code == 200


@pytest.mark.any_database
def test_a_stored_mail_sweep_still_names_a_function(transactional_db, tmp_path):
    path = tmp_path / "backup"
    path.write_bytes(gzip.decompress(STORED[0].read_bytes()))
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(
            "INSERT INTO django_q_schedule (func, schedule_type, minutes, repeats) "
            "VALUES ('rostering.services.mail.send_due', 'I', 5, -1)"
        )
    backups.restore(path, replace=True, say=print)
    assert import_string(Schedule.objects.get().func)() == 0
