"""Which kind of thing each name of a statement stands for, as the reader would take it."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable

from trussdsl.diagnostics import Span
from trussdsl.editor.files import is_standard
from trussdsl.editor.outline import Phrase
from trussdsl.editor.symbols import IN_ORDER, Key, Mention, Names, Scope, Symbol
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.syntax import Token
from trussdsl.language.parsing.unit_text import RAISED, factors_of
from trussdsl.language.statements.parts import reopens_group
from trussdsl.language.statements.properties import OF_MODEL, READERS
from trussdsl.language.statements.readers import Choice

# The kinds that a part's parameter such as `node a` stands for, its own first.
GIVEN = {
    "node": ("node", "bar", "group"),
    "bar": ("bar", "group", "node"),
    "group": ("group", "bar", "node"),
    **{word: (word,) for word in ("material", "catalogue", "case", "scenario")},
    "catalog": ("catalogue",),
    "part": ("place",),
}
_BARS = ("bar", "group")
_WORD_IN_UNIT = re.compile(rf"[*/]([^*/^{RAISED}]+)")
_FREE_WORDS = ("exclusive", "together", "rule", "grade")  # keys whose value is no name of a model


class Site:
    """A phrase in its block."""

    def __init__(self, names: Names, file: str, phrase: Phrase, scope: Scope, order: int) -> None:
        self.phrase, self.scope, self.order = phrase, scope, order
        self.place: Mention | None = None  # the name that it gives to a part
        self._names, self._file = names, file
        self._part: Mention | None = None
        self._arguments: list[object] = []  # the values that it is given

    @functools.cached_property
    def inner(self) -> Scope:
        return Scope(self.scope, self.phrase.keyword)

    def mention(self, token: Token, order: int) -> tuple[Mention, bool]:
        """A new one, and whether it has indices."""
        first = self._numbers[token.span.start]
        own = self.phrase.tokens[first : self._after_indices(first)]
        written = "".join(each.text for each in own)
        mention = Mention(token.text, own[0].span, self._file, self.phrase, written, order)
        self._names.mentions.append(mention)
        return mention, len(own) > 1

    def is_dotted(self, token: Token) -> bool:
        after = self.phrase.tokens[self._after_indices(self._numbers[token.span.start]) :]
        return bool(after) and after[0].type == "_DOT"

    def find_part(self) -> None:
        for place in self._places():
            self._part = part = self._refer(place.part.span, "part")
            if self.place:
                self.place.leads.append(part)
            else:
                self.scope.placed.append(part)
                self.scope.realm.placed_within.append(part)
            for body in part.bodies():
                body.placers.append((self.scope.realm, self.order))

    def find_arguments(self) -> None:
        for place in self._places():
            bodies = self._part.bodies() if self._part else []
            parameters = bodies[0].parameters if bodies else []
            for number, (key, value) in enumerate(place.arguments):
                named = [each for each in parameters if key and each.word == key.text]
                meant = named if key else parameters[number : number + 1]
                if key:
                    self._add(key.text, key.span, [each.symbols[0] for each in named])
                kind = meant[0].symbols[0].kind if meant else "parameter"
                if kind == "parameter":
                    self._arguments.append(value)
                elif isinstance(value, syntax.Name):
                    kinds = GIVEN["part" if kind == "place" else kind]
                    meant[0].leads.append(self._refer(value.span, *kinds))
                    self._arguments += [value.indices, value.owners]
                else:
                    self._name_as_value(value, kind)

    def _places(self) -> list[syntax.Place]:
        return [each for each in self.phrase.statements if isinstance(each, syntax.Place)]

    def find_references(self) -> None:
        for statement in self.phrase.statements:
            self._statement(statement)

    def _statement(self, statement: syntax.Statement) -> None:
        match statement:
            case syntax.Property():
                self._property(statement)
            case syntax.Bar(_, name, start, end):
                self._new(name)
                self._all([start, end], "node")
            case syntax.Connect(_, reach, among):
                self._values(reach)
                for target in among:
                    self._all([target.first, target.last], "node", whole=not target.last)
            case syntax.Support() | syntax.Load() | syntax.Settlement():
                self._all([statement.node], "node")
                self._values(statement[2:])
            case syntax.Braced(_, nodes):
                self._all(nodes, "node")
            case syntax.Spread():
                self._spread(statement)
            case syntax.Straining(_, target, other_end, change):
                self._all([target, other_end], *(("node",) if other_end else _BARS))
                self._values(change)
            case syntax.Mass():
                self._mass(statement)
            case syntax.Combination(keyword, name, value):
                self._new(name)
                if keyword.type != "COMBINE":
                    self._terms(value)
            case syntax.Limit():
                self._values((statement.number, statement.value))
                self._all([*statement.nodes, statement.origin], "node")
                self._all(statement.scenarios, "scenario")
            case syntax.Let() | syntax.Vary() | syntax.Node():
                self._new(statement.name)
                self._values(statement[2:])
            case syntax.Definition(_, name) if reopens_group(statement):
                self._all([name], "group", whole=True)
            case syntax.Definition(_, name):
                self._new(name)
            case syntax.Loop():
                self._values(statement.values)
            case syntax.Branch() | syntax.Require():
                self._values(statement.condition)
            case syntax.Place(_, name, _, _, at, turned):
                self._new(name)
                self._values((*self._arguments, at, turned))
            case syntax.Part() | syntax.Function():
                self._signature(statement)

    def _new(self, name: syntax.Name | None) -> None:
        """The word itself has been noted as a definition."""
        if name and name.owners:
            self._all([name], self.phrase.keyword.lower())
        elif name:
            self._values(name.indices)

    def _signature(self, statement: syntax.Part | syntax.Function) -> None:
        """A default sees the parameters before it."""
        orders = {each.span.start: each.order for each in self.inner.parameters}
        inside = Site(self._names, self._file, self.phrase, self.inner, self.order)
        for word, _, default in statement.parameters:
            inside.order = orders.get(word.span.start, inside.order)
            inside._values(default)
        if isinstance(statement, syntax.Function):
            inside.order += 1
            inside._values(statement.value)

    def _property(self, statement: syntax.Property) -> None:
        key, value = statement.keyword.text.lower(), statement.value
        key = "catalogue" if key == "catalog" else key
        if key in ("material", "catalogue"):
            self._name_as_value(value, key)
        elif key in _FREE_WORDS or _is_choice(key):
            self._values(value.indices if isinstance(value, syntax.Name) else ())
        elif key in ("section", "sections"):
            for shape in value.entries if isinstance(value, syntax.Listing) else (value,):
                sizes = shape.arguments if isinstance(shape, syntax.Call) else ()
                is_cold = sizes and syntax.written(sizes[-1].span).lower() == "cold_formed"
                self._values(sizes[:-1] if is_cold else sizes)
        else:
            self._values(value)

    def _spread(self, statement: syntax.Spread) -> None:
        self._targets(statement.targets, statement.form.type == "OVER")
        self._values(statement.amount)
        for word, value, _ in statement.clauses:
            if isinstance(value, syntax.Targets):
                self._targets(value.targets, False)
            elif value and f"{word.text} {syntax.written(value.span)}".lower() != "at nodes":
                self._values(value)

    def _targets(self, targets: Iterable[syntax.Target], are_nodes: bool) -> None:
        for first, last, _, _ in targets:
            self._all([first, last], *(("node",) if last or are_nodes else _BARS))

    def _mass(self, statement: syntax.Mass) -> None:
        node, value = statement.node, statement.value
        is_from = node.word.lower() == "from" and not node.indices
        has_cases = any(self._is("case", word) for word in syntax.words_in(value))
        if is_from and (has_cases or not self._is("node", node.word)):
            self._terms(value)
        else:
            self._all([node], "node")
            self._values(value)

    def _terms(self, tree: syntax.Expression) -> None:
        """Of a sum of cases; a word may be both a case and a parameter."""
        if isinstance(tree, syntax.Brackets | syntax.Signed):
            self._terms(tree.operand)
        elif isinstance(tree, syntax.Sum):
            for _, term in tree.terms:
                self._terms(term)
        elif isinstance(tree, syntax.Product):
            cases = max(reversed(tree.factors), key=self._likelihood)
            for factor in tree.factors:
                (self._terms if factor is cases else self._values)(factor[1])
        else:
            self._name_as_value(tree, "case")

    def _likelihood(self, factor: tuple[int, syntax.Expression]) -> tuple[bool, ...]:
        """That it holds the cases, ranked as in `statements/combinations.py`."""
        words = set(syntax.words_in(factor[1]))
        free = {word for word in words if not self.scope.find(Key("parameter", word), self.order)}
        cases = {word for word in words if self._is("case", word)}
        return bool(free & cases), factor[0] > 0, bool(cases), bool(free)

    def _is(self, kind: str, word: str) -> bool:
        return any(self.scope.find(Key(kind, word, each), self.order) for each in (False, True))

    def _name_as_value(self, value: syntax.PropertyValue, kind: str) -> None:
        """One that begins with a digit has been parsed as a number."""
        if isinstance(value, syntax.Name):
            self._all([value], kind)
        elif symbols := self.scope.find(Key(kind, syntax.written(value.span)), self.order):
            self._add(symbols[0].word, value.span, symbols)

    def _values(self, tree: object) -> None:
        if isinstance(tree, syntax.Name):
            self._all([tree], "parameter")
        elif isinstance(tree, syntax.Call):
            self._refer(tree.function.span, "function")
            self._values(tree.arguments)
        elif isinstance(tree, Token):
            if tree.type == "UNIT":
                self._unit(tree)
        elif isinstance(tree, tuple) and not isinstance(tree, Span):
            for part in tree:
                self._values(part)

    def _unit(self, unit: Token) -> None:
        """Parameters may be joined to it, as in `kPa*a*a`."""
        for factor, found in zip(
            factors_of(unit.text)[1:], _WORD_IN_UNIT.finditer(unit.text), strict=False
        ):
            if factor.may_be_parameter:
                start, end = (unit.span.start + offset for offset in found.span(1))
                symbols = self.scope.find(Key("parameter", factor.word), self.order)
                self._add(factor.word, Span(unit.span.source, start, end), symbols)

    def _add(self, word: str, span: Span, symbols: list[Symbol]) -> None:
        span = span._replace(source=self.phrase.boundary.span.source)
        mention = Mention(word, span, self._file, self.phrase, word, self.order, tuple(symbols))
        self._names.mentions.append(mention)

    def _all(self, names: Iterable[syntax.Name | None], *kinds: str, whole: bool = False) -> None:
        for name in filter(None, names):
            self._refer(name.span, *kinds, whole=whole)
            self._values(name[1:])

    def _refer(self, span: Span, *kinds: str, whole: bool = False) -> Mention:
        """To the name that begins there, and to each place before a dot in it.

        A plain `T` stands for all `T[...]` if there is no `T`; with `whole`, in any case.
        """
        tokens, number = self.phrase.tokens, self._numbers[span.start]
        owner: Mention | None = None
        while True:
            mention, is_indexed = self.mention(tokens[number], self.order)
            number = self._after_indices(number) + 1
            is_owner = number < len(tokens) and tokens[number - 1].type == "_DOT"
            for form in (True,) if is_indexed else (False, True):
                for kind in ("place",) if is_owner else kinds:
                    is_table = form and not is_indexed and kind == "parameter"
                    if (whole or not mention.symbols) and not is_table:
                        mention.symbols += self._meant(Key(kind, mention.word, form), owner)
            if not is_owner:
                return mention
            owner = mention

    def _meant(self, key: Key, owner: Mention | None) -> tuple[Symbol, ...]:
        if owner:
            return tuple(dict.fromkeys(each for body in owner.bodies() for each in body.own(key)))
        found = self.scope.find(key, self.order)
        if key.kind in IN_ORDER and is_standard(self._file):  # it sees none of the model's values
            return tuple(each for each in found if is_standard(each.definitions[0].file))
        return tuple(found)

    @functools.cached_property
    def _numbers(self) -> dict[int, int]:
        """Of the tokens, by their offsets."""
        return {token.span.start: number for number, token in enumerate(self.phrase.tokens)}

    def _after_indices(self, number: int) -> int:
        tokens, depth = self.phrase.tokens, 0
        for later in range(number + 1, len(tokens)):
            depth += tokens[later].type == "_OPEN_SQUARE"
            if not depth:
                return later
            if tokens[later].type == "CLOSE_SQUARE" and not (depth := depth - 1):
                return later + 1
        return len(tokens)


def _is_choice(key: str) -> bool:
    return any(isinstance(readers.get(key), Choice) for readers in (*READERS.values(), OF_MODEL))
