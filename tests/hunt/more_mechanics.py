"""Steps that change how a truss carries its loads, scaled so that they matter."""

import itertools
import math
from dataclasses import replace

import numpy as np

from tests.hunt.mechanics import analyse, flexibilities, stock
from tests.trusses import Truss, diameter

_MOST_DESIGNS = 2048  # with rods, each is analysed for every set of slack ones
_TRIES = 12
_SHRINKING = 0.05


def springs(truss, rng):
    """Supports give, and free nodes get springs: from far stiffer than the bars to far softer."""
    design = _typical(truss)
    usual = np.median(flexibilities(truss, design.areas, design.lengths)[0, len(truss.holds) :])
    spread = 6 if rng.random() < 0.15 else 1.3
    shape = truss.held.shape if rng.random() < 0.6 else (len(truss.held), 1)
    give = usual * 10 ** rng.uniform(-spread, spread / 2 + 0.6, shape)
    sprung = rng.random(truss.held.shape) < np.where(truss.held, rng.choice([0.2, 0.5, 1]), 0.12)
    sprung[0, rng.integers(sprung.shape[1])] |= not sprung.any()
    sprung[-1] &= truss.slope is None
    sloping = truss.slope is not None and rng.random() < 0.6
    slope_give = float(give[-1, 0]) * sloping
    return replace(truss, held=truss.held | sprung, give=give * sprung, slope_give=slope_give)


def lack_of_fit(truss, rng):
    """Bars too short or too long, by about what the loads stretch them."""
    shape = len(truss.loads), len(truss.families)
    misfits = rng.normal(size=shape) * (rng.random(shape) < 0.5) * rng.uniform(0.05, 0.6)
    return replace(truss, shortenings=misfits * _usual_stretch(truss))


def prestress(truss, rng):
    """Now and then rods are tightened, so that they go slack in only some designs."""
    if not truss.has_rods or rng.random() < 0.6:
        return truss
    tightened = np.array([f.tension_only * rng.uniform(0.05, 1) for f in truss.families])
    earlier = np.zeros((len(truss.loads), 1)) if truss.shortenings is None else truss.shortenings
    return replace(truss, shortenings=earlier + tightened * _usual_stretch(truss))


def weather(truss, rng):
    """Wind and ice on round sections, of which a heavier one may be the narrower. The truss
    shrinks, since long bars would fail by bending before the wind mattered to their forces."""

    def rounded(family):
        solid = np.square(family.areas) / (4 * math.pi)
        inertias = family.inertias and tuple(np.maximum(family.inertias, 1.1 * solid).tolist())
        return replace(family, inertias=inertias)

    names = "positions", "limits", "settlements", "shortenings", "give", "slope_give"
    tables = {name: getattr(truss, name) for name in names}
    shrunk = {name: table * _SHRINKING for name, table in tables.items() if table is not None}
    truss = replace(truss, families=tuple(map(rounded, truss.families)), **shrunk)
    design, (count, _, dimension) = _typical(truss), truss.loads.shape
    exposed = rng.permutation(len(truss.families))[: rng.integers(1, len(truss.families) + 1)]
    width = float(np.median(diameter(design.areas, design.inertias)))
    pressure = np.abs(truss.loads).max() / (width * design.lengths.mean())
    pressure *= 10 ** rng.uniform(-1.7, -0.4)
    return replace(
        truss,
        exposed=tuple(exposed.tolist()),
        winds=pressure * rng.normal(size=(count, dimension)) * (rng.random((count, 1)) < 0.8),
        ice=pressure / (20 * width) * rng.normal(-0.3, size=count),
        sleeve=width * rng.uniform(0.1, 0.8),
    )


def possible_misfits(truss, rng):
    """Scaling may have made one as long as its bar, which the language refuses."""
    if truss.shortenings is None:
        return truss
    most = truss.geometry()[0].min() / 2
    return replace(truss, shortenings=truss.shortenings.clip(-most, most))


def tension_only(truss, rng):
    """Some bars become rods, and others are added. Mostly a design stands with one slack."""
    if truss.has_rods:
        return truss
    hopeless, standing = rng.random() < 0.08, None
    for _ in range(_TRIES):
        tried = _with_rods(truss, rng)
        design = _typical(tried)
        stands = not design.looseness.any()
        if hopeless or (stands and design.slack.any()):
            return tried
        standing = tried if stands else standing
    return standing or tried


def crossed_rods(truss, rng):
    """Instead, a square-built frame with crossed rods. Its symmetry leaves forces of exactly zero,
    and under loads that only press down, both rods of a bay go slack."""
    storeys, width, height = int(rng.integers(1, 3)), *rng.choice([1.5, 2.0], 2)
    positions = np.array([(x, height * y) for y in range(storeys + 1) for x in (0, width)])
    feet = range(0, 2 * storeys, 2)
    posts = [(foot + side, foot + side + 2) for foot in feet for side in (0, 1)]
    beams = [(foot + 2, foot + 3) for foot in feet]
    rising, falling = [(foot, foot + 3) for foot in feet], [(foot + 1, foot + 2) for foot in feet]
    crosses = [rising + falling] if rng.random() < 0.6 else [rising, falling]
    like = truss.families[0]
    families = [replace(like, bars=tuple(bars)) for bars in (posts, beams)]
    families += [replace(like, bars=tuple(bars), tension_only=True) for bars in crosses]
    count = len(truss.loads)
    loads = np.zeros((count, storeys + 1, 2, 2))  # by scenario, level, side and axis
    loads[..., 0, 0] = rng.choice([0, 1, 1, -1, -1, 1e-3], (count, 1))
    loads[..., 1] = rng.choice([0, 0, -1, -5, 1], (count, storeys + 1, 1))
    loads[:, -1] *= rng.random((count, 1, 1)) < 0.8
    loads[0, 1, 0, 0] += not loads[0, 1:].any()
    loads = 5e3 * loads.reshape(count, -1, 2)
    held = np.arange(positions.size).reshape(-1, 2) < 4
    return Truss(positions, held, tuple(families), loads, np.full(loads.shape, np.inf))


def _with_rods(truss, rng):
    old = [(a, b) for _, a, b in truss.bars]
    spare = [
        (a, b)
        for a, b in itertools.combinations(range(len(truss.held)), 2)
        if (a, b) not in old
        and not truss.held[[a, b]].all()
        and math.dist(*truss.positions[[a, b]]) > 0.1
    ]
    rods = [old[i] for i in rng.permutation(len(old))[: rng.integers(1, 4)]]
    rods += [spare[i] for i in rng.permutation(len(spare))[: rng.integers(0, 3)]]
    families = [replace(f, bars=tuple(b for b in f.bars if b not in rods)) for f in truss.families]
    families = [family for family in families if family.bars]
    parts = int(rng.integers(1, 3))
    for bars in filter(None, (rods[part::parts] for part in range(parts))):
        like = truss.families[rng.integers(len(truss.families))]
        room = max(1, _MOST_DESIGNS // math.prod(len(f.areas) for f in families))
        sizes = {"areas": like.areas[:room], "inertias": like.inertias and like.inertias[:room]}
        families.append(replace(like, bars=tuple(bars), tension_only=True, **sizes))
    return replace(truss, families=tuple(families))


def _typical(truss):
    return analyse(truss, *stock(truss, [[len(f.areas) // 2 for f in truss.families]]))


def _usual_stretch(truss):
    design = _typical(truss)
    flexibility = flexibilities(truss, design.areas, design.lengths)[0, len(truss.holds) :]
    return np.quantile(np.abs(design.forces[0]).max(axis=0) * flexibility, 0.7)
