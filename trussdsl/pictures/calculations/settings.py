"""How a bar is checked: its settings in words, and its buckling lengths."""

from __future__ import annotations

from collections.abc import Iterator

from trussdsl.codes import ends as connections
from trussdsl.codes.batch import X, Y
from trussdsl.codes.sheet import BLANK
from trussdsl.model.items import BarProperties, Model
from trussdsl.model.members import Ends
from trussdsl.pictures.measures import CODE_NAMES, Measures, measured
from trussdsl.pictures.response import Judged
from trussdsl.problem.families import one_member


def described(model: Model, properties: BarProperties) -> str:
    code = CODE_NAMES[properties.code]
    if properties.code == "en1993":
        gammas = properties.gamma_m0, properties.gamma_m1, properties.gamma_m2
        code += " with " + ", ".join(f"γM{n} = {gamma:g}" for n, gamma in enumerate(gammas))
    slenderness, allowed = properties.max_slenderness, properties.max_utilisation
    parts = [
        f"{properties.material.name}, from {properties.catalogue.name}",
        code,
        buckling(properties),
        f"buckling curve {properties.curve}" if properties.curve else "",
        f"slenderness at most {slenderness:g}" if slenderness else "",
        f"utilisation at most {allowed:g}" * (allowed != 1),
        "laid flat" * (properties.orientation == "flat"),
        "" if properties.connectors is None else f"{properties.connectors} connectors",
        f"ends {', '.join(_ends(model, properties.ends))}" if properties.ends else "",
    ]
    return "; ".join(filter(None, parts))


def buckling(properties: BarProperties) -> str:
    if properties.tension_only:
        return "tension only"
    if properties.buckling == "none":
        return "buckling is NOT checked"
    others = {
        "about the strong axis": properties.length_factor_strong,
        "about the weak axis": properties.length_factor_weak,
        "in torsion": properties.length_factor_torsion,
    }
    exceptions = "".join(f", {k:g} {where}" for where, k in others.items() if k is not None)
    return f"buckling with K = {properties.length_factor:g}{exceptions}"


def _ends(model: Model, ends: Ends) -> Iterator[str]:
    yield connections.described(ends)
    sizes = {
        "bolts of": ends.bolt_diameter,
        "holes of": ends.hole_diameter,
        "a pitch of": ends.bolt_pitch,
        "welds of": ends.weld_length,
        "a gusset of": ends.gusset_thickness,
    }
    unit = Measures(model.units).of_walls
    yield from (f"{what} {measured(size, unit)}" for what, size in sizes.items() if size)


def buckling_lengths(judged: Judged) -> Iterator[tuple[float, float] | None]:
    """By bar: about the weak and the strong axis, if it is checked for buckling."""
    model, result, problem, _ = judged
    known: dict[object, tuple[float, float]] = {}
    for i, (bar, found) in enumerate(zip(model.bars, result.bars, strict=True)):
        spans = problem.lengths[i], problem.members.sideways[i]
        key = id(bar.properties), found.section, "{:.9g} {:.9g}".format(*spans)
        if bar.properties.may_buckle and key not in known:
            sections = bar.properties.catalogue.sections
            section = next((one for one in sections if one.name == found.section), sections[0])
            batch = one_member(bar.properties, section, *spans, BLANK)
            x, y = (length.item() for length in batch.lengths)
            known[key] = (y, x) if batch.inertias[X] >= batch.inertias[Y] else (x, y)
        yield known.get(key)
