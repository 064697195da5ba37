"""Counts what loops and parts would make, to refuse too large a model before making it."""

from __future__ import annotations

import contextlib

from trussdsl.diagnostics import InputError, Span
from trussdsl.language.messages import Excess
from trussdsl.language.parsing import syntax
from trussdsl.language.sizes import CHARACTERS_PER_STEP, MAX_STEPS, OPERATIONS_PER_STEP
from trussdsl.language.statements.branches import (
    Unmet,
    branch_scope,
    chosen_branch,
    common_words,
    unmet,
)
from trussdsl.language.statements.parts import Parts, Placer
from trussdsl.language.statements.varying import Varier
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.functions import key_of
from trussdsl.language.values.sequences import read_runs

# The statements that hold others, or decide how many there are.
_RUN = frozenset(
    {syntax.Let, syntax.Vary, syntax.Function, syntax.Require, syntax.If, syntax.Place}
    | {syntax.Loop, syntax.Definition, syntax.Bars, syntax.Combination}
)


def check_size(body: syntax.Body, parts: Parts, evaluator: Evaluator) -> None:
    """Other errors are passed over: unrolling finds them, and stops at the same places."""
    try:
        _Counter(parts, evaluator).count(body, 1, None)
    except Excess as excess:
        raise InputError([excess.diagnostic]) from None


class _Counter:
    def __init__(self, parts: Parts, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._varier = Varier(evaluator, {})
        self._placer = Placer(parts, evaluator)
        self._steps = 0.0
        self._failed: set[Span] = set()
        self._is_uniform: dict[Span, bool] = {}
        self._has_functions = False
        self._called: dict[Span, list[str]] = {}  # the functions of each statement

    def count(self, body: syntax.Body, repeats: float, loop: Span | None) -> None:
        for statement in body:
            span = statement.span
            self._add(repeats * self._size(statement), loop or span)
            if type(statement) in _RUN and span not in self._failed:
                try:
                    self._run(statement, repeats, loop)
                except InputError:
                    self._failed.add(span)

    def _run(self, statement: syntax.Statement, repeats: float, loop: Span | None) -> None:
        evaluator = self._evaluator
        if isinstance(statement, syntax.Let):
            evaluator.define(statement)
        elif isinstance(statement, syntax.Loop):
            self._count_loop(statement, repeats)
        elif isinstance(statement, syntax.Definition | syntax.Bars | syntax.Combination):
            evaluator.open_scope()
            self.count(statement.body, repeats, loop)
            evaluator.close_scope()
        elif isinstance(statement, syntax.Vary):
            self._varier.define(statement)
        elif isinstance(statement, syntax.Function):
            self._has_functions = True
            evaluator.define_function(statement)
        elif isinstance(statement, syntax.If):
            self._count_if(statement, repeats, loop)
        elif isinstance(statement, syntax.Place):
            with contextlib.suppress(Unmet), self._placer.placed(statement) as part:
                self._add(repeats * self._size(part), statement.span)
                self.count(part.body, repeats, None)
        elif isinstance(statement, syntax.Require) and evaluator.placement:
            fault, depends_on_shape = unmet(evaluator, statement)
            if fault and not depends_on_shape:
                raise Unmet

    def _size(self, statement: syntax.Statement) -> float:
        """Without its blocks, but with the work of the functions that it calls."""
        span = statement.span
        size = 1.0 + (span.end - span.start) // CHARACTERS_PER_STEP
        if type(statement) is syntax.If:
            return sum(map(self._size, statement.branches))
        if self._has_functions and type(statement) is not syntax.Function:
            if span not in self._called:
                calls = syntax.calls_in(statement)
                self._called[span] = [key_of(call.function.text) for call in calls]
            for key in self._called[span]:
                if (binding := self._evaluator.bindings.get(key)) and binding.function:
                    size += binding.function.steps / OPERATIONS_PER_STEP
        return size

    def _count_if(self, statement: syntax.If, repeats: float, loop: Span | None) -> None:
        if statement.span not in self._is_uniform:
            self._is_uniform[statement.span] = _is_plain(statement)
        if self._is_uniform[statement.span]:
            bodies = (syntax.statements_in(branch.body) for branch in statement.branches)
            longest = max(sum(map(self._size, body)) for body in bodies)
            self._add(repeats * longest, loop or statement.span)
        elif branch := chosen_branch(self._evaluator, statement):
            with branch_scope(self._evaluator, statement):
                self.count(branch.body, repeats, loop)

    def _count_loop(self, loop: syntax.Loop, repeats: float) -> None:
        if loop.span not in self._is_uniform:
            self._is_uniform[loop.span] = _passes_are_equally_long(loop)
        is_uniform = self._is_uniform[loop.span]
        with self._evaluator.fixed("a loop"):
            runs = read_runs(self._evaluator, loop.values)
        passes = sum(run.size for run in runs)
        self._add(repeats * passes, loop.values.span)
        for value in (value for run in runs for value in run.values(self._evaluator)):
            self._evaluator.open_scope()
            self._evaluator.bind(loop.variable.text, value, loop.variable.span)
            self.count(loop.body, repeats * passes if is_uniform else repeats, loop.values.span)
            self._evaluator.close_scope()
            if is_uniform:
                break

    def _add(self, steps: float, span: Span) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            message = (
                f"the model unrolls to more than the limit of {MAX_STEPS:,} statements and passes"
            )
            raise Excess(message, span, "check the ends and steps of the loops")


def _is_plain(statement: syntax.If) -> bool:
    """Whether its longest branch can stand for it, with no need to know which is taken."""
    deep = syntax.Loop | syntax.Place | syntax.Vary | syntax.Function | syntax.Require
    inner = syntax.statements_in((statement,))
    return not common_words(statement) and not any(isinstance(each, deep) for each in inner)


def _passes_are_equally_long(loop: syntax.Loop) -> bool:
    """Whether nothing inside that repeats depends on this one's variable: one pass tells all."""
    varying = {loop.variable.text}
    for statement in syntax.statements_in(loop.body):
        # Each pass of these may define a name for later loops.
        if isinstance(statement, syntax.Vary | syntax.Place | syntax.Function):
            return False
        if isinstance(statement, syntax.Let) and not varying.isdisjoint(syntax.words_in(statement)):
            varying.add(statement.name.word)
        elif isinstance(statement, syntax.Loop) and varying & {*syntax.words_in(statement.values)}:
            return False
        elif isinstance(statement, syntax.If) and not _is_plain(statement):
            conditions = tuple(each.condition for each in statement.branches)
            if varying & {*syntax.words_in(conditions)}:
                return False
    return True
