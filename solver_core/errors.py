"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. It reads as one line: `file: place: cause`."""

    def __init__(self, cause: str, place: str = "", file: str = "") -> None:
        super().__init__(cause, place, file)
        self.cause = cause
        self.place = place
        self.file = file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class TooLarge(Exception):
    """A graph or the MIP would not fit in memory. The search then goes on without it."""


class Halted(Exception):
    """The search ran out of time, or was stopped, in the middle of building something."""
