"""Which properties each kind of block has."""

from __future__ import annotations

from contextlib import nullcontext

from trussdsl.diagnostics import InputError, input_error
from trussdsl.language.draft import Block
from trussdsl.language.messages import duplicate, listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.spelling import misspelt
from trussdsl.language.statements.bar_settings import OF_BARS
from trussdsl.language.statements.joint_settings import OF_JOINTS
from trussdsl.language.statements.load_settings import OF_LOADING, OWNERS
from trussdsl.language.statements.objective import OF_OBJECTIVE
from trussdsl.language.statements.project import OF_PROJECT
from trussdsl.language.statements.readers import (
    Reader,
    choice,
)
from trussdsl.language.statements.stock_settings import ADVICE, OF_STOCK
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.items import AXES


def set_property(evaluator: Evaluator, statement: syntax.Property, block: Block) -> None:
    word, span = statement.keyword.text, statement.keyword.span
    readers = READERS.get(block.kind, {})
    key = _KEYS.get(word.lower())
    if key in OF_MODEL:
        while block.is_see_through and block.parent:
            block = block.parent
        if block.kind != "FILE" or block.parent:
            raise input_error(f"`{key}` belongs at the top level, outside any loop", span)
        readers = OF_MODEL
    if key is None or key not in readers:
        evaluator.excuse(word)  # it may be a `let` without the keyword
        raise _unknown_property(statement.keyword, block.kind)
    is_repeatable = (block.kind, key) == ("CATALOGUE", "section")
    if key in block.keys and not is_repeatable:
        raise InputError([duplicate(f"`{key}`", span, block.keys[key], "set")])
    block.keys[key] = span
    with evaluator.fixed(f"`{key}`") if key in _NEVER_VARIED else nullcontext():
        readers[key](evaluator, key, statement.value, block)


def is_property_of_bars(statement: syntax.Statement) -> bool:
    return statement.keyword.type == "KEY" and _KEYS.get(statement.keyword.text.lower()) in _OF_BARS


_NEVER_VARIED = ("section", *OF_OBJECTIVE)
_OF_BARS: dict[str, Reader] = {**OF_BARS, "optional": choice("true", "false")}
OF_MODEL: dict[str, Reader] = {
    **OF_PROJECT,
    **OF_OBJECTIVE,
    **OF_JOINTS,
    "stability": choice("none", hint="it is on by default; for a margin: `limit stability >= 3`"),
    "crossings": choice("true", "false"),
    "up": choice(*AXES, hint="name the axis that points up; gravity acts against it"),
}
READERS: dict[str, dict[str, Reader]] = {
    "FILE": _OF_BARS,
    "GROUP": _OF_BARS,
    "BARS": _OF_BARS,
    **OF_LOADING,
    **OF_STOCK,
}
_KEYS = {key.lower(): key for readers in (*READERS.values(), OF_MODEL) for key in readers}
_KEYS["catalog"] = "catalogue"


def _unknown_property(key: syntax.Token, kind: str) -> InputError:
    readers = READERS[kind]
    owner = "bars" if readers is _OF_BARS else OWNERS.get(kind, f"a {kind.lower()}")
    hint = f"the properties of {owner} are {listed(map(quoted, readers), 'and')}"
    if (readers is _OF_BARS or kind in OF_LOADING) and key.text.lower() not in _KEYS:
        hint = f"to define a parameter, put `let` before it; {hint}"
    message = f"{quoted(key.text)} is not a property of {owner}"
    known = [*readers, *OF_MODEL] if kind == "FILE" else [*readers]
    advice = ADVICE.get(kind, {}).get(key.text.lower())
    return input_error(message, key.span, advice or misspelt(key.text, known) or hint)
