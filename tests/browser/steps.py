"""What a user does on a page."""


def follow(page, name, exact=False):
    page.get_by_role("link", name=name, exact=exact).first.click()
    page.wait_for_load_state()


def press(page, name, exact=False):
    page.get_by_role("button", name=name, exact=exact).first.click()


def fill(page, fields):
    """Types each value into the field with that label, or chooses it from that list."""
    for label, value in fields.items():
        field = page.get_by_label(label).first
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(value)
