"""Makes a case of what a block applies: loads, self-weight, settlements and heating."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Sequence

from trussdsl.diagnostics import Diagnostic, Span
from trussdsl.language.assembly.geometry import has_dimension
from trussdsl.language.draft import Block, Draft, HeatingDraft, NodeVector, Reference
from trussdsl.language.messages import Report, did_you_mean, listed, quoted
from trussdsl.model.items import AXES, Bar, Case, Heating, Load, Settlement, Support


class CaseMaker:
    def __init__(
        self,
        draft: Draft,
        dimension: int | None,
        bars: Sequence[Bar],
        supports: Sequence[Support],
        report: Report,
    ) -> None:
        self._draft = draft
        self._dimension = dimension
        self._bars = bars
        self._report = report
        # Where an error has cost a bar or a support, its absence is no further error.
        lost = draft.lost_keywords
        self._has_all_bars = bool(bars) and len(bars) == len(draft.bars) and "BAR" not in lost
        self._has_all_supports = len(supports) == len(draft.supports) and "SUPPORT" not in lost
        self._joined = {node for bar in bars for node in (bar.start, bar.end)}
        self._supports_at: dict[int, list[Support]] = defaultdict(list)
        for support in supports:
            self._supports_at[support.node].append(support)

    def case(self, name: str, block: Block, span: Span) -> Case:
        if not (block.loads or block.selfweight or block.settlements or block.heatings):
            self._report.warn(f"{quoted(name)} has no loads", span, topic="no_loads")
        return Case(
            name,
            tuple(filter(None, map(self._load, block.loads))),
            block.selfweight is not None,
            tuple(filter(None, map(self._settlement, block.settlements))),
            tuple(filter(None, map(self._heating, block.heatings))),
            span=span,
        )

    def _load(self, load: NodeVector) -> Load | None:
        has_dimension(load, "a load on", self._dimension, self._report)
        node = self._draft.nodes.find(load.node, self._report)
        if node is None:
            return None
        if node.number not in self._joined and self._has_all_bars:
            message = f"node {quoted(load.node.name)} is loaded, but no bar meets it"
            self._report.error(message, load.node.span, "join it to the truss, or move the load")
        return Load(node.number, load.vector, span=load.span)

    def _settlement(self, settlement: NodeVector) -> Settlement | None:
        fits = has_dimension(settlement, "a settlement of", self._dimension, self._report)
        node = self._draft.nodes.find(settlement.node, self._report)
        if node is None or not fits:
            return None
        if self._has_all_supports:
            self._require_held(settlement, self._supports_at[node.number])
        return Settlement(node.number, settlement.vector, span=settlement.span)

    def _require_held(self, settlement: NodeVector, supports: list[Support]) -> None:
        name, span = settlement.node
        if not supports:
            hint = f"only a support can settle: add one, such as `support {name} pinned`"
            self._report.error(f"node {quoted(name)} has no support", span, hint)
        elif all(support.normal is None for support in supports):
            held = {axis for support in supports for axis in support.axes}
            moved = zip(range(len(AXES)), settlement.vector, strict=False)
            if free := [f"`{AXES[axis]}`" for axis, shift in moved if shift and axis not in held]:
                message = f"node {quoted(name)} cannot settle in {listed(free)}: it is free there"
                hint = "write 0 for a direction that is not held, or hold it"
                related = tuple(("its support", each.span) for each in supports[:1] if each.span)
                self._report.add(Diagnostic(message, settlement.vector_span, hint, related=related))

    def _heating(self, heating: HeatingDraft) -> Heating | None:
        if heating.other_end:
            numbers = self._bar_between(heating.target, heating.other_end)
        else:
            numbers = self._bars_called(heating.target)
        for number in numbers:
            bar = self._bars[number]
            material = bar.properties.material
            if material.expansion is None:
                message = (
                    f"bar {quoted(bar.name)} is heated, "
                    f"but its material {quoted(material.name)} has no `expansion`"
                )
                hint = "give the material one; that of steel is `expansion = 1.2e-5 / K`"
                related = (("the material", material.span),) if material.span else ()
                self._report.add(Diagnostic(message, heating.span, hint, related=related))
                break
        return Heating(tuple(numbers), heating.kelvin, span=heating.span) if numbers else None

    def _bars_called(self, target: Reference) -> list[int]:
        name, span = target
        bars, groups = self._draft.bar_names.spans, self._draft.groups.spans
        if name in bars and name in groups:
            message = f"{quoted(name)} is both a bar and a group"
            related = (("the bar", bars[name]), ("the group", groups[name]))
            self._report.add(Diagnostic(message, span, "rename one of them", related=related))
            return []
        if name not in self._by_name and self._has_all_bars and self._report.wants_error_at(span):
            hint = did_you_mean(name, [*groups, *bars])
            hint = hint or "a bar without a name is written by its ends, as in `heat A-B by 30`"
            self._report.error(f"unknown bar or group {quoted(name)}", span, hint)
        return self._by_name.get(name, [])

    def _bar_between(self, first: Reference, second: Reference) -> list[int]:
        start, end = (self._draft.nodes.find(each, self._report) for each in (first, second))
        if start is None or end is None:
            return []
        numbers = self._by_ends.get(frozenset((start.number, end.number)), [])
        span = first.span._replace(end=second.span.end)
        ends = f"{quoted(first.name)} and {quoted(second.name)}"
        if len(numbers) > 1:
            hint = "name the one that is meant, as in `bar tie: A B`, and heat it by that name"
            self._report.error(f"{len(numbers)} bars join {ends}", span, hint)
            return []
        if not numbers and self._has_all_bars:
            self._report.error(f"no bar joins {ends}", span)
        return numbers

    @functools.cached_property
    def _by_name(self) -> dict[str, list[int]]:
        numbers = defaultdict(list)
        for number, bar in enumerate(self._bars):
            for name in filter(None, (bar.name, bar.group)):
                numbers[name].append(number)
        return numbers

    @functools.cached_property
    def _by_ends(self) -> dict[frozenset[int], list[int]]:
        numbers = defaultdict(list)
        for number, bar in enumerate(self._bars):
            numbers[frozenset((bar.start, bar.end))].append(number)
        return numbers
