"""One solver on one problem, in a process of its own so that its peak memory can be read.

It takes its settings as JSON in its argument, and prints its findings as JSON.
"""

import json
import resource
import sys
import time
from typing import Any

import solver_core
from solver_core import Progress, Result


def measure(
    path: str, solver: str, seconds: float, seed: int, workers: int | None
) -> dict[str, Any]:
    method, _, backend = solver.partition("/")
    if method != "cp-sat":
        solver_core.warm_up()
    started = time.monotonic()
    problem = solver_core.read_problem(path)
    reading = time.monotonic() - started
    trace: list[tuple[float, int]] = []

    def note(progress: Progress) -> None:
        if progress.penalty is not None and (not trace or progress.penalty < trace[-1][1]):
            trace.append((round(reading + progress.seconds, 3), progress.penalty))

    result: Result
    if method == "cp-sat":
        from benchmarks.cp_sat import solve_by_cp_sat

        result = solve_by_cp_sat(problem, seconds - reading, seed, note)
    else:
        result = solver_core.solve(
            problem,
            time_limit=seconds - reading,
            seed=seed,
            method=method,
            backend=backend or "highs",
            workers=workers,
            on_progress=note,
        )
    penalty = None
    if result.roster:
        scored = solver_core.score(problem, result.roster)
        if not scored.feasible:
            raise RuntimeError(f"{solver} returned a roster that breaks a hard rule")
        penalty = scored.penalty
        trace = [point for point in trace if point[1] > penalty]
        trace.append((round(reading + (result.seconds_to_best or 0), 3), penalty))
    usage = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return {
        "status": result.status,
        "penalty": penalty,
        "bound": result.lower_bound,
        "took": round(reading + result.seconds, 3),
        "trace": trace,
        "megabytes": max(each.ru_maxrss for each in usage) // 1024,
        "stages": {name: vars(report) for name, report in result.stages.items()},
    }


if __name__ == "__main__":
    print(json.dumps(measure(**json.loads(sys.argv[1]))))
