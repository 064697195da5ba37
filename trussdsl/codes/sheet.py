"""Writes down the steps of a check while it is being worked out."""

from __future__ import annotations

import re
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from trussdsl.arrays import Bools, Floats
from trussdsl.codes.steps import Calculation, Step

Measure = Literal["", "L", "L2", "L3", "L4", "L6", "stress", "force", "moment", "angle"]

_INCH, _KIP = 0.0254, 4448.2216152605
_POWERS = {"L": ("", 1), "L2": ("²", 2), "L3": ("³", 3), "L4": ("⁴", 4), "L6": ("⁶", 6)}
_COMMON = {"": ("", 1.0), "angle": ("rad", 1.0)}
METRIC = {key: ("mm" + mark, 1e-3**power) for key, (mark, power) in _POWERS.items()} | _COMMON
METRIC |= {"stress": ("MPa", 1e6), "force": ("kN", 1e3), "moment": ("kNm", 1e3)}
US = {key: ("in" + mark, _INCH**power) for key, (mark, power) in _POWERS.items()} | _COMMON
US |= {
    "stress": ("ksi", _KIP / _INCH**2),
    "force": ("kip", _KIP),
    "moment": ("kip·in", _KIP * _INCH),
}

_SYMBOL = re.compile(r"(?P<name>[A-Za-zΑ-ορ-ω](?:,?[A-Za-zΑ-ω\d])*)(?P<power>[²³⁴^]?)")


class Sheet:
    """Checks pass each value through it. With no `units` it keeps nothing, and they may be
    whole tables; with them, each is of one bar in one section."""

    def __init__(self, units: dict[str, tuple[str, float]] | None = None) -> None:
        self._units = units
        self._steps: dict[str, Step] = {}

    def put(
        self, meaning: str, equation: str, value: ArrayLike, measure: Measure = "", clause: str = ""
    ) -> Floats:
        """`equation` is a symbol, with " = " and a formula unless it is an input."""
        if self._units is None:
            return np.asarray(value)
        symbol, _, formula = equation.partition(" = ")
        (unit, size), shown = self._units[measure], np.ravel(np.asarray(value))[0]
        shown = str(shown) if isinstance(shown, str) else float(shown) / size
        formula = "" if formula.isdigit() else formula  # a constant needs no working
        numbers = _SYMBOL.sub(self._number, formula)
        step = Step(meaning, symbol, shown, unit, formula, numbers, clause)
        first = self._steps.setdefault(symbol, step)  # two like axes share their steps
        assert first[1:5] == step[1:5], symbol
        return np.asarray(value)

    def pick(
        self,
        meaning: str,
        symbol: str,
        measure: Measure,
        *cases: tuple[Bools | bool, Floats | float, str, str],
    ) -> Floats:
        """By the first case that holds. Each has its condition, value, formula and clause."""
        picked = np.asarray(cases[-1][1])
        for holds, value, *_ in cases[-2::-1]:
            picked = np.where(holds, value, picked)
        if self._units is not None:
            *_, formula, clause = next(case for case in cases if np.all(case[0]))
            self.put(meaning, f"{symbol} = {formula}", picked, measure, clause)
        return picked

    def shows(self, condition: Any) -> bool:
        """Whether steps are wanted, and this holds of their one member."""
        return self._units is not None and bool(np.all(condition))

    def only(self, condition: Any) -> Sheet:
        """For steps that are worth reading only if this holds."""
        return self if self.shows(condition) else BLANK

    def drop(self, *symbols: str) -> None:
        """These steps, and those that served only them. One that is still used stays."""
        doubtful = set(symbols)
        while True:
            uses = {
                symbol: {found["name"] for found in _SYMBOL.finditer(step.formula)}
                for symbol, step in self._steps.items()
            }
            idle = (doubtful & uses.keys()) - set().union(*uses.values())
            if not idle:
                return
            for symbol in idle:
                doubtful |= uses[symbol]
                del self._steps[symbol]

    def calculation(self, title: str, utilisation: float) -> Calculation:
        return Calculation(title, tuple(self._steps.values()), utilisation)

    def _number(self, found: re.Match[str]) -> str:
        step = self._steps.get(found["name"])
        if step is None or isinstance(step.value, str):
            return found[0]
        figure = f"{float(f'{step.value:.5g}'):.8g} {step.unit}".strip()
        if step.value < 0 or (step.unit and found["power"]):
            figure = f"({figure})"
        return figure + found["power"]


BLANK = Sheet()
