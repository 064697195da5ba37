"""CBC, from the library that mip installs.

CBC says when it has a better solution, but gives its values only once the search has ended (its
incumbent callback delivers the root relaxation instead). To serve `on_solution`, the search is
therefore interrupted, and restarted from that solution.
"""

from __future__ import annotations

import math
import time
from dataclasses import replace
from importlib import metadata
from typing import Any, ClassVar

import numpy as np
from scipy import sparse

from trussdsl import timing
from trussdsl.backends.base import Options, Outcome, Stop, require
from trussdsl.backends.cbc_library import (
    DBL_PARAM_INT_TOL,
    INSTALL_HINT,
    INT_PARAM_RANDOM_SEED,
    ProgressCallback,
    library,
)
from trussdsl.backends.run import Run, refuse_products
from trussdsl.program.program import Program

_INT_MAX = 2**31 - 1
_FOREVER = 1e11  # seconds
_INTEGER_TOLERANCE = 1e-7
_SOLUTION_TOLERANCE = 1e-5

# A restart discards the tree, so a solution waits for its delivery, the longer the older the run.
_WAIT_SHARE = 0.1

_SETTINGS = {
    "increment": "1e-9",  # by default, a solution better by less than 1e-4 is never looked for
    "progressInterval": "0.1",
    "timeMode": "elapsed",
    # Each of these has cut off the optimum of a small program, and then claimed a proof.
    "preprocess": "off",
    "preRootLPStrenghtening": "off",  # CBC's spelling
    "cuts": "off",
    "feasibilityJump": "off",  # with it, a search can hang past any time limit
}

# By secondary status. Anything but these and a finished search is a failure.
_LIMITS = {3: Stop.NODE_LIMIT, 4: Stop.TIME_LIMIT}
_FINISHED = 0
_FINAL = 3  # the kind of the progress event that follows the search


class CbcBackend:
    name: ClassVar[str] = "cbc"
    linear: ClassVar[bool] = True
    bilinear: ClassVar[bool] = False

    def __init__(self) -> None:
        require("mip", INSTALL_HINT)

    def version(self) -> str:
        library()  # a library that does not load has no version to show
        # The library calls itself "devel", so its package's version says more.
        return f"CBC (cbcbox {metadata.version('cbcbox')})"

    def solve(self, program: Program, options: Options) -> Outcome:
        refuse_products(program, self.name)
        return Run(program, options).solve(_search)


def _search(run: Run) -> Stop:
    began = time.monotonic()
    may_interrupt = True
    while True:
        objective_before = run.objective
        stop = _attempt(run, _Monitor(run, began, may_interrupt))
        if stop is not None:
            return stop
        if run.reached_target():
            return Stop.TARGET
        if _within_gap(run, run.objective):
            return Stop.OPTIMAL
        if run.seconds_left() == 0:
            return Stop.TIME_LIMIT
        may_interrupt = run.objective < objective_before  # else it could repeat for ever


def _within_gap(run: Run, objective: float) -> bool:
    return objective < math.inf and objective - run.bound <= run.options.gap * abs(objective)


class _Monitor:
    """Follows one attempt: passes bounds on, and decides when to interrupt."""

    def __init__(self, run: Run, began: float, may_interrupt: bool) -> None:
        self.interrupted = False
        self._run = run
        self._began = began
        self._may_interrupt = may_interrupt
        # Restarts go by the clock, and a run with a node limit must be repeatable.
        self._delivers = run.options.on_solution is not None and run.options.node_limit is None
        self._delivery_due = math.inf

    def __call__(self, _model: int, pointer: Any, _data: int) -> int:
        run, progress = self._run, pointer.contents
        if self.interrupted or progress.kind == _FINAL or run.seconds_left() == 0:
            return int(self.interrupted)  # the bound of a tree being discarded proves nothing
        offset = run.program.offset
        objective = progress.primal + offset if progress.has_incumbent else math.inf
        if progress.has_bound:
            run.proved(min(progress.dual + offset, objective))
        now = time.monotonic()
        if self._delivers and objective < run.objective - 1e-9 * (1 + abs(objective)):
            wait = max(timing.LEAST_RESTART_WAIT, _WAIT_SHARE * (now - self._began))
            self._delivery_due = min(self._delivery_due, now + wait)
        if self._may_interrupt:
            self.interrupted = (
                now >= self._delivery_due
                or objective <= run.options.target
                or (run.options.gap > 0 and _within_gap(run, min(objective, run.objective)))
            )
        return int(self.interrupted)


def _attempt(run: Run, monitor: _Monitor) -> Stop | None:
    """One search on a fresh model; None if the monitor interrupted it."""
    cbc = library()
    model = cbc.Cbc_newModel()
    try:
        _load(model, run.program)
        _configure(model, run.options)
        cbc.Cbc_setMaximumSeconds(model, min(run.seconds_left(), _FOREVER))
        return _branch_and_cut(model, run, monitor)
    finally:
        cbc.Cbc_deleteModel(model)


def _load(model: int, program: Program) -> None:
    cbc = library()
    if not program.integer.any():
        program = _with_idle_integer(program)
    matrix = program.matrix.tocsc()
    largest = np.finfo(np.float64).max
    vectors = (program.lower, program.upper, program.cost, program.row_lower, program.row_upper)
    cbc.Cbc_loadProblem(
        model,
        len(program.cost),
        len(program.row_lower),
        matrix.indptr.astype(np.intc),
        matrix.indices.astype(np.intc),
        matrix.data,
        *(np.clip(vector, -largest, largest) for vector in vectors),
    )
    for column in np.flatnonzero(program.integer).tolist():
        cbc.Cbc_setInteger(model, column)


def _with_idle_integer(program: Program) -> Program:
    """Without an integer column, CBC takes a path that prints whatever the log level."""
    entries = (program.matrix.data, program.matrix.indices, program.matrix.indptr)
    shape = (len(program.row_lower), len(program.cost) + 1)
    return replace(
        program,
        matrix=sparse.csr_array(entries, shape=shape),
        cost=np.append(program.cost, 0.0),
        lower=np.append(program.lower, 0.0),
        upper=np.append(program.upper, 0.0),
        integer=np.append(program.integer, True),
    )


def _configure(model: int, options: Options) -> None:
    cbc = library()
    cbc.Cbc_setLogLevel(model, 0)
    # These have their own setters, which overrule the parameters of the same meaning.
    # The monitor judges the gap, because CBC's C interface knows no offset.
    cbc.Cbc_setAllowableFractionGap(model, 0.0)
    cbc.Cbc_setAllowableGap(model, 0.0)
    cbc.Cbc_setDblParam(model, DBL_PARAM_INT_TOL, _INTEGER_TOLERANCE)
    seed = options.seed % (_INT_MAX - 1) + 1  # 0 would mean the time of day
    cbc.Cbc_setIntParam(model, INT_PARAM_RANDOM_SEED, seed)
    settings = _SETTINGS | {"randomCbcSeed": str(seed)}
    if not options.presolve:
        settings["presolve"] = "off"
    if options.node_limit is not None:
        settings["maxNodes"] = str(min(options.node_limit, _INT_MAX))
    for key, value in settings.items():
        cbc.Cbc_setParameter(model, key.encode(), value.encode())


def _branch_and_cut(model: int, run: Run, monitor: _Monitor) -> Stop | None:
    cbc = library()
    integers = np.flatnonzero(run.program.integer).astype(np.intc)
    if run.solution is not None and len(integers):
        cbc.Cbc_setMIPStartI(model, len(integers), integers, np.round(run.solution[integers]))
    callback = ProgressCallback(monitor)
    cbc.Cbc_setProgressCallback(model, callback, None)
    status = cbc.Cbc_solve(model)

    best = cbc.Cbc_bestSolution(model)
    accepted = bool(best) and _accept(run, best)
    if monitor.interrupted:
        return None
    if run.seconds_left() == 0:
        return Stop.TIME_LIMIT  # a phase that the clock cut short can pass for a proof
    if status != _FINISHED:
        return _LIMITS.get(cbc.Cbc_secondaryStatus(model), Stop.FAILED)
    if cbc.Cbc_isProvenOptimal(model) and accepted:
        run.proved(run.objective)
        return Stop.OPTIMAL
    return Stop.INFEASIBLE if cbc.Cbc_isProvenInfeasible(model) else Stop.FAILED


def _accept(run: Run, values: Any) -> bool:
    """Keep what CBC calls a solution only if it is one."""
    solution = np.array(values[: len(run.program.cost)])
    feasible = run.program.violation(solution) <= _SOLUTION_TOLERANCE
    if feasible:
        run.found(solution)
    return feasible
