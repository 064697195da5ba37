"""The force method for many designs at once, accurate however far apart the stiffnesses are.

Supports count as bars that do not stretch. The stiffest bars make the determinate base, so each
state of self-stress has only bars stiffer than its own redundant, and exact zeros elsewhere.
"""

from dataclasses import dataclass, replace
from decimal import Decimal, localcontext

import numpy as np

from tests.trusses import EXPANSION, Truss

GRAVITY = 9.80665


@dataclass(frozen=True)
class Batch:
    """Analysed designs of one truss, in SI."""

    truss: Truss
    lengths: np.ndarray  # bars
    areas: np.ndarray  # designs × bars
    inertias: np.ndarray  # designs × bars
    weights: np.ndarray  # designs
    forces: np.ndarray  # designs × scenarios × bars
    displacements: np.ndarray  # designs × scenarios × nodes × axes

    def only(self, chosen):
        names = "areas", "inertias", "weights", "forces", "displacements"
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    def families(self):
        """Each family, with a mask of its bars."""
        owner = np.array([g for g, _, _ in self.truss.bars])
        return [(family, owner == g) for g, family in enumerate(self.truss.families)]


def stock(truss, designs):
    """The areas and inertias (designs × families) of rows of section indices."""
    columns = list(zip(truss.families, np.transpose(designs), strict=True))
    areas = [np.take(f.areas, k) for f, k in columns]
    inertias = [np.take([f.inertia(i) for i in range(len(f.areas))], k) for f, k in columns]
    return np.transpose(areas), np.transpose(inertias)


def analyse(truss, areas, inertias):
    """`areas` and `inertias` are designs × families."""
    owner = [g for g, _, _ in truss.bars]
    areas, inertias, lengths = areas[:, owner], inertias[:, owner], truss.geometry()[0]
    moduli, densities = np.array([(f.modulus, f.density) for f in truss.families])[owner].T
    masses, flexibility = densities * lengths * areas, lengths / (moduli * areas)
    holds = np.eye(truss.held.size)[truss.held.ravel()]
    if truss.slope is not None:
        holds = np.vstack([holds, np.r_[np.zeros(truss.held.size - len(truss.slope)), truss.slope]])
    carry, states = _statics(truss, holds, lengths, np.argsort(np.log(flexibility).mean(axis=0)))

    count, bars = len(truss.loads), slice(len(holds), None)
    hung = np.zeros((len(lengths), *truss.held.shape))
    for i, (_, a, b) in enumerate(truss.bars):
        hung[i, [a, b], -1] = -GRAVITY / 2
    weighed = np.isin(np.arange(count), truss.selfweight)[:, None]
    loads = (
        truss.loads.reshape(count, -1) + weighed * (masses @ hung.reshape(len(hung), -1))[:, None]
    )
    imposed = np.zeros((count, len(carry)))
    if truss.settlements is not None:
        imposed[:, : len(holds)] = truss.settlements.reshape(count, -1) @ holds.T
    if truss.heat is not None:
        imposed[:, bars] = truss.heat[:, owner] * EXPANSION * lengths

    forces = loads @ carry[bars].T
    if states.size:
        strained = flexibility[:, :, None] * states[bars]
        matrix, gaps = states[bars].T @ strained, forces @ strained + imposed @ states
        scale = np.einsum("drr->dr", matrix)[:, :, None] ** -0.5
        redundants = scale * np.linalg.solve(scale * matrix * scale.mT, scale * gaps.mT)
        forces = forces - (states[bars] @ redundants).mT
    moved = (flexibility[:, None] * forces) @ carry[bars] + imposed @ carry
    moved = moved.reshape(len(areas), *truss.loads.shape)
    return Batch(truss, lengths, areas, inertias, masses.sum(axis=1), forces, moved)


def _statics(truss, holds, lengths, order):
    """The base's forces under each unit load, and the states of self-stress; supports first."""
    precise = np.frompyfunc(Decimal, 1, 1)
    with localcontext(prec=90):
        positions = precise(truss.positions)
        rows = precise(np.zeros((len(lengths), *positions.shape)))
        for i, (_, a, b) in enumerate(truss.bars):
            rows[i, b] = (positions[b] - positions[a]) / Decimal(lengths[i])
            rows[i, a] = -rows[i, b]
        size, members = positions.size, len(holds) + len(lengths)
        table = np.hstack([precise(holds.T), rows.reshape(-1, size).T, precise(np.eye(size))])
        base = []
        for column in [*range(len(holds)), *(len(holds) + order)]:
            row, rest = len(base), np.abs(table[len(base) :, column])
            if rest.max(initial=0) > Decimal("1e-60"):
                table[[row, row + rest.argmax()]] = table[[row + rest.argmax(), row]]
                table[row] /= table[row, column]
                for other in np.flatnonzero(table[:, column]):
                    if other != row:
                        table[other] -= table[other, column] * table[row]
                base.append(column)
    spread = np.zeros((members, members + size))
    spread[base] = table.astype(float)
    spread[np.abs(spread) < 1e-60] = 0
    states = np.delete(np.eye(members) - spread[:, :members], base, axis=1)
    return spread[:, members:], states
