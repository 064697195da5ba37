"""Bounds from a backend, for the problems that are not `classical`."""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial

import numpy as np

from trussdsl.analysis.accuracy import misleads_solvers
from trussdsl.arrays import Floats
from trussdsl.backends.base import Backend, Options, Stop
from trussdsl.backends.confirmed import solve_confirmed
from trussdsl.bounds.ledger import Ledger, Steps
from trussdsl.bounds.solver_work import FIRST_NODES, MORE_NODES, solver_work
from trussdsl.formulations.knowledge import Knowledge
from trussdsl.formulations.milo import Milo, solver_mass_unit
from trussdsl.formulations.relaxation import Relaxation
from trussdsl.problem.problem import Design, Problem
from trussdsl.program.program import Program

_MOST_ENTRIES = 60_000  # bars × sections × scenarios
# With no clock, nothing stops a solver at its first node, which may take minutes.
_MOST_UNTIMED = 8_000, 800  # entries, by equilibrium alone and in the exact model
_MOST_EXCLUDED = 60

# From a unit of cost, what is known and the designs ruled out: a program, and the way back.
_Form = Callable[[float, Knowledge, list[Design]], tuple[Program, Callable[[Floats], Design]]]


def fits_programs(problem: Problem, seconds: float) -> bool:
    """`seconds` are those that a solver's first step may take."""
    most = _MOST_ENTRIES if seconds < np.inf else _MOST_UNTIMED[0]
    return not problem.classical and _entries(problem) <= most


def _entries(problem: Problem) -> int:
    return int(problem.counts[problem.group].sum()) * problem.scenario_count


def bound_by_programs(ledger: Ledger, backend: Backend, gap: float, seconds: float) -> Steps:
    """First by equilibrium alone, in which a rod only pulls; then, without rods, exactly."""
    problem = ledger.problem
    exact = problem.rods is None and not misleads_solvers(problem)
    exact &= seconds < np.inf or _entries(problem) <= _MOST_UNTIMED[1]
    solve = partial(_solve, ledger, backend, Options(gap=gap / 2, time_limit=seconds))
    checked = problem.with_scenarios(np.flatnonzero(problem.strength)).on_rigid_supports
    if checked.scenario_count and (yield from solve(partial(_plastic, checked), not exact)):
        return
    if exact:
        yield from solve(partial(_exact, problem), True)


def _plastic(
    problem: Problem, unit: float, known: Knowledge, excluded: list[Design]
) -> tuple[Program, Callable[[Floats], Design]]:
    known = replace(Knowledge.plain(problem, known.allowed), cuts=known.cuts)
    relaxation = Relaxation(problem, unit, known, excluded=excluded)
    return relaxation.program, relaxation.choices.decode


def _exact(
    problem: Problem, unit: float, known: Knowledge, excluded: list[Design]
) -> tuple[Program, Callable[[Floats], Design]]:
    milo = Milo(problem, unit, known, excluded)
    return milo.program, milo.decode


def _solve(
    ledger: Ledger, backend: Backend, options: Options, form: _Form, persist: bool
) -> Generator[float, None, bool]:
    """Whether it settled the matter. With `persist`, it rules out what the judge refuses."""
    problem, excluded, nodes = ledger.problem, list[Design](), FIRST_NODES
    least = problem.costs.min(axis=1, keepdims=True)
    while len(excluded) < (_MOST_EXCLUDED if persist else 1):
        to_beat = ledger.cost_to_beat
        floors = problem.costs - least + least.sum() + problem.charge
        allowed = problem.stocked & (floors <= to_beat * (1 + 1e-9))
        unit = solver_mass_unit(min(to_beat, problem.highest_cost))
        known = replace(Knowledge.plain(problem, allowed), cuts=tuple(ledger.cuts))
        program, decode = form(unit, known, excluded)
        outcome = solve_confirmed(backend, program, replace(options, node_limit=nodes))
        unfinished = outcome.stop in (Stop.NODE_LIMIT, Stop.TIME_LIMIT)
        refused = outcome.solution is not None and not ledger.offer(decode(outcome.solution))
        ledger.bound(min(outcome.bound * unit, to_beat), backend.name)
        yield solver_work(program, outcome.stop, nodes)
        if not (refused or unfinished):
            return outcome.stop is not Stop.FAILED
        if outcome.solution is not None and refused:
            excluded.append(decode(outcome.solution))
        nodes *= MORE_NODES if outcome.stop is Stop.NODE_LIMIT else 1
        if outcome.stop is Stop.TIME_LIMIT:
            options = replace(options, time_limit=2 * options.time_limit)
    return False
