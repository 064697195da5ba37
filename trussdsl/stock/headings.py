"""What a heading of a stock list means, by its words and its unit."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from trussdsl.model.units import LENGTH, find_unit
from trussdsl.stock.cells import Cell, Row

_UNIT_AT_END = re.compile(r"(?<![^\W\d_])([A-Za-z]+)\.? ?(?:\^|\*\*)?(\d)? ?[)\]}]?$")
_FILLERS = frozenset({"of", "the", "about", "around", "axis", "principal"})

# These match a label: a heading's letters and digits in lower case, without fillers and unit.
_NAMES = (
    *("name", "sectionname", "designation", "section", "profile", "shape", "size"),
    *(".*designation", ".*label", "(profile|shape|product|item)name", "(section|profile)(size|id)"),
    *("bezeichnung", "profil", "perfil", "profilo", "description", "id"),
)
_OF_SECTION = "(?:gross|cross|section(?:al)?)*"
_AREA = re.compile(rf"ag?|{_OF_SECTION}area{_OF_SECTION}(ag?)?")
_INERTIA = r"(?:(?:area)?moment)?inertia|(?:second|2nd)(?:area)?moment(?:area|inertia)?"
_GYRATION = r"radius(?:gyration|inertia)|gyrationradius"
_QUALITY = "least|min(?:imum|or)?|weak(?:est)?|max(?:imum)?|major|strong"
_ABOUT = (
    rf"(?P<before>{_QUALITY})?(?:{{stem}})(?P<between>{_QUALITY})?{{symbol}}?"
    rf"(?:(?P<axis>[xyzuv123])(?P=axis)?)?(?P<after>{_QUALITY})?(?:{{symbol}}(?P=axis){{{{1,2}}}})?"
)
_BENDING = re.compile(_ABOUT.format(stem=f"{_INERTIA}|i", symbol="i"))
_RADIUS = re.compile(_ABOUT.format(stem=rf"{_GYRATION}|i|r(?=[xyzuv]|min)", symbol="[ir]"))
_PRODUCT = re.compile(r"i(xy|yx|yz|zy|23)|.*product.*")
_TWISTING = re.compile(r"j|k|i[tp]|.*(torsion|polar).*")
_SIDE = re.compile(r"[hb]|(overall|section)?(height|depth|width|breadth)(section)?[hdb]?")


class Heading(NamedTuple):
    column: int
    cell: Cell
    label: str
    power: int = 0  # of the unit of length; 0 if there is none
    size: float = 1.0  # of the unit, in SI

    @property
    def name_rank(self) -> int | None:
        """Of several columns that may hold the names, the lowest does."""
        return next((k for k, name in enumerate(_NAMES) if re.fullmatch(name, self.label)), None)

    @property
    def is_area(self) -> bool:
        return bool(_AREA.fullmatch(self.label))

    @property
    def is_inertia(self) -> bool:
        """By its words alone, so `iy [cm]` is one too."""
        return bool(_BENDING.fullmatch(self.label))

    @property
    def is_radius(self) -> bool:
        return self.power == 1 and bool(_RADIUS.fullmatch(self.label))

    @property
    def is_side(self) -> bool:
        return self.power == 1 and bool(_SIDE.fullmatch(self.label))

    @property
    def is_product(self) -> bool:
        return bool(_PRODUCT.fullmatch(self.label))

    @property
    def is_twisting(self) -> bool:
        return bool(_TWISTING.fullmatch(self.label))


class Axis(NamedTuple):
    """What a heading says of an inertia's axis."""

    letter: str | None
    weak: bool
    strong: bool

    @property
    def is_unnamed(self) -> bool:
        return not any(self)

    @property
    def is_least(self) -> bool:
        # An angle's z-z is called minor too, beside its y-y.
        return not self.strong and self.letter in (None, "v")


def axis_of(inertia: Heading) -> Axis:
    match = _BENDING.fullmatch(inertia.label)
    assert match
    said = [word for word in match.group("before", "between", "after") if word]
    strong = any(word.startswith(("ma", "strong")) for word in said)
    return Axis(match["axis"], bool(said) and not strong, strong)


def radius_axis(heading: Heading) -> str | None:
    match = _RADIUS.fullmatch(heading.label)
    return match["axis"] if match else None


def read_headings(row: Row) -> list[Heading]:
    return [_heading(column, cell) for column, cell in enumerate(row)]


def _heading(column: int, cell: Cell) -> Heading:
    text = unicodedata.normalize("NFKC", cell.text)  # cm² becomes cm2
    match = _UNIT_AT_END.search(text)
    unit = find_unit(match[1]) if match else None
    if match is None or unit is None or unit.dimension != LENGTH:
        return Heading(column, cell, _label(re.sub(r"[(\[].*", "", text)))
    power = int(match[2] or 1)
    label = _label(text[: match.start()].removesuffix(" in "))
    return Heading(column, cell, label, power, float(unit.size**power))


def _label(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", spaced))
    words = re.findall(r"[^\W_]+", unaccented.casefold())
    return re.sub("(?<=moment)of", "", "".join(word for word in words if word not in _FILLERS))
