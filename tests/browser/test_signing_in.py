import pyotp
import pytest
from playwright.sync_api import expect

from rostering.services.accounts import invitations
from tests.fixtures.site import PASSWORD

pytestmark = [pytest.mark.any_database, pytest.mark.filterwarnings("ignore:get_jwt_config")]


def test_single_sign_on(provider, settings, live_server, open_page, check_page, ward, cast):
    provider.set_up(
        settings, live_server.url, NAME="Riverside ID", ROLES=f"manager:{ward.pk}=Leads"
    )
    provider.knows("bo", name="Bo Berg")
    provider.knows("lead", groups=["Leads"])
    page = open_page()
    # The provider's page asks another host for its styles.
    page.route("https://**", lambda route: route.abort())

    def go_through(subject):
        page.get_by_role("button", name="Continue with Riverside ID").click()
        page.get_by_placeholder("sub").fill(subject)
        page.get_by_role("button", name="Authorize").click()
        page.wait_for_url(f"{live_server.url}/**")

    page.goto(ward.get_absolute_url())
    check_page(page)
    go_through("bo")
    expect(page.get_by_role("alert")).to_contain_text("Ask your manager for an invitation")

    page.goto(invitations.invite_nurse(ward.nurses.get(code="n2"), cast.manager))
    go_through("bo")
    assert str(ward.nurses.get(code="n2").user) == "Bo Berg"
    page.goto("/account/")
    expect(page.get_by_text("Single sign-on")).to_be_visible()

    page.context.clear_cookies()
    page.goto("/login/?next=/account/connect/")
    page.get_by_text("Use a Wardplan password").click()
    check_page(page)
    page.get_by_label("Username").fill("Nurse")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_label("Your password").fill(PASSWORD)
    go_through("lead")
    expect(page.get_by_text("From now on you sign in with your work account")).to_be_visible()
    check_page(page)

    settings.PASSWORDS = False
    page.context.clear_cookies()
    page.goto(ward.get_absolute_url())
    expect(page.get_by_label("Password")).to_have_count(0)
    go_through("lead")
    expect(page.get_by_role("heading", name="Cedar", exact=True)).to_be_visible()


def test_a_manager_must_set_up_an_authenticator(settings, open_page, check_page, ward, cast):
    settings.AUTHENTICATOR = "managers"
    page = open_page(cast.manager)
    check_page(page)
    app = pyotp.TOTP(page.locator("code").inner_text().replace(" ", ""))
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_label("Code from the app").fill(app.now())
    page.get_by_role("button", name="Turn on").click()
    expect(page.locator(".recovery-codes li")).to_have_count(10)
    check_page(page)
    spare = page.locator(".recovery-codes li").first.inner_text()

    page.context.clear_cookies()
    page.goto("/account/authenticator/")
    page.get_by_label("Username").fill("manager")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_label("Code", exact=True).fill(spare)
    check_page(page)
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("button", name="Move to another phone")).to_be_visible()
    expect(page.get_by_text("You have 9 recovery codes left").first).to_be_visible()
