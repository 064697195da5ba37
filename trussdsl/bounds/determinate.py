"""Where equilibrium alone gives the forces, the exact answer is cheap at any size."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace
from functools import cached_property

import numpy as np

from trussdsl.analysis.analyse import analyse
from trussdsl.analysis.sensitivity import weight_forces
from trussdsl.arrays import Bools, Floats
from trussdsl.backends.base import Backend, Options, Stop
from trussdsl.backends.confirmed import solve_confirmed
from trussdsl.bounds.determinate_rows import (
    ROW_SCALE,
    Limit,
    displacement_row,
    strength_rows,
    tangent_row,
)
from trussdsl.bounds.force_ranges import determinate_knowledge, weight_swings
from trussdsl.bounds.ledger import LEEWAY, Conflict, Ledger, Steps
from trussdsl.bounds.solver_work import FIRST_NODES, MORE_NODES, solver_work
from trussdsl.formulations.choices import Choices
from trussdsl.formulations.knowledge import Cut, Knowledge
from trussdsl.problem.problem import MOST_UTILISATION, Design, Problem
from trussdsl.problem.utilisation import section_utilisation
from trussdsl.program.builder import Builder
from trussdsl.program.program import Program

_SOURCE = "statics"
_QUICK = 5_000_000  # bars × groups, with self-weight
_NEW_ROWS = 3
_SETTLING_ROUNDS = 8
_STRIDE = 0.4  # whole strides overshoot
_WORTH_REPEATING = 0.97  # of the options
_ROUNDING = 1e-11
_PRICING_ROUNDS = 3
_HALVINGS = 24


def is_determinate(problem: Problem) -> bool:
    return problem.redundancy == 0 and problem.classical


def is_quick_to_look_up(problem: Problem) -> bool:
    small = problem.bar_count * problem.group_count <= _QUICK
    return is_determinate(problem) and (small or not problem.selfweight.any())


def look_up(ledger: Ledger) -> Steps:
    """Each group's cheapest sufficient section: optimal if it meets the other limits."""
    problem = ledger.problem
    swings = yield from weight_swings(problem)
    yield from _narrowed(ledger, problem.stocked, swings)


def _narrowed(ledger: Ledger, allowed: Bools, swings: Floats) -> Generator[float, None, Knowledge]:
    """What statics says of the designs that beat the incumbent. It reports the bound."""
    problem, to_beat = ledger.problem, ledger.cost_to_beat
    known = yield from determinate_knowledge(problem, allowed, swings, to_beat)
    if known.allowed.any(axis=1).all():
        design = problem.cheapest(known.allowed)
        ledger.offer(design)
        ledger.bound(min(problem.cost(design), ledger.cost_to_beat), _SOURCE)
    else:
        analysis = analyse(problem, problem.sizes(ledger.design))
        hopeless = ~known.allowed[problem.group].any(axis=1, keepdims=True)
        failing = np.argwhere(hopeless & (analysis.bar_utilisation > MOST_UTILISATION))
        ledger.bound(to_beat, _SOURCE, Conflict([(int(i), int(h)) for i, h in failing], []))
    yield 1e-3 + 1e-5 * problem.bar_count
    return known


def meet_other_limits(
    ledger: Ledger, backend: Backend, gap: float, seconds: float = np.inf
) -> Steps:
    """A binary program, with rows for the displacement limits that designs have broken.

    The solver gets `seconds` for a step, and more whenever that was too little.
    """
    problem = ledger.problem
    swings = yield from weight_swings(problem)
    known = yield from _narrowed(ledger, problem.stocked, swings)
    rows, nodes, mended_for = _Rows(problem), FIRST_NODES, 0.0
    excluded: list[Design] = []
    rows.learn(known, _broken(problem, problem.cheapest(known.allowed)))
    while known.allowed.any(axis=1).all():
        bound, priced = _priced(problem, known.allowed, rows.latest)
        ledger.bound(min(bound, ledger.cost_to_beat), _SOURCE)
        design = priced.argmin(axis=1)
        yield 1e-3 + 3e-7 * priced.size * len(rows.by_limit)
        if not ledger.offer(design):
            if rows.learn(known, _broken(problem, design)):
                continue
            if swings.any() and mended_for != ledger.cost_to_beat:
                mended_for = ledger.cost_to_beat
                yield from _bear_own_weight(ledger, known, rows, design)
                bound, priced = _priced(problem, known.allowed, rows.latest)
                ledger.bound(min(bound, ledger.cost_to_beat), _SOURCE)
        # An option whose price alone passes the incumbent's cost cannot be in a cheaper design.
        room = max(ledger.cost_to_beat * (1 + LEEWAY) - bound, 0.0)
        allowed = known.allowed & (priced - priced.min(axis=1, keepdims=True) <= room)
        if swings.any():  # fewer sections and a cheaper incumbent leave less spare weight
            known = yield from _narrowed(ledger, allowed, swings)
            rows.renew(known)
            if not known.allowed.any(axis=1).all():
                return
            if known.allowed.sum() < _WORTH_REPEATING * allowed.sum():
                continue
            allowed = known.allowed
        unit = problem.cost(problem.cheapest(allowed)) / 1e4
        narrowed = replace(known, allowed=allowed, cuts=(*rows.all, *ledger.cuts))
        program, choices = _program(problem, narrowed, unit, excluded)
        start = np.zeros(len(program.cost))
        choices.encode(ledger.design, start)
        options = Options(time_limit=seconds, gap=gap / 2, node_limit=nodes, start=start)
        outcome = solve_confirmed(backend, program, options)
        unfinished = outcome.stop in (Stop.NODE_LIMIT, Stop.TIME_LIMIT)
        conflict = Conflict([], [(gauge, h) for gauge, h, _ in rows.by_limit])
        ledger.bound(min(outcome.bound * unit, ledger.cost_to_beat), backend.name, conflict)
        design = design if outcome.solution is None else choices.decode(outcome.solution)
        if refused := outcome.solution is not None and not ledger.offer(design):
            broken = _broken(problem, design)
            sharpened = rows.sharpen(problem.group_areas(design), broken, keep=True)
            if not (rows.learn(known, broken) or sharpened):
                excluded.append(design)  # by an inexact limit, or by our finer tolerance
        yield solver_work(program, outcome.stop, nodes)
        if not (refused or unfinished):
            return
        nodes *= MORE_NODES if outcome.stop is Stop.NODE_LIMIT else 1
        seconds *= 2 if outcome.stop is Stop.TIME_LIMIT else 1


def _bear_own_weight(ledger: Ledger, known: Knowledge, rows: _Rows, design: Design) -> Steps:
    """Moves the tangents towards the optimum, and looks for a feasible design there."""
    problem, margin = ledger.problem, 0.0
    areas = problem.group_areas(ledger.design if ledger.cost_to_beat < np.inf else design)
    limits: list[Limit] = []
    for turn in range(2 * _SETTLING_ROUNDS):
        analysis, broken = analyse(problem, problem.sizes(design)), _broken(problem, design)
        enough = section_utilisation(problem, analysis.forces) <= MOST_UTILISATION
        rows.learn(known, broken)
        if turn < _SETTLING_ROUNDS:
            allowed = known.allowed & enough
            areas = areas * (problem.group_areas(design) / areas) ** _STRIDE
            limits = list(dict.fromkeys(limits + broken))
            rows.sharpen(areas, limits, keep=False)
        else:  # only stronger and stiffer from here on, so that it cannot cycle
            allowed = allowed & enough
            margin += 1.5 * max(analysis.gauge_utilisation.max(initial=0.0) - 1, 0.0)
        if not allowed.any(axis=1).all():
            return
        tight = [Cut(table, limit - margin * ROW_SCALE) for table, limit in rows.latest]
        design = _priced(problem, allowed, tight)[1].argmin(axis=1)
        yield 3e-3 + 3e-7 * allowed.size * (len(tight) + 1)
        if ledger.offer(design) and (turn >= _SETTLING_ROUNDS or not limits):
            return


class _Rows:
    """The displacement rows so far."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.by_limit: dict[Limit, Cut] = {}
        self._guides: dict[Limit, Cut] = {}
        self._kept: dict[tuple[Limit, bytes], Cut] = {}

    @property
    def all(self) -> tuple[Cut, ...]:
        return (*self.by_limit.values(), *self._guides.values(), *self._kept.values())

    @property
    def latest(self) -> list[Cut]:
        """One for each limit."""
        return list((self.by_limit | self._guides).values())

    @cached_property
    def _by_area(self) -> Floats:
        return weight_forces(self._problem)

    def renew(self, known: Knowledge) -> None:
        self.by_limit = {x: displacement_row(self._problem, known, x) for x in self.by_limit}

    def learn(self, known: Knowledge, broken: list[Limit]) -> bool:
        """Whether any of these limits had no row."""
        new = [limit for limit in broken if limit not in self.by_limit][:_NEW_ROWS]
        self.by_limit |= {limit: displacement_row(self._problem, known, limit) for limit in new}
        return bool(new)

    def sharpen(self, areas: Floats, limits: list[Limit], keep: bool) -> bool:
        """Whether a tangent was added. One not kept guides the prices until it is replaced."""
        problem, key = self._problem, areas.tobytes()
        if not is_quick_to_look_up(problem):
            return False
        loose = [x for x in limits if x in self.by_limit and problem.selfweight[x.scenario]]
        new = [limit for limit in loose if (limit, key) not in self._kept][:_NEW_ROWS]
        for limit in new:
            row = tangent_row(problem, self._by_area, limit, areas)
            if keep:
                self._kept[limit, key] = row
            else:
                self._guides[limit] = row
        return bool(new)


def _program(
    problem: Problem, known: Knowledge, unit: float, excluded: list[Design]
) -> tuple[Program, Choices]:
    builder = Builder("determinate")
    choices = Choices(builder, problem, known.allowed, unit)
    choices.add_cuts([*known.cuts, *strength_rows(problem, known)])
    for refused in excluded:
        choices.exclude(refused)
    return builder.build(), choices


def _priced(problem: Problem, allowed: Bools, rows: list[Cut]) -> tuple[float, Floats]:
    """The Lagrangian bound, and the options' costs with the limits' prices added.

    Any prices give a bound. Each is found in turn, by bisection on its logarithm.
    """
    groups, prices = np.arange(problem.group_count), np.zeros(len(rows))
    priced = np.where(allowed, problem.costs, np.inf)
    scale = problem.highest_cost / ROW_SCALE
    for _ in range(_PRICING_ROUNDS if len(rows) > 1 else 1):
        for index, (table, limit) in enumerate(rows):
            priced -= prices[index] * table
            low, high = 1e-9 * scale, 1e3 * scale
            for _ in range(_HALVINGS):
                price = np.sqrt(low * high)
                met = table[groups, (priced + price * table).argmin(axis=1)].sum() <= limit
                low, high = (low, price) if met else (price, high)
            prices[index] = high
            priced += high * table
    paid = float(prices @ [row.limit for row in rows])
    return float(priced.min(axis=1).sum() * (1 - _ROUNDING) - paid * (1 + _ROUNDING)), priced


def _broken(problem: Problem, design: Design) -> list[Limit]:
    """The displacement limits that a design breaks, worst first."""
    analysis = analyse(problem, problem.sizes(design))
    signs, use = np.sign(analysis.gauge_values), analysis.gauge_utilisation
    broken = np.argwhere(use > MOST_UTILISATION)
    broken = broken[np.argsort(-use[tuple(broken.T)])]
    return [Limit(gauge, h, float(signs[gauge, h])) for gauge, h in broken.tolist()]
