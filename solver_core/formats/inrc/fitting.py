"""The nearest thing that INRC can say to a ward's rules, cover and requests."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from solver_core import wording
from solver_core.formats.inrc import vocabulary as inrc
from solver_core.phrases import grouped, say
from solver_core.problem import WAIVED_WEIGHT, CoverLine, Problem, Request
from solver_core.rules import RULES, Rule
from solver_core.terms import FREE, HARD, WEEKDAYS, Shift, Weight
from solver_core.timeline import timelines

HARD_WEIGHT = WAIVED_WEIGHT
_DAY = 1440
_SETTINGS = {*inrc.LIMIT_RULES.values(), *inrc.SWITCH_RULES.values()}


def soft(weight: Weight) -> int:
    """INRC has nothing hard but cover, so a hard rule gets the weight of a waived one."""
    return HARD_WEIGHT if weight == HARD else weight


@dataclass
class FittedRules:
    """A contract's rules as INRC holds them, and what happened to those that changed."""

    settings: dict[str, Rule] = field(default_factory=dict)
    patterns: list[Rule] = field(default_factory=list)
    changes: list[tuple[Rule, str]] = field(default_factory=list)


def fit_rules(rules: Sequence[Rule], shifts: Sequence[Shift]) -> FittedRules:
    fitted = FittedRules()
    # Of a hard and a soft limit the soft one is kept: it is the one that rosters are scored by.
    for rule in sorted(rules, key=lambda rule: (not rule.counted, rule.weight == HARD)):
        if rule.weight != 0 and (change := _fit(rule, fitted, shifts)):
            fitted.changes.append((rule, change))
    return fitted


def _fit(rule: Any, fitted: FittedRules, shifts: Sequence[Shift]) -> str:
    """Add what can be kept of the rule, and say what became of it if it changed."""
    if reason := _obstacle(rule, fitted):
        # Translators: this and the next few end "The rule “…” (names) …".
        return say("is left out: %(reason)s", reason=reason)
    changes = []
    if rule.name == "min_rest":
        fitted.patterns += _rest_patterns(rule, shifts)
        changes.append(
            say("becomes unwanted successions of two shifts, which ignore clock changes")
        )
        if rule.limit > _DAY:
            changes.append(say("no longer holds across a free day"))
    elif rule.name == "unwanted_pattern":
        fitted.patterns.append(rule)
    else:
        fitted.settings[rule.name] = rule
    if rule.name == "free_days_after_nights" and rule.limit != inrc.FREE_DAYS_AFTER_NIGHTS:
        changes.append(say("becomes two free days"))
    if rule.weight == HARD:
        changes.append(
            say("is no longer hard but weighs %(hard_weight)s", hard_weight=grouped(HARD_WEIGHT))
        )
    if rule.counted and rule.name in inrc.UNCOUNTED:
        changes.append(say("is only scored where all rules are counted"))
    return (
        reduce(
            lambda one, other: say("%(change)s, and %(other)s", change=one, other=other), changes
        )
        if changes
        else ""
    )


def _obstacle(rule: Any, fitted: FittedRules) -> str:
    if not rule.counted and rule.name not in inrc.UNCOUNTED:
        return say("INRC cannot keep it without counting it")
    if rule.name not in _SETTINGS and rule.name not in ("min_rest", "unwanted_pattern"):
        return say("INRC has no such rule")
    if keys := [f'"{p.name}"' for p in rule.parameters() if p.advanced and getattr(rule, p.name)]:
        return say("INRC cannot hold its %(keys)s", keys=wording.listing(keys))
    if rule.name == "unwanted_pattern":
        if not all(isinstance(entry, str) for entry in rule.pattern):
            return say("an INRC pattern cannot list several shifts for a day")
        return say("an INRC pattern has at least two days") if len(rule.pattern) < 2 else ""
    if rule.name == "min_rest":
        return ""
    if getattr(rule, "shifts", ()):
        return say("INRC cannot limit particular shifts")
    if rule.name == "free_days_after_nights" and not rule.limit:
        return say("it asks for nothing")
    return say("an INRC contract holds one rule of a kind") if rule.name in fitted.settings else ""


def _rest_patterns(rule: Any, shifts: Sequence[Shift]) -> Iterator[Rule]:
    today, tomorrow = dt.date(2001, 1, 1), dt.date(2001, 1, 2)
    shifts = [shift for shift in shifts if shift.has_work]
    for first in shifts:
        rested = first.instants(today, dt.UTC)[1] + dt.timedelta(minutes=rule.limit)
        for second in shifts:
            if second.instants(tomorrow, dt.UTC)[0] < rested:
                own: dict[str, Any] = {"pattern": (first.id, second.id)}
                yield RULES["unwanted_pattern"](weight=rule.weight, **own)


def is_plain(line: CoverLine) -> bool:
    """Whether it counts anyone on one shift, as all INRC cover does."""
    return line.skill is None and line.role is None and len(line.named) == 1


def exact_count(line: CoverLine) -> int:
    """The one number that stands for a range: the preferred one, or else the minimum."""
    count = max(line.min, line.preferred or 0)
    return count if line.max is None else min(count, line.max)


def fit_cover(problem: Problem) -> tuple[dict[str, dict[str, int]], dict[dt.date, dict[str, int]]]:
    """The count for each shift by weekday, and by date."""
    weekly: dict[str, dict[str, int]] = {day: {} for day in WEEKDAYS}
    dated: dict[dt.date, dict[str, int]] = {date: {} for date in problem.dates}
    for line in problem.cover:
        if is_plain(line):
            for date in line.dates:
                if date in dated:
                    dated[date][line.named[0]] = exact_count(line)
            for day in () if line.dates else line.days:
                weekly[day][line.named[0]] = exact_count(line)
    duties = {shift.id for shift in problem.shifts if shift.needs_pin}
    pinned = Counter((pin.date, pin.shift) for pin in set(problem.pins) if pin.shift in duties)
    for (date, shift), count in sorted(pinned.items()):
        dated[date][shift] = count
    return weekly, dated


def fit_requests(problem: Problem) -> Iterator[Request]:
    """Requests, leave and pins as requests for single days of the period."""
    for line in timelines(problem) if any(each.times for each in problem.requests) else ():
        for timed in (each for each in line.calendar.requests.get(line.nurse.id, ()) if each.times):
            plain = Request(
                nurse=timed.nurse, kind="shift_off", date=timed.date, weight=timed.weight
            )
            for day, cells in line.clashes_with(timed):
                yield from (replace(plain, date=line.dates[day], shift=c) for c in sorted(cells))
    for request in (each for each in problem.requests if not each.times):
        kind = "day_off" if request.kind == "leave" else request.kind
        first, last = max(request.date, problem.start), min(request.last, problem.end)
        for day in range((last - first).days + 1):
            date = first + dt.timedelta(days=day)
            yield replace(request, kind=kind, date=date, until=None, paid_minutes=0)
    for pin in problem.pins:
        if pin.shift == FREE:
            yield Request(nurse=pin.nurse, kind="day_off", date=pin.date)
        else:
            yield Request(nurse=pin.nurse, kind="shift_on", date=pin.date, shift=pin.shift)
