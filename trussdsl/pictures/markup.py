"""Pieces of HTML. Every name passes through `text`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from trussdsl.diagnostics import printable

MOST_LISTED = 40


def text(words: str) -> str:
    return escape(printable(words))


def bullets(heading: str, items: Sequence[str], most: int | None = None) -> str:
    shown = list(items[:most])
    if len(shown) < len(items):
        shown.append(f"and {len(items) - len(shown):,} more")
    entries = "".join(f"<li>{text(item)}</li>" for item in shown)
    return f"<h3>{text(heading)}</h3><ul>{entries}</ul>" if items else ""


def table(heading: Sequence[str], rows: Iterable[Sequence[str]], style: str = "") -> str:
    """Two columns of names, or one in the style "pairs", then numbers."""

    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells) + "</tr>"

    head, body = row("th", heading), "".join(row("td", cells) for cells in rows)
    return f'<table class="amounts {style}"><thead>{head}</thead><tbody>{body}</tbody></table>'
