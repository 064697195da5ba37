"""How models and results show themselves in a notebook."""

from __future__ import annotations

from base64 import b64encode
from html import escape

from trussdsl.model.items import Model
from trussdsl.pictures.drawing import Style, can_draw, draw
from trussdsl.pictures.report_text import warnings
from trussdsl.results.result import Result
from trussdsl.results.text import render


def model_svg(model: Model) -> str | None:
    """None if Matplotlib is missing."""
    return draw(model, None, Style(), "svg").decode() if can_draw() else None


def result_html(result: Result) -> str:
    """The text that the command prints, under the truss and its first mode if they can be drawn."""
    summary = f"<pre>{escape(render(result))}</pre>"
    model = getattr(result, "_model", None)
    if model is None or not result.bars or not can_draw():
        return warnings(result) + summary
    pictures = _image("The truss", draw(model, result, Style(), "svg"))
    if result._shapes:
        pictures += _image("Its first mode", draw(model, result, Style(mode=1), "svg"))
    return warnings(result) + pictures + summary


def _image(name: str, svg: bytes) -> str:
    source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
    return f'<img alt="{name}" style="max-width:100%" src="{source}">'
