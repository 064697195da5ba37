"""One imported table: which column holds what, in which unit, and which were never asked for."""

from __future__ import annotations

import re
from collections.abc import Iterator

from trussdsl.diagnostics import input_error
from trussdsl.exchange.table_headings import (
    DIMENSIONS,
    FORCES,
    IDS,
    Columns,
    Meaning,
    kinds,
    parse_unit,
    with_unit,
)
from trussdsl.exchange.table_layout import Block, Layout, filled
from trussdsl.model.items import AXES
from trussdsl.model.units import FORCE, STRESS, NamedUnit
from trussdsl.phrases import some
from trussdsl.stock.cells import Cell, Row
from trussdsl.stock.table import read_numbers, require_values

RESULTS = re.compile(r"result|displacement|deflection|reaction|output|(member|axial) force", re.I)
_INPUT = re.compile(r"node|joint|point|coord|load|force|support|restrain|constrain", re.I)
_NO_UNIT = re.compile(r"[-–—#]?|units?:?|text|unitless|yes/no", re.I)
_SUPPORT_WORDS = re.compile(r"pin(ned)?|roller.*|fixed|hinged?", re.I)
_MOST_QUOTED = 12


class ImportedTable:
    def __init__(self, block: Block, layout: Layout, columns: Columns) -> None:
        self.header, self.rows, self._delimiter = block.header, block.rows, layout.delimiter
        title = block.title.strip("#*/[]: ")
        is_alone = len(layout.blocks) == 1
        self.name = layout.name if is_alone or not title else title
        self.place = layout.place
        if not is_alone:
            self.place = f"`{title}` in {self.place}" if title else f"a table in {self.place}"
        # A title speaks for its table; the file's name does so only where the title is silent.
        speaks = RESULTS.search(title) or _INPUT.search(title)
        self.label = title if speaks or (title and not is_alone) else layout.name
        self.meanings = [columns.meaning(cell.text) for cell in self.header]
        self._take_units()
        self.meanings = [self._in_context(column) for column in range(len(self.header))]
        self.kinds = kinds(meaning.role for meaning in self.meanings) if block.kinds else set()
        self._used = set(self.columns("ignore"))
        self._numbers: dict[Cell, float] = {}
        self._columns: dict[str, int] = {}
        for column, (role, _) in enumerate(self.meanings):
            first = self._columns.setdefault(role, column) if role else column
            if first != column and self.kinds and role not in (*IDS, "ignore", "type", "section"):
                cell = self.header[column]
                message = f"columns `{self.header[first].text}` and `{cell.text}` mean the same"
                raise input_error(message, cell.span, f'try --column "{cell.text}=ignore"')

    def _take_units(self) -> None:
        if not self.rows:
            return
        texts = ["" if cell.merged else cell.text.strip("[]() ") for cell in self.rows[0]]
        texts = ["" if _NO_UNIT.fullmatch(text) else text for text in texts]
        pairs = list(zip(self.meanings, texts, self.rows[0], strict=True))
        are_units = all(parse_unit(text, as_force=True) for text in texts if text)
        if are_units and not any(text and m.role in ("node", "end") for m, text, _ in pairs):
            for meaning, text, cell in pairs:
                if text and meaning.unit and parse_unit(text) != parse_unit(meaning.unit):
                    raise input_error(f"the heading above says `{meaning.unit}`", cell.span)
            self.meanings = [with_unit(m.role, text) if text else m for m, text, _ in pairs]
            self.rows = self.rows[1:]

    def _in_context(self, column: int) -> Meaning:
        role, unit = self.meanings[column]
        roles, label = {meaning.role for meaning in self.meanings}, self.label.lower()
        # Only its name tells `node, x, y` of supports or loads from that of nodes.
        if role in tuple(AXES) and not roles & {*FORCES, "support", "ux", "uy", "uz"}:
            named = parse_unit(unit)
            is_nodes = re.search("coord|(node|joint|point)s", label)
            if named and named.dimension == FORCE:
                role = f"f{role}"
            elif not is_nodes and re.search(r"(support|restraint|constraint)s?$", label):
                return with_unit(f"u{role}", unit)
            elif not is_nodes and re.search(r"(load|force)s?$", label):
                role = f"f{role}"
        elif role == "type" and not roles & {"start", "bar", "support", *FORCES}:
            is_support = any(_SUPPORT_WORDS.fullmatch(row[column].text) for row in self.rows)
            role = "support" if is_support or re.search("support|restrain", label) else None
        elif role == "fy" and "E" in roles and "x" not in roles:
            role = "yield"
        elif role == "type":
            role = None
        elif not self.header[column].text and column == 0 and not roles & {*IDS}:
            role = "name"
        return Meaning(role, unit)

    def columns(self, *roles: str) -> list[int]:
        return [c for role in roles for c, m in enumerate(self.meanings) if m.role == role]

    def at(self, row: Row, column: int) -> Cell:
        self._used.add(column)
        require_values([row[column]])
        return row[column]

    def cell(self, row: Row, *roles: str) -> Cell | None:
        """The cell under the first of these headings that the table has."""
        column = next((self._columns[role] for role in roles if role in self._columns), None)
        return None if column is None else self.at(row, column)

    def required(self, row: Row, *roles: str) -> Cell:
        cell = self.cell(row, *roles)
        if not cell or not cell.text:
            raise input_error(f"this row names no {roles[0]}", (cell or row[0]).span)
        return cell

    def unit(self, role: str) -> NamedUnit | None:
        column, dimension = self._columns[role], DIMENSIONS[role]
        if not (spelling := self.meanings[column].unit):
            return None
        unit = parse_unit(spelling, as_force=dimension in (FORCE, STRESS))
        if unit is None or unit.dimension != dimension:
            heading = self.header[column]
            hint = f'--column "{heading.text}={role} [UNIT]" gives another'
            raise input_error(f"`{spelling}` is not a unit for {dimension}", heading.span, hint)
        return unit

    def number(self, cell: Cell) -> float:
        if not self._numbers:  # all at once, for they share one decimal mark
            spatial = [*AXES] * ("nodes" in self.kinds) + [*FORCES] * ("loads" in self.kinds)
            columns = self.columns(*(spatial or DIMENSIONS.keys() - {*AXES, *FORCES}))
            cells = (row[column] for row in self.rows for column in sorted(columns))
            self._numbers = read_numbers((c for c in cells if c.text), self._delimiter)
        return self._numbers[cell]

    def unused(self) -> Iterator[int]:
        for column in range(len(self.header)):
            if column not in self._used and any(row[column].text for row in self.rows):
                yield column

    def headings(self) -> str:
        return quoted_cells(filled(self.header))


def quoted_cells(cells: list[Cell]) -> str:
    texts = [f"`{cell.text[:60]}{'...' * (len(cell.text) > 60)}`" for cell in cells]
    return some(texts, _MOST_QUOTED)
