"""Gives a group the properties of the `group` statements that name it again."""

from __future__ import annotations

import copy
from collections import defaultdict
from typing import NamedTuple

from trussdsl.language.draft import Block, Draft, Reference
from trussdsl.language.messages import Report, did_you_mean, quoted
from trussdsl.language.parsing.names import families_of


class Reopening(NamedTuple):
    group: Reference
    block: Block
    depth: int  # of the part that it stands in


def reopen_groups(reopenings: list[Reopening], draft: Draft, report: Report) -> None:
    """They win over the group's own; of two, the one outside a part, or else the later."""
    members: dict[str, list[str]] = defaultdict(list)
    for group in draft.groups.spans:
        for family in families_of(group):
            members[family].append(group)
    settings: dict[str | None, list[Block]] = defaultdict(list)
    for (name, span), block, _ in sorted(reopenings, key=lambda each: -each.depth):
        for group in members.get(name, ()):
            settings[group].append(block)
        if name not in members and "BAR" not in draft.lost_keywords:
            hint = did_you_mean(name, members) or "put a `bar` in it, or name a group that has one"
            report.error(f"group {quoted(name)} has no bars", span, hint)
    covered: dict[Block, Block] = {}

    def cover(own: Block) -> Block:
        if own.group in settings and own not in covered:
            covered[own] = own
            for block in settings[own.group]:
                layer = copy.copy(block)
                layer.parent, layer.group = covered[own], own.group
                covered[own] = layer
        return covered.get(own, own)

    draft.bars = [bar._replace(block=cover(bar.block)) for bar in draft.bars]
    draft.connects = [each._replace(block=cover(each.block)) for each in draft.connects]
