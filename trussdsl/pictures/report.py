"""Writes a result as one HTML page that needs no network."""

from __future__ import annotations

import json
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from string import Template

from trussdsl import __version__
from trussdsl.diagnostics import input_error
from trussdsl.files import StrPath, atomic_text
from trussdsl.model.items import Model
from trussdsl.pictures import report_text
from trussdsl.pictures.markup import text
from trussdsl.pictures.report_basis import basis
from trussdsl.pictures.report_data import report_data
from trussdsl.pictures.report_modes import whole_truss
from trussdsl.results.result import Result
from trussdsl.results.shown import shown

if find_spec("plotly") is None:  # on import, so that `solve --report` fails before it solves
    raise input_error(
        "a report needs Plotly", hint='run `pip install ".[report]"` in a checkout of trussdsl'
    )


def require_html(path: StrPath) -> None:
    ending = Path(path).suffix.lower()
    if ending not in ("", ".html", ".htm"):
        hint = "end the name with .html"
        if ending == ".pdf":
            hint += "; for a PDF, open that in a browser and print it to a file"
        if ending in (".svg", ".png", ".pdf"):
            hint += f". `trussdsl plot` writes a drawing as {ending}"
        raise input_error(f"a report is a web page, so it cannot be written to {path}", hint=hint)


def write_report(model: Model, result: Result, path: StrPath) -> None:
    from plotly.offline import get_plotlyjs

    model, result = shown(model, result)
    data = json.dumps(report_data(model, result), allow_nan=False, separators=(",", ":"))
    page = Template(_asset("report.html")).substitute(
        title=text(model.title or "Truss report"),
        about=text(_about(model, result)),
        verdict=report_text.verdict(model, result),
        whole=whole_truss(model, result),
        bill=report_text.bill(result),
        reactions=report_text.reactions(result),
        basis=basis(model, result),
        style=_asset("report.css"),
        data=data.replace("<", "\\u003c"),  # no name can end the script element
        plotly=get_plotlyjs(),
        script=_asset("report_view.js") + _asset("report_members.js"),
    )
    with atomic_text(path) as stream:
        stream.write(page)


def _asset(name: str) -> str:
    return files("trussdsl.pictures").joinpath(name).read_text(encoding="utf-8")


def _about(model: Model, result: Result) -> str:
    counts = {"node": len(model.nodes), "bar": len(model.bars), "scenario": len(model.scenarios)}
    size = ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
    run = f"solved in {result.seconds:.1f} s ({result.method})" if result.method else "checked"
    return f"{size} · {', '.join(result.units.values())} · {run} by trussdsl {__version__}"
