"""Tables in delimited text or in a workbook's sheet: their header, cells and numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from trussdsl.diagnostics import Diagnostic, InputError, Source, Span
from trussdsl.stock.cells import Cell, Row, Sheet

COMMA_HINT = "with commas between cells, write decimal points and put names with commas in quotes"
_DELIMITERS = "\t;,"
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_SPACED_THOUSANDS = re.compile(r"[+-]?\d{1,3}([ '’]\d{3})+([.,]\d*)?")
_MARKED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,]\d{3})+([.,]\d*)?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NO_VALUE = ("", "-", "–", "—", "n/a", "na", "n.a.")
_MARK_NAMES = {".": "point", ",": "comma"}


class Table(NamedTuple):
    header: Row
    rows: tuple[Row, ...]  # none is empty, and each is as long as the header
    delimiter: str


def read_table(source: Source, is_header: Callable[[Row], bool]) -> Table | None:
    """The table under the first row that `is_header` accepts, with any of the delimiters."""
    found = []
    for delimiter, rows in readings(source):
        if header := next(filter(is_header, rows), None):
            found.append((header, rows, delimiter))
    if not found:
        return None
    header, rows, delimiter = min(found, key=lambda entry: entry[0][0].span.line)
    return Table(header, _aligned(header, list(rows), delimiter), delimiter)


def readings(source: Source) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each delimiter that the source may have, with the rows that are not empty."""
    if isinstance(source, Sheet):
        yield "\t", iter(source.rows)
        return
    for delimiter in _DELIMITERS:
        yield delimiter, (row for row in _rows(source, delimiter) if any(c.text for c in row))


def is_blank(cell: Cell) -> bool:
    return cell.text.casefold() in _NO_VALUE


def require_values(cells: Iterable[Cell]) -> None:
    """Refuses a workbook's errors, dates and formulas without a value."""
    if faults := [cell.fault for cell in cells if cell.fault]:
        raise InputError(faults)


def read_numbers(cells: Iterable[Cell], delimiter: str) -> dict[Cell, float]:
    """The cells' finite values. Give all of a table's at once: they share one decimal mark."""
    cells = list(cells)
    require_values(cells)
    texts = {cell: _plain_number(cell.text) for cell in cells if cell.number is None}
    witnesses: dict[str, Cell] = {}
    for cell, text in texts.items():
        if _NUMBER.fullmatch(text) and not _MAYBE_THOUSANDS.fullmatch(text):
            for mark in _MARK_NAMES.keys() & set(text):
                witnesses.setdefault(mark, cell)
    decimal = next(iter(witnesses), "." if delimiter == "," else None)
    problems = [
        problem
        for cell, text in texts.items()
        if (problem := _number_problem(cell, text, decimal, witnesses.get(decimal or "")))
    ]
    if problems:
        raise InputError(problems)
    return {
        cell: float(texts[cell].replace(",", ".")) if cell.number is None else cell.number
        for cell in cells
    }


def _plain_number(text: str) -> str:
    text = text.replace("−", "-").replace("–", "-")
    return re.sub("[ '’]", "", text) if _SPACED_THOUSANDS.fullmatch(text) else text


def _number_problem(
    cell: Cell, text: str, decimal: str | None, witness: Cell | None
) -> Diagnostic | None:
    if not text:
        return Diagnostic("a number is missing here", cell.span)
    marks = [character for character in text if character in _MARK_NAMES]
    if marks and marks != [decimal] and _MARKED_THOUSANDS.fullmatch(text):
        return Diagnostic(
            f"`{cell.text}` is ambiguous: its {_MARK_NAMES[marks[0]]} may separate thousands",
            cell.span,
            "write numbers without thousands separators; if these are decimals, add a final 0",
        )
    if not _NUMBER.fullmatch(text):
        return Diagnostic(f"`{cell.text}` is not a number", cell.span)
    if witness and marks and marks != [decimal]:
        return Diagnostic(
            "this table mixes decimal points and decimal commas",
            cell.span,
            "use one decimal mark throughout",
            related=(("the other mark is used here", witness.span),),
        )
    if not math.isfinite(float(text.replace(",", "."))):
        return Diagnostic(f"`{cell.text}` is too large", cell.span)
    return None


def _rows(source: Source, delimiter: str) -> Iterator[Row]:
    # The csv module gives no positions. A quote that is not closed properly is plain text.
    blank = rf"[^\S\n{delimiter}]*+"
    pattern = re.compile(
        rf'{blank}(?:"(?P<quoted>(?:[^"]|"")*+)"{blank}|(?P<bare>[^\n{delimiter}]*+))'
        rf"(?P<end>[\n{delimiter}]|\Z)"
    )
    row: list[Cell] = []
    for match in pattern.finditer(source.text):
        part = "bare" if match["quoted"] is None else "quoted"
        raw, start = match[part].rstrip(), match.start(part)
        text = raw if part == "bare" else raw.replace('""', '"')
        row.append(Cell(" ".join(text.split()), Span(source, start, start + len(raw))))
        if match["end"] != delimiter:
            yield tuple(row)
            row = []


def _aligned(header: Row, rows: Sequence[Row], delimiter: str) -> tuple[Row, ...]:
    # An unquoted decimal comma shifts the later cells, and may push out only an empty one.
    uneven = delimiter == "," and len({len(row) for row in rows}) > 1
    width = max(column for column, cell in enumerate(header, 1) if cell.text or delimiter != ",")
    problems = [
        Diagnostic(
            f"this row has {len(row)} cells, but the header has {width}",
            row[width].span,
            COMMA_HINT if delimiter == "," else None,
        )
        for row in rows
        if any(cell.text for cell in row[width:]) or (uneven and len(row) > len(header))
    ]
    if problems:
        raise InputError(problems)
    return tuple(_padded(row, len(header)) for row in rows)


def _padded(row: Row, width: int) -> Row:
    last = row[-1].span
    return (row + (Cell("", last._replace(start=last.end)),) * width)[:width]
