"""Matches the arguments of a `place` with the parameters of its part."""

from __future__ import annotations

from collections.abc import Mapping

from trussdsl.diagnostics import InputError, input_error
from trussdsl.language.messages import did_you_mean, duplicate, listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.syntax_errors import decimal_comma_hint
from trussdsl.language.statements.readers import as_reference
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.functions import check_signature
from trussdsl.language.values.placement import Word

_NAME_KINDS = {
    **dict.fromkeys(("node", "bar", "group"), "NODE"),
    **dict.fromkeys(("catalogue", "catalog"), "CATALOGUE"),
    **{word: word.upper() for word in ("material", "case", "scenario")},
    "part": "PLACE",
}


def check_parameters(part: syntax.Part) -> None:
    check_signature(part.word, part.parameters)
    for _, kind, default in part.parameters:
        if kind and kind.text.lower() not in _NAME_KINDS:
            hint = f"add a comma, or choose {listed(map(quoted, _NAME_KINDS))}"
            raise input_error(f"{quoted(kind.text)} is no kind of name", kind.span, hint)
        if kind and default:
            raise input_error("only a value can have a default", default.span)


def matched(place: syntax.Place, part: syntax.Part) -> dict[str, syntax.Expression]:
    words, title = [each.word.text for each in part.parameters], quoted(part.word.text)
    takes = f"{title} takes {listed(map(quoted, words), 'and') if words else 'no arguments'}"
    given: dict[str, syntax.Expression] = {}
    has_named = False
    for number, (key, value) in enumerate(place.arguments):
        has_named |= key is not None
        if key and key.text not in words:
            hint = did_you_mean(key.text, words) or takes
            raise input_error(f"{title} has no parameter {quoted(key.text)}", key.span, hint)
        if not key and has_named:
            hint = decimal_comma_hint(place.span) or "those without a name come first"
            raise input_error("this argument needs a name, as the one before has", value.span, hint)
        if not key and number >= len(words):
            hint = decimal_comma_hint(place.span) or takes
            raise input_error(f"this argument is one too many for {title}", value.span, hint)
        word = key.text if key else words[number]
        if word in given:
            raise InputError([duplicate(quoted(word), value.span, given[word].span, "given")])
        given[word] = value
    needed = (each.word.text for each in part.parameters if not each.default)
    if missing := [quoted(word) for word in needed if word not in given]:
        raise input_error(f"{title} needs {listed(missing, 'and')}", place.part.span, takes)
    return given


def names_given(
    evaluator: Evaluator, part: syntax.Part, given: Mapping[str, syntax.Expression]
) -> dict[Word, str]:
    """The model's names for the parameters that stand for nodes, groups and the like."""
    names: dict[Word, str] = {}
    for (_, word, _), written, _ in part.parameters:
        if written is None:
            continue
        kind = _NAME_KINDS.get(written.text.lower(), "NODE")
        reference = as_reference(evaluator, given[word], kind)
        if reference is None:
            message = f"{quoted(word)} must be the name of a {written.text.lower()}"
            raise input_error(message, given[word].span)
        names[kind, word] = reference.name
    return names
