"""Lines for standard error, and users' text made safe for a terminal."""

import re
import sys

# Control characters could move the cursor or recolour the screen; the rest reorder text.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _UNSAFE.sub(" ", text)


def notify(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)
