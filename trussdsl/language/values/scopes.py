"""Keeps the parameters and functions that are in scope, and what varies them."""

from __future__ import annotations

import contextlib
from collections import ChainMap
from collections.abc import Callable, Iterator, MutableMapping
from typing import NamedTuple

from trussdsl.diagnostics import InputError, Span, input_error
from trussdsl.language.messages import duplicate, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.source import is_from_library
from trussdsl.language.values.placement import Placement
from trussdsl.language.values.quantities import Quantity


class Binding(NamedTuple):
    value: Quantity | None  # None for a function, and where an error left it without one
    span: Span
    varied: frozenset[str] = frozenset()  # the varied parameters that it depends on
    function: Function | None = None  # which is bound as `name()`
    gives_way: bool = False  # to a later definition, as the `let`s of a part without a name do


class Function(NamedTuple):
    definition: syntax.Function
    captured: dict[str, Binding]  # what it mentions, as that was where it is defined
    steps: int  # operands and operations of one call
    depth: int


class Scopes:
    def __init__(self) -> None:
        self.bindings: MutableMapping[str, Binding] = {}
        self.placement: Placement | None = None  # of the part that is being read
        self.reached: set[str] = set()  # the varied parameters that have had an effect
        self.varied_uses = 0  # how often one has
        self.excuses_all = False  # an error may have cost any parameter
        self.on_binding: Callable[[str, Quantity, Span], None] | None = None
        self._barred: str | None = None  # what is being read, if it must not vary
        self._file_scope: dict[str, Binding | None] = {}
        self._scopes = [self._file_scope]  # what each one's names hide
        self._of_file: dict[str, Binding] = {}  # which parts see
        self._of_library: dict[str, Binding] = {}  # which alone the library's parts see
        self._excused: set[str] = set()

    @property
    def depth(self) -> int:
        """Of the blocks and parts that are open."""
        return len(self._scopes) - 1 + (self.placement.depth if self.placement else 0)

    def open_scope(self) -> None:
        self._scopes.append({})

    def close_scope(self) -> None:
        for name, hidden in self._scopes.pop().items():
            if hidden is None:
                del self.bindings[name]
            else:
                self.bindings[name] = hidden

    def innermost(self) -> dict[str, Binding]:
        return {name: self.bindings[name] for name in self._scopes[-1]}

    def hides_another(self, name: str) -> bool:
        """Whether the innermost scope's binding of this name does."""
        hidden = self._scopes[-1].get(name)
        return hidden is not None and not hidden.gives_way

    def bind(self, name: str, value: Quantity | None, span: Span) -> None:
        self.add(name, Binding(value, span))

    def add(self, name: str, binding: Binding) -> None:
        scope = self._scopes[-1]
        if name not in scope:
            scope[name] = self.bindings.get(name)
        elif not (first := self.bindings[name]).gives_way:
            what = "function" if binding.function else "parameter"
            word = quoted(name.removesuffix("()"))
            raise InputError([duplicate(f"{what} {word}", binding.span, first.span)])
        self.bindings[name] = binding
        if self.on_binding and binding.value:
            self.on_binding(name, binding.value, binding.span)
        if scope is self._file_scope:
            self._publish(name, binding)

    def add_lasting(self, name: str, binding: Binding) -> None:
        """It outlasts the blocks that are open, to the end of the part or the file."""
        first = self.bindings.get(name)
        if first and not first.gives_way and (not self.placement or name in self._scopes[0]):
            raise InputError([duplicate(f"parameter {quoted(name)}", binding.span, first.span)])
        for scope in self._scopes[1:] if first else ():
            scope.pop(name, None)
        self._scopes[0][name] = None
        self.bindings[name] = binding
        if self.on_binding and binding.value:
            self.on_binding(name, binding.value, binding.span)
        if not self.placement:
            self._publish(name, binding)

    def _publish(self, name: str, binding: Binding) -> None:
        self._of_file[name] = binding
        if binding.span.source.via and is_from_library(binding.span) and not binding.gives_way:
            self._of_library[name] = binding

    def seen_by(self, part: syntax.Part) -> MutableMapping[str, Binding]:
        return ChainMap({}, self._of_library if is_from_library(part.span) else self._of_file)

    @contextlib.contextmanager
    def apart(
        self, bindings: MutableMapping[str, Binding], placement: Placement | None
    ) -> Iterator[None]:
        """Meanwhile, only these are in scope."""
        outer = self.bindings, self._scopes, self.placement
        self.bindings, self._scopes, self.placement = bindings, [{}], placement
        try:
            yield
        finally:
            self.bindings, self._scopes, self.placement = outer

    @contextlib.contextmanager
    def fixed(self, what: str) -> Iterator[None]:
        """Meanwhile, a value that varies is an error."""
        outer, self._barred = self._barred, what
        try:
            yield
        finally:
            self._barred = outer

    @contextlib.contextmanager
    def tracing(self) -> Iterator[set[str]]:
        """Collects the varied parameters that are reached meanwhile, without effect so far."""
        outer, self.reached = self.reached, set()
        try:
            yield self.reached
        finally:
            self.reached = outer

    def excuse(self, word: str) -> None:
        """Say nothing more where a parameter of this name, or of a part so named, is missing."""
        self._excused.add(word)

    def reach(self, name: str, varied: frozenset[str], span: Span) -> None:
        if self._barred:
            cause = name if name in varied else min(varied)
            subject = quoted(name) + (f" depends on {quoted(cause)}, which" * (cause != name))
            hint = "a varied value may reach coordinates, loads and limits; `sweep` tries any `let`"
            raise input_error(f"{subject} is varied, so it cannot reach {self._barred}", span, hint)
        self.reached |= varied
        self.varied_uses += 1
