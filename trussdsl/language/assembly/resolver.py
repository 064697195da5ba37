"""Looks up the names in a draft, checks it as a whole, and makes the model."""

from __future__ import annotations

import os

from trussdsl.diagnostics import Source, Span, input_error
from trussdsl.language.assembly import geometry
from trussdsl.language.assembly.actions import CaseMaker
from trussdsl.language.assembly.bars import resolve_bars
from trussdsl.language.draft import Draft, LimitDraft, Reference, ScenarioDraft, SupportDraft
from trussdsl.language.messages import Report, did_you_mean, listed, quoted
from trussdsl.language.parsing.syntax import Token
from trussdsl.language.stock.us_pipe import warn_of_strong_pipe
from trussdsl.model.items import (
    AXES,
    DisplacementLimit,
    Model,
    Node,
    Scenario,
    Support,
    Units,
)


def resolve(draft: Draft, units: Units, source: Source, report: Report) -> Model:
    """The model, or an `InputError` with all errors, those already reported included."""
    return _Resolver(draft, report).model(units, source)


class _Resolver:
    def __init__(self, draft: Draft, report: Report) -> None:
        self._draft = draft
        self._report = report
        self._dimension = geometry.find_dimension(draft.nodes, report)
        self._nodes = tuple(
            Node(name, node.position, span=draft.nodes.spans[name])
            for name, node in draft.nodes.items.items()
        )
        self._tolerance = geometry.coincidence_tolerance([node.position for node in self._nodes])
        self._bars = tuple(resolve_bars(draft, self._tolerance, report))
        self._supports = tuple(filter(None, map(self._support, draft.supports)))
        self._maker = CaseMaker(draft, self._dimension, self._bars, self._supports, report)
        self._cases = {
            name: self._maker.case(name, block, draft.cases.spans[name])
            for name, block in draft.cases.items.items()
        }
        self._scenario_numbers = {name: number for number, name in enumerate(draft.scenarios.items)}

    def model(self, units: Units, source: Source) -> Model:
        draft = self._draft
        scenarios = tuple(self._scenario(*item) for item in draft.scenarios.items.items())
        limits = tuple(map(self._limit, draft.limits))
        self._require_parts(source)
        self._report.raise_errors()
        self._require_checks(scenarios, limits)
        geometry.warn_of_coincident_nodes(self._nodes, self._tolerance, self._report)
        self._warn_of_unused()
        warn_of_strong_pipe(self._bars, self._report)
        title = draft.title or os.path.splitext(os.path.basename(source.name))[0]
        return Model(
            title,
            units,
            self._nodes,
            self._bars,
            self._supports,
            scenarios,
            limits,
            draft.most_sections,
            self._report.warnings(),
        )

    def _node_number(self, reference: Reference) -> int | None:
        node = self._draft.nodes.find(reference, self._report)
        return None if node is None else node.number

    def _axes(self, directions: tuple[Token, ...], *, is_support: bool) -> tuple[int, ...]:
        known = AXES[: self._dimension]
        held: set[str] = set()
        for _, text, span in directions:
            word = text.lower()
            if is_support and word == "pinned":
                held.update(known)
            elif set(word) <= set(known):
                held.update(word)
            elif set(word) <= set(AXES):
                self._report.error("a plane truss has no direction `z`", span, "use `x` or `y`")
            elif self._report.wants_error_at(span):
                choices = ["pinned", *known] if is_support else [*known]
                hint = did_you_mean(text, ["pinned"] if is_support else ["at", "under"])
                hint = hint or f"choose {listed(map(quoted, choices))}"
                self._report.error(f"unknown direction {quoted(text)}", span, hint)
                break  # what follows a misspelt `at` is no direction either
        return tuple(sorted(map(AXES.index, held)))

    def _support(self, support: SupportDraft) -> Support | None:
        node, directions, normal, span = support
        number, axes = self._node_number(node), self._axes(directions, is_support=True)
        if normal:
            geometry.has_dimension(normal, "a normal in", self._dimension, self._report)
        if number is None or not (axes or normal):
            return None
        return Support(number, axes, normal.vector if normal else None, span=span)

    def _scenario(self, name: str, scenario: ScenarioDraft) -> Scenario:
        span = self._draft.scenarios.spans[name]
        setting = scenario.block.names.get("strength")
        strength = setting is None or setting.name == "true"
        if not scenario.terms:
            case = self._maker.case(name, scenario.block, span)
            return Scenario(name, ((1.0, case),), strength, span=span)
        terms = []
        for factor, reference in scenario.terms:
            hint = None
            if reference.name in self._draft.scenarios.spans:
                hint = f"{quoted(reference.name)} is a scenario; only cases can be combined"
            if self._draft.cases.find(reference, self._report, hint) is not None:
                terms.append((factor, self._cases[reference.name]))
        return Scenario(name, tuple(terms), strength, span=span)

    def _scenario_number(self, reference: Reference) -> int | None:
        hint = None
        if reference.name in self._draft.cases.spans:
            hint = f"{quoted(reference.name)} is a case; a limit holds under scenarios"
        self._draft.scenarios.find(reference, self._report, hint)
        return self._scenario_numbers.get(reference.name)

    def _limit(self, limit: LimitDraft) -> DisplacementLimit:
        return DisplacementLimit(
            limit.value,
            self._axes(limit.directions, is_support=False) if limit.directions else None,
            _distinct([self._node_number(each) for each in limit.nodes or ()]),
            _distinct([self._scenario_number(each) for each in limit.scenarios or ()]),
            span=limit.span,
        )

    def _require_parts(self, source: Source) -> None:
        draft, end = self._draft, len(source.text.rstrip())
        if not draft.bars and "BAR" not in draft.lost_keywords:
            if not draft.groups.spans:  # an empty group has its own error
                hint = "join two nodes with `bar A B`"
                self._report.error("the model has no bars", Span(source, end, end), hint)
        elif not draft.scenarios.spans and draft.lost_keywords.isdisjoint(("SCENARIO", "LOAD")):
            hint = "add one, such as `scenario main { load A (0, -10) kN }`"
            if case := next(iter(draft.cases.spans), None):
                hint = f"a case is checked only through a scenario: add `scenario main = {case}`"
            self._report.error("the model has no scenario", Span(source, end, end), hint)

    def _require_checks(
        self, scenarios: tuple[Scenario, ...], limits: tuple[DisplacementLimit, ...]
    ) -> None:
        if any(limit.scenarios is None for limit in limits):
            return
        limited = {number for limit in limits for number in limit.scenarios or ()}
        idle = [
            scenario
            for number, scenario in enumerate(scenarios)
            if not scenario.strength and number not in limited
        ]
        for scenario in idle:
            name, span = scenario.name, scenario.span
            hint = f"add `limit displacement under {name} <= ...`, or remove `strength = false`"
            if len(idle) == len(scenarios):
                message = "no scenario is checked, either for strength or for displacement"
                raise input_error(message, span, hint)
            self._report.warn(f"nothing is checked under scenario {quoted(name)}", span, hint)

    def _warn_of_unused(self) -> None:
        draft, warn = self._draft, self._report.warn
        joined = {node for bar in self._bars for node in (bar.start, bar.end)}
        for number, node in enumerate(self._nodes):
            if number not in joined:
                warn(f"no bar meets node {quoted(node.name)}", node.span)
        combined = {case.name for each in draft.scenarios.items.values() for _, case in each.terms}
        for name, span in draft.cases.spans.items():
            if name not in combined:
                hint = "a case is checked only through a scenario"
                warn(f"no scenario uses case {quoted(name)}", span, hint)
        for namespace in (draft.materials, draft.catalogues):
            for name, span in namespace.spans.items():
                if name not in namespace.used:
                    warn(f"no bar uses {namespace.kind} {quoted(name)}", span)


def _distinct(numbers: list[int | None]) -> tuple[int, ...] | None:
    """The numbers that were found, each once; None, meaning all, where none were named."""
    return tuple(number for number in dict.fromkeys(numbers) if number is not None) or None
