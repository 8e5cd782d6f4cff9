"""An INRC-II instance as a problem: its static form, with all weeks known."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.inrc2.choosing import InstanceFiles
from solver_core.formats.inrc2.folders import Folder
from solver_core.formats.inrc2.history import parse_history
from solver_core.formats.inrc2.scenario import Scenario, parse_scenario
from solver_core.formats.inrc2.week import Week, parse_week
from solver_core.phrases import grouped, say
from solver_core.problem import CoverLine, Problem, Request
from solver_core.validation import validate

_MONDAY = dt.date(2024, 1, 1)
"""The files have no dates."""
_COVER_WEIGHT = 30
_REQUEST_WEIGHT = 10


def import_instance(folder: Folder, label: str) -> Problem:
    """`label` is what the user called the instance, which chooses among the folder's files."""
    files = InstanceFiles(folder, label)
    scenario = files.read("Sc", None, parse_scenario)
    name = files.name(scenario.weeks)
    pasts = files.read("H0", name.history, partial(parse_history, scenario=scenario))
    by_number: dict[int, Week] = {}
    requests = 0
    for number in name.weeks:
        if number not in by_number:
            by_number[number] = files.read("WD", number, partial(parse_week, scenario=scenario))
        if (requests := requests + len(by_number[number].requests)) > limits.MAX_REQUESTS:
            cause = say(
                "the weeks have more than the limit of %(limit)s requests",
                limit=grouped(limits.MAX_REQUESTS),
            )
            raise InputError(cause)
    weeks = [by_number[number] for number in name.weeks]
    problem = Problem(
        name=str(name._replace(scenario=scenario.name)),
        start=_MONDAY,
        end=_date(len(weeks) - 1, 6),
        shifts=tuple(scenario.shifts.values()),
        cover=tuple(_cover(scenario, weeks)),
        contracts=tuple(scenario.contracts.values()),
        nurses=tuple(replace(each, history=pasts[each.id]) for each in scenario.nurses.values()),
        requests=tuple(_requests(weeks)),
    )
    validate(problem)
    return problem


def _date(week: int, day: int) -> dt.date:
    return _MONDAY + dt.timedelta(days=7 * week + day)


def _cover(scenario: Scenario, weeks: Sequence[Week]) -> Iterator[CoverLine]:
    """A line that lets the shift run on every day, and one for all dates with the same need."""
    for shift, role in product(scenario.shifts, scenario.skills):
        yield CoverLine(shift=shift, role=role)
        dates: dict[tuple[int, int], list[dt.date]] = defaultdict(list)
        for number, week in enumerate(weeks):
            for day, (least, ideal) in enumerate(week.cover[shift, role]):
                dates[least, max(least, ideal)].append(_date(number, day))
        for (least, ideal), days in sorted(dates.items()):
            if ideal:
                yield CoverLine(
                    shift=shift,
                    role=role,
                    dates=tuple(days),
                    min=least,
                    preferred=ideal,
                    under_weight=_COVER_WEIGHT,
                )


def _requests(weeks: Sequence[Week]) -> Iterator[Request]:
    for number, week in enumerate(weeks):
        for nurse, day, shift in week.requests:
            yield Request(
                nurse=nurse,
                kind="shift_off" if shift else "day_off",
                date=_date(number, day),
                shift=shift,
                weight=_REQUEST_WEIGHT,
            )
