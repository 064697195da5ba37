"""Edits a model's text into that of one truss: the chosen shape, or the chosen layout."""

from __future__ import annotations

import math
import os
import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

from trussdsl.diagnostics import Source, Span
from trussdsl.language.limits.kinds import is_for_bars
from trussdsl.language.messages import Report
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.lexer import Lexer
from trussdsl.language.parsing.names import put_together, taken_apart
from trussdsl.language.parsing.parser import parse_expression, parse_file
from trussdsl.language.source import SetSource
from trussdsl.language.statements.varying import Varier
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.quantities import Quantity, UnitSystem
from trussdsl.language.values.sequences import read_runs
from trussdsl.language.writing.formatter import format_source
from trussdsl.language.writing.phrases import as_text
from trussdsl.model.items import Bar, Model
from trussdsl.model.units import ANGLE

_BLOCKS = syntax.Loop | syntax.Definition | syntax.Bars | syntax.Combination
_LABELS = {"name", "node", "start", "end", "target", "other_end", "nodes", "origin", "scenarios"}
_GONE = "\0"  # in place of a statement; no source has it
_GONE_LINE = re.compile(r"^[ \t]*\0[ \t\0,]*\n", re.MULTILINE)


def chosen_text(model: Model, chosen: Model, source: Source, folder: str) -> str:
    """`source` is the model's, and `folder` is where the new text will be kept."""
    text = _Editor(model, chosen, source, folder).text()
    return format_source(Source(source.name, text)) if model.layout else text


class _Editor:
    """Runs the statements. A loop in which any pass changes is written out pass by pass."""

    def __init__(self, model: Model, chosen: Model, source: Source, folder: str) -> None:
        self._source, self._folder, self._model = source, folder, model
        self._body = parse_file(source)
        self._set = source.parameters if isinstance(source, SetSource) else {}
        overrides = {name: parse_expression(Source(name, text)) for name, text in self._set.items()}
        system = UnitSystem.declared_in(self._body, Report())
        self._evaluator = Evaluator(self._body, system, overrides, Report())
        values = {}
        if shape := chosen.variation:
            values = {v.name: x for v, x in zip(shape.variables, shape.values, strict=True)}
        self._varier = Varier(self._evaluator, values)
        self._written: dict[Span | None, deque[Bar]] = defaultdict(deque)
        for bar in model.bars:
            self._written[bar.span].append(bar)
        self._bars = {bar.name for bar in chosen.bars}
        self._groups = {bar.group for bar in chosen.bars}
        self._pairs = {frozenset(self._ends(chosen, bar)) for bar in chosen.bars}
        self._gone = {node.name for node in model.nodes} - {node.name for node in chosen.nodes}
        self._braces = dict(_brace_pairs(source))
        self._changes = 0
        self._loop: Span | None = None  # the outermost open one, with its block
        self._group: str | None = None
        self._hoisted: list[str] = []
        self._seen_gaps: set[int] = set()

    def text(self) -> str:
        text = self._run(self._body, 0, len(self._source.text))[0]
        return re.sub(r"(?<=\S) *\0(?= *\})|\0 *,? *", "", _GONE_LINE.sub("", text))

    def _run(self, body: syntax.Body, start: int, end: int) -> tuple[str, bool]:
        """The text between two places, and whether more than settings is left of it."""
        parts, has_content = [], False
        for statement in body:
            last = self._block(statement)[1] + 1 if _has_block(statement) else statement.span.end
            edited = self._statement(statement)
            parts += [self._gap(start, statement.span.start), edited or _GONE]
            is_setting = isinstance(statement, syntax.Property | syntax.Let)
            has_content |= bool(edited) and not (is_setting or is_for_bars(statement))
            start = last
        return "".join([*parts, self._gap(start, end)]), has_content

    def _gap(self, start: int, end: int) -> str:
        """A loop that is written out has its comments once."""
        gap = self._source.text[start:end]
        if not self._loop:
            return gap
        comments = [] if start in self._seen_gaps else re.findall("#.*", gap)
        self._seen_gaps.add(start)
        return " " + "\n".join(comments) + "\n"

    def _block(self, statement: syntax.Statement) -> tuple[int, int]:
        opening = statement.span.end
        while opening not in self._braces:
            opening += 1
        return opening, self._braces[opening]

    def _statement(self, statement: syntax.Statement) -> str:
        """Empty if it is left out."""
        if isinstance(statement, syntax.Loop):
            return self._passes(statement)
        if isinstance(statement, syntax.Let | syntax.Vary):
            return self._parameter(statement)
        if isinstance(statement, _BLOCKS) and _has_block(statement):
            return self._with_block(statement)
        edited = self._edited(statement)
        self._changes += edited is not None
        return self._filled(statement) if edited is None else edited

    def _parameter(self, statement: syntax.Let | syntax.Vary) -> str:
        evaluator, name = self._evaluator, self._evaluator.name(statement.name)
        if isinstance(statement, syntax.Vary):
            self._varier.define(statement)
            self._changes += 1
        else:
            was_unused = name in evaluator.unused_overrides
            evaluator.define(statement)
            if not was_unused or name in evaluator.unused_overrides:
                return "" if self._loop else syntax.written(statement.span)
        value = evaluator.bindings[name].value
        assert value
        line = f"let {name} = {self._literal(value)}"
        self._hoisted += [line] * bool(self._loop)
        return "" if self._loop else line

    def _passes(self, loop: syntax.Loop) -> str:
        evaluator, outer, changes = self._evaluator, self._loop, self._changes
        opening, closing = self._block(loop)
        whole = loop.span._replace(end=closing + 1)
        self._loop, passes = outer or whole, []
        has_settings = any(isinstance(s, syntax.Property) or is_for_bars(s) for s in loop.body)
        has_bars = any(
            s.keyword.type in ("BAR", "CONNECT") for s in syntax.statements_in(loop.body)
        )
        for value in [
            v for run in read_runs(evaluator, loop.values) for v in run.values(evaluator)
        ]:
            evaluator.open_scope()
            evaluator.bind(loop.variable.text, value, loop.variable.span)
            text, has_content = self._run(loop.body, opening + 1, closing)
            evaluator.close_scope()
            if not (has_settings and has_bars):
                passes.append(text)
            elif has_content:
                passes.append(f"bars {{\n{text}\n}}")
        self._loop = outer
        if not outer and changes == self._changes:
            return syntax.written(whole)
        lines = "\n".join(passes).replace(_GONE, "").split("\n")
        if not outer:
            lines, self._hoisted = [*self._hoisted, *lines], []
        return "\n".join(filter(None, map(str.strip, lines))) + "\n" * ("#" in "".join(lines))

    def _with_block(self, statement: _BLOCKS) -> str:
        (opening, closing), kind = self._block(statement), statement.keyword.type
        head, outer, changes = self._filled(statement), self._group, self._changes
        if isinstance(statement, syntax.Definition) and kind == "GROUP":
            self._group = self._evaluator.name(statement.name)
            head = head if self._group in self._groups else "bars"
        self._evaluator.open_scope()
        text, has_content = self._run(statement.body, opening + 1, closing)
        self._evaluator.close_scope()
        self._group = outer
        if kind in ("GROUP", "BARS") and changes != self._changes and not has_content:
            return ""
        return f"{head}{self._source.text[statement.span.end : opening]}{{{text}}}"

    def _edited(self, statement: syntax.Statement) -> str | None:
        """None if it stays as it is."""
        name = self._evaluator.name
        match statement:
            case syntax.Property():
                return self._property(statement)
            case syntax.Connect() if self._model.layout:
                return self._connected(statement)
            case syntax.Bar():
                return None if self._written[statement.span].popleft().name in self._bars else ""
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

    def _property(self, statement: syntax.Property) -> str | None:
        key, value = statement.keyword.text.lower(), statement.value
        if key in ("optional", "crossings"):
            return ""
        origin = os.path.dirname(self._source.name)
        if key != "file" or os.path.realpath(origin) == os.path.realpath(self._folder):
            return None
        entries = value.entries if isinstance(value, syntax.Listing) else (value,)
        paths = [
            _moved(e.text, origin, self._folder) for e in entries if isinstance(e, syntax.Text)
        ]
        texts = ", ".join(map(as_text, paths))
        return f"file = [{texts}]" if isinstance(value, syntax.Listing) else f"file = {texts}"

    def _connected(self, statement: syntax.Connect) -> str:
        offered = self._written[statement.span]
        self._written[statement.span] = deque(b for b in offered if b.group != self._group)
        kept = (b for b in offered if b.group == self._group and b.name in self._bars)
        return "\n".join(f"bar {' '.join(self._ends(self._model, bar))}" for bar in kept)

    def _wind(self, statement: syntax.Spread) -> str | None:
        for clause in statement.clauses:
            if isinstance(clause.value, syntax.Targets):
                named = [ends for target in clause.value.targets for ends in self._named(target)]
                kept = ["-".join(ends) for ends in named if self._remains(ends)]
                if len(kept) < len(named):
                    edit = clause.value.span, ", ".join(kept)
                    return self._filled(statement, edit) if kept else ""
        return None

    def _named(self, target: syntax.Target) -> list[list[str]]:
        names = [self._evaluator.name(each) for each in (target.first, target.last) if each]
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

    def _filled(self, statement: syntax.Statement, *edits: tuple[Span, str]) -> str:
        """Without its block; in a loop, with the values of this pass."""
        found = [*edits, *(self._values(statement, "") if self._loop else ())]
        parts, place = [], statement.span.start
        for span, text in sorted(found, key=lambda edit: (edit[0].start, -edit[0].end)):
            if span.start >= place:
                parts += [self._source.text[place : span.start], text]
                place = span.end
        return "".join([*parts, self._source.text[place : statement.span.end]])

    def _values(self, tree: object, field: str) -> Iterator[tuple[Span, str]]:
        if isinstance(tree, syntax.Name):
            name = self._evaluator.name(tree)
            if field not in _LABELS and (value := self._local(name)):
                text = self._literal(value)
                yield tree.span, text if re.fullmatch("[0-9.]+", text) else f"({text})"
            elif tree.indices:
                yield tree.span, name
        elif isinstance(tree, syntax.Token) and tree.type == "UNIT":
            for word in set(syntax.words_in(tree)):  # as in `kPa*a`
                if self._local(word):
                    yield tree.span, self._unit(tree)
        elif isinstance(tree, tuple) and not isinstance(tree, Span | syntax.Token):
            fields = getattr(tree, "_fields", [field] * len(tree))
            for own, part in zip(fields, tree, strict=True):
                if own != "body":
                    yield from self._values(part, "name" if type(tree) is syntax.Target else own)

    def _unit(self, token: syntax.Token) -> str:
        def filled(word: re.Match[str]) -> str:
            value = self._local(word[2])
            return f" {word[1]} ({self._literal(value)})" if value else word[0]

        return re.sub(r"([*/])(\w+)", filled, token.text)

    def _local(self, name: str) -> Quantity | None:
        """The value of a parameter that the open loops define."""
        binding, loop = self._evaluator.bindings.get(name), self._loop
        is_local = binding and loop and loop.start <= binding.span.start < loop.end
        return binding.value if binding and is_local and binding.varied != {name} else None

    def _literal(self, value: Quantity) -> str:
        number = repr(value.magnitude).removesuffix(".0")
        if value.dimension == ANGLE:
            number = f"{math.degrees(value.magnitude):.15g}"
        unit = self._evaluator.system.name_of(value.dimension)
        if unit.startswith("1/"):
            unit = f"/ (1 {unit[2:].replace('/', '*')})"
        return f"{number} {unit}".rstrip()

    @staticmethod
    def _ends(model: Model, bar: Bar) -> tuple[str, str]:
        return model.nodes[bar.start].name, model.nodes[bar.end].name


def _has_block(statement: syntax.Statement) -> bool:
    return (
        bool(statement.body)
        if isinstance(statement, syntax.Combination)
        else isinstance(statement, _BLOCKS)
    )


def _brace_pairs(source: Source) -> Iterator[tuple[int, int]]:
    opened = []
    for token in Lexer(source):
        if token.type == "_OPEN_BRACE":
            opened.append(token.span.start)
        elif token.type == "_CLOSE_BRACE":
            yield opened.pop(), token.span.start


def _moved(path: str, origin: str, folder: str) -> str:
    if os.path.isabs(path):
        return path
    whole = os.path.realpath(os.path.join(origin, path))
    try:
        return os.path.relpath(whole, os.path.realpath(folder)).replace(os.sep, "/")
    except ValueError:  # on another drive
        return whole
