"""The solver's violations in the site's words, where the site made up the rule or the request."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from django.utils.functional import lazy
from django.utils.translation import gettext_lazy

import solver_core
from rostering.formats import restyled
from rostering.models.base import to_weight
from rostering.services.common.elsewhere import is_taken
from rostering.services.problem import day_limits
from rostering.services.problem.contracted_hours import light_rules
from rostering.services.problem.day_limits import DayLimit, Days, Targets
from rostering.services.problem.taken import away_days, taken_days
from solver_core import FREE, HARD, Problem, Roster, Score, Violation
from solver_core.toolkit import MaxMinutes, MinMinutes, Timeline, say, timelines, wording

PATTERN, OFFER, OTHER_WARD = "working_pattern", "bank_offer", "other_ward"
TITLES = {
    **{name: lazy(restyled, str)(title) for name, title in solver_core.TITLES.items()},
    PATTERN: gettext_lazy("Working pattern"),
    OFFER: gettext_lazy("Bank offer"),
    OTHER_WARD: gettext_lazy("Another ward"),
}


class Sentences:
    """For a problem and the targets that went into it."""

    def __init__(self, problem: Problem, targets: Targets) -> None:
        self._problem, self._targets = problem, targets
        self._days: dict[str, Days] = {}

    def score(self, score: Score, rows: Roster) -> Score:
        return Score(self.of(score.violations, rows)) if self._targets else score

    def of(self, violations: Iterable[Violation], rows: Roster) -> tuple[Violation, ...]:
        """The violations of these rows. Those of patterns and offers get a rule of their own."""
        found, told = [], set[tuple[str, dt.date, str, int | None]]()
        for each in violations:
            if each.rule == "pair" and is_taken(each.shift or ""):
                continue
            if each.nurse is None or each.nurse not in self._targets:
                found.append(each)
            elif each.rule in (MinMinutes.name, MaxMinutes.name):
                found.append(self._of_hours(each, each.nurse, rows))
            else:
                found.append(self._of_day(each, each.nurse, rows, told))
        return tuple(found)

    def refusing(self, nurse: str, date: dt.date, cell: str) -> DayLimit | None:
        """The must that keeps this cell from the nurse. A pattern comes before an offer."""
        limits = self._limits(nurse, date)
        return next((each for each in limits if each.is_must and not each.allows(cell)), None)

    def _limits(self, nurse: str, date: dt.date) -> list[DayLimit]:
        if nurse not in self._days:
            self._days[nurse] = day_limits.binding_days(self._targets.get(nurse, {}))
        return self._days[nurse].get(date, [])

    def _of_day(
        self,
        violation: Violation,
        nurse: str,
        rows: Roster,
        told: set[tuple[str, dt.date, str, int | None]],
    ) -> Violation:
        """The nurse's own request can be broken in the same way, so each limit is `told` once."""
        if len(violation.dates) != 1:
            return violation
        date, who = violation.dates[0], self._problem.nurse_by_id[nurse]
        if violation.rule in ("pin", "leave") and (text := self.elsewhere(nurse, date)):
            return replace(violation, rule=OTHER_WARD, text=text)
        for limit in self._limits(nurse, date):
            cell, rule = rows[nurse][(date - self._problem.start).days], day_limits.rule_of(limit)
            cost = who.weight_of(rule, to_weight(limit.weight))
            if (
                (rule, cost) == (violation.rule, HARD if violation.hard else violation.penalty)
                and not limit.allows(cell)
                and (key := (nurse, date, rule, limit.weight)) not in told
            ):
                told.add(key)
                text = self._about(limit, date, cell)
                return replace(violation, rule=OFFER if limit.is_offer else PATTERN, text=text)
        return violation

    def elsewhere(self, nurse: str, date: dt.date) -> str:
        """Why the day is not this ward's to give, or nothing."""
        own, day = self._targets.get(nurse, {}), wording.day(date)
        if ward := taken_days(own).get(date):
            return say("Is taken on %(ward)s on %(date)s.", ward=ward, date=day)
        if ward := away_days(own).get(date):
            return say("Is lent to %(ward)s on %(date)s.", ward=ward, date=day)
        if date in away_days(own):
            return say("Is not on loan to this ward on %(date)s.", date=day)
        return ""

    def _about(self, limit: DayLimit, date: dt.date, cell: str) -> str:
        labels = {shift.id: shift.label for shift in self._problem.shifts}
        usual = labels.get(limit.only or FREE)
        words = {"shift": labels.get(cell), "date": wording.day(date), "usual": usual}
        if limit.is_offer:
            return say("Works %(shift)s on %(date)s, and has not offered to.", **words)
        if limit.only == FREE:
            return say("Works %(shift)s on %(date)s, a free day in the working pattern.", **words)
        if limit.only is None:
            return say("Works %(shift)s on %(date)s, which the working pattern rules out.", **words)
        if cell == FREE:
            return say("Is free on %(date)s, where the working pattern has %(usual)s.", **words)
        return say("Works %(shift)s on %(date)s, where the working pattern has %(usual)s.", **words)

    def _of_hours(self, violation: Violation, nurse: str, rows: Roster) -> Violation:
        targets, line = self._targets[nurse], self._lines[nurse]
        for rule in light_rules(targets):
            total = rule.tally(line).total(line, (*line.nurse.history, *rows[nurse]))
            if (rule.name, rule.sentence(total, {})) != (violation.rule, violation.text):
                continue
            aim = targets.get("minutes", rule.limit)
            hours = {"total": _hours(total), "gap": _hours(abs(total - aim))}
            if "minutes" not in targets:
                text = say("%(gap)s on the bank, paid on top of contracted hours.", **hours)
            elif total < aim:
                text = say("%(total)s in the period, %(gap)s short of contracted hours.", **hours)
            else:
                text = say("%(total)s in the period, %(gap)s more than contracted hours.", **hours)
            return replace(violation, text=text)
        return violation

    @cached_property
    def _lines(self) -> dict[str, Timeline]:
        return {line.nurse.id: line for line in timelines(self._problem)}


def _hours(minutes: int) -> str:
    """To one decimal, as the table has them."""
    return wording.decimal_hours(round(minutes / 60, 1))
