"""Which properties each kind of block has, and how their values are read."""

from __future__ import annotations

import re
from collections.abc import Callable

from trussdsl.diagnostics import InputError, input_error
from trussdsl.language.draft import Block, Reference
from trussdsl.language.messages import duplicate, listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.spelling import by_word, grade_hint, misspelt
from trussdsl.language.parsing.syntax import PropertyValue
from trussdsl.language.stock.definitions import read_areas
from trussdsl.language.stock.filters import SIZE_FILTERS
from trussdsl.language.stock.sections import read_family, read_file, read_section
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.items import AXES, Section
from trussdsl.model.units import AREA, DENSITY, EXPANSION, INERTIA, LENGTH, PLAIN, STRESS, Dimension
from trussdsl.stock.grades import grade, grade_names

_Reader = Callable[[Evaluator, str, PropertyValue, Block], None]


def set_property(evaluator: Evaluator, statement: syntax.Property, block: Block) -> None:
    word, span = statement.keyword.text, statement.keyword.span
    readers = _READERS.get(block.kind, {})
    key = _KEYS.get(word.lower())
    if key in _OF_MODEL:
        if block.kind != "FILE" or block.parent:
            raise input_error(f"`{key}` belongs at the top level, outside any loop", span)
        readers = _OF_MODEL
    if key is None or key not in readers:
        evaluator.excuse(word)  # it may be a `let` without the keyword
        raise _unknown_property(statement.keyword, block.kind)
    is_repeatable = (block.kind, key) == ("CATALOGUE", "section")
    if key in block.keys and not is_repeatable:
        raise InputError([duplicate(f"`{key}`", span, block.keys[key], "set")])
    block.keys[key] = span
    readers[key](evaluator, key, statement.value, block)


def as_reference(evaluator: Evaluator, value: PropertyValue) -> Reference | None:
    """The value as a name. One that begins with a digit has been parsed as a number."""
    if isinstance(value, syntax.Name):
        return Reference(evaluator.name(value), value.span)
    text = syntax.written(value.span)
    return Reference(text, value.span) if re.fullmatch(r"\w+", text) else None


def _positive(dimension: Dimension) -> _Reader:
    def read(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
        if isinstance(value, syntax.Listing | syntax.Text):
            found = "a list" if isinstance(value, syntax.Listing) else "text"
            raise input_error(f"`{key}` must be {dimension}, but this is {found}", value.span)
        block.numbers[key] = evaluator.positive(value, dimension, f"`{key}`")

    return read


def _name(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    reference = as_reference(evaluator, value)
    if reference is None:
        hint = "write it without quotes" if isinstance(value, syntax.Text) else None
        raise input_error(f"`{key}` must be the name of a {key}", value.span, hint)
    block.names[key] = reference


def _material(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    word = _word(value)
    if grade(word):  # `6061-T6` is no name, but needs no quotes
        block.names[key] = Reference(word, value.span)
    else:
        _name(evaluator, key, value, block)


def _grade(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    word = _word(value)
    block.grade = grade(word)
    if block.grade is None:
        raise input_error(f"unknown grade {quoted(word)}", value.span, grade_hint(grade_names()))


def _word(value: PropertyValue) -> str:
    return value.text if isinstance(value, syntax.Text) else syntax.written(value.span)


def _choice(*choices: str, hint: str | None = None) -> _Reader:
    def read(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
        word = syntax.written(value.span).lower()
        if word not in choices:
            message = f"`{key}` must be {listed(map(quoted, choices))}"
            raise input_error(message, value.span, misspelt(word, choices) or hint)
        block.names[key] = Reference(word, value.span)

    return read


def _areas(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    if not isinstance(value, syntax.Listing):
        hint = "write it like `areas = [1, 2, 4..10 step 2] cm^2`"
        raise input_error("`areas` must be a list in square brackets", value.span, hint)
    block.areas = read_areas(evaluator, value)


def _fixed_section(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    if isinstance(value, syntax.Text):  # it may be in a catalogue that is not yet read
        block.names[key] = Reference(value.text, value.span)
    else:
        block.fixed_section = read_section(evaluator, value)


def _single_sections(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    block.stock += [(read_section(evaluator, entry), entry.span) for entry in _entries(key, value)]


def _many_sections(load: Callable[[Reference], tuple[Section, ...]], example: str) -> _Reader:
    def read(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
        for reference in _texts(key, value, example):
            block.stock += [(section, reference.span) for section in load(reference)]

    return read


def _patterns(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    block.patterns[key] = _texts(key, value, "CHS 60.3x*")


def _texts(key: str, value: PropertyValue, example: str) -> list[Reference]:
    texts = []
    for entry in _entries(key, value):
        if not isinstance(entry, syntax.Text):
            message = f"`{key}` must be text in quotes, or a list of such texts"
            raise input_error(message, entry.span, f'write it like `{key} = "{example}"`')
        texts.append(Reference(entry.text, entry.span))
    return texts


def _entries(key: str, value: PropertyValue) -> tuple[PropertyValue | syntax.Range, ...]:
    """The entries of a list; a lone value stands for a list of one."""
    if not isinstance(value, syntax.Listing):
        return (value,)
    if value.unit:
        raise input_error(f"the list of `{key}` takes no unit", value.unit.span)
    return value.entries


_OF_BARS: dict[str, _Reader] = {
    "material": _material,
    "catalogue": _name,
    "section": _fixed_section,
    "buckling": _choice("euler", "none"),
    "length_factor": _positive(PLAIN),
    "code": _choice(
        "none", "en1993", "aisc360", hint="`en1993` and `aisc360` (LRFD) are for steel"
    ),
    "curve": _choice("a0", "a", "b", "c", "d"),
    "gamma_m0": _positive(PLAIN),
    "gamma_m1": _positive(PLAIN),
    "max_slenderness": _positive(PLAIN),
}
_OF_MODEL: dict[str, _Reader] = {
    "stability": _choice("none", hint="it is on by default; for a margin: `limit stability >= 3`"),
    "up": _choice(*AXES, hint="name the axis that points up; gravity acts against it"),
}
_OF_SCENARIOS: dict[str, _Reader] = {"strength": _choice("true", "false")}
_READERS: dict[str, dict[str, _Reader]] = {
    "FILE": _OF_BARS,
    "GROUP": _OF_BARS,
    "BARS": _OF_BARS,
    "SCENARIO": _OF_SCENARIOS,
    "COMBINATION": _OF_SCENARIOS,
    "MATERIAL": {
        "E": _positive(STRESS),
        "density": _positive(DENSITY),
        "yield": _positive(STRESS),
        "tension": _positive(STRESS),
        "compression": _positive(STRESS),
        "expansion": _positive(EXPANSION),
        "grade": _grade,
    },
    "CATALOGUE": {
        "areas": _areas,
        "inertia_ratio": _positive(PLAIN),
        "from": _many_sections(read_family, "EN10210 CHS"),
        "file": _many_sections(read_file, "stock.csv"),
        "section": _single_sections,
        "sections": _single_sections,
        **dict.fromkeys(SIZE_FILTERS, _positive(LENGTH)),
        "only": _patterns,
        "except": _patterns,
    },
    "SECTION": {"area": _positive(AREA), "inertia": _positive(INERTIA)},
}
_KEYS = {key.lower(): key for readers in (*_READERS.values(), _OF_MODEL) for key in readers}
_KEYS["catalog"] = "catalogue"
_ADVICE = {
    "MATERIAL": by_word(
        {
            "fy strength yield_strength yield_stress": "the yield stress is `yield`",
            "fu tensile tensile_strength": "no check uses the ultimate strength; give `yield`",
            "modulus young youngs_modulus": "Young's modulus is `E`",
            "rho weight unit_weight": "`density` is the mass per volume, not the weight",
        }
    ),
    "CATALOGUE": by_word({"inertia": 'it belongs in a `section "NAME" { ... }`, with its `area`'}),
}


def _unknown_property(key: syntax.Token, kind: str) -> InputError:
    readers = _READERS.get(kind)
    if readers is None:
        hint = "to define a parameter, put `let` before it"
        return input_error(f"a {kind.lower()} has no properties", key.span, hint)
    noun = "scenario" if readers is _OF_SCENARIOS else kind.lower()
    owner = "bars" if readers is _OF_BARS else f"a {noun}"
    hint = f"the properties of {owner} are {listed(map(quoted, readers), 'and')}"
    if readers in (_OF_BARS, _OF_SCENARIOS) and key.text.lower() not in _KEYS:
        hint = f"to define a parameter, put `let` before it; {hint}"
    message = f"{quoted(key.text)} is not a property of {owner}"
    known = [*readers, *_OF_MODEL] if kind == "FILE" else [*readers]
    advice = _ADVICE.get(kind, {}).get(key.text.lower())
    return input_error(message, key.span, advice or misspelt(key.text, known) or hint)
