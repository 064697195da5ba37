"""The things that a model names, the places that mention them, and where each can be seen."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from trussdsl.diagnostics import Span
from trussdsl.editor.files import key_of
from trussdsl.editor.outline import Phrase
from trussdsl.language.parsing.syntax import Token

IN_ORDER = ("parameter", "function")  # these hold from their definition to the end of its block


class Key(NamedTuple):
    kind: str
    word: str
    is_indexed: bool = False  # `T` is one thing, and all `T[...]` are another


@dataclass(eq=False)
class Symbol:
    kind: str
    word: str
    definitions: list[Mention] = field(default_factory=list)


@dataclass(eq=False)
class Mention:
    word: str
    span: Span  # of the word alone
    file: str
    phrase: Phrase
    written: str  # with its indices, and without spaces
    order: int  # among all mentions
    symbols: tuple[Symbol, ...] = ()  # several, as where two parts both have nodes `T[...]`
    inside: Scope | None = None  # of a part's definition: its body
    leads: list[Mention] = field(default_factory=list)  # of a place's definition: to its part

    @property
    def summary(self) -> str:
        """The statement, without its block."""
        tokens = self.phrase.tokens
        return self.span.source.text[tokens[0].span.start : tokens[-1].span.end]

    def all_definitions(self) -> list[Mention]:
        return [each for symbol in self.symbols for each in symbol.definitions]

    def definitions(self) -> list[Mention]:
        """Of `T[3]`, the one that is written so, if there is one."""
        found = self.all_definitions()
        if self in found:
            return [self]
        exact = [each for each in found if each.written == self.written]
        return exact if exact and any(map(str.isdigit, self.written)) else found

    def bodies(self) -> list[Scope]:
        """Of the parts that this part or place stands for."""
        found, reached = [], [self]
        for mention in reached:
            for definition in mention.all_definitions():
                found += [definition.inside] if definition.inside else []
                reached += [each for each in definition.leads if each not in reached]
        return list(dict.fromkeys(found))


class Scope:
    """A block. The file and each part are realms too, which hold the names of their structure."""

    def __init__(self, parent: Scope | None, kind: str) -> None:
        self.parent = parent
        self.kind = kind
        self.realm: Scope = parent.realm if parent and kind != "PART" else self
        self.symbols: dict[Key, Symbol] = {}
        self.given: dict[Key, Symbol] = {}  # a part's parameters such as `node a`
        self.placed: list[Mention] = []  # the parts placed in it without a name
        self.placed_within: list[Mention] = []  # of a realm: those of all its blocks
        self.placers: list[tuple[Scope, int]] = []  # of a part: the realms, and when
        self.parameters: list[Mention] = []  # of a part or a function

    def own(self, key: Key) -> list[Symbol]:
        """As seen from outside, after a dot."""
        return [scope.symbols[key] for scope in self._merged(key.kind) if key in scope.symbols]

    def find(self, key: Key, order: int) -> list[Symbol]:
        """What a mention of this order means here."""
        if key.kind in IN_ORDER:
            return self._value(key, order)
        if key in self.realm.given:
            return [self.realm.given[key]]
        found, realms = [], [self.realm]
        for realm in realms:  # what a part does not define is of whatever places it
            found += (own := realm.own(key))
            around = [placer for placer, _ in realm.placers]
            if realm.parent and not around:
                around = [realm.parent.realm]
            realms += [each for each in around if not own and each not in realms]
        return list(dict.fromkeys(found))

    def all_keys(self) -> list[Key]:
        """Of all that may be found in it."""
        return [*self.given, *(key for scope in self._merged("") for key in scope.symbols)]

    def chain(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def _value(self, key: Key, order: float) -> list[Symbol]:
        found: list[Symbol] = []
        lent: list[Symbol] = []  # by parts without a name, and giving way to the others
        for scope in self.chain():
            if (symbol := scope.symbols.get(key)) and symbol.definitions[0].order < order:
                found.append(symbol)
                if not key.is_indexed:  # `h[2]` hides no `h[1]`
                    break
            for part in scope.placed if key.kind == "parameter" else ():
                lent += [s for body in part.bodies() if part.order < order for s in body.own(key)]
            if scope.kind == "PART":
                order = scope._last_placing()
        return found or list(dict.fromkeys(lent))

    def _last_placing(self) -> float:
        """A part sees the file's parameters as they are when it is placed."""
        orders, parts = [], [self]
        for part in parts:
            orders += [order for realm, order in part.placers if realm.parent is None]
            parts += [realm for realm, _ in part.placers if realm not in parts]
        return max(orders, default=math.inf)

    def _merged(self, kind: str) -> list[Scope]:
        """With the parts whose names are its own."""
        found = [self]
        for scope in found:
            for part in scope.placed if kind in IN_ORDER else scope.placed_within:
                found += [body for body in part.bodies() if body not in found]
        return found


class Visit(NamedTuple):
    """The state in which a phrase is read."""

    end: int
    scope: Scope
    order: int


@dataclass
class Names:
    """Of one model, with the files that it uses."""

    mentions: list[Mention] = field(default_factory=list)
    unread: list[Token] = field(default_factory=list)  # of the phrases that have errors
    visits: dict[str, list[Visit]] = field(default_factory=dict)  # by file

    def at(self, cursor: Span) -> Mention | None:
        file, offset = key_of(cursor.source), cursor.start
        near = [m for m in self.mentions if m.span.start <= offset <= m.span.end and m.file == file]
        return max(near, key=lambda mention: mention.span.start, default=None)

    def offered(self, cursor: Span, kinds: Sequence[str], owners: Sequence[str]) -> list[Symbol]:
        """What can be named at the cursor, after the dotted `owners`."""
        _, scope, order = self._visit(cursor)
        wanted = [*kinds, "place"] if kinds and "part" not in kinds else kinds
        keys = {key for each in scope.chain() for key in each.all_keys() if key.kind in wanted}
        found = [symbol for key in keys for symbol in scope.find(key, order)]
        for owner in owners:
            places = (each for each in found if (each.kind, each.word) == ("place", owner))
            bodies = [body for place in places for body in place.definitions[0].bodies()]
            keys = {key for body in bodies for key in body.all_keys() if key.kind in wanted}
            found = [symbol for body in bodies for key in keys for symbol in body.own(key)]
        return sorted(set(found), key=lambda each: (each.kind not in kinds[:1], each.word))

    def parameters_of(self, cursor: Span, part: str) -> list[Mention]:
        _, scope, order = self._visit(cursor)
        symbols = scope.find(Key("part", part), order)
        bodies = (body for symbol in symbols for body in symbol.definitions[0].bodies())
        return [parameter for body in bodies for parameter in body.parameters]

    def _visit(self, cursor: Span) -> Visit:
        visits = self.visits[key_of(cursor.source)]
        return next((visit for visit in visits if visit.end >= cursor.start), visits[-1])
