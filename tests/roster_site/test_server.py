"""`wardplan serve`, as a real process on a data folder of its own."""

import re
import signal
import socket
import sqlite3
from contextlib import closing

import pytest

from tests.fixtures.visitor import Visitor
from tests.fixtures.worker import COMPILE_SECONDS, family, wait_until, wait_until_gone


def query(path, sql):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return database.execute(sql).fetchall()


def test_a_new_install_prints_its_set_up_link_and_ctrl_c_stops_everything(new_install, tmp_path):
    server, database = new_install.serve(), tmp_path / "wardplan.sqlite3"
    visitor = Visitor(server.address)
    page = visitor.get(re.search(r"/setup/\S+", server.printed)[0])
    assert "Create the first account" in page.text
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "plotly" in visitor.get("/static/plotly/plotly-basic.min.js").text
    assert "DEBUG" not in visitor.get("/no-such-page/").text
    wait_until(
        lambda: query(database, "SELECT 1 FROM rostering_worker WHERE ready"), COMPILE_SECONDS
    )
    assert visitor.get("/health/").json() == {
        "ok": True,
        "database": True,
        "workers": 1,
        "disk": True,
        "solver": True,
    }

    processes = family(server.pid)
    server.send_signal(signal.SIGINT)
    assert server.wait(30) == 0
    wait_until_gone(processes)
    assert not query(database, "SELECT 1 FROM rostering_worker")
    assert not any(path.stat().st_mode & 0o077 for path in (tmp_path / "secret-key", database))
    assert not (tmp_path / "backups").exists()


def test_the_demo_prints_logins_that_work(migrated_install):
    server = migrated_install.serve("--demo", "--no-worker")
    for role in ("Manager", "Nurse"):
        login = re.search(rf"{role} login: (\S+) / (\S+)", server.printed).groups()
        visitor = Visitor(server.address, *login)
        assert "Linden Ward" in visitor.get("/").text
    health = visitor.get("/health/")
    assert (health.status_code, health.json()["workers"]) == (503, 0)


def test_an_upgrade_is_backed_up_first_and_a_downgrade_is_refused(new_install, tmp_path):
    database, axes = (
        tmp_path / "wardplan.sqlite3",
        "SELECT 1 FROM django_migrations WHERE app='axes'",
    )
    new_install.run("manage", "migrate", "rostering")
    assert not database.stat().st_mode & 0o077
    assert "not up to date" in new_install.run("worker", status=2)

    server = new_install.serve("--no-worker")
    [backup] = tmp_path.glob("backups/before-upgrade-*")
    assert str(backup) in server.printed
    assert query(database, axes)
    assert not query(backup, axes)
    assert "Wardplan is running" in new_install.run("restore", backup, "--replace", status=2)

    query(
        database,
        "INSERT INTO django_migrations VALUES (999, 'rostering', '9999_later', '2099-01-01')",
    )
    assert "from a newer Wardplan" in new_install.run("serve", "--port", "0", status=2)


def test_behind_tls_at_a_sub_path_the_check_is_clean_and_cookies_are_secure(migrated_install):
    tls = {"WARDPLAN_HTTPS": "1", "WARDPLAN_URL": "https://example.org:8443/Ward/plan"}
    assert "no issues" in migrated_install.run("manage", "check", "--deploy", **tls)

    server = migrated_install.serve("--no-worker", **tls)
    assert "at https://example.org:8443/Ward/plan/setup/" in server.printed
    visitor, login = Visitor(server.address), "/Ward/plan/login/"
    assert visitor.get(login, allow_redirects=False).headers["Location"].startswith("https:")
    for path in ("/health/", "/Ward/plan/health/"):
        assert visitor.get(path, allow_redirects=False).json()["database"]
    visitor.headers.update({"X-Forwarded-Proto": "https", "Host": "example.org:8443"})
    page = visitor.get(login, allow_redirects=False)
    assert "Secure" in page.headers["Set-Cookie"]
    assert "Path=/Ward/plan/;" in page.headers["Set-Cookie"]
    assert "max-age" in page.headers["Strict-Transport-Security"]
    links = re.findall(r'(?:href|src|action)="(/[^"]*)"', page.text)
    assert links and all(it.startswith("/Ward/plan/") and visitor.get(it).ok for it in links)
    assert visitor.get("/Ward/plan/", allow_redirects=False).headers["Location"].startswith(login)


def test_a_port_in_use_gets_one_clear_line(new_install):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        printed = new_install.run("serve", "--port", port, status=2)
    assert printed.startswith(f"Cannot listen on 127.0.0.1, port {port}")


@pytest.mark.parametrize("scheme", ["postgresql", "mysql", "nonsense"])
def test_a_wrong_database_gets_one_line_without_its_password(new_install, tmp_path, scheme):
    url = f"{scheme}://ward:hunter2@/plan?host={tmp_path}"
    [line] = new_install.run("worker", status=2, DATABASE_URL=url).splitlines()
    assert "database" in line.lower()
    assert "hunter2" not in line
