"""Steps that add the limits beyond strength and plain displacement, scaled so that they govern."""

from dataclasses import replace

import numpy as np

from tests.hunt import modes, oracle
from tests.trusses import Gauge


def stability(truss, rng):
    return replace(truss, margins=(0.0,))


def shallow(truss, rng):
    return _squashed(truss, rng, [-1])


def slender(truss, rng):
    return _squashed(truss, rng, slice(-1))


def weak_brace(truss, rng):
    """Adds a post. Braced on all sides alike, it branches; tied to the truss, it leans."""
    count, dimension = truss.held.shape
    axes, first = np.eye(dimension), truss.families[0]
    head = truss.positions[-1] + 2 * axes[0]
    sides = [axes[-1], *axes[:-1], *-axes[:-1]]
    anchors = [head - 2 * side for side in sides]
    top = count + len(anchors)
    braces = [(count + i, top) for i in range(1, len(anchors))]
    if rng.random() < 0.5:
        braces[0] = count - 1, top
    areas = first.areas[0] * 10 ** rng.uniform(-3.7, -2) * np.array([1, 2.5])
    brace = replace(
        first, bars=tuple(braces), areas=tuple(areas.tolist()), inertias=None, buckling=False
    )
    used = sorted({node for bar in braces for node in bar} | {count, *range(count)})
    number = {node: i for i, node in enumerate(used)}
    brace = replace(brace, bars=tuple((number[a], number[b]) for a, b in braces))
    post = replace(first, bars=(*first.bars, (count, number[top])))
    added = (0, 0), (0, len(used) - count), (0, 0)
    loads = np.pad(truss.loads, added)
    loads[:, -1, -1] = -np.abs(truss.loads).max() * rng.uniform(0.3, 1.5, len(loads))
    held = np.pad(truss.held, added[1:], constant_values=True)
    held[-1] = False
    return replace(
        stability(truss, rng),
        positions=np.vstack([truss.positions, *anchors, head])[used],
        held=held,
        families=(post, *truss.families[1:], brace),
        loads=loads,
        limits=np.pad(truss.limits, added, constant_values=np.inf),
    )


def utilisation(truss, rng):
    shares = rng.choice([1, rng.uniform(0.3, 1), rng.uniform(0.9, 1)], len(truss.families))
    pairs = zip(truss.families, shares.tolist(), strict=True)
    return replace(truss, families=tuple(replace(f, utilisation=share) for f, share in pairs))


def total_displacement(truss, rng):
    return _gauged(truss, rng, lambda node: (None, None))


def drift(truss, rng):
    count, dimension = truss.held.shape
    axes = [None, *range(dimension)]
    return _gauged(
        truss,
        rng,
        lambda node: ((node + int(rng.integers(1, count))) % count, axes[rng.integers(len(axes))]),
    )


def binding_stability(truss, rng):
    """Asks for a margin, or softens the material, until a good design is near giving way."""
    if truss.margins is None:
        return truss
    design, count = _good_design(truss, rng), len(truss.loads)
    strain = np.abs(design.displacements).max() / design.lengths.mean()
    factors = oracle.stability_factors(design, min(3 / max(strain, 1e-9), 1e6))[0]
    wanted = factors.min() * _tightening(rng)
    coded, margins = any(f.code for f in truss.families), np.zeros(count)
    if rng.random() < 0.4:
        margins[:] = max(wanted, 1) if coded else 10 ** rng.uniform(0, 1.2)
        margins *= (rng.random(count) < 0.7) | (factors == factors.min())
    truss = replace(truss, margins=tuple(margins.tolist()))
    if coded or rng.random() < 0.1:
        return truss
    return _softened(truss, max(margins.max(), 1) / wanted)


def frequency(truss, rng):
    """Limits from below and above, about the frequencies of one design."""
    design, count = _good_design(truss, rng), len(truss.held)
    heavy = design.weights[0] * 10 ** rng.uniform(-1.5, 2)
    if rng.random() < 0.6:
        truss = replace(truss, masses=heavy * rng.random(count) * (rng.random(count) < 0.6))
    if rng.random() < 0.25:
        truss = replace(truss, carried=10 * heavy * rng.normal(-0.5, size=truss.held.shape))
    hertz = modes.frequencies(replace(design, truss=truss))[0]
    hertz, limits = hertz[hertz < 1e4 * hertz[0]], []
    for _ in range(rng.choice([1, 1, 2, 3])):
        mode = int(rng.integers(len(hertz))) if rng.random() < 0.5 else 0
        upper = bool(rng.random() < 0.3)
        value = float(hertz[mode] * _tightening(rng) ** (-0.15 if upper else 0.2))
        limits.append((mode + 1, value, upper))
    floors = [(mode, value) for mode, value, upper in limits if not upper]
    return replace(
        truss,
        frequencies=tuple(
            (mode, value, upper)
            for mode, value, upper in limits
            if not (upper and any(m <= mode and v >= value for m, v in floors))
        ),
    )


def no_scenario(truss, rng):
    truss = replace(truss, loads=truss.loads[:0], limits=truss.limits[:0], margins=None, gauges=())
    return frequency(replace(truss, selfweight=(), unchecked=(), settlements=None, heat=None), rng)


def _tightening(rng):
    """Mostly enough to refuse the design, and now and then by a hair either way."""
    if rng.random() < 0.2:
        return 1 + rng.choice([-1, 1]) * 10 ** rng.uniform(-4, -2)
    return 10 ** rng.uniform(-0.05, 0.35)


def _good_design(truss, rng):
    """The lightest by the plain limits, or one of the next."""
    batch = oracle.every_design(truss)
    holding = oracle.survivors(batch, oracle.PLAIN_CHECKS)
    if not len(holding.weights):
        return batch.only([-1])
    rank = 0 if rng.random() < 0.7 else rng.integers(len(holding.weights))
    return holding.only([np.argsort(holding.weights)[rank]])


def _gauged(truss, rng, measure):
    design, gauges = _good_design(truss, rng), list(truss.gauges)
    for node in rng.choice(np.flatnonzero(~truss.held.all(axis=1)), rng.integers(1, 4)).tolist():
        gauge = Gauge(int(rng.integers(len(truss.loads))), node, *measure(node), limit=1.0)
        reading = oracle.gauges(replace(design, truss=replace(truss, gauges=(gauge,))))[0]
        if reading > 1e-6 * np.abs(design.displacements).max():
            gauges.append(gauge._replace(limit=float(reading / _tightening(rng) ** 0.6)))
    return replace(truss, gauges=tuple(gauges))


def _squashed(truss, rng, axes):
    scale = np.ones(truss.held.shape[1])
    scale[axes] = 10 ** rng.uniform(-1.6, -0.5)
    return replace(stability(truss, rng), positions=truss.positions * scale)


def _softened(truss, share):
    """The same forces and capacities, with every stability factor times `share`."""
    share = float(share)
    families = tuple(
        replace(
            f,
            modulus=f.modulus * share,
            length_factor=f.length_factor * share**0.5,
            max_slenderness=f.max_slenderness and f.max_slenderness * share**0.5,
        )
        for f in truss.families
    )
    moves = {name: getattr(truss, name) for name in ("limits", "settlements", "heat")}
    moves = {name: table / share for name, table in moves.items() if table is not None}
    return replace(truss, families=families, **moves)
