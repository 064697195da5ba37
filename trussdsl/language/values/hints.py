"""Says why a parameter or a function that the model defines is unknown at some place."""

from __future__ import annotations

from trussdsl.diagnostics import Span
from trussdsl.language.parsing import syntax


def scope_hint(name: str, span: Span, body: syntax.Body) -> str | None:
    for statement in syntax.statements_in(body):
        if isinstance(statement, syntax.Let | syntax.Vary) and statement.name.word == name:
            line = _line(statement.span, span)
            if _is_later(statement.span, span):
                word = statement.keyword.type.lower()
                return f"a `{word}` must come before its use; see {line}"
            if isinstance(statement, syntax.Let):
                return f"the `let` on {line} holds only inside its block{_way_out(statement, body)}"
        if isinstance(statement, syntax.Place) and statement.name:
            is_owner = name.startswith((f"{statement.name.word}.", f"{statement.name.word}["))
            if is_owner and _is_later(statement.span, span):
                line = _line(statement.span, span)
                return f"a `place` must come before the use of its `let`s; see {line}"
    return None


def function_hint(word: syntax.Token, body: syntax.Body) -> str | None:
    for statement in syntax.statements_in(body):
        if isinstance(statement, syntax.Part) and statement.word.text == word.text:
            return f"it is a part, to be placed as in `place {word.text}(...)`"
        if isinstance(statement, syntax.Function) and statement.word.text == word.text:
            line = _line(statement.span, word.span)
            return f"the `let` on {line} holds only after itself, and inside its block"
    return None


def _way_out(let: syntax.Let, body: syntax.Body) -> str:
    for statement in syntax.statements_in(body):
        if isinstance(statement, syntax.If) and any(let in b.body for b in statement.branches):
            return ", unless every branch of its `if`, with an `else`, defines it"
    return ""


def _is_later(definition: Span, use: Span) -> bool:
    if definition.source.name != use.source.name:
        definition, use = definition.outermost, use.outermost
    return definition.source.name != use.source.name or definition.end >= use.end


def _line(definition: Span, use: Span) -> str:
    is_near = definition.source.name == use.source.name
    is_near |= not (definition.source.via or use.source.via)  # as from `--set`
    return f"line {definition.line}" + ("" if is_near else f" of `{definition.source.name}`")
