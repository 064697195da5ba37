"""What every backend must do. Each of `CHECKS` takes a backend, and raises AssertionError."""

from __future__ import annotations

import ctypes
import math
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise, product
from typing import IO

import numpy as np

from trussdsl import timing
from trussdsl.arrays import Floats
from trussdsl.backends.base import Backend, Options, Outcome, Stop
from trussdsl.backends.examples import covering, dense, fixed_charges, market_split
from trussdsl.backends.stopped_runs import stopped_bilinear_runs, stopped_runs
from trussdsl.program.program import Products, Program

Check = Callable[[Backend], None]
CHECKS: list[Check] = [stopped_runs, stopped_bilinear_runs]

_TOLERANCE = 1e-5


def _check(function: Check) -> Check:
    CHECKS.append(function)
    return function


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise AssertionError(message)


def _solve(backend: Backend, program: Program, options: Options, *stops: Stop) -> Outcome:
    """Solve, and check the stop and what holds for every outcome."""
    outcome = backend.solve(program, options)
    _require(outcome.stop in stops, f"stopped with {outcome.stop}, not one of {stops}")
    if outcome.solution is not None:
        _require(program.violation(outcome.solution) <= _TOLERANCE, "the solution is infeasible")
        _require(outcome.bound <= _objective(program, outcome), "the bound is above the solution")
    if outcome.stop is Stop.INFEASIBLE:
        _require(outcome.solution is None, "an infeasible program has a solution")
    _require((outcome.bound == math.inf) == (outcome.stop is Stop.INFEASIBLE), "wrong bound")
    return outcome


def _objective(program: Program, outcome: Outcome) -> float:
    if outcome.solution is None:
        raise AssertionError("there is no solution")
    return program.objective(outcome.solution)


def _require_optimum(backend: Backend, program: Program, options: Options, optimum: float) -> None:
    outcome = _solve(backend, program, options, Stop.OPTIMAL)
    for name, value in (("objective", _objective(program, outcome)), ("bound", outcome.bound)):
        _require(abs(value - optimum) <= _TOLERANCE, f"the {name} is {value}, not {optimum}")


@_check
def optimal(backend: Backend) -> None:
    for seed in range(4):
        for program, optimum in (covering(seed), fixed_charges(seed)):
            _require_optimum(backend, program, Options(seed=seed, presolve=seed < 2), optimum)


@_check
def offset(backend: Backend) -> None:
    program, optimum = covering(0)
    for shift in (1e6, -50.0):
        _require_optimum(backend, replace(program, offset=shift), Options(), optimum + shift)


@_check
def small_improvements(backend: Backend) -> None:
    """No absolute gap hides the optimum of a program with small costs."""
    for seed in range(3):
        program, optimum = fixed_charges(seed)
        small = replace(program, cost=program.cost * 1e-4)
        outcome = _solve(backend, small, Options(), Stop.OPTIMAL)
        _require(_objective(program, outcome) <= optimum + _TOLERANCE, "the optimum was missed")


@_check
def near_ties(backend: Backend) -> None:
    """No default relative gap hides the optimum among solutions of nearly equal cost."""
    for seed in range(4):
        random = np.random.default_rng(seed)
        sizes = random.uniform(1, 2, 12)
        totals = np.array(list(product((0, 1), repeat=12))) @ sizes
        need = sizes.sum() / 2
        # The last column is fixed at one, and makes every difference relatively small.
        bounds = (np.arange(13) == 12, 1)
        program = dense([*sizes, 1e4], bounds, [[*sizes, 0]], ([need], [np.inf]), integer=True)
        _require_optimum(backend, program, Options(), 1e4 + totals[totals >= need].min())


@_check
def linear_program(backend: Backend) -> None:
    program = dense([1, 2], ([-np.inf, 0], [1.5, np.inf]), [[1, 1]], ([2], [3]), offset=4)
    _require_optimum(backend, program, Options(), 6.5)
    _require_optimum(backend, program, Options(start=np.array([1.0, 2.0])), 6.5)


@_check
def empty_parts(backend: Backend) -> None:
    _require_optimum(backend, dense([], (0, 1), offset=3), Options(), 3)
    _solve(backend, dense([], (0, 1), [], ([1], [2])), Options(), Stop.INFEASIBLE)
    for integer, optimum in ((False, -2.0), (True, -1.0)):
        no_rows = dense([1, -1], (0.5, 2.5), integer=integer)
        _require_optimum(backend, no_rows, Options(), optimum)
        limits = ([-1, -np.inf], [1, np.inf])
        idle_rows = dense([1, -1], (0.5, 2.5), [[0, 0], [1, 1]], limits, integer=integer)
        _require_optimum(backend, idle_rows, Options(), optimum)


@_check
def infeasible(backend: Backend) -> None:
    for program in (
        dense([1, 1], (0, 1), [[1, 1]], ([3], [4])),
        dense([1, 1], (0, 1), [[1, 1]], ([3], [4]), integer=True),
        dense([1, 1], (0, 5), [[2, 2]], ([3], [3]), integer=True),
        dense([1], (0, 1), [[0]], ([1], [2]), integer=True),
        dense([1], (0.2, 0.8), integer=True),
        dense([1], (1, 0)),
    ):
        for presolve in (True, False):
            _solve(backend, program, Options(presolve=presolve), Stop.INFEASIBLE)


@_check
def unbounded(backend: Backend) -> None:
    for integer in (False, True):
        program = dense([-1, 0], (0, np.inf), [[1, -1]], ([0], [1]), integer=integer)
        outcome = _solve(
            backend, program, Options(time_limit=timing.CONFORMANCE_PATIENCE), Stop.FAILED
        )
        _require(outcome.bound == -math.inf, "an unbounded program has a bound")


@_check
def time_limit_without_solution(backend: Backend) -> None:
    program, _ = market_split(slack=False)
    for seconds in (0.0, 0.002, 0.01, 0.1):
        outcome = _solve(backend, program, Options(time_limit=seconds), Stop.TIME_LIMIT)
        _require(outcome.solution is None, "there is a solution")
        _require(outcome.bound <= _TOLERANCE, "the bound is above the optimum")


@_check
def time_limit_with_solution(backend: Backend) -> None:
    program, _ = market_split(slack=True, offset=7)
    outcome = _solve(backend, program, Options(time_limit=1.0), Stop.TIME_LIMIT)
    _require(outcome.solution is not None, "there is no solution")
    _require(abs(outcome.bound - 7) <= _TOLERANCE, f"the bound is {outcome.bound}, not 7")


@_check
def start(backend: Backend) -> None:
    """Without its start, no solver solves this program."""
    program, planted = market_split(slack=False, offset=7)
    _require_optimum(
        backend, program, Options(start=planted, time_limit=timing.CONFORMANCE_PATIENCE), 7
    )
    outcome = _solve(backend, program, Options(start=planted, time_limit=0), Stop.TIME_LIMIT)
    _require(outcome.solution is not None, "the start was lost")


@_check
def start_is_improved_or_proved(backend: Backend) -> None:
    program, optimum = fixed_charges(0)
    dearest = backend.solve(replace(program, cost=-program.cost), Options()).solution
    for solution in (dearest, backend.solve(program, Options()).solution):
        _require_optimum(backend, program, Options(start=solution), optimum)


@_check
def infeasible_start(backend: Backend) -> None:
    program, optimum = fixed_charges(0)
    options = Options(start=np.zeros(len(program.cost)))
    _require_optimum(backend, program, options, optimum)
    outcome = _solve(backend, program, replace(options, time_limit=0), Stop.TIME_LIMIT)
    _require(outcome.solution is None, "the start was returned")


@_check
def gap(backend: Backend) -> None:
    """Only with the offset counted does the gap ever close."""
    program, _ = market_split(slack=True, offset=1e4)
    outcome = _solve(
        backend, program, Options(gap=0.1, time_limit=timing.CONFORMANCE_PATIENCE), Stop.OPTIMAL
    )
    _require(outcome.bound >= 0.9 * _objective(program, outcome), "the gap is still open")
    _require(outcome.bound <= 1e4 + _TOLERANCE, "the bound is above the optimum")


@_check
def target(backend: Backend) -> None:
    for shift in (1e4, -1e4):
        program, _ = market_split(slack=True, offset=shift)
        options = Options(target=shift + 500, time_limit=timing.CONFORMANCE_PATIENCE)
        outcome = _solve(backend, program, options, Stop.TARGET)
        _require(_objective(program, outcome) <= options.target, "the target was missed")
    program, optimum = covering(0)
    _require_optimum(backend, program, Options(target=optimum - 1), optimum)


@_check
def node_limit(backend: Backend) -> None:
    program, _ = market_split(slack=True, offset=7)
    options = Options(node_limit=5, seed=3, time_limit=timing.CONFORMANCE_PATIENCE)
    first, second = (_solve(backend, program, options, Stop.NODE_LIMIT) for _ in range(2))
    _require(_objective(program, first) == _objective(program, second), "two runs differ")
    _require(abs(first.bound - 7) <= _TOLERANCE, f"the bound is {first.bound}, not 7")


@_check
def callbacks(backend: Backend) -> None:
    program, _ = market_split(slack=True, offset=7)
    solutions: list[Floats] = []
    bounds: list[float] = []
    options = Options(time_limit=1.5, on_solution=solutions.append, on_bound=bounds.append)
    outcome = _solve(backend, program, options, Stop.TIME_LIMIT)
    objectives = [program.objective(solution) for solution in solutions]
    _require(all(program.violation(x) <= _TOLERANCE for x in solutions), "a solution is infeasible")
    _require(all(a > b for a, b in pairwise(objectives)), "a solution is no better than the last")
    _require(objectives[-1:] == [_objective(program, outcome)], "the best solution was not told")
    _require(all(a < b for a, b in pairwise(bounds)), "a bound is no better than the last")
    _require(bool(bounds) and abs(bounds[-1] - 7) <= _TOLERANCE, f"the bounds are {bounds}")


@_check
def bilinear(backend: Backend) -> None:
    """Minimise x + y with x y >= 6.3 and x an integer; a linear backend must refuse."""
    linear = dense([1, 1], (0, 9), [[0, 0]], ([6.3], [np.inf]), integer=[True, False], offset=1)
    halves = Products(np.array([0, 0]), np.array([0, 1]), np.array([1, 0]), np.array([0.5, 0.5]))
    program = replace(linear, products=halves)
    if backend.bilinear:
        _require_optimum(backend, program, Options(), 6.1)
        return
    try:
        backend.solve(program, Options())
    except ValueError:
        return
    raise AssertionError("the products were ignored")


@_check
def silence(backend: Backend) -> None:
    with tempfile.TemporaryFile() as capture:
        with _output_to(capture):
            backend.version()
            for check in (
                linear_program,
                empty_parts,
                infeasible,
                unbounded,
                start_is_improved_or_proved,
                time_limit_without_solution,
                gap,
                bilinear,
            ):
                check(backend)
        capture.seek(0)
        printed = capture.read()
    _require(not printed, f"the backend printed {printed[:500]!r}")


@contextmanager
def _output_to(file: IO[bytes]) -> Iterator[None]:
    """Redirect the descriptors, since C libraries bypass `sys.stdout`."""
    _flush()
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    try:
        for descriptor in saved:
            os.dup2(file.fileno(), descriptor)
        yield
    finally:
        _flush()
        for descriptor, original in saved.items():
            os.dup2(original, descriptor)
            os.close(original)


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
