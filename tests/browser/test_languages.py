"""German has the longest words."""

from django.urls import reverse
from playwright.sync_api import expect

from tests.fixtures.forms import url

FITS = "() => document.documentElement.scrollWidth <= 375"
IS_CUT = "labels => labels.some(each => each.scrollWidth > each.clientWidth)"


def in_german_on_a_phone(page):
    page.goto(reverse("language"))
    page.get_by_label("Language").select_option("de")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("html")).to_have_attribute("lang", "de")
    page.set_viewport_size({"width": 375, "height": 800})
    return page


def test_the_fullest_pages_fit_a_phone_in_german(open_page, published, period, ward, cast):
    pages = {
        cast.manager: {
            ward: "ward ward-settings contracts cover staff ward-requests",
            period: "period period-sickness",
            published: "roster",
        },
        cast.nurse: {ward: "my-requests my-request-add my-swaps my-shifts"},
    }
    for user, subjects in pages.items():
        page = in_german_on_a_phone(open_page(user))
        for subject, names in subjects.items():
            for name in names.split():
                assert page.goto(url(name, subject)).ok
                assert page.evaluate(FITS), name
    assert not page.locator(".own-tabs a > span").evaluate_all(IS_CUT)
