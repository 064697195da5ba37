"""The words over and under a drawing."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.model.items import AXES, Model
from trussdsl.model.queries import checks_strength, is_generated
from trussdsl.pictures import scene
from trussdsl.pictures.actions import undrawn_actions
from trussdsl.pictures.scene import figures
from trussdsl.results.result import Result


def counts(model: Model, positions: Floats) -> str:
    size = " × ".join(map(figures, np.ptp(positions, axis=0)))
    axes = ", ".join(AXES[: model.dimension])
    counts = f"{len(model.nodes):,} nodes, {len(model.bars):,} bars"
    return f"{counts}; {size} {model.units.length.name} along {axes}"


def scenario_text(model: Model, scenario: int | None) -> str:
    if scenario is None:
        count = f" {len(model.scenarios):,}" * is_generated(model)
        return f"envelope of all{count} scenarios" if model.scenarios else "no scenario"
    chosen = model.scenarios[scenario]
    factors = f" = {scene.sum_text(chosen)}" * (chosen.combination is not None)
    return (
        f"scenario {chosen.combination or chosen.name}{factors}"
        + " (strength is not checked)" * (not chosen.strength)
    )


def verdict(model: Model, result: Result) -> str:
    verdict = "every limit is met" if result.feasible else "DOES NOT MEET ITS LIMITS"
    cost = "" if result.cost is None else f"cost {figures(result.cost, 5)}, "
    return f"{figures(result.weight or 0, 5)} {model.units.mass.name}, {cost}{verdict}"


def alarms(model: Model, result: Result) -> list[str]:
    """What no bar's colour need show: the worst failure, and the other kinds that fail."""
    lines = [f"FAILS: {worst.text}" for worst in result.violations[:1]]
    if others := list(dict.fromkeys(limit.kind for limit in result.violations))[1:]:
        lines.append(f"It also fails by {', '.join(others)}")
    if model.scenarios and not checks_strength(model):
        lines.append("The strength of the bars is NOT checked")
    if model.scenarios and not model.stability:
        lines.append("The stability of the whole truss is NOT checked")
    return lines


def load_note(model: Model, scenario: int | None) -> str:
    chosen = None if scenario is None else model.scenarios[scenario]
    which = (chosen.combination or chosen.name) if chosen else "largest of any scenario"
    others = ", ".join(undrawn_actions(model, scenario))
    return f"Loads in {model.units.force.name}: {which}." + f" Not drawn: {others}." * bool(others)
