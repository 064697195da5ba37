"""Reads the rows of recognised tables into an outline."""

from __future__ import annotations

import re
from collections.abc import Sequence

from trussdsl.diagnostics import input_error
from trussdsl.exchange.outline import Gap, KnownUnits, Member, Outline
from trussdsl.exchange.table_columns import ImportedTable
from trussdsl.exchange.table_headings import FLAGS, FORCES
from trussdsl.exchange.table_layout import filled, is_total
from trussdsl.exchange.table_properties import Properties
from trussdsl.model.items import AXES, Vector
from trussdsl.model.units import FORCE, LENGTH, Dimension
from trussdsl.stock.cells import Cell, Row

_COMPONENTS = {LENGTH: ("nodes", tuple(AXES)), FORCE: ("loads", FORCES)}
_HELD = ("1", "x", "y", "yes", "true", "fixed", "fix", "held", "restrained", "✓")
_FREE = ("", "0", "-", "n", "no", "false", "free")
_WHOLE = re.compile(r"(\d+)[.,]0{1,2}|(\d+)[.,]0{4,}|(\d+)")  # 1.000 may be a thousand


class TrussBuilder:
    def __init__(self, outline: Outline, default: KnownUnits) -> None:
        self._outline, self._default = outline, default
        self._alike: dict[str, list[str]] = {}
        self._own: dict[Row, str] = {}  # the node that a row of a node table defines
        self._cases: dict[str, dict[str, None]] = {}  # each one's spellings, in order

    def build(self, tables: Sequence[ImportedTable]) -> None:
        outline = self._outline
        of = {
            k: [t for t in tables if k in t.kinds] for k in ("nodes", "bars", "supports", "loads")
        }
        for dimension, (kind, roles) in _COMPONENTS.items():
            stated = (t.unit(role) for t in of[kind] for role in roles if t.columns(role))
            for unit in filter(None, stated):
                outline.units[dimension] = unit
        ends = {
            _key(row[column].text)
            for table in of["bars"]
            for row in table.rows
            for column in table.columns("start", "end")
            if not is_total(row)
        }
        for table in of["nodes"]:
            self._add_nodes(table, ends)
        for name in outline.nodes:
            self._alike.setdefault(_key(name), []).append(name)
        for table in tables:
            if "nodes" not in table.kinds:
                self._drop_totals(table, ends)
        properties = Properties(outline, self._default)
        for table in of["bars"]:
            self._add_bars(table, properties)
        properties.finish(tables)
        for table in of["supports"]:
            self._add_supports(table)
        for table in of["loads"]:
            self._add_loads(table)
        for first, *others in self._cases.values():
            if others:
                spellings = ", ".join(f"`{other}`" for other in others)
                outline.notes.append(f"the loads of {spellings} are taken as part of `{first}`")

    def _drop_totals(self, table: ImportedTable, ends: set[str]) -> None:
        """A row that names its nodes is no total, whatever it is called."""
        columns = table.columns("start", "end") or table.columns("node", "name")[:1]
        known = ends if "nodes" in table.kinds else self._alike
        rows = [
            row
            for row in table.rows
            if not is_total(row) or (columns and all(_key(row[c].text) in known for c in columns))
        ]
        if len(rows) < len(table.rows):
            self._outline.dropped.append(f"the row of totals in {table.place}")
        table.rows = rows

    def _add_nodes(self, table: ImportedTable, ends: set[str]) -> None:
        self._drop_totals(table, ends)
        if columns := table.columns("node", "name"):
            column = max(columns, key=lambda c: len(ends & {_key(r[c].text) for r in table.rows}))
            names = _names([table.at(row, column) for row in table.rows])
        else:
            names = self._row_numbers(table, ends)
        for row, name, at in zip(table.rows, names, self._vectors(table, LENGTH), strict=True):
            span = row[column].span if columns else row[0].span
            if not name:
                raise input_error("this row names no node", span)
            self._outline.add_node(name, at, span)
            self._own[row] = name
        if not table.columns("y"):
            message = f"{table.place} has x and z but no y: for a plane truss, import again with "
            self._outline.gaps.append(Gap(message + "--column, and map each z to y"))

    def _row_numbers(self, table: ImportedTable, ends: set[str]) -> list[str]:
        count = len(table.rows)
        first = 0 if "0" in ends else 1
        names = [str(number) for number in range(first, first + count)]
        if self._outline.nodes or not ends <= set(names) or not ends & {"0", str(count)}:
            raise input_error(
                f"{table.place} does not name its nodes, and the bars' ends do not show how its "
                f"{count} rows are numbered",
                table.header[0].span,
                f'add a column `node`, or map one of {table.headings()}: --column "HEADING=node"',
            )
        self._outline.notes.append(
            f"the rows of {table.place} are numbered from {first}, as the bars' ends "
            f"{min(ends, key=int)} to {max(ends, key=int)} show"
        )
        return names

    def _vectors(self, table: ImportedTable, dimension: Dimension) -> list[Vector]:
        """Each row's position or force. An empty force is zero."""
        roles, target = _COMPONENTS[dimension][1], self._outline.units
        scales = dict.fromkeys(roles, 1.0)
        for role in filter(table.columns, roles):
            if unit := table.unit(role) or self._default.get(dimension):
                scales[role] = float(unit.size / target[dimension].size)
            elif dimension in target:
                heading = table.header[table.columns(role)[0]]
                message = f"column `{heading.text}` has no unit, though others have"
                raise input_error(message, heading.span, "add it, or give --units")

        def value(row: Row, role: str) -> float:
            cell = table.cell(row, role)
            if cell and not cell.text and dimension == LENGTH:
                raise input_error("a coordinate is missing here", cell.span)
            return table.number(cell) * scales[role] if cell and cell.text else 0.0

        return [tuple(value(row, role) for role in roles) for row in table.rows]

    def _node(self, cell: Cell) -> str:
        """`1.0` is node 1, and `a` is node A, unless another node is called so."""
        if cell.text in self._outline.nodes:
            return cell.text
        if len(alike := self._alike.get(_key(cell.text), [])) != 1:
            raise input_error(f"unknown node `{cell.text}`", cell.span)
        return alike[0]

    def _node_of(self, table: ImportedTable, row: Row) -> str:
        return self._own.get(row) or self._node(table.required(row, "node", "name"))

    def _add_bars(self, table: ImportedTable, properties: Properties) -> None:
        def repeats(column: int) -> bool:
            texts = [row[column].text for row in table.rows if row[column].text]
            return len(set(texts)) < len(texts)

        column = min(table.columns("bar", "name"), key=repeats, default=None)
        cells = [] if column is None else [table.at(row, column) for row in table.rows]
        taken = {member.name for member in self._outline.members}
        for place, name in enumerate(_names(cells) or [""] * len(table.rows)):
            row = table.rows[place]
            if name and name in taken:
                hint = "if this column holds no names, map it to `group` or `ignore` with --column"
                raise input_error(f"bar `{name}` is defined twice", cells[place].span, hint)
            taken.add(name)
            start, end = table.required(row, "start"), table.required(row, "end")
            group = cell.text if (cell := table.cell(row, "group")) else ""
            member = Member(name or None, self._node(start), self._node(end), group or None)
            self._outline.add_member(member, end.span)
            properties.add_bar(table, row)

    def _add_supports(self, table: ImportedTable) -> None:
        for row in table.rows:
            node = self._node_of(table, row)
            flags = {axis: c for axis, role in enumerate(FLAGS) if (c := table.cell(row, role))}
            axes: set[int] | None = {axis for axis, cell in flags.items() if _is_held(cell)}
            held = None if flags else table.cell(row, "support")
            if held and (axes := _held_axes(held.text)) is None:
                message = f"`{held.text}` does not say which way node {node} is held: add that"
                self._outline.gaps.append(Gap(message, "support NODE y"))
            self._outline.add_support(node, axes or set(), row[0].span)

    def _add_loads(self, table: ImportedTable) -> None:
        if not table.columns("case") and table.name.casefold() in self._cases:
            self._outline.notes.append(f"the loads of {table.place} are added to `{table.name}`")
        for row, force in zip(table.rows, self._vectors(table, FORCE), strict=True):
            if len(filled(row)) == 1 and filled(row)[0].text not in self._outline.nodes:
                hint = "give each load its case in a column `case`, or each case its own header"
                raise input_error("this row is no load", filled(row)[0].span, hint)
            node = self._node_of(table, row)
            given = table.cell(row, "case")
            if any(force):
                case = table.required(row, "case").text if given else table.name
                spellings = self._cases.setdefault(re.sub(r"[\s_]", "", case.casefold()), {})
                spellings[case] = None
                self._outline.add_load(next(iter(spellings)), node, force, row[0].span)


def _key(name: str) -> str:
    whole = _WHOLE.fullmatch(name)
    return (whole[whole.lastindex or 0].lstrip("0") or "0") if whole else name.casefold()


def _names(cells: list[Cell]) -> list[str]:
    """Programs save whole numbers as `1.0`; beside `1.1`, that is a name of its own."""
    texts = [cell.text for cell in cells]
    are_whole = all(_WHOLE.fullmatch(text) for text in texts)
    return [re.sub("[.,].*", "", text) for text in texts] if are_whole else texts


def _is_held(cell: Cell) -> bool:
    word = re.sub(r"^([01])[.,]0*$", r"\1", cell.text.lower())
    if word not in (*_HELD, *_FREE):
        hint = 'write 1 or 0; if the column holds results, give --column "HEADING=ignore"'
        raise input_error(f"`{cell.text}` says neither held nor free", cell.span, hint)
    return word in _HELD


def _held_axes(text: str) -> set[int] | None:
    word = re.sub(r"\band\b|\bonly\b|[\s,;+/&_-]", "", text.lower())
    if word in ("pinned", "pin", "fixed", "all", "hinge", "hinged"):
        return {0, 1, 2}
    if word in ("free", "none", "no", "0", "false"):
        return set()
    word = re.sub(r"^(fixed|fix|held)|(fixed|held)$|[ut](?=[xyz])", "", word) or word
    return set(map(AXES.index, word)) if set(word) <= set(AXES) else None
