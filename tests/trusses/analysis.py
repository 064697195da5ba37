"""The stiffness method, dense and for one design at a time."""

import math

import numpy as np


def respond(truss, design):
    """Weight, bar utilisations (scenarios × bars) and displacements (shaped like loads)."""
    lengths, rows = truss.geometry()
    stiffness, pull, push, weight = [], [], [], 0.0
    loads = truss.loads.copy()
    for (g, a, b), length in zip(truss.bars, lengths, strict=True):
        family, k = truss.families[g], design[g]
        area = family.areas[k]
        tension, compression = family.capacities(area, family.inertia(k), length)
        stiffness.append(family.modulus * area / length)
        pull.append(tension)
        push.append(compression)
        weight += family.density * area * length
        for h in truss.selfweight:
            loads[h, [a, b], -1] -= 9.80665 * family.density * area * length / 2
    loads, free = loads.reshape(len(loads), -1), truss.free_stretches(lengths)
    # Supports as constraints with multipliers, unlike the product's reduced basis.
    settled = 0 * loads if truss.settlements is None else truss.settlements.reshape(loads.shape)
    scale, holds = max(stiffness), truss.holds
    gives = -scale * np.diag(truss.gives)
    matrix = np.block([[(rows.T * stiffness) @ rows / scale, holds.T], [holds, gives]])
    pushes = (loads + free * stiffness @ rows) / scale
    moved = np.linalg.solve(matrix, np.vstack([pushes.T, holds @ settled.T]))[: loads.shape[1]].T
    forces = (moved @ rows.T - free) * stiffness
    forces[list(truss.unchecked)] = 0
    return weight, np.maximum(forces / pull, -forces / push), moved.reshape(truss.loads.shape)


def judge(truss, design):
    """Weight and worst utilisation."""
    weight, bars, moved = truss.respond(design)
    worst = max(bars.max(), (np.abs(moved) / truss.limits).max())
    for f, k in zip(truss.families, design, strict=True):
        if f.max_slenderness:
            length = max(math.dist(truss.positions[a], truss.positions[b]) for a, b in f.bars)
            ratio = f.length_factor * length / math.sqrt(f.inertia(k) / f.areas[k])
            worst = max(worst, ratio / f.max_slenderness * (ratio > f.max_slenderness))
    used = {(f.areas[k], f.inertia(k)) for f, k in zip(truss.families, design, strict=True)}
    return weight, max(worst, 2 * (len(used) > (truss.most_sections or math.inf)))


def optimum(truss):
    """The least weight by enumeration, or None."""
    weights = [w for w, use in map(truss.judge, truss.designs()) if use <= 1 + 1e-9]
    return min(weights, default=None)
