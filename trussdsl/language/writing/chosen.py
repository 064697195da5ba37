"""Edits a model's text into that of one truss: the chosen shape, or the chosen layout."""

from __future__ import annotations

import os
import re
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence

from trussdsl.diagnostics import Source, Span
from trussdsl.language.limits.kinds import is_for_bars
from trussdsl.language.messages import Report
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.lexer import Lexer
from trussdsl.language.parsing.names import families_of, put_together, taken_apart
from trussdsl.language.parsing.parser import parse_expression
from trussdsl.language.reader import parse_model
from trussdsl.language.source import SetSource
from trussdsl.language.statements.branches import branch_scope, chosen_branch
from trussdsl.language.statements.flow import PLACES
from trussdsl.language.statements.parts import Parts, Placer, reopens_group
from trussdsl.language.statements.properties import is_property_of_bars
from trussdsl.language.statements.uses import UsedFiles, with_used_files
from trussdsl.language.statements.varying import Varier
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.quantities import UnitSystem
from trussdsl.language.values.sequences import read_runs
from trussdsl.language.writing.filling import Filler
from trussdsl.language.writing.formatter import format_source
from trussdsl.language.writing.relocating import moved_stock_lists, relocated
from trussdsl.model.items import Bar, Model

_BLOCKS = syntax.Definition | syntax.Bars | syntax.Combination
_SETTINGS = syntax.Property | syntax.Let | syntax.Function | syntax.Require
_GONE = "\0"  # in place of a statement; no source has it
_GONE_LINE = re.compile(r"^[ \t]*\0[ \t\0,]*\n", re.MULTILINE)


def chosen_text(model: Model, chosen: Model, path: str) -> str:
    """`path` is where it will be kept. Used files are copied in only if one of them changes."""
    original, *others = model.sources
    files = UsedFiles({each.name: each.text for each in others})
    parameters = original.parameters if isinstance(original, SetSource) else {}
    for inlined in (None, files):
        source = Source(path, relocated(original, os.path.dirname(path), inlined))
        if source.text != original.text:  # its bars are found by their places
            model = parse_model(source.text, path, parameters, files)
        editor = _Editor(model, chosen, source, parameters, files)
        text = editor.text()
        if not editor.changes_used_file:
            break
    return format_source(Source(path, text)) if model.layout else text


class _Editor:
    """Runs the statements. A loop, an `if` or a part in which anything changes is written out."""

    def __init__(
        self,
        model: Model,
        chosen: Model,
        source: Source,
        parameters: Mapping[str, str],
        files: UsedFiles,
    ) -> None:
        self.changes_used_file = False
        self._source, self._model = source, model
        self._body = with_used_files(source, files)[0]
        overrides = {name: parse_expression(Source(name, x)) for name, x in parameters.items()}
        system = UnitSystem.declared_in(self._body, Report())
        self._evaluator = Evaluator(self._body, system, overrides, Report())
        values = {}
        if shape := chosen.variation:
            values = {v.name: x for v, x in zip(shape.variables, shape.values, strict=True)}
        self._varier = Varier(self._evaluator, values)
        self._parts = Parts(self._body, Report())
        self._placer = Placer(self._parts, self._evaluator)
        self._filler = Filler(self._evaluator)
        self._written: dict[tuple[int, ...], deque[Bar]] = defaultdict(deque)
        for bar in model.bars:
            assert bar.span
            self._written[_route(bar.span)].append(bar)
        self._bars = {bar.name for bar in chosen.bars}
        self._groups = {bar.group for bar in chosen.bars if bar.group}
        self._families = {family for group in self._groups for family in families_of(group)}
        self._pairs = {frozenset(self._ends(chosen, bar)) for bar in chosen.bars}
        self._positions = {node.name: node.position for node in chosen.nodes}
        self._gone = {node.name for node in model.nodes} - set(self._positions)
        self._braces: dict[str, dict[int, int]] = {}  # by file
        self._changes = 0
        self._group: str | None = None
        self._hoisted: list[str] = []
        self._aside: list[str] | None = None  # what cannot stand in the `bars` that is being added
        self._seen_gaps: set[tuple[str, int]] = set()

    def text(self) -> str:
        text = self._run(self._body, Span(self._source, 0, len(self._source.text)))[0]
        return re.sub(r"(?<=\S) *\0(?= *\})|\0 *,? *", "", _GONE_LINE.sub("", text))

    def _run(self, body: syntax.Body, inside: Span) -> tuple[str, bool]:
        """The text of a block, and whether more than settings is left of it."""
        source, start, end = inside
        parts, has_content = [], False
        for statement in body:
            changes = self._changes
            edited = self._statement(statement)
            if self._aside is not None and _is_top_level(statement):
                self._aside.append(edited)
                edited = ""
            if statement.span.source is source:
                parts += [self._gap(Span(source, start, statement.span.start)), edited or _GONE]
                start = self._whole(statement).end
            elif self._filler.is_open:
                parts.append(f"\n{edited}\n")
            else:  # its `use` stays
                self.changes_used_file |= changes != self._changes
            is_setting = isinstance(statement, _SETTINGS) or is_for_bars(statement)
            has_content |= bool(edited) and not is_setting
        return "".join([*parts, self._gap(Span(source, start, end))]), has_content

    def _gap(self, span: Span) -> str:
        """What is written out has its comments once; a part's stay in its definition."""
        gap, key = syntax.written(span), (span.source.name, span.start)
        if not self._filler.is_open:
            return gap
        is_elsewhere = key in self._seen_gaps or self._evaluator.placement
        comments = [] if is_elsewhere else re.findall("#.*", gap)
        self._seen_gaps.add(key)
        return " " + "\n".join(comments) + "\n"

    def _inside(self, statement: syntax.WithBody) -> Span:
        """Between its braces."""
        source, _, opening = statement.span
        if source.name not in self._braces:
            self._braces[source.name] = dict(_brace_pairs(source))
        while opening not in self._braces[source.name]:
            opening += 1
        return Span(source, opening + 1, self._braces[source.name][opening])

    def _whole(self, statement: syntax.Statement) -> Span:
        """With its blocks."""
        last = statement.branches[-1] if isinstance(statement, syntax.If) else statement
        if isinstance(last, syntax.WithBody) and _has_block(last):
            return statement.span._replace(end=self._inside(last).end + 1)
        return statement.span

    def _statement(self, statement: syntax.Statement) -> str:
        """Empty if it is left out."""
        if isinstance(statement, syntax.Part):
            return syntax.written(self._whole(statement))
        changes, filler = self._changes, self._filler
        self._changes += filler.needs_lost(statement)
        if isinstance(statement, syntax.Place):  # its arguments can be filled in where they are
            return self._written_out(statement, self._changes)
        if isinstance(statement, syntax.Loop | syntax.If):
            return self._written_out(statement, changes)
        if isinstance(statement, syntax.Let | syntax.Vary):
            return self._parameter(statement)
        if isinstance(statement, syntax.Function | syntax.Require):
            text = "" if filler.is_open else filler.filled(statement)
            if isinstance(statement, syntax.Function):
                self._evaluator.define_function(statement)
            return text
        if isinstance(statement, _BLOCKS) and _has_block(statement):
            return self._with_block(statement)
        edited = self._edited(statement)
        self._changes += edited is not None
        return filler.filled(statement, *self._moves(statement)) if edited is None else edited

    def _parameter(self, statement: syntax.Let | syntax.Vary) -> str:
        evaluator, filler = self._evaluator, self._filler
        name = evaluator.name(statement.name)
        if isinstance(statement, syntax.Vary):
            self._varier.define(statement)
            filler.keep(name)
        else:
            text = "" if filler.is_open else filler.filled(statement)
            was_unused = name in evaluator.unused_overrides
            evaluator.define(statement)
            if not was_unused or name in evaluator.unused_overrides:
                return text
        self._changes += 1
        value = evaluator.bindings[name].value
        assert value
        line = f"let {name} = {filler.literal(value)}"
        self._hoisted += [line] * filler.is_open
        return "" if filler.is_open else line

    def _written_out(self, statement: syntax.Loop | syntax.If | syntax.Place, changes: int) -> str:
        filler, is_outermost = self._filler, not self._filler.is_open
        # A `place` can stay in a loop that is written out, since its part is still there.
        may_stay = isinstance(statement, syntax.Place) and self._aside is None
        may_stay &= not self._evaluator.placement
        kept = filler.filled(statement) if may_stay else syntax.written(self._whole(statement))
        if is_outermost:
            filler.open()
        lines = "\n".join(self._passes(statement)).replace(_GONE, "").split("\n")
        if is_outermost:
            filler.close(is_written_out=changes != self._changes)
            lines, self._hoisted = [*self._hoisted, *lines], []
        if (is_outermost or may_stay) and changes == self._changes:
            return kept
        return "\n".join(filter(None, map(str.strip, lines))) + "\n" * ("#" in "".join(lines))

    def _passes(self, statement: syntax.Loop | syntax.If | syntax.Place) -> Iterator[str]:
        evaluator = self._evaluator
        if isinstance(statement, syntax.Place):
            with self._placer.placed(statement) as part:
                yield self._pass(part)
        elif isinstance(statement, syntax.If):
            if branch := chosen_branch(evaluator, statement):
                with branch_scope(evaluator, statement):
                    yield self._pass(branch)
        else:
            runs = read_runs(evaluator, statement.values)
            for value in [each for run in runs for each in run.values(evaluator)]:
                evaluator.open_scope()
                evaluator.bind(statement.variable.text, value, statement.variable.span)
                yield self._pass(statement)
                evaluator.close_scope()

    def _pass(self, owner: syntax.Loop | syntax.Branch | syntax.Part) -> str:
        """Properties that hold only for its own bars need a block around them."""
        if not (self._parts.sets_properties(owner) and self._parts.has_bars(owner)):
            return self._run(owner.body, self._inside(owner))[0]
        outer, aside = self._aside, list[str]()
        self._aside = aside if outer is None else outer
        text, has_content = self._run(owner.body, self._inside(owner))
        self._aside = outer
        return "\n".join([f"bars {{\n{text}\n}}" * has_content, *aside])

    def _with_block(self, statement: _BLOCKS) -> str:
        inside, kind = self._inside(statement), statement.keyword.type
        head, outer = self._filler.filled(statement), (self._group, self._aside)
        changes, self._aside = self._changes, None
        if isinstance(statement, syntax.Definition) and kind == "GROUP":
            self._group = self._evaluator.label(statement.name)
        self._evaluator.open_scope()
        text, has_content = self._run(statement.body, inside)
        self._evaluator.close_scope()
        if reopens_group(statement):
            has_content = self._group in self._families and bool(re.sub(r"#.*|[\s,\0]", "", text))
            self._changes += not has_content
        elif kind == "GROUP" and self._group not in self._groups:
            head = "bars"
        self._group, self._aside = outer
        if kind in ("GROUP", "BARS") and changes != self._changes and not has_content:
            return ""
        return f"{head}{inside.source.text[statement.span.end : inside.start]}{text}}}"

    def _edited(self, statement: syntax.Statement) -> str | None:
        """None if it stays as it is."""
        name = self._evaluator.label
        match statement:
            case syntax.Property():
                return "" if statement.keyword.text.lower() in ("optional", "crossings") else None
            case syntax.Connect() if self._model.layout:
                return self._connected(statement)
            case syntax.Bar():
                bar = self._written[_route(statement.span)].popleft()
                return None if bar.name in self._bars else ""
            case syntax.Node():
                return "" if name(statement.name) in self._gone else None
            case syntax.Support() | syntax.Load() | syntax.Settlement() | syntax.Mass():
                return "" if name(statement.node) in self._gone else None
            case syntax.Braced() if not self._gone.isdisjoint(map(name, statement.nodes)):
                nodes = [node for node in map(name, statement.nodes) if node not in self._gone]
                return f"braced {', '.join(nodes)}" if nodes else ""
            case syntax.Straining():
                ends = [name(each) for each in (statement.target, statement.other_end) if each]
                return None if self._remains(ends) else ""
            case syntax.Spread() if statement.keyword.type == "WIND":
                return self._wind(statement)
        return None

    def _moves(self, statement: syntax.Statement) -> Iterator[tuple[Span, str]]:
        """What a statement needs that leaves its file, or its part's `at` and `turned`."""
        yield from moved_stock_lists(statement, os.path.dirname(self._source.name))
        if isinstance(statement, syntax.Node) and self._evaluator.placement:
            position = self._positions[self._evaluator.label(statement.name)]
            size = self._model.units.length.size
            yield statement.position.span, f"({', '.join(f'{x / size:.15g}' for x in position)})"

    def _connected(self, statement: syntax.Connect) -> str:
        offered = self._written[_route(statement.span)]
        self._written[_route(statement.span)] = deque(b for b in offered if b.group != self._group)
        kept = (b for b in offered if b.group == self._group and b.name in self._bars)
        return "\n".join(f"bar {' '.join(self._ends(self._model, bar))}" for bar in kept)

    def _wind(self, statement: syntax.Spread) -> str | None:
        for clause in statement.clauses:
            if isinstance(clause.value, syntax.Targets):
                named = [ends for target in clause.value.targets for ends in self._named(target)]
                kept = ["-".join(ends) for ends in named if self._remains(ends)]
                if len(kept) < len(named):
                    edit = clause.value.span, ", ".join(kept)
                    return self._filler.filled(statement, edit) if kept else ""
        return None

    def _named(self, target: syntax.Target) -> list[list[str]]:
        names = [self._evaluator.label(each) for each in (target.first, target.last) if each]
        if not target.is_run:
            return [names]
        (word, here), (_, end) = map(taken_apart, names)
        pairs = []
        while here != end:
            ahead = [a + (a < b) - (a > b) for a, b in zip(here, end, strict=True)]
            pairs.append([put_together(word, here), put_together(word, ahead)])
            here = ahead
        return pairs

    def _remains(self, names: Sequence[str]) -> bool:
        """A bar or a group by its name, or a bar by its ends."""
        return (
            names[0] in self._bars or names[0] in self._groups
            if len(names) == 1
            else frozenset(names) in self._pairs
        )

    @staticmethod
    def _ends(model: Model, bar: Bar) -> tuple[str, str]:
        return model.nodes[bar.start].name, model.nodes[bar.end].name


def _route(span: Span) -> tuple[int, ...]:
    """Tells a statement from all others, in any reading of the same texts."""
    return span.start, *(link.start for _, link in span.chain)


def _has_block(statement: syntax.WithBody) -> bool:
    return bool(statement.body) or not isinstance(statement, syntax.Combination)


def _is_top_level(statement: syntax.Statement) -> bool:
    if isinstance(statement, syntax.Limit | syntax.Property):
        return not (is_for_bars(statement) or is_property_of_bars(statement))
    return statement.keyword.type in PLACES and PLACES[statement.keyword.type][0] == ("FILE",)


def _brace_pairs(source: Source) -> Iterator[tuple[int, int]]:
    opened = []
    for token in Lexer(source):
        if token.type == "_OPEN_BRACE":
            opened.append(token.span.start)
        elif token.type == "_CLOSE_BRACE":
            yield opened.pop(), token.span.start
