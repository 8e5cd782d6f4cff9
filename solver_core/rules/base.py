"""What every rule is: its declared fields and its three faces."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, fields
from typing import Any, ClassVar, Literal, NamedTuple

from solver_core import wording
from solver_core.rules.days import KnownDays
from solver_core.rules.measures import Cells, Tally
from solver_core.rules.row_model import RowModel
from solver_core.terms import Weight

USUAL_REACH = 28

Labels = Mapping[str, str]
ParameterKind = Literal[
    "count", "minutes", "shifts", "pattern", "weekday", "weekdays", "date", "choice", "number"
]


class Parameter(NamedTuple):
    """A rule's own field, as files, forms and the API need to know it.

    A form has an `advanced` one only if the rule is offered or stored with it. INRC has none.
    """

    name: str
    kind: ParameterKind
    required: bool
    most: int | None = None
    choices: tuple[str, ...] = ()
    least: int = 0
    advanced: bool = False


class Breach(NamedTuple):
    units: int
    days: Sequence[int]
    text: str


class Automaton(NamedTuple):
    """A rule as a machine that reads one cell a day, from the first known day on.

    `step(state, phase, cell)` gives the next state and the units charged. Units charged during
    the history are ignored. All that `step` needs to know of the day and the nurse must be in
    that day's phase, because nurses with equal phases share one table.
    """

    start: Hashable
    phases: Sequence[Hashable]
    step: Callable[[Any, Any, str], tuple[Hashable, int]]
    finish: Callable[[Any], int] = lambda _state: 0


@dataclass(frozen=True, kw_only=True)
class Rule(ABC):
    """A rule on one nurse's row. `breaches` is the truth; the other faces must agree with it."""

    name: ClassVar[str]
    title: ClassVar[str]

    weight: Weight
    counted: bool = True

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        return tuple(
            Parameter(each.name, required=each.default is MISSING, **each.metadata)
            for each in fields(cls)
            if each.metadata
        )

    @property
    def is_windowed(self) -> bool:
        """Whether it has windows of its own, so that its limit is not one for the period."""
        return False

    @property
    def reach(self) -> int:
        """The most days before a day, or after it, that the rule can judge together with it.

        Four weeks hold the longest pattern and four weekends. A rule that needs more says so.
        """
        return USUAL_REACH

    def check(self) -> None:  # noqa: B027
        """Refuse fields that are each in order, but make no sense together."""

    @abstractmethod
    def describe(self, labels: Labels) -> str:
        """The rule in a manager's words. `labels` names the shifts."""

    @abstractmethod
    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        """Each place where the cells break the rule."""

    @abstractmethod
    def constrain(self, row: RowModel) -> None:
        """Add the rule to the nurse's part of the MIP."""


@dataclass(frozen=True, kw_only=True)
class LocalRule(Rule):
    """A rule that only remembers the last few days, and so becomes part of the nurse's graph."""

    @abstractmethod
    def automaton(self, line: KnownDays) -> Automaton: ...


@dataclass(frozen=True, kw_only=True)
class TotalRule(Rule):
    """A rule on totals, which are counted beside the nurse's graph."""

    @abstractmethod
    def tally(self, line: KnownDays) -> Tally:
        """What it counts, over the period."""

    def tallies(self, line: KnownDays) -> list[Tally]:
        """The totals that it judges: the period's, or one for each window."""
        return [self.tally(line)]

    @abstractmethod
    def units(self, total: int) -> int:
        """For a tally's total, less its allowance."""

    @abstractmethod
    def sentence(self, total: int, labels: Labels) -> str:
        """For the period's total."""

    def breach(self, line: KnownDays, cells: Cells, tally: Tally, total: int) -> Breach:
        units, text = (
            self.units(total - tally.allowance),
            self.sentence(total, line.calendar.labels),
        )
        return Breach(units, tally.counted_days(cells), text)

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        for tally in self.tallies(line):
            total = tally.total(line, cells)
            if self.units(total - tally.allowance):
                yield self.breach(line, cells, tally, total)


def shift_names(shifts: Sequence[str], labels: Labels) -> str:
    """`Early or Night` for a rule about some shifts, and nothing for one about all."""
    return wording.either([labels.get(shift, shift) for shift in shifts]) if shifts else ""
