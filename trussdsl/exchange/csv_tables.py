"""Makes an outline of node, bar, support and load tables, in CSV files or workbooks."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from trussdsl.diagnostics import Source, input_error
from trussdsl.exchange.outline import Gap, KnownUnits, Outline
from trussdsl.exchange.table_columns import RESULTS, ImportedTable, quoted_cells
from trussdsl.exchange.table_headings import FORCES, Columns, parse_unit
from trussdsl.exchange.table_layout import Layout, is_numeric
from trussdsl.exchange.table_truss import TrussBuilder
from trussdsl.language.source import GuessedSource, read_sheets
from trussdsl.model.items import AXES
from trussdsl.model.units import LENGTH
from trussdsl.stock.cells import Sheet

_HEADERS = {"nodes": "`node, x, y[, z]`", "bars": "`[bar,] start, end[, group]`"}
_MAY_MATTER = re.compile(
    r"sec|profil|size|diam|thick|area|inerti|^i.{0,2}\b|^ea\b|modul|mater|grade|stress|"
    r"load|weight|temp|strain|stiff|tension|cable",
    re.I,
)
_MAP = 'import again with --column "HEADING=ROLE"'


def read_tables(
    paths: Sequence[Path], title: str, units: KnownUnits, mappings: Sequence[str] = ()
) -> Outline:
    outline, columns = Outline(title, dict(units)), Columns(mappings)
    found = [table for path in paths for table in _tables(path, columns, outline)]
    if unmatched := columns.unmatched():
        raise input_error(f"--column names `{unmatched[0]}`, which no table has", hint=_hint(found))
    tables = [table for table in found if _is_input(table, found)]
    others = [table for table in found if table not in tables]
    for kind, header in _HEADERS.items():
        if not any(kind in table.kinds for table in tables):
            span = others[0].header[0].span if others else None
            message = f"none of the tables lists {kind}, under a header like {header}"
            raise input_error(message, span, _hint(others or found))
    TrussBuilder(outline, units).build(tables)
    for table in tables:
        _report_columns(table, outline)
    for table in others:
        what = f"{table.place}, with the columns {table.headings()}"
        outline.dropped.append(f"not read: {what}")
        if _may_be_input(table):
            outline.gaps.append(Gap(f"{what}, was not read: if it matters, {_MAP}"))
    return outline


def _tables(path: Path, columns: Columns, outline: Outline) -> Iterator[ImportedTable]:
    for source in read_sheets(path):
        if isinstance(source, GuessedSource):
            _report_encoding(source, outline)
        if not isinstance(source, Sheet):  # two programs may save one accented name in two ways
            source = Source(source.name, unicodedata.normalize("NFC", source.text))
        elif source.hidden:
            outline.dropped.append(f"the hidden sheet `{source.title}` of {path.name}")
            continue
        else:
            outline.notes += source.notes
        layout = Layout(source, columns)
        if layout.remarks:
            what = f"{quoted_cells(layout.remarks)}, outside the tables of {layout.place}"
            outline.dropped.append(what)
            if any(map(is_numeric, layout.remarks)):
                outline.gaps.append(Gap(f"{what}: add the numbers if they matter"))
        yield from (ImportedTable(block, layout, columns) for block in layout.blocks)


def _report_encoding(source: GuessedSource, outline: Outline) -> None:
    name = Path(source.name).name
    message = (
        f"the encoding of {name} is in doubt: read as Windows-1252, it has `{source.sample}`; "
        "if that is wrong, save it as CSV UTF-8 and import again"
    )
    if source.looks_western:
        outline.notes.append(message)
    else:
        outline.gaps.append(Gap(message))


def _is_input(table: ImportedTable, tables: Sequence[ImportedTable]) -> bool:
    """Results often repeat the nodes or bars, and reactions look like loads."""
    if not table.kinds or not RESULTS.search(table.label):
        return bool(table.kinds)
    geometry = table.kinds & {"nodes", "bars"}
    return bool(geometry) and not any(
        other.kinds & geometry and not RESULTS.search(other.label) for other in tables
    )


def _may_be_input(table: ImportedTable) -> bool:
    if re.search("prescri|impos|settle|appl", table.label, re.I):
        return True
    if "loads" in table.kinds:
        return "load" in table.label.lower() or "reaction" not in table.label.lower()
    is_figures = any(is_numeric(cell) for row in (table.header, *table.rows) for cell in row)
    is_named = any(meaning.role for meaning in table.meanings)
    says_results = RESULTS.search(table.label) or re.search("axial", table.headings(), re.I)
    return (is_figures or is_named) and not says_results


def _report_columns(table: ImportedTable, outline: Outline) -> None:
    for column in table.unused():
        heading, (role, spelling) = table.header[column].text, table.meanings[column]
        what = f"the column `{heading}`" if heading else "a column without a heading"
        what += f" of {table.place}"
        outline.dropped.append(what)
        unit = parse_unit(spelling)
        is_figures = any(is_numeric(row[column]) for row in table.rows)
        lacking = [axis for axis in AXES if not table.columns(axis)]
        could_be_length = is_figures and not role and (not unit or unit.dimension == LENGTH)
        if "nodes" in table.kinds and lacking and could_be_length:
            how = f'import again with --column "{heading}={lacking[0]}"'
            outline.gaps.append(Gap(f"{what} was not read: if it is {lacking[0]}, {how}"))
        elif (
            table.kinds & {"supports", "loads"}
            or ("nodes" in table.kinds and role not in ("node", "name", "group"))
            or role in FORCES
            or _MAY_MATTER.search(heading)
        ):
            outline.gaps.append(Gap(f"{what} was not read: if it matters, {_MAP}"))


def _hint(tables: Sequence[ImportedTable]) -> str:
    return "\n    ".join(
        [
            'say what a column holds, as in --column "Easting=x", or head a file that has no '
            'header, as in --column "nodes.csv=node,x,y"',
            *(f"{table.place} has {table.headings()}" for table in tables[:12]),
        ]
    )
