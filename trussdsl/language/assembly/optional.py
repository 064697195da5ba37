"""Finds the bars that the optimiser may leave out."""

from __future__ import annotations

from collections.abc import Sequence

from trussdsl.diagnostics import Diagnostic, Span
from trussdsl.language.draft import Block, Draft
from trussdsl.language.messages import Report, quoted
from trussdsl.model.items import Bar, Layout


def resolve_layout(draft: Draft, bars: Sequence[Bar], report: Report) -> Layout | None:
    """For a draft that is free of errors, and whose loads have been placed. Faults are raised."""
    optional: dict[int, Span] = {}
    if any("optional" in block.keys for block in draft.bar_blocks):
        optional = _marked(draft, bars, report)
    marked = next(iter(optional.values()), None)
    kept_groups = {bars[number].group for number in draft.loaded_bars} - {None}
    free = [n for n in optional if n not in draft.loaded_bars and bars[n].group not in kept_groups]
    for number in free:
        if span := draft.iced_bars.get(number):
            message = f"ice cannot be put on bar {quoted(bars[number].name)}, which is `optional`"
            hint = "name the bars that stay with `on`, or add the ice once the layout is chosen"
            report.error(message, span, hint)
    report.raise_errors()
    crossings = draft.top_level.names.get("crossings")
    if free:
        is_allowed = crossings is None or crossings.name == "true"
        return Layout(tuple(free), is_allowed, span=optional[free[0]])
    if marked:
        hint = "a load or a moving load's path along a bar keeps its group; load the nodes instead"
        report.warn("none of these bars can be left out", marked, hint, "no_effect")
    elif crossings:
        hint = "it applies only to bars with `optional = true`"
        report.warn("`crossings` has no effect here", crossings.span, hint, "no_effect")
    return None


def _marked(draft: Draft, bars: Sequence[Bar], report: Report) -> dict[int, Span]:
    """The bars with `optional = true`, and where that stands."""
    marked, leaders = {}, dict[str, int]()
    for number, (bar, written) in enumerate(zip(bars, draft.bars, strict=True)):
        if span := _mark(written.block):
            marked[number] = span
        leader = number if bar.group is None else leaders.setdefault(bar.group, number)
        if (leader in marked) != (number in marked):
            message = f"only some bars of group {quoted(str(bar.group))} are `optional`"
            hint = "a group stays or goes as a whole, so set `optional` once for the group"
            report.add(Diagnostic(message, span or marked[leader], hint))
    return marked


def _mark(block: Block) -> Span | None:
    setter = block.setter("optional")
    setting = setter.names.get("optional")
    return setter.keys["optional"] if setting and setting.name == "true" else None
