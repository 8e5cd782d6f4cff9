"""A problem told another way, to show that the solver is tuned for the kind and not the file."""

import datetime as dt
import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from solver_core import HARD, Problem
from solver_core.rules import Rule
from solver_core.rules.totals import FairShare, Limit

SCALE = 37


def shuffled(problem: Problem, seed: int) -> Problem:
    nurses = random.Random(seed).sample(problem.nurses, len(problem.nurses))
    return replace(problem, nurses=tuple(nurses))


def scaled(problem: Problem, seed: int) -> Problem:
    """Shuffled too. Every roster costs `SCALE` times what it did."""
    return _weighted(shuffled(problem, seed), lambda _kind: SCALE)


def reweighted(problem: Problem, seed: int) -> Problem:
    """Another problem, in which each kind of rule counts 1 to 10 times as much."""
    chance = random.Random(seed)
    factors: dict[str, int] = defaultdict(lambda: chance.randint(1, 10))
    return _weighted(problem, factors.__getitem__)


VARIATIONS = {each.__name__: each for each in (shuffled, scaled, reweighted)}


def multiplied(problem: Problem, times: int) -> Problem:
    """So many times the nurses, with their requests, pins and pairs, and the cover to match."""
    copies = range(times)

    def limit(count: int | None) -> Any:
        return count and count * times

    def each_copy(items: tuple[Any, ...], field: str) -> tuple[Any, ...]:
        return tuple(
            replace(item, **{field: f"{getattr(item, field)}.{copy}"})
            for copy in copies
            for item in items
        )

    return replace(
        problem,
        nurses=each_copy(problem.nurses, "id"),
        requests=each_copy(problem.requests, "nurse"),
        pins=each_copy(problem.pins, "nurse"),
        pairs=tuple(
            replace(pair, nurses=(f"{pair.nurses[0]}.{copy}", f"{pair.nurses[1]}.{copy}"))
            for copy in copies
            for pair in problem.pairs
        ),
        cover=tuple(
            replace(line, min=limit(line.min), max=limit(line.max), preferred=limit(line.preferred))
            for line in problem.cover
        ),
    )


def lengthened(problem: Problem, times: int) -> Problem:
    """So many times the days, with the requests and pins repeated, and the totals to match."""
    length = dt.timedelta(len(problem.dates))

    def later(item: Any, copy: int) -> Any:
        dates = {name: getattr(item, name, None) for name in ("date", "until")}
        return replace(item, **{name: day + copy * length for name, day in dates.items() if day})

    def longer(rule: Rule) -> Rule:
        if isinstance(rule, FairShare):
            return rule if rule.of == "holidays" else replace(rule, target=rule.target * times)
        is_total = isinstance(rule, Limit) and not getattr(rule, "window", None)
        return replace(rule, limit=rule.limit * times) if is_total else rule  # type: ignore[attr-defined,call-arg]

    def with_rules(owner: Any) -> Any:
        return replace(owner, rules=tuple(map(longer, owner.rules)))

    return replace(
        problem,
        end=problem.end + (times - 1) * length,
        contracts=tuple(map(with_rules, problem.contracts)),
        nurses=tuple(map(with_rules, problem.nurses)),
        requests=tuple(later(each, copy) for copy in range(times) for each in problem.requests),
        pins=tuple(later(each, copy) for copy in range(times) for each in problem.pins),
    )


def _weighted(problem: Problem, factor: Callable[[str], int]) -> Problem:
    def heavier(item: Any, kind: str) -> Any:
        return item if item.weight == HARD else replace(item, weight=item.weight * factor(kind))

    def with_rules(owner: Any) -> Any:
        return replace(owner, rules=tuple(heavier(rule, rule.name) for rule in owner.rules))

    under, over, open_shift = factor("under"), factor("over"), problem.open_shift_weight
    return replace(
        problem,
        open_shift_weight=open_shift and open_shift * under,
        contracts=tuple(map(with_rules, problem.contracts)),
        nurses=tuple(map(with_rules, problem.nurses)),
        requests=tuple(heavier(each, each.kind) for each in problem.requests),
        pairs=tuple(heavier(each, each.kind) for each in problem.pairs),
        cover=tuple(
            replace(
                line, under_weight=line.under_weight * under, over_weight=line.over_weight * over
            )
            for line in problem.cover
        ),
    )
