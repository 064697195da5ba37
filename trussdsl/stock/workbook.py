"""Reads the sheets of an .xlsx workbook into cells whose places name sheet and cell."""

from __future__ import annotations

import io
import math
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from importlib import import_module
from typing import Any, NamedTuple

from trussdsl.diagnostics import Diagnostic, InputError, Source, Span, input_error
from trussdsl.phrases import some
from trussdsl.stock.cells import Cell, Row, Sheet

MAX_UNPACKED_BYTES = 50_000_000
MAX_INDEX_BYTES = 5_000_000  # of a part that is neither a sheet, its strings nor a picture
MAX_PARTS = 2_000
MAX_CELLS = 500_000  # in all sheets, with the empty ones between those that are filled
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384  # of the format
_MOST_NAMED = 5
_SEPARATOR = " | "
_SAVE_AGAIN = "open it in a spreadsheet program and save it as .xlsx or CSV"
_LARGE_PART = re.compile(r"xl/(worksheets/[^/]+|sharedStrings.xml|calcChain.xml|media/.*)", re.I)
_UNCOMPUTED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


class _Value(NamedTuple):
    text: str
    number: float | None = None
    fault: tuple[str, str] | None = None  # message and hint
    merged: bool = False


_Values = dict[tuple[int, int], _Value]  # by row and column, from 1


def read_workbook(content: bytes, name: str) -> tuple[Sheet, ...]:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        message = f"`{name}` is an old .xls workbook, or is locked with a password"
        raise input_error(message, hint=f"{_SAVE_AGAIN}, without a password")
    try:
        import openpyxl
    except ImportError:
        hint = 'run `pip install ".[xlsx]"` in a checkout of trussdsl, or save it as CSV'
        raise input_error(f"reading `{name}` needs openpyxl", hint=hint) from None
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            uncomputed = _inspect(zipfile.ZipFile(io.BytesIO(content)), name)
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
            return tuple(_Reader(book, name, uncomputed).sheets())
    except InputError:
        raise
    except Exception:  # zipfile, zlib, the XML parser and openpyxl each have their own
        message = f"`{name}` is damaged, or is not an .xlsx workbook"
        raise input_error(message, hint=_SAVE_AGAIN) from None


def _inspect(archive: zipfile.ZipFile, name: str) -> bool:
    """Refuses what is too large; true if the writer left the formulas for Excel to compute."""
    parts = archive.infolist()
    if len(parts) > MAX_PARTS:
        raise _too_large(name, f"{MAX_PARTS:,} parts")
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise _too_large(name, f"{MAX_UNPACKED_BYTES / 1e6:g} MB when unpacked")
    cells, sheets, uncomputed = 0, 0, False
    for part in parts:
        if part.file_size > MAX_INDEX_BYTES and not _LARGE_PART.fullmatch(part.filename):
            raise _too_large(name, f"{MAX_INDEX_BYTES / 1e6:g} MB of styles or other settings")
        if part.filename.endswith((".xml", ".rels")):
            with archive.open(part) as stream:
                text = stream.read(part.file_size)  # no further, should the size be false
            if b"<!DOCTYPE" in text:  # entities can swell without bound, and no workbook has any
                raise ValueError(part.filename)
            cells = max(cells, text.count(b"<c ") + text.count(b"<c>"), text.count(b"<si>"))
            sheets += text.count(b"<sheet ")
            uncomputed |= "workbook" in part.filename and bool(_UNCOMPUTED.search(text))
    if cells > MAX_CELLS:
        raise _too_large(name, f"{MAX_CELLS:,} cells")
    if sheets > MAX_PARTS:
        raise _too_large(name, f"{MAX_PARTS:,} parts")
    return uncomputed


def _too_large(name: str, limit: str) -> InputError:
    hint = "copy the tables to a new workbook, or save them as CSV"
    return input_error(f"`{name}` is larger than the limit of {limit}", hint=hint)


class _Reader:
    def __init__(self, book: Any, name: str, uncomputed: bool) -> None:
        self._book, self._name, self._uncomputed = book, name, uncomputed
        self._cells_left = MAX_CELLS

    def sheets(self) -> Iterator[Sheet]:
        for sheet in self._book.worksheets:
            name = f"{self._name}[{sheet.title}]"
            if sheet.sheet_state != "visible":
                yield Sheet(name, "", sheet.title, (), True, ())
                continue
            values, parser = self._values(sheet)
            notes = [*_hidden(values, parser, name), *self._merge(values, parser, name)]
            text, rows = self._rows(values, sheet.title)
            yield Sheet(name, text, sheet.title, rows, False, tuple(notes))

    def _spend(self, cells: int) -> None:
        self._cells_left -= cells
        if self._cells_left < 0:
            raise _too_large(self._name, f"{MAX_CELLS:,} cells")

    def _values(self, sheet: Any) -> tuple[_Values, Any]:
        # openpyxl's public readers either make every cell of a stated range, however vast, or
        # say nothing of merged and hidden cells. The parser under both of them does neither.
        reader, book = import_module("openpyxl.worksheet._reader"), self._book
        values: _Values = {}
        with sheet._get_source() as stream:
            parser = reader.WorkSheetParser(
                stream, sheet._shared_strings, True, book.epoch, book._date_formats
            )
            parse_cell = parser.parse_cell
            parser.parse_cell = lambda element: (
                parse_cell(element) | {"formula": element.findtext(reader.FORMULA_TAG)}
            )
            for _, cells in parser.parse():
                for cell in cells:
                    if not (0 < cell["row"] <= _LAST_ROW and cell["column"] <= _LAST_COLUMN):
                        raise ValueError(cell)
                    if (value := self._value(cell)).text:
                        values[cell["row"], cell["column"]] = value
                if len(values) > self._cells_left:
                    self._spend(len(values))
        return values, parser

    def _value(self, cell: dict[str, Any]) -> _Value:
        value, kind, formula = cell["value"], cell["data_type"], cell["formula"]
        # Libraries that write formulas store nothing for their values, or a zero.
        unknown = (value is None and kind != "str") or (self._uncomputed and value == 0)
        if formula is not None and unknown:
            hint = "recalculate the workbook in a spreadsheet program and save it"
            return _Value(_plain(f"={formula}"), fault=("this formula has no saved value", hint))
        if value is None:
            return _Value("")
        text = _plain(str(value))
        if kind == "e":
            return _Value(text, fault=(f"this cell holds the error {text}", "mend its formula"))
        if kind == "d":
            text = text.removesuffix(" 00:00:00")
            hint = "spreadsheets take entries such as 1-2 or 1.5 for dates: type it again as text"
            return _Value(text, fault=(f"this cell holds a date or time, {text}", hint))
        if isinstance(value, str | bool) or not math.isfinite(value):
            return _Value(text)
        return _Value(f"{value:.15g}", float(value))

    def _merge(self, values: _Values, parser: Any, name: str) -> Iterator[str]:
        """A cell merged downwards holds for each of its rows; sideways, for its first column."""
        last_row = max((row for row, _ in values), default=0)
        last_column = max((column for _, column in values), default=0)
        beside = ("this cell is merged with the one to its left", "give each column its own cell")
        tall = []
        for area in parser.merged_cells.mergeCell if parser.merged_cells else ():
            if first := values.get((area.min_row, area.min_col)):
                rows = range(area.min_row, min(area.max_row, last_row) + 1)
                columns = range(area.min_col + 1, min(area.max_col, last_column) + 1)
                self._spend(len(rows) * (len(columns) + 1))
                tall += [area.ref] * (len(rows) > 1)
                for row in rows:
                    values[row, area.min_col] = first._replace(merged=row > area.min_row)
                    values.update({(row, c): _Value("", None, beside, True) for c in columns})
        if tall:
            yield f"each merged cell of {name} holds for all of its rows: {some(tall, _MOST_NAMED)}"

    def _rows(self, values: _Values, title: str) -> tuple[str, tuple[Row, ...]]:
        from openpyxl.utils import get_column_letter

        rows = sorted({row for row, _ in values})
        filled = {column for _, column in values}
        # One empty column is kept of each gap: it may part two tables.
        columns = sorted(filled | {column + 1 for column in filled})[:-1]
        self._spend(len(rows) * len(columns))
        empty = _Value("")
        grid = [[values.get((row, column), empty) for column in columns] for row in rows]
        if sum(len(value.text) for line in grid for value in line) > MAX_UNPACKED_BYTES:
            raise _too_large(self._name, f"{MAX_UNPACKED_BYTES / 1e6:g} MB when unpacked")
        lines = [
            ("\n" * (row - above), _SEPARATOR.join(value.text for value in line))
            for row, above, line in zip(rows, [1, *rows], grid, strict=False)
        ]
        text, end = "".join(gap + line for gap, line in lines), 0
        letters, result = [get_column_letter(column) for column in columns], []
        for row, line, (gap, written) in zip(rows, grid, lines, strict=True):
            start, cells = end + len(gap), []
            end = start + len(written)
            for letter, (words, number, fault, merged) in zip(letters, line, strict=True):
                place = Source(f"{self._name}[{title}!{letter}{row}]", text)
                span = Span(place, start, start + len(words))
                problem = Diagnostic(fault[0], span, fault[1]) if fault else None
                cells.append(Cell(words, span, number, problem, merged))
                start = span.end + len(_SEPARATOR)
            result.append(tuple(cells))
        return text, tuple(result)


def _hidden(values: _Values, parser: Any, name: str) -> Iterator[str]:
    def is_hidden(settings: dict[str, str]) -> bool:
        return settings.get("hidden") in ("1", "true")

    filled = {str(row) for row, _ in values}
    if rows := [r for r, s in parser.row_dimensions.items() if is_hidden(s) and r in filled]:
        yield f"the hidden rows of {name} are read like the others: {some(rows, _MOST_NAMED)}"
    if columns := [letter for letter, s in parser.column_dimensions.items() if is_hidden(s)]:
        yield f"the hidden columns of {name} are read like the others: {some(columns, _MOST_NAMED)}"


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())
