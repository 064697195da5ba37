"""The energy balance's bound, smoothed so that it can be climbed. Nothing here is a proof."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from trussdsl.analysis.assembly import Solver
from trussdsl.arrays import Floats, Ints
from trussdsl.bounds.balance_dual import Dual, Menu, Prices
from trussdsl.bounds.boxes import Bowl
from trussdsl.problem.problem import Sparse

_ROOT_STEPS = 5
_AT_CAPACITY = 0.1  # of a free force's curvature, since a step may free it
_BOLDNESS = 10.0  # of the coupling's steps: the other prices follow it, and flatten the hill
_COUPLING_SHARE, _GAUGE_SHARE = 0.003, 0.1  # of the smoothing
_WEIGHT_BLUR = 0.03
_MOST_CONDITION = 1e9
_LEAST_CUT_SLOPE = 0.02


def mixes(table: Floats, blur: Floats) -> tuple[float, Floats]:
    """The rows' least entries under a logarithmic barrier: their sum, and each entry's share."""
    least = table.min(axis=1, keepdims=True)
    excess, lift = (table - least) / blur, np.ones(blur.shape)
    for _ in range(_ROOT_STEPS):
        shares = 1 / (excess + lift)
        total = np.einsum("gk->g", shares)[:, None]
        lift += total * (total - 1) / np.einsum("gk,gk->g", shares, shares)[:, None]
    shares = 1 / (excess + lift)
    return float((least - blur * lift).sum() - (blur * np.log(shares)).sum()), shares


class Smoothed:
    """A point is a change from some prices: of motions, self-stress, coupling and cuts.

    The last two are squares, which keeps their sign. Motions and forces follow the coupling.
    `blur` (groups × 1) is the cost that each section of the menu blurs.
    """

    def __init__(self, dual: Dual, menu: Menu, prices: Prices, blur: Floats) -> None:
        self._dual, self._menu, self._blur, problem = dual, menu, blur, dual.problem
        self._smoothing = float(blur.sum()) * menu.costs.shape[1]
        coupling, weight = prices.coupling, problem.selfweight
        self._root, inverse = np.linalg.cholesky(coupling), np.linalg.inv(coupling)
        self._motions = prices.motions @ inverse
        self._forces = dual.balanced(prices.forces @ inverse, dual.loads)
        held = -(problem.gauges.T @ prices.holds)
        stress = dual.balanced(prices.forces - self._forces @ coupling, held)
        first = np.arange(problem.group_count)[:, None] * problem.areas.shape[1]
        self._cuts = dual.cuts[:, (first + menu.sections).ravel()]
        self._cuts_by_option = sparse.csr_array(self._cuts.T)
        greatest = np.sqrt(np.diag(coupling) * (weight @ coupling @ weight))  # of |Mγ|
        self._weight_blur = _WEIGHT_BLUR * greatest + np.finfo(float).tiny
        each = _GAUGE_SHARE * self._smoothing / max(dual.limited.sum(), 1)
        self._hold_blur = each / np.where(dual.limited, dual.limits, 1.0)
        parts = 0 * prices.motions, stress, prices.holds, np.eye(len(weight)), np.sqrt(prices.cuts)
        self._shapes = [part.shape for part in parts]
        self._ends = np.cumsum([part.size for part in parts])[:-1]
        self.start = _joined(*parts)
        self.work = 1e-3 + 1e-7 * menu.high.size + 6e-7 * stress.size + 4e-9 * self._cuts.nnz
        self.look(self.start)
        self._gauge_the_curvature(prices)

    def prices(self, point: Floats) -> Prices:
        motions, stress, holds, factor, cuts = self._parts(point)
        root = self._root @ factor
        coupling = root @ root.T
        forces = stress + self._forces @ coupling
        return Prices(motions + self._motions @ coupling, forces, holds, coupling, cuts**2)

    def look(self, point: Floats) -> tuple[float, Floats]:
        dual, menu, problem = self._dual, self._menu, self._dual.problem
        prices, weight = self.prices(point), problem.selfweight
        curvatures = np.linalg.eigvalsh(prices.coupling)
        if not curvatures[0] * _MOST_CONDITION > curvatures[-1]:
            return -np.inf, point
        bowl, pull = Bowl(prices.coupling), dual.pull(prices, menu)
        menu.forces = bowl.descend(pull, menu.low, menu.high, menu.forces)
        weighing = np.hypot(prices.coupling @ weight, self._weight_blur)
        holding = np.hypot(prices.holds, self._hold_blur)
        table = dual.priced(prices, menu, bowl.value(pull, menu.forces), weighing)
        if len(prices.cuts):
            table += (self._cuts_by_option @ prices.cuts).reshape(table.shape)
        height, self._shares = mixes(table, self._blur)
        barrier = _COUPLING_SHARE * self._smoothing
        height += dual.fixed_terms(prices, holding).sum() + barrier * np.log(curvatures).sum()

        # Each slope is what the mix of sections leaves unmet of the priced equation.
        shares, by_bar = self._shares, self._shares[problem.group]
        forces = menu.forces.reshape(-1, *by_bar.shape)
        stretches = forces * (by_bar / menu.stiffness)
        stretch = np.einsum("sbk->bs", stretches) + problem.misfit
        force = np.einsum("sbk,bk->bs", forces, by_bar)
        unbalanced = problem.loads - problem.equilibrium @ force
        energy = stretches.reshape(menu.high.shape) @ menu.forces.T + force.T @ problem.misfit
        if weight.any():
            areas = np.einsum("gk,gk->g", shares, menu.areas)
            unbalanced += np.outer(problem.group_gravity @ areas, weight)
            unknown = np.einsum("gk,gk->g", shares, np.abs(menu.areas - dual.borne[:, None]))
            energy -= np.outer(unknown @ dual.sag * (prices.coupling @ weight) / weighing, weight)
        energy += self._motions.T @ unbalanced - self._forces.T @ stretch
        energy += barrier * np.linalg.inv(prices.coupling)
        *_, factor, cuts = self._parts(point)
        by_factor = self._root.T @ (energy + energy.T) @ self._root @ factor
        moved = (problem.offsets - dual.limits * prices.holds / holding) * dual.limited
        self._broken = self._cuts @ shares.ravel() - dual.cut_limits
        by_factor = (by_factor + by_factor.T) / 2
        return height, _joined(unbalanced, -stretch, moved, by_factor, 2 * cuts * self._broken)

    def stride(self, slope: Floats) -> Floats:
        unbalanced, stretch, moved, by_factor, by_cuts = self._parts(slope)
        motions = self._move(unbalanced) / self._motion_scales
        misfit = np.vstack([stretch, moved])
        stress = np.zeros(misfit.shape)
        for scenarios, stiffness, solve in self._fits:
            locked = stiffness * misfit[:, scenarios]
            stress[:, scenarios] = locked - stiffness * (self._rows @ solve(self._rows.T @ locked))
        stress /= self._stress_scales
        return _joined(motions, stress, by_factor / self._by_factor, by_cuts / self._by_cuts)

    def _parts(self, point: Floats) -> list[Floats]:
        parts = zip(np.split(point, self._ends), self._shapes, strict=True)
        return [part.reshape(shape) for part, shape in parts]

    def _gauge_the_curvature(self, prices: Prices) -> None:
        """For the motions and for the self-stress, it is the stiffness of some truss."""
        dual, menu, problem = self._dual, self._menu, self._dual.problem
        shares, k = self._shares[problem.group], menu.stiffness
        switching = self._shares**2 / self._blur  # how readily a section's share changes
        by_bar = switching[problem.group]
        total = by_bar.sum(axis=1)

        def spread(values: Floats) -> Floats:
            mean = np.einsum("sbk,bk->sb", values, by_bar) / total
            return np.asarray(np.einsum("sbk,bk->sb", (values - mean[..., None]) ** 2, by_bar))

        bowl, forces = Bowl(prices.coupling), menu.forces.reshape(-1, *k.shape)
        giving = np.einsum("ssf->sf", bowl.inverses)
        giving = (giving + _AT_CAPACITY * giving[:, -1:])[
            :, bowl.faces(menu.low, menu.high, menu.forces)
        ].reshape(forces.shape) * shares
        self._motion_scales, stiffness = _separated(spread(forces) + (giving * k).sum(axis=2))
        self._move = _factorised(problem.elongation, stiffness)

        self._stress_scales, softness = _separated(spread(forces / k) + (giving / k).sum(axis=2))
        self._rows = sparse.vstack([problem.elongation, problem.gauges], "csr")
        holding = np.hypot(prices.holds, self._hold_blur) / np.where(dual.limited, dual.limits, 1.0)
        holding *= dual.limited * self._stress_scales
        self._fits: list[tuple[Ints, Floats, Solver]] = []
        held = dual.limited.any(axis=0)
        for scenarios in (np.flatnonzero(~held), *np.flatnonzero(held)[:, None]):
            if len(scenarios):
                stiffness = np.concatenate([1 / softness, holding[:, scenarios[0]]])
                solve = _factorised(self._rows, stiffness)
                self._fits.append((scenarios, stiffness[:, None], solve))

        own = np.einsum("st,sbk->tbk", self._root, forces)
        stretch = problem.elongation @ self._motions @ self._root
        other = own - (self._forces @ self._root).T[:, :, None] - stretch.T[:, :, None] * k
        within = np.einsum("sbk,bk->s", (own + other) ** 2, shares / k) / 2
        between = [
            spread((own[s] * other + own * other[s]) / k).sum(axis=1) for s in range(len(own))
        ]
        barrier = 4 * _COUPLING_SHARE * self._smoothing
        self._by_factor = (np.array(between) + within + within[:, None] + barrier) / _BOLDNESS

        sums = sparse.kron(sparse.eye_array(len(switching)), np.ones((k.shape[1], 1)), "csr")
        means = sparse.csr_array((self._cuts * switching.ravel()) @ sums)
        spreads = self._cuts**2 @ switching.ravel() - means**2 @ (1 / switching.sum(axis=1))
        self._by_cuts = 4 * prices.cuts * abs(spreads) + 2 * abs(self._broken) + _LEAST_CUT_SLOPE


def _joined(*parts: Floats) -> Floats:
    return np.concatenate([part.ravel() for part in parts])


def _separated(table: Floats) -> tuple[Floats, Floats]:
    """A factor for each row and one for each column, whose products are near the table."""
    by_row = np.exp(np.log(table).mean(axis=1))
    return by_row, (table / by_row[:, None]).mean(axis=0)


def _factorised(stretch: Sparse, stiffness: Floats) -> Solver:
    matrix = sparse.csc_array(stretch.T @ (stretch * stiffness[:, None]))
    try:
        factors = splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise np.linalg.LinAlgError(str(error)) from error
    return lambda loads: np.asarray(factors.solve(loads))
