"""Warns of US pipe in a steel that it is not made of."""

from __future__ import annotations

from trussdsl.diagnostics import Diagnostic
from trussdsl.language.messages import Report, quoted
from trussdsl.model.items import Bar
from trussdsl.stock.families import is_us_pipe
from trussdsl.stock.grades import PIPE_YIELD

_ROUNDING = 1.005  # 35 ksi may be written as 242 MPa


def warn_of_strong_pipe(bars: tuple[Bar, ...], report: Report) -> None:
    for properties in {id(bar.properties): bar.properties for bar in bars}.values():
        material, catalogue = properties.material, properties.catalogue
        if max(material.tension, material.compression) <= PIPE_YIELD * _ROUNDING:
            continue
        if pipe := next(filter(is_us_pipe, catalogue.sections), None):
            message = (
                f"{quoted(pipe.name)} is ASTM A53 pipe, which yields at 35 ksi, "
                f"but material {quoted(material.name)} is stronger"
            )
            hint = 'write `material = A53`, or take the tubes from `"HSS round"`'
            report.add(Diagnostic(message, catalogue.span, hint, "warning", topic="grade"))
