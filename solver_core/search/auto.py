"""The fast path: a first roster, the relaxation, and then whichever stage has been paying."""

import threading
from functools import partial

from solver_core.errors import TooLarge
from solver_core.search import monograph
from solver_core.search.branching import Tree
from solver_core.search.dives import Slope, dive, heaviest_rows
from solver_core.search.greedy import greedy
from solver_core.search.job import Job
from solver_core.search.moves import Round, anneal, mend, play
from solver_core.search.refuting import refute
from solver_core.search.relaxation import Relaxation


def auto(job: Job) -> None:
    try:
        model = job.model()
    except TooLarge:
        return monograph.fix_and_optimize(job)
    workers = job.workers(model)
    relaxation = Relaxation(model)
    shared = {}
    board = job.board
    ready = threading.Event()

    def run(index: int) -> None:
        worker = workers[index]
        if index == len(workers) - 1:
            with worker.trying("greedy"):
                first = greedy(worker) if job.start is None else mend(worker, job.start)
            with worker.trying("annealing"):
                anneal(worker, first, 0.01, 1, 0.1)
        if index == 0:
            while board.searching() and relaxation.steps < 120:
                with worker.trying("relaxation"):
                    relaxation.advance(worker)
                    board.raise_bound(relaxation.bound)
            shared["tree"] = Tree(relaxation)
            ready.set()
        while not ready.wait(0.05) and board.searching():
            pass
        seconds = 0.2
        optimizer = None
        while board.searching():
            pool = relaxation.pool
            with worker.trying("dives"):
                dive(worker, pool, Slope(300, 0.01, 0.5, 0.02))
            with worker.trying("rounds"):
                play(worker, heaviest_rows(pool), pool.centre, 300, Round(0.1, 1.5, 0.3, 0.1))
            if index == 0 and board.searching():
                if board.penalty is None:
                    with worker.trying("causes"):
                        refute(worker, seconds)
                    seconds *= 2
                else:
                    with worker.trying("branching"):
                        shared["tree"].explore(worker, 0.5)

    job.in_parallel([partial(run, index) for index in range(len(workers))])
