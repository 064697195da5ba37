"""A quick, smooth stand-in for a small truss whose shape and areas both change.

It knows the bars' capacities and the displacement limits, and takes coordinates and loads to be
linear in the parameters. It only proposes: nothing that it finds is believed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from trussdsl.arrays import Bools, Floats
from trussdsl.problem.problem import MOST_UTILISATION, Design, Problem
from trussdsl.runtime.focus import governing_scenarios
from trussdsl.shape.space import Shapes

_MOST_FREEDOMS, _MOST_UNKNOWNS, _MOST_ROWS = 200, 90, 1500
_SHORTEST = 0.02  # of the typical bar; near a shorter one the slopes change too fast to follow
_READING_WORK, _WORK_A_PRODUCT = 2e-4, 2e-9  # the products are bars × freedoms²


class Reading(NamedTuple):
    """A "point" holds the logarithms of the groups' areas, then the shares of the ranges."""

    cost: float  # its logarithm
    cost_slopes: Floats
    uses: Floats  # by row
    slopes: Floats  # rows × the point
    forces: Floats  # bars × scenarios
    stretched: Floats  # by bar: the logarithm of its length over the first one


def can_sketch(problem: Problem, parameters: int) -> bool:
    small = 0 < problem.freedom_count <= _MOST_FREEDOMS
    return (
        small
        and problem.loaded
        and not problem.springs
        and problem.rods is None
        and (problem.group_count + parameters <= _MOST_UNKNOWNS)
    )


class Sketch:
    """A bar has three capacities: in tension, against crushing, and against buckling."""

    def __init__(self, shapes: Shapes, values: Floats, design: Design) -> None:
        whole, model = shapes.problem(values), shapes.model(values)
        assert whole and model
        scenarios = governing_scenarios(whole, np.arange(whole.scenario_count))
        scenarios = scenarios[: max(_MOST_ROWS // (2 * whole.bar_count), 2)]
        self.problem = problem = whole.with_scenarios(scenarios)
        self._origin = (values - shapes.lower) / shapes.ranges
        near = [
            (each if each and each.scenario_count == whole.scenario_count else whole, nudge)
            for each, nudge in shapes.neighbours(values)
        ]

        def rates(name: str) -> Floats:
            own = getattr(whole, name)
            return np.stack([(getattr(each, name) - own) / nudge for each, nudge in near], axis=-1)

        self._span_rates = rates("spans")
        self._load_rates, self._misfit_rates = (rates(n)[:, scenarios] for n in ("loads", "misfit"))
        self._relative = problem.relative.toarray().reshape(*problem.spans.shape, -1)
        self._members = problem.membership.toarray().T
        self._gravity = (problem.basis.T @ problem.gravity).toarray()
        self._gauges = problem.gauges.toarray()
        self._least = np.array([bar.properties.min_length or 0.0 for bar in model.bars])
        self._least = np.maximum(self._least, _SHORTEST * np.median(problem.lengths))
        self.usable = problem.stocked & (problem.group_maximum(problem.misproportion) <= 1)
        self.usable |= problem.stocked & ~self.usable.any(axis=1, keepdims=True)
        self._tables(rates("lengths"), rates("compression"), design)
        self.work = _READING_WORK + _WORK_A_PRODUCT * problem.bar_count * problem.freedom_count**2

    def _tables(self, by_length: Floats, by_compression: Floats, design: Design) -> None:
        """Logarithms: the capacities, 3 × bars × sections, and a parabola through the best."""
        problem, bars = self.problem, np.arange(self.problem.bar_count)
        areas, formula = problem.areas[problem.group], ~np.isnan(problem.euler[:, None])
        crushing = np.where(formula, problem.squash[:, None] * areas, 1e3 * problem.tension)
        buckling = np.where(formula, problem.euler[:, None] * areas**2, problem.compression)
        self._capacities = np.log([problem.tension, crushing, np.minimum(buckling, 1e30)])
        most, own = np.abs(by_length).argmax(axis=1), design[problem.group]
        lengthened = by_length[bars, most] / problem.lengths
        weakened = by_compression[bars, own, most] / problem.compression[bars, own]
        powers = np.divide(weakened, lengthened, out=0 * weakened, where=lengthened != 0)
        self._powers = np.where(formula[:, 0], -2.0, np.clip(powers, -2.0, 0.0))
        self.log_areas = np.log(problem.areas)
        self._prices = problem.costs / (problem.group_mass[:, None] * problem.areas)
        self._fits = np.zeros((3, 3, problem.bar_count))
        for bar, group in enumerate(problem.group):
            x = self.log_areas[group, self.usable[group]]
            y = self._capacities[:, bar, self.usable[group]]
            best = y[2] >= np.maximum.accumulate(y[2])
            degree = min(2, len(np.unique(x[best])) - 1)
            self._fits[: degree + 1, :, bar] = np.linalg.lstsq(
                np.vander(x[best], degree + 1, increasing=True), y[:, best].T
            )[0]

    def section_uses(self, reading: Reading) -> Floats:
        """Groups × sections, at these forces and lengths."""
        forces = reading.forces * self.problem.strength
        demands = np.array([forces.max(axis=1), *[-forces.min(axis=1)] * 2])
        demands[2] *= np.exp(-self._powers * reading.stretched)
        uses = (demands[:, :, None] * np.exp(-self._capacities)).max(axis=0)
        return np.where(self.usable, self.problem.group_maximum(uses) / MOST_UTILISATION, np.inf)

    def read(self, point: Floats, design: Design, fixed: Bools) -> Reading:
        """The `fixed` groups have their sections in `design`. Raises `LinAlgError`."""
        problem, groups = self.problem, self.problem.group_count
        moved, logs = point[groups:] - self._origin, point[problem.group]
        spans = problem.spans + self._span_rates @ moved
        lengths = np.sqrt(np.einsum("ia,ia->i", spans, spans))
        ratios, directions = lengths / problem.lengths, spans / lengths[:, None]
        longer = np.einsum("ia,iap->ip", directions, self._span_rates) / lengths[:, None]
        volumes = np.exp(logs) * ratios
        growth = np.hstack([self._members, longer])
        forces, force_slopes, motion, motion_slopes = self._respond(
            moved, directions, lengths, longer, np.exp(logs) / ratios, volumes[:, None], growth
        )
        first, second, third = self._fits
        capacities, powers = first + logs * (second + logs * third), second + 2 * logs * third
        own = self._capacities[:, np.arange(len(logs)), design[problem.group]]
        capacities = np.where(fixed[problem.group], own, capacities)
        stretched = np.log(ratios)
        capacities[2] += self._powers * stretched
        pulled = forces > 0
        yielding = np.where(
            pulled, np.exp(-capacities[0, :, None]), -np.exp(-capacities[1, :, None])
        )
        weights = np.array([yielding, 0 * yielding - np.exp(-capacities[2, :, None])])
        weights *= problem.strength
        uses = weights * forces
        slopes = weights[..., None] * force_slopes
        bars = np.arange(len(logs))
        slopes[0, bars, :, problem.group] -= uses[0] * np.where(pulled, *powers[:2, :, None])
        slopes[1, bars, :, problem.group] -= uses[1] * powers[2, :, None]
        slopes[1, :, :, groups:] -= uses[1, :, :, None] * (self._powers[:, None] * longer)[:, None]
        gauged = self._gauges @ motion + problem.offsets
        senses = np.sign(gauged) / problem.limits
        gauge_slopes = senses[..., None] * np.tensordot(self._gauges, motion_slopes, 1)
        short = self._least / lengths
        short_slopes = np.hstack([0 * self._members, -short[:, None] * longer])
        prices = np.where(fixed, self._prices[np.arange(groups), design], self._prices.min(axis=1))
        costs = problem.mass * prices[problem.group] * volumes
        return Reading(
            float(np.log(costs.sum())),
            costs @ growth / costs.sum(),
            np.concatenate([uses.ravel(), (senses * gauged).ravel(), short]),
            np.vstack(
                [each.reshape(-1, len(point)) for each in (slopes, gauge_slopes, short_slopes)]
            ),
            forces,
            stretched,
        )

    def _respond(
        self,
        moved: Floats,
        directions: Floats,
        lengths: Floats,
        longer: Floats,
        stiffer: Floats,
        volumes: Floats,
        growth: Floats,
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """The forces and the motion, each followed by its slopes: × scenarios × the point."""
        problem, groups = self.problem, self.problem.group_count
        bars, scenarios = problem.misfit.shape
        stiffness = (problem.stiffness * stiffer)[:, None]
        elongation = np.einsum("ia,iaf->if", directions, self._relative)
        straining = stiffness * elongation
        factor, failed = lapack.dpotrf(elongation.T @ straining)
        if failed:
            raise np.linalg.LinAlgError
        misfit = problem.misfit + self._misfit_rates @ moved
        loads = problem.loads + self._load_rates @ moved + straining.T @ misfit
        pushes = np.zeros((*loads.shape, growth.shape[1]))
        if problem.selfweight.any():
            loads += self._gravity @ volumes * problem.selfweight
            pushes += (self._gravity @ (volumes * growth))[:, None] * problem.selfweight[:, None]
        motion = lapack.dpotrs(factor, loads)[0]
        forces = straining @ motion - stiffness * misfit
        turns = self._span_rates / lengths[:, None, None] - directions[:, :, None] * longer[:, None]
        direct = forces[:, :, None] * np.hstack([self._members, -longer])[:, None]
        shifts = (self._relative @ motion).transpose(0, 2, 1)
        direct[:, :, groups:] += stiffness[:, :, None] * (shifts @ turns - self._misfit_rates)
        pulls = (turns[:, :, None] * forces[:, None, :, None]).reshape(directions.size, -1)
        turned = self._relative.reshape(directions.size, -1).T @ pulls
        pushes[:, :, groups:] += self._load_rates - turned.reshape(self._load_rates.shape)
        direct = direct.reshape(bars, -1)
        rates = lapack.dpotrs(factor, pushes.reshape(len(loads), -1) - elongation.T @ direct)[0]
        force_slopes = (direct + straining @ rates).reshape(bars, scenarios, -1)
        return forces, force_slopes, motion, rates.reshape(pushes.shape)
