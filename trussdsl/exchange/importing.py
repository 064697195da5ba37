"""Chooses the reader for some files or a folder."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from trussdsl.diagnostics import input_error
from trussdsl.exchange.abaqus_reader import read_input_file
from trussdsl.exchange.csv_tables import read_tables
from trussdsl.exchange.dxf import read_drawing
from trussdsl.exchange.nastran_reader import read_deck
from trussdsl.exchange.outline import Outline, parse_units
from trussdsl.exchange.truss_data import NODES_FILE, read_folder
from trussdsl.files import StrPath
from trussdsl.language.source import read_source

_IN_FOLDERS = (".csv", ".tsv", ".xlsx", ".xlsm")
_TABLES = (*_IN_FOLDERS, ".txt", ".xls")
_DECKS = (".bdf", ".nas", ".dat", ".blk")
_HINT = (
    "give CSV or .xlsx tables, one folder, one .dxf drawing, one Nastran deck (.bdf, .nas, .dat) "
    "or one Abaqus or CalculiX deck (.inp)"
)


def read_outline(
    sources: Sequence[StrPath],
    units: str = "",
    tolerance: float | None = None,
    columns: Sequence[str] = (),
) -> Outline:
    paths, known = [Path(source) for source in sources], parse_units(units)
    first, ending = paths[0], paths[0].suffix.lower()
    title = default_output(first).stem
    if tolerance is not None and ending != ".dxf":
        raise input_error("--tolerance is for DXF drawings only")
    is_tables = ending in _TABLES or (os.path.isdir(first) and not (first / NODES_FILE).exists())
    if columns and not is_tables:
        raise input_error("--column is for CSV and .xlsx tables only")
    for path in paths:
        if not os.path.exists(path):
            raise input_error(f"there is no file or folder `{path}`")
        if len(paths) > 1 and path.suffix.lower() not in _TABLES:
            raise input_error(f"{path} cannot be imported together with others", hint=_HINT)
    if os.path.isfile(first / NODES_FILE):
        outline = read_folder(first, title, known)
    elif first.is_dir():
        # Excel and macOS leave files of their own beside a table.
        files = sorted(p for p in first.glob("*") if not p.name.startswith(("~$", ".")))
        tables = [path for path in files if path.suffix.lower() in _IN_FOLDERS[:2]]
        tables = tables or [path for path in files if path.suffix.lower() in _IN_FOLDERS]
        if not tables:
            raise input_error(f"{first} holds neither CSV tables nor {NODES_FILE}")
        outline = read_tables(tables, title, known, columns)
        others = (path for path in files if path.suffix.lower() in _TABLES and path not in tables)
        outline.dropped += [f"not read: the file {path.name}" for path in others]
    elif ending in _TABLES:
        outline = read_tables(paths, title, known, columns)
    elif ending == ".dxf":
        outline = read_drawing(first, title, known, tolerance)
    elif ending == ".inp":
        outline = read_input_file(first, title, known)
    elif ending in _DECKS and first.name != NODES_FILE:
        outline = read_deck(read_source(first), title, known)
    else:
        raise input_error(f"cannot tell the format of {first}", hint=_HINT)
    if not outline.members:
        hint = "bars are a table with `start` and `end`, lines, CROD, CONROD or CTUBE cards, "
        hint += "or T2D2 or T3D2 elements"
        raise input_error(f"found no bars in {', '.join(map(str, paths))}", hint=hint)
    return outline


def default_output(source: StrPath) -> Path:
    """Beside the source, and named after it."""
    path = Path(source)
    path = Path(os.path.abspath(path)) if path.name in ("", "..") else path
    return path.parent / f"{path.name if os.path.isdir(path) else path.stem}.truss"
