"""Moves the nodes of placed parts to where `at` and `turned` put them."""

from __future__ import annotations

import math

from trussdsl.diagnostics import Diagnostic
from trussdsl.language.draft import Draft
from trussdsl.language.messages import Report, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.values.placement import Placement
from trussdsl.model.items import AXES, Vector


class Mover:
    """It waits for the end of the file, which may still say what is up."""

    def __init__(self) -> None:
        self._nodes: list[tuple[str, Placement]] = []
        self._directed: list[tuple[syntax.Statement, Placement]] = []

    def add_node(self, name: str, placement: Placement) -> None:
        self._nodes.append((name, placement))

    def note(self, statement: syntax.Statement, placement: Placement) -> None:
        if _has_directions(statement):
            self._directed.append((statement, placement))

    def move(self, draft: Draft, report: Report) -> None:
        setting = draft.top_level.names.get("up")
        up = AXES.index(setting.name) if setting else 2
        turned: set[Placement] = set()
        for name, innermost in self._nodes:
            node = draft.nodes.items[name]
            position = node.position
            for placement in _outwards(innermost):
                offset, at = placement.offset or (0.0,) * len(position), placement.statement.at
                if (len(position), len(offset)) == (2, 3):
                    position = (position[0], 0.0, position[1]) if up == 2 else (*position, 0.0)
                    turned.update([placement] * (up == 2))
                if len(position) == len(offset) > 1:
                    position = _turned(position, placement.turn, up)
                    position = tuple(a + b for a, b in zip(position, offset, strict=True))
                elif at and len(position) == 3:
                    message = f"`at` needs three coordinates, as node {quoted(name)} has"
                    report.error(message, at.span)
            draft.nodes.items[name] = node._replace(position=position)
        for statement, innermost in self._directed:
            if any(each.statement.turned or each in turned for each in _outwards(innermost)):
                message = "this has directions, which would not turn with the part"
                hint = "write it outside the part, in the model's axes"
                report.add(Diagnostic(message, statement.span, hint))


def _outwards(placement: Placement) -> list[Placement]:
    return [placement, *(_outwards(placement.parent) if placement.parent else ())]


def _turned(position: Vector, angle: float, up: int) -> Vector:
    """Anticlockwise in a plane truss, and seen from above in a space truss."""
    if not angle:
        return position
    first, second = (0, 1) if len(position) == 2 else ((up + 1) % 3, (up + 2) % 3)
    cosine, sine = (0.0 if abs(x) < 1e-15 else x for x in (math.cos(angle), math.sin(angle)))
    moved = list(position)
    moved[first] = cosine * position[first] - sine * position[second]
    moved[second] = sine * position[first] + cosine * position[second]
    return tuple(moved)


def _has_directions(statement: syntax.Statement) -> bool:
    if isinstance(statement, syntax.Support):
        words = {word.text.lower() for word in statement.directions}
        return bool(statement.normal) or words != {"pinned"}
    if isinstance(statement, syntax.Limit):
        return any(word.text.lower() != "total" for word in statement.words)
    is_ice = statement.keyword.type == "ICE"
    return isinstance(statement, syntax.Load | syntax.Settlement | syntax.Spread) and not is_ice
