"""The cells of a table, whether they come from delimited text or from a workbook."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from trussdsl.diagnostics import Diagnostic, Source, Span


class Cell(NamedTuple):
    text: str  # without quotes, and with single plain spaces between words only
    span: Span
    number: float | None = None  # what a workbook stores as a number needs no reading
    fault: Diagnostic | None = None  # why a workbook's cell has no value to use
    merged: bool = False  # it only continues the cell above it or to its left


Row = tuple[Cell, ...]


@dataclass(frozen=True, eq=False)
class Sheet(Source):
    """A workbook's sheet. Its text has a line for each row, for messages to quote."""

    title: str
    rows: tuple[Row, ...] = field(repr=False)  # of one length; empty rows are left out
    hidden: bool  # then it has no rows
    notes: tuple[str, ...]  # what a person who looks at the sheet might not expect
