"""A PostgreSQL server whose processes are frozen. Its host still acknowledges every packet."""

import os
import signal
import threading
from contextlib import closing, contextmanager

import pytest
from django.db import OperationalError
from django.db.utils import ConnectionHandler

from roster_site import environment
from roster_site.postgresql import base
from rostering import outages
from tests.fixtures.worker import living

RESCUE_SECONDS = 60


@pytest.fixture
def database(postgres, monkeypatch, tmp_path, django_db_blocker):
    monkeypatch.setattr(base, "SILENCE_SECONDS", 0.2)
    monkeypatch.setattr(base.DatabaseWrapper, "_resting_until", 0.0)
    monkeypatch.setenv("DATABASE_URL", f"{postgres.url}?connect_timeout=2")
    handler = ConnectionHandler({"default": environment.database(tmp_path)})
    with django_db_blocker.unblock(), closing(handler["default"]) as database:
        yield database


def ask(database, sql="SELECT pg_backend_pid()"):
    with database.cursor() as cursor:
        return cursor.execute(sql).fetchone()[0]


@contextmanager
def frozen(*pids):
    def send(number):
        for pid in pids:
            os.kill(pid, number)

    # So that a query which waits for ever fails the test, by being answered.
    rescue = threading.Timer(RESCUE_SECONDS, send, [signal.SIGCONT])
    rescue.start()
    try:
        send(signal.SIGSTOP)
        yield
    finally:
        rescue.cancel()
        send(signal.SIGCONT)


def test_a_frozen_server_fails_the_query_and_the_next_at_once(database):
    own = ask(database)
    [server] = (each.parent for each in living() if each.pid == own)
    with frozen(server, own):
        with pytest.raises(OperationalError) as caught:
            ask(database)
        assert outages.explain(caught.value).status == 503
        database.close()
        with pytest.raises(OperationalError, match="a moment ago"):
            ask(database)
    base.DatabaseWrapper._resting_until = 0.0
    assert ask(database) != own


def test_one_frozen_connection_is_replaced_before_a_request_uses_it(database):
    own = ask(database)
    with frozen(own):
        database.close_if_unusable_or_obsolete()
        assert ask(database) != own


def test_a_slow_query_is_waited_for(database):
    assert ask(database, "SELECT 7 FROM pg_sleep(0.9)") == 7


def test_a_lost_host_is_left_to_tcp(database):
    database.ensure_connection()
    assert database.connection.info.get_parameters()["tcp_user_timeout"] == "30000"


def test_postgresqls_errors_are_told_apart(database):
    for state, status in (("disk_full", 507), ("admin_shutdown", 503), ("deadlock_detected", None)):
        with pytest.raises(OperationalError) as caught:
            ask(database, f"DO $$ BEGIN RAISE {state}; END $$")
        found = outages.explain(caught.value)
        assert (found and found.status) == status
