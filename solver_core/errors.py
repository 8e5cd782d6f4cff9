"""The one error that bad input raises."""

from solver_core.phrases import joined


def printable(text: str) -> str:
    """On one line and safe for a terminal, whatever a file's name or ids hold."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


class InputError(ValueError):
    """Input that cannot be used. It reads as one line: `file: place: cause`."""

    def __init__(self, cause: str, place: str = "", file: str = "") -> None:
        super().__init__(cause, place, file)
        self.cause = cause
        self.place = place
        self.file = file

    def __str__(self) -> str:
        return printable(self.text)

    @property
    def text(self) -> str:
        """The line as a phrase, which can be translated."""
        return joined(": ", filter(None, (self.file, self.place, self.cause)))


class TooLarge(Exception):
    """A graph or the MIP would not fit in memory. The search then goes on without it.

    Its text is the reason, as a clause for a warning.
    """

    def __str__(self) -> str:
        """Still a phrase, if it was given one."""
        return self.args[0] if self.args else ""


class Halted(Exception):
    """The search ran out of time, or was stopped, in the middle of building something."""
