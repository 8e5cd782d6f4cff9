"""What a visitor is told when the proxy is wrong or the disk is full."""

import errno
import os
import sqlite3
from contextlib import closing, contextmanager

import pytest
from django.core.cache.backends.filebased import FileBasedCache
from django.db import OperationalError, connection
from django.test import Client
from django.urls import reverse

from roster_site.logs import Formatter
from rostering.services.solving import queue
from tests.fixtures.site import PASSWORD

pytestmark = pytest.mark.any_database
NAME = "rosters.example.org"


@pytest.fixture
def browser(settings, cast):
    settings.ALLOWED_HOSTS = [NAME]
    return Client(enforce_csrf_checks=True, headers={"Host": NAME})


@pytest.mark.parametrize(
    ("headers", "status", "told"),
    [
        ({"Origin": f"https://{NAME}"}, 403, "X-Forwarded-Proto"),
        (
            {"Origin": f"http://{NAME}:8080"},
            403,
            f":8080, but Wardplan was asked for as http://{NAME}.",
        ),
        ({"Origin": "null"}, 403, "Referrer-Policy"),
        ({"Origin": "http://<b>"}, 403, "http://&lt;b&gt;"),
        ({"Origin": "https://example.com", "Sec-Fetch-Site": "cross-site"}, 403, "another site"),
        ({"Host": "upstream"}, 400, "asked for as upstream, which is not one of its names"),
        ({"Origin": f"http://{NAME}"}, 403, "The form has expired"),
    ],
)
def test_a_refused_form_names_the_cause(browser, headers, status, told):
    browser.get("/login/")
    answer = browser.post("/login/", headers=headers)
    assert answer.status_code == status
    assert told in answer.text


def test_a_browser_on_https_is_not_sent_there_for_ever(browser, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert browser.get("/login/").status_code == 301
    assert (
        "X-Forwarded-Proto" in browser.get("/login/", headers={"Sec-Fetch-Mode": "navigate"}).text
    )
    assert browser.get("/login", headers={"Sec-Fetch-Mode": "navigate"}, secure=True).url


@contextmanager
def no_room():
    """Each write gets SQLite's own error for a full disk, from a database with a limit on pages."""

    def refuse(execute, sql, *rest):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")):
            with closing(sqlite3.connect(":memory:")) as small:
                small.execute("PRAGMA max_page_count = 1")
                try:
                    small.execute("CREATE TABLE more (x)")
                except sqlite3.Error as error:
                    raise OperationalError(*error.args) from error
        return execute(sql, *rest)

    with connection.execute_wrapper(refuse):
        yield


def test_a_page_names_the_full_disk_and_so_do_the_log_and_the_health_check(client, cast, caplog):
    queue.report_alive("host", ready=True)
    assert client.get("/health/").json()["disk"]
    client.raise_request_exception = False
    with no_room():
        answer = client.post("/login/", {"username": "manager", "password": PASSWORD})
    assert answer.status_code == 507
    assert "disk is full" in answer.text
    assert "the disk is full" in Formatter().format(caplog.records[-1])
    health = client.get("/health/")
    assert (health.status_code, health.json()["disk"]) == (503, False)


def test_a_session_that_cannot_be_saved_is_no_bad_request(manager_client, settings):
    settings.SESSION_SAVE_EVERY_REQUEST, manager_client.raise_request_exception = True, False
    with no_room():
        assert manager_client.get(reverse("account")).status_code == 507


def test_the_api_reads_on_and_names_the_full_disk_at_a_write(
    transactional_db, api, ward, monkeypatch
):
    def write(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(FileBasedCache, "_write_content", write)
    api.client.raise_request_exception, path = False, f"/api/v1/wards/{ward.pk}/"
    with no_room():
        assert api.client.get(path).json()["name"] == "Cedar"
        answer = api.client.patch(path, {"name": "Oak"}, content_type="application/json")
    assert (answer.status_code, answer.json()["code"]) == (507, "disk_full")


@pytest.mark.parametrize(
    ("blocks", "free", "files", "free_files", "has_room"),
    [
        (10**6, 10**5, 9, 9, True),
        (10**6, 10, 9, 9, False),
        (10**6, 10**5, 9, 0, False),
        (0, 0, 0, 0, True),
    ],
)
def test_the_health_check_fails_before_the_disk_is_full(
    client, db, monkeypatch, blocks, free, files, free_files, has_room
):
    disk = os.statvfs_result(
        (4096, 4096, blocks, free, free, files, free_files, free_files, 0, 255)
    )
    monkeypatch.setattr(os, "statvfs", lambda _: disk)
    assert client.get("/health/").json()["disk"] == has_room
