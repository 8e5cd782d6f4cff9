from playwright.sync_api import expect

STAFF = "Name\tHours\tSkills\tStart date\tBand\nAna\t37,5\tSenior\t01/02/2020\t6\nBo Berg\t{}"


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    page.wait_for_load_state()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_ward_is_set_up_from_a_template(page, ward, check_page):
    page.goto("/")
    follow(page, "New ward")
    page.get_by_label("Name of the ward").fill("Birch")
    check_page(page)
    press(page, "Create ward")
    check_page(page)

    follow(page, "Do this next")
    follow(page, "Import staff")
    check_page(page)
    page.get_by_label("Paste the cells").fill(STAFF.format("many"))
    press(page, "Preview")
    check_page(page)
    page.get_by_label("Day first").check()
    press(page, "Continue")
    expect(page.locator("#row-3")).to_contain_text("“many” is not a number of hours")
    check_page(page)
    page.get_by_label("Paste the cells").fill(STAFF.format(30))
    press(page, "Preview again")
    press(page, "Import these rows")
    expect(page.get_by_role("status")).to_contain_text("New: 2.")
    check_page(page)

    follow(page, "Bo Berg")
    follow(page, "Add a restriction")
    check_page(page)
    follow(page, "A fixed day off")
    page.get_by_label("Weekday").select_option("Friday")
    page.get_by_text("Advanced").click()
    page.get_by_label("points").fill("30")
    expect(page.get_by_label("Importance")).to_have_value("high")
    check_page(page)
    press(page, "Save")
    expect(page.locator(".rules li")).to_contain_text("High")
    check_page(page)

    follow(page, "Cover")
    follow(page, "Change Late")
    page.get_by_label("Monday: At least").fill("3")
    press(page, "Copy Monday to every day")
    check_page(page)
    press(page, "Save")
    expect(page.get_by_role("row", name="Change Late").first.get_by_text("3–4")).to_have_count(7)
    check_page(page)

    follow(page, "Choose holidays")
    page.get_by_label("Country").select_option("GB")
    page.get_by_label("Region").select_option("SCT")
    expect(page.get_by_label("Andrew").first).to_be_checked()
    check_page(page)
    press(page, "Add these holidays")
    expect(page.get_by_role("link", name="Andrew").first).to_be_visible()


def test_the_other_set_up_pages_are_accessible(page, roster, check_page):
    page.goto(roster.period.ward.get_absolute_url())
    for links in (
        ("Shifts",),
        ("Night",),
        ("Delete",),
        ("Contracts",),
        ("Full time",),
        ("Add a rule", "Unwanted pattern"),
        ("Staff", "Import leave"),
        ("Cover", "Add an exception"),
        ("Staff", "Pairs", "Add a pair"),
        ("Settings",),
        ("Delete the ward",),
    ):
        for link in links:
            follow(page, link)
        check_page(page)
