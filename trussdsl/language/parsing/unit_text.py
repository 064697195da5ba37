"""Takes a written unit apart."""

from __future__ import annotations

import functools
import re
from typing import NamedTuple

from trussdsl.model.units import MOTION_UNITS, SHORTHANDS, NamedUnit, find_unit

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
LOWERED = str.maketrans(RAISED, "0123456789-")

_FACTOR = re.compile(
    r"(?P<operator>[*/]?)(?P<word>.+?)(?:\^(?P<power>-?[0-9]{1,9})|(?P<digit>[2-4]))?"
)


class Factor(NamedTuple):
    text: str  # with the operator before it
    word: str  # up to the `^`
    power: int  # that of the `^`, with its sign turned after a `/`
    unit: NamedUnit | None
    unit_power: int  # as written, which `cm2` has too

    @property
    def may_be_parameter(self) -> bool:
        return self.unit is None or self.unit.name in SHORTHANDS


@functools.lru_cache(maxsize=256)
def factors_of(unit: str) -> tuple[Factor, ...]:
    plain = re.sub(f"[{RAISED}]+", lambda power: "^" + power[0].translate(LOWERED), unit)
    return tuple(map(_factor, re.split("(?=[*/])", plain)))


def _factor(text: str) -> Factor:
    parts = _FACTOR.fullmatch(text)
    assert parts  # the lexer lets no factor be empty
    power = int(parts["power"] or 1)
    word = text.lstrip("*/")
    return Factor(
        text,
        word.rpartition("^")[0] if parts["power"] else word,
        -power if parts["operator"] == "/" else power,
        find_unit(parts["word"]) or MOTION_UNITS.get(parts["word"]),
        int(parts["digit"] or power),
    )
