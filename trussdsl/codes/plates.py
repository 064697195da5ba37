"""The flat parts of a section, as the rules for local buckling measure them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.codes.batch import Batch

_Kind = Literal["wall", "web", "flange", "stem", "leg"]


class Plate(NamedTuple):
    name: str
    mark: str  # ends its symbols
    kind: _Kind
    width: Floats
    thickness: Floats
    number: int
    ratio: Floats  # width over thickness

    @property
    def is_outstand(self) -> bool:
        return self.kind not in ("wall", "web")

    @property
    def t(self) -> str:
        return "tf" if self.kind == "flange" else "t"


def plates_of(batch: Batch, clause: str) -> list[Plate]:
    """The one along the height comes first. Round and unknown shapes have none."""
    if batch.kind in ("", "chs", "round"):
        return []

    def plate(name: str, kind: _Kind, formula: str, width: Floats, count: int) -> Plate:
        mark, thickness = str(1 + len(made)), tf if kind == "flange" else t
        width = batch.put(f"width of {name}", f"c{mark} = {formula}", width, "L", clause)
        made.append(Plate(name, mark, kind, width, thickness, count, width / thickness))
        return made[-1]

    made: list[Plate] = []
    h, b, t = batch.size("height"), batch.size("width"), batch.size("thickness")
    if batch.kind in ("angle", "double_angle"):
        plate("the leg along h", "leg", "h", h, 1 + (batch.kind != "angle"))
        plate("the leg along b", "leg", "b", b, made[0].number)
        return made
    r = batch.size("radius")
    if batch.kind == "rhs":
        # Both codes take 3t off a side; tighter corners than they expect leave a wider flat.
        corners, less = np.minimum(3 * t, 2 * np.maximum(r, t)), " − min(3·t, 2·max(r, t))"
        plate("the wall along h", "wall", "h" + less, np.maximum(h - corners, 0.0), 2)
        plate("the wall along b", "wall", "b" + less, np.maximum(b - corners, 0.0), 2)
        return made
    tf = batch.size("flange")
    if batch.kind != "tee":
        plate("the web", "web", "h − 2·tf − 2·r", h - 2 * tf - 2 * r, 1)
    elif batch.is_aisc:
        plate("the stem", "stem", "h", h, 1)
    else:
        plate("the stem", "stem", "h − tf − r", h - tf - r, 1)
    if batch.kind == "channel":
        formula, width = ("b", b) if batch.is_aisc else ("b − t − r", b - t - r)
    else:
        formula, width = ("b/2", b / 2) if batch.is_aisc else ("(b − t)/2 − r", (b - t) / 2 - r)
    plate("a flange", "flange", formula, width, 4 if batch.kind == "i" else 2)
    return made


def effective_share(batch: Batch, plates: Sequence[Plate], kept: Sequence[Floats]) -> Floats:
    """The part of the area that is left if these parts of the plates are effective."""
    share = np.ones(len(batch.area))
    for plate, part in zip(plates, kept, strict=True):
        share = share - (1 - part) * (plate.number * plate.width * plate.thickness / batch.area)
    return share


def effective_formula(plates: Sequence[Plate]) -> str:
    return "A" + "".join(f" − {p.number}·(1 − ρ{p.mark})·c{p.mark}·{p.t}" for p in plates)


def centroid_shifts(
    batch: Batch, plates: Sequence[Plate], kept: Sequence[Floats], effective: Floats
) -> tuple[Floats, Floats]:
    """How far the effective area's centroid lies from the X and from the Y axis.

    An outstand loses its tip. Only for shapes that are not symmetric about both axes.
    """
    h, b = batch.size("height"), batch.size("width")
    lost = [(1 - part) * plate.width for plate, part in zip(plates, kept, strict=True)]
    tall, wide = (
        p.number * p.thickness * gone / effective for p, gone in zip(plates, lost, strict=True)
    )
    x, y = batch.angle.centroid if batch.kind == "angle" else batch.profile("centroid")
    along_x = tall * (plates[0].thickness / 2 - x) + wide * (b - lost[1] / 2 - x)
    along_y = tall * (h - lost[0] / 2 - y) + wide * (plates[1].thickness / 2 - y)
    if batch.kind == "angle":
        along_x, along_y = batch.angle.turned(along_x, along_y)
    elif batch.kind == "channel":
        along_y = 0 * along_y
    else:
        along_x = 0 * along_x
    return np.abs(along_y), np.abs(along_x)


def elastic_modulus(batch: Batch, axis: int) -> Floats:
    name, letter = batch.letters[axis], "S" if batch.is_aisc else "Wel,"
    meaning = f"elastic section modulus about {name}"
    if batch.kind != "angle":
        return batch.given(meaning, letter + name, "elastic", axis, "L3")
    batch.inertia(axis)
    fibre = batch.put(f"farthest fibre from {name}", f"e{name}", batch.angle.fibres[axis], "L")
    equation = f"{letter}{name} = I{name} / e{name}"
    return batch.put(meaning, equation, np.asarray(batch.inertias[axis] / fibre), "L3")


def plastic_modulus(batch: Batch, axis: int) -> Floats:
    name, letter = batch.letters[axis], "Z" if batch.is_aisc else "Wpl,"
    return batch.given(
        f"plastic section modulus about {name}", letter + name, "plastic", axis, "L3"
    )
