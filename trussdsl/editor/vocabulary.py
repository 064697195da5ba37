"""The language's own words that suit a place, taken from the tables that read them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lsprotocol.types import CompletionItemKind as Kind

from trussdsl import library
from trussdsl.diagnostics import Source
from trussdsl.editor.context import Context
from trussdsl.language.draft import Draft
from trussdsl.language.limits.kinds import KINDS
from trussdsl.language.parsing.lexer import LIMIT_CLAUSES, LOAD_CLAUSES, STATEMENT_WORDS
from trussdsl.language.statements.flow import PLACES
from trussdsl.language.statements.load_settings import STANDARDS
from trussdsl.language.statements.loads import FORMS
from trussdsl.language.statements.objective import OBJECTIVES
from trussdsl.language.statements.presentation import DISPLAYED
from trussdsl.language.statements.properties import OF_MODEL, READERS
from trussdsl.language.statements.readers import Choice
from trussdsl.language.stock.sections import MAKERS
from trussdsl.language.values.arithmetic import FUNCTIONS
from trussdsl.model.items import AXES
from trussdsl.model.topics import TOPICS
from trussdsl.model.units import FORCE, LENGTH, MASS, MOTION_UNITS, UNITS, Dimension
from trussdsl.stock import families
from trussdsl.stock.grades import grade_names

_CLAUSES = (
    *("in", "step", "from", "by", "within", "among", "normal", "spring", "along", "on", "over"),
    *("and", "or", "not", "if", "turned", *LIMIT_CLAUSES, *LOAD_CLAUSES),
)
_MOST_SECTIONS = 2000  # of one catalogue
_FILE_ENDINGS = {"use": (".truss",), "file": (".csv", ".xlsx", ".xlsm")}


class Suggestion(NamedTuple):
    label: str
    kind: Kind
    detail: str | None = None
    insertion: str | None = None  # if it is not the label


def beginnings(context: Context) -> Iterator[Suggestion]:
    """The statements and properties of the block."""
    block = context.block
    keys = [*READERS.get(block, ()), *(() if context.heads else OF_MODEL)]
    for word in () if context.follows_comma else STATEMENT_WORDS:
        blocks, _ = PLACES.get("BAR" if word == "limit" else word.upper(), ((block,), ""))
        if block in blocks and not (word == "part" and context.heads):
            yield Suggestion(word, Kind.Keyword)
    yield from (Suggestion(f"{key} =", Kind.Property, None, f"{key} = ") for key in keys)


def clauses(context: Context) -> Iterator[Suggestion]:
    """The keywords with which the statement can go on."""
    spelt = [token.text.lower() for token in context.tokens[:2]]
    barred = set(_CLAUSES if spelt == ["limit"] else ())  # any word would pass for a kind
    if form := FORMS.get(spelt[-1] if spelt[0] == "load" else spelt[0]):
        barred = LOAD_CLAUSES.keys() - {clause.split()[0] for clause in form.clauses}
    for kind in KINDS:
        if spelt == ["limit", kind.word]:
            barred = set(LIMIT_CLAUSES) - set(kind.clauses)
    for word in dict.fromkeys(_CLAUSES):
        if word not in barred and context.takes(word, as_keyword=True):
            yield Suggestion(word, Kind.Keyword)


def units(dimension: Dimension | None = None) -> list[Suggestion]:
    return [
        Suggestion(name, Kind.Unit, str(unit.dimension))
        for name, unit in (UNITS | MOTION_UNITS).items()
        if dimension in (None, unit.dimension)
    ]


def fixed_words(context: Context) -> list[Suggestion]:
    """Where only these can stand, and no name of the model's."""
    keyword, outer = context.keyword, [token.type for token in context.outer]
    if context.brackets:
        return []
    if keyword == "UNITS" and outer.count("NAME") < 3:
        return units((LENGTH, FORCE, MASS)[outer.count("NAME")])
    if keyword == "DISPLAY":
        quantity = DISPLAYED.get(context.tokens[-1].text.lower())
        return units(quantity) if quantity else _words(DISPLAYED)
    if keyword == "ACCEPT":
        return [Suggestion(topic, Kind.EnumMember, about) for topic, about in TOPICS.items()]
    if outer == ["MINIMISE"]:
        return _words(OBJECTIVES)
    if outer == ["LIMIT"]:
        return [Suggestion(kind.word, Kind.Keyword, kind.example) for kind in KINDS]
    if keyword == "LIMIT" and set(outer[2:]) <= {"NAME", "_COMMA"}:
        word = context.tokens[1].text.lower()
        takes_words = any(kind.takes_words and kind.word == word for kind in KINDS)
        return _words([*AXES, "total"]) if takes_words else []
    if keyword == "SUPPORT" and context.previous in ("NAME", "CLOSE_SQUARE"):
        return _words(["pinned", *AXES])
    if (keyword, context.previous) == ("COMBINE", "_BY"):
        return _words(STANDARDS)
    if context.key == "grade":
        return _words(grade_names())
    reader = {**OF_MODEL, **READERS.get(context.block, {})}.get(context.key)
    return _words(reader.choices) if isinstance(reader, Choice) else []


def built_in(context: Context, kinds: tuple[str, ...]) -> Iterator[Suggestion]:
    """What may stand beside the model's own names of these kinds."""
    if "material" in kinds:
        yield from _words(grade_names())
    if context.key in ("section", "sections"):
        for word, maker in MAKERS.items():
            yield Suggestion(word, Kind.Constructor, f"{word}({', '.join(maker.sizes)})")
        if context.brackets and context.previous == "_COMMA":
            yield from _words(["cold_formed"])
    if "function" in kinds:
        yield from (Suggestion(word, Kind.Function) for word in FUNCTIONS)
        yield from (Suggestion(word, Kind.Constant) for word in ("pi", "true", "false"))


def texts(context: Context, source: Source, draft: Draft | None) -> Iterator[Suggestion]:
    """Those that may stand in quotes."""
    key = "use" if context.keyword == "USE" else context.key
    if key == "use":
        yield from (Suggestion(f"std:{name}", Kind.Module) for name in library.names())
    if key in _FILE_ENDINGS:
        yield from _paths(source, source.text[context.start : context.end], _FILE_ENDINGS[key])
    if key == "from":
        for info in families.families():
            yield Suggestion(info.name, Kind.Enum, info.description)
    if key in ("section", "sections", "only", "except"):
        for catalogue in draft.catalogues.items.values() if draft else ():
            for section in catalogue.sections[:_MOST_SECTIONS]:
                yield Suggestion(section.name, Kind.EnumMember, catalogue.name)
        for info in families.families():
            for name in families.section_names(info):
                yield Suggestion(name, Kind.EnumMember, info.name)


def _paths(source: Source, typed: str, endings: tuple[str, ...]) -> Iterator[Suggestion]:
    within = typed[: typed.rfind("/") + 1]
    folder = os.path.join(os.path.dirname(source.name), within)
    try:
        names = sorted(os.listdir(folder))
    except (OSError, ValueError):
        return
    for name in names:
        path = os.path.join(folder, name)
        if os.path.isdir(path) and name[0] != ".":
            yield Suggestion(f"{within}{name}/", Kind.Folder)
        elif name.lower().endswith(endings) and path != source.name:
            yield Suggestion(within + name, Kind.File)


def _words(words: Iterable[str]) -> list[Suggestion]:
    return [Suggestion(word, Kind.EnumMember) for word in words]
