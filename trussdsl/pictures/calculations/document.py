"""The parts of a document. All their text is plain: no renderer reads markup in it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from trussdsl.codes.steps import Calculation, Step
from trussdsl.pictures.markup import MOST_PRINTED
from trussdsl.pictures.scene import figures

_INPUTS_ABREAST = 4
# What rounding leaves of a zero, in the units of a code: as a value, and as it is written.
_NOISE = 1e-11
_WRITTEN_NOISE = re.compile(r"(?<![\d.])(0\.0{11}\d+|\d(\.\d+)?e[-−](1[2-9]|[2-9]\d))(?!\d)")

Row = Sequence[str]
Tone = Literal["plain", "note", "good", "bad", "caution"]


class Heading(NamedTuple):
    text: str
    level: int = 2  # 1 is a chapter, which the contents list
    page: Literal["same", "new", "landscape"] = "same"  # a chapter's


class Paragraph(NamedTuple):
    text: str
    tone: Tone = "plain"
    lead: str = ""  # in bold, before the text


class Bullets(NamedTuple):
    items: Sequence[str]


class Table(NamedTuple):
    head: Row  # repeated on each page; may be empty
    rows: Sequence[Row]
    # A letter a column: "l" for words, "w" for words that take the spare width, "r" for numbers.
    # A capital begins a further block of columns.
    layout: str
    failing: Sequence[int] = ()  # rows
    swatches: Sequence[str] = ()  # by row: a colour of the drawing
    style: Literal["plain", "form", "steps", "totalled"] = "plain"


class Figure(NamedTuple):
    svg: str
    caption: str


class Source(NamedTuple):
    lines: Sequence[str]


class Contents(NamedTuple):
    """Where the list of chapters goes."""


Block = Heading | Paragraph | Bullets | Table | Figure | Source | Contents


class Document(NamedTuple):
    title: str
    header: str  # on each page, like the next
    footer: str
    imperial: bool  # for the size of paper
    blocks: Sequence[Block]


def listing(
    head: Row,
    rows: Sequence[Row],
    layout: str,
    most: int = MOST_PRINTED,
    rest: str = "The model and its JSON result have them all.",
    failing: Iterable[int] = (),
) -> Iterator[Block]:
    """A table without its empty columns, which says so if it is cut short."""
    shown = rows[:most]
    used = [k for k in range(len(head)) if any(row[k] for row in shown)]
    if shown:
        yield Table(
            [head[k] for k in used],
            [[row[k] for k in used] for row in shown],
            "".join(layout[k] for k in used),
            [row for row in failing if row < most],
        )
    if len(rows) > most:
        yield Paragraph(f"Left out: the last {len(rows) - most:,} of {len(rows):,}. {rest}", "note")


def abreast(blocks: Iterable[Block], count: int) -> Iterator[Block]:
    """A long, narrow table with so many of its rows side by side. It reads across."""
    for block in blocks:
        if isinstance(block, Table) and len(block.rows) > 4 * count:
            rows = [*block.rows, *[[""] * len(block.head)] * (-len(block.rows) % count)]
            wide = [
                [cell for row in rows[first : first + count] for cell in row]
                for first in range(0, len(rows), count)
            ]
            layout = block.layout + block.layout.capitalize() * (count - 1)
            block = Table([*block.head] * count, wide, layout)
        yield block


def steps(calculation: Calculation) -> Table:
    """Neighbouring inputs share a row. A row's first cell runs on over the empty ones after it."""
    rows: list[Row] = []
    for given, run in groupby(calculation.steps, lambda step: not (step.formula or step.clause)):
        if given:
            rows += [(line, "", "", "") for line in _inputs(run)]
            continue
        for step in run:
            working = " = ".join(
                filter(None, [step.formula, _WRITTEN_NOISE.sub("0", step.numbers)])
            )
            rows.append((step.meaning, working, stated(step), step.clause))
    return Table(
        ("Quantity", "Formula and numbers", "Result", "Clause"), rows, "lwll", style="steps"
    )


def _inputs(run: Iterable[Step]) -> list[str]:
    lines: list[list[str]] = [[]]
    for step in run:
        if len(lines[-1]) >= _INPUTS_ABREAST and not step.meaning.startswith("its "):
            lines.append([])
        lines[-1].append(f"{step.meaning}, " * (step.meaning != step.symbol) + stated(step))
    return ["; ".join(line) for line in lines]


def stated(step: Step) -> str:
    value = f"{amount(step.value)}{' ' * (step.unit != '°')}{step.unit}".rstrip()
    return f"{step.symbol} = {value}" if step.symbol else value


def amount(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return "∞" if value == math.inf else figures(0.0 if abs(value) < _NOISE else value)
