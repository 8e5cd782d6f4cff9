"""The colours of shifts."""

from django.utils.translation import gettext_lazy as _

COLOURS = {
    "#fde9a9": _("Yellow"),
    "#bfe3f7": _("Blue"),
    "#c8ebcf": _("Green"),
    "#fbd3bd": _("Orange"),
    "#e2d6f7": _("Violet"),
    "#f9cfe0": _("Pink"),
    "#bdeae4": _("Teal"),
    "#dfe3e8": _("Grey"),
    "#39467d": _("Navy"),
}
NIGHT_COLOUR = "#39467d"
DEFAULT_COLOUR = "#dfe3e8"


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on this colour."""
    red, green, blue = ((part / 255) ** 2.2 for part in bytes.fromhex(colour[1:]))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 else "#ffffff"
