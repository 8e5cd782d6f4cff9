"""`wardplan serve`, as a real process on a data folder of its own."""

import re
import signal
import socket
import sqlite3
import subprocess
from contextlib import closing, contextmanager
from itertools import takewhile
from urllib.request import urlopen

import pytest
from django.contrib.auth.hashers import PBKDF2PasswordHasher

from rostering.processes import start_module
from tests.fixtures.worker import wait_until


@pytest.fixture(autouse=True)
def fresh_install(monkeypatch, tmp_path):
    monkeypatch.setenv("WARDPLAN_DATA_DIR", str(tmp_path))
    monkeypatch.delenv("DJANGO_SETTINGS_MODULE", raising=False)
    monkeypatch.delenv("DATABASE_URL", raising=False)


@contextmanager
def serving(*arguments):
    """Yields what the server printed, then presses Ctrl-C."""
    command = ("roster_site.server", "serve", "--port", "0", *arguments)
    with start_module(*command, stdout=subprocess.PIPE) as server:
        try:
            yield "".join(takewhile(lambda line: "Data is kept" not in line, server.stdout))
        finally:
            server.send_signal(signal.SIGINT)
        # Every descendant shares this pipe, so it only ends once all of them have.
        server.communicate(timeout=30)
        assert server.returncode == 0


def query(folder, sql):
    with closing(sqlite3.connect(folder / "wardplan.sqlite3")) as database:
        return database.execute(sql).fetchall()


def test_a_new_install_prints_its_set_up_link_and_stops_cleanly(tmp_path):
    with serving() as printed:
        address, link = re.findall(r"http://\S+", printed)
        with urlopen(link) as response:
            assert b"Create the first account" in response.read()
            assert "default-src 'self'" in response.headers["Content-Security-Policy"]
        with urlopen(f"{address}static/plotly/plotly.min.js") as response:
            assert b"plotly" in response.read()
        wait_until(lambda: query(tmp_path, "SELECT 1 FROM rostering_worker WHERE ready"), 300)
    assert not query(tmp_path, "SELECT 1 FROM rostering_worker")
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0


def test_the_demo_prints_a_login_that_works(tmp_path):
    with serving("--demo") as printed:
        name, password = re.search(r"Manager login: (\S+) / (\S+)", printed).groups()
    hashes = dict(query(tmp_path, "SELECT username, password FROM rostering_user"))
    assert PBKDF2PasswordHasher().verify(password, hashes[name])


def test_a_port_in_use_gets_one_clear_line(capfd):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert start_module("roster_site.server", "serve", "--port", port).wait(30) == 2
    assert f"Cannot listen on 127.0.0.1, port {port}" in capfd.readouterr().err
