"""The built-in families of sections, and finding them by name."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from trussdsl.model.items import Section
from trussdsl.model.units import UNITS
from trussdsl.stock import shapes, sizes

# Round HSS are named by their walls' sixteenths of an inch, rounded to three places.
_SIXTEENTHS = {"0.188": "3/16", "0.312": "5/16", "0.313": "5/16"}
# In in². AISC's table gives less than its own dimensions do, and the smaller area is the safe one.
_TABULATED_AREAS = {"Pipe 12 XS": 17.5}


class FamilyInfo(NamedTuple):
    name: str
    description: str
    metric: bool


def family_names() -> tuple[str, ...]:
    return tuple(info.name for info in _FAMILIES)


def family_info(name: str) -> FamilyInfo | None:
    key = lookup_key(name)
    return next((info for info in _FAMILIES if lookup_key(info.name) == key), None)


def family(name: str) -> tuple[Section, ...] | None:
    """A family's sections, by rising area."""
    info = family_info(name)
    return None if info is None else family_sections(info)


@cache
def family_sections(info: FamilyInfo) -> tuple[Section, ...]:
    return tuple(sorted(_FAMILIES[info](), key=lambda section: (section.area, section.inertia)))


def families() -> tuple[FamilyInfo, ...]:
    return tuple(_FAMILIES)


def find_section(name: str) -> Section | None:
    return _sections_by_key().get(lookup_key(name))


def is_us_pipe(section: Section) -> bool:
    return section.name.startswith("Pipe ") and find_section(section.name) == section


def area_by_dimensions(section: Section) -> float | None:
    """Of a built-in section that has a table's area instead. Saved designs may hold this one."""
    shape = section.shape
    if shape is None or section.name not in _TABULATED_AREAS:
        return None
    return shapes.chs(shape.height, shape.thickness).area


@cache
def us_nominal_walls() -> frozenset[float]:
    tubes = [section.shape for section in _sections_by_key().values() if section.shape]
    return frozenset(tube.thickness / shapes.US_DESIGN_WALL for tube in tubes if tube.reduced_wall)


def lookup_key(name: str) -> str:
    """A name without what people vary: case, spaces, hyphens, × for x and trailing zeros."""
    trimmed = re.sub(r"\.\d+", lambda decimals: decimals[0].rstrip("0").rstrip("."), name)
    return re.sub(r"[\s_-]", "", trimmed.casefold().replace("×", "x"))


@cache
def _sections_by_key() -> dict[str, Section]:
    return {lookup_key(s.name): s for info in _FAMILIES for s in family_sections(info)}


def _entries(listing: str) -> Iterator[tuple[str, list[str]]]:
    for entry in listing.split(";"):
        outline, thicknesses = entry.split(":")
        yield outline.strip(), thicknesses.split()


def _millimetres(text: str) -> float:
    return float(Fraction(text) * UNITS["mm"].size)


def _inches(text: str) -> float:
    return float(sum(map(Fraction, text.split("-"))) * UNITS["in"].size)


def _metric(listing: str, make: Callable[..., Section], **options: bool) -> Iterator[Section]:
    for outline, thicknesses in _entries(listing):
        for thickness in thicknesses:
            yield make(*map(_millimetres, [*outline.split("x"), thickness]), **options)


def _rounds() -> Iterator[Section]:
    return (shapes.solid_round(_millimetres(diameter)) for diameter in sizes.ROUNDS.split())


def _pipes() -> Iterator[Section]:
    for outline, walls in _entries(sizes.PIPES):
        size, diameter = outline.split()
        for weight, wall in zip(sizes.PIPE_WEIGHTS, walls, strict=False):
            pipe = shapes.us_round_tube(f"Pipe {size} {weight}", _inches(diameter), _inches(wall))
            area = _TABULATED_AREAS.get(pipe.name)
            yield replace(pipe, area=area * _inches("1") ** 2) if area else pipe


def _round_hss() -> Iterator[Section]:
    for diameter, walls in _entries(sizes.HSS_ROUND):
        for wall in walls:
            nominal = _inches(_SIXTEENTHS.get(wall, wall))
            yield shapes.us_round_tube(f"HSS {diameter}x{wall}", _inches(diameter), nominal)


def _box_hss(listing: str) -> Iterator[Section]:
    for outline, walls in _entries(listing):
        sides = outline.split("x")
        for wall in walls:
            dimensions = (sides[0], sides[-1], wall)
            yield shapes.us_box(f"HSS {'x'.join(dimensions)}", *map(_inches, dimensions))


_cold = partial(_metric, cold_formed=True)
_en = partial(FamilyInfo, metric=True)
_us = partial(FamilyInfo, metric=False)

_FAMILIES: dict[FamilyInfo, Callable[[], Iterator[Section]]] = {
    _en("EN10210 CHS", "hot-finished round tubes"): lambda: _metric(sizes.HOT_CHS, shapes.chs),
    _en("EN10210 SHS", "hot-finished square tubes"): lambda: _metric(sizes.HOT_SHS, shapes.shs),
    _en("EN10210 RHS", "hot-finished oblong tubes"): lambda: _metric(sizes.HOT_RHS, shapes.rhs),
    _en("EN10219 CHS", "cold-formed round tubes"): lambda: _cold(sizes.COLD_CHS, shapes.chs),
    _en("EN10219 SHS", "cold-formed square tubes"): lambda: _cold(sizes.COLD_SHS, shapes.shs),
    _en("EN10219 RHS", "cold-formed oblong tubes"): lambda: _cold(sizes.COLD_RHS, shapes.rhs),
    _en("EN10056 L", "hot-rolled equal angles"): lambda: _metric(sizes.ANGLES, shapes.angle),
    _en("EN10060 round", "hot-rolled solid rounds"): _rounds,
    _us("US pipe", "ASTM A53 pipe, which is weaker than A500"): _pipes,
    _us("HSS round", "ASTM A500 round tubes"): _round_hss,
    _us("HSS square", "ASTM A500 square tubes"): lambda: _box_hss(sizes.HSS_SQUARE),
    _us("HSS rect", "ASTM A500 oblong tubes"): lambda: _box_hss(sizes.HSS_RECT),
}
