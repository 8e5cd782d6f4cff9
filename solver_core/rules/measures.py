"""What rules measure in a row: totals, and series of days or weekends that form runs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from solver_core.rules.days import KnownDays
from solver_core.terms import FREE

Cells = Sequence[str]
"""A nurse's cells on all known days."""


class Tally(NamedTuple):
    """A total: `offset` and the `amounts` by cell on `days`, or else the worked `weekends`.

    It is the period's unless it has a `window`. Its rule's limit is moved up by `allowance`.
    """

    amounts: Mapping[str, int]
    days: Sequence[int]
    offset: int = 0
    weekends: Sequence[range] = ()
    window: range | None = None
    allowance: int = 0

    def counted_days(self, cells: Cells) -> list[int]:
        return [day for day in self.days if cells[day] in self.amounts]

    def total(self, line: KnownDays, cells: Cells) -> int:
        if self.weekends:
            return sum(is_worked(cells, days) for days in self.weekends)
        amount = self.amounts.get
        return self.offset + sum([amount(cells[day], 0) for day in self.days])

    def spans_period(self, line: KnownDays) -> bool:
        return self.window is None or (line.first in self.window and line.known[-1] in self.window)

    def settled(self, line: KnownDays) -> int:
        """What the total, less the allowance, comes to if nothing is worked in the period."""
        return self.total(line, (*line.history, *(FREE,) * len(line.period))) - self.allowance


class Series(NamedTuple):
    """Items to find runs in. Those from `first` on belong to the period."""

    items: tuple[range, ...]
    first: int
    cells: frozenset[str]
    always_marked: frozenset[int] = frozenset()


def is_worked(cells: Cells, days: range) -> bool:
    return any(cells[day] != FREE for day in days)
