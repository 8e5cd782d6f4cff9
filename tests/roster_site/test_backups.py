"""`wardplan backup` and `restore`."""

import errno
import fcntl
import json
import os
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.db import connection, transaction

from roster_site import backups, in_use
from rostering.models import Ward
from rostering.services.solving import queue, runs
from tests.fixtures.visitor import Visitor
from tests.fixtures.worker import TEST_USERS


@pytest.fixture
def backup(wardplan, published, month, manager_client, cast, tmp_path_factory):
    runs.start_run(month, cast.manager)
    Ward.objects.create(name="Zürich 'Süd'\n%s ☃")
    path = tmp_path_factory.mktemp("backups") / "wardplan.sqlite3"
    assert wardplan.run("backup", path) == f"{path}\n"
    return path


def query(path, sql):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return database.execute(sql).fetchall()


def everything(commands, **environment):
    apps = ("rostering", "auth", "contenttypes", "axes")
    return json.loads(commands.run("manage", "dumpdata", "--all", *apps, **environment))


@pytest.mark.any_database
def test_data_comes_back_whole_on_postgresql_and_from_there_on_sqlite(
    backup, wardplan, new_install, postgres, tmp_path
):
    original, moved = everything(wardplan), {"DATABASE_URL": postgres.url, **TEST_USERS}
    new_install.run("restore", backup, **moved)
    assert everything(new_install, **moved) == original

    new_install.run("restore", new_install.run("backup", **moved).strip())
    assert everything(new_install) == original

    manager = Visitor(new_install.serve("--no-worker", **moved).address, "manager")
    made = manager.submit("/wards/new/", name="Elm", template="empty", time_zone="UTC")
    assert made.status_code == 302, "new rows get numbers past the restored ones"

    # From another host, which shares only the database.
    elsewhere = {**moved, "WARDPLAN_DATA_DIR": tmp_path / "elsewhere"}
    assert "is running" in new_install.run("restore", backup, "--replace", status=2, **elsewhere)


def test_a_backup_is_private_and_signs_nobody_in(backup, manager_client):
    assert [each.name for each in backup.parent.iterdir()] == [backup.name]
    assert backup.stat().st_mode & 0o077 == 0
    assert manager_client.session.session_key.encode() not in backup.read_bytes()


def test_a_backup_is_of_one_instant_while_the_site_writes(wardplan, cast, tmp_path):
    done = threading.Event()

    def write():
        while not done.wait(0.005):
            with transaction.atomic():
                Ward.objects.create(name="New").memberships.create(user=cast.nurse, role="nurse")
        connection.close()

    with ThreadPoolExecutor() as pool:
        writing = pool.submit(write)
        try:
            wardplan.run("backup", tmp_path / "backup")
        finally:
            done.set()
        writing.result()
    wards = query(tmp_path / "backup", "SELECT id FROM rostering_ward ORDER BY 1")
    assert wards == query(
        tmp_path / "backup", "SELECT ward_id FROM rostering_membership ORDER BY 1"
    )
    assert len(wards) > 1


def test_nothing_is_replaced_unasked_or_under_a_worker(backup, wardplan):
    assert "exists already" in wardplan.run("backup", backup, status=2)
    assert "--replace" in wardplan.run("restore", backup, status=2)
    queue.report_alive("host", ready=True)
    assert "Stop the site" in wardplan.run("restore", backup, "--replace", status=2)


@pytest.mark.any_database
def test_a_site_does_not_start_during_a_restore():
    with (
        in_use._locked(fcntl.LOCK_EX, ""),
        pytest.raises(in_use.InUse, match="under way"),
        in_use.shared(),
    ):
        pass
    with in_use.shared(), in_use.shared():
        pass


@pytest.mark.parametrize("free_blocks", [0, 10_000])
def test_a_backup_with_no_room_says_so_and_leaves_nothing(
    transactional_db, tmp_path, monkeypatch, free_blocks
):
    """With no room it is not begun. With a little, the disk fills while it is written."""

    def copy(*_):
        assert free_blocks
        raise OSError(errno.ENOSPC, "No space left on device")

    disk = os.statvfs_result((4096, 4096, 10**6, free_blocks, free_blocks, 9, 9, 9, 0, 255))
    monkeypatch.setattr(os, "statvfs", lambda _: disk)
    monkeypatch.setattr(backups, "copy", copy)
    with pytest.raises(backups.BackupError, match=f"disk is full.*{tmp_path}"):
        backups.back_up(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.any_database
def test_replaced_data_is_kept_even_if_it_is_damaged(backup, new_install, tmp_path):
    live, names = tmp_path / "wardplan.sqlite3", "SELECT name FROM rostering_ward"
    live.write_bytes(b"ruined" * 1000)
    new_install.run("restore", backup, "--replace")
    assert [each.read_bytes()[:6] for each in tmp_path.glob("*.damaged-*")] == [b"ruined"]

    query(live, "UPDATE rostering_ward SET name = 'Renamed'")
    new_install.run("restore", backup, "--replace")
    assert query(live, names) == query(backup, names)
    [kept] = tmp_path.glob("backups/before-restore-*")
    assert set(query(kept, names)) == {("Renamed",)}


@pytest.mark.any_database
def test_a_bad_file_restores_nothing(backup, new_install, tmp_path):
    whole = backup.read_bytes()
    query(backup, "DELETE FROM rostering_period")
    orphans = backup.read_bytes()
    backup.write_bytes(whole)
    query(backup, "INSERT INTO django_migrations VALUES (999, 'rostering', '9999_x', '2099-01-01')")
    for content, cause in (
        (backup.read_bytes(), "newer Wardplan"),
        (b"", "not a Wardplan backup"),
        (b"name,shift\n" * 100, "not a backup"),
        (whole[: len(whole) // 2], "damaged"),
        (orphans, "damaged"),
    ):
        backup.write_bytes(content)
        [line] = new_install.run("restore", backup, status=2).splitlines()
        assert cause in line
    assert [each.name for each in tmp_path.iterdir()] == ["secret-key"]


@pytest.mark.any_database
def test_a_restore_that_fails_midway_leaves_postgresql_as_it_was(backup, new_install, postgres):
    new_install.run("restore", backup, DATABASE_URL=postgres.url)
    before = postgres.query("SELECT * FROM rostering_roster")
    # SQLite does not hold a column to its length.
    query(backup, f"UPDATE rostering_roster SET note = '{'x' * 501}'")
    printed = new_install.run("restore", backup, "--replace", status=2, DATABASE_URL=postgres.url)
    assert "too long" in printed
    assert postgres.query("SELECT * FROM rostering_roster") == before
