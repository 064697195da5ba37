"""The shapes and further properties of a stock list that asks for them with an `outline` column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from trussdsl.diagnostics import input_error
from trussdsl.model.sections import Section
from trussdsl.stock.cells import Cell, Row
from trussdsl.stock.described import OUTLINES, MisfitError, outlined, with_stated
from trussdsl.stock.families import find_section
from trussdsl.stock.headings import Heading, axis_of
from trussdsl.stock.table import is_blank

_STANDARD = "standard"
# The labels of each column, and its power of length.
_COLUMNS = {
    "height": ("h|d|height|depth|diameter", 1),
    "width": ("bf?|width", 1),
    "thickness": ("tw?|(web|wall)?thickness|web|wall", 1),
    "flange": ("tf|flange(thickness)?", 1),
    "radius": ("r1?|(root)?radius", 1),
    "gap": ("gap", 1),
    "torsion": ("j|it|torsion(al)?(constant)?", 4),
    "warping": ("[ci]w|warping(constant)?", 6),
    "elastic": ("(wel|s|elastic(modulus)?)([xyz]{1,2})", 3),
    "plastic": ("(wpl|z|plastic(modulus)?)([xyz]{1,2})", 3),
}
_PAIRED = ("elastic", "plastic")


class OutlineColumns:
    def __init__(self, headings: Sequence[Heading], rows: Sequence[Row]) -> None:
        self._outline = next(
            (
                heading
                for heading in headings
                if heading.label == "outline"
                and any(_word(row[heading.column]) in (*OUTLINES, _STANDARD) for row in rows)
            ),
            None,
        )
        self._found = {key: _columns(key, headings) for key in _COLUMNS if self._outline}
        self._numeric = [heading for found in self._found.values() for heading in found]
        self.headings = [self._outline, *self._numeric] if self._outline else []

    def cells(self, row: Row) -> list[Cell]:
        """Those that must be numbers."""
        return [row[h.column] for h in self._numeric if not is_blank(row[h.column])]

    def lacks_outline(self, row: Row) -> bool:
        return bool(self._outline and is_blank(row[self._outline.column]))

    def complete(
        self, plain: Section, row: Row, inertias: Sequence[Heading], numbers: dict[Cell, float]
    ) -> Section:
        if self._outline is None:
            return plain

        def value(heading: Heading) -> float:
            return numbers[row[heading.column]] * heading.size

        strongest = [h for h in inertias if axis_of(h).letter == "u" or axis_of(h).strong]
        cell = row[self._outline.column]
        if is_blank(cell):
            # Of three inertias or an Iv, the greatest may be about an angle's leg.
            if len(inertias) == 2 and not any(axis_of(h).is_least for h in inertias):
                strongest = list(inertias)
            return replace(plain, strong_inertia=max(map(value, strongest), default=None))
        given = {
            key: sorted((h for h in found if not is_blank(row[h.column])), key=value)
            for key, found in self._found.items()
        }
        sources = {key: found[0] for key, found in given.items() if found and key not in _PAIRED}
        try:
            section = _shaped(plain.name, cell, {key: value(h) for key, h in sources.items()})
            assert section.shape and section.profile
            if len(inertias) > 1 and section.shape.kind != "angle":
                strongest = list(inertias)
            if strongest:
                sources["strong_inertia"] = max(strongest, key=value)
            # Tables differ in which axis they call y, so the two are told apart by size.
            for key in filter(given.get, _PAIRED):
                if len(given[key]) == 1:
                    message = f"this row gives one {key} modulus"
                    raise input_error(message, row[given[key][0].column].span, "give both, or none")
                about_x, about_y = getattr(section.profile, key)
                axes = "xy" if about_x < about_y else "yx"
                sources |= {f"{key}_{a}": h for a, h in zip(axes, given[key], strict=True)}
            values = {key: value(heading) for key, heading in sources.items()}
            return with_stated(section, values | {"area": plain.area, "inertia": plain.inertia})
        except MisfitError as misfit:
            place = row[sources[misfit.key].column] if misfit.key in sources else cell
            raise input_error(str(misfit), place.span, misfit.hint) from None


def _shaped(name: str, cell: Cell, values: dict[str, float]) -> Section:
    word = _word(cell)
    if word in OUTLINES:
        return outlined(name, word, values)
    if word != _STANDARD:
        hint = f"choose {', '.join(f'`{each}`' for each in OUTLINES)} or `{_STANDARD}`"
        raise MisfitError("outline", f"unknown outline `{cell.text}`", hint)
    section = find_section(name)
    if section is None:
        hint = "give its outline and dimensions; `trussdsl sections` lists the built-in ones"
        raise MisfitError("outline", f"`{name}` is not a built-in section", hint)
    for key in ("height", "width", "thickness", "flange"):
        own = getattr(section.shape, key)
        if own and key in values and not 0.9 < values[key] / own < 1.1:
            raise MisfitError(key, f"this is not the {key} of `{section.name}`")
    return replace(section, name=name)


def _columns(key: str, headings: Sequence[Heading]) -> list[Heading]:
    labels, power = _COLUMNS[key]
    found = [heading for heading in headings if re.fullmatch(labels, heading.label)]
    for heading in found:
        if heading.power != power:
            unit = "mm" if power == 1 else f"cm^{power}"
            message = f"`{heading.cell.text}` needs a unit such as [{unit}]"
            raise input_error(message, heading.cell.span)
    if len(found) > (2 if key in _PAIRED else 1):
        message = f"`{found[0].cell.text}` and `{found[-1].cell.text}` both give `{key}`"
        raise input_error(message, found[-1].cell.span, "remove or rename one")
    return found


def _word(cell: Cell) -> str:
    return re.sub("[ -]", "_", cell.text.casefold())
