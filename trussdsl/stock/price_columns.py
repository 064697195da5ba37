"""A stock list's prices. Only a model that minimises cost needs them, so faults are kept."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from trussdsl.diagnostics import InputError, input_error
from trussdsl.model.sections import PRICE_PARTS, Price
from trussdsl.model.units import PLAIN, find_unit
from trussdsl.stock.cells import Cell
from trussdsl.stock.headings import Heading
from trussdsl.stock.table import Table, is_blank, read_numbers

_PRICE = re.compile(r"price|cost|preis|prix|precio|[€$£]|\b(eur|usd|gbp)\b", re.IGNORECASE)
_PER = re.compile(r"(?:/|\b(?:per|pro|je|par|por) ) ?([a-z]+) ?\^?(2)? ?[)\]]?$", re.IGNORECASE)
_SPELT_OUT = {"metre": "m", "meter": "m", "foot": "ft", "tonne": "t"}


def _is_price(heading: Heading) -> bool:
    return bool(_PRICE.search(heading.cell.text))


def price_headings(headings: Sequence[Heading]) -> list[Heading]:
    """Those that `read_prices` has read, if it found no fault."""
    return [heading for heading, _ in _parts(list(filter(_is_price, headings))).values()]


def read_prices(
    table: Table, headings: Sequence[Heading], others: Sequence[Cell]
) -> list[Price | None]:
    """By row. `others` are the numbers that show the table's decimal mark."""
    columns = list(filter(_is_price, headings))
    if not columns:
        return [None] * len(table.rows)
    try:
        parts = _parts(columns)
        rows = [
            {part: _bare(row[h.column]) for part, (h, _) in parts.items()} for row in table.rows
        ]
        rows = [{part: cell for part, cell in row.items() if not is_blank(cell)} for row in rows]
        cells = [cell for row in rows for cell in row.values()]
        numbers = read_numbers([*others, *cells], table.delimiter)
        for cell in cells:
            if not 0 <= numbers[cell] < 1e30:
                raise input_error(f"{cell.text} is not a plausible price", cell.span)
    except InputError as error:
        return [Price(fault=error.diagnostics[0])] * len(table.rows)
    amounts = ({part: numbers[c] / parts[part][1] for part, c in row.items()} for row in rows)
    return [Price.of(each) for each in amounts]


def _parts(columns: Sequence[Heading]) -> dict[str, tuple[Heading, float]]:
    """Each part's column, and the size of the unit that it is for."""
    parts: dict[str, tuple[Heading, float]] = {}
    for heading in columns:
        match = _PER.search(unicodedata.normalize("NFKC", heading.cell.text))
        unit = find_unit(_SPELT_OUT.get(match[1].lower(), match[1].lower())) if match else None
        if match is None or unit is None:
            continue
        power = int(match[2] or 1)
        if part := PRICE_PARTS.get(PLAIN.times(unit.dimension, -power)):
            # A price by mass beside one by length is most likely the same price twice.
            for other, (rival, _) in parts.items():
                if (other == "per_surface") == (part == "per_surface"):
                    message = f"`{rival.cell.text}` and `{heading.cell.text}` both give the price"
                    raise input_error(message, heading.cell.span, "remove one")
            parts[part] = heading, float(unit.size**power)
    if not parts.keys() - {"per_surface"}:
        used = [heading for heading, _ in parts.values()]
        for heading in (each for each in columns if each not in used):
            message = f"cannot tell what `{heading.cell.text}` is the price of"
            hint = "head it like `Price [EUR/m]` or `Price [$/lb]`"
            raise input_error(message, heading.cell.span, hint)
    return parts


def _bare(cell: Cell) -> Cell:
    return cell._replace(text=cell.text.strip("€$£ "))
