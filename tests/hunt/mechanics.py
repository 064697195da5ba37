"""The force method for many designs at once, accurate however far apart the stiffnesses are.

Supports count as bars that do not stretch. The stiffest bars make the determinate base, so each
state of self-stress has only bars stiffer than its own redundant, and exact zeros elsewhere.
"""

from dataclasses import dataclass, replace
from decimal import Decimal, localcontext

import numpy as np

from tests.trusses import EXPANSION, Truss

GRAVITY = 9.80665

_known_statics = {}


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


def incidence(truss):
    """Bars × nodes: -1 at a bar's start, and 1 at its end."""
    _, starts, ends = np.transpose(truss.bars)
    nodes = np.eye(len(truss.held))
    return nodes[ends] - nodes[starts]


def holds_of(truss):
    """A row for each direction in which a node is held."""
    holds = np.eye(truss.held.size)[truss.held.ravel()]
    if truss.slope is None:
        return holds
    return np.vstack([holds, np.r_[np.zeros(truss.held.size - len(truss.slope)), truss.slope]])


def flexibilities(batch):
    """Designs × bars."""
    moduli = np.array([batch.truss.families[g].modulus for g, _, _ in batch.truss.bars])
    return batch.lengths / (moduli * batch.areas)


def flexibility_roots(batch):
    """Designs × components × bars: times its own transpose, each is the flexibility matrix."""
    truss, size = batch.truss, batch.truss.held.size
    units = np.eye(size).reshape(size, *truss.held.shape)
    probed = replace(truss, loads=units, selfweight=(), settlements=None, heat=None)
    forces = _analyse_bars(probed, batch.areas, batch.inertias).forces
    return forces * np.sqrt(flexibilities(batch))[:, None]


def actions(truss, areas, lengths):
    """Loads (designs × scenarios × components), and what is imposed on supports and then bars."""
    owner, holds = [g for g, _, _ in truss.bars], holds_of(truss)
    count, size = len(truss.loads), truss.held.size
    masses = np.array([f.density for f in truss.families])[owner] * lengths * areas
    hung = np.kron(np.abs(incidence(truss)), -GRAVITY / 2 * np.eye(truss.held.shape[1])[-1])
    weighed = np.isin(np.arange(count), truss.selfweight)[:, None]
    imposed = np.zeros((count, len(holds) + len(lengths)))
    if truss.settlements is not None:
        imposed[:, : len(holds)] = truss.settlements.reshape(count, size) @ holds.T
    if truss.heat is not None:
        imposed[:, len(holds) :] = truss.heat[:, owner] * EXPANSION * lengths
    return truss.loads.reshape(count, size) + weighed * (masses @ hung)[:, None], imposed


def analyse(truss, areas, inertias):
    """`areas` and `inertias` are designs × families."""
    owner = [g for g, _, _ in truss.bars]
    return _analyse_bars(truss, areas[:, owner], inertias[:, owner])


def _analyse_bars(truss, areas, inertias):
    owner, lengths, holds = [g for g, _, _ in truss.bars], truss.geometry()[0], holds_of(truss)
    moduli, densities = np.array([(f.modulus, f.density) for f in truss.families])[owner].T
    masses, flexibility = densities * lengths * areas, lengths / (moduli * areas)
    order, bars = np.argsort(np.log(flexibility).mean(axis=0)), slice(len(holds), None)
    key = truss.positions.tobytes(), holds.tobytes(), tuple(truss.bars), order.tobytes()
    if key not in _known_statics:
        if len(_known_statics) > 50:
            _known_statics.clear()
        _known_statics[key] = _statics(truss, holds, lengths, order)
    carry, states = _known_statics[key]
    loads, imposed = actions(truss, areas, lengths)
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
