"""What the thing under the cursor is: its value, its properties, or how it is used."""

from __future__ import annotations

import contextlib
import itertools
from collections import Counter
from collections.abc import Iterator

from trussdsl.diagnostics import InputError, Span
from trussdsl.editor import figures
from trussdsl.editor.files import Files, key_of, path_used_by
from trussdsl.editor.markup import Passage
from trussdsl.editor.names import mention_at, names_of
from trussdsl.editor.outline import Phrase, token_at
from trussdsl.editor.symbols import Mention, Names
from trussdsl.editor.tracing import Trace
from trussdsl.language.messages import Report
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.syntax import Token
from trussdsl.language.statements.readers import word_of
from trussdsl.language.stock.sections import read_section
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.quantities import Quantity
from trussdsl.stock import families
from trussdsl.stock.grades import grade

_LONGEST = 2000  # characters of a statement or a comment


def describe(cursor: Span, files: Files, trace: Trace) -> tuple[Span, list[Passage]] | None:
    found = mention_at(cursor, files)
    if found and found[0].symbols:
        return found[0].span, _Describer(found[1], trace).name(found[0])
    phrase, token = token_at(cursor)
    if token is None:
        return None
    if token.type == "STRING" and (path := path_used_by(phrase)):
        used = files.source(path)
        lines = _comment(used.text.split("\n")) if used else []
    else:
        lines = _Describer(names_of(cursor.source, files), trace).stock(phrase, token)
    return (token.span, [_passage(lines)]) if lines else None


class _Describer:
    def __init__(self, names: Names, trace: Trace) -> None:
        self._names = names
        self._trace = trace
        self._is_metric = figures.is_metric(trace.system)

    def name(self, mention: Mention) -> list[Passage]:
        first, kind = mention.definitions()[0], mention.symbols[0].kind
        passages = [Passage(first.summary[:_LONGEST], "truss")]
        for lines in (self._figures(mention, kind), _remarks(first, kind)):
            passages += [_passage(lines)] if lines else []
        return passages

    def stock(self, phrase: Phrase, token: Token) -> list[str]:
        """Of a grade, a family or a section."""
        for statement in phrase.statements:
            if isinstance(statement, syntax.Definition) and token.type == "STRING":
                return self._section(token.text)
            if isinstance(statement, syntax.Property) and _holds(statement.value.span, token):
                return self._property(statement, token, phrase)
        return []

    def _property(self, statement: syntax.Property, token: Token, phrase: Phrase) -> list[str]:
        key, value = statement.keyword.text.lower(), statement.value
        if key in ("material", "grade") and (material := grade(word_of(value))):
            return figures.material_lines(material, self._is_metric)
        if key == "from" and (info := families.family_info(token.text)):
            sections = families.family_sections(info)
            return [info.description, *figures.stock_lines(sections, info.metric)]
        if key not in ("section", "sections", "only", "except"):
            return []
        if token.type == "STRING":
            return self._section(token.text)
        for entry in value.entries if isinstance(value, syntax.Listing) else (value,):
            if _holds(entry.span, token) and (evaluator := self._evaluator(phrase)):
                with contextlib.suppress(InputError):
                    return figures.section_lines(read_section(evaluator, entry), self._is_metric)
        return []

    def _section(self, name: str) -> list[str]:
        catalogues = self._trace.draft.catalogues.items.values() if self._trace.draft else ()
        own = (each for stock in catalogues for each in stock.sections if each.name == name)
        section = next(own, None) or families.find_section(name)
        return figures.section_lines(section, self._is_metric) if section else []

    def _figures(self, mention: Mention, kind: str) -> list[str]:
        draft, system = self._trace.draft, self._trace.system
        if not (draft and system):
            return []
        if kind == "parameter":
            rows = [(name, figures.quantity(each, system)) for name, each in self._values(mention)]
            return self._chosen(mention, rows, " = ")
        if kind == "node":
            places = {(each.file, each.span.start) for each in mention.all_definitions()}
            files = {span.source.name: span.source for span in draft.nodes.spans.values()}
            keys = {name: key_of(source) for name, source in files.items()}
            rows = [
                (name, figures.position(node.position, system))
                for name, node in draft.nodes.items.items()
                if (keys[(span := draft.nodes.spans[name]).source.name], span.start) in places
            ]
            return self._chosen(mention, rows, " at ")
        name = self._worked_out(mention) or ""
        if kind == "material" and (material := draft.materials.items.get(name)):
            return figures.material_lines(material, self._is_metric)
        if kind == "catalogue" and (catalogue := draft.catalogues.items.get(name)):
            return figures.stock_lines(catalogue.sections, self._is_metric)
        return []

    def _chosen(self, mention: Mention, rows: list[tuple[str, str]], link: str) -> list[str]:
        """The rows of this very name, if its indices have one value; else those of its family."""
        name = self._worked_out(mention)
        exact = [row for row in rows if row[0] == name]
        exact = exact or [row for row in rows if row[0].endswith(f".{name}")]
        return figures.abridged([link.join(row) for row in dict.fromkeys(exact or rows)])

    def _values(self, mention: Mention) -> Iterator[tuple[str, Quantity]]:
        for definition in mention.all_definitions():
            if not any(isinstance(each, syntax.Function) for each in definition.phrase.statements):
                yield from self._trace.values_at(definition.file, definition.span.start)

    def _worked_out(self, mention: Mention) -> str | None:
        """As in `T[6]` for `T[ridge]`."""
        evaluator = self._evaluator(mention.phrase)
        for name in _names_in(tuple(mention.phrase.statements)) if evaluator else ():
            is_whole = name.span.start <= mention.span.start < name.span.end
            if evaluator and is_whole and name.word.rpartition(".")[2] == mention.word:
                with contextlib.suppress(InputError):
                    return evaluator.name(name)
        return None if "[" in mention.written else mention.word

    def _evaluator(self, phrase: Phrase) -> Evaluator | None:
        """One that knows those parameters of the phrase that only ever had one value."""
        if self._trace.system is None:
            return None
        evaluator = Evaluator((), self._trace.system, {}, Report())
        for mention in self._names.mentions:
            values = set(self._values(mention)) if mention.phrase is phrase else set()
            counts = Counter(name for name, _ in values)
            for name, value in values:
                if counts[name] == 1 and name not in evaluator.bindings:
                    evaluator.bind(name, value, mention.span)
        return evaluator


def _names_in(tree: object) -> Iterator[syntax.Name]:
    if isinstance(tree, syntax.Name):
        yield tree
    if isinstance(tree, tuple) and not isinstance(tree, Span | Token):
        for part in tree:
            yield from _names_in(part)


def _holds(span: Span, token: Token) -> bool:
    return span.start <= token.span.start < span.end


def _remarks(definition: Mention, kind: str) -> list[str]:
    """The comment after a definition, or else above it; for a part, or else atop its file."""
    text, tokens = definition.span.source.text, definition.phrase.tokens
    after = text[tokens[-1].span.end :].partition("\n")[0].lstrip(" \t{")
    above = text[: tokens[0].span.start].split("\n")
    lines = _comment([after])
    if not (lines or above[-1].strip()):
        lines = _comment(above[-2::-1])[::-1]
    return lines or (_comment(above) if kind == "part" else [])


def _comment(lines: list[str]) -> list[str]:
    """The one that these lines begin with, without its marks."""
    marked = itertools.takewhile(lambda line: line.startswith("#"), map(str.strip, lines))
    return [line[1:].removeprefix(" ") for line in marked]


def _passage(lines: list[str]) -> Passage:
    return Passage("\n".join(lines)[:_LONGEST])
