"""The bound that any prices give, from equilibrium and the balance of energy.

A real truss stores the work that its loads do, and its stretches fit together. Pricing both
leaves one small problem for each bar and section. This module alone decides what is proven.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from trussdsl.analysis.stiffness import factorise
from trussdsl.arrays import Floats, Ints
from trussdsl.bounds.boxes import Bowl
from trussdsl.bounds.ledger import LEEWAY
from trussdsl.problem.problem import Problem, Sparse

_MOST_IMBALANCE = 1e-11  # of the largest force


class Prices(NamedTuple):
    """In the docs these are v, q̂, ν, M and μ."""

    motions: Floats  # freedoms × scenarios
    forces: Floats  # bars × scenarios
    holds: Floats  # gauges × scenarios: forces on the gauges
    coupling: Floats  # scenarios × scenarios, positive definite
    cuts: Floats


class Menu:
    """Some sections of each group, and the bars' forces in them at the last prices."""

    def __init__(self, problem: Problem, sections: Ints, forces: Floats) -> None:
        self.sections, by_bar = sections, sections[problem.group]
        self.costs = np.take_along_axis(problem.costs, sections, axis=1)
        self.areas = np.take_along_axis(problem.areas, sections, axis=1)
        self.stiffness = problem.stiffness[:, None] * self.areas[problem.group]
        room = np.where(problem.strength, 1 + LEEWAY, np.inf)[:, None]
        # These three are scenarios × (bars × sections).
        self.high = room * np.take_along_axis(problem.tension, by_bar, axis=1).ravel()
        self.low = -room * np.take_along_axis(problem.compression, by_bar, axis=1).ravel()
        self.forces = np.clip(forces.reshape(self.high.shape), self.low, self.high)

    @classmethod
    def whole(cls, problem: Problem) -> Menu:
        every = np.tile(np.arange(problem.areas.shape[1]), (problem.group_count, 1))
        return cls(problem, every, np.zeros((problem.scenario_count, problem.tension.size)))


class Dual:
    """For a classical problem. `sag` is `greatest_sag`, or zero without self-weight."""

    def __init__(self, problem: Problem, area: Floats, sag: Floats) -> None:
        self.problem, self.sag = problem, sag
        self._stiffness, self._solve = (problem.stiffness * area)[:, None], factorise(problem, area)
        self.limited = np.isfinite(problem.limits)
        self.limits = np.where(self.limited, problem.limits * (1 + LEEWAY), 0.0)
        self.borne = problem.areas[:, 0]  # any areas, whose weight counts as a fixed load
        # Every feasible design's entries of a row sum to at most its limit.
        self.cuts: Sparse = sparse.csr_array((0, problem.areas.size))
        self.cut_limits: Floats = np.zeros(0)

    @property
    def loads(self) -> Floats:
        problem = self.problem
        weight = np.outer(problem.group_gravity @ self.borne, problem.selfweight)
        return np.asarray(problem.loads + weight)

    def balanced(self, forces: Floats, loads: Floats) -> Floats:
        """Forces near these that balance the loads."""
        left = loads - self.problem.equilibrium @ forces
        return np.asarray(forces + self._stiffness * (self.problem.elongation @ self._solve(left)))

    def prove(self, prices: Prices, whole: Menu) -> tuple[float, Floats]:
        """The bound, and the priced costs (groups × sections) that it takes the least of."""
        problem, coupling = self.problem, (prices.coupling + prices.coupling.T) / 2
        holds, cuts = prices.holds * self.limited, np.maximum(prices.cuts, 0.0)
        loads = self.loads @ coupling - problem.gauges.T @ holds
        forces = self.balanced(self.balanced(prices.forces, loads), loads)
        prices = Prices(prices.motions, forces, holds, coupling, cuts)
        bowl, pull = Bowl(coupling), self.pull(prices, whole)
        whole.forces = bowl.descend(pull, whole.low, whole.high, whole.forces)
        least = bowl.floor(pull, whole.low, whole.high, whole.forces)
        table = self.priced(prices, whole, least, np.abs(coupling @ problem.selfweight))
        table += (self.cuts.T @ cuts).reshape(table.shape)
        terms = np.concatenate([table.min(axis=1), self.fixed_terms(prices, np.abs(holds))])
        bound = float(terms.sum() - LEEWAY * np.abs(terms).sum())
        imbalance = np.abs(problem.equilibrium @ forces - loads).max()
        trusted = imbalance <= _MOST_IMBALANCE * np.abs(forces).max() and np.isfinite(bound)
        return bound if trusted else -np.inf, table

    def pull(self, prices: Prices, menu: Menu) -> Floats:
        """A bar with forces q pays (qᵀMq − pullᵀq) / k."""
        problem = self.problem
        stretch = problem.elongation @ prices.motions - problem.misfit @ prices.coupling
        pull = np.ascontiguousarray(stretch.T)[:, :, None] * menu.stiffness
        pull += prices.forces.T[:, :, None]
        return np.asarray(pull.reshape(menu.high.shape))

    def priced(self, prices: Prices, menu: Menu, least: Floats, weighing: Floats) -> Floats:
        """Groups × sections, but for the cuts. `weighing` is no less than |Mγ|."""
        problem = self.problem
        paid = least.reshape(menu.stiffness.shape) / menu.stiffness
        table: Floats = menu.costs + problem.membership @ paid
        if problem.selfweight.any():
            sinking = problem.group_gravity.T @ (prices.motions @ problem.selfweight)
            unknown = np.abs(menu.areas - self.borne[:, None])
            table += sinking[:, None] * menu.areas - (self.sag @ weighing)[:, None] * unknown
        return table

    def fixed_terms(self, prices: Prices, holding: Floats) -> Floats:
        """Those that no choice of sections changes. `holding` is no less than |ν|."""
        problem = self.problem
        terms = (
            problem.loads * prices.motions,
            -problem.misfit * prices.forces,
            problem.offsets * prices.holds - self.limits * holding,
            -self.cut_limits * prices.cuts,
        )
        return np.concatenate([each.ravel() for each in terms])
