"""Comes near the cheapest plastic layout by elastic analyses, where its program is too large."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np
from scipy import sparse

from trussdsl.analysis.assembly import factorise_symmetric, node_blocks
from trussdsl.arrays import Floats
from trussdsl.problem.problem import Problem

_ROUNDS = 40
_FLOOR = 1e-6  # of the most that is spent on a group
_IDLE = 0.03  # of the largest force
_SOLVE_WORK, _WORK_A_BAR = 1e-3, 2e-6


def reweighted(
    ground: Problem, loads: Floats, rates: Floats
) -> Generator[float, None, tuple[Floats, Floats]]:
    """Motions by scenario, and spending by group. `rates` are pull and push for the money.

    Each round makes a bar as stiff as its last forces were dear, which is Lawson's method.
    """
    rates, blocks = np.maximum(rates, 1e-4 * rates.max()), node_blocks(ground)
    rate = rates[0, :, None] * np.ones(loads.shape[1])
    spent, shares = np.ones(ground.group_count), np.ones(rate.shape)
    motions, forces = np.zeros(loads.shape), np.zeros(rate.shape)
    for _ in range(_ROUNDS):
        shares /= (ground.membership @ shares).sum(axis=1)[ground.group, None]
        stiffness = spent[ground.group, None] * rate**2 / shares
        for h, column in enumerate(stiffness.T):
            matrix = ground.equilibrium @ (ground.elongation * column[:, None])
            shift = 1e-13 * column.max() * sparse.eye_array(ground.freedom_count)
            motions[:, h] = factorise_symmetric(matrix + shift, blocks).solve(loads[:, h])
            yield _SOLVE_WORK + _WORK_A_BAR * ground.bar_count
        forces = stiffness * (ground.elongation @ motions)
        rate = np.where(forces < 0, rates[1, :, None], rates[0, :, None])
        needs = np.abs(forces) / rate
        spent = np.sqrt((ground.membership @ (shares * needs**2)).sum(axis=1))
        spent += _FLOOR * spent.max()
        shares *= np.clip(needs / spent[ground.group, None], 0.5, 2.0)
        shares += 1e-3 * shares.mean()
    largest = ground.group_maximum(np.abs(forces).max(axis=1))
    return motions, spent * (largest > _IDLE * largest.max())
