"""The properties of bars."""

from __future__ import annotations

from trussdsl.diagnostics import input_error
from trussdsl.language.draft import Block, Reference
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.syntax import PropertyValue
from trussdsl.language.statements.readers import (
    Reader,
    choice,
    name_of,
    positive,
    word_of,
)
from trussdsl.language.stock.sections import read_section
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.units import LENGTH, PLAIN
from trussdsl.stock.grades import grade

_MOST_COUNT = 100
_LONGEST = {"bolt_pitch": 0.4, "weld_length": 2.0}  # m


def _material(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    word = word_of(value)
    # `6061-T6` is no name, but needs no quotes.
    if grade(word) and not isinstance(value, syntax.Name):
        block.names[key] = Reference(word, value.span)
    else:
        name_of(evaluator, key, value, block)


def _fixed_section(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    if isinstance(value, syntax.Text):  # it may be in a catalogue that is not yet read
        block.names[key] = Reference(value.text, value.span)
    else:
        block.fixed_section = read_section(evaluator, value)


def _count(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    positive(PLAIN)(evaluator, key, value, block)
    count = block.numbers.pop(key)
    if count != round(count) or count > _MOST_COUNT:
        raise input_error(f"`{key}` must be a whole number from 1 to {_MOST_COUNT}", value.span)
    block.numbers[key] = round(count)


def _detail(evaluator: Evaluator, key: str, value: PropertyValue, block: Block) -> None:
    """A length within a connection."""
    positive(LENGTH)(evaluator, key, value, block)
    length, most = block.numbers.pop(key), _LONGEST.get(key, 0.15)
    if not 1e-3 <= length <= most:
        message = f"`{key}` is {length * 1e3:,g} mm, and must be from 1 to {most * 1e3:g} mm"
        raise input_error(message, value.span, "write it with its unit, such as `mm` or `in`")
    block.numbers[key] = length


OF_BARS: dict[str, Reader] = {
    "material": _material,
    "catalogue": name_of,
    "section": _fixed_section,
    "buckling": choice("euler", "none"),
    "length_factor": positive(PLAIN),
    "length_factor_strong": positive(PLAIN),
    "length_factor_weak": positive(PLAIN),
    "length_factor_torsion": positive(PLAIN),
    "orientation": choice("upright", "flat"),
    "code": choice(
        "none",
        "en1993",
        "aisc360",
        "aisc360_asd",
        hint="`en1993`, `aisc360` (LRFD) and `aisc360_asd` are for steel",
    ),
    "curve": choice("a0", "a", "b", "c", "d"),
    "gamma_m0": positive(PLAIN),
    "gamma_m1": positive(PLAIN),
    "gamma_m2": positive(PLAIN),
    "max_slenderness": positive(PLAIN),
    "min_length": positive(LENGTH),
    "tension_only": choice("true", "false"),
    "connectors": _count,
    "ends": choice("bolted", "welded", "none"),
    "connected": choice("all", "leg", "short_leg", "flange", "web", "slot"),
    "bolts": _count,
    "bolt_lines": _count,
    "bolt_diameter": _detail,
    "hole_diameter": _detail,
    "bolt_pitch": _detail,
    "weld_length": _detail,
    "gusset_thickness": _detail,
}
