"""Runs that differ in one thing, compared on the same problems and seeds, with 95% intervals."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.records import Run

_MOST_GAP = 10
_FIRST_SHARE = 0.1
"""Of the time limit. Before that, the curve says more about the opening than about the stages."""
_RESAMPLES = 10_000
_WITHOUT = "auto/no-"


def area(run: Run) -> float:
    """Under the gap curve, as a mean gap in percent, with time on a log scale."""
    times = np.geomspace(_FIRST_SHARE * run.seconds, run.seconds, 50)
    return float(np.mean(run.gaps_at(times, _MOST_GAP)))


def interval(values: Sequence[float]) -> tuple[float, float, float]:
    """The mean, and where 95% of the means of resamples lie."""
    means = np.random.default_rng(0).choice(values, (_RESAMPLES, len(values))).mean(axis=1)
    low, high = np.quantile(means, [0.025, 0.975])
    return float(np.mean(values)), float(low), float(high)


def design(stages: Sequence[str]) -> list[str]:
    """Solvers that leave out these stages, so that any two are missing together in a quarter.

    These are the rows of a Hadamard matrix. Every run then says something of every stage.
    """
    rows = range(1 << len(stages).bit_length())
    left_out = (
        "+".join(name for bits, name in enumerate(stages, 1) if (row & bits).bit_count() % 2)
        for row in rows
    )
    return [f"{_WITHOUT}{names}" if names else "auto" for names in left_out]


def ablation(runs: Sequence[Run]) -> Iterator[list[object]]:
    """For each stage: on how many problems and seeds, and by how much the area grows without it.

    That is fitted to the runs of each problem and seed, where they can tell the stages apart.
    """
    blocks: dict[object, list[Run]] = defaultdict(list)
    for run in runs:
        if run.solver == "auto" or run.solver.startswith(_WITHOUT):
            blocks[replace(run, solver="auto").key].append(run)
    growths: dict[str, list[float]] = defaultdict(list)
    for block in blocks.values():
        left_out = [run.solver.partition(_WITHOUT)[2].split("+") for run in block]
        stages = sorted({name for names in left_out for name in names if name})
        terms = np.array([[1, *(name in names for name in stages)] for names in left_out])
        if stages and np.linalg.matrix_rank(terms) > len(stages):
            fitted = np.linalg.lstsq(terms, [area(run) for run in block])[0]
            for name, growth in zip(stages, fitted[1:], strict=True):
                growths[name].append(growth)
    for name, own in growths.items():
        mean, low, high = interval(own)
        yield [name, len(own), f"{mean:+.2f}", f"{low:+.2f} to {high:+.2f}"]


def speed_ups(runs: Sequence[Run]) -> Iterator[list[object]]:
    """For each number of workers: how many times sooner than one it reaches the goal."""
    raced = [run for run in runs if run.until_best and (run.workers or 0) > 1]
    by_key = {run.key: run for run in runs}
    for workers in sorted({run.workers or 0 for run in raced}):
        own = [(run, replace(run, workers=1).key) for run in raced if run.workers == workers]
        if pairs := [(run, by_key[key]) for run, key in own if key in by_key]:
            logs = [math.log(_time(alone) / _time(run)) for run, alone in pairs]
            mean, low, high = map(math.exp, interval(logs))
            yield [workers, len(pairs), f"{mean:.2f}", f"{low:.2f} to {high:.2f}"]


def _time(run: Run) -> float:
    return run.seconds_to(run.goal)
