"""Lowers a Model to a Problem."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from trussdsl.arrays import Floats, Ints
from trussdsl.codes.imperfections import imperfections_of
from trussdsl.diagnostics import input_error
from trussdsl.model.items import Bar, BarProperties, Model, Scenario
from trussdsl.problem import actions
from trussdsl.problem.capacities import Curve, capacities, curve_of, euler_coefficient
from trussdsl.problem.designs import BY_BAR
from trussdsl.problem.kinds import section_kinds
from trussdsl.problem.members import lower_members
from trussdsl.problem.patterns import lower_patterns
from trussdsl.problem.prices import priced
from trussdsl.problem.problem import Labels, Problem, Sparse
from trussdsl.problem.sharing import Rows

# Far beyond any structure, and far enough inside floating point for products of a few.
_LARGEST = 1e30
_MOST_TABLE_ENTRIES = 100_000_000


def build_problem(model: Model) -> Problem:
    model = replace(model, scenarios=model.scenarios or (Scenario("", ()),))
    group, leaders = _groups(model)
    counts = np.array([len(bar.properties.catalogue.sections) for bar in leaders])
    _refuse_huge_tables(model, int(counts.max()))
    positions = np.array([node.position for node in model.nodes], dtype=float)
    ends = np.array([(bar.start, bar.end) for bar in model.bars])
    shape = len(model.bars), int(counts.max())
    areas, kinds = Rows(len(leaders), shape[1]), Rows(len(leaders), shape[1])
    wholes, kind_of = [Rows(*shape) for _ in BY_BAR], section_kinds(model)
    notices: dict[str, None] = {}
    stiffness, mass, squash, euler, allowed = np.empty((5, shape[0]))
    (coded, rods), codes = np.empty((2, shape[0]), bool), set[str]()
    curves: list[Curve | None] = []
    section_names: list[tuple[str, ...]] = [()] * len(leaders)
    with np.errstate(all="ignore"):  # what overflows is refused below
        spans = positions[ends[:, 1]] - positions[ends[:, 0]]
        lengths = np.linalg.norm(spans, axis=1)
        alike = bars_by_properties(model)
        members = lower_members(model, alike, kind_of, lengths)
        for properties, bars in alike:
            sections = properties.catalogue.sections
            areas.fill(group[bars], np.array([[s.area for s in sections]]))
            kinds.fill(group[bars], np.array([[kind_of[s] for s in sections]]))
            own, sideways = lengths[bars], members.sideways[bars]
            distinct, which = np.unique(own + 1j * sideways, return_inverse=True)
            found = capacities(properties, distinct.real, distinct.imag)
            if properties.tension_only:
                found = found._replace(compression=found.tension, buckles=found.buckles & False)
            for whole, name in zip(wholes, BY_BAR, strict=True):
                whole.fill(bars, getattr(found, name), which)
            notices |= dict.fromkeys(found.notices)
            stiffness[bars] = properties.material.modulus / lengths[bars]
            mass[bars] = properties.material.density * lengths[bars]
            squash[bars] = properties.material.compression * properties.max_utilisation
            allowed[bars], coded[bars] = properties.max_utilisation, properties.code != "none"
            codes.add(properties.code)
            rods[bars] = properties.tension_only
            euler[bars] = euler_coefficient(properties, own, sideways)
            curves.append(curve_of(properties, bars, own, sideways))
            names = tuple(section.name for section in sections)
            for index in group[bars].tolist():
                section_names[index] = names
        basis = actions.free_basis(model, ends)
        nodal_loads, settlements = actions.nodal_loads(model), actions.settlements(model, basis)
        expansion = actions.free_stretches(model, lengths)
        selfweight = actions.selfweight_factors(model)
        springs = actions.springs(model, ends, basis)
        exposure = actions.exposure(model, lengths)
    tension, compression, buckles, misproportion, fault = (each.table for each in wholes)
    acting = [nodal_loads, settlements, expansion, selfweight]
    acting += [springs.shifts] if springs else []
    acting += [abs(exposure.loads).sum(axis=0)] if exposure else []
    _refuse_extreme_values(
        model,
        np.vstack(acting),
        length=lengths,
        area=_extremes(areas.table)[group],
        stiffness=stiffness,
        mass=mass,
        strength=np.hstack([_extremes(tension), _extremes(compression)]),
    )
    labels = Labels(
        title=model.title,
        nodes=tuple(node.name for node in model.nodes),
        bars=tuple(bar.name for bar in model.bars),
        groups=tuple(bar.group or bar.name for bar in leaders),
        sections=tuple(section_names),
        scenarios=tuple(scenario.name for scenario in model.scenarios),
        notices=(*notices, *members.notices),
    )
    nodal_limits, drifts = actions.nodal_limits(model)
    joints = None
    if model.joints:
        from trussdsl.problem.joints import welds_of  # only these models pay for it

        joints = welds_of(model, positions, ends, group, kind_of)
    problem = Problem(
        labels=labels,
        positions=positions,
        vertical=model.vertical,
        ends=ends,
        incidence=_incidence(ends, spans / lengths[:, None], len(positions)),
        basis=basis,
        stiffness=stiffness,
        mass=mass,
        group=group,
        counts=counts,
        areas=areas.table,
        kinds=kinds.table,
        most_kinds=model.most_sections,
        tension=tension,
        compression=compression,
        buckles=buckles,
        misproportion=misproportion,
        fault=fault,
        squash=squash,
        euler=euler,
        curves=tuple(filter(None, curves)),
        nodal_loads=nodal_loads,
        settlements=settlements,
        expansion=expansion,
        gravity=actions.gravity(model, ends, mass),
        selfweight=selfweight,
        strength=np.array([scenario.strength for scenario in model.scenarios]),
        origin=np.arange(len(model.scenarios)),
        shares=sparse.eye_array(len(model.scenarios), format="csr"),
        drifts=drifts,
        nodal_limits=nodal_limits,
        allowed=allowed,
        coded=coded,
        imperfections=imperfections_of(codes),
        stability=model.stability,
        rules=model.rules,
        joints=joints,
        masses=actions.nodal_masses(model),
        members=members,
        patterns=lower_patterns(model),
        springs=springs,
        exposure=exposure,
        rods=rods if rods.any() else None,
    )
    return priced(model, problem, alike) if model.objective.quantity == "cost" else problem


def bars_by_properties(model: Model) -> list[tuple[BarProperties, Ints]]:
    found: dict[int, list[int]] = {}  # by identity: hashing a catalogue for each bar is slow
    for index, bar in enumerate(model.bars):
        found.setdefault(id(bar.properties), []).append(index)
    return [(model.bars[bars[0]].properties, np.array(bars)) for bars in found.values()]


def _groups(model: Model) -> tuple[Ints, list[Bar]]:
    """Each bar's group, and each group's first bar."""
    numbers: dict[str | int, int] = {}
    group = np.array(
        [numbers.setdefault(bar.group or i, len(numbers)) for i, bar in enumerate(model.bars)]
    )
    return group, [model.bars[i] for i in np.unique(group, return_index=True)[1]]


def _extremes(table: Floats) -> Floats:
    return np.column_stack([table.min(axis=1), table.max(axis=1)])


def _incidence(ends: Ints, directions: Floats, node_count: int) -> Sparse:
    bar_count, dimension = directions.shape
    rows = ends[:, :, None] * dimension + np.arange(dimension)
    values = np.stack([-directions, directions], axis=1)
    columns = np.repeat(np.arange(bar_count), 2 * dimension)
    shape = node_count * dimension, bar_count
    matrix = sparse.csr_array((values.ravel(), (rows.ravel(), columns)), shape=shape)
    matrix.eliminate_zeros()
    return matrix


def _refuse_huge_tables(model: Model, sections: int) -> None:
    bars = len(model.bars)
    for rows, what, columns, of in (
        (bars, "bars", sections, "sections"),
        (bars, "bars", len(model.scenarios), "scenarios"),
        (len(model.nodes), "nodes", len(model.scenarios), "scenarios"),
    ):
        if rows * columns > _MOST_TABLE_ENTRIES:
            raise input_error(
                f"{rows:,} {what} times {columns:,} {of} is more than the limit of "
                f"{_MOST_TABLE_ENTRIES:,}",
                hint=f"use fewer {of}",
            )


def _refuse_extreme_values(model: Model, by_scenario: Floats, **by_bar: Floats) -> None:
    hint = "check the numbers and their units"
    for quantity, values in by_bar.items():
        usable = (values > 1 / _LARGEST) & (values < _LARGEST)
        for index in np.nonzero(~usable)[0][:1]:
            bar = model.bars[index]
            message = f"the {quantity} of bar {bar.name} is too large or too small to compute with"
            raise input_error(message, bar.span, hint)
    for index in np.nonzero(~(np.abs(by_scenario) < _LARGEST))[1][:1]:
        scenario = model.scenarios[index]
        message = f"the loads of scenario {scenario.name} are too large to compute with"
        raise input_error(message, scenario.span, hint)
