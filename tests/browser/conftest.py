"""Chromium on the live site. Ask for the `worker` fixture too where a run must be solved."""

import os
import shutil

import pytest
from axe_playwright_python.base import AXE_SCRIPT, AxeResults
from playwright.sync_api import sync_playwright

from tests.fixtures.site import PASSWORD

DESK = {"width": 1440, "height": 900}
# Only the faults come back, since the whole report takes longer to send than to make.
RUN_AXE = "axe.run({resultTypes: ['violations']}).then(({violations}) => ({violations}))"


@pytest.fixture(scope="module")
def browser(django_db_setup):
    # The shell is the same engine without the browser around it, and takes half the time.
    found = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    path = os.environ.get("WARDPLAN_CHROMIUM") or found
    if not path:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("No Chromium: install it, or set WARDPLAN_CHROMIUM")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright runs an event loop in this thread, which Django takes for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def open_page(browser, live_server):
    """Opens a window of its own, signed in as the user if one is given.

    The test fails if a script throws, the content security policy blocks anything, or the server
    answers with an error of its own.
    """
    contexts, faults = [], []

    def open_as(user=None):
        contexts.append(browser.new_context(base_url=live_server.url, viewport=DESK))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
        # 507 is a full disk, which only a test's own route can answer.
        page.on("response", lambda it: 500 <= it.status < 507 and faults.append(it.url))
        if user:
            page.goto("/login/")
            page.get_by_label("Username").fill(user.username)
            page.get_by_label("Password").fill(PASSWORD)
            page.get_by_role("button", name="Sign in").click()
            page.wait_for_url(lambda url: "/login/" not in url)
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def page(open_page, cast):
    """A window in which the manager is signed in."""
    return open_page(cast.manager)


@pytest.fixture
def check_page():
    """Asserts that axe finds no fault on the page, and that it fits a phone's width."""

    def check(page):
        page.wait_for_load_state()
        page.evaluate(AXE_SCRIPT)
        results = AxeResults(page.evaluate(RUN_AXE))
        assert not results.violations_count, f"{page.url}\n{results.generate_report()}"
        size = page.viewport_size
        page.set_viewport_size({"width": 375, "height": 800})
        page.wait_for_function("() => document.documentElement.scrollWidth <= 375", timeout=5000)
        page.set_viewport_size(size)

    return check
