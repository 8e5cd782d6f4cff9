"""A manager's month through forms alone, from no account to the next period's roster."""

import datetime as dt

from django.urls import reverse
from playwright.sync_api import expect

from rostering.services.accounts import accounts
from tests.browser.steps import fill, follow, press

NAMES = ["Ana", "Bo", "Cy", "Di", "Ed", "Flo"]
PASSWORD = "orchard lantern 9"
TODAY = dt.date.today()


def date(day):
    """Day 1 is a Monday two weeks or more ahead. The worker goes by the real clock."""
    return str(TODAY + dt.timedelta(days=20 - TODAY.weekday() + day))


def row_of(page, name):
    return page.locator("tbody tr").filter(has=page.get_by_role("rowheader", name=name, exact=True))


def cell(page, name, day):
    return row_of(page, name).locator(f'[data-date="{date(day)}"]')


def shifts(page):
    """The table on show, as a string for each nurse."""
    read = "cells => cells.map(cell => cell.dataset.shift).join('')"
    return {name: row_of(page, name).locator("[data-shift]").evaluate_all(read) for name in NAMES}


def tab(page, name):
    page.get_by_role("main").locator(".tabs").get_by_role("link", name=name).click()


def wait_for_roster(page):
    page.wait_for_url("**/rosters/*/", timeout=60_000)
    expect(page.locator("#roster-summary")).to_contain_text("Musts broken0")
    expect(page.locator("#roster-summary")).to_contain_text("Open shifts0")
    return shifts(page)


def solve(page):
    tab(page, "Rosters")
    fill(page, {"Time limit": "10 seconds"})
    press(page, "Solve")
    return wait_for_roster(page)


def publish(page):
    follow(page, "Publish…")
    press(page, "Publish")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Published")


def set_up_ward(page):
    follow(page, "New ward")
    fill(page, {"Name of the ward": "Birch", "Time zone": "Europe/Berlin"})
    page.get_by_label("From nothing").check()
    press(page, "Create ward")

    follow(page, "Do this next")
    for name, start, end in (("Day", "07:00", "15:00"), ("Night", "22:00", "06:00")):
        follow(page, "Add a shift")
        fill(page, {"Name": name, "Code": name[0], "Starts": start, "Ends": end})
        press(page, "Save")
    follow(page, "Cover", exact=True)
    for name, most in (("Day", "3"), ("Night", "1")):
        follow(page, f"Change {name}")
        fill(page, {"Monday: At least": "1", "Monday: At most": most})
        press(page, "Copy Monday to every day")
        press(page, "Save")

    follow(page, "Contracts")
    follow(page, "Add a contract")
    fill(page, {"Name": "Three days", "Hours a week": "22"})
    press(page, "Save")
    for rule, fields in (
        ("Rest between shifts", {"Hours": "11"}),
        ("Free days after nights", {"How many": "2"}),
    ):
        follow(page, "Add a rule")
        follow(page, rule)
        fill(page, fields | {"Importance": "Must"})
        press(page, "Save")

    follow(page, "Staff", exact=True)
    follow(page, "Add a nurse")
    fill(page, {"Name": NAMES[0]})
    press(page, "Save", exact=True)
    follow(page, "Import staff")
    fill(page, {"Paste the cells": "\n".join(["Name", *NAMES[1:]])})
    press(page, "Preview")
    press(page, "Import these rows")


def enter_requests(page):
    tab(page, "Requests")
    for name, day, fields in (
        ("Ana", 2, {"What": "Annual leave", "Last day": date(4)}),
        ("Bo", 5, {"What": "Day off"}),
        ("Ed", 1, {"What": "Work Day"}),
        ("Flo", 1, {"What": "Work Day"}),
        ("Cy", 7, {"What": "Work Night", "Importance": "Must"}),
        ("Di", 4, {"What": "Work Night", "Importance": "Must"}),
    ):
        cell(page, name, day).click()
        fill(page.get_by_role("dialog"), fields)
        press(page, "Add", exact=True)
        expect(page.locator("#grid-status")).to_contain_text(name)


def test_a_month_from_an_empty_install(open_page, worker, check_page):
    page = open_page()
    page.goto(reverse("setup", args=[accounts.setup_token()]))
    fill(page, {"Username": "maria", "Password": PASSWORD, "Password confirmation": PASSWORD})
    press(page, "Create account")
    set_up_ward(page)

    follow(page, "Overview")
    follow(page, "Do this next")
    fill(page, {"First day": date(1), "Last day": date(7)})
    press(page, "Open the period")
    enter_requests(page)
    solved = solve(page)
    assert (solved["Ana"][1:4], solved["Bo"][4], solved["Cy"][6]) == ("---", "-", "N")
    assert solved["Ed"][0] == solved["Flo"][0] == "D"

    # A night on leave breaks a must. It is taken back, and a spare day shift is freed.
    cell(page, "Ana", 3).press("n")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Breaks a must")
    press(page, "Undo")
    expect(page.get_by_role("heading", level=1)).not_to_contain_text("Breaks a must")
    cell(page, "Flo", 1).press("Delete")
    expect(page.locator("#roster")).to_have_attribute("data-revision", "3")
    publish(page)
    assert shifts(page) == solved | {"Flo": "-" + solved["Flo"][1:]}

    follow(page, "Someone is sick")
    fill(page, {"Nurse": "Di", "First day": date(4)})
    press(page, "Mark absent")
    # Whether one of them could step in without breaking a must differs among the best rosters.
    expect(page.get_by_role("heading", name="1 shift needs cover")).to_be_visible()
    expect(page.locator(".offers li").first).to_be_attached()
    press(page, "Repair")
    repaired = wait_for_roster(page)
    assert repaired["Di"][3] == "-"
    assert [row[3] for row in repaired.values()].count("N") == 1
    publish(page)

    follow(page, "Periods")
    follow(page, "Open a period")
    expect(page.get_by_label("First day")).to_have_value(date(8))
    press(page, "Open the period")
    tab(page, "History")
    for name, row in repaired.items():
        expect(row_of(page, name).locator(".chip")).to_have_text(list(row.replace("-", "")))
    check_page(page)

    # Cy wishes for the Monday, which the two free days after Sunday's night rule out.
    tab(page, "Requests")
    cell(page, "Cy", 8).click()
    fill(page.get_by_role("dialog"), {"What": "Work Day", "Importance": "High"})
    press(page, "Add", exact=True)
    expect(page.locator("#grid-status")).to_contain_text("Cy")
    assert solve(page)["Cy"][0] != "D"
    expect(page.locator("#roster-summary")).to_contain_text("0 of 1")
