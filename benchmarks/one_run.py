"""One solver on one problem, in a process of its own so that its peak memory can be read.

It takes its settings as JSON in its argument, and prints its findings as JSON.
"""

import gc
import json
import resource
import sys
import time
from pathlib import Path
from typing import Any

import solver_core
from benchmarks import solvers
from benchmarks.instances import OUTPUT
from benchmarks.variations import VARIATIONS
from solver_core import Progress

NEW_RECORDS = OUTPUT / "records"


def measure(
    path: str,
    solver: str,
    seconds: float,
    seed: int,
    workers: int | None,
    variation: str | None,
    until: int | None,
    record: int | None,
) -> dict[str, Any]:
    """The run is stopped once its penalty is `until` or less. A roster below `record` is kept.

    The solver is told neither.
    """
    solve = solvers.load(solver)
    gc.freeze()  # as the command does
    started = time.monotonic()
    problem = solver_core.read_problem(path)
    reading = time.monotonic() - started
    if variation:
        problem = VARIATIONS[variation](problem, seed)
    trace: list[tuple[float, int]] = []

    def note(progress: Progress) -> None:
        if progress.penalty is not None and (not trace or progress.penalty < trace[-1][1]):
            trace.append((round(reading + progress.seconds, 3), progress.penalty))

    def is_enough() -> bool:
        return bool(until is not None and trace and trace[-1][1] <= until)

    result = solve(solvers.Task(problem, seconds - reading, seed, workers, note, is_enough))
    penalty = None
    if result.roster:
        scored = solver_core.score(problem, result.roster)
        if not scored.feasible:
            raise RuntimeError(f"{solver} returned a roster that breaks a hard rule")
        penalty = scored.penalty
        if record is not None and penalty < record:
            NEW_RECORDS.mkdir(parents=True, exist_ok=True)
            name = f"{Path(path).stem}-{penalty}.json"
            solver_core.write_roster(problem, result.roster, NEW_RECORDS / name)
        trace = [point for point in trace if point[1] > penalty]
        trace.append((round(reading + (result.seconds_to_best or 0), 3), penalty))
    return {
        "status": result.status,
        "penalty": penalty,
        "bound": result.lower_bound,
        "took": round(reading + result.seconds, 3),
        "trace": trace,
        "megabytes": peak_megabytes(),
        "stages": {name: vars(report) for name, report in result.stages.items()},
    }


def peak_megabytes() -> int:
    usage = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return max(each.ru_maxrss for each in usage) // 1024


if __name__ == "__main__":
    print(json.dumps(measure(**json.loads(sys.argv[1]))))
