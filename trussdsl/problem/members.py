"""What a Problem keeps of its bars besides their capacities."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.model.items import Bar, BarProperties, Model, Node, Section
from trussdsl.model.queries import cases_in
from trussdsl.phrases import some
from trussdsl.problem.families import Family
from trussdsl.problem.lengths import Sideways, sideways_of, without_false_fixity

if TYPE_CHECKING:
    from trussdsl.problem.bending import Bent

_LEAST_PRESS = 0.1  # of a load, summed over the directions of its node's bars


class Members(NamedTuple):
    families: tuple[Family, ...]
    sideways: Floats  # by bar: its length out of a plane truss's plane
    mixed_runs: tuple[Ints, ...]  # bars that buckle sideways together, and may differ in section
    bent: Bent | None
    us_units: bool  # for calculations
    notices: tuple[str, ...]

    def family_of(self, bar: int) -> Family:
        return next(family for family in self.families if bar in family.bars)


def lower_members(
    model: Model,
    alike: Sequence[tuple[BarProperties, Ints]],
    kind_of: Mapping[Section, int],
    lengths: Floats,
) -> Members:
    families = tuple(
        Family(
            properties,
            bars,
            np.array([kind_of[section] for section in properties.catalogue.sections]),
            np.array([section.area for section in properties.catalogue.sections]),
        )
        for properties, bars in alike
    )
    sideways, mixed, notices, bent = lengths, [], [], None
    if model.braced is not None:
        found = sideways_of(model, lengths)
        sideways, notices = found.lengths, _about_bracing(model, found)
        runs = (np.flatnonzero(found.runs == run) for run in np.unique(found.runs))
        mixed = [run for run in runs if len({model.bars[b].group or b for b in run}) > 1]
    sideways, chords = without_false_fixity(model, lengths, sideways)
    if len(chords):
        notices.append(
            f"bars {_named(model.bars, chords)} are angles connected by one "
            "leg, but go on in line as chords do: they get no credit for restraint at their ends, "
            "and their eccentricity is NOT checked beyond the rule for web members"
        )
    checked, unchecked = loaded_between_nodes(model)
    if checked:
        from trussdsl.problem.bending import lower_bending

        bent = lower_bending(model, families, np.array(checked), lengths, sideways)
    if unchecked:
        notices.append(
            f"bars {_named(model.bars, unchecked)} are loaded between their "
            "nodes, but their bending is NOT checked: they are tension-only, or their catalogue "
            "has sections of unknown shape"
        )
    if not model.joints and any(_are_coded_tubes(each) for each, _ in alike):
        notices.append(
            "the joints of hollow sections often govern, and are NOT checked; "
            "`joints = welded` checks them"
        )
    return Members(families, sideways, tuple(mixed), bent, in_us_units(model), tuple(notices))


def _are_coded_tubes(properties: BarProperties) -> bool:
    shapes = (section.shape for section in properties.catalogue.sections)
    return properties.code != "none" and any(s and s.kind in ("chs", "rhs") for s in shapes)


def in_us_units(model: Model) -> bool:
    return model.units.length.name in ("in", "ft")


def loaded_between_nodes(model: Model) -> tuple[list[int], list[int]]:
    """In a scenario checked for strength: the bars whose bending can be checked, and the rest."""
    cases = cases_in(each for each in model.scenarios if each.strength)
    loaded = {load.bar for case in cases for load in case.bar_loads}
    loaded |= {load.bar for case in cases for load in case.width_loads}
    used = {id(model.bars[bar].properties): model.bars[bar].properties for bar in loaded}
    known = {
        key: not each.tension_only and all(s.shape and s.profile for s in each.catalogue.sections)
        for key, each in used.items()
    }
    checked = {bar for bar in loaded if known[id(model.bars[bar].properties)]}
    return sorted(checked), sorted(loaded - checked)


def _about_bracing(model: Model, found: Sideways) -> list[str]:
    notices = [
        "out of the plane, each chord buckles over its run between braced nodes; it is ASSUMED "
        "continuous, and stiff enough to hold the web members that end on it"
    ]
    if found.loose:
        notices.append(
            f"nodes {_named(model.nodes, found.loose)} lie on no chord "
            "between braced nodes: their bars are taken as cantilevers out of the plane, but "
            "whether their roots can hold them is NOT checked; brace them, or model in space"
        )
    if pressed := _pressed_on(model):
        notices.append(
            f"loads press on nodes {_named(model.nodes, pressed)}, which "
            "are not braced: that tips the web members under them and lowers the load at which "
            "the chord buckles sideways, which is NOT checked; brace them, or model in space"
        )
    held = np.array([model.nodes[node].position for node in model.braced or ()])
    if np.linalg.matrix_rank(held - held[0], tol=1e-6 * np.ptp(held)) < 2:
        notices.append(
            "the braced nodes lie in one line: whether the truss tips over about it is NOT checked"
        )
    return notices


def _pressed_on(model: Model) -> list[int]:
    """The unbraced nodes with a load that points into the truss, as on a top chord."""
    positions = np.array([node.position for node in model.nodes])
    starts, ends = np.array([(bar.start, bar.end) for bar in model.bars]).T
    spans, inward = positions[ends] - positions[starts], np.zeros(positions.shape)
    spans /= np.linalg.norm(spans, axis=1)[:, None]
    np.add.at(inward, starts, spans)
    np.add.at(inward, ends, -spans)
    inward[list(model.braced or ())] = 0.0
    terms = (term for each in model.scenarios if each.strength for term in each.terms)
    acting = {(id(case), np.sign(factor)): case for factor, case in terms}
    return sorted(
        {
            load.node
            for (_, sense), case in acting.items()
            for load in case.loads
            if sense * inward[load.node] @ load.force > _LEAST_PRESS * math.hypot(*load.force)
        }
    )


def _named(items: Sequence[Bar | Node], numbers: Iterable[int]) -> str:
    return some([items[number].name for number in numbers], 4)
