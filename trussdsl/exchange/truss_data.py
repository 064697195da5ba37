"""Reads a folder in the format of R. Fakhimi's truss-data, whose tables count from zero."""

from __future__ import annotations

import re
from pathlib import Path

from trussdsl.diagnostics import Span, input_error
from trussdsl.exchange.outline import KnownUnits, Member, Outline
from trussdsl.language.source import read_source
from trussdsl.model.items import Vector
from trussdsl.stock.cells import Cell
from trussdsl.stock.table import read_numbers

NODES_FILE = "data_nodes.dat"


def read_folder(folder: Path, title: str, units: KnownUnits) -> Outline:
    outline = Outline(title, units)
    nodes = _rows(folder / NODES_FILE, (2, 3))
    for place, (position, span) in enumerate(nodes):
        outline.add_node(f"n{place}", position, span)
    for place, ((start, end), span) in enumerate(_rows(folder / "data_elems.dat", (2,))):
        outline.add_member(Member(f"b{place}", f"n{start:.15g}", f"n{end:.15g}"), span)
    others = {path.name for path in folder.iterdir()} - {NODES_FILE, "data_elems.dat"}
    for name in sorted(others, key=lambda name: (len(name), name)):
        if name == "data_constraints.dat":
            for (node,), span in _rows(folder / name, (1,)):
                outline.add_support(f"n{node:.15g}", {0, 1, 2}, span)
        elif scenario := re.fullmatch(r"data_forces_?(\d*)\.dat", name):
            forces = _rows(folder / name, (2, 3))
            if len(forces) != len(nodes):
                raise input_error(f"{folder / name} has {len(forces)} rows for {len(nodes)} nodes")
            for place, (force, span) in enumerate(forces):
                outline.add_load(f"s{scenario[1]}", f"n{place}", force, span)
        else:
            outline.dropped.append(f"the file {name}")
    return outline


def _rows(path: Path, widths: tuple[int, ...]) -> list[tuple[Vector, Span]]:
    source = read_source(path)
    words = re.compile(r"\S+")
    rows = []
    for line in re.finditer(r"\S.*", source.text):
        span = Span(source, *line.span())
        found = words.finditer(source.text, *line.span())
        cells = [Cell(word[0], Span(source, *word.span())) for word in found]
        if len(cells) not in widths:
            expected = " or ".join(map(str, widths))
            raise input_error(f"this row has {len(cells)} numbers instead of {expected}", span)
        widths = (len(cells),)
        rows.append((tuple(read_numbers(cells, ",").values()), span))
    return rows
