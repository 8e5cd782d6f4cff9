"""HiGHS and CBC behind one interface: solve the MIP with some cells held to a roster."""

import math
import re
import subprocess
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

from solver_core.errors import InputError
from solver_core.mip.model import Mip
from solver_core.phrases import say

Array = NDArray[Any]
_NODES_A_SECOND = 20
_START_SECONDS = 0.05
_ITERATION_SECONDS = 2e-4
"""Guesses at a solver's speed, which stand in for the clock in a run that must repeat."""
_ABSOLUTE_GAP = 0.99
"""Penalties are whole numbers, so a gap below 1 is closed."""
_LEAST_SECONDS = 0.01
_CBC_SHARE = 0.9
"""Of its time, what CBC is told it has, since it must still write its answer."""
_POLL_SECONDS = 0.05
_Status = highspy.HighsModelStatus


class Matrix(NamedTuple):
    """The PuLP problem as HiGHS takes it. `column[nurse, day, cell]` is -1 for a cell ruled out."""

    lp: highspy.HighsLp
    column: Array


class Effort(NamedTuple):
    """When a solver gives up. With `seconds` infinite the outcome does not depend on the clock."""

    seconds: float
    nodes: int = 2**31 - 1
    seed: int = 0

    @classmethod
    def of(cls, seconds: float, counts_work: bool, seed: int = 0) -> "Effort":
        if counts_work:
            return cls(math.inf, 1 + int(_NODES_A_SECOND * seconds), seed)
        return cls(seconds, seed=seed)


class Answer(NamedTuple):
    """`bound` holds for the subproblem, and is infinite if that has no roster. `objective` is
    the MIP's for `rows`.
    """

    rows: Array | None
    bound: float
    is_complete: bool
    iterations: int
    objective: float = math.inf

    @property
    def work(self) -> float:
        """A guess at the seconds taken, which does not depend on any clock."""
        return _START_SECONDS + _ITERATION_SECONDS * self.iterations


def to_matrix(mip: Mip) -> Matrix:
    place = {id(variable): index for index, variable in enumerate(mip.variables)}
    rows = list(mip.lp.constraints())
    cost = np.zeros(len(place))
    for variable, each in mip.lp.objective.items():
        cost[place[id(variable)]] = each
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(place), len(rows)
    lp.col_cost_, lp.col_lower_ = cost, np.zeros(len(place))
    lp.col_upper_ = [variable.upBound for variable in mip.variables]
    kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
    lp.integrality_ = [kinds[variable.cat == pulp.LpInteger] for variable in mip.variables]
    lp.row_upper_ = [-row.constant for row in rows]
    lp.row_lower_ = [
        -row.constant if row.sense == pulp.LpConstraintEQ else -math.inf for row in rows
    ]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = np.cumsum([0, *(len(row) for row in rows)])
    lp.a_matrix_.index_ = [place[id(variable)] for row in rows for variable in row.expr]
    lp.a_matrix_.value_ = [each for row in rows for each in row.expr.values()]
    column = np.full(mip.shape, -1, np.int32)
    for cell, index in mip.cells.items():
        column[cell] = index
    return Matrix(lp, column)


class Highs:
    """One thread's copy of the model. It is loaded once, and only its bounds change."""

    def __init__(self, matrix: Matrix, halted: Callable[[], bool]) -> None:
        self._halted = halted
        self._open = matrix.column >= 0
        self._columns = matrix.column[self._open]
        self._highs = highspy.Highs()
        self._set(output_flag=False, threads=1, mip_rel_gap=0.0, mip_abs_gap=_ABSOLUTE_GAP)
        self._highs.passModel(matrix.lp)

    def solve(
        self,
        start: Array | None,
        free: Array,
        effort: Effort,
        on_roster: Callable[[Array], object] = lambda _rows: None,
    ) -> Answer:
        """The best roster that differs from `start` only where `free[nurse, day]` is set."""
        self._hold(start, free)
        highs = self._highs
        self._set(mip_max_nodes=effort.nodes, random_seed=effort.seed, solve_relaxation=False)
        if start is not None:
            highs.setSolution(len(self._columns), self._columns, self._values(start))
        highs.cbMipImprovingSolution.subscribe(
            lambda e: on_roster(self._rows(e.data_out.mip_solution))
        )
        self._run(effort.seconds, highs.cbMipInterrupt)
        info, status = highs.getInfo(), highs.getModelStatus()
        iterations = max(0, info.simplex_iteration_count)
        if status == _Status.kInfeasible:
            return Answer(None, math.inf, True, iterations)
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        rows = self._rows(highs.getSolution().col_value) if found else None
        stopped = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)
        bound = info.mip_dual_bound if status in (_Status.kOptimal, *stopped) else -math.inf
        bound = bound if bound < math.inf else -math.inf
        objective = info.objective_function_value if found else math.inf
        return Answer(rows, bound, status == _Status.kOptimal, iterations, objective)

    def expect_small(self, step: int) -> None:
        """For a tight relaxation and a good start, with penalties that go in such steps."""
        self._set(
            mip_abs_gap=step - 1 + _ABSOLUTE_GAP,
            mip_allow_restart=False,
            mip_detect_symmetry=False,
            mip_pscost_minreliable=0,
        )

    def relax(self, seconds: float) -> Array | None:
        """Each cell's share in the LP relaxation, unless time runs out."""
        self._hold(None, np.ones(self._open.shape[:2], bool))
        self._set(solve_relaxation=True, solver="ipm", run_crossover="off")
        self._run(seconds + self._highs.getRunTime(), self._highs.cbIpmInterrupt)
        self._set(solver="choose", run_crossover="on")
        if self._highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        return self._shares(self._highs.getSolution().col_value)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _run(self, seconds: float, interrupts: Any) -> None:
        self._set(time_limit=max(seconds, _LEAST_SECONDS))
        interrupts.subscribe(lambda event: event.interrupt(self._halted()))
        self._highs.run()
        self._highs.clearCallbacks()

    def _hold(self, start: Array | None, free: Array) -> None:
        size = len(self._columns)
        loose = np.broadcast_to(free[:, :, None], self._open.shape)[self._open]
        held = np.zeros(size) if start is None else self._values(start)
        self._highs.clearSolver()
        self._highs.changeColsBounds(size, self._columns, held * ~loose, np.maximum(held, loose))

    def _values(self, rows: Array) -> Array:
        return (rows[:, :, None] == np.arange(self._open.shape[2]))[self._open].astype(float)

    def _shares(self, values: Any) -> Array:
        shares = np.zeros(self._open.shape)
        shares[self._open] = np.asarray(values)[self._columns]
        return shares

    def _rows(self, values: Any) -> Array:
        return self._shares(values).argmax(axis=2).astype(np.uint16)


@cache
def _starting(cbc: str) -> str:
    """The program, once it has been seen to start. PuLP has none for some processors."""
    try:
        tried = subprocess.run([cbc, "quit"], stdin=subprocess.DEVNULL, capture_output=True)
    except OSError as error:
        reason = error.strerror
    else:
        if not tried.returncode:
            return cbc
        said = tried.stderr.decode(errors="replace").strip()[:200]
        reason = said or say("exit status %(returncode)s", returncode=tried.returncode)
    raise InputError(
        say("CBC cannot start on this computer (%(reason)s); choose HiGHS instead", reason=reason)
    )


class Cbc(Highs):
    """The CBC program that comes with PuLP. HiGHS only holds, writes and relaxes the model."""

    _GRACE = 2.0
    """Seconds past its limit after which CBC, which does not look at the clock often, is ended."""

    def solve(
        self,
        start: Array | None,
        free: Array,
        effort: Effort,
        on_roster: Callable[[Array], object] = lambda _rows: None,
    ) -> Answer:
        self._hold(start, free)
        with tempfile.TemporaryDirectory(prefix="wardplan-") as name:
            folder = Path(name)
            self._highs.writeModel(str(folder / "model.mps"))
            command = [_starting(pulp.apis.coin_api.pulp_cbc_path), "model.mps"]
            if start is not None:
                given = zip(self._columns, self._values(start), strict=True)
                lines = (f"{column} c{column} {value:g}\n" for column, value in given)
                (folder / "start").write_text("Feasible - objective value 0\n" + "".join(lines))
                command += ["mipstart", "start"]
            command += [
                "timeMode",
                "elapsed",
                "sec",
                f"{min(max(_CBC_SHARE * effort.seconds, _LEAST_SECONDS), 1e8):f}",
            ]
            command += ["maxNodes", str(effort.nodes), "randomCbcSeed", str(effort.seed + 1)]
            command += ["allowableGap", str(_ABSOLUTE_GAP), "solve", "solution", "answer"]
            self._wait_for(command, folder, effort.seconds + self._GRACE)
            return self._read(folder)

    def _wait_for(self, command: list[str], folder: Path, seconds: float) -> None:
        with (
            (folder / "log").open("w") as log,
            subprocess.Popen(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            ) as cbc,
        ):
            while seconds > 0 and not self._halted():
                try:
                    cbc.wait(_POLL_SECONDS)
                    return
                except subprocess.TimeoutExpired:
                    seconds -= _POLL_SECONDS
            cbc.kill()
            cbc.wait()
            (folder / "answer").unlink(missing_ok=True)

    def _read(self, folder: Path) -> Answer:
        answer = folder / "answer"
        verdict, *lines = (answer.read_text().splitlines() if answer.exists() else None) or [""]
        log = (folder / "log").read_text(errors="replace")
        iterations = sum(map(int, re.findall(r"Total iterations:\s+(\d+)", log)))
        if verdict.startswith(("Infeasible", "Integer infeasible")):
            # CBC also says this when time runs out while it prepares the model.
            cut_short = "Pre-processing says" in log
            return Answer(None, -math.inf if cut_short else math.inf, not cut_short, iterations)
        bound = max(map(float, re.findall(r"Lower bound:\s+(\S+)", log)), default=-math.inf)
        if "objective value" not in verdict or "no integer solution" in verdict:
            return Answer(None, bound, False, iterations)
        values = np.zeros(self._highs.getNumCol())
        for line in lines:
            _, name, value, *_ = line.removeprefix("**").split()
            values[int(name[1:])] = float(value)
        objective = float(verdict.split()[-1])
        if is_complete := verdict.startswith("Optimal"):
            bound = objective
        return Answer(self._rows(values), bound, is_complete, iterations, objective)


BACKENDS: dict[str, type[Highs]] = {"highs": Highs, "cbc": Cbc}
