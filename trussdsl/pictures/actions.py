"""What acts on a truss, where the model puts it and in the model's units."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import sparse

from trussdsl.arrays import Floats
from trussdsl.loading.bars import end_forces
from trussdsl.model.items import AXES, Case, Model, Scenario
from trussdsl.model.loading import LineLoad, PointLoad
from trussdsl.model.queries import cases_in, is_generated, length_of

_NOISE = 1e-9
_FEW_SCENARIOS = 60

_Item = TypeVar("_Item")


class Arrow(NamedTuple):
    node: int
    force: Floats


class Spread(NamedTuple):
    """Places are shares of the bar's length."""

    bar: int
    places: tuple[float, float]
    intensities: Floats  # 2 × axes


class Point(NamedTuple):
    bar: int
    place: float
    force: Floats


class Actions(NamedTuple):
    arrows: list[Arrow]  # without the nodes' shares of the next two
    spreads: list[Spread]
    points: list[Point]
    pressures: dict[int, Floats]  # by bar: on its own width, in Pa
    shortenings: dict[int, float]  # by bar, in metres


def has_many_scenarios(model: Model) -> bool:
    """Whether it has more generated scenarios than anyone would look through."""
    return len(model.scenarios) > _FEW_SCENARIOS and is_generated(model)


def own_loads(model: Model, case: Case, summed: bool = False) -> list[tuple[int, Floats]]:
    """Its nodal loads in SI, less what its loads on bars pass to the nodes."""
    loads = [(load.node, np.array(load.force)) for load in case.loads]
    if not case.bar_loads:
        return list(_sums(loads).items()) if summed else loads
    passed = []
    for load in case.bar_loads:
        bar, forces = model.bars[load.bar], end_forces(load, length_of(model, load.bar))
        passed += [(bar.start, np.array(forces[0])), (bar.end, np.array(forces[1]))]
    totals = _sums([*loads, *((node, -force) for node, force in passed)])
    noise = _NOISE * max(np.abs(force).max() for _, force in passed)
    return [(node, force) for node, force in totals.items() if np.abs(force).max() > noise]


def _sums(items: Iterable[tuple[_Item, Floats]]) -> dict[_Item, Floats]:
    totals: dict[_Item, Floats] = {}
    for key, vector in items:
        totals[key] = totals.get(key, 0.0) + vector
    return totals


def actions_of(model: Model, scenario: int | None) -> Actions:
    """One scenario's, or else the largest of any: at a node, the largest in each direction."""
    chosen = model.scenarios if scenario is None else [model.scenarios[scenario]]
    own = {id(case): own_loads(model, case) for case in cases_in(chosen)}
    if scenario is None and has_many_scenarios(model):
        chosen = _extreme(model, own)
    return _largest([_summed(model, one.terms, own) for one in chosen])


def actions_in(model: Model, case: Case) -> Actions:
    return _summed(model, [(1.0, case)], {id(case): own_loads(model, case)})


def _summed(
    model: Model, terms: Sequence[tuple[float, Case]], own: dict[int, list[tuple[int, Floats]]]
) -> Actions:
    unit = model.units.force.size
    nodal = _sums((node, k * force) for k, case in terms for node, force in own[id(case)])
    on_bars = [(k, load) for k, case in terms for load in case.bar_loads]
    points = _sums(
        ((load.bar, load.place), k * np.array(load.force) / unit)
        for k, load in on_bars
        if isinstance(load, PointLoad)
    )
    lines: dict[int, list[Spread]] = {}
    for k, load in on_bars:
        if isinstance(load, LineLoad):
            intensities = k * np.array(load.intensities) * model.units.length.size / unit
            lines.setdefault(load.bar, []).append(Spread(load.bar, load.places, intensities))
    pressures = _sums(
        (load.bar, k * np.array(load.pressure)) for k, case in terms for load in case.width_loads
    )
    misfits = _sums(
        (bar, np.array(k * misfit.length))
        for k, case in terms
        for misfit in case.shortenings
        for bar in misfit.bars
    )
    return Actions(
        [Arrow(node, force / unit) for node, force in nodal.items() if force.any()],
        [spread for spreads in lines.values() for spread in _stacked(spreads)],
        [Point(*where, force) for where, force in points.items() if force.any()],
        {bar: pressure for bar, pressure in pressures.items() if pressure.any()},
        {bar: float(length) for bar, length in misfits.items() if length},
    )


def _stacked(spreads: list[Spread]) -> Iterator[Spread]:
    """One bar's loads, added up stretch by stretch."""
    for begin, end in pairwise(sorted({place for spread in spreads for place in spread.places})):
        total = np.zeros(spreads[0].intensities.shape)
        for _, (low, high), (first, last) in spreads:
            if low <= begin and end <= high:
                total += first + np.outer([begin - low, end - low], last - first) / (high - low)
        if total.any() and end - begin > _NOISE:
            yield Spread(spreads[0].bar, (begin, end), total)


def _largest(each: list[Actions]) -> Actions:
    if len(each) == 1:
        return each[0]
    arrows: dict[tuple[float, ...], Arrow] = {}
    spreads: dict[int, list[Spread]] = {}
    for actions in each:
        for arrow in actions.arrows:
            key = (arrow.node, *np.round(arrow.force / _size(arrow.force), 2).tolist())
            arrows[key] = max(arrow, arrows.get(key, arrow), key=lambda one: _size(one.force))
        by_bar: dict[int, list[Spread]] = {}
        for spread in actions.spreads:
            by_bar.setdefault(spread.bar, []).append(spread)
        for bar, stretches in by_bar.items():
            spreads[bar] = max(spreads.get(bar, []), stretches, key=_weight)
    points = sorted((one for actions in each for one in actions.points), key=_prominence)
    pressures = [item for actions in each for item in actions.pressures.items()]
    shortenings = [item for actions in each for item in actions.shortenings.items()]
    return Actions(
        list(arrows.values()),
        [spread for stretches in spreads.values() for spread in stretches],
        list({point.bar: point for point in points}.values()),
        dict(sorted(pressures, key=lambda item: _size(item[1]))),
        dict(sorted(shortenings, key=lambda item: abs(item[1]))),
    )


def _size(vector: Floats) -> float:
    return float(np.linalg.norm(vector))


def _weight(stretches: list[Spread]) -> float:
    return sum(_size(one.intensities) * (one.places[1] - one.places[0]) for one in stretches)


def _prominence(point: Point) -> tuple[float, float]:
    return round(_size(point.force), 9), -abs(point.place - 0.5)


def _extreme(model: Model, own: dict[int, list[tuple[int, Floats]]]) -> list[Scenario]:
    """The scenarios that put the greatest load of some kind on some node or bar."""
    cases = cases_in(model.scenarios)
    number = {id(case): c for c, case in enumerate(cases)}
    entries = [
        (k, number[id(case)], h) for h, one in enumerate(model.scenarios) for k, case in one.terms
    ]
    factors, *where = zip(*entries, strict=True)
    shares = sparse.csr_array((factors, where), (len(cases), len(model.scenarios)), float)
    tables: dict[tuple[str, int], dict[int, Floats]] = {}  # for each place: by case
    for c, case in enumerate(cases):
        for place, vector in _sums(_resultants(case, own[id(case)])).items():
            tables.setdefault(place, {})[c] = vector
    chosen = set()
    for table in tables.values():
        by_scenario = shares[list(table)].T @ np.array(list(table.values()))
        chosen.add(int(np.linalg.norm(by_scenario, axis=1).argmax()))
    return [model.scenarios[h] for h in sorted(chosen)]


def _resultants(
    case: Case, own: list[tuple[int, Floats]]
) -> Iterator[tuple[tuple[str, int], Floats]]:
    yield from ((("node", node), force) for node, force in own)
    for load in case.bar_loads:
        if isinstance(load, PointLoad):
            yield ("point", load.bar), np.array(load.force)
        else:
            yield ("line", load.bar), np.sum(load.intensities, axis=0) * np.ptp(load.places)
    yield from ((("width", load.bar), np.array(load.pressure)) for load in case.width_loads)
    for misfit in case.shortenings:
        yield from ((("misfit", bar), np.array([misfit.length])) for bar in misfit.bars)


def largest_at_each_node(arrows: list[Arrow]) -> list[Arrow]:
    """Keeps the loads of an envelope from hiding the design."""
    rising = sorted(arrows, key=lambda arrow: float(arrow.force @ arrow.force))
    return list({arrow.node: arrow for arrow in rising}.values())


def undrawn_actions(model: Model, scenario: int | None) -> list[str]:
    cases = cases_in(model.scenarios if scenario is None else [model.scenarios[scenario]])
    present = {
        f"self-weight along −{AXES[model.vertical]}": any(case.selfweight for case in cases),
        "settlement": any(case.settlements for case in cases),
        "temperature": any(case.heatings for case in cases),
    }
    return [name for name, acts in present.items() if acts]


def placings(model: Model, scenario: int | None) -> list[str]:
    """Where each moving or patterned load stands, or in an envelope in how many ways it does."""
    if scenario is not None:
        cases = cases_in([model.scenarios[scenario]])
        return [f"Case {case.name}: {case.placing}" for case in cases if case.placing]
    names = [case.name for case in cases_in(model.scenarios) if case.placing]
    return [f"Case {name} has {names.count(name):,} placings" for name in dict.fromkeys(names)]
