from django.urls import reverse
from playwright.sync_api import expect

from rostering.models import Pattern
from tests.browser.steps import fill, follow, press


def test_a_manager_sets_up_a_team_rota(birch, page, check_page):
    for name in ("Ann", "Bea"):
        birch.hire(name)
    page.goto(reverse("staff", args=[birch.ward.pk]))
    follow(page, "Working patterns")
    follow(page, "Add a pattern")
    first, second = (page.get_by_role("group", name=f"Week {n}", exact=True) for n in (1, 2))
    expect(second).to_be_hidden()
    fill(page, {"Name": "Team A", "From": "2027-03-01", "Repeats every": "2 weeks"})
    first.get_by_label("Mon").select_option(label="No nights")
    first.get_by_role("button", name="All as Monday").click()
    second.get_by_label("Mon").focus()
    for key in ("N", "Tab", "F"):
        page.keyboard.press(key)
    second.get_by_label("Wed").select_option(label="Only the ticked shifts")
    for name in ("Late", "Night", "Ann", "Bea"):
        page.get_by_role("checkbox", name=name).check()
    press(page, "Start them a week apart")
    check_page(page)
    press(page, "Save")
    expect(page.get_by_text("Bea (from week 2)")).to_be_visible()
    assert Pattern.objects.get().days == [*[["E", "L"]] * 7, "N", "-", ["L", "N"], *[None] * 4]
    page.goto(reverse("period-requests", args=[birch.period.pk]))
    expect(page.get_by_role("img", name="Working pattern: Night", exact=True)).to_have_count(2)
    check_page(page)


def test_a_bank_nurse_offers_days_on_her_phone(birch, open_page, cast, check_page):
    kim = birch.hire("Kim", "bank", user=cast.nurse)
    page = open_page(cast.nurse)
    page.set_viewport_size({"width": 375, "height": 700})
    follow(page, "Say when you can work")
    follow(page, "Mar ›")
    for day, shift in (("Tue 2 ", "Any"), ("Wed 3 ", "Any"), ("Wed 3 ", "Night")):
        page.get_by_role("group", name=f"{day}Mar").get_by_label(shift).check()
    check_page(page)
    press(page, "Save March")
    expect(page.get_by_text("Saved.", exact=True)).to_be_visible()
    assert [(each.date.day, each.shifts) for each in kim.offers.all()] == [(2, []), (3, ["N"])]
