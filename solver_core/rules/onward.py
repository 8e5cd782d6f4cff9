"""Rules carried on over the end of the period, into days that are already settled.

A rule with `following` judges that many of the nurse's following days, as a period of those days
would with her row as its history. So it charges nothing that the plain rule does, and is still an
automaton or some totals over the period's own days, which every method can solve.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields, make_dataclass
from functools import cache
from typing import Any, cast

from solver_core.phrases import say
from solver_core.rules.attainable import can_hold
from solver_core.rules.base import Automaton, Breach, Labels, LocalRule, Rule
from solver_core.rules.days import KnownDays
from solver_core.rules.measures import Cells, Tally, is_worked
from solver_core.rules.onward_row import OnwardRow
from solver_core.rules.row_model import RowModel
from solver_core.rules.totals import Limit

_Phase = tuple[Hashable, tuple[tuple[Hashable, str], ...]]
"""The plain rule's phase. The last day's also has the phase and cell of each following day."""


@dataclass(frozen=True, kw_only=True)
class Onward(Rule):
    following: int

    @property
    def plain(self) -> Any:
        """The same rule for a period."""
        return type(self).__bases__[-1](**_own_fields(self))

    def describe(self, labels: Labels) -> str:
        return say("%(rule)s, with the days after the period", rule=self.plain.describe(labels))

    def _on(self, line: KnownDays) -> tuple[KnownDays, Cells]:
        return line.after(self.following), line.following[: self.following]

    def _in_period(self, breach: Breach, line: KnownDays) -> Breach:
        days = [day for day in breach.days if day in line.known]
        return breach._replace(days=days or line.known[-1:])


class _OnwardLocal(Onward, LocalRule):
    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        after, settled = self._on(line)
        for breach in self.plain.breaches(after, (*cells, *settled)):
            yield self._in_period(breach, line)

    def constrain(self, row: RowModel) -> None:
        self.plain.constrain(OnwardRow(row, *self._on(row.line)))

    def automaton(self, line: KnownDays) -> Automaton:
        after, settled = self._on(line)
        plain: Automaton = self.plain.automaton(after)

        def step(state: Hashable, phase: _Phase, cell: str) -> tuple[Hashable, int]:
            today, ahead = phase
            state, units = plain.step(state, today, cell)[0], 0
            for later in ahead:
                state, more = plain.step(state, *later)
                units += more
            return (None, units + plain.finish(state)) if ahead else (state, 0)

        *phases, last = plain.phases[: after.first]
        ahead = tuple(zip(plain.phases[after.first :], settled, strict=True))
        return Automaton(plain.start, [*((each, ()) for each in phases), (last, ahead)], step)


class _OnwardLimit(Onward, Limit):
    def tally(self, line: KnownDays) -> Tally:
        return Tally({}, ())

    def tallies(self, line: KnownDays) -> list[Tally]:
        return [own for own, _whole in self._windows(line)]

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        after, settled = self._on(line)
        known = (*cells, *settled)
        for own, whole in self._windows(line):
            if units := self.units(own.total(line, cells) - own.allowance):
                breach = self.plain.breach(after, known, whole, whole.total(after, known))
                yield self._in_period(breach, line)._replace(units=units)

    def _windows(self, line: KnownDays) -> Iterator[tuple[Tally, Tally]]:
        """Each window over the edge: up to the period's end, with the room that is left, and whole.

        A maximum gives way to what is settled, and a minimum to what the period cannot supply.
        """
        after, settled = self._on(line)
        known, end = (*after.history, *settled), after.first
        for whole in self.plain.tallies(after):
            open_weekends = [
                range(each.start, min(each.stop, end))
                for each in whole.weekends
                if each.start < end and not is_worked(known, range(end, each.stop))
            ]
            days = [day for each in open_weekends for day in each] if whole.weekends else whole.days
            own = whole._replace(
                days=[day for day in days if day < end],
                weekends=open_weekends,
                window=range(whole.window.start, end),
            )
            if not (open_days := [day for day in own.days if day >= line.first]):
                continue
            least = whole.total(after, known)
            allowance = max(0, least - self.limit) if self.sign > 0 else whole.allowance
            if self.sign < 0:
                present = sum(day not in line.leave for day in open_days)
                most = least + present * max(whole.amounts.values())
                allowance = min(allowance, most - self.limit)
            yield own._replace(allowance=allowance - least + own.total(line, known)), whole


@cache
def onward_kind(kind: type[Rule]) -> type[Rule]:
    """The class of this rule with `following`."""
    bases = (_OnwardLocal if issubclass(kind, LocalRule) else _OnwardLimit, kind)
    return make_dataclass(f"Onward{kind.__name__}", [], bases=bases, frozen=True, kw_only=True)


def goes_onward(rule: Rule) -> bool:
    """Whether it can be broken over the edge. A total for the period cannot."""
    return isinstance(rule, LocalRule) or rule.is_windowed


def carried_on(rule: Rule, line: KnownDays) -> Rule | None:
    """The rule for the following days that it reaches, up to the first that no row could save.

    Those days may break it by themselves, or ask for work on a day of leave.
    """
    kind: Any = onward_kind(type(rule))

    def for_days(days: int) -> Rule:
        return cast(Rule, kind(**_own_fields(rule), following=days))

    def is_lost(days: int) -> bool:
        return isinstance(onward := for_days(days), LocalRule) and not can_hold(onward, line)

    days = min(rule.reach, len(line.following))
    if days and is_lost(days):
        days = bisect_left(range(1, days), True, key=is_lost)
    return for_days(days) if days else None


def _own_fields(rule: Rule) -> dict[str, Any]:
    return {it.name: getattr(rule, it.name) for it in fields(rule) if it.name != "following"}
