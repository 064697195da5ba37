"""The bookkeeping of one solve, which is the same for every solver."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.backends.base import Options, Outcome, Stop
from trussdsl.program.program import Program

START_TOLERANCE = 1e-6  # a start that violates the program by more is ignored
_SOLVER_INFINITY = 1e20  # solvers write infinity as this or more
_CONTRADICTION = 1e-5  # of the objective; solvers' tolerances explain less


def contradicts(bound: float, objective: float) -> bool:
    """Whether a solution with this objective shows the bound to be false."""
    return bound > objective + _CONTRADICTION * max(abs(objective), 1.0)


class Run:
    """Keeps the clock, the best solution and the best bound, and tells the callbacks."""

    def __init__(self, program: Program, options: Options) -> None:
        self.program = program
        self.options = options
        self.solution: Floats | None = None
        self.objective = math.inf
        self.bound = -math.inf
        self._deadline = time.monotonic() + options.time_limit
        start = options.start
        if start is not None and program.violation(start) <= START_TOLERANCE:
            self.solution = np.array(start, dtype=np.float64)
            self.objective = program.objective(start)

    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def reached_target(self) -> bool:
        return self.solution is not None and self.objective <= self.options.target

    def found(self, solution: Floats) -> None:
        """Keep a copy of `solution` if it is the best so far."""
        objective = self.program.objective(solution)
        if objective < self.objective:
            self.solution, self.objective = solution.copy(), objective
            if self.options.on_solution:
                self.options.on_solution(solution.copy())

    def proved(self, bound: float) -> None:
        """Keep `bound` if it is finite and the best so far."""
        bound = min(bound, self.objective)
        if bound > self.bound and abs(bound) < _SOLVER_INFINITY:
            self.bound = bound
            if self.options.on_bound:
                self.options.on_bound(bound)

    def solve(self, search: Callable[[Run], Stop]) -> Outcome:
        """The outcome of `search`, which is called only if there is something to search for."""
        stop = self._stop_without_search() or search(self)
        if stop is Stop.INFEASIBLE and self.solution is None:
            return Outcome(stop, bound=math.inf)
        if stop is Stop.INFEASIBLE or (stop is Stop.OPTIMAL and self.solution is None):
            stop = Stop.FAILED  # the solver contradicts the evidence
        if contradicts(self.bound, self.objective):
            stop = Stop.FAILED  # lowered to the solution, the bound would pass for a proof
        if stop is Stop.FAILED:
            return Outcome(stop, self.solution)
        if stop is not Stop.OPTIMAL and self.reached_target():
            stop = Stop.TARGET
        return Outcome(stop, self.solution, min(self.bound, self.objective))

    def _stop_without_search(self) -> Stop | None:
        program = self.program
        if len(program.cost) == 0:
            nothing = np.empty(0)
            if program.violation(nothing) > 0:
                return Stop.INFEASIBLE
            self.found(nothing)
            self.proved(program.offset)
            return Stop.OPTIMAL
        if np.any(program.lower > program.upper) or np.any(program.row_lower > program.row_upper):
            return Stop.INFEASIBLE
        if self.reached_target():
            return Stop.TARGET
        return Stop.TIME_LIMIT if self.seconds_left() == 0 else None


def refuse_products(program: Program, backend: str) -> None:
    """Dropping the products would silently solve another program."""
    if len(program.products):
        raise ValueError(f"the backend '{backend}' does not accept bilinear terms")
