"""Runs that differ in one thing, compared on the same problems and seeds, with 95% intervals."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.records import Run

_MOST_GAP = 10
_FIRST_SHARE = 0.1
"""Of the time limit. Before that, the curve says more about the opening than about the stages."""
_RESAMPLES = 10_000


def area(run: Run) -> float:
    """Under the gap curve, as a mean gap in percent, with time on a log scale."""
    times = np.geomspace(_FIRST_SHARE * run.seconds, run.seconds, 50)
    return float(np.mean(run.gaps_at(times, _MOST_GAP)))


def interval(values: Sequence[float]) -> tuple[float, float, float]:
    """The mean, and where 95% of the means of resamples lie."""
    means = np.random.default_rng(0).choice(values, (_RESAMPLES, len(values))).mean(axis=1)
    low, high = np.quantile(means, [0.025, 0.975])
    return float(np.mean(values)), float(low), float(high)


def ablation(runs: Sequence[Run]) -> Iterator[list[object]]:
    """For each stage left out: the pairs, and by how much the area grows."""
    for solver in dict.fromkeys(run.solver for run in runs if "/no-" in run.solver):
        own = [run for run in runs if run.solver == solver]
        if pairs := _paired(own, runs, lambda run: replace(run, solver="auto")):
            mean, low, high = interval([area(one) - area(other) for one, other in pairs])
            yield [solver, len(pairs), f"{mean:+.2f}", f"{low:+.2f} to {high:+.2f}"]


def speed_ups(runs: Sequence[Run]) -> Iterator[list[object]]:
    """For each number of workers: how many times sooner than one it reaches the goal."""
    raced = [run for run in runs if run.until_best and (run.workers or 0) > 1]
    for workers in sorted({run.workers or 0 for run in raced}):
        own = [run for run in raced if run.workers == workers]
        if pairs := _paired(own, runs, lambda run: replace(run, workers=1)):
            logs = [math.log(_time(alone) / _time(run)) for run, alone in pairs]
            mean, low, high = map(math.exp, interval(logs))
            yield [workers, len(pairs), f"{mean:.2f}", f"{low:.2f} to {high:.2f}"]


def _time(run: Run) -> float:
    return run.seconds_to(run.goal)


def _paired(
    own: Sequence[Run], runs: Sequence[Run], partner: Callable[[Run], Run]
) -> list[tuple[Run, Run]]:
    by_key = {run.key: run for run in runs}
    return [(run, by_key[key]) for run in own if (key := partner(run).key) in by_key]
