"""Runs the statements of a syntax tree, and collects what they define in a draft."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from trussdsl.diagnostics import InputError, Span, input_error
from trussdsl.language.draft import (
    BarDraft,
    Block,
    ConnectDraft,
    Draft,
    NodeDraft,
    Reference,
    ScenarioDraft,
)
from trussdsl.language.limits.kinds import is_for_bars, read_limit
from trussdsl.language.messages import Excess, already_reported, duplicate, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.sizes import MAX_SECTIONS
from trussdsl.language.statements import actions
from trussdsl.language.statements.combinations import read_terms
from trussdsl.language.statements.flow import LOADING, STRUCTURE, Flow
from trussdsl.language.statements.load_settings import block_kind
from trussdsl.language.statements.loads import read_spread, read_target
from trussdsl.language.statements.masses import MassReader
from trussdsl.language.statements.objective import read_minimise
from trussdsl.language.statements.parts import Parts, kind_of, reopens_group
from trussdsl.language.statements.presentation import read_accept, read_display
from trussdsl.language.statements.properties import set_property
from trussdsl.language.statements.reopening import Reopening, reopen_groups
from trussdsl.language.statements.varying import Varier
from trussdsl.language.stock import definitions
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.sequences import read_vector
from trussdsl.model.units import LENGTH


def unroll(
    body: syntax.Body, parts: Parts, evaluator: Evaluator, varier: Varier, draft: Draft
) -> Draft:
    """Errors go to the evaluator's report, and leave gaps that the draft knows of."""
    unroller = _Unroller(body, parts, evaluator, varier, draft)
    for statement in syntax.statements_in(body):  # even in a loop that makes no passes
        if isinstance(statement, syntax.Todo):
            message = f"still to be filled in: {statement.text}"
            evaluator.report.error(message, statement.span, "then remove this `todo`")
            unroller.draft.excuse_gaps()
    try:
        unroller.run(body, unroller.new_bar_block("FILE", None))
    except Excess as excess:
        raise InputError([excess.diagnostic]) from None
    unroller.finish()
    return unroller.draft


class _Unroller(Flow):
    def __init__(
        self, body: syntax.Body, parts: Parts, evaluator: Evaluator, varier: Varier, draft: Draft
    ) -> None:
        super().__init__(evaluator, parts, draft)
        self._case_words = {
            statement.name.word
            for statement in syntax.statements_in(body)
            if isinstance(statement, syntax.Definition | syntax.Combination)
            and statement.keyword.type == "CASE"
        }
        self._masses = MassReader(body, evaluator, self._case_words)
        self._declared: dict[str, Span] = {}
        self._reopenings: list[Reopening] = []
        self._section_count = 0
        self._by_type |= {
            syntax.Title: self._title,
            syntax.Todo: self._todo,
            syntax.Units: self._units,
            syntax.Display: self._display,
            syntax.Accept: self._accept,
            syntax.Minimise: self._minimise,
            syntax.Vary: lambda statement, _: varier.define(statement),
            syntax.Property: self._property,
            syntax.Definition: self._definition,
            syntax.Bars: self._bars,
            syntax.Node: self._node,
            syntax.Bar: self._bar,
            syntax.Connect: self._connect,
            syntax.Support: self._support,
            syntax.Load: self._into_block(actions.read_load),
            syntax.Spread: self._into_block(read_spread),
            syntax.Selfweight: self._into_block(actions.read_selfweight),
            syntax.Settlement: self._into_block(actions.read_settlement),
            syntax.Straining: self._into_block(actions.read_straining),
            syntax.Braced: self._braced,
            syntax.Mass: self._mass,
            syntax.Combination: self._combination,
            syntax.Limit: self._limit,
        }

    def finish(self) -> None:
        self._mover.move(self.draft, self._evaluator.report)
        if self._reopenings:
            reopen_groups(self._reopenings, self.draft, self._evaluator.report)

    def _into_block(
        self, read: Callable[[Any, Evaluator, Block], None]
    ) -> Callable[[Any, Block], None]:
        return lambda statement, block: read(statement, self._evaluator, block)

    def _reference(self, name: syntax.Name, kind: str = "NODE") -> Reference:
        return Reference(self._evaluator.label(name, kind), name.span)

    def _declare_once(self, statement: syntax.Statement, block: Block) -> None:
        keyword, word, span = statement.keyword
        self._refuse_loop(statement.keyword)
        if keyword in self._declared:
            raise InputError([duplicate(f"`{word}`", span, self._declared[keyword], "given")])
        self._declared[keyword] = span

    def _units(self, statement: syntax.Units, block: Block) -> None:
        self._declare_once(statement, block)
        self._refuse_block(statement.keyword)

    def _title(self, statement: syntax.Title, block: Block) -> None:
        self._declare_once(statement, block)
        self.draft.title = statement.text

    def _display(self, statement: syntax.Display, block: Block) -> None:
        self._refuse_loop(statement.keyword)
        read_display(statement, self.draft)

    def _accept(self, statement: syntax.Accept, block: Block) -> None:
        self._refuse_loop(statement.keyword)
        read_accept(statement, self.draft, self._evaluator.report)

    def _minimise(self, statement: syntax.Minimise, block: Block) -> None:
        self._declare_once(statement, block)
        read_minimise(statement, self.draft)

    def _todo(self, statement: syntax.Todo, block: Block) -> None:
        block.is_spoilt = True

    def _property(self, statement: syntax.Property, block: Block) -> None:
        uses = self._evaluator.varied_uses
        set_property(self._evaluator, statement, block)
        self.draft.has_varied_bars |= (
            self._evaluator.varied_uses > uses and block.kind in STRUCTURE[0]
        )

    def _definition(self, statement: syntax.Definition, parent: Block) -> None:
        kind, draft = statement.keyword.type, self.draft
        name, span = self._reference(statement.name, kind_of(kind))
        if kind == "SECTION":  # its catalogue tells it from others
            name = self._evaluator.name(statement.name)
        elif reopens_group(statement):
            self._reopen(Reference(name, span), statement.body)
            return
        namespace = parent.sections if kind == "SECTION" else draft.namespaces[kind]
        namespace.claim(name, span)
        if kind == "GROUP":
            self._group(name, span, statement.body, parent)
            return
        if kind == "CATALOGUE" and self._section_count > MAX_SECTIONS:
            raise already_reported()
        with nullcontext() if kind in LOADING[0] else self._evaluator.fixed(f"a {kind.lower()}"):
            block = self._run_scoped(statement.body, Block(kind))
        self._section_count += len(block.areas) + len(block.sections.items) + len(block.stock)
        if kind == "CATALOGUE" and self._section_count > MAX_SECTIONS:
            raise definitions.too_many_sections(span)
        if kind == "CASE":
            draft.cases.items[name] = block
        elif kind == "SCENARIO":
            draft.scenarios.items[name] = ScenarioDraft([], block)
        elif block.is_spoilt:
            raise already_reported()
        elif kind == "MATERIAL":
            draft.materials.items[name] = definitions.make_material(name, span, block)
        elif kind == "SECTION":
            parent.sections.items[name] = definitions.make_section(name, span, block)
        else:
            draft.catalogues.items[name] = definitions.make_catalogue(
                name, span, block, self._evaluator.report
            )

    def _group(self, name: str, span: Span, body: syntax.Body, parent: Block) -> None:
        if parent.group is not None:
            hint = "a bar belongs to one group at most"
            raise input_error(f"this group is inside group {quoted(parent.group)}", span, hint)
        block = self.new_bar_block("GROUP", parent)
        block.group = name
        draft = self.draft
        before = len(draft.bars), len(draft.connects)
        self._run_scoped(body, block)
        if (len(draft.bars), len(draft.connects)) == before and "BAR" not in draft.lost_keywords:
            hint = "put a `bar` in it; a loop such as `1..0` makes no passes"
            self._evaluator.report.error(f"group {quoted(name)} has no bars", span, hint)

    def _reopen(self, group: Reference, body: syntax.Body) -> None:
        block = self._run_scoped(body, self.new_bar_block("GROUP", None))
        placement = self._evaluator.placement
        self._reopenings.append(Reopening(group, block, placement.depth if placement else 0))

    def _bars(self, statement: syntax.Bars, parent: Block) -> None:
        self._run_scoped(statement.body, self.new_bar_block("BARS", parent))

    def _node(self, statement: syntax.Node, block: Block) -> None:
        nodes, name = self.draft.nodes, self._evaluator.label(statement.name)
        nodes.claim(name, statement.name.span)
        uses = self._evaluator.varied_uses
        position = read_vector(self._evaluator, statement.position, LENGTH, "a coordinate")
        if placement := self._evaluator.placement:
            self._mover.add_node(name, placement)
            if placement.varied:
                self._evaluator.reach(name, placement.varied, statement.span)
        if self._evaluator.varied_uses > uses:
            self.draft.varied_nodes.append(name)
        nodes.items[name] = NodeDraft(len(nodes.items), position, statement.position.span)

    def _bar(self, statement: syntax.Bar, block: Block) -> None:
        name = None
        if statement.name:
            name = self._evaluator.label(statement.name)
            self.draft.bar_names.claim(name, statement.name.span)
        start, end = self._reference(statement.start), self._reference(statement.end)
        self.draft.bars.append(BarDraft(name, start, end, block, statement.span))

    def _connect(self, statement: syntax.Connect, block: Block) -> None:
        with self._evaluator.fixed("`connect within`"):
            reach = self._evaluator.positive(statement.reach, LENGTH, "this distance")
        among = [read_target(target, self._evaluator) for target in statement.among]
        place = len(self.draft.bars)
        self.draft.connects.append(ConnectDraft(reach, among, block, place, statement.span))

    def _support(self, statement: syntax.Support, block: Block) -> None:
        actions.read_support(statement, self._evaluator, self.draft)

    def _braced(self, statement: syntax.Braced, block: Block) -> None:
        self.draft.braced += map(self._reference, statement.nodes)

    def _mass(self, statement: syntax.Mass, block: Block) -> None:
        self._masses.read(statement, self.draft)

    def _combination(self, statement: syntax.Combination, block: Block) -> None:
        keyword, value = statement.keyword.type, statement.value
        name, span = self._reference(statement.name, kind_of(keyword))
        self.draft.namespaces[keyword].claim(name, span)
        if keyword == "COMBINE":
            assert isinstance(value, syntax.Name)  # by the grammar
            terms, kind = [], block_kind(value)
        else:
            terms = read_terms(self._evaluator, value, self._case_words)
            kind = "CASE_SUM" if keyword == "CASE" else "COMBINATION"
        properties = self._run_scoped(statement.body, Block(kind))
        if keyword == "CASE":
            properties.terms = terms
            self.draft.cases.items[name] = properties
        else:
            self.draft.scenarios.items[name] = ScenarioDraft(terms, properties)

    def _limit(self, statement: syntax.Limit, block: Block) -> None:
        uses = self._evaluator.varied_uses
        read_limit(statement, self._evaluator, block, self.draft)
        self.draft.has_varied_bars |= self._evaluator.varied_uses > uses and is_for_bars(statement)
