"""Turns the steps of an Abaqus or CalculiX deck into supports and scenarios."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from trussdsl.diagnostics import Span, input_error
from trussdsl.exchange.abaqus_keywords import Keyword, Row
from trussdsl.exchange.abaqus_mesh import BAR_TYPES, Mesh
from trussdsl.exchange.consistent import add_weights, self_weight
from trussdsl.exchange.outline import WEIGHT_CASE, Gap, Outline
from trussdsl.model.items import Vector

_ACTIONS = ("BOUNDARY", "CLOAD", "DLOAD")
_FIXINGS = {"ENCASTRE": (0, 1, 2), "PINNED": (0, 1, 2)}
_SYMMETRIES = {
    "XSYMM": (0,),
    "YSYMM": (1,),
    "ZSYMM": (2,),
    "XASYMM": (1, 2),
    "YASYMM": (0, 2),
    "ZASYMM": (0, 1),
}
_NO_ACCELERATION = (0.0, 0.0, 0.0)

_Values = dict[tuple[str, int], float]  # by node or element, and axis


@dataclass
class _State:
    """What is in force, by the keyword that sets it."""

    values: dict[str, _Values] = field(default_factory=lambda: {kind: {} for kind in _ACTIONS})

    def has_actions(self) -> bool:
        return any(any(values.values()) for values in self.values.values())


class Steps:
    def __init__(
        self, mesh: Mesh, names: dict[str, str], masses: dict[str, float], outline: Outline
    ) -> None:
        """`names` are the outline's for the nodes, and `masses` are by element."""
        self._mesh, self._names, self._masses, self._outline = mesh, names, masses, outline
        self._bars = [key for key, element in mesh.elements.items() if element.kind in BAR_TYPES]
        self._held: set[tuple[str, int]] | None = None

    def read(self, keywords: list[Keyword]) -> None:
        before, steps = _sections(keywords, "STEP")
        state = self._applied(_State(), before)
        for number, (step, body) in enumerate(steps, 1):
            name = step.options.get("NAME") or f"step{number}"
            self._mesh.allowance.spend(100 + len(self._mesh.elements), step.span)
            if modes := [k.written for k in body if k.name in ("FREQUENCY", "BUCKLE")]:
                self._outline.dropped.append(
                    f"{name} with any loads, since it is a {modes[0]} step"
                )
                if self._held is None and number == len(steps):
                    self._hold(name, self._applied(state, body))
            elif "PERTURBATION" in step.options:
                self._perturb(name, state, body, step.span)
            else:
                state = self._applied(state, body)
                self._add_scenario(name, state, step.span)
        if self._held is None and (steps or before):
            self._add_scenario("main", state, keywords[0].span)
            self._hold("the deck", state)
        if self._outline.up is None:
            self._outline.scenarios.clear()  # each is one case

    def _perturb(self, name: str, base: _State, body: list[Keyword], span: Span) -> None:
        """Its loads are measured from the base state, and end with the step."""
        if base.has_actions():
            self._gap(f"{name} perturbs a loaded truss: add the earlier loads if they act with it")
        start = _State()
        start.values["BOUNDARY"] = dict.fromkeys(base.values["BOUNDARY"], 0.0)
        common, cases = _sections(body, "LOADCASE")
        for case, own in cases:
            self._mesh.allowance.spend(100 + len(common) + len(self._mesh.elements), case.span)
            state = self._applied(start, common + own)
            self._add_scenario(case.options.get("NAME") or name, state, case.span)
        if not cases:
            self._add_scenario(name, self._applied(start, common), span)

    def _applied(self, earlier: _State, keywords: list[Keyword]) -> _State:
        """Loads of one step add up, and replace those of earlier steps at the same place."""
        state = _State()
        readers = {"BOUNDARY": self._boundary, "CLOAD": self._force, "DLOAD": self._gravity}
        for kind, read in readers.items():
            own = [keyword for keyword in keywords if keyword.name == kind]
            given: _Values = {}
            for row in (row for keyword in own for row in keyword.rows):
                values = read(row)
                self._mesh.allowance.spend(1 + len(values), row.span)
                for key, value in values.items():
                    given[key] = value + (0.0 if kind == "BOUNDARY" else given.get(key, 0.0))
            is_new = [keyword.option("OP") == "NEW" for keyword in own]
            if any(is_new) and not is_new[0]:
                self._gap(f"only a later *{kind} of a step has OP=NEW: check what it should remove")
            state.values[kind] = ({} if is_new[:1] == [True] else earlier.values[kind]) | given
        return state

    def _boundary(self, row: Row) -> _Values:
        nodes = self._mesh.members("NSET", row.text(0), row.span)
        word = row.text(1).upper()
        if word in _SYMMETRIES:
            self._gap(f"{word} is read as supports: check the bars that its plane cuts or holds")
        if axes := (_FIXINGS | _SYMMETRIES).get(word):
            return {(node, axis): 0.0 for node in nodes for axis in axes}
        first = row.whole(1)
        last, value = row.whole(2, first), row.real(3, 0.0)
        if last < first:
            raise input_error("the last degree of freedom comes before the first", row.span)
        if last > 6 or (last > 3 and value):
            self._gap("*BOUNDARY prescribes more than displacements: add what that stands for")
        held = [axis for axis in range(3) if first <= axis + 1 <= last]
        return {(node, axis): value for node in nodes for axis in held}

    def _force(self, row: Row) -> _Values:
        nodes = self._mesh.members("NSET", row.text(0), row.span)
        freedom, value = row.whole(1), row.real(2, 0.0)
        if 1 <= freedom <= 3:
            return {(node, freedom - 1): value for node in nodes}
        if value:
            self._gap(f"*CLOAD in degree of freedom {freedom} is no force: add what it stands for")
        return {}

    def _gravity(self, row: Row) -> _Values:
        if row.text(1).upper() != "GRAV":
            self._gap(f"*DLOAD of type {row.text(1)} could not be read: add what it stands for")
            return {}
        label, mesh = row.text(0), self._mesh
        elements = mesh.members("ELSET", label, row.span) if label else mesh.elements
        direction = [row.real(place, 0.0) for place in (3, 4, 5)]
        length = math.hypot(*direction)
        if not length:
            raise input_error("this gravity has no direction", row.span)
        if abs(length - 1) > 1e-3:
            self._gap("the direction of GRAV is no unit vector, and was scaled to one: check it")
        parts = [row.real(2) * part / length for part in direction]
        return {(key, axis): parts[axis] for key in elements for axis in range(3)}

    def _add_scenario(self, name: str, state: _State, span: Span) -> None:
        outline = self._outline
        self._mesh.allowance.spend(sum(map(len, state.values.values())), span)
        if not state.has_actions():
            return
        self._hold(name, state)
        while name in outline.cases or name == WEIGHT_CASE:
            name += f"_{len(outline.cases) + 1}"
        outline.cases[name] = []
        for node, force in _vectors(state.values["CLOAD"]).items():
            outline.add_load(name, self._names[node], force, span)
        moved = _vectors(state.values["BOUNDARY"]).items()
        outline.settlements[name] = [(self._names[node], by) for node, by in moved if any(by)]
        accelerations = _vectors(state.values["DLOAD"])
        for key in (key for key in self._masses if key in accelerations):
            node = self._names[self._mesh.elements[key].nodes[0]]
            add_weights(outline, name, accelerations[key], {node: self._masses[key]}, span)
        terms = [(1.0, name)]
        of_bars = {accelerations.get(bar, _NO_ACCELERATION) for bar in self._bars}
        if len(of_bars) > 1:
            self._gap(f"GRAV in {name} is not the same for all bars: add loads that stand for it")
        elif of_bars and (weight := self_weight(outline, of_bars.pop(), f"GRAV in {name}")):
            terms += weight
        if len(terms) > 1 and not outline.cases[name] and not outline.settlements[name]:
            del outline.cases[name], terms[0]
        while name in outline.scenarios:
            name += f"_{len(outline.scenarios) + 1}"
        outline.scenarios[name] = terms

    def _hold(self, name: str, state: _State) -> None:
        held = state.values["BOUNDARY"]
        if self._held is None:
            self._held = set(held)
            for node, axis in held:
                self._outline.add_support(self._names[node], {axis}, None)
        elif self._held != held.keys():
            self._gap(f"{name} has other supports than the first scenario: give it its own model")

    def _gap(self, message: str) -> None:
        self._outline.gaps.append(Gap(message))


def _sections(
    keywords: list[Keyword], opening: str
) -> tuple[list[Keyword], list[tuple[Keyword, list[Keyword]]]]:
    """What stands outside the sections, and each section with its body."""
    outside: list[Keyword] = []
    sections: list[tuple[Keyword, list[Keyword]]] = []
    current = outside
    for keyword in keywords:
        if keyword.name == opening:
            current = []
            sections.append((keyword, current))
        elif keyword.name == f"END{opening}":
            current = outside
        elif current is outside and sections and opening == "STEP" and keyword.name in _ACTIONS:
            raise input_error(
                f"this {keyword.written} follows a step, but is in none", keyword.span
            )
        else:
            current.append(keyword)
    if current is not outside:
        unclosed = sections[-1][0]
        hint = "the file may have been cut short"
        raise input_error(f"this {unclosed.written} has no end", unclosed.span, hint)
    return outside, sections


def _vectors(values: _Values) -> dict[str, Vector]:
    keys = dict.fromkeys(key for key, _ in values)
    return {key: tuple(values.get((key, axis), 0.0) for axis in range(3)) for key in keys}
