"""From a short shift to a loan, and from rates and patients to what a roster needs and costs."""

from django.urls import reverse
from playwright.sync_api import expect

from rostering.services.changes.sickness import mark_absent
from tests.fixtures.reports import put_out
from tests.fixtures.rosters import march


def test_the_office_finds_someone_for_a_short_shift_and_lends_her(
    published, linked, ward, cast, clock, open_page, check_page
):
    put_out(linked.period, {"m1": "DDD-DDD", "m2": "DDDDN--", "m3": "NNNN-NN"})
    mark_absent(ward.nurses.get(code="n1"), cast.manager, march(2))
    clock(march(1))
    page = open_page(linked.office)
    page.goto(linked.hospital.get_absolute_url())
    page.get_by_role("link", name="−1").first.click()
    check_page(page)
    page.get_by_role("link", name="Lend Eli").click()
    page.get_by_role("button", name="Lend").click()
    expect(page.get_by_text("The other ward can roster the nurse")).to_be_visible()
    assert ward.nurses.get(name="Eli").loans.get().last_day == march(2)
    page.get_by_role("link", name="Reports").click()
    page.wait_for_selector(".barlayer .point")
    check_page(page)


def test_a_manager_enters_patients_and_rates(roster, clock, ward, cast, open_page, check_page):
    page = open_page(cast.manager)
    page.goto(reverse("cover", args=[ward.pk]))
    page.get_by_role("link", name="Follow expected patients").click()
    page.get_by_label("Patients for each nurse").first.fill("6")
    check_page(page)
    page.get_by_role("button", name="Save").click()
    page.get_by_role("spinbutton").first.fill("27")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("5 nurses")).to_be_visible()
    check_page(page)
    page.get_by_role("link", name="Reports").click()
    page.get_by_role("link", name="Rates and budget").click()
    page.get_by_label("Staff").fill("20")
    page.get_by_label("Amount").fill("8000")
    check_page(page)
    page.get_by_role("button", name="Save").click()
    page.goto(roster.get_absolute_url())
    page.get_by_role("link", name="Cost").click()
    expect(page.locator(".stats .error")).to_contain_text("273.55")
    check_page(page)
