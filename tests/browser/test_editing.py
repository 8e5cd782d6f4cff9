import re

from django.urls import reverse
from playwright.sync_api import expect

from rostering.services.problem.problems import build_plan
from rostering.services.versions.rosters import add_version
from tests.fixtures.rosters import march, rows, version


def cell(page, nurse, day):
    return page.locator(f'[data-nurse="{nurse}"] [data-date="{march(day)}"]')


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def saved(page, revision):
    expect(page.locator("#roster")).to_have_attribute("data-revision", str(revision))


def test_editing_by_keyboard(page, roster, check_page):
    page.goto(roster.get_absolute_url())
    page.get_by_role("button", name="Redo").focus()
    press(page, "Tab")
    expect(cell(page, "n1", 1)).to_be_focused()

    press(page, "ArrowDown ArrowDown End n")
    expect(page.locator("#total-penalty")).to_have_text("19")
    expect(page.locator("#edit-status")).to_contain_text("Cy on 7 March: free to Night")
    expect(cell(page, "n3", 7)).to_be_focused()

    press(page, "* ArrowUp ArrowLeft / ArrowUp Enter ArrowLeft Delete")
    saved(page, 4)
    assert rows(roster) == {"n1": "DDDD-D-", "n2": "NNN---D", "n3": "---NNNN"}
    expect(cell(page, "n3", 7)).to_have_attribute("title", "Night, pinned, costs points")

    press(page, "ArrowLeft ArrowDown Enter Home")
    check_page(page)
    press(page, "Enter")
    expect(page.locator("#edit-status")).to_contain_text("Breaks a must")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Breaks a must")

    press(page, "Control+z " * 5)
    saved(page, 10)
    expect(page.locator("#total-penalty")).to_have_text("115")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    expect(page.locator('#roster tbody [tabindex="0"]')).to_have_count(1)


def test_a_code_that_starts_another_waits_for_the_next_key(page, period, ward):
    ward.shifts.create(code="DH", start="07:00", end="19:00")
    draft = version(period)
    page.goto(draft.get_absolute_url())
    cell(page, "n1", 6).focus()
    press(page, "d h ArrowRight d ArrowDown x")
    saved(page, 2)
    assert rows(draft)["n1"] == "DDDDD" + "DH" + "D"


def test_editing_a_published_roster_by_mouse_goes_on_in_a_draft(published, page, clock):
    clock(march(3))
    page.goto(published.get_absolute_url())
    cell(page, "n1", 2).click()
    expect(page.locator("#edit-status")).to_contain_text("already past")
    cell(page, "n3", 7).click()
    page.get_by_role("menuitem", name="Night").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Version 2")
    page.keyboard.down("Alt")
    cell(page, "n2", 6).drag_to(cell(page, "n1", 6))
    saved(page, 2)
    draft = published.period.rosters.get(number=2)
    assert page.url.endswith(draft.get_absolute_url())
    assert rows(draft) == {"n1": "DDDDDD-", "n2": "NNN---D", "n3": "---NNNN"}


def test_two_managers_edit_one_draft_and_neither_loses_work(page, open_page, roster, cast):
    other = open_page(cast.second_manager)
    # The second manager's page hears nothing, as if both typed in the same moment.
    other.route("**/changes/*", lambda route: route.abort())
    for window in (page, other):
        window.goto(roster.get_absolute_url())
    cell(page, "n3", 7).press("n")
    saved(page, 1)
    cell(other, "n3", 7).press("d")
    expect(other.locator("#edit-status")).to_contain_text("manager has just changed Cy")
    expect(cell(other, "n3", 7)).to_have_text("N")

    cell(other, "n1", 5).press("Delete")
    saved(other, 2)
    expect(cell(page, "n1", 5)).to_have_attribute("data-shift", "-", timeout=15_000)
    cell(page, "n1", 7).press("d")
    saved(page, 3)
    assert rows(roster) == {"n1": "DDDD--D", "n2": "NNN--DD", "n3": "---NNNN"}


def test_edits_made_offline_are_sent_again(page, roster):
    page.goto(roster.get_absolute_url())
    page.context.set_offline(True)
    cell(page, "n3", 7).press("n")
    expect(page.locator("#edit-status")).to_contain_text("not saved yet")
    page.route("**/*", lambda route: route.fulfill(status=507))
    page.context.set_offline(False)
    expect(page.locator("#edit-status")).to_contain_text("disk is full", timeout=15_000)
    page.unroute("**/*")
    expect(page.locator("#total-penalty")).to_have_text("19", timeout=15_000)


def test_a_long_roster_prints_in_landscape_with_its_dates_on_every_page(page, period, ward):
    contract = ward.contracts.get()
    for number in range(4, 50):
        ward.nurses.create(code=f"n{number}", contract=contract)
    plan = build_plan(period)
    cells = {nurse.id: list("DDNN---") for nurse in plan.problem.nurses}
    draft = add_version(period, cells, plan.snapshot(), "edited", None)
    page.goto(reverse("roster-print", args=[draft.pk]))
    boxes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True))
    assert len(boxes) == 2
    assert all(abs(int(wide) - 842) < 2 and abs(int(high) - 595) < 2 for wide, high in boxes)
    ward.paper = "Letter"
    ward.save()
    page.reload()
    assert re.search(rb"/MediaBox \[0 0 792 612\]", page.pdf(prefer_css_page_size=True))
    page.emulate_media(media="print")
    expect(page.locator(".sheet thead")).to_have_css("display", "table-header-group")
