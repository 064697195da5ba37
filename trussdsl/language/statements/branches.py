"""Chooses the branch of an `if`, and checks a `require`."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from trussdsl.diagnostics import Diagnostic
from trussdsl.language.messages import quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.values.conditions import holds
from trussdsl.language.values.evaluator import Evaluator


class Unmet(Exception):
    """A part's `require` fails, so the rest of the part is not read."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        self.diagnostics = diagnostics


def chosen_branch(evaluator: Evaluator, statement: syntax.If) -> syntax.Branch | None:
    with evaluator.fixed("an `if`, which decides what the model consists of"):
        for branch in statement.branches:
            if branch.condition is None or holds(evaluator, branch.condition):
                return branch
    return None


@contextlib.contextmanager
def branch_scope(evaluator: Evaluator, statement: syntax.If) -> Iterator[None]:
    """A `let` that every branch has, and that hides no other, outlasts it."""
    evaluator.open_scope()
    yield
    own, lasting = evaluator.innermost(), {}
    if own and (words := common_words(statement)):
        lasting = {
            name: binding
            for name, binding in own.items()
            if name.partition("[")[0] in words and not evaluator.hides_another(name)
        }
    evaluator.close_scope()
    for name, binding in lasting.items():
        evaluator.add(name, binding)


def common_words(statement: syntax.If) -> set[str]:
    """The parameters that are defined whichever way it goes."""
    if statement.branches[-1].condition:
        return set()
    return set.intersection(*(_defined(branch.body) for branch in statement.branches))


def warn_of_lost_changes(evaluator: Evaluator, branch: syntax.Branch) -> None:
    """After `let d = 1`, whoever writes `if big { let d = 2 }` expects `d` to change."""
    for place, let in enumerate(branch.body):
        if type(let) is not syntax.Let or let.name.word not in evaluator.bindings:
            continue
        word = let.name.word
        is_lost = not evaluator.bindings[word].gives_way and not let.name.indices
        if is_lost and word not in syntax.words_in(branch.body[place + 1 :]):
            message = f"this {quoted(word)} ends with its block; the one outside stays as it is"
            hint = "define it only in the branches: in each of them, with an `else`"
            evaluator.report.warn(message, let.name.span, hint, "no_effect")


def unmet(evaluator: Evaluator, statement: syntax.Require) -> tuple[Diagnostic | None, bool]:
    """The error if it fails, and whether that depends on the shape."""
    with evaluator.tracing() as varied:
        if holds(evaluator, statement.condition):
            return None, bool(varied)
    condition = statement.condition
    message = statement.text or f"{quoted(syntax.written(condition.span))} does not hold"
    names = dict.fromkeys(syntax.words_in(condition))
    values = [
        f"{quoted(name)} is {evaluator.system.shown(binding.value)}"
        for name in names
        if (binding := evaluator.bindings.get(name)) and binding.value
    ]
    return Diagnostic(message, condition.span, ", ".join(values[:5]) or None), bool(varied)


def _defined(body: syntax.Body) -> set[str]:
    words = {each.name.word for each in body if isinstance(each, syntax.Let)}
    return words.union(*(common_words(each) for each in body if isinstance(each, syntax.If)))
