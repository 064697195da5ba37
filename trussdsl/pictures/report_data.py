"""The numbers that the report's script draws and sorts."""

from __future__ import annotations

from typing import Any

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.model.items import Model
from trussdsl.pictures import scene
from trussdsl.pictures.markup import MOST_PRINTED
from trussdsl.pictures.response import response_of
from trussdsl.pictures.workings import workings
from trussdsl.problem.problem import MOST_UTILISATION
from trussdsl.results.result import Result
from trussdsl.results.shown import displacement_unit
from trussdsl.results.text import cause


def report_data(model: Model, result: Result) -> dict[str, Any]:
    """Lists by scenario hold the envelope first."""
    views = [None, *range(len(model.scenarios))]
    moves = displacement_unit(model)
    return {
        "units": result.units | {"displacement": moves.name},
        "displacementsPerLength": model.units.length.size / moves.size,
        "upright": scene.upright_axes(model),
        "mostPrinted": MOST_PRINTED,
        "forStrength": any(scenario.strength for scenario in model.scenarios),
        "colours": {
            "utilisation": scene.UTILISATION_COLOURS,
            "force": scene.FORCE_COLOURS,
            "failure": scene.FAILURE_COLOUR,
            "bar": scene.BAR_COLOUR,
            "mass": scene.MASS_COLOUR,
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
        "views": [_view(model, scenario, bool(result.bars)) for scenario in views],
        "history": [(step.seconds, step.weight, step.lower_bound) for step in result.history],
        "design": _design(model, result) if result.bars else None,
    }


def _view(model: Model, scenario: int | None, sized: bool) -> dict[str, Any]:
    arrows = scene.load_arrows(model, scenario)
    if sized:
        arrows = scene.largest_at_each_node(arrows)
    return {
        "name": "Envelope of all" if scenario is None else model.scenarios[scenario].name,
        "strength": scenario is None or model.scenarios[scenario].strength,
        "loads": [(node, _rounded(force)) for node, force in arrows],
        "undrawn": scene.undrawn_actions(model, scenario),
    }


def _design(model: Model, result: Result) -> dict[str, Any]:
    response, positions = response_of(model, result), scene.positions_of(model)
    scenarios = range(len(model.scenarios))
    return {
        "areas": _rounded(response.areas),
        "forces": [_rounded(response.force(h)) for h in (None, *scenarios)],
        "utilisations": [response.utilisation(h).round(10).tolist() for h in (None, *scenarios)],
        "displacements": [_rounded(response.displacements[:, h]) for h in scenarios],
        "magnifications": [response.magnification(positions, h) for h in scenarios],
        "mostDeformed": response.most_deformed() if scenarios else None,
        "members": [
            {
                "name": bar.name,
                "group": bar.group or "",
                "section": bar.section or f"{bar.area:.4g} {result.units['length']}²",
                "length": bar.length,
                "governs": cause(bar)[0],
                "scenario": cause(bar)[1],
                "sizedBy": bar.sized_by or "",
                "force": demand if bar.utilisation > 1e-9 else 0.0,
                "capacity": capacity,
                "utilisation": bar.utilisation,
                "allowed": allowed,
                "working": working,
            }
            for bar, demand, allowed, (capacity, working) in zip(
                result.bars,
                response.demands.tolist(),
                response.allowed.tolist(),
                workings(model, result, response),
                strict=True,
            )
        ],
    }


def _rounded(values: Floats) -> Any:
    """To seven figures of the largest, which shortens the page and hides rounding noise."""
    largest = float(np.abs(values).max(initial=0.0)) or 1.0
    return (values.round(6 - int(np.floor(np.log10(largest)))) + 0.0).tolist()
