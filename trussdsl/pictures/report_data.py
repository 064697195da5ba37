"""The numbers that the report's script draws and sorts."""

from __future__ import annotations

from typing import Any

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.model.items import Model
from trussdsl.model.queries import checks_strength, is_generated
from trussdsl.pictures import scene
from trussdsl.pictures.actions import (
    actions_of,
    has_many_scenarios,
    largest_at_each_node,
    placings,
    undrawn_actions,
)
from trussdsl.pictures.bar_symbols import misfit_text
from trussdsl.pictures.markup import MOST_PRINTED
from trussdsl.pictures.measures import Measures
from trussdsl.pictures.response import (
    Judged,
    Response,
    governing_scenarios,
    response_of,
)
from trussdsl.pictures.workings import workings
from trussdsl.problem.problem import MOST_UTILISATION
from trussdsl.results.result import Result
from trussdsl.results.shown import displacement_unit
from trussdsl.results.wording import (
    cause,
)

_MOST_VIEWS = 40  # of a model with many scenarios


def report_data(model: Model, result: Result, judged: Judged | None = None) -> dict[str, Any]:
    """Lists by scenario hold the envelope first."""
    response = response_of(model, result, judged) if result.bars else None
    scenarios = _viewed(model, result, response)
    which = "govern most" if response else "begin the combinations"
    note = (
        f"The switch has the {len(scenarios)} of {len(model.scenarios):,} scenarios that {which}; "
        "`trussdsl plot --scenario NAME` draws any other."
    )
    moves = displacement_unit(model)
    return {
        "units": result.units | {"displacement": moves.name},
        "displacementsPerLength": model.units.length.size / moves.size,
        "upright": scene.upright_axes(model),
        "mostPrinted": MOST_PRINTED,
        "forStrength": checks_strength(model),
        "colours": {
            "utilisation": scene.UTILISATION_COLOURS,
            "force": scene.FORCE_COLOURS,
            "failure": scene.FAILURE_COLOUR,
            "bar": scene.BAR_COLOUR,
            "mass": scene.MASS_COLOUR,
            "width": scene.WIDTH_COLOUR,
            "misfit": scene.MISFIT_COLOUR,
            "brace": scene.BRACE_COLOUR,
        },
        "mostUtilisation": MOST_UTILISATION,
        "nodes": [node.name for node in model.nodes],
        "bars": [bar.name for bar in model.bars],
        "positions": scene.positions_of(model).tolist(),
        "ends": scene.ends_of(model).tolist(),
        "supports": [
            (node, _rounded(np.array(directions)))
            for node, directions in scene.held_directions(model).items()
        ],
        "masses": list(scene.masses_of(model).items()),
        "springs": [(node, _rounded(way), words) for node, way, words in scene.springs_of(model)],
        "tensionOnly": scene.tension_only(model),
        "braced": model.braced or (),
        "views": [_view(model, scenario, bool(result.bars)) for scenario in (None, *scenarios)],
        "viewsNote": note * (len(scenarios) < len(model.scenarios)),
        "history": [
            (step.seconds, getattr(step, result.objective), step.lower_bound)
            for step in result.history
        ],
        "byCost": result.objective == "cost",
        "design": _design(model, result, response, scenarios) if response else None,
    }


def _viewed(model: Model, result: Result, response: Response | None) -> list[int]:
    if not has_many_scenarios(model):
        return list(range(len(model.scenarios)))
    if response:
        leading = [response.most_deformed(), *governing_scenarios(model, result)]
    else:
        backwards = reversed(list(enumerate(model.scenarios)))
        leading = sorted({one.combination or one.name: h for h, one in backwards}.values())
    return sorted(list(dict.fromkeys(leading))[:_MOST_VIEWS])


def _view(model: Model, scenario: int | None, sized: bool) -> dict[str, Any]:
    arrows, spreads, points, pressures, shortenings = actions_of(model, scenario)
    if sized or is_generated(model):
        arrows = largest_at_each_node(arrows)
    chosen, show = None if scenario is None else model.scenarios[scenario], Measures(model.units)
    sizes = {bar: float(np.linalg.norm(pressure)) for bar, pressure in pressures.items()}
    return {
        "name": chosen.name if chosen else "Envelope of all",
        "sum": scene.sum_text(chosen) if chosen and chosen.combination else "",
        "strength": chosen is None or chosen.strength,
        "loads": [(node, _rounded(force)) for node, force in arrows],
        "spreads": [(bar, places, _rounded(ends)) for bar, places, ends in spreads],
        "points": [(bar, place, _rounded(force)) for bar, place, force in points],
        "pressures": [
            (bar, (pressures[bar] / size).round(3).tolist(), show.pressure(size))
            for bar, size in sizes.items()
        ],
        "misfits": [(bar, misfit_text(model, length)) for bar, length in shortenings.items()],
        "placings": [] if chosen else placings(model, None),
        "undrawn": undrawn_actions(model, scenario),
    }


def _design(
    model: Model, result: Result, response: Response, scenarios: list[int]
) -> dict[str, Any]:
    positions = scene.positions_of(model)
    return {
        "areas": _rounded(response.areas),
        "forces": [_rounded(response.force(h)) for h in (None, *scenarios)],
        "utilisations": [response.utilisation(h).round(10).tolist() for h in (None, *scenarios)],
        "displacements": [_rounded(response.displacements[:, h]) for h in scenarios],
        "magnifications": [response.magnification(positions, h) for h in scenarios],
        "mostDeformed": scenarios.index(response.most_deformed()) if scenarios else None,
        "slack": [np.flatnonzero(response.slack(h)).tolist() for h in (None, *scenarios)],
        "members": [
            {
                "name": bar.name,
                "group": bar.group or "",
                "section": bar.section or f"{bar.area:.4g} {result.units['length']}²",
                "length": bar.length,
                "governs": cause(bar)[0],
                "scenario": cause(bar)[1],
                "bending": bending,
                "sizedBy": bar.sized_by or "",
                "force": demand if bar.utilisation > 1e-9 else 0.0,
                "capacity": capacity,
                "utilisation": bar.utilisation,
                "allowed": allowed,
                "working": working,
            }
            for bar, allowed, bending, (demand, capacity, working) in zip(
                result.bars,
                response.allowed.tolist(),
                response.bending.tolist(),
                workings(model, result, response),
                strict=True,
            )
        ],
    }


def _rounded(values: Floats) -> Any:
    """To seven figures of the largest, which shortens the page and hides rounding noise."""
    largest = float(np.abs(values).max(initial=0.0)) or 1.0
    return (values.round(6 - int(np.floor(np.log10(largest)))) + 0.0).tolist()
