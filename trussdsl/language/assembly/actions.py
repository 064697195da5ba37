"""Makes a case of what a block applies: loads, self-weight, settlements and strains."""

from __future__ import annotations

import functools
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from trussdsl.diagnostics import Diagnostic, InputError, Span
from trussdsl.language.assembly.bar_finder import BarFinder
from trussdsl.language.assembly.geometry import has_dimension
from trussdsl.language.draft import Block, NodeVector, StrainDraft
from trussdsl.language.lookup import Lookup
from trussdsl.language.messages import listed, quoted
from trussdsl.model.items import AXES, Bar, Case, Heating, Load, Settlement, Support, Units
from trussdsl.model.loading import Shortening

if TYPE_CHECKING:  # only the models that have such loads pay for these
    from trussdsl.language.assembly.layout import Layout
    from trussdsl.language.assembly.moving import Placer
    from trussdsl.language.assembly.spreads import Spreader


class CaseMaker:
    def __init__(
        self,
        lookup: Lookup,
        dimension: int | None,
        bars: Sequence[Bar],
        supports: Sequence[Support],
        up: int | None,
        units: Units,
    ) -> None:
        draft = self._draft = lookup.draft
        self._dimension = dimension
        self._bars = bars
        self._report = lookup.report
        self._finder = BarFinder(draft, bars, lookup.report)
        self._lookup, self._up, self._units = lookup, up, units
        # Where an error has cost a support, its absence is no further error.
        lost = draft.lost_keywords
        self._has_all_supports = len(supports) == len(draft.supports) and "SUPPORT" not in lost
        self._joined = lookup.joined
        self._supports_at: dict[int, list[Support]] = defaultdict(list)
        for support in supports:
            self._supports_at[support.node].append(support)

    def placings(self, name: str, block: Block, span: Span) -> list[Case]:
        """One, unless the block has a train or a pattern."""
        fixed = self._case(name, block, span)
        if block.moving and self._layout.is_sound:
            try:
                return self._placer.placings(fixed, block.moving)
            except InputError as error:
                self._report.add(*error.diagnostics)
        return [fixed]

    def _case(self, name: str, block: Block, span: Span) -> Case:
        strains = block.settlements or block.heatings or block.shortenings
        if not (block.loads or block.selfweight or strains or block.spreads or block.moving):
            self._report.warn(f"{quoted(name)} has no loads", span, topic="no_loads")
        case = Case(
            name,
            tuple(filter(None, map(self._load, block.loads))),
            block.selfweight is not None,
            tuple(filter(None, map(self._settlement, block.settlements))),
            tuple(filter(None, map(self._heating, block.heatings))),
            tuple(filter(None, map(self._shortening, block.shortenings))),
            span=span,
        )
        return self._spreader.added_to(case, block.spreads) if block.spreads else case

    @functools.cached_property
    def _layout(self) -> Layout:
        from trussdsl.language.assembly.layout import Layout

        return Layout(self._lookup, self._finder, self._dimension, self._up)

    @functools.cached_property
    def _spreader(self) -> Spreader:
        from trussdsl.language.assembly.spreads import Spreader

        return Spreader(self._layout)

    @functools.cached_property
    def _placer(self) -> Placer:
        from trussdsl.language.assembly.moving import Placer

        supported = {node for node, supports in self._supports_at.items() if supports}
        return Placer(self._layout, supported, self._units.length)

    def _load(self, load: NodeVector) -> Load | None:
        has_dimension(load, "a load on", self._dimension, self._report)
        node = self._draft.nodes.find(load.node, self._report)
        if node is None:
            return None
        if node.number not in self._joined and self._finder.has_all:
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

    def _heating(self, heating: StrainDraft) -> Heating | None:
        numbers = self._finder.find(heating.target, heating.other_end, "heat")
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
        return Heating(tuple(numbers), heating.amount, span=heating.span) if numbers else None

    def _shortening(self, shortening: StrainDraft) -> Shortening | None:
        target, other_end, length, span = shortening
        numbers = self._finder.find(target, other_end, "shorten")
        for bar in (self._bars[number] for number in numbers):
            if abs(length) >= math.dist(
                *(self._layout.positions[end] for end in (bar.start, bar.end))
            ):
                message = f"this changes bar {quoted(bar.name)} by its whole length or more"
                self._report.error(message, span, "a bare number is in the file's units")
                break
        return Shortening(tuple(numbers), length, span=span) if numbers else None
