"""What ten times the nurses, and ten times the days, cost in time and in memory."""

import argparse
import math
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import solver_core
from benchmarks.instances import chosen
from benchmarks.one_run import peak_megabytes
from benchmarks.tables import print_table
from benchmarks.variations import lengthened, multiplied
from solver_core.search.bounds.relaxation import Relaxation
from solver_core.search.heuristics.greedy import greedy
from solver_core.search.runtime.job import Job
from solver_core.search.runtime.state import SearchState

_ADVANCES = 3


def measure(path: Path, nurses: int, days: int) -> list[object]:
    """On one thread, with so many times the nurses and the days."""
    solver_core.warm_up()
    idle = peak_megabytes()
    problem = lengthened(multiplied(solver_core.read_problem(path), nurses), days)
    started = time.perf_counter()
    job = Job(SearchState(problem, math.inf), math.inf, 0, 1, "highs", None)
    [worker] = job.workers(job.model())
    built = time.perf_counter()
    greedy(worker)
    first = time.perf_counter()
    relaxation = Relaxation(worker.model)
    for _ in range(_ADVANCES):
        relaxation.advance(worker)
    iteration = 1000 * (time.perf_counter() - first) / relaxation.iterations
    times = (f"{built - started:.2f}", f"{first - built:.2f}", f"{iteration:.0f}")
    return [len(problem.nurses), len(problem.dates), *times, peak_megabytes() - idle]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scaling", description=__doc__)
    parser.add_argument("problems", nargs="+")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        rows = [
            [instance.name, *fresh.submit(measure, instance.path, *times).result()]
            for instance in chosen(parser.parse_args().problems)
            for times in ((1, 1), (10, 1), (1, 10))
        ]
    print_table("Problem,Nurses,Days,Graphs (s),First roster (s),Iteration (ms),Added MB", rows)


if __name__ == "__main__":
    main()
