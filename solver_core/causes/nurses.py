"""Causes that lie with one nurse, whose hard rules and wishes leave no row at all."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from solver_core import wording
from solver_core.causes.shrinking import shrink
from solver_core.cover import closed_cells
from solver_core.paths.build import NursePaths, PathBuilder
from solver_core.paths.cheapest import cheapest_row
from solver_core.paths.compiled import INF
from solver_core.paths.packed import Paths, pack
from solver_core.paths.workspace import MOST_LABELS, Workspace, workspace
from solver_core.phrases import joined, say, say_count
from solver_core.result import Cause
from solver_core.rules import Rule
from solver_core.terms import HARD
from solver_core.timeline import Timeline
from solver_core.wishes import Wish, wishes


def has_no_row(paths: Paths, nurse: int, space: Workspace, beam_width: int = MOST_LABELS) -> bool:
    """Whether it is proved that the nurse has no row."""
    space.price[:, : paths.layout.width[nurse]] = paths.layout.of(paths.cell_cost, nurse)
    return cheapest_row(paths, nurse, space, INF, beam_width)[1] == INF


def _is_empty(paths: NursePaths) -> bool:
    if paths.is_plainly_empty:
        return True
    packed = pack([paths])
    return has_no_row(packed, 0, workspace(packed))


def explain_nurse(line: Timeline, go_on: Callable[[], bool]) -> Cause:
    """For a nurse who has no row: a few of their rules and wishes that already leave none."""
    problem = line.problem
    closed = [
        Wish("cover", line.first + day, cell, False, HARD)
        for day, cell in closed_cells(problem, line.nurse.supernumerary)
    ]
    own: list[Rule | Wish] = [*closed, *wishes(line), *problem.rules_of(line.nurse)]
    builder = PathBuilder(problem)

    def impossible(items: list[Rule | Wish]) -> bool:
        return _is_empty(builder.one(line, *_split(items)))

    rules, wished = _split(shrink([each for each in own if each.weight == HARD], impossible, go_on))
    parts = [*_wishes_in_words(line, wished), *(quoted(rule, line) for rule in rules)]
    text = say_count(
        "For %(nurse)s, this cannot hold: %(parts)s.",
        "For %(nurse)s, these cannot all hold: %(parts)s.",
        len(parts),
        nurse=line.nurse.label,
        parts=joined("; ", parts),
    )
    if line.nurse.history and _history_matters(builder, line, rules, wished):
        text = joined(" ", (text, say("The days worked before the period count towards this.")))
    return Cause(
        text=text,
        rules=tuple(dict.fromkeys([*(w.rule for w in wished), *(rule.name for rule in rules)])),
        nurses=(line.nurse.id,),
        dates=line.dates_of(sorted({wish.day for wish in wished})),
    )


def quoted(rule: Rule, line: Timeline) -> str:
    return say("the rule “%(rule)s”", rule=rule.describe(line.calendar.labels))


def _split(items: Sequence[Rule | Wish]) -> tuple[list[Rule], list[Wish]]:
    rules = [each for each in items if isinstance(each, Rule)]
    return rules, [each for each in items if isinstance(each, Wish)]


def _wishes_in_words(line: Timeline, wished: Sequence[Wish]) -> Iterator[str]:
    days: dict[str, list[int]] = defaultdict(list)
    for wish in sorted(wished, key=lambda wish: wish.day):
        days[wish.describe(line)].append(wish.day)
    return (joined(" ", (words, wording.days(line.dates_of(each)))) for words, each in days.items())


def _history_matters(
    builder: PathBuilder, line: Timeline, rules: Sequence[Rule], wished: Sequence[Wish]
) -> bool:
    fresh = Timeline(line.calendar, replace(line.nurse, history=()))
    moved = [wish._replace(day=wish.day - line.first) for wish in wished]
    return not _is_empty(builder.one(fresh, rules, moved))
