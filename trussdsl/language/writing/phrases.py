"""Writes Python's values in the language, refusing those that would change a statement."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from trussdsl.diagnostics import input_error

Name = str | int
Value = float | str  # a number in the model's units, or a quantity such as "210 GPa"

_PIECE = r"\w+(\[-?\d+(, ?-?\d+)*\])?"
_NAME = re.compile(rf"{_PIECE}(\.{_PIECE})*")
_TEXT_KEYS = ("from", "file", "only", "except", "section", "sections")


def as_sum(factors: Mapping[Any, float]) -> str:
    return " + ".join(f"{as_value(factor)} * {as_name(case)}" for case, factor in factors.items())


def as_clause(word: str, given: Iterable[Name]) -> list[str]:
    names = [*map(as_name, [given] if isinstance(given, str) else given)]
    return [f"{word} {', '.join(names)}"] if names else []


def indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def as_name(name: Name) -> str:
    if not _NAME.fullmatch(str(name)):
        hint = "use letters, digits and _, with optional indices: `N[1, 2]`"
        raise input_error(f"{name!r} cannot be a name", hint=hint)
    return str(name)


def as_text(text: str) -> str:
    quote = "'" if '"' in text else '"'
    if quote in text or not text.isprintable():
        raise input_error(f"{text!r} must be one line, with one kind of quotation mark at most")
    return f"{quote}{text}{quote}"


def as_value(value: object) -> str:
    if isinstance(value, Real):
        return repr(float(value)).removesuffix(".0")
    if not isinstance(value, str) or re.search(r"""[{}#="'\n\r]""", value):
        raise input_error(f'{value!r} is neither a number nor a quantity such as "210 GPa"')
    return value


def as_vector(values: Iterable[Value]) -> str:
    return f"({', '.join(map(as_value, values))})"


def as_properties(properties: Mapping[str, Any]) -> list[str]:
    def written(key: str, value: Any) -> str:
        if isinstance(value, Iterable) and not isinstance(value, str):
            return f"[{', '.join(written(key, entry) for entry in value)}]"
        if isinstance(value, bool):
            return str(value).lower()
        is_shape = key.startswith("section") and re.fullmatch(r"\w+\(.*\)", str(value))
        return as_text(str(value)) if key in _TEXT_KEYS and not is_shape else as_value(value)

    pairs = ((as_name(key.removesuffix("_")), value) for key, value in properties.items())
    return [f"{key} = {written(key, value)}" for key, value in pairs]
