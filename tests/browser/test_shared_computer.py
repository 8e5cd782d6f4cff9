"""What the next person at a ward computer can find."""

import os
import shutil
import time

import pytest
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from rostering import sessions
from rostering.models import UnsentForm
from rostering.services.changes import publishing, sickness
from tests.browser.steps import fill, press
from tests.fixtures.rosters import march
from tests.fixtures.site import PASSWORD

STORED = """async () => [localStorage.length, sessionStorage.length,
    (await indexedDB.databases()).length, (await caches.keys()).length]"""


def sign_in(page, user):
    fill(page, {"Username": user.username, "Password": PASSWORD})
    press(page, "Sign in")
    page.wait_for_url(lambda url: "/login/" not in url)


def idle_for(page, seconds):
    """Ages the sign-in on the server, and has the page ask, as when its tab is shown again."""
    for row in Session.objects.all():
        session = SessionStore(row.pk)
        session[sessions.ACTIVE_AT] = time.time() - seconds
        session.save()
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


@pytest.mark.skipif(
    not (shutil.which("chromium") or os.environ.get("CI")),
    reason="The headless shell has no cache for Back",
)
def test_back_shows_nothing_after_signing_out(browser, live_server, cast, period):
    """With the cache for Back, which Playwright turns off, and with no script to help."""
    assert shutil.which("chromium"), "CI must install the whole of Chromium"
    with browser.browser_type.launch(
        executable_path=shutil.which("chromium"),
        ignore_default_args=["--disable-back-forward-cache"],
    ) as usual:
        page = usual.new_page(base_url=live_server.url, java_script_enabled=False)
        address = reverse("period-sickness", args=[period.pk])
        page.goto(address)
        sign_in(page, cast.manager)
        assert "Cedar" in page.content()
        page.locator(".menu summary").click()
        press(page, "Sign out")
        page.wait_for_url("**/login/")
        page.go_back(wait_until="commit")
        assert page.url.endswith(f"/login/?next={address}")


def test_signing_out_clears_other_tabs_and_leaves_nothing_stored(page, cast, roster):
    publishing.publish(roster, cast.manager)
    sickness.mark_absent(roster.period.ward.nurses.get(code="n2"), cast.manager, march(2))
    address = reverse("period-sickness", args=[roster.period_id])
    other = page.context.new_page()
    for tab in (other, page):
        tab.goto(address)
        expect(tab.get_by_text("Bo").locator("visible=true").first).to_be_visible()
    assert page.evaluate(STORED) == [0, 0, 0, 0]
    page.locator(".menu summary").click()
    press(page, "Sign out")
    for tab in (page, other):
        tab.wait_for_url("**/login/**")
    assert "Cedar" not in other.content()
    assert page.evaluate(STORED) == other.evaluate(STORED) == [0, 0, 0, 0]


def test_an_idle_page_warns_clears_itself_and_gives_the_typing_back(page, cast, ward, check_page):
    page.goto(reverse("nurse-edit", args=[ward.nurses.get(code="n2").pk]))
    page.get_by_label("Phone").fill("0123 456")
    page.get_by_label("Senior").check()
    idle_for(page, 14 * 60)
    expect(page.get_by_text("What you typed is kept")).to_be_visible()
    check_page(page)
    with page.expect_response(lambda answer: answer.request.method == "PUT"):
        press(page, "Stay signed in")
    assert not UnsentForm.objects.exists()

    idle_for(page, 16 * 60)
    page.wait_for_url("**/login/**")
    assert page.evaluate(STORED) == [0, 0, 0, 0]
    with page.expect_response(lambda answer: answer.request.method == "PUT"):
        sign_in(page, cast.manager)
    expect(page.get_by_label("Phone")).to_have_value("0123 456")
    expect(page.get_by_label("Senior")).to_be_checked()
    assert not UnsentForm.objects.exists()
    press(page, "Save")
    page.wait_for_url("**/staff/")
    assert ward.nurses.get(code="n2").phone == "0123 456"
