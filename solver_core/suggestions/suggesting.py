"""Rank the candidates by the relaxation's prices, and confirm the best by solving."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from solver_core.errors import InputError, TooLarge
from solver_core.phrases import say
from solver_core.problem import Problem, Roster
from solver_core.result import Result
from solver_core.scoring import score
from solver_core.solving import solve, warm_up
from solver_core.suggestions.candidates import Candidate
from solver_core.suggestions.gains import Proved, carried_over, proved_gain

CONFIRMED = 6
_PRESENT, _PRICES, _RANKING = 0.2, 0.1, 0.2
"""Shares of the time, at most. Confirming has all that they leave."""
_LEAST_WORTH = 0.5
"""In points. Less is the prices' own error."""
_LEAST_GAIN = 0.01
"""Of the present penalty. Less is not worth changing a ward for."""


class Ranked(NamedTuple):
    candidate: Candidate
    worth: float
    """The gain that the prices promise."""


@dataclass(frozen=True)
class Trial:
    candidate: Candidate
    worth: float
    result: Result
    gain: int
    """The points saved by the roster that was found, without `forgiven`."""
    forgiven: int
    """The points that the present roster would lose only because less is asked of it."""
    proved: Proved | None
    """About the best penalties, so with what is forgiven."""


@dataclass(frozen=True)
class Advice:
    present: Result
    ranked: Sequence[Ranked] = ()
    trials: Sequence[Trial] = ()

    @property
    def suggestions(self) -> list[Trial]:
        """By gain. Those that ask for less come last, since something is given up for theirs."""
        least = _LEAST_GAIN * (self.present.penalty or 0)
        helpful = (it for it in self.trials if it.gain > least)
        return sorted(helpful, key=lambda it: (it.candidate.asks_less, -it.gain))


def suggest(
    problem: Problem,
    offered: Iterable[Candidate],
    *,
    start: Roster | None = None,
    time_limit: float = 50,
    workers: int | None = None,
    stop: Callable[[], bool] = lambda: False,
    choose: Callable[[Sequence[Ranked]], Sequence[Ranked]] | None = None,
    on_step: Callable[[int, int], object] = lambda _done, _all: None,
) -> Advice:
    """The problem is solved first, so that no change gets the credit for solving longer."""
    warm_up()
    end = time.monotonic() + time_limit
    solved = partial(solve, workers=workers, stop=stop)
    present = solved(problem, start=start, time_limit=_PRESENT * time_limit)
    if not (present.roster and present.penalty) or stop():
        return Advice(present)
    ranked = _ranked(problem, present, offered, time_limit, stop)
    chosen, results = (choose or shortlist)(ranked), list[Result]()
    for at, (candidate, _worth) in enumerate(chosen):
        if stop() or (left := end - time.monotonic()) <= 0:
            break
        on_step(at, len(chosen))
        rows = carried_over(present.roster or {}, candidate.problem)
        results.append(solved(candidate.problem, start=rows, time_limit=left / (len(chosen) - at)))
        present = _bettered(problem, present, results[-1])
    trials = [_trial(present, *each) for each in zip(chosen, results, strict=False)]
    return Advice(present, ranked, trials)


def shortlist(ranked: Sequence[Ranked]) -> list[Ranked]:
    """The best of each kind, then the second best of each, and so on: a new nurse is nearly always
    worth most, and is the hardest to get.
    """
    best: dict[object, Ranked] = {}
    for each in ranked:
        if each.worth >= _LEAST_WORTH:
            best.setdefault(each.candidate.family, each)
    seen, turns = Counter[str](), []
    for each in best.values():
        seen[each.candidate.kind] += 1
        turns.append((seen[each.candidate.kind], each))
    return [each for _turn, each in sorted(turns, key=lambda pair: pair[0])][:CONFIRMED]


def _ranked(
    problem: Problem,
    present: Result,
    offered: Iterable[Candidate],
    time_limit: float,
    stop: Callable[[], bool],
) -> list[Ranked]:
    from solver_core.search.prices import Prices

    end, found = time.monotonic() + (_PRICES + _RANKING) * time_limit, []
    try:
        prices = Prices(problem, _PRICES * time_limit, stop)
    except TooLarge:
        raise InputError(say("the ward's rules are too large to work out prices for")) from None
    for candidate in offered:
        try:
            worth = prices.worth(candidate.problem)
        except TooLarge:
            continue
        found.append(Ranked(candidate, worth - _forgiven(candidate, present)))
        if stop() or time.monotonic() > end:
            break
    return sorted(found, key=lambda each: -each.worth)


def _forgiven(candidate: Candidate, present: Result) -> int:
    if not (candidate.asks_less and present.roster and present.penalty):
        return 0
    return max(0, present.penalty - score(candidate.problem, present.roster).penalty)


def _bettered(problem: Problem, present: Result, found: Result) -> Result:
    """A roster that is better even without its change is the one to measure against."""
    if found.roster and present.penalty:
        rows = carried_over(found.roster, problem)
        scored = score(problem, rows)
        if scored.feasible and scored.penalty < present.penalty:
            return replace(present, roster=rows, penalty=scored.penalty)
    return present


def _trial(present: Result, ranked: Ranked, result: Result) -> Trial:
    forgiven, gain = _forgiven(ranked.candidate, present), 0
    if present.penalty is not None and result.penalty is not None:
        gain = present.penalty - result.penalty - forgiven
    return Trial(*ranked, result, gain, forgiven, proved_gain(present, result))
