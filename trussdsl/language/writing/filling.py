"""Puts values and full names into a statement, so that it can stand outside its loop or part."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from trussdsl.diagnostics import Span
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.names import stem
from trussdsl.language.statements.parts import kind_of
from trussdsl.language.statements.properties import OF_MODEL, READERS
from trussdsl.language.statements.readers import Choice
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.functions import key_of
from trussdsl.language.values.quantities import Quantity
from trussdsl.language.values.scopes import Binding
from trussdsl.language.writing.relocating import Edit, edited
from trussdsl.model.units import ANGLE

_LABELS = {"name", "node", "start", "end", "target", "other_end", "nodes", "origin", "scenarios"}
# The properties whose value is a word or a name, though a parameter be called so.
_NAMING = {
    key: ""
    for readers in (*READERS.values(), OF_MODEL)
    for key, reader in readers.items()
    if isinstance(reader, Choice)
} | {"material": "MATERIAL", "catalogue": "CATALOGUE", "catalog": "CATALOGUE", "exclusive": "SET"}


class Filler:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._outer: dict[str, Binding] | None = None  # in scope where the writing out began
        self._lost: dict[str, Binding] = {}  # still in scope, but the new text defines them no more
        self._lost_by_word: dict[str, list[str]] = {}

    @property
    def is_open(self) -> bool:
        """Whether a loop, an `if` or a part is being written out."""
        return self._outer is not None

    def open(self) -> None:
        self._outer = dict(self._evaluator.bindings)

    def close(self, *, is_written_out: bool) -> None:
        outer, self._outer = self._outer or {}, None
        for name, binding in self._evaluator.bindings.items() if is_written_out else ():
            if outer.get(name) is not binding:
                self._lost[name] = binding
                self._lost_by_word.setdefault(stem(name), []).append(name)

    def keep(self, name: str) -> None:
        """The new text defines this parameter."""
        if self._outer is not None:
            self._outer[name] = self._evaluator.bindings[name]

    def needs_lost(self, statement: syntax.Statement) -> bool:
        words = syntax.words_in(statement) if self._lost else ()
        names = (name for word in words for name in self._lost_by_word.get(word, ()))
        return any(self._evaluator.bindings.get(name) is self._lost[name] for name in names)

    def filled(self, statement: syntax.Statement, *edits: Edit) -> str:
        """Without its block."""
        is_due = self.is_open or self.needs_lost(statement)
        values = self._values(statement, "", statement) if is_due else ()
        return edited(statement.span, [*edits, *values])

    def literal(self, value: Quantity) -> str:
        number = repr(value.magnitude).removesuffix(".0")
        if value.dimension == ANGLE:
            number = f"{math.degrees(value.magnitude):.15g}"
        unit = self._evaluator.system.name_of(value.dimension)
        if unit.startswith("1/"):
            unit = f"/ (1 {unit[2:].replace('/', '*')})"
        return f"{number} {unit}".rstrip()

    def _values(self, tree: object, field: str, owner: syntax.Statement) -> Iterator[Edit]:
        evaluator = self._evaluator
        if isinstance(tree, syntax.Name):
            kind, is_label = _kind(owner, field)
            if not is_label and (value := self._value(evaluator.name(tree))):
                yield tree.span, self._operand(value)
            elif (name := evaluator.label(tree, kind)) != tree.word:
                yield tree.span, name
        elif isinstance(tree, syntax.Call) and self._local(key_of(tree.function.text)):
            yield tree.span, self._operand(evaluator.value(tree))
        elif isinstance(tree, syntax.Token) and tree.type == "UNIT":
            if any(map(self._value, syntax.words_in(tree))):  # as in `kPa*a`
                yield tree.span, self._unit(tree)
        elif isinstance(tree, tuple) and not isinstance(tree, Span | syntax.Token):
            fields = getattr(tree, "_fields", [field] * len(tree))
            for own, part in zip(fields, tree, strict=True):
                if own != "body":
                    inner = "name" if type(tree) is syntax.Target else own
                    yield from self._values(part, inner, owner)

    def _operand(self, value: Quantity) -> str:
        text = self.literal(value)
        return text if re.fullmatch("[0-9.]+", text) else f"({text})"

    def _unit(self, token: syntax.Token) -> str:
        def filled(word: re.Match[str]) -> str:
            value = self._value(word[2])
            return f" {word[1]} ({self.literal(value)})" if value else word[0]

        return re.sub(r"([*/])(\w+)", filled, token.text)

    def _value(self, name: str) -> Quantity | None:
        binding = self._local(name)
        return binding.value if binding else None

    def _local(self, name: str) -> Binding | None:
        """What the name means here, if it will not in the new text."""
        binding = self._evaluator.bindings.get(name)
        is_inner = self._outer is not None and self._outer.get(name) is not binding
        return binding if is_inner or self._lost.get(name) is binding else None


def _kind(statement: syntax.Statement, field: str) -> tuple[str, bool]:
    """What a name in this field names, and whether it can be no parameter."""
    keyword = statement.keyword
    if isinstance(statement, syntax.Property) and keyword.text.lower() in _NAMING:
        return _NAMING[keyword.text.lower()], True
    if field not in _LABELS:
        return "CASE" if isinstance(statement, syntax.Combination | syntax.Mass) else "", False
    if isinstance(statement, syntax.Definition | syntax.Combination):
        return "" if keyword.type == "SECTION" else kind_of(keyword.type), True
    return "SCENARIO" if field == "scenarios" else "NODE", True
