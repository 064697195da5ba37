"""Looks in a row of a stock list for signs that its least inertia is not the weakest axis."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from decimal import Decimal

from trussdsl.diagnostics import Diagnostic
from trussdsl.model.items import Section
from trussdsl.stock.cells import Cell, Row
from trussdsl.stock.headings import Heading, axis_of, radius_axis
from trussdsl.stock.shapes import MM

_XYZ = frozenset("xyz")
_SLACK = 1.05  # on a radius of gyration, for the rounding of the area and the inertia
_LEAST_MM = 15  # a smaller size in a name may be in inches

_NUMBER = r"\d+(?:[.,]\d+)?"
_SIZES = re.compile(rf"({_NUMBER}) ?[x×х*/_] ?({_NUMBER})(?: ?[x×х*/_] ?({_NUMBER}))?", re.I)
_ANGLE_WORD = re.compile(
    r"[∠∟⌊└]|(?<![^\W\d_])(angles?(?![a-z])|winkel|corni[eè]re|angular|cantoneira|уголок)", re.I
)
_ANGLE_CODE = re.compile(
    r"^L[ _-]?\d[\d ./-]*[x×]|^(L|LNP)[ _-]?\d\d+[.,]?\d* ?[x×х*/_ -] ?\d"
    r"|(?<![A-Z])(EA|UA|UEA|RSA|ISA|UKA)[ _-]?\d+ ?[x×х*/_]|[x×х*] ?[\d.]+ ?(EA|UA|UEA|RSA|L)$",
    re.I,
)
_ANGLE_TYPE = re.compile("L|EA|UA|RSA")
_DOUBLE = re.compile(r"2 ?x? ?[L∠]|double", re.I)
_KIND_LABELS = ("type", "shape", "family", "kind", "sectiontype", "description")
_ROLLED = re.compile(r"(?:IPE|IPN|INP|UPN|UNP|UPE|HE)[ _-]?[ABMO]{0,2}[ _-]?(\d{2,4})(?!\d)", re.I)


def covers_weak_axis(inertias: Sequence[Heading]) -> bool:
    axes = [axis_of(heading) for heading in inertias]
    letters = {axis.letter for axis in axes}
    return (
        any(axis.is_least or axis.weak for axis in axes)
        or len(letters & _XYZ) > 1
        or letters >= {"1", "2"}
        or letters >= {"2", "3"}
    )


def axis_problem(
    section: Section, name: Cell, row: Row, headings: Sequence[Heading], used: Sequence[Heading]
) -> Diagnostic | None:
    """`used` are the inertias that this row gives."""
    axes = [axis_of(heading) for heading in used]
    letters = {axis.letter for axis in axes}
    is_angle = _is_angle(section, row, headings)
    # Beside Ix and Iy, Iz is the diagonal axis, as in AISC's tables.
    if not any(axis.is_least for axis in axes) and not letters >= _XYZ:
        hint = "give its least inertia in a column `Iv` or `I_min`"
        if is_angle:
            message = "looks like an angle, whose weakest axis is parallel to neither leg"
            return Diagnostic(f"`{name.text}` {message}", name.span, hint)
        if _has_skew_axes(row, headings, used):
            message = "has skew principal axes, and the weaker of them is not given"
            return Diagnostic(f"`{name.text}` {message}", name.span, hint)
    bounds = _listed_radii(row, [h for h in headings if radius_axis(h) not in letters - {None}])
    if all(axis.is_unnamed for axis in axes):
        bounds += _radii_by_size(name.text, is_angle, row, headings)
    radius = math.sqrt(section.inertia / section.area)
    if not bounds or radius <= _SLACK * min(bounds)[0]:
        return None
    least = min(used, key=lambda heading: (_value(row[heading.column]) or 0) * heading.size)
    return Diagnostic(
        f"`{least.cell.text}` looks like a strong axis of `{name.text}`: it is too large "
        f"for {min(bounds)[1]}",
        row[least.column].span,
        "buckling needs the weakest axis: give its inertia in a column `I_min`",
    )


def _is_angle(section: Section, row: Row, headings: Sequence[Heading]) -> bool:
    name = section.name
    kinds = [row[heading.column].text for heading in headings if heading.label in _KIND_LABELS]
    if any(map(_DOUBLE.match, (name, *kinds))):
        return False
    if _ANGLE_CODE.search(name) or any(map(_ANGLE_WORD.search, (name, *kinds))):
        return True
    if any(map(_ANGLE_TYPE.fullmatch, kinds)):
        return True
    sizes = _sizes(name)
    if len(sizes) < 3 or re.match(r"T(?![a-z])|tee", name, re.I):
        return False
    legs = sizes[2] * (sizes[0] + sizes[1] - sizes[2]) * MM**2  # a tube has nearly twice this
    return 0.95 * legs < section.area < 1.08 * legs


def _has_skew_axes(row: Row, headings: Sequence[Heading], used: Sequence[Heading]) -> bool:
    if any(heading.is_product and _value(row[heading.column]) for heading in headings):
        return True
    about = {axis_of(h).letter: (_value(row[h.column]) or 0) * h.size for h in used}
    others = [inertia for letter, inertia in about.items() if letter != "u"]
    return about.get("u", 0) > _SLACK * max(others, default=math.inf)


def _listed_radii(row: Row, headings: Sequence[Heading]) -> list[tuple[float, str]]:
    """The most that each radius of gyration can have been before it was rounded."""
    found = []
    for heading in headings:
        cell = row[heading.column]
        if heading.is_radius and (value := _value(cell)):
            last_place = float(Decimal(10) ** -len(re.split("[.,]", cell.text + ".")[1]))
            most = (value + last_place / 2) * heading.size
            found.append((most, f"the {cell.text} under `{heading.cell.text}`"))
    return found


def _radii_by_size(
    name: str, is_angle: bool, row: Row, headings: Sequence[Heading]
) -> list[tuple[float, str]]:
    """The most that the least radius of gyration can be, by the sizes that the row gives."""
    found = []
    sides = [v * h.size for h in headings if h.is_side and (v := _value(row[h.column]))]
    if len(sides) == 2:
        found.append((_of_thin_box(*sides), "its height and width"))
    sizes = _sizes(name)
    outline = [size * MM for size in sizes[:-1]]
    if outline and min(sizes[:-1]) >= _LEAST_MM:
        if is_angle:  # 0.19 to 0.22 of the shorter leg; about a leg's axis, 0.25 to 0.31
            found.append((0.225 * min(outline), "an angle of that size"))
        elif len(outline) == 2 and "RHS" in name.upper():
            found.append((_of_thin_box(*outline), "a tube of that size"))
    if rolled := _ROLLED.match(name):  # up to 0.28 of the depth; about the strong axis, 0.38 up
        found.append((0.31 * int(rolled[1]) * MM, "a rolled section of that depth"))
    return found


def _of_thin_box(*sides: float) -> float:
    narrow, wide = sorted(sides)
    return narrow * math.sqrt((3 * wide + narrow) / (12 * (wide + narrow)))


def _sizes(name: str) -> list[float]:
    match = _SIZES.search(name)
    return [float(size.replace(",", ".")) for size in match.groups() if size] if match else []


def _value(cell: Cell) -> float | None:
    """The size of a number that serves only as a check, so that other text is no error."""
    if not re.fullmatch(rf"[-−]?{_NUMBER}([eE][+-]?\d\d?)?", cell.text):
        return None
    return float(cell.text.lstrip("-−").replace(",", "."))
