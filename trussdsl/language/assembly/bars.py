"""Gives each bar of a draft its nodes, its name and its properties."""

from __future__ import annotations

import math
from collections import Counter

from trussdsl.diagnostics import Diagnostic
from trussdsl.language.assembly.bar_properties import PropertyTable
from trussdsl.language.draft import BarDraft, Block, Draft
from trussdsl.language.messages import Report, listed, quoted
from trussdsl.model.items import Bar


def resolve_bars(draft: Draft, tolerance: float, report: Report) -> list[Bar]:
    """The bars that are free of errors."""
    properties_of = PropertyTable(draft, report)
    bars: list[Bar] = []
    first_between: dict[tuple[int, int], Bar] = {}
    first_in_group: dict[str, Bar] = {}
    repeats: Counter[str] = Counter()
    for bar in draft.bars:
        start, end = draft.nodes.find(bar.start, report), draft.nodes.find(bar.end, report)
        properties = properties_of(bar)
        if start is None or end is None or len(start.position) != len(end.position):
            continue
        if math.dist(start.position, end.position) <= tolerance:
            report.add(_zero_length(bar))
            continue
        if properties is None:
            continue
        name = bar.name
        if name is None:
            name = f"{bar.start.name}-{bar.end.name}"
            repeats[name] += 1
            if repeats[name] > 1:
                name += f"#{repeats[name]}"
        made = Bar(name, start.number, end.number, properties, bar.block.group, span=bar.span)
        bars.append(made)
        ends = (made.start, made.end) if made.start < made.end else (made.end, made.start)
        if (twin := first_between.setdefault(ends, made)) is not made:
            report.add(_doubled(made, twin))
        if made.group is not None:
            leader = first_in_group.setdefault(made.group, made)
            if leader.properties.catalogue is not properties.catalogue:
                report.add(_mixed_group(made, leader, bar.block))
    properties_of.warn_of_idle_settings()
    return bars


def _zero_length(bar: BarDraft) -> Diagnostic:
    start, end = quoted(bar.start.name), quoted(bar.end.name)
    cause = f"both ends are {start}" if start == end else f"{start} and {end} are at the same place"
    return Diagnostic(f"this bar has no length: {cause}", bar.span)


def _doubled(bar: Bar, twin: Bar) -> Diagnostic:
    message = f"bar {quoted(bar.name)} joins the same nodes as {quoted(twin.name)}"
    related = (("the other bar", twin.span),) if twin.span and twin.span != bar.span else ()
    hint = "both are kept, side by side"
    return Diagnostic(message, bar.span, hint, "warning", related, "doubled_bar")


def _mixed_group(bar: Bar, leader: Bar, block: Block) -> Diagnostic:
    names = (quoted(each.properties.catalogue.name) for each in (leader, bar))
    message = f"group {quoted(str(bar.group))} has bars of two catalogues, {listed(names, 'and')}"
    keys = block.setter("section", "catalogue").keys
    key = "section" if "section" in keys else "catalogue"
    span = keys.get(key, bar.span)
    hint = f"the bars of a group share one section, so set `{key}` once for the group"
    related = (("its first bar", leader.span),) if leader.span else ()
    return Diagnostic(message, span, hint, related=related)
