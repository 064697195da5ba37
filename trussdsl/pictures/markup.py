"""Pieces of HTML. Every name passes through `text`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from trussdsl.diagnostics import printable

MOST_LISTED = 40
MOST_PRINTED = 5000  # rows of one table or list


def text(words: str) -> str:
    return escape(printable(words))


def bullets(heading: str, items: Sequence[str], most: int | None = None) -> str:
    """Those past `most` are folded away."""

    def listed(some: Sequence[str]) -> str:
        return "<ul>" + "".join(f"<li>{text(item)}</li>" for item in some) + "</ul>"

    first = items[:most]
    rest = items[len(first) :]
    more = folded(f"{len(rest):,} more", listed(rest), len(rest)) if rest else ""
    return f"<h3>{text(heading)}</h3>{listed(first)}{more}" if items else ""


def folded(name: str, content: str, rows: int) -> str:
    """Opened by a click, and for printing unless it is huge: then the paper says so."""
    summary = f"<summary>{text(name)}</summary>"
    if rows <= MOST_PRINTED:
        return f"<details>{summary}{content}</details>"
    return (
        f'<details class="on-screen">{summary}{content}</details>'
        f'<p class="on-paper">Left out of this print: {text(name)}. The HTML report has them.</p>'
    )


def table(heading: Sequence[str], rows: Iterable[Sequence[str]], style: str = "") -> str:
    """Two columns of names, or one in the style "pairs", then numbers."""

    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells) + "</tr>"

    head, body = row("th", heading), "".join(row("td", cells) for cells in rows)
    return f'<table class="amounts {style}"><thead>{head}</thead><tbody>{body}</tbody></table>'
