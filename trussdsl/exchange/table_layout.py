"""Finds the tables in a CSV file or a sheet, below or beside each other, and the text between."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path

from trussdsl.diagnostics import Source, input_error
from trussdsl.exchange.table_headings import DIMENSIONS, FLAGS, IDS, Columns, kinds
from trussdsl.stock.cells import Cell, Row, Sheet
from trussdsl.stock.table import COMMA_HINT, readings
from trussdsl.stock.workbook import MAX_CELLS

MAX_TABLES = 200  # in one file or sheet
MAX_COLUMNS = 1_000
_NUMERIC = re.compile(r"[-+−–]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?")
_LIKE_A_VALUE = re.compile(r"[a-z][ _]?\d?|(node|joint|point)[ _]?[12abij]|no|fixed|held", re.I)


@dataclass(eq=False)
class Block:
    """A header, known or not, and the rows under it."""

    columns: range
    header: Row
    kinds: set[str]
    title: str = ""
    rows: list[Row] = field(default_factory=list)
    lone: list[Row] = field(default_factory=list)  # the last rows, while they may be a title
    after_gap: bool = False


def is_numeric(cell: Cell) -> bool:
    return bool(_NUMERIC.fullmatch(cell.text))


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell.text]


class Layout:
    """Each filled cell is in one of `blocks` or of `remarks`."""

    def __init__(self, source: Source, columns: Columns) -> None:
        self._source, self._columns = source, columns
        self.name = source.title if isinstance(source, Sheet) else Path(source.name).stem
        self.place = Path(source.name).name
        self.blocks: list[Block] = []
        self.remarks: list[Cell] = []
        self._open: list[Block] = []
        self._titles: dict[int, str] = {}  # the last remark in each column
        self.delimiter, rows = self._reading()
        if max(map(len, rows), default=0) > MAX_COLUMNS:
            raise input_error(f"{source.name} has more than the limit of {MAX_COLUMNS:,} columns")
        if rows and (given := columns.header(self.place, self.name, source.name)):
            header = tuple(Cell(text, rows[0][0].span) for text in given)
            rows = [header + (Cell("", header[0].span),) * (len(rows[0]) - len(given)), *rows]
        self._header_length = 0
        for above, row, below in zip([None, *rows], rows, [*rows[1:], ()], strict=False):
            if above and source.text.count("\n", above[-1].span.end, row[0].span.start) > 1:
                for block in self._open:
                    block.after_gap = True
            self._take(row, below)
        for block in self._open[:]:
            self._close(block, titled=False)

    def _reading(self) -> tuple[str, list[Row]]:
        """With the delimiter that shows most headers; without any, that parts most rows."""
        source = self._source
        marks = sum(map(source.text.count, "\n\t;")), sum(map(source.text.count, "\n,"))
        if not isinstance(source, Sheet) and max(marks) > MAX_CELLS:
            raise input_error(f"`{source.name}` is larger than the limit of {MAX_CELLS:,} cells")
        found = [
            (delimiter, list(rows))
            for delimiter, rows in readings(source)
            if delimiter in source.text or delimiter == "," or isinstance(source, Sheet)
        ]

        def merit(reading: tuple[str, list[Row]]) -> tuple[int, int]:
            rows = [row for row in reading[1] if len(row) > 1]
            return sum(bool(self._kinds(row)) for row in rows), len(rows)

        return max(found, key=merit) if len(found) > 1 else found[0]

    def _roles(self, cells: Row) -> list[str]:
        texts = (cell.text for cell in cells if cell.text and not is_numeric(cell))
        return [role for text in texts if (role := self._columns.meaning(text).role)]

    def _kinds(self, cells: Row) -> set[str]:
        return kinds(self._roles(cells))

    def _take(self, row: Row, below: Row) -> None:
        taken: set[int] = set()
        for columns in list(self._headers(row)):
            left = columns.start - 1  # a column of row numbers often has no heading
            if left == 0 and below and below[0].text and not any(self._under(range(1))):
                columns = range(columns.stop)
            self._start(row, columns, self._kinds(row[columns.start : columns.stop]))
            taken.update(columns)
        for block in self._open:
            if block.columns.start not in taken:
                self._extend(block, row)
                taken.update(block.columns)
        for run in _runs([bool(cell.text) and c not in taken for c, cell in enumerate(row)]):
            self._refuse_overflow(row, run.start)
            if len(run) > 1:
                self._start(row, run, set())
            else:
                self._remark(row[run.start], run.start)

    def _headers(self, row: Row) -> Iterator[range]:
        runs = _runs([bool(cell.text) for cell in row])
        wordy = [r for r in runs if not any(self._is_figure(row, column) for column in r)]
        groups: list[range] = []
        for run in (part for whole in wordy for part in self._parted(row, whole)):
            if groups and self._belong_together(row, groups[-1], run):
                groups[-1] = range(groups[-1].start, run.stop)
            else:
                groups.append(run)
        return (columns for columns in groups if self._is_header(row, columns))

    def _is_figure(self, row: Row, column: int) -> bool:
        return is_numeric(row[column]) and any(
            block.kinds and not block.after_gap and not block.lone
            for block in self._under(range(column, column + 1))
        )

    def _parted(self, row: Row, run: range) -> list[range]:
        """Tables that touch part where the names of another begin."""
        cuts = [run.start]
        for column in run[1:]:
            if (role := self._roles(row[column : column + 1])) and role[0] in (*IDS, "start"):
                left, right = row[cuts[-1] : column], row[column : run.stop]
                first, second = self._kinds(left), self._kinds(right)
                is_new = role[0] in self._roles(left) or "bars" in first ^ second
                if first & {"nodes", "bars", "supports", "loads"} and second and is_new:
                    cuts += [column] * (not second & {"properties", "sections", "materials"})
        return [range(start, stop) for start, stop in pairwise([*cuts, run.stop])]

    def _belong_together(self, row: Row, left: range, right: range) -> bool:
        first, second = row[left.start : left.stop], row[right.start : right.stop]
        roles = self._roles(second)
        apart = self._kinds(first) and (self._kinds(second) or (roles and roles[0] in IDS))
        is_repeat = set(self._roles(first)) & set(roles)
        gap = [cell for cell in row[left.stop : right.start] if not cell.merged]
        may_be_title = not roles or (self._kinds(first) and roles[0] not in (*DIMENSIONS, *FLAGS))
        is_title = len(second) == 1 and may_be_title
        return not (apart or is_repeat or is_title or len(gap) > 1)

    def _is_header(self, row: Row, columns: range) -> bool:
        cells = row[columns.start : columns.stop]
        above = next(self._under(columns), None)
        is_set_off = above is None or bool(above.lone) or above.after_gap
        named = [cell.text for cell in cells if self._roles((cell,))]
        like_values = all(map(_LIKE_A_VALUE.fullmatch, named))
        if self._kinds(cells):  # though a bar may well join nodes N1 and N2
            return not (above and above.kinds & {"bars", "supports"} and like_values) or bool(
                above and above.lone and above.columns != columns
            )
        if above is None or not is_set_off or len(filled(cells)) < 2 or not above.rows:
            return False
        if any(is_numeric(cell) or cell.fault for cell in cells) or is_total(cells):
            return False
        last = dict(zip(above.columns, above.rows[-1], strict=True))
        over_figures = all(is_numeric(last[c]) for c in columns[:2] if c in last)
        return not like_values or (bool(above.lone) and (over_figures or not above.kinds))

    def _under(self, columns: range) -> Iterator[Block]:
        for block in self._open:
            if block.columns.start < columns.stop and columns.start < block.columns.stop:
                yield block

    def _start(self, row: Row, columns: range, found: set[str]) -> None:
        for block in list(self._under(columns)):
            self._close(block, titled=True)
        nearby = (*columns, columns.start - 1)
        titles = [self._titles.pop(column) for column in nearby if column in self._titles]
        block = Block(columns, row[columns.start : columns.stop], found, " ".join(titles))
        self.blocks.append(block)
        self._open.append(block)
        self._header_length = len(row)
        if len(self.blocks) > MAX_TABLES:
            message = f"{self.place} has more than the limit of {MAX_TABLES} tables"
            raise input_error(message, block.header[0].span)

    def _extend(self, block: Block, row: Row) -> None:
        end = row[-1].span
        cells = row[block.columns.start : block.columns.stop]
        cells += (Cell("", end._replace(start=end.end)),) * (len(block.columns) - len(cells))
        values = filled(cells)
        if not values:
            block.after_gap = True
        elif re.match(r"#(\s|$)|//", values[0].text) or (
            len(values) == 1 and not is_numeric(values[0])
        ):
            block.lone.append(cells)
        else:
            # An unquoted decimal comma shifts the later cells, and may push out an empty one.
            if self.delimiter == "," and block.kinds and len(row) > self._header_length:
                self._refuse_uneven(block, row)
            # Between loads, a line of text may begin another case: it must not pass.
            self._settle(block, keep_words="loads" in block.kinds)
            block.rows.append(cells)
            block.after_gap = False

    def _settle(self, block: Block, keep_words: bool) -> None:
        """A lone word may be a row that lacks its other cells; a sentence is a remark."""
        for cells in block.lone:
            first = filled(cells)[0]
            is_remark = first.text.startswith(("#", "//")) or " " in first.text
            if is_remark and not (keep_words and block.rows):
                self.remarks += filled(cells)
            else:
                block.rows.append(cells)
        block.lone = []

    def _close(self, block: Block, titled: bool) -> None:
        self._open.remove(block)
        if not block.kinds and not block.rows and not any(map(is_numeric, block.header)):
            self.blocks.remove(block)
            block.lone.insert(0, block.header)
        elif not titled and not block.after_gap:
            self._settle(block, keep_words=False)
        for cells in block.lone:
            self.remarks += filled(cells)
            self._titles[block.columns.start] = " ".join(cell.text for cell in filled(cells))

    def _remark(self, cell: Cell, column: int) -> None:
        self.remarks.append(cell)
        self._titles[column] = cell.text

    def _refuse_overflow(self, row: Row, column: int) -> None:
        touches = any(b.kinds and b.columns.stop == column and b.rows for b in self._open)
        is_outside = self.delimiter == "," or column >= self._header_length
        if touches and is_outside and row[column - 1].text and not isinstance(self._source, Sheet):
            raise self._too_long(row, column)

    def _refuse_uneven(self, block: Block, row: Row) -> None:
        is_last = not filled(row[block.columns.stop :])
        if is_last and len(self._open) == 1 and len(row) not in self._lengths(block):
            raise self._too_long(row, block.columns.stop)

    def _lengths(self, block: Block) -> set[int]:
        """Rows may all end in a comma that the header lacks."""
        text, start = self._source.text, block.header[-1].span.end
        lines = text[start : start + 2000].split("\n")[1:-1][:20]
        counts = {re.sub(r'"[^"]*"', "", line).count(",") + 1 for line in lines if "," in line}
        return counts if len(counts) == 1 else set()

    def _too_long(self, row: Row, width: int) -> Exception:
        message = f"this row has {len(row)} cells, but the header has {width}"
        return input_error(message, row[width].span, COMMA_HINT if self.delimiter == "," else None)


def is_total(row: Row) -> bool:
    word = filled(row)[0].text.lower().rstrip(":")
    return bool(re.fullmatch(r"(sub|sub-|grand )?totals?|sum|σ", word))


def _runs(flags: list[bool]) -> list[range]:
    groups = (list(run) for flag, run in groupby(range(len(flags)), flags.__getitem__) if flag)
    return [range(run[0], run[-1] + 1) for run in groups]
