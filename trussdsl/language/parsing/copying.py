"""Copies a part of the tree, so that each place in the copy knows what led to it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, TypeVar, cast

from trussdsl.diagnostics import Source, Span

Tree = TypeVar("Tree")


def reached_from(tree: Tree, home: Source, label: str, place: Span) -> Tree:
    """`home` is where the tree is written; files that it uses keep their links to it."""
    sources = {home: Source(home.name, home.text, via=(label, place))}

    def moved(span: Span) -> Span:
        source = span.source
        if source not in sources:
            assert source.via
            sources[source] = replace(source, via=(source.via[0], moved(source.via[1])))
        return Span(sources[source], span.start, span.end)

    def copy(part: Any) -> Any:
        if type(part) is Span:
            return moved(part)
        return tuple.__new__(type(part), map(copy, part)) if isinstance(part, tuple) else part

    return cast(Tree, copy(tree))
