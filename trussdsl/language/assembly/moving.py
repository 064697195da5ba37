"""Makes a case of each placing of a train or of a patterned load."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Sequence, Set

from trussdsl.diagnostics import input_error
from trussdsl.language.assembly.layout import Layout, Step
from trussdsl.language.draft import SpreadDraft
from trussdsl.language.sizes import MAX_PLACINGS
from trussdsl.loading.bars import projected
from trussdsl.loading.panels import FLATNESS
from trussdsl.loading.placings import Path, Train, pattern_placings, train_placings
from trussdsl.loading.vectors import plus, scaled
from trussdsl.model.items import Case, Load, Unit


class Placer:
    def __init__(self, layout: Layout, supported: Set[int], length_unit: Unit) -> None:
        self._layout = layout
        self._supported = supported
        self._length_unit = length_unit
        self._count = 0.0

    def placings(self, fixed: Case, draft: SpreadDraft) -> list[Case]:
        """The first is without the load. Paths side by side share it equally."""
        paths = [self._layout.path(targets) for targets in draft.paths]
        first, *others = (self._stations(nodes) for nodes in paths)
        for other in others:
            if len(other) != len(first) or math.dist(other, first) > FLATNESS * first[-1]:
                message = "paths side by side must have their nodes at the same distances"
                raise input_error(message, draft.clauses["along"])
        for ends in (pair for nodes in paths for pair in itertools.pairwise(nodes)):
            bars = (step.bar for step, _, _ in self._layout.edge(*ends))
            self._layout.loaded_bars.update(bar for bar in bars if bar is not None)
        path = Path([self._layout.names[node] for node in paths[0]], first)
        stops = list(zip(*paths, strict=True))
        place = self._train if draft.form == "train" else self._pattern
        return place(fixed, draft, path, stops)

    def _stations(self, nodes: Sequence[int]) -> list[float]:
        positions = (self._layout.positions[node] for node in nodes)
        gaps = itertools.starmap(math.dist, itertools.pairwise(positions))
        return [0.0, *itertools.accumulate(gaps)]

    def _train(
        self, fixed: Case, draft: SpreadDraft, path: Path, stops: list[tuple[int, ...]]
    ) -> list[Case]:
        train = Train(draft.values, draft.gaps, draft.numbers.get("step"))
        self._allow(train.most_placings(path), draft)
        direction = self._layout.direction(draft, "toward") or self._layout.down
        cases = []
        for words, shares in train_placings(train, path, self._length_unit).items():
            loads = (
                Load(node, scaled(direction, force / len(stops[stop])), span=draft.span)
                for stop, force in sorted(shares.items())
                for node in stops[stop]
            )
            cases.append(dataclasses.replace(fixed, loads=(*fixed.loads, *loads), placing=words))
        return cases

    def _pattern(
        self, fixed: Case, draft: SpreadDraft, path: Path, stops: list[tuple[int, ...]]
    ) -> list[Case]:
        layout = self._layout
        if fixed != Case(fixed.name, ()):
            hint = "give the other loads a case of their own"
            raise input_error("a case with a `pattern` holds no other loads", draft.span, hint)
        given = layout.vector(draft.values, draft.values_span)
        self._allow(2 * len(stops) + 2, draft)
        forces = [scaled(given, 0.0)] * len(stops)
        for stop, (start, end) in enumerate(itertools.pairwise(stops)):
            step = Step(start[0], end[0], None)
            intensity = given
            if "projected" in draft.clauses:
                intensity = projected(given, layout.axis(step))
            for each in (stop, stop + 1):
                forces[each] = plus(forces[each], intensity, layout.length(step) / 2 / len(start))
        at_stops = [
            [Load(node, force, span=draft.span) for node in nodes]
            for nodes, force in zip(stops, forces, strict=True)
        ]
        parts = tuple(itertools.chain.from_iterable(at_stops))
        supported = [stop for stop, nodes in enumerate(stops) if self._supported & {*nodes}]
        cases = []
        for words, loaded in pattern_placings(path.names, supported).items():
            loads = tuple(load for stop in loaded for load in at_stops[stop])
            cases.append(Case(fixed.name, loads, placing=words, parts=parts, span=fixed.span))
        return cases

    def _allow(self, count: float, draft: SpreadDraft) -> None:
        if self._count + count > MAX_PLACINGS:
            message = f"the model's loads have more than the limit of {MAX_PLACINGS:,} placings"
            hint = "take a longer `step` or none, or fewer axles" if draft.form == "train" else None
            raise input_error(message, draft.span, hint)
        self._count += count
