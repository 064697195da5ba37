"""The functions that a model defines: `let rise(x, pitch) = x * tan(pitch)`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from trussdsl.diagnostics import InputError, Span, input_error
from trussdsl.language.messages import duplicate, listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.names import stem
from trussdsl.language.parsing.syntax_errors import decimal_comma_hint
from trussdsl.language.sizes import MAX_FUNCTION_DEPTH, MAX_FUNCTION_STEPS
from trussdsl.language.values.scopes import Binding, Function


def key_of(word: str) -> str:
    """Functions share the scopes of parameters, but not their names."""
    return f"{word}()"


def make_function(definition: syntax.Function, bindings: Mapping[str, Binding]) -> Function:
    """It can call only earlier ones, so the work of a call is known."""
    check_signature(definition.word, definition.parameters)
    if kind := next((each.kind for each in definition.parameters if each.kind), None):
        raise input_error("a function takes only values", kind.span, "is a comma missing?")
    trees: tuple[Any, ...] = (definition.value,)
    for parameter in definition.parameters:
        trees += (parameter.default,)
    words = set(syntax.words_in(trees))
    words.update(key_of(call.function.text) for call in syntax.calls_in(trees))
    captured = {word: bindings[word] for word in words if word in bindings}
    if any("[" in syntax.written(tree.span) for tree in trees if tree):  # a table
        captured |= {name: each for name, each in bindings.items() if stem(name) in words}
    steps, depth = _size(trees, captured)
    if steps > MAX_FUNCTION_STEPS or depth > MAX_FUNCTION_DEPTH:
        excess = f"takes more than the limit of {MAX_FUNCTION_STEPS:,} operations"
        if depth > MAX_FUNCTION_DEPTH:
            excess = f"nests its operations deeper than the limit of {MAX_FUNCTION_DEPTH}"
        message = f"with the functions that it calls, {quoted(definition.word.text)} {excess}"
        raise input_error(message, definition.word.span)
    return Function(definition, captured, steps, depth)


def check_signature(word: syntax.Token, parameters: tuple[syntax.Parameter, ...]) -> None:
    if word.text[0] in "0123456789":
        raise input_error("this name cannot begin with a digit", word.span)
    seen: dict[str, Span] = {}
    for (_, text, span), _, _ in parameters:
        if not text.replace("\u200c", "").replace("\u200d", "").isidentifier():
            raise input_error("a name has only letters, digits and `_`", span)
        if seen.setdefault(text, span) != span:
            raise InputError([duplicate(f"parameter {quoted(text)}", span, seen[text])])


def require_count(definition: syntax.Function, call: syntax.Call) -> None:
    parameters, count = definition.parameters, len(call.arguments)
    if count > len(parameters) or not all(each.default for each in parameters[count:]):
        wanted = listed([quoted(each.word.text) for each in parameters] or ["nothing"], "and")
        given = "one value" if count == 1 else f"{count} values"
        message = f"{quoted(definition.word.text)} takes {wanted}, but is given {given}"
        raise input_error(message, call.span, decimal_comma_hint(call.span))


def _size(tree: object, bindings: Mapping[str, Binding]) -> tuple[int, int]:
    """The number of operands and operations, and their depth."""
    if not isinstance(tree, tuple) or isinstance(tree, Span | syntax.Token):
        return 0, 0
    sizes = [_size(part, bindings) for part in tree]
    if isinstance(tree, syntax.Call):
        binding = bindings.get(key_of(tree.function.text))
        if binding and binding.function:
            sizes.append((binding.function.steps, binding.function.depth + 1))
    own = type(tree) is not tuple
    return own + sum(s for s, _ in sizes), own + max((d for _, d in sizes), default=0)
