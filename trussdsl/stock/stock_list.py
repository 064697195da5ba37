"""A user's own sections, from a table with units in its header."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from trussdsl.diagnostics import Diagnostic, InputError, Source, Span, input_error, printable
from trussdsl.model.items import Section
from trussdsl.phrases import some
from trussdsl.stock.cells import Cell, Row, Sheet
from trussdsl.stock.headings import Heading, axis_of, read_headings
from trussdsl.stock.outline_columns import OutlineColumns
from trussdsl.stock.price_columns import price_headings, read_prices
from trussdsl.stock.table import Table, is_blank, read_numbers, read_table, readings, require_values
from trussdsl.stock.weak_axis import axis_problem, covers_weak_axis

_EXAMPLE = "a header reads like `name, area [cm^2], inertia [cm^4]`"
_TOTAL_NAME = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt) ?:?", re.IGNORECASE)
_MOST_HEADER_ROWS = 4
_MOST_COLUMNS_SHOWN = 60


def read_stock_list(*sheets: Source, doubts: tuple[str, ...] = ()) -> tuple[Section, ...]:
    """The sections of a text, or of the first sheet that has a stock table, by rising area."""
    for source in sheets:
        if table := _stock_table(source):
            if not isinstance(source, Sheet):
                return _sections(table, os.path.basename(source.name), *doubts)
            book = os.path.basename(source.name.removesuffix(f"[{source.title}]"))
            return _sections(table, f"{book}[{source.title}]", *_sheet_notes(source, sheets))
    raise _no_header(max(sheets, key=lambda source: len(source.text)))


def _sheet_notes(read: Sheet, sheets: Sequence[Source]) -> list[str]:
    others = [s for s in sheets if isinstance(s, Sheet) and s is not read and (s.rows or s.hidden)]
    titles = ", ".join(f"`{sheet.title}`" for sheet in others)
    notes = [note.replace(read.name, "this sheet") for note in read.notes]
    return notes + [f"sheets that are not read: {titles}"] * bool(others)


def _sections(table: Table, origin: str, *notes: str) -> tuple[Section, ...]:
    headings = read_headings(table.header)
    names = _name_column(headings, table.rows)
    area, inertias = _area_column(headings), _inertias(headings)
    if not table.rows:
        raise input_error("there are no sections under this header", table.header[0].span)

    given = [_given_inertias(row, inertias) for row in table.rows]
    cells = [
        row[heading.column]
        for row, used in zip(table.rows, given, strict=True)
        for heading in (area, *used)
    ]
    require_values(row[names.column] for row in table.rows)
    outlines = OutlineColumns(headings, table.rows)
    further = [cell for row in table.rows for cell in outlines.cells(row)]
    numbers = read_numbers(cells + further, table.delimiter)
    problems = _name_problems([row[names.column] for row in table.rows])
    problems += filter(None, (_value_problem(cell, numbers[cell]) for cell in cells))
    checks = [h for h in headings if h.is_radius or h.is_side or h.is_product or h.power == 0]
    sections = []
    for row, used in zip(table.rows, given, strict=True):
        name = row[names.column]
        inertia = min(numbers[row[heading.column]] * heading.size for heading in used)
        section = Section(name.text, numbers[row[area.column]] * area.size, inertia)
        if min(section.area, inertia) > 0:
            try:
                section = outlines.complete(section, row, used, numbers)
            except InputError as error:
                problems += error.diagnostics
                continue
            if section.shape is None:  # else its outline has borne out the inertia
                problems += filter(None, [axis_problem(section, name, row, checks, used)])
        sections.append(section)
    if problems:
        raise InputError(sorted(problems, key=lambda p: p.span.start if p.span else 0))
    read = (names, area, *inertias, *outlines.headings)
    unused = [h for h in headings if h not in read and _is_filled(h, table)]
    if any(outlines.lacks_outline(row) and outlines.cells(row) for row in table.rows):
        notes += ("of a row without an outline, only the area and the inertias are used",)
    prices = read_prices(table, unused, cells)
    sections = [replace(each, price=price) for each, price in zip(sections, prices, strict=True)]
    if prices and not any(price and price.fault for price in prices):
        priced = price_headings(unused)
        unused = [heading for heading in unused if heading not in priced]
    said = tuple(printable(f"{origin}: {note}") for note in (*notes, *_notes(unused, inertias)))
    sections.sort(key=lambda section: (section.area, section.inertia))
    return tuple(replace(section, notices=said) for section in sections)


def _notes(unused: Sequence[Heading], inertias: Sequence[Heading]) -> list[str]:
    notes = []
    if unused:
        notes.append(f"columns that are not used: {_shown(unused)}")
    if all(axis_of(heading).is_unnamed for heading in inertias):
        notes.append(f"`{inertias[0].cell.text}` is taken to be about the weakest axis")
    return notes


def _is_filled(heading: Heading, table: Table) -> bool:
    return not all(is_blank(row[heading.column]) for row in table.rows)


def _shown(headings: Sequence[Heading]) -> str:
    names = [f"`{h.cell.text}`" if h.cell.text else f"column {h.column + 1}" for h in headings]
    return some(names, _MOST_COLUMNS_SHOWN)


def _columns_hint(headings: Sequence[Heading]) -> str:
    return f"the columns found are {_shown([h for h in headings if h.cell.text])}; {_EXAMPLE}"


def _is_header(row: Row) -> bool:
    """Two of a name, an area and an inertia will do, so that what is missing can be named."""
    headings = read_headings(row)
    has_area = any(h.is_area for h in headings)
    has_inertia = any(h.is_inertia or h.power == 4 for h in headings)
    return has_area + has_inertia + any(h.name_rank is not None for h in headings) >= 2


def _may_be_header(row: Row) -> bool:
    return sum(cell.text[:1].isalpha() for cell in row) >= 3


def _no_header(source: Source) -> InputError:
    message = "this table has no header with a name, an area and an inertia"
    try:
        table = read_table(source, _may_be_header)
    except InputError:  # its rows do not fit it, so it was no header
        table = None
    if table is None:
        return input_error(message, Span(source, 0, 0), _EXAMPLE)
    return input_error(message, table.header[0].span, _columns_hint(read_headings(table.header)))


def _stock_table(source: Source) -> Table | None:
    """Printed tables put symbols and units in rows of their own, under the headings."""
    stacks = []
    for _, rows in readings(source):
        if first := next(filter(_is_header, rows), None):
            stacks.append(_down_to_units(first, rows))
    if not stacks:
        return None
    stack = min(stacks, key=lambda rows: rows[0][0].span.line)
    widest = max(stack, key=lambda row: max(k for k, cell in enumerate(row) if cell.text))
    table = read_table(source, lambda row: row == widest)
    assert table
    header = []
    for column, own in enumerate(table.header):
        cells = [row[column] for row in stack if column < len(row)]
        cells = [cell for cell in cells if cell.text and not cell.merged] or [own]
        header.append(cells[0]._replace(text=" ".join(cell.text for cell in cells)))
    return table._replace(header=tuple(header), rows=table.rows[stack[::-1].index(widest) :])


def _down_to_units(first: Row, below: Iterator[Row]) -> list[Row]:
    stack = [first]
    for row in islice(below, _MOST_HEADER_ROWS - 1):
        if any(re.fullmatch(r"[\d.,]+", cell.text) for cell in row):
            break
        stack.append(row)
        if any(h.power == 4 and not h.label for h in read_headings(row)):
            return stack
    return [first]


def _name_column(headings: Sequence[Heading], rows: Sequence[Row]) -> Heading:
    if named := [heading for heading in headings if heading.name_rank is not None]:
        return min(named, key=lambda heading: heading.name_rank or 0)
    first = headings[0]
    if not first.cell.text and all(re.search(r"[^\d.,]", row[0].text) for row in rows):
        return first
    message = "this header has no column for the name"
    raise input_error(message, first.cell.span, _columns_hint(headings))


def _area_column(headings: Sequence[Heading]) -> Heading:
    areas = _with_unit([h for h in headings if h.is_area], 2, "area", headings)
    if len(areas) > 1:
        raise input_error("there are two columns of areas", areas[1].cell.span, "remove one")
    return areas[0]


def _inertias(headings: Sequence[Heading]) -> list[Heading]:
    for heading in headings:
        known = heading.is_inertia or heading.is_product or heading.is_twisting
        if heading.power == 4 and not known:  # ignoring it might lose the weakest axis
            raise input_error(
                f"cannot tell whether `{heading.cell.text}` is an inertia for buckling",
                heading.cell.span,
                "head it like `I_min [cm^4]`, with no multiplier, or remove it",
            )
    inertias = _with_unit([h for h in headings if h.is_inertia], 4, "inertia", headings)
    if not covers_weak_axis(inertias):
        raise input_error(
            f"`{inertias[0].cell.text}` alone may not be the weakest axis",
            inertias[0].cell.span,
            "add the other axis, or name the column `I_min` if it is the least inertia",
        )
    return inertias


def _with_unit(
    found: Sequence[Heading], power: int, what: str, headings: Sequence[Heading]
) -> list[Heading]:
    # Beside the real column, one in a plain length is a leg `a` or a radius of gyration `iy`.
    kept = [heading for heading in found if heading.power != 1] or list(found)
    if not kept:
        message = f"this header has no column for the {what}"
        raise input_error(message, headings[0].cell.span, _columns_hint(headings))
    for heading in kept:
        if heading.power != power:
            raise input_error(
                f"`{heading.cell.text}` needs a unit of {what}",
                heading.cell.span,
                f"write one such as [mm^{power}], [cm^{power}] or [in^{power}] in the header",
            )
    return kept


def _given_inertias(row: Row, inertias: list[Heading]) -> list[Heading]:
    """A mixed list leaves Iv blank for its tubes. If too much is blank, all are asked for."""
    given = [h for h in inertias if not is_blank(row[h.column])]
    return given if covers_weak_axis(given) else inertias


def _value_problem(cell: Cell, value: float) -> Diagnostic | None:
    if value <= 0:
        return Diagnostic(f"an area or an inertia must be positive, not {cell.text}", cell.span)
    if not 1e-30 < value < 1e30:
        return Diagnostic(f"{cell.text} is not a plausible area or inertia", cell.span)
    return None


def _name_problems(names: Sequence[Cell]) -> list[Diagnostic]:
    problems = []
    seen: dict[str, Cell] = {}
    for name in names:
        first = seen.setdefault(name.text, name)
        if not name.text:
            problems.append(Diagnostic("this section has no name", name.span))
        elif _TOTAL_NAME.fullmatch(name.text):
            message = f"`{name.text}` looks like a sum of rows, not a section"
            problems.append(Diagnostic(message, name.span, "remove this row"))
        elif first is not name:
            related = (("it is first listed here", first.span),)
            problems.append(
                Diagnostic(f"`{name.text}` is listed twice", name.span, related=related)
            )
    return problems
