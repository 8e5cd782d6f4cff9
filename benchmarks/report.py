"""Prints the results file as Markdown: each run, each solver, and what the runs let it compare."""

import argparse
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, mean, median
from typing import Any

from benchmarks.pairs import ablation, area, speed_ups
from benchmarks.records import RESULTS, Run, read_runs
from benchmarks.solvers import PEERS
from benchmarks.tables import print_table

_Row = list[object]


def _groups(runs: Iterable[Run], key: Callable[[Run], Any]) -> dict[Any, list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return groups


def _line(run: Run) -> _Row:
    return [
        " ".join(filter(None, (run.instance, run.variation))),
        run.solver,
        run.workers,
        run.seed,
        run.best_known,
        "none" if run.penalty is None else run.penalty,
        None if run.gap is None else f"{run.gap:.1f}%",
        run.bound,
        *(f"{run.trace[at][0]:.2f}" if run.trace else None for at in (0, -1)),
        f"{run.took:.1f}",
        run.megabytes,
    ]


def _summary(runs: Sequence[Run]) -> _Row:
    gaps = [run.gap for run in runs if run.gap is not None]
    times = [run.trace[-1][0] for run in runs if run.trace]
    return [
        len(runs),
        len(runs) - len(times),
        sum(each <= 0 for each in gaps),
        sum(run.status == "optimal" for run in runs),
        f"{mean(gaps):.2f}%" if gaps else None,
        *(f"{pick(times):.2f}" if times else None for pick in (median, max)),
        max(run.megabytes for run in runs),
    ]


def against_peers(runs: Sequence[Run]) -> Iterator[tuple[Run, float, float]]:
    """By problem and seed: the best peer's run, its time to its last roster, and `auto`'s time to
    match that."""
    usual = (run for run in runs if not run.workers and not run.variation)
    for group in _groups(usual, lambda run: (run.instance, run.seed, run.seconds)).values():
        ours = [run for run in group if run.solver == "auto"]
        peers = [run for run in group if run.solver in PEERS and run.trace]
        if ours and peers:
            best = min(peers, key=lambda run: run.trace[-1][::-1])
            seconds, penalty = best.trace[-1]
            yield best, seconds, ours[0].seconds_to(penalty)


def _print_peers(runs: Sequence[Run]) -> None:
    if matches := list(against_peers(runs)):
        rows = (
            [run.instance, run.solver, run.penalty, f"{theirs:.1f}", f"{ours:.2f}"]
            for run, theirs, ours in matches
        )
        print_table("Problem,Best peer,Penalty,Its time (s),`auto` matches it (s)", rows)
        sooner = geometric_mean(theirs / ours for _, theirs, ours in matches)
        print(f"`auto` is {sooner:.0f} times sooner, over {len(matches)} runs.\n")


def _race(runs: Sequence[Run]) -> Iterator[_Row]:
    """Runs that were stopped at the goal. One that missed it counts at its limit."""
    for key, group in _groups(runs, lambda run: (run.solver, run.workers)).items():
        times = [run.seconds_to(run.goal) for run in group]
        reached = sum(each < run.seconds for each, run in zip(times, group, strict=True))
        means = (f"{average(times):.2f}" for average in (geometric_mean, mean))
        lag = mean(area(run) for run in group)
        yield [*key, f"{reached} of {len(group)}", *means, f"{lag:.2f}%"]


def _stages(runs: Sequence[Run]) -> Iterator[_Row]:
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for run in runs:
        for name, report in run.stages.items():
            totals[name].update(report)
    seconds = sum(each["seconds"] for each in totals.values())
    for name, total in sorted(totals.items(), key=lambda item: -item[1]["seconds"]):
        yield [name, f"{total['seconds'] / seconds:.1%}", total["tries"], total["improvements"]]


def _against_monograph(runs: Sequence[Run]) -> Iterator[_Row]:
    """By set: the mean gaps of `best-start` and of the monograph's, and where ours loses."""
    listed = (run for run in runs if "monograph" in run.problem.figures)
    for name, group in _groups(listed, lambda run: run.problem.group).items():
        theirs = [replace(run, penalty=run.problem.figures["monograph"]) for run in group]
        ours_gaps, their_gaps = (
            [math.inf if run.gap is None else run.gap for run in each] for each in (group, theirs)
        )
        gaps = zip(group, ours_gaps, their_gaps, strict=True)
        lost = ", ".join(run.instance for run, ours, other in gaps if ours > other)
        yield [name, len(group), f"{mean(ours_gaps):.1f}%", f"{mean(their_gaps):.1f}%", lost]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.report", description=__doc__)
    parser.add_argument("--results", type=Path, default=RESULTS)
    runs = read_runs(parser.parse_args().results)
    print_table(
        "Problem,Solver,Workers,Seed,Best known,Penalty,Gap,Bound,First (s),Best (s),End (s),MB",
        map(_line, runs),
    )
    sets = _groups(runs, lambda run: (run.problem.group, run.variation, run.solver, run.workers))
    print_table(
        "Set,Variation,Solver,Workers,Runs,No roster,No gap,Proved,Mean gap,"
        "Median best (s),Last best (s),Most MB",
        ([*key, *_summary(each)] for key, each in sets.items()),
    )
    _print_peers(runs)
    print_table(
        "Set,Runs,`best-start`,The monograph's,Lost on",
        _against_monograph([run for run in runs if run.solver == "best-start"]),
    )
    print_table(
        "Solver,Workers,Reached the goal,Geometric mean (s),Mean (s),Gap on the way",
        _race([run for run in runs if run.until_best and run.solver.startswith("auto")]),
    )
    print_table("Stage left out,Problems times seeds,More area (%),95% interval", ablation(runs))
    print_table("Workers,Pairs,Times sooner than one,95% interval", speed_ups(runs))
    print_table(
        "Stage of `auto`,Share of time,Tries,Better rosters",
        _stages([run for run in runs if run.solver == "auto"]),
    )


if __name__ == "__main__":
    main()
