"""Carries the sections and materials of imported bars over, where they can be recognised."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from fractions import Fraction

from trussdsl.diagnostics import input_error
from trussdsl.exchange.outline import Gap, KnownUnits, Outline
from trussdsl.exchange.table_columns import ImportedTable
from trussdsl.exchange.table_headings import PROPERTIES
from trussdsl.model.units import AREA, DENSITY, FORCE, INERTIA, LENGTH, MASS, STRESS
from trussdsl.stock.cells import Row
from trussdsl.stock.families import find_section
from trussdsl.stock.grades import grade

Values = dict[str, str | float]  # names, and numbers in SI
_WRITTEN = {AREA: ("mm^2", 1e-6), INERTIA: ("mm^4", 1e-12), STRESS: ("MPa", 1e6)}
_WRITTEN[DENSITY] = ("kg/m^3", 1.0)
_QUALITY = re.compile(r"(?<=\d{3}) ?(J[R02]|K2)H?$", re.I)  # toughness: the strength is the same
_AREA_TOLERANCE = 0.02  # tables round to three figures, and corners differ


class Properties:
    """Collects values for each bar, from its row and from the tables that it refers to."""

    def __init__(self, outline: Outline, default: KnownUnits) -> None:
        self._outline, self._default = outline, default
        self._bars: list[Values] = []
        self._said: set[str] = set()
        self._names: dict[tuple[str, ...], str] = {}

    def add_bar(self, table: ImportedTable, row: Row) -> None:
        self._bars.append(self._values(table, row))

    def finish(self, tables: Sequence[ImportedTable]) -> None:
        members = self._outline.members
        for kind, key in (
            ("properties", "bar"),
            ("sections", "section"),
            ("materials", "material"),
        ):
            owners: dict[str, list[Values]] = {}
            for member, values in zip(members, self._bars, strict=True):
                name = member.name if key == "bar" else values.get(key)
                owners.setdefault(str(name).casefold(), []).append(values)
            for table in tables:
                if kind in table.kinds:
                    self._join(table, key, owners)
        members[:] = [
            member._replace(material=self._material(values), catalogue=self._catalogue(values))
            for member, values in zip(members, self._bars, strict=True)
        ]
        for what in ("material", "catalogue"):
            lacking = [m for m in members if not getattr(m, what)]
            if 0 < len(lacking) < len(members):
                first = f"{lacking[0].start}-{lacking[0].end}"
                self._todo(f"{len(lacking)} bar(s), such as {first}, have no {what}: give them one")

    def _join(self, table: ImportedTable, key: str, owners: dict[str, list[Values]]) -> None:
        def matches(column: int) -> int:
            return sum(row[column].text.casefold() in owners for row in table.rows)

        idle, column = 0, max(table.columns(key, "name"), key=matches)
        for row in table.rows:
            name, more = table.at(row, column), self._values(table, row)
            more.pop(key, None)
            idle += name.text.casefold() not in owners
            for values in owners.get(name.text.casefold(), ()):
                for role, value in more.items():
                    if values.setdefault(role, value) != value:
                        message = f"{key} `{name.text}` has another {role} elsewhere"
                        raise input_error(message, name.span)
        if idle:
            self._outline.dropped.append(f"{idle} row(s) of {table.place} that no bar refers to")

    def _values(self, table: ImportedTable, row: Row) -> Values:
        values: Values = {}
        for role in ("section", "material", *PROPERTIES):
            if not (cell := table.cell(row, role)) or not cell.text:
                continue
            if role not in PROPERTIES:
                values[role] = cell.text
            elif size := self._size(table, role):
                values[role] = value = table.number(cell) * float(size)
                if not 0 < value < math.inf:
                    del values[role]
                    self._todo(f"{table.place} has `{cell.text}` for {role}, which was not read")
        return values

    def _size(self, table: ImportedTable, role: str) -> Fraction | None:
        if unit := table.unit(role):
            return unit.size
        heading, dimension = table.header[table.columns(role)[0]].text, PROPERTIES[role]
        powers = {LENGTH: dimension.length, FORCE: dimension.force, MASS: dimension.mass}
        column = f"the column `{heading}` of {table.place}"
        if any(power and base not in self._default for base, power in powers.items()):
            how = f'--column "{heading}={role} [UNIT]"'
            self._todo(f"{column} has no unit and was not read: import again with {how}")
            return None
        units = [(self._default[base], power) for base, power in powers.items() if power]
        name = " ".join(f"{unit.name}^{power}".removesuffix("^1") for unit, power in units[::-1])
        if (note := f"{column} is read in {name}, from --units") not in self._outline.notes:
            self._outline.notes.append(note)
        return Fraction(math.prod(unit.size ** int(power) for unit, power in units))

    def _material(self, values: Values) -> str | None:
        given = str(values.get("material", ""))
        block: dict[str, str] = {
            r: _quantity(r, values) for r in ("E", "density", "yield") if r in values
        }
        if strength := block.pop("yield", None):
            block |= {"tension": strength, "compression": strength}
        if known := grade(_QUALITY.sub("", given)):
            block = {"grade": f'"{known.name}"'} | block
        if not (given or block):
            return None
        name = self._name("material", given, str(block))
        self._outline.materials[name] = block
        return name

    def _catalogue(self, values: Values) -> str | None:
        given, area = str(values.get("section", "")), values.get("area")
        if known := find_section(given):
            body = f'sections = ["{known.name}"]'
            if area and abs(float(area) / known.area - 1) > _AREA_TOLERANCE:
                stated = _quantity("area", values)
                self._todo(f"the source gives {stated} for {known.name}, unlike the built-in one")
        elif area and "inertia" in values:
            label = re.sub(r"[^\w .×/*+-]", "", given) or _quantity("area", values)
            sizes = ", ".join(f"{r} = {_quantity(r, values)}" for r in ("area", "inertia"))
            body = f'section "{label}" {{ {sizes} }}'
            self._todo("check that each inertia is about the weakest axis, and delete this line")
        elif area:
            body = "areas = [{}] {}".format(*_quantity("area", values).split())
            self._todo(
                "the source has areas but no inertias: give the real sections, or delete this "
                "line if the bars are solid rounds",
                'catalogue tube { section "tube" { area = 5.74 cm^2, inertia = 23.5 cm^4 } }',
            )
        elif given:
            body = ""
            self._todo(
                f"section `{given}` is not built in: complete its catalogue",
                'section "tube" { area = 5.74 cm^2, inertia = 23.5 cm^4 }',
            )
        else:
            return None
        name = self._name("section", given, body)
        self._outline.catalogues[name] = body
        return name

    def _name(self, kind: str, given: str, content: str) -> str:
        """One name for each set of values, even where the source has one for several."""
        if (kind, given, content) not in self._names:
            taken = self._outline.materials if kind == "material" else self._outline.catalogues
            name, number = given, len(taken)
            while not name or name in taken:
                number += 1
                name = f"{given}_{number}" if given else f"{kind}{number}"
            self._names[kind, given, content] = name
        return self._names[kind, given, content]

    def _todo(self, message: str, example: str = "") -> None:
        if message not in self._said:
            self._said.add(message)
            self._outline.gaps.append(Gap(message, example))


def _quantity(role: str, values: Values) -> str:
    unit, size = _WRITTEN[PROPERTIES[role]]
    return f"{float(values[role]) / size:.12g} {unit}"
