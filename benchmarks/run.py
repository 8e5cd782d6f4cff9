"""Runs solvers on chosen problems, one at a time. Runs that the results file has are skipped."""

import argparse
import itertools
import json
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from benchmarks.instances import instances

RESULTS = Path(__file__).parent / "results" / "runs.jsonl"
_KEY = ("instance", "solver", "seed", "seconds", "workers")


def read_runs(path: Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


def main() -> None:
    options = _parser().parse_args()
    chosen = [
        each
        for each in instances()
        if any(name == each.family or fnmatch(each.name, name) for name in options.problems)
    ]
    if not chosen:
        sys.exit(f"No problem matches {' '.join(options.problems)}.")
    done = {tuple(run[key] for key in _KEY) for run in read_runs(options.results)}
    options.results.parent.mkdir(parents=True, exist_ok=True)
    for seed, instance, solver in itertools.product(options.seeds, chosen, options.solvers):
        key = (instance.name, solver, seed, options.seconds or instance.seconds, options.workers)
        if key in done:
            continue
        run = dict(zip(_KEY, key, strict=True))
        settings = {name: run[name] for name in _KEY[1:]} | {"path": str(instance.path)}
        command = [sys.executable, "-m", "benchmarks.one_run", json.dumps(settings)]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        run |= json.loads(output.splitlines()[-1])
        with options.results.open("a") as file:
            print(json.dumps(run), file=file)
        shown = ("instance", "solver", "status", "penalty", "bound", "took", "megabytes")
        print(*(run[name] for name in shown), flush=True)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.run", description=__doc__)
    add = parser.add_argument
    add(
        "problems", nargs="+", help="inrc, sized, curtois, long-periods, or names such as 'sprint*'"
    )
    add("--solvers", nargs="+", default=["auto"], help="METHOD, METHOD/cbc or cp-sat")
    add("--seeds", nargs="+", type=int, default=[0])
    add("--seconds", type=float, help="default: 10 for sprints, 600 for long periods, else 60")
    add("--workers", type=int, help="default: one for each core")
    add("--results", type=Path, default=RESULTS)
    return parser


if __name__ == "__main__":
    main()
