"""Looks up the names in a draft, checks it as a whole, and makes the model."""

from __future__ import annotations

import os
from typing import Literal

from trussdsl.diagnostics import Source, Span, input_error
from trussdsl.language.assembly import geometry
from trussdsl.language.assembly.actions import CaseMaker
from trussdsl.language.assembly.bars import resolve_bars
from trussdsl.language.assembly.cases import Cases
from trussdsl.language.assembly.combined_cases import warn_of_combined_cases
from trussdsl.language.assembly.joints import resolve_joints
from trussdsl.language.assembly.masses import resolve_masses
from trussdsl.language.assembly.optional import resolve_layout
from trussdsl.language.assembly.scenarios import ScenarioMaker
from trussdsl.language.assembly.supports import resolve_braced, resolve_supports
from trussdsl.language.draft import Draft
from trussdsl.language.limits.kind import Item
from trussdsl.language.limits.kinds import resolve_limits
from trussdsl.language.lookup import Lookup
from trussdsl.language.messages import Report, quoted
from trussdsl.language.stock.us_pipe import warn_of_strong_pipe
from trussdsl.model.items import (
    AXES,
    DisplacementLimit,
    Display,
    FrequencyLimit,
    Model,
    Node,
    Scenario,
    Units,
)
from trussdsl.model.prices import Objective


def resolve(draft: Draft, units: Units, sources: tuple[Source, ...], report: Report) -> Model:
    """The model, or an `InputError` with all errors, those already reported included."""
    return _Resolver(draft, units, report).model(sources)


class _Resolver:
    def __init__(self, draft: Draft, units: Units, report: Report) -> None:
        self._units = units
        self._draft = draft
        self._report = report
        self._dimension = geometry.find_dimension(draft.nodes, report)
        self._nodes = tuple(
            Node(name, node.position, span=draft.nodes.spans[name])
            for name, node in draft.nodes.items.items()
        )
        self._tolerance = geometry.coincidence_tolerance([node.position for node in self._nodes])
        if draft.connects:
            from trussdsl.language.assembly.connecting import connect

            connect(draft, self._tolerance, report)
        self._bars = tuple(resolve_bars(draft, self._tolerance, report))
        self._lookup = Lookup(draft, self._dimension, self._bars, report)
        self._supports = resolve_supports(self._lookup, self._dimension)
        self._vertical = self._up()
        self._maker = CaseMaker(
            self._lookup, self._dimension, self._bars, self._supports, self._vertical, units
        )
        self._cases = Cases(draft, self._maker, report)

    def model(self, sources: tuple[Source, ...]) -> Model:
        draft, up, source = self._draft, self._vertical, sources[0]
        scenarios = ScenarioMaker(self._lookup, self._cases, self._maker).scenarios()
        limits = resolve_limits(self._lookup)
        masses = resolve_masses(self._lookup, self._cases, up)
        braced = resolve_braced(self._lookup, self._dimension)
        joints = resolve_joints(draft.top_level, self._bars, self._report)
        self._require_parts(source)
        self._report.raise_errors()
        self._require_checks(scenarios, limits)
        geometry.warn_of_coincident_nodes(self._nodes, self._tolerance, self._report)
        layout = None
        if not draft.known_bars:
            layout = resolve_layout(draft, self._bars, self._report)
            self._warn_of_unused(scenarios)
            warn_of_combined_cases(draft, scenarios, self._report)
            warn_of_strong_pipe(self._bars, self._report)
        named = draft.top_level.names
        title = draft.title or os.path.splitext(os.path.basename(source.name))[0]
        return Model(
            title,
            self._units,
            self._nodes,
            self._bars,
            self._supports,
            scenarios,
            tuple(limit for limit in limits if isinstance(limit, DisplacementLimit)),
            draft.most_sections,
            self._report.warnings(),
            rules=tuple(limit for limit in limits if not isinstance(limit, DisplacementLimit)),
            masses=masses,
            joints=joints,
            layout=layout,
            objective=self._objective(),
            stability="stability" not in named,
            up=up,
            display=Display(**{quantity: unit for quantity, (unit, _) in draft.display.items()}),
            accepted=frozenset(draft.accepted),
            cases=self._cases.listed(),
            braced=braced,
            sources=sources,
            project=tuple(
                (key, named[key].name) for key in ("project", "job", "revision") if key in named
            ),
        )

    def _objective(self) -> Objective:
        given = self._draft.objective
        numbers = self._draft.top_level.numbers
        section, bar, joint = (
            numbers.get(f"price_per_{each}", 0.0) for each in ("section", "bar", "joint")
        )
        kind: Literal["cost", "weight"] = "cost" if given and given.name == "cost" else "weight"
        return Objective(kind, section, bar, joint, span=given.span if given else None)

    def _up(self) -> int | None:
        """None for the last axis, so that saying the default changes no fingerprint."""
        setting = self._draft.top_level.names.get("up")
        if setting is None or self._dimension is None:
            return None
        axis = AXES.index(setting.name)
        if axis >= self._dimension:
            hint = "a plane truss stands upright, with `y` up unless `up = x`"
            self._report.error("a plane truss has no direction `z`", setting.span, hint)
        return axis if axis < self._dimension - 1 else None

    def _require_parts(self, source: Source) -> None:
        draft, end = self._draft, len(source.text.rstrip())
        if not draft.bars and "BAR" not in draft.lost_keywords:
            if not draft.groups.spans:  # an empty group has its own error
                hint = "join two nodes with `bar A B`"
                self._report.error("the model has no bars", Span(source, end, end), hint)
        elif not (draft.scenarios.spans or draft.limits.get("frequency")):
            if not draft.lost_keywords.isdisjoint(("SCENARIO", "COMBINE", "LOAD", "LIMIT")):
                return
            hint = "add one, such as `scenario main { load A (0, -10) kN }`"
            if case := next(iter(draft.cases.spans), None):
                hint = f"a case is checked only through a scenario: add `scenario main = {case}`"
            if any("action" in block.keys for block in draft.cases.items.values()):
                hint = "to combine the cases by their `action`, add `combine uls by en1990`"
            self._report.error("the model has no scenario", Span(source, end, end), hint)

    def _require_checks(self, scenarios: tuple[Scenario, ...], limits: list[Item]) -> None:
        under_loads = [limit for limit in limits if not isinstance(limit, FrequencyLimit)]
        if not scenarios:
            for limit in under_loads:
                message = "this limit has no effect without a scenario"
                self._report.warn(message, limit.span, topic="no_effect")
        if any(limit.scenarios is None for limit in under_loads):
            return
        limited = {number for limit in under_loads for number in limit.scenarios or ()}
        idle = {number for number, each in enumerate(scenarios) if not each.strength} - limited
        for name, span in self._draft.scenarios.spans.items():  # each statement's before its parts
            if not idle.issuperset(self._lookup.scenario_numbers[name]):
                continue
            hint = f"add `limit displacement under {name} <= ...`, or remove `strength = false`"
            if len(idle) == len(scenarios) and not limits:
                message = "no scenario is checked, either for strength or for displacement"
                raise input_error(message, span, hint)
            message = f"nothing is checked under scenario {quoted(name)}"
            self._report.warn(message, span, hint, "unchecked_loads")

    def _warn_of_unused(self, scenarios: tuple[Scenario, ...]) -> None:
        draft, warn = self._draft, self._report.warn
        for number, node in enumerate(self._nodes):
            if number not in self._lookup.joined:
                warn(f"no bar meets node {quoted(node.name)}", node.span, topic="unused")
        is_combined = any(scenario.source for scenario in scenarios)
        for name, span in draft.cases.spans.items():
            if name not in draft.cases.used:
                hint = "a case is checked only through a scenario"
                if is_combined:
                    hint = "`combine` takes only the cases that have an `action`"
                elif "action" in draft.cases.items[name].keys:
                    hint = "its `action` needs a statement such as `combine uls by en1990`"
                warn(f"no scenario uses case {quoted(name)}", span, hint, "unchecked_loads")
        for namespace in (draft.materials, draft.catalogues):
            for name, span in namespace.spans.items():
                if name not in namespace.used and not span.source.via:  # a used file is a store
                    warn(f"no bar uses {namespace.kind} {quoted(name)}", span, topic="unused")
