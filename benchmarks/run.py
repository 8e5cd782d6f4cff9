"""Runs solvers on chosen problems, one at a time. Runs that the results file has are skipped."""

import argparse
import itertools
import json
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from benchmarks.instances import HELP, chosen
from benchmarks.one_run import measure
from benchmarks.pairs import design
from benchmarks.records import RESULTS, Plan, Run, read_runs, write_runs
from benchmarks.variations import VARIATIONS


def main() -> None:
    parser = _parser()
    options = parser.parse_args()
    if options.until_best and options.variation == "reweighted":
        parser.error("a reweighted problem has no best known")
    problems = chosen(options.problems)
    if options.until_best and (unlisted := [each.name for each in problems if not each.figures]):
        parser.error(f"{unlisted[0]} has no best known")
    runs = read_runs(options.results)
    done = {run.key for run in runs}
    solvers = design(options.leave_out) if options.leave_out else options.solvers
    plans = (
        Plan(
            instance=instance.name,
            solver=solver,
            seed=seed,
            seconds=options.seconds or instance.seconds,
            workers=workers,
            variation=options.variation,
            until_best=options.until_best,
        )
        for seed, instance, solver, workers in itertools.product(
            options.seeds, problems, solvers, options.workers
        )
    )
    waiting = [plan for plan in plans if plan.key not in done]
    for run in _side_by_side(waiting, options.jobs) if options.jobs else map(_alone, waiting):
        runs.append(run)
        write_runs(options.results, runs)
        print(run.instance, run.solver, run.status, run.penalty, run.bound, run.took, flush=True)


def _alone(plan: Plan) -> Run:
    command = [sys.executable, "-m", "benchmarks.one_run", json.dumps(_settings(plan))]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return Run(**asdict(plan), **json.loads(output.splitlines()[-1]))


def _side_by_side(plans: Sequence[Plan], jobs: int) -> Iterator[Run]:
    with get_context("spawn").Pool(jobs) as pool:
        yield from pool.imap_unordered(_in_this_process, plans)


def _in_this_process(plan: Plan) -> Run:
    return Run(**asdict(plan), **measure(**_settings(plan)))


def _settings(plan: Plan) -> dict[str, Any]:
    told = ("solver", "seed", "seconds", "workers", "variation")
    return {name: getattr(plan, name) for name in told} | {
        "path": str(plan.problem.path),
        "until": plan.goal if plan.until_best else None,
        "record": None if plan.variation else plan.best_known,
    }


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.run", description=__doc__)
    add = parser.add_argument
    add("problems", nargs="+", help=HELP)
    add(
        "--solvers", nargs="+", default=["auto"], help="METHOD, METHOD/cbc, auto/no-STAGE or cp-sat"
    )
    add("--leave-out", nargs="+", metavar="STAGE", help="run auto without these, in a balanced mix")
    add("--seeds", nargs="+", type=int, default=[0])
    add("--seconds", type=float, help="default: 10 for sprints, 600 for long periods, else 60")
    add("--workers", nargs="+", type=int, default=[None], help="default: one for each core")
    add("--variation", choices=VARIATIONS, help="change each problem in this way, by the seed")
    add("--until-best", action="store_true", help="stop a run when it reaches the best known")
    add(
        "--jobs", type=int, help="so many runs at once, in processes that last: for many short ones"
    )
    add("--results", type=Path, default=RESULTS)
    return parser


if __name__ == "__main__":
    main()
