"""Checks on the positions of nodes."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from trussdsl.diagnostics import Diagnostic
from trussdsl.language.draft import Namespace, NodeDraft, NodeVector
from trussdsl.language.messages import Report, quoted
from trussdsl.language.parsing.syntax_errors import decimal_comma_hint
from trussdsl.model.items import Node, Vector

_RELATIVE_TOLERANCE = 1e-9  # of the size of the truss
_SKEW_DIRECTION = (0.7548776662466927, 0.5698402909980532, 0.3247179572447460)
_NEIGHBOURS = 8
_TRUSS_KINDS = {2: "a plane truss", 3: "a space truss"}


def find_dimension(nodes: Namespace[NodeDraft], report: Report) -> int | None:
    """The number of coordinates that most nodes have; the other nodes are errors."""
    counts = Counter(len(node.position) for node in nodes.items.values())
    dimension = next((size for size, _ in counts.most_common() if size in (2, 3)), None)
    related = next(
        (
            ((f"node {quoted(name)} has {dimension}", node.position_span),)
            for name, node in nodes.items.items()
            if len(node.position) == dimension
        ),
        (),
    )
    for name, (_, position, span) in nodes.items.items():
        if len(position) != dimension and report.wants_error_at(span):
            count = "1 coordinate" if len(position) == 1 else f"{len(position)} coordinates"
            hint = decimal_comma_hint(span) if len(position) > (dimension or 3) else None
            hint = hint or "all nodes have two (a plane truss) or all have three (a space truss)"
            report.add(Diagnostic(f"node {quoted(name)} has {count}", span, hint, related=related))
    return dimension


def has_dimension(item: NodeVector, what: str, dimension: int | None, report: Report) -> bool:
    """Whether a vector has a component for each axis; if not, that is reported."""
    size = len(item.vector)
    if dimension and size != dimension:
        message = f"{what} {_TRUSS_KINDS[dimension]} has {dimension} components, not {size}"
        hint = decimal_comma_hint(item.vector_span) if size > dimension else None
        report.error(message, item.vector_span, hint)
    return size == dimension


def coincidence_tolerance(positions: Sequence[Vector]) -> float:
    """The distance up to which two points count as one."""
    sizes = (max(axis) - min(axis) for axis in zip(*positions, strict=False))
    return _RELATIVE_TOLERANCE * max(sizes, default=0)


def warn_of_coincident_nodes(nodes: Sequence[Node], tolerance: float, report: Report) -> None:
    """Sorted along a direction that no grid follows, nodes at one place become neighbours."""
    heights = [
        sum([a * b for a, b in zip(node.position, _SKEW_DIRECTION, strict=False)]) for node in nodes
    ]
    order = sorted(range(len(nodes)), key=heights.__getitem__)
    for rank, index in enumerate(order):
        for other in order[rank + 1 : rank + 1 + _NEIGHBOURS]:
            if heights[other] - heights[index] > 2 * tolerance:
                break
            if math.dist(nodes[index].position, nodes[other].position) <= tolerance:
                report.add(_coincidence(nodes[min(index, other)], nodes[max(index, other)]))
                break


def _coincidence(first: Node, second: Node) -> Diagnostic:
    message = f"node {quoted(second.name)} is at the same place as {quoted(first.name)}"
    hint = "they are not joined; use one node if the bars meet there"
    related = []
    if first.span and first.span != second.span:
        related.append((f"{quoted(first.name)} is defined here", first.span))
    return Diagnostic(message, second.span, hint, "warning", tuple(related), "coincident_nodes")
