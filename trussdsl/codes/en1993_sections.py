"""Classes and buckling curves by EN 1993-1-1:2005, and effective widths by EN 1993-1-5:2006."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.codes.batch import Batch
from trussdsl.codes.plates import (
    Plate,
    effective_formula,
    effective_share,
    elastic_modulus,
    plates_of,
)
from trussdsl.codes.yielding import yield_stresses
from trussdsl.diagnostics import input_error
from trussdsl.model.items import BarProperties, Section, Shape

IMPERFECTIONS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}  # Table 6.1
S460 = 460e6
_S235 = 235e6
_LEAST_WALL = 3e-3 * (1 - 1e-9)  # 1.1.2


class Classified(NamedTuple):
    """In uniform compression. Each is by section."""

    epsilon: Floats
    grade: Ints  # the class
    plates: list[Plate]
    kept: list[Floats]  # the effective share of each plate
    area: Floats  # the effective one
    wall_ratio: Floats  # of a circular tube: over 1 in class 4


def partial_factor(batch: Batch, number: int) -> Floats:
    factor = (batch.properties.gamma_m0, batch.properties.gamma_m1)[number]
    return batch.put(
        f"partial factor for {('sections', 'buckling')[number]}", f"γM{number}", factor
    )


def classify(batch: Batch) -> Classified:
    put, table = batch.put, "Table 5.2"
    epsilon = np.sqrt(_S235 / batch.strength(batch.stresses.compression))
    put("material factor", "ε = √(235 MPa / fy)", epsilon, "", table)
    plates, grade, wall_ratio = plates_of(batch, table), np.ones(len(epsilon), int), 0 * epsilon
    if batch.kind == "chs":
        relative = batch.size("height") / batch.size("thickness") / epsilon**2
        put(
            "wall slenderness; classes 1 to 3 end at 50, 70 and 90",
            "s = D/t / ε²",
            relative,
            "",
            table,
        )
        grade, wall_ratio = 1 + np.searchsorted([50, 70, 90], relative), relative / 90
    for plate in plates:
        limits = (9, 10, 14) if plate.is_outstand else (33, 38, 42)
        ends = "classes 1 to 3 end at {}, {} and {}".format(*limits)
        if plate.kind == "leg":
            limits, ends = (0, 0, 15), "class 3 ends at 15"
        equation = f"s{plate.mark} = c{plate.mark}/{plate.t} / ε"
        relative = put(
            f"slenderness of {plate.name}; {ends}", equation, plate.ratio / epsilon, "", table
        )
        grade = np.maximum(grade, 1 + np.searchsorted(limits, relative))
    if "angle" in batch.kind:
        mean = (plates[0].ratio + plates[1].ratio) / 2 / epsilon
        put("their mean; class 3 ends at 11.5", "s = (s1 + s2)/2", mean, "", table)
        grade = np.where(mean > 11.5, 4, grade)
    shown = str(grade[0]) if batch.kind else "not known"
    put("class in compression", "class", shown, "", table)
    kept = [
        _kept(batch, plate, epsilon, grade == 4, "", 0.43 if plate.is_outstand else 4.0)
        for plate in plates
    ]
    area = effective_share(batch, plates, kept) * batch.area
    formula = effective_formula(plates) if grade[0] == 4 else "A"
    put("effective area", f"Aeff = {formula}", area, "L2", "6.2.2.5")
    return Classified(epsilon, grade, plates, kept, area, wall_ratio)


def effective_modulus(batch: Batch, section: Classified, axis: int) -> Floats:
    """A lower bound: the whole section is scaled by what its worst plate keeps."""
    modulus, slender = elastic_modulus(batch, axis), section.grade == 4
    share, terms = np.ones(len(modulus)), ["1"]
    for index, plate in enumerate(section.plates):
        if batch.kind != "angle" and index != axis:  # it lies along the axis, evenly stressed
            share = np.minimum(share, section.kept[index])
            terms.append(f"ρ{plate.mark}")
        elif plate.is_outstand:  # its stress falls from the tip to zero or less
            share = np.minimum(share, _kept(batch, plate, section.epsilon, slender, "b", 0.57) ** 2)
            terms.append(f"ρ{plate.mark}b²")
    name = batch.letters[axis]
    equation = f"Weff,{name} = Wel,{name}·min({', '.join(terms)})"
    meaning = f"effective section modulus about {name}, a lower bound"
    return batch.sheet.only(slender).put(meaning, equation, modulus * share, "L3", "6.2.2.5")


def _kept(
    batch: Batch, plate: Plate, epsilon: Floats, slender: Bools, tag: str, buckling_factor: float
) -> Floats:
    """ρ of (4.2) and (4.3)."""
    stocky, offset = (0.748, 0.188) if plate.is_outstand else (0.673, 0.22)
    put, i, clause = batch.sheet.only(slender).put, plate.mark + tag, "EN 1993-1-5 4.4"
    slenderness = np.maximum(plate.ratio / epsilon / (28.4 * np.sqrt(buckling_factor)), stocky)
    equation = f"λp{i} = max({stocky}, s{plate.mark} / (28.4·√({buckling_factor:g})))"
    put(
        f"plate slenderness of {plate.name}" + " in bending" * bool(tag),
        equation,
        slenderness,
        "",
        clause,
    )
    kept = np.where(slender, np.minimum(1.0, (slenderness - offset) / slenderness**2), 1.0)
    equation = f"ρ{i} = min(1, (λp{i} − {offset}) / λp{i}²)"
    return put("effective share of its width", equation, kept, "", clause)


def imperfection(batch: Batch, axis: int) -> Floats:
    properties, name, about = batch.properties, batch.names[axis], batch.about(axis)
    if not batch.kind and not properties.curve:
        raise input_error(
            f"en1993 needs a buckling curve for section {batch.sections[0].name} "
            f"of catalogue {properties.catalogue.name}, whose shape is not known",
            properties.catalogue.span,
            "give the bars `curve = a0`, `a`, `b`, `c` or `d`, by Table 6.2 of EN 1993-1-1",
        )
    curves = [
        properties.curve or _curves(section.shape, stress)[axis]
        for section, stress in zip(batch.sections, batch.stresses.compression, strict=True)
    ]
    clause = "as the model sets it" if properties.curve else "Table 6.2"
    batch.put(f"buckling curve{about}", f"curve {name}".strip(), curves[0], "", clause)
    factors = np.array([IMPERFECTIONS[curve] for curve in curves])
    return batch.put(f"imperfection factor{about}", f"α{name}", factors, "", "Table 6.1")


def too_favourable_curve(properties: BarProperties) -> Bools:
    """By section: whether the user's curve is better than Table 6.2 gives its shape."""
    given = IMPERFECTIONS[properties.curve or "d"]
    pairs = zip(properties.catalogue.sections, yield_stresses(properties).compression, strict=True)
    return np.array(
        [bool(s.shape) and given < IMPERFECTIONS[_curves(s.shape, fy)[1]] for s, fy in pairs]
    )


def is_too_thin(section: Section) -> bool:
    return section.shape is not None and section.shape.thickness < _LEAST_WALL


def _curves(shape: Shape | None, yield_stress: float) -> tuple[str, str]:
    """Table 6.2, about X and Y. An S460 so thick as to yield lower counts as a lesser grade."""
    assert shape
    strong = yield_stress >= S460
    if shape.cold_formed or shape.kind in ("round", "channel", "tee"):
        return "c", "c"
    if "angle" in shape.kind:
        return "b", "b"
    if shape.kind != "i":
        return ("a0", "a0") if strong else ("a", "a")
    if shape.flange > 0.1:
        return ("c", "c") if strong else ("d", "d")
    if shape.height > 1.2 * shape.width * (1 + 1e-9) and shape.flange <= 0.04:
        return ("a0", "a0") if strong else ("a", "b")
    return ("a", "a") if strong else ("b", "c")
