"""What every picture shows, as arrays in the model's units."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.limits.stability_survey import HORIZON
from trussdsl.model.items import AXES, Model, Scenario
from trussdsl.results.result import Result

# Both scales can be told apart with any common colour blindness, and show on white.
UTILISATION_COLOURS = ("#e3c22b", "#5ec962", "#21918c", "#3b528b", "#440154")
FORCE_COLOURS = ("#8c3a00", "#e68a1e", "#c4c4c4", "#4a9fd8", "#08407e")  # compression to tension
FAILURE_COLOUR = "#ff2d78"
BAR_COLOUR, GHOST_COLOUR, MODE_COLOUR, MASS_COLOUR = "#47617a", "#c3c9d0", "#08407e", "#a86400"

_MODE_SHARE = 0.06  # of the truss's size
_MODE_TURN = 0.35  # radians: the most that a mode may turn a bar


class Arrow(NamedTuple):
    node: int
    force: Floats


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


def ends_of(model: Model) -> Ints:
    return np.array([(bar.start, bar.end) for bar in model.bars], dtype=np.int64).reshape(-1, 2)


def held_directions(model: Model) -> dict[int, list[Floats]]:
    """For each supported node, independent unit vectors along which it cannot move."""
    held: dict[int, list[Floats]] = {}
    axes = np.eye(model.dimension)
    for support in model.supports:
        directions = held.setdefault(support.node, [])
        sloping = [] if support.normal is None else [np.array(support.normal)]
        for direction in [*axes[list(support.axes)], *sloping]:
            unit = direction / np.linalg.norm(direction)
            if np.linalg.matrix_rank(np.array([*directions, unit])) > len(directions):
                directions.append(unit)
    return held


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


def load_arrows(model: Model, scenario: int | None) -> list[Arrow]:
    """One scenario's nodal loads, or else the largest in each direction at each node."""
    largest: dict[tuple[float, ...], Arrow] = {}
    for chosen in model.scenarios if scenario is None else [model.scenarios[scenario]]:
        for node, force in _nodal_loads(chosen).items():
            if size := np.linalg.norm(force):
                arrow = Arrow(node, force / model.units.force.size)
                key = (node, *np.round(force / size, 2).tolist())
                rival = largest.get(key, arrow)
                largest[key] = max(arrow, rival, key=lambda one: float(one.force @ one.force))
    return list(largest.values())


def largest_at_each_node(arrows: list[Arrow]) -> list[Arrow]:
    """Keeps the loads of an envelope from hiding the design."""
    rising = sorted(arrows, key=lambda arrow: float(arrow.force @ arrow.force))
    return list({arrow.node: arrow for arrow in rising}.values())


def _nodal_loads(scenario: Scenario) -> dict[int, Floats]:
    totals: dict[int, Floats] = {}
    for factor, case in scenario.terms:
        for load in case.loads:
            totals[load.node] = totals.get(load.node, 0.0) + factor * np.array(load.force)
    return totals


def undrawn_actions(model: Model, scenario: int | None) -> list[str]:
    """What acts on the truss besides nodal loads."""
    chosen = model.scenarios if scenario is None else [model.scenarios[scenario]]
    cases = [case for one in chosen for _, case in one.terms]
    present = {
        f"self-weight along −{AXES[model.vertical]}": any(case.selfweight for case in cases),
        "settlement": any(case.settlements for case in cases),
        "temperature": any(case.heatings for case in cases),
    }
    return [name for name, acts in present.items() if acts]


def figures(value: float, digits: int = 4) -> str:
    """Rounded for reading, with an exponent only for the very large and the very small."""
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:,.0f}"
    return f"{value + 0.0:.{digits}g}"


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
