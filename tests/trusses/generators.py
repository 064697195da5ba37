"""Random trusses, by seed and as strategies."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from tests.trusses.model import Truss
from tests.trusses.parts import Family


def random_truss(seed, dimension=2, nodes=2, redundants=1, groups=4, sections=3, scenarios=2):
    """Loads and limits are scaled so that they bind, and now and then cannot be met."""
    rng = np.random.default_rng(seed)
    positions, held, bars = _frame(rng, dimension, nodes, redundants)
    owner = rng.permutation(len(bars)) % min(groups, len(bars))
    families = tuple(
        _family(rng, [bar for bar, o in zip(bars, owner, strict=True) if o == g], sections)
        for g in range(owner.max() + 1)
    )
    loads = rng.normal(size=(scenarios, *positions.shape))
    loads *= (rng.random((scenarios, len(positions), 1)) < 0.5) | (
        np.arange(len(positions))[:, None] == len(positions) - 1
    )
    truss = Truss(positions, held, families, loads, np.full(loads.shape, np.inf))
    typical = [rng.integers(len(f.areas) // 2, len(f.areas)) for f in families]
    use = truss.respond(typical)[1].max(axis=1)
    truss = replace(truss, loads=loads * (rng.uniform(0.4, 1.15, scenarios) / use)[:, None, None])
    if rng.random() < 0.5:
        return truss
    largest = np.abs(truss.respond(typical)[2]).max(axis=(1, 2), keepdims=True)
    limits = largest * rng.uniform(0.7, 1.3, (scenarios, 1, 1)) * np.ones(loads.shape)
    limited = rng.random(loads.shape) < rng.choice([0.3, 1.0])
    return replace(truss, limits=np.where(limited, limits, np.inf))


def with_site_features(truss, seed, cap=True):
    """Adds some of: self-weight, settlement, heat, a sloping support, service-only scenarios, and
    limits on slenderness and on the number of sections. Each is scaled so that it matters."""
    rng, count = np.random.default_rng(seed), len(truss.loads)
    typical = [len(f.areas) - 1 for f in truss.families]

    def maybe():
        return rng.random() < 0.4

    def factor(**only):
        use = replace(truss, loads=0 * truss.loads, **only).respond(typical)[1].max()
        return rng.uniform(0.05, 0.3) / use if use > 1e-6 else 1.0

    if cap and maybe():
        first = max(truss.families, key=lambda f: len(f.areas))
        families = [replace(f, areas=first.areas, inertias=first.inertias) for f in truss.families]
        truss = replace(truss, families=tuple(families), most_sections=int(rng.integers(1, 3)))
        typical = [len(first.areas) - 1] * len(families)
        truss = replace(truss, loads=truss.loads * rng.uniform(0.2, 0.8) / truss.judge(typical)[1])
    changes = {}
    if maybe():
        changes["selfweight"] = tuple(np.flatnonzero(rng.random(count) < 0.7).tolist())
        heavier = factor(selfweight=(0,))
        families = [replace(f, density=float(f.density * heavier)) for f in truss.families]
        changes["families"] = tuple(families)
    if maybe():
        shifts = np.zeros(truss.loads.shape)
        shifts[:, 0] = 2e-4 * rng.normal(size=shifts[:, 0].shape)
        changes["settlements"] = shifts * min(factor(settlements=shifts), 1.0)
    if maybe():
        heat = 15 * rng.normal(size=(count, len(typical))) * (rng.random(len(typical)) < 0.6)
        changes["heat"] = heat * min(factor(heat=heat), 1.0)
    if count > 1 and maybe():
        changes["unchecked"] = (count - 1,)
    if rng.random() < 0.25:
        changes["slope"] = rng.normal(size=truss.positions.shape[1])
    truss = replace(truss, **changes)
    if maybe():
        first = replace(truss.families[0], max_slenderness=float(rng.uniform(120, 400)))
        truss = replace(truss, families=(first, *truss.families[1:]))
    return truss


def site_trusses(cap=True, **sizes):
    """Plain trusses, and those with `with_site_features`."""
    featured = st.builds(with_site_features, trusses(**sizes), st.integers(0, 2**32), st.just(cap))
    return st.integers(0, 3).flatmap(lambda pick: featured if pick < 3 else trusses(**sizes))


def _frame(rng, dimension, nodes, redundants):
    """Each new node is tied to as many old ones as there are axes; then extra bars are added."""
    while True:
        count = dimension + nodes
        positions = rng.uniform(0, 3, (count, dimension))
        held = np.zeros(positions.shape, bool)
        held[:dimension] = True
        bars = []
        if rng.random() < 0.3:  # a roller in place of one pin
            held[1, rng.integers(dimension)] = False
            bars.append((0, 1))
        for new in range(dimension, count):
            near = np.arange(max(0, new - dimension - 2), new)
            bars += [(int(old), new) for old in rng.choice(near, dimension, replace=False)]
        spare = [(a, b) for b in range(dimension, count) for a in range(b) if (a, b) not in bars]
        bars += [spare[i] for i in rng.permutation(len(spare))[:redundants]]
        lengths, rows = Truss(positions, held, (_family(rng, bars, 1),), None, None).geometry()
        softest = np.linalg.svd(rows[:, ~held.ravel()], compute_uv=False).min()
        if lengths.min() > 0.5 / nodes and softest > 0.15 / nodes:
            return positions, held, bars


def _family(rng, bars, sections):
    count = 1 if rng.random() < 0.1 else sections
    areas = 1e-4 * rng.uniform(1, 3) * np.cumprod(1 + rng.uniform(0.5, 3.5, count) / sections)
    inertias = areas**2 * rng.uniform(0.05, 1.5, count)  # need not rise with the area
    tension = rng.uniform(100e6, 400e6)
    return Family(
        bars=tuple(bars),
        modulus=float(rng.choice([70e9, 210e9])),
        density=float(rng.choice([2700, 7850])),
        tension=tension,
        compression=tension * float(rng.choice([1.0, 0.6])),
        areas=tuple(areas.tolist()),
        inertias=tuple(inertias.tolist()) if rng.random() < 0.4 else None,
        buckling=bool(rng.random() < 0.7),
        length_factor=float(rng.choice([1.0, 0.7])),
    )


def trusses(nodes=3, groups=5, sections=3, redundants=3, scenarios=3):
    """A strategy; the arguments are upper limits. The defaults can be enumerated."""
    return st.builds(
        random_truss,
        seed=st.integers(0, 2**32),
        dimension=st.sampled_from([2, 3]),
        nodes=st.integers(1, nodes).map(lambda n: nodes + 1 - n),
        redundants=st.integers(0, redundants).map(lambda n: redundants - n),
        groups=st.integers(1, groups).map(lambda n: groups + 1 - n),
        sections=st.integers(2, sections),
        scenarios=st.integers(1, scenarios),
    )
