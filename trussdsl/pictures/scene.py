"""What every picture shows, as arrays in the model's units."""

from __future__ import annotations

import math

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.limits.stability_survey import HORIZON
from trussdsl.model.items import AXES, Model, Scenario
from trussdsl.model.queries import directions_of
from trussdsl.results.result import Result

# Both scales can be told apart with any common colour blindness, and show on white.
UTILISATION_COLOURS = ("#e3c22b", "#5ec962", "#21918c", "#3b528b", "#440154")
FORCE_COLOURS = ("#8c3a00", "#e68a1e", "#c4c4c4", "#4a9fd8", "#08407e")  # compression to tension
FAILURE_COLOUR = "#ff2d78"
BAR_COLOUR, GHOST_COLOUR, MODE_COLOUR, MASS_COLOUR = "#47617a", "#c3c9d0", "#08407e", "#a86400"
WIDTH_COLOUR, WIDTH_SHADE, MISFIT_COLOUR, BRACE_COLOUR = "#0b7285", "#cdeef3", "#8a2be2", "#1a7f37"

_MODE_SHARE = 0.06  # of the truss's size
_MODE_TURN = 0.35  # radians: the most that a mode may turn a bar


def positions_of(model: Model) -> Floats:
    return np.divide([node.position for node in model.nodes], model.units.length.size)


def upright_axes(model: Model) -> list[tuple[int, int]]:
    """The model's axis and its sense, for each of a picture's. The last is up; none is mirrored."""
    if model.dimension == 2:
        return [[(1, -1), (0, 1)], [(0, 1), (1, 1)]][model.vertical]
    turns = [(1, 1), (2, 1), (0, 1)], [(0, 1), (2, -1), (1, 1)], [(0, 1), (1, 1), (2, 1)]
    return turns[model.vertical]


def upright(model: Model) -> Floats:
    """The same as a rotation."""
    return np.array([sense * np.eye(model.dimension)[axis] for axis, sense in upright_axes(model)])


def square_views(model: Model) -> dict[str, tuple[float, float]]:
    """The azimuth and elevation of two elevations and the plan, by how the truss is seen."""
    across, deep, _ = (AXES[axis] for axis, _ in upright_axes(model))
    return {f"along {deep}": (-90, 0), f"along {across}": (0, 0), "from above": (-90, 90)}


def ends_of(model: Model) -> Ints:
    return np.array([(bar.start, bar.end) for bar in model.bars], dtype=np.int64).reshape(-1, 2)


def held_directions(model: Model) -> dict[int, list[Floats]]:
    """For each supported node, independent unit vectors along which it cannot move."""
    held: dict[int, list[Floats]] = {}
    for support in model.supports:
        directions = held.setdefault(support.node, [])
        for unit in map(np.array, directions_of(model, support) if support.spring is None else ()):
            if np.linalg.matrix_rank(np.array([*directions, unit])) > len(directions):
                directions.append(unit)
    return held


def springs_of(model: Model) -> list[tuple[int, Floats, str]]:
    """Each one's node, direction and stiffness."""
    force, length = model.units.force, model.units.length
    unit = f"{force.name}/{length.name}"
    return [
        (
            support.node,
            np.array(way),
            f"{figures(support.spring * length.size / force.size)} {unit}",
        )
        for support in model.supports
        if support.spring is not None
        for way in directions_of(model, support)
    ]


def tension_only(model: Model) -> list[int]:
    return [i for i, bar in enumerate(model.bars) if bar.properties.tension_only]


def masses_of(model: Model) -> dict[int, float]:
    """By node."""
    masses: dict[int, float] = {}
    for item in model.masses:
        masses[item.node] = masses.get(item.node, 0.0) + item.mass / model.units.mass.size
    return {node: mass for node, mass in masses.items() if mass}


def in_mode(model: Model, motion: Floats) -> Floats:
    """The nodes, moved far enough to show a mode, but not so far as to tangle the bars."""
    positions, ends = positions_of(model), ends_of(model)
    lengths, shifts = (
        np.linalg.norm(vectors[ends[:, 1]] - vectors[ends[:, 0]], axis=1)
        for vectors in (positions, motion)
    )
    reach = np.linalg.norm(motion, axis=1).max() / np.ptp(positions, axis=0).max()
    excess = max(reach / _MODE_SHARE, (shifts / lengths).max() / _MODE_TURN)
    return np.asarray(positions + motion / (excess or 1.0))


def sum_text(scenario: Scenario) -> str:
    return " + ".join(f"{factor:g} × {case.name}" for factor, case in scenario.terms)


def figures(value: float, digits: int = 4) -> str:
    """Rounded for reading, with an exponent only for the very large and the very small."""
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:,.0f}"
    return f"{value + 0.0:.{digits}g}"


def fixed(value: float, largest: float) -> str:
    """With the same decimals down a column."""
    decimals = 1 if largest >= 1000 else 2 if largest >= 1 else 4
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"


def rising_factors(result: Result) -> list[tuple[str, float | None]]:
    """The scenarios with their stability factors."""
    return sorted((result.stability or {}).items(), key=lambda item: item[1] or math.inf)


def factor_text(factor: float | None) -> str:
    """A stability factor. One just under 1 must not read as 1."""
    if factor is None:
        return f"over {HORIZON:g}"
    return f"{factor:.9f}" if 0.9999 < factor < 1 else figures(factor)


def whole_truss_figures(result: Result) -> list[tuple[str, str]]:
    """The names and the values of what a result says of the truss as a whole."""
    found = []
    if result.stability:
        lowest = min(filter(None, result.stability.values()), default=None)
        found.append(("Stability factor", factor_text(lowest)))
    if result.frequencies:
        found.append(("Lowest frequency", f"{figures(result.frequencies[0])} Hz"))
    return found
