"""Which designs hold, and the lightest of them. Shares no code with the product."""

import math

import numpy as np

from tests.hunt import modes, paths
from tests.hunt.mechanics import actions, analyse, stock
from tests.hunt.prices import minimised

DOUBT = 1e-7  # a design this close to a limit may be called either way
PATH_DOUBT = 1e-4  # likewise, for the end of a large-displacement path
HORIZON = 100.0  # results give no higher stability factor


def strength(batch):
    pull, push = np.empty((2, *batch.areas.shape))
    for family, bars in batch.families():
        sizes = batch.areas[:, bars], batch.inertias[:, bars], batch.lengths[bars]
        pull[:, bars], push[:, bars] = family.utilisation * np.array(family.capacities(*sizes))
    forces = np.delete(batch.forces, list(batch.truss.unchecked), axis=1)
    return np.maximum(forces / pull[:, None], -forces / push[:, None]).max(axis=(1, 2), initial=0)


def looseness(batch):
    return batch.looseness.max(axis=1, initial=0)


def displacement(batch):
    return (np.abs(batch.displacements) / batch.truss.limits).max(axis=(1, 2, 3), initial=0)


def gauges(batch):
    uses = np.zeros(len(batch.weights))
    for h, node, origin, axis, limit in batch.truss.gauges:
        moved = batch.displacements[:, h]
        moved = moved[:, node] - (0 if origin is None else moved[:, origin])
        reading = np.linalg.norm(moved, axis=1) if axis is None else np.abs(moved[:, axis])
        uses = np.maximum(uses, reading / limit)
    return uses


def frequency(batch):
    if not (limits := batch.truss.frequencies):
        return np.zeros(len(batch.weights))
    hertz = modes.frequencies(batch)
    uses = [(hertz[:, mode - 1] / value) ** (1 if upper else -1) for mode, value, upper in limits]
    return np.max(uses, axis=0)


def buckling(batch):
    if not (required := _required_factors(batch.truss)).any():
        return np.zeros(len(batch.weights))
    return (required / modes.buckling_factors(batch)).max(axis=1)


def stability_factors(batch, most):
    """Designs × scenarios, up to `most`; by linear buckling alone where a path cannot be traced."""
    return _along_paths(batch, np.minimum(modes.buckling_factors(batch), most))


def _along_paths(batch, goals):
    if (traced := paths.traceable(batch)).any():
        goals[traced] = paths.path_factors(batch.only(traced), goals[traced])
    return goals


def _stands(batch, share):
    """By design: whether no path is known to end before this share of the required factor."""
    goals = np.tile(share * _required_factors(batch.truss), (len(batch.weights), 1))
    return (_along_paths(batch, goals.copy()) >= goals).all(axis=1)


def _is_known(batch):
    """By design: whether the factors are exact, and not just upper limits. A rod that is just taut
    stiffens in one direction only, and the oracle counts it in both."""
    return paths.traceable(batch) & ~batch.idle.any(axis=1)


def _required_factors(truss):
    checked = ~np.isin(np.arange(len(truss.loads)), truss.unchecked)
    return np.zeros(len(checked)) if truss.margins is None else np.maximum(checked, truss.margins)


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
PLAIN_CHECKS = [sections, slenderness, looseness, strength, displacement]
CHECKS = [*PLAIN_CHECKS, gauges, frequency, buckling]


def every_design(truss):
    return analyse(truss, *stock(truss, list(truss.designs())))


def survivors(batch, checks=CHECKS):
    """The designs that pass these checks beyond doubt."""
    for check in checks:
        if len(batch.weights):
            batch = batch.only(check(batch) <= 1 - DOUBT)
    return batch


def optimum(truss, passes=None, below=math.inf):
    """No bound may exceed this weight or cost. It is infinite if no design holds beyond doubt.

    Paths are costly, so after the lightest designs only a sample is tried. Where the oracle knows
    only some of what a design needs, `passes` has the last word on its areas, which are by bar.
    Only designs `below` a weight or cost are tried.
    """
    batch = every_design(truss)
    batch = survivors(batch.only(minimised(batch) < below))
    if not (_required_factors(truss).any() or truss.exposed):
        return float(minimised(batch).min(initial=math.inf))
    order = np.argsort(minimised(batch))
    in_part = bool(truss.exposed) or any(f.code for f in truss.families)  # wind and ice bend bars
    for chosen in order[:4], order[4:32], order[32 :: 1 + len(order) // 64]:
        part = batch.only(chosen)
        part = part.only(_stands(part, 1 + PATH_DOUBT))
        sure = _is_known(part) & (not in_part)
        for i, weight in enumerate(minimised(part).tolist()):
            asked = passes and i % (1 + len(sure) // 6) == 0
            if sure[i] or (asked and passes(part.areas[i])):
                return weight
    return math.inf


class Judged:
    """A design, from one area for each family."""

    def __init__(self, truss, areas):
        inertias = [_inertia(f, area) for f, area in zip(truss.families, areas, strict=True)]
        batch = analyse(truss, np.array([areas]), np.array([inertias]))
        self.weight, self.traced = float(batch.weights[0]), bool(_is_known(batch)[0])
        self.cost = float(minimised(batch)[0]) if truss.priced else None
        self.uses = {check.__name__: float(check(batch)[0]) for check in CHECKS}
        self.frequencies = modes.frequencies(batch)[0] if truss.frequencies else np.zeros(0)
        self.factors = np.zeros(0)
        if truss.margins is not None:
            required = _required_factors(truss)
            self.factors = stability_factors(batch, np.maximum(required, HORIZON))[0]
            self.horizons = np.minimum(_vanishing_factors(batch), HORIZON)
            self.uses["stability"] = float((required / self.factors).max() * (1 - PATH_DOUBT))


def _vanishing_factors(batch):
    """By scenario: where cooling or lack of fit leaves a bar no length, and a path no meaning."""
    imposed = actions(batch.truss, batch.areas, batch.inertias, batch.lengths)[1]
    shrinking = -imposed[:, len(batch.truss.holds) :] / batch.lengths
    return 1 / shrinking.max(axis=1, initial=1e-300)


def _inertia(family, area):
    """A table defines no section between its rows, so there the most generous reading counts."""
    if not family.inertias:
        return area**2 / (4 * math.pi)
    if area in family.areas:
        return family.inertias[family.areas.index(area)]
    return max(family.inertias[: np.searchsorted(family.areas, area) + 1])
