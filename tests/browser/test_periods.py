import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.fixtures.rosters import march

pytestmark = pytest.mark.usefixtures("clock")


def test_requests_are_entered_and_decided_by_keyboard_and_mouse(page, period, ward, check_page):
    bo = ward.nurses.get(code="n2")
    leave = bo.requests.create(kind="leave", date=march(6), until=march(7), note="A wedding")
    page.goto(reverse("ward-requests", args=[ward.pk]))
    check_page(page)
    page.goto(reverse("period-requests", args=[period.pk], query={"nurse": bo.pk}))

    def cell(day):
        return page.locator(f'#nurse-{bo.pk} [data-date="{march(day)}"]')

    for key in ("o", "ArrowRight", "l", "ArrowRight", "w", "Delete"):
        page.keyboard.press(key)
    expect(page.locator("#grid-status")).to_contain_text("Removed: Bo, Day on")
    expect(cell(3)).to_be_focused()
    assert [cell(day).inner_text() for day in (1, 2, 3)] == ["Off", "Lv", ""]
    expect(page.locator("#staffing tr").nth(1)).to_contain_text("too few")
    check_page(page)

    page.locator("#undecided").get_by_role("button", name="Bo").click()
    expect(page.get_by_role("dialog")).to_contain_text("A wedding")
    page.get_by_role("button", name="Approve").click()
    expect(page.locator("#undecided")).to_be_hidden()
    expect(cell(6)).to_be_focused()
    assert bo.requests.get(pk=leave.pk).state == "approved"

    cell(5).click()
    page.get_by_label("What").select_option(label="Not Night")
    page.get_by_label("Importance").select_option(label="Must")
    check_page(page)
    page.get_by_role("button", name="Add").click()
    expect(cell(5).get_by_role("img")).to_have_accessible_name("Not Night, must")


def test_a_period_is_opened_and_given_its_history(page, ward, check_page):
    page.goto(reverse("periods", args=[ward.pk]))
    check_page(page)
    page.get_by_role("link", name="Open a period").click()
    page.get_by_role("button", name="Open the period").click()
    expect(page.get_by_text("is not published yet")).to_be_visible()
    check_page(page)

    page.get_by_role("link", name="History").last.click()
    page.get_by_role("link", name="Paste a grid").click()
    page.get_by_label("Paste the cells").fill("\t6\t7\nAna\tD\tNS\nBo\tAL\t\n")
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("What is “NS”").select_option(label="Night")
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_text("Not in the grid: Cy")).to_be_visible()
    check_page(page)
    page.get_by_role("button", name="Save the history").click()
    expect(page.locator(".history .chip")).to_have_text(["D", "N"])
    check_page(page)
