"""One placing of a part: what its names mean outside it, and where it stands."""

from __future__ import annotations

import re
from collections.abc import Mapping, Set
from dataclasses import dataclass

from trussdsl.language.parsing.syntax import Place
from trussdsl.model.items import Vector

_HEAD = re.compile(r"[^.\[]*")

# Nodes, bars and groups are of the kind "NODE", since a load may name any of them.
Word = tuple[str, str]  # a kind, and a name's first piece without indices


@dataclass(frozen=True, eq=False)
class Placement:
    parent: Placement | None
    prefix: str  # such as `frame[2].`, after those of its parents
    words: Set[Word]  # that the part defines
    arguments: Mapping[Word, str]  # the names that it was given
    offset: Vector | None  # in SI
    turn: float
    varied: frozenset[str]  # the varied parameters that move it or a parent
    depth: int  # of the blocks and parts around it
    statement: Place

    def full_name(self, name: str, kind: str) -> str:
        """A name that no part around it defines is the model's."""
        head = first_word(name)
        rest = name[len(head) :]
        keys = [(kind, head)]
        if "." in rest:
            keys.append(("PLACE", head))
        for key in keys:
            if given := self.arguments.get(key):
                is_further_index = given.endswith("]") and rest.startswith("[")
                return f"{given[:-1]}, {rest[1:]}" if is_further_index else given + rest
        owner: Placement | None = self
        while owner and owner.words.isdisjoint(keys):
            owner = owner.parent
        return owner.prefix + name if owner else name


def first_word(name: str) -> str:
    head = _HEAD.match(name)
    assert head  # it may be empty
    return head[0]
