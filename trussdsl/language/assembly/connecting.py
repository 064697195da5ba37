"""Makes the bars of `connect within`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Set

import numpy as np
from scipy.spatial import KDTree

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.diagnostics import Diagnostic, InputError, Span, input_error
from trussdsl.language.draft import BarDraft, ConnectDraft, Draft, Reference, Target
from trussdsl.language.messages import Report, already_reported, quoted
from trussdsl.language.parsing.names import families_of, stem, taken_apart
from trussdsl.language.sizes import MAX_CONNECTED

_THROUGH = 1e-4  # of a bar's length: a node this near it is in its way
_ROUNDING = 1e-9
_BATCH = 32


def connect(draft: Draft, tolerance: float, report: Report) -> None:
    """Each statement's bars go among the draft's, at its place."""
    nodes = draft.nodes.items
    sizes = {len(node.position) for node in nodes.values()}
    if len(sizes) != 1 or "NODE" in draft.lost_keywords:  # which has its own error
        draft.lost_keywords.add("BAR")
        return
    connector, bars, taken = _Connector(draft, tolerance, report), list[BarDraft](), 0
    for statement in draft.connects:
        bars += draft.bars[taken : statement.place]
        taken = statement.place
        try:
            bars += connector.bars(statement)
        except InputError as error:
            report.add(*error.diagnostics)
            draft.lost_keywords.add("BAR")
            break
    draft.bars = bars + draft.bars[taken:]
    filled = {bar.block.group for bar in draft.bars}
    for statement in draft.connects if "BAR" not in draft.lost_keywords else ():
        hint = "it joins the nodes that are this near, with no bar and no node between them"
        if (group := statement.block.group) and group not in filled:
            report.error(f"group {quoted(group)} has no bars", statement.span, hint)
        elif statement.span not in connector.fruitful:
            report.warn("this `connect` adds no bar", statement.span, hint, "no_effect")


class _Connector:
    def __init__(self, draft: Draft, tolerance: float, report: Report) -> None:
        nodes = draft.nodes.items
        self.fruitful: set[Span] = set()  # the statements that added a bar
        self._draft = draft
        self._tolerance = tolerance
        self._report = report
        self._names = list(nodes)
        self._positions = np.array([node.position for node in nodes.values()])
        self._tree = KDTree(self._positions)
        self._count = 0
        self._joined: dict[int, set[int]] = defaultdict(set)  # by the earlier node
        for bar in draft.bars:
            if bar.start.name in nodes and bar.end.name in nodes:
                first, second = sorted(nodes[end.name].number for end in (bar.start, bar.end))
                self._joined[first].add(second)
        self._families: dict[str, list[int]] = defaultdict(list)
        for number, name in enumerate(self._names):
            for family in families_of(name):
                self._families[family].append(number)

    def bars(self, statement: ConnectDraft) -> Iterator[BarDraft]:
        span = statement.span
        chosen = {number for target in statement.among for number in self._meant(target)}
        chosen = chosen or set(range(len(self._names)))
        self._refuse_varied_nodes(statement)
        for start in sorted(chosen):
            ends = self._ends(start, statement.reach, chosen)
            self._joined[start].update(ends)
            self._count += len(ends)
            if self._count > MAX_CONNECTED:
                message = f"`connect` makes more than the limit of {MAX_CONNECTED:,} bars"
                raise input_error(message, span, "take a shorter distance, or fewer nodes")
            for end in ends:
                first, second = (Reference(self._names[each], span) for each in (start, end))
                self.fruitful.add(span)
                yield BarDraft(None, first, second, statement.block, span)

    def _refuse_varied_nodes(self, statement: ConnectDraft) -> None:
        """Even one that it does not join may come to stand in a bar's way."""
        for name in self._draft.varied_nodes[:1]:
            message = f"`connect within` cannot be used while `vary` moves node {quoted(name)}"
            hint = "the bars would change with the shape; write them with `bar`"
            related = (("the node", self._draft.nodes.spans[name]),)
            raise InputError([Diagnostic(message, statement.span, hint, related=related)])

    def _meant(self, target: Target) -> list[int]:
        """A node; all of one name; or those whose indices lie between two nodes' indices."""
        first, last, _, span = target
        if last is None and first.name in self._families:
            return self._families[first.name]
        ends = [self._draft.nodes.find(each, self._report) for each in (first, last or first)]
        if ends[0] is None or ends[1] is None:
            raise already_reported()
        if last is None:
            return [ends[0].number]
        (word, begin), (last_word, end) = taken_apart(first.name), taken_apart(last.name)
        if word != last_word or len(begin) != len(end):
            hint = "write it like `L[0]..L[8]` or `N[0, 0]..N[4, 2]`"
            raise input_error("the ends of a run of nodes may differ only in indices", span, hint)
        family = {n: taken_apart(self._names[n]) for n in self._families[stem(first.name)]}
        return [
            number
            for number, (pattern, indices) in family.items()
            if pattern == word
            and all(
                min(a, b) <= i <= max(a, b) for a, i, b in zip(begin, indices, end, strict=True)
            )
        ]

    def _ends(self, start: int, reach: float, chosen: Set[int]) -> list[int]:
        """The later nodes that this one gets a bar to."""
        here = self._positions[start]
        near: Ints = np.array(self._tree.query_ball_point(here, reach * (1 + _ROUNDING)))
        arms = self._positions[near] - here
        lengths = np.linalg.norm(arms, axis=1)
        order = np.argsort(lengths)[np.count_nonzero(lengths <= self._tolerance) :]
        near, arms = near[order], arms[order]
        joined = self._joined[start]
        waiting = np.flatnonzero(
            [n > start and n in chosen and n not in joined for n in near.tolist()]
        )
        ends: list[int] = []
        while waiting.size and len(ends) <= MAX_CONNECTED:
            # The nearest ones rule out all that lie behind them, which a long row of nodes needs.
            batch, waiting = waiting[:_BATCH], waiting[_BATCH:]
            ends += near[batch[~_is_barred(arms[batch], arms[: batch[-1]])]].tolist()
            waiting = waiting[~_is_barred(arms[waiting], arms[batch])]
        return sorted(ends)


def _is_barred(bars: Floats, nodes: Floats) -> Bools:
    """Whether each bar passes through one of the nodes. All are measured from the bars' start."""
    squares = (bars**2).sum(axis=1)[:, None]
    along = bars @ nodes.T / squares
    aside = (nodes**2).sum(axis=1) / squares - along**2
    is_between = (along > _ROUNDING) & (along < 1 - _ROUNDING)
    return np.asarray((is_between & (aside <= _THROUGH**2)).any(axis=1))
