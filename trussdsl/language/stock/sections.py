"""Reads the sections that a property names: by dimension, by name, by family or from a file."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from trussdsl.diagnostics import InputError, Source, Span, input_error
from trussdsl.language.draft import Reference
from trussdsl.language.messages import did_you_mean, listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.lexer import STATEMENT_BOUNDARIES, Lexer
from trussdsl.language.parsing.syntax_errors import decimal_comma_hint
from trussdsl.language.source import GuessedSource, read_sheets
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.items import Section
from trussdsl.model.units import LENGTH
from trussdsl.stock import families, shapes
from trussdsl.stock.cells import Sheet
from trussdsl.stock.stock_list import read_stock_list

_COLD = "cold_formed"
_WITH_SHEET = re.compile(r"(.*\.xls[xm])\[([^\]]*)\]", re.IGNORECASE)  # stock.xlsx[Tubes]


class _Maker(NamedTuple):
    make: Callable[..., Section]
    sizes: tuple[str, ...]
    optional_sizes: tuple[str, ...] = ()
    is_tube: bool = False


MAKERS = {
    "chs": _Maker(shapes.chs, ("diameter", "thickness"), is_tube=True),
    "shs": _Maker(shapes.shs, ("side", "thickness"), is_tube=True),
    "rhs": _Maker(shapes.rhs, ("height", "width", "thickness"), is_tube=True),
    "angle": _Maker(shapes.angle, ("leg", "thickness"), ("root radius",)),
    "round": _Maker(shapes.solid_round, ("diameter",)),
}


def read_section(evaluator: Evaluator, value: syntax.PropertyValue | syntax.Range) -> Section:
    """A section such as `chs(60.3 mm, 3.2 mm)`, or a built-in one by its name."""
    if isinstance(value, syntax.Call):
        return _by_dimensions(evaluator, value)
    if not isinstance(value, syntax.Text):
        hint = 'write it like `"CHS 60.3x3.2"` or `chs(60.3 mm, 3.2 mm)`'
        raise input_error("expected a section: its name in quotes, or its shape", value.span, hint)
    section = families.find_section(value.text)
    if section is None:
        raise unknown_section(Reference(value.text, value.span), ())
    return section


def unknown_section(reference: Reference, own: tuple[Section, ...]) -> InputError:
    """`own` are the sections of the user's catalogue that might have been meant."""
    name, span = reference
    hint = did_you_mean(name, (section.name for section in own), 0.8)
    hint = hint or did_you_mean(name, _built_in_names(), 0.7)
    hint = hint or "`trussdsl sections` lists the built-in ones"
    return input_error(f"unknown section {quoted(name)}", span, hint)


def read_family(reference: Reference) -> tuple[Section, ...]:
    name, span = reference
    sections = families.family(name)
    if sections is None:
        known = families.family_names()
        hint = did_you_mean(name, known) or f"choose {listed(map(quoted, known))}"
        raise input_error(f"unknown family of sections {quoted(name)}", span, hint)
    return sections


def read_file(reference: Reference) -> tuple[Section, ...]:
    """The sections of a stock list, whose path starts at the model's folder."""
    name, span = reference
    if not name.strip():
        raise input_error("the name of the file is empty", span)
    path, title = _file_and_sheet(name)
    try:
        sheets = read_sheets(_beside(span.source, path))
    except InputError as error:
        (cause,) = error.diagnostics
        hint = cause.hint or "the path starts at the folder of the model"
        raise input_error(cause.message, span, hint) from None
    if title is None and sheets:
        doubts = tuple(
            f"the encoding is in doubt: read as Windows-1252, it has `{sheet.sample}`; "
            "if that is wrong, save it as CSV UTF-8"
            for sheet in sheets
            if isinstance(sheet, GuessedSource) and not sheet.looks_western
        )
        return read_stock_list(*sheets, doubts=doubts)
    shown = [sheet for sheet in sheets if isinstance(sheet, Sheet) and not sheet.hidden]
    for sheet in shown:
        if sheet.title.casefold() == (title or "").casefold():
            return read_stock_list(sheet)
    choices = f"choose {listed(quoted(sheet.title) for sheet in shown)}" if shown else None
    raise input_error(f"{quoted(path)} shows no such sheet", span, choices)


def _file_and_sheet(name: str) -> tuple[str, str | None]:
    match = _WITH_SHEET.fullmatch(name)
    return (match[1], match[2]) if match else (name, None)


def stock_list_paths(model: Source) -> Iterator[str]:
    """The files that a model names, even one with errors."""
    in_file_property = False
    for token in Lexer(model):
        if token.type == "KEY" or token.type in STATEMENT_BOUNDARIES:
            in_file_property = token.text.lower() == "file"
        elif token.type == "STRING" and in_file_property:
            yield _beside(model, _file_and_sheet(token.text)[0])


def _beside(model: Source, name: str) -> str:
    return os.path.join(os.path.dirname(model.name), name)


def _built_in_names() -> Iterator[str]:
    for info in families.families():
        yield from families.section_names(info)


def _by_dimensions(evaluator: Evaluator, call: syntax.Call) -> Section:
    _, word, span = call.function
    maker = MAKERS.get(word.lower())
    if maker is None:
        hint = did_you_mean(word, MAKERS) or f"choose {listed(map(quoted, MAKERS))}"
        raise input_error(f"unknown shape {quoted(word)}", span, hint)
    arguments, options = call.arguments, {}
    if syntax.written(arguments[-1].span).lower() == _COLD:
        if not maker.is_tube:
            raise input_error(f"only a tube can be `{_COLD}`", arguments[-1].span)
        arguments, options = arguments[:-1], {"cold_formed": True}
    names = maker.sizes + maker.optional_sizes
    if not len(maker.sizes) <= len(arguments) <= len(names):
        raise _wrong_count(word, maker, call.span)
    sizes = [
        evaluator.positive(argument, LENGTH, f"the {name}")
        for argument, name in zip(arguments, names, strict=False)
    ]
    try:
        return maker.make(*sizes, **options)
    except ValueError as error:
        raise input_error(str(error), call.span) from None


def _wrong_count(word: str, maker: _Maker, span: Span) -> InputError:
    message = f"`{word}` takes the {listed(maker.sizes, 'and')}"
    if optional := (f"`{_COLD}`",) if maker.is_tube else maker.optional_sizes:
        message += f", then optionally {listed(optional)}"
    return input_error(message, span, decimal_comma_hint(span))
