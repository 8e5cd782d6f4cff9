"""Prints the results file as Markdown: a line for each run, and a summary for each solver."""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

from benchmarks.instances import Instance, instances
from benchmarks.run import RESULTS, read_runs

Run = dict[str, Any]
PEERS = ("cp-sat", "mip", "mip/cbc")


def gap(penalty: int, reference: int) -> float:
    return 100 * (penalty - reference) / reference


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for cells in (header, ["---"] * len(header), *rows):
        print("|", " | ".join("" if cell is None else str(cell) for cell in cells), "|")
    print()


def _line(run: Run, instance: Instance) -> list[object]:
    best, penalty, trace = instance.figures.get("best_known"), run["penalty"], run["trace"]
    return [
        *(run[key] for key in ("instance", "solver", "seed")),
        best,
        "none" if penalty is None else penalty,
        f"{gap(penalty, best):.1f}%" if best and trace else None,
        run["bound"],
        *(f"{trace[at][0]:.2f}" if trace else None for at in (0, -1)),
        f"{run['took']:.1f}",
        run["megabytes"],
    ]


def _summary(runs: Sequence[Run], known: dict[str, Instance]) -> list[object]:
    """Without a best known, the gap is to the run's own bound."""
    pairs = [
        (run["penalty"], known[run["instance"]].figures.get("best_known") or run["bound"])
        for run in runs
        if run["trace"]
    ]
    gaps = [gap(penalty, reference) for penalty, reference in pairs if reference]
    return [
        len(runs),
        len(runs) - len(pairs),
        sum(each <= 0 for each in gaps),
        sum(run["status"] == "optimal" for run in runs),
        f"{mean(gaps):.2f}%" if gaps else None,
        max(run["megabytes"] for run in runs),
    ]


def speed_ups(runs: Sequence[Run]) -> list[float]:
    """By problem and seed: the best peer's time to its last roster, over `auto`'s to match it."""
    ratios = []
    for ours in (run for run in runs if run["solver"] == "auto" and not run["workers"]):
        peers = [
            run["trace"][-1]
            for run in runs
            if run["solver"] in PEERS
            and run["trace"]
            and all(run[key] == ours[key] for key in ("instance", "seed", "seconds"))
        ]
        if peers:
            theirs, target = min(peers, key=lambda point: point[::-1])
            matched = (seconds for seconds, penalty in ours["trace"] if penalty <= target)
            ratios.append(theirs / next(matched, ours["seconds"]))
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.report", description=__doc__)
    parser.add_argument("--results", type=Path, default=RESULTS)
    runs = read_runs(parser.parse_args().results)
    known = {each.name: each for each in instances()}
    header = "Problem,Solver,Seed,Best known,Penalty,Gap,Bound,First (s),Best (s),End (s),MB"
    _table(header.split(","), (_line(run, known[run["instance"]]) for run in runs))
    groups = defaultdict(list)
    for run in runs:
        groups[known[run["instance"]].family, run["solver"], run["workers"]].append(run)
    header = "Set,Solver,Workers,Runs,No roster,No gap,Proved,Mean gap,Most MB"
    _table(header.split(","), ([*key, *_summary(each, known)] for key, each in groups.items()))
    if ratios := speed_ups(runs):
        sooner = geometric_mean(ratios)
        print(f"`auto` matches the best peer {sooner:.0f} times sooner, over {len(ratios)} runs.")


if __name__ == "__main__":
    main()
