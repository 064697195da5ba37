"""Runs statements in their order: through loops, branches and placed parts, and past errors."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from trussdsl.diagnostics import InputError, Span, input_error
from trussdsl.language.draft import Block, Draft
from trussdsl.language.parsing import syntax
from trussdsl.language.statements import branches
from trussdsl.language.statements.parts import Parts, Placer
from trussdsl.language.statements.positions import Mover
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.functions import key_of
from trussdsl.language.values.sequences import read_runs

_TOP_LEVEL = ("FILE",), "at the top level"
STRUCTURE = ("FILE", "GROUP", "BARS"), "at the top level, in a `group` or in `bars`"
LOADING = ("CASE", "SCENARIO"), "in a `case` or a `scenario` without `=`"

# The kinds of block in which a statement may stand. One that is not listed may stand in any.
PLACES: dict[str, tuple[tuple[str, ...], str]] = {
    "TRUSS": _TOP_LEVEL,
    "UNITS": _TOP_LEVEL,
    "DISPLAY": _TOP_LEVEL,
    "ACCEPT": _TOP_LEVEL,
    "MINIMISE": _TOP_LEVEL,
    "VARY": _TOP_LEVEL,
    "MATERIAL": _TOP_LEVEL,
    "CATALOGUE": _TOP_LEVEL,
    "CASE": _TOP_LEVEL,
    "SCENARIO": _TOP_LEVEL,
    "NODE": STRUCTURE,
    "BAR": STRUCTURE,
    "CONNECT": STRUCTURE,
    "BARS": STRUCTURE,
    "SUPPORT": STRUCTURE,
    "MASS": STRUCTURE,
    "BRACED": STRUCTURE,
    "GROUP": (("FILE", "BARS"), "at the top level or in `bars`"),
    "SECTION": (("CATALOGUE",), "in a `catalogue`"),
    "LOAD": LOADING,
    "SELFWEIGHT": LOADING,
    "SETTLE": LOADING,
    "HEAT": LOADING,
    **dict.fromkeys(("SHORTEN", "WIND", "ICE", "TRAIN", "PATTERN"), LOADING),
    "COMBINE": _TOP_LEVEL,
}


class Flow:
    """A subclass adds what each other kind of statement does."""

    def __init__(self, evaluator: Evaluator, parts: Parts, draft: Draft) -> None:
        self.draft = draft
        self._evaluator = evaluator
        self._parts = parts
        self._placer = Placer(parts, evaluator)
        self._mover = Mover()
        self._failed: set[Span] = set()  # statements not to run again on later passes
        self._loop_depth = 0
        self._by_type: dict[type, Callable[[Any, Block], None]] = {
            syntax.Let: lambda statement, _: evaluator.define(statement),
            syntax.Function: lambda statement, _: evaluator.define_function(statement),
            syntax.Loop: self._loop,
            syntax.If: self._if,
            syntax.Branch: self._stray_else,
            syntax.Part: lambda statement, _: self._refuse_block(statement.keyword),
            syntax.Place: self._place,
            syntax.Require: self._require,
        }

    def new_bar_block(self, kind: str, parent: Block | None) -> Block:
        self.draft.bar_blocks.append(Block(kind, parent))
        return self.draft.bar_blocks[-1]

    def run(self, body: syntax.Body, block: Block) -> None:
        placement = self._evaluator.placement
        for statement in body:
            if statement.span in self._failed or self._evaluator.report.full:
                block.is_spoilt = True
                continue
            try:
                place = PLACES.get(statement.keyword.type)
                if place and block.kind not in place[0]:
                    message = f"`{statement.keyword.text}` belongs {place[1]}"
                    raise input_error(message, statement.keyword.span)
                self._by_type[type(statement)](statement, block)
                if placement:
                    self._mover.note(statement, placement)
            except InputError as error:
                self._evaluator.report.add(*error.diagnostics)
                block.is_spoilt = True
                self._give_up(statement)

    def _give_up(self, statement: syntax.Statement) -> None:
        """Note what the statement would have defined, so that its absence is no further error."""
        evaluator, draft = self._evaluator, self.draft
        self._failed.add(statement.span)
        if isinstance(statement, syntax.Function):
            evaluator.excuse(key_of(statement.word.text))
        is_open = isinstance(statement, syntax.Let | syntax.If | syntax.Branch | syntax.Place)
        for lost in self._parts.reach((statement,)):
            if isinstance(lost, syntax.Vary) or (is_open and isinstance(lost, syntax.Let)):
                evaluator.excuse(lost.name.word)
            if isinstance(lost, syntax.Place):
                self._give_up_part(lost)
            draft.lost_keywords.add(
                "BAR" if isinstance(lost, syntax.Connect) else lost.keyword.type
            )
            namespace = draft.namespaces.get(lost.keyword.type)
            if namespace and isinstance(lost, syntax.Definition | syntax.Node | syntax.Combination):
                namespace.lost_words.add(lost.name.word)

    def _give_up_part(self, place: syntax.Place) -> None:
        part = self._parts.definitions.get(place.part.text)
        if place.name:
            self._evaluator.excuse(f"{place.name.word}.")
        for parameter in part.parameters if part else ():
            self._evaluator.excuse(parameter.word.text)
        if part is None:  # it might have defined anything
            self._evaluator.excuses_all |= not place.name
            self.draft.nodes.is_incomplete = True
            self.draft.lost_keywords.update(("NODE", "BAR"))

    def _run_scoped(self, body: syntax.Body, block: Block) -> Block:
        self._evaluator.open_scope()
        self.run(body, block)
        self._evaluator.close_scope()
        return block

    def _refuse_loop(self, keyword: syntax.Token) -> None:
        if self._loop_depth:
            raise input_error(f"`{keyword.text}` cannot stand in a loop", keyword.span)

    def _refuse_block(self, keyword: syntax.Token) -> None:
        if self._evaluator.depth:
            message = f"`{keyword.text}` belongs at the top level, outside any block"
            hint = "so does the `use` of its file" if keyword.span.source.via else None
            raise input_error(message, keyword.span, None if self._evaluator.placement else hint)

    def _loop(self, loop: syntax.Loop, block: Block) -> None:
        evaluator, variable = self._evaluator, loop.variable
        if variable.text[0] in "0123456789":
            raise input_error("the name of a parameter cannot begin with a digit", variable.span)
        with evaluator.fixed("the values of a loop"):
            runs = read_runs(evaluator, loop.values)
            values = [value for run in runs for value in run.values(evaluator)]
        sets_bar_properties = block.kind in STRUCTURE[0] and self._parts.sets_properties(loop)
        self._loop_depth += 1
        for value in values:
            evaluator.open_scope()
            evaluator.bind(variable.text, value, variable.span)
            inner = self.new_bar_block(block.kind, block) if sets_bar_properties else block
            self.run(loop.body, inner)
            evaluator.close_scope()
        self._loop_depth -= 1

    def _if(self, statement: syntax.If, block: Block) -> None:
        if branch := branches.chosen_branch(self._evaluator, statement):
            branches.warn_of_lost_changes(self._evaluator, branch)
            with branches.branch_scope(self._evaluator, statement):
                self.run(branch.body, self._block_of(branch, block))

    def _stray_else(self, statement: syntax.Branch, block: Block) -> None:
        hint = "it comes straight after the `}` of an `if` or an `else if`"
        raise input_error("this `else` follows no `if`", statement.keyword.span, hint)

    def _place(self, statement: syntax.Place, block: Block) -> None:
        loop_depth = self._loop_depth
        try:
            with self._placer.placed(statement) as part:
                self.run(part.body, self._block_of(part, block))
        except branches.Unmet as error:
            self._loop_depth = loop_depth
            raise InputError(error.diagnostics) from None

    def _require(self, statement: syntax.Require, block: Block) -> None:
        try:
            if fault := branches.unmet(self._evaluator, statement)[0]:
                raise InputError([fault])
        except InputError as error:
            if self._evaluator.placement:
                raise branches.Unmet(*error.diagnostics) from None
            raise

    def _block_of(self, owner: syntax.Branch | syntax.Part, around: Block) -> Block:
        """Its properties hold for its bars; or, if it has none, for the block around it."""
        parts = self._parts
        if around.kind in STRUCTURE[0] and parts.sets_properties(owner) and parts.has_bars(owner):
            block = self.new_bar_block(around.kind, around)
            block.is_see_through = True
            return block
        return around
