"""Where a load stands: the bars, edges and paths that its names mean. Faults are raised."""

from __future__ import annotations

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from trussdsl.diagnostics import Span, input_error
from trussdsl.language.assembly.bar_finder import BarFinder
from trussdsl.language.assembly.geometry import has_dimension
from trussdsl.language.draft import NodeVector, Reference, SpreadDraft, Target
from trussdsl.language.lookup import Lookup
from trussdsl.language.messages import already_reported, quoted
from trussdsl.language.parsing.names import put_together, taken_apart
from trussdsl.loading.panels import FLATNESS
from trussdsl.loading.vectors import across, dot, minus, unit
from trussdsl.model.items import Vector


class Step(NamedTuple):
    """From one node to another, along a bar if one joins them."""

    start: int
    end: int
    bar: int | None

    def reversed(self) -> Step:
        return Step(self.end, self.start, self.bar)


class Layout:
    def __init__(
        self, lookup: Lookup, finder: BarFinder, dimension: int | None, up: int | None
    ) -> None:
        self._lookup = lookup
        self._finder = finder
        self.report = lookup.report
        self.bars = finder.bars
        self.loaded_bars, self.iced_bars = lookup.draft.loaded_bars, lookup.draft.iced_bars
        self.dimension = dimension
        self.names = list(lookup.draft.nodes.items)
        self.positions = [node.position for node in lookup.draft.nodes.items.values()]
        # Otherwise an error has been reported, and there is no truss to put loads on.
        self.is_sound = finder.has_all and all(len(at) == dimension for at in self.positions)
        axes = range(dimension or 2)
        self.down = tuple(-1.0 if axis == axes[-1 if up is None else up] else 0.0 for axis in axes)

    def length(self, step: Step) -> float:
        return math.dist(self.positions[step.start], self.positions[step.end])

    def axis(self, step: Step) -> Vector:
        return unit(minus(self.positions[step.end], self.positions[step.start]))

    def is_reversed(self, step: Step) -> bool:
        return step.bar is not None and self.bars[step.bar].start != step.start

    def vector(self, vector: Vector, span: Span, what: str = "a load on") -> Vector:
        item = NodeVector(Reference("", span), vector, span, span)
        if not has_dimension(item, what, self.dimension, self.report):
            raise already_reported()
        return vector

    def direction(self, draft: SpreadDraft, clause: str) -> Vector | None:
        """A unit vector, if the statement gives one."""
        given = draft.direction
        if not isinstance(given, Target):
            return given and unit(self.vector(given, draft.clauses[clause], "a direction in"))
        first, last = (self.positions[self._node(name)] for name in self._names(given))
        if first == last:
            raise input_error("these nodes give no direction", given.span)
        return unit(minus(last, first))

    def loaded_node(self, reference: Reference) -> int:
        self._lookup.joined_node(reference, "is loaded")
        return self._node(reference)

    def all_steps(self) -> list[Step]:
        return [self._step(number) for number in range(len(self.bars))]

    def steps(self, targets: Sequence[Target]) -> list[Step]:
        """Each bar once. One named by its ends runs as they are written."""
        found: dict[int | None, Step] = {}
        for target in targets:
            for step in self._steps(target):
                found.setdefault(step.bar, step)
        return list(found.values())

    def edge(self, start: int, end: int) -> list[tuple[Step, float, float]]:
        """A panel's edge as a straight chain of bars, each with its shares of it; or as no bar."""
        whole = Step(start, end, None)
        length, axis = self.length(whole), self.axis(whole)
        chain, node, low = [], start, 0.0
        while node != end:
            ahead = []
            for other, bar in self.neighbours[node].items():
                arm = minus(self.positions[other], self.positions[start])
                high = 1.0 if other == end else dot(arm, axis) / length
                is_in_line = math.hypot(*across(arm, axis)) <= FLATNESS * length
                if other == end or (is_in_line and low < high < 1):
                    ahead.append((other != end, high, other, bar))
            if not ahead:
                return [(whole, 0.0, 1.0)]
            _, high, other, bar = min(ahead)
            chain.append((Step(node, other, bar), low, high))
            node, low = other, high
        return chain

    def require_single(self, step: Step, span: Span) -> None:
        if len(self._finder.by_ends.get(frozenset(step[:2]), ())) > 1:
            ends = " and ".join(quoted(self.names[node]) for node in step[:2])
            hint = "add `at nodes`, or load the bar that carries the panel with `load along`"
            raise input_error(f"several bars join {ends}, on an edge of this panel", span, hint)

    def path(self, targets: Sequence[Target]) -> list[int]:
        """Nodes in order. A name alone is a bar, or a group that is a chain."""
        span = targets[0].span._replace(end=targets[-1].span.end)
        if len(targets) == 1 and targets[0].last is None:
            name = targets[0].first.name
            if name in self._lookup.draft.nodes.items and name not in self._finder.by_name:
                raise input_error("a path needs two nodes or more", span)
            return self._chain(self._steps(targets[0]), targets[0].first)
        nodes: list[int] = []
        for target in targets:
            part = [self.loaded_node(each) for each in self._names(target)]
            goes_on = len(part) > 1 and part[:1] == nodes[-1:]  # as in `A-C, C-B`
            nodes += part[goes_on:]
        if len(set(nodes)) < len(nodes):
            raise input_error("this path comes to a node twice", span)
        if any(self.positions[a] == self.positions[b] for a, b in itertools.pairwise(nodes)):
            raise input_error("this path has two nodes at the same place", span)
        return nodes

    @functools.cached_property
    def neighbours(self) -> dict[int, dict[int, int]]:
        """For each node, the bar to each other one."""
        bars: dict[int, dict[int, int]] = defaultdict(dict)
        for number, bar in enumerate(self.bars):
            bars[bar.start].setdefault(bar.end, number)
            bars[bar.end].setdefault(bar.start, number)
        return bars

    def _node(self, reference: Reference) -> int:
        number = self._lookup.node(reference)
        if number is None:
            raise already_reported()
        return number

    def _step(self, number: int) -> Step:
        return Step(self.bars[number].start, self.bars[number].end, number)

    def _steps(self, target: Target) -> list[Step]:
        if target.last is None:
            steps = [self._step(bar) for bar in self._finder.find(target.first, None, "load")]
            if not steps:
                raise already_reported()
            return steps
        steps = []
        for first, second in itertools.pairwise(self._names(target)):
            if not (found := self._finder.find(first, second, "load")):
                raise already_reported()
            steps.append(Step(self._node(first), self._node(second), found[0]))
        return steps

    def _names(self, target: Target) -> Iterator[Reference]:
        """Lazily, so that a run far beyond the last node ends at the first unknown one."""
        first, last, is_run, span = target
        if last is None or not is_run:
            yield from filter(None, (first, last))
            return
        (word, begin), (last_word, end) = taken_apart(first.name), taken_apart(last.name)
        changing = [place for place, (a, b) in enumerate(zip(begin, end, strict=False)) if a != b]
        if word != last_word or len(begin) != len(end) or len(changing) != 1:
            hint = "write it like `L[0]..L[8]` or `N[2, 0]..N[2, 5]`"
            raise input_error("the ends of a run of nodes must differ in one index", span, hint)
        (place,) = changing
        sense = 1 if end[place] > begin[place] else -1
        for index in range(begin[place], end[place] + sense, sense):
            indices = (*begin[:place], index, *begin[place + 1 :])
            yield Reference(put_together(word, indices), span)

    def _chain(self, steps: Sequence[Step], name: Reference) -> list[int]:
        """From the end that is written first."""
        others: dict[int, list[int]] = defaultdict(list)
        for start, end, _ in steps:
            others[start].append(end)
            others[end].append(start)
        nodes = [node for node, near in others.items() if len(near) == 1][:1]
        if nodes and all(len(near) <= 2 for near in others.values()):
            while onward := [node for node in others[nodes[-1]] if node not in nodes[-2:]]:
                nodes.append(onward[0])
        if len(nodes) != len(steps) + 1:
            hint = "name the path's nodes, as in `along L[0]..L[8]` or `along A, B, C`"
            message = f"the bars of {quoted(name.name)} are not one chain with two ends"
            raise input_error(message, name.span, hint)
        return nodes
