"""Which designs hold, and the lightest of them. Shares no code with the product."""

import math

import numpy as np

from tests.hunt.mechanics import analyse, stock

DOUBT = 1e-7  # a design this close to a limit may be called either way


def strength(batch):
    pull, push = np.empty((2, *batch.areas.shape))
    for family, bars in batch.families():
        sizes = batch.areas[:, bars], batch.inertias[:, bars], batch.lengths[bars]
        pull[:, bars], push[:, bars] = family.capacities(*sizes)
    forces = np.delete(batch.forces, list(batch.truss.unchecked), axis=1)
    return np.maximum(forces / pull[:, None], -forces / push[:, None]).max(axis=(1, 2), initial=0)


def displacement(batch):
    return (np.abs(batch.displacements) / batch.truss.limits).max(axis=(1, 2, 3))


def slenderness(batch):
    ratios = batch.lengths * np.sqrt(batch.areas / batch.inertias)
    for family, bars in batch.families():
        ratios[:, bars] *= family.length_factor / (family.max_slenderness or math.inf)
    return ratios.max(axis=1)


def sections(batch):
    kinds = np.sort(batch.areas + 1j * batch.inertias, axis=1)
    count = 1 + np.count_nonzero(np.diff(kinds, axis=1), axis=1)
    return count / ((batch.truss.most_sections or math.inf) + 0.5)  # never within DOUBT of 1


# Each takes a Batch and gives a utilisation for each design. In enumeration a check sees only
# the designs that passed those before it, so costly ones go last.
CHECKS = [sections, slenderness, strength, displacement]


def every_design(truss):
    return analyse(truss, *stock(truss, list(truss.designs())))


def survivors(batch):
    """The designs that hold beyond doubt."""
    for check in CHECKS:
        if len(batch.weights):
            batch = batch.only(check(batch) <= 1 - DOUBT)
    return batch


def optimum(truss):
    """No bound may exceed this weight. It is infinite if no design holds beyond doubt."""
    return float(survivors(every_design(truss)).weights.min(initial=math.inf))


def judge(truss, areas):
    """The weight, and each check's utilisation, of one area for each family."""
    inertias = [_inertia(family, area) for family, area in zip(truss.families, areas, strict=True)]
    batch = analyse(truss, np.array([areas]), np.array([inertias]))
    return float(batch.weights[0]), {check.__name__: float(check(batch)[0]) for check in CHECKS}


def _inertia(family, area):
    """A table defines no section between its rows, so there the most generous reading counts."""
    if not family.inertias:
        return area**2 / (4 * math.pi)
    if area in family.areas:
        return family.inertias[family.areas.index(area)]
    return max(family.inertias[: np.searchsorted(family.areas, area) + 1])
