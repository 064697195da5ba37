"""Evaluates formulas as they are printed, so that the working cannot differ from the check.

The formulas are constants of this package; nothing that a user wrote is ever evaluated.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache, reduce
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from trussdsl.codes.steps import Step

Value = Any  # a number in SI, or an array of them; all of one sheet broadcast together
Display = Mapping[str, tuple[str, float]]  # by quantity: a unit's name and size

HOPELESS = 1e3  # the utilisation of what has no resistance at all

_ROUNDING = 1 + 1e-9
_DEGREES = "°", np.pi / 180
_SYMBOL = re.compile(r"[^\W\d]\w*")
_FUNCTIONS = {
    "__builtins__": {},
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "π": np.pi,
    **{name: getattr(np, name) for name in ("abs", "sqrt", "exp", "sin", "cos", "tan", "sign")},
}


class Outcome(NamedTuple):
    """One check of a written sheet."""

    use: float
    meaning: str
    value: float
    limit: float
    quantity: str
    clause: str


def display_in(units: Display) -> Display:
    """A member's units, under the names that quantities have here."""
    powers = {"length": "L", "area": "L2", "modulus": "L3", "inertia": "L4"}
    return {**units, **{name: units[key] for name, key in powers.items()}, "angle": _DEGREES}


@cache
def _compiled(formula: str) -> CodeType:
    for printed, python in (("·", "*"), ("^", "**"), ("√", "sqrt"), ("−", "-")):
        formula = formula.replace(printed, python)
    return compile(formula, "<formula>", "eval")


class Sheet:
    """Many joints at once or, given a `display`, one joint with its steps written down."""

    def __init__(self, title: str = "", display: Display | None = None) -> None:
        self.title = title
        self.values: dict[str, Value] = {}
        self.use: Value = 0.0  # the worst so far
        self.steps: list[Step] = []
        self.outcomes: list[Outcome] = []
        self.aliases: dict[str, str] = {}  # how symbols are printed
        self.display = display
        self._notes: dict[str, tuple[str, str, str]] = {}  # meaning, quantity, clause
        self._mask: Value = True
        self.live = self._everywhere = True
        self._outer: list[tuple[Value, bool, bool]] = []

    def __call__(self, formula: str) -> Value:
        return eval(_compiled(formula), _FUNCTIONS, self.values)

    def worst(self) -> Outcome:
        """Of a written sheet."""
        return max(self.outcomes, default=Outcome(0.0, "no force", 0.0, 1.0, "", ""))

    def trial(self) -> Sheet:
        """For trying checks out, with no trace left here."""
        sheet = Sheet()
        sheet.values = dict(self.values)
        return sheet

    def where(self, condition: Value) -> Sheet:
        """For `with`: what is done inside holds only there, and is skipped if that is nowhere."""
        self._outer.append((self._mask, self.live, self._everywhere))
        if self.live:
            met = self(condition) if isinstance(condition, str) else condition
            count = np.count_nonzero(met)
            if not count:
                self.live = False
            elif count < getattr(met, "size", 1):
                self._mask = met if self._everywhere else self._mask & met
                self.live, self._everywhere = bool(np.count_nonzero(self._mask)), False
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._mask, self.live, self._everywhere = self._outer.pop()

    def given(self, symbol: str, meaning: str, value: Value, quantity: str = "") -> None:
        self.values[symbol] = value
        if self.display and self.live:
            self._write(symbol, meaning, "", "", quantity, "")

    def let(
        self,
        symbol: str,
        meaning: str,
        formula: str,
        quantity: str = "",
        clause: str = "",
        elsewhere: float = np.nan,
    ) -> None:
        """Outside the present `where`, the symbol keeps its value or else takes `elsewhere`."""
        if not self.live:
            return
        value, numbers = self(formula), self._filled(formula) if self.display else ""
        if not self._everywhere:
            value = np.where(self._mask, value, self.values.get(symbol, elsewhere))
        self.values[symbol] = value
        if self.display:
            self._write(symbol, meaning, formula, numbers, quantity, clause)

    def known(self, symbols: list[str]) -> list[str]:
        return [symbol for symbol in symbols if symbol in self.values]

    def note(self, symbol: str) -> tuple[str, str]:
        """A written symbol's meaning and clause."""
        meaning, _, clause = self._notes[symbol]
        return meaning, clause

    def check(self, symbol: str, meaning: str, formula: str, clause: str, force: str = "") -> None:
        """The formula is a utilisation, which `force`, if given, is in proportion to."""
        if not self.live:
            return
        self.let(symbol, f"utilisation: {meaning}", formula, "", clause, 0.0)
        use = np.fmin(self.values[symbol], HOPELESS)  # NaN fails too
        self.use = np.maximum(self.use, use)
        if self.display and use > 0:
            value = float(self(force)) if force else float(use)
            quantity = "force" if force else ""
            self.outcomes.append(
                Outcome(float(use), meaning, value, value / float(use), quantity, clause)
            )

    def within(
        self, meaning: str, formula: str, low: str, high: str, clause: str, quantity: str = ""
    ) -> None:
        """A range of validity; "" leaves an end open. It counts only where it is broken."""
        if not self.live:
            return
        value, words = self(formula), []
        for end, name in ((low, "at least"), (high, "at most")):
            if not end:
                continue
            bound = self(end)
            ratio = bound / value if end is low and not end.startswith("−") else value / bound
            broken = ~np.less_equal(ratio, _ROUNDING)
            if np.count_nonzero(broken := broken if self._everywhere else broken & self._mask):
                self.use = np.maximum(self.use, np.where(broken, np.fmin(ratio, HOPELESS), 0.0))
                if self.display:
                    use, said = float(np.fmin(ratio, HOPELESS)), f"{meaning} is out of range"
                    self.outcomes.append(
                        Outcome(use, said, float(value), float(bound), quantity, clause)
                    )
            if self.display:
                derived = not self._notes.keys().isdisjoint(_SYMBOL.findall(end))
                source = f"{self._printed(end)} = " if derived else ""
                words.append(f"{name} {source}{self._shown(bound, quantity)}")
        if self.display:
            unit, size = self.display[quantity]
            said, shown = f"{meaning}: {', '.join(words)}", self._printed(formula)
            if formula in self.values:
                self.steps.append(Step(said, shown, float(value) / size, unit, clause=clause))
            else:
                numbers = self._filled(formula)
                self.steps.append(Step(said, "", float(value) / size, unit, shown, numbers, clause))

    def _write(
        self, symbol: str, meaning: str, formula: str, numbers: str, quantity: str, clause: str
    ) -> None:
        assert self.display
        self._notes[symbol] = meaning, quantity, clause
        unit, size = self.display[quantity]
        value = float(self.values[symbol]) / size + 0.0
        step = Step(meaning, self._printed(symbol), value, unit, self._printed(formula), numbers)
        if (step := step._replace(clause=clause)) not in self.steps:
            self.steps.append(step)

    def _printed(self, formula: str) -> str:
        """Symbols are spelt like those of members: N_K1_face as NK1,face."""

        def spelt(found: re.Match[str]) -> str:
            return self.aliases.get(found[0], found[0]).replace("_", "", 1).replace("_", ",")

        return re.sub(r"\^2(?![.\d])", "²", _SYMBOL.sub(spelt, formula))

    def _shown(self, value: Value, quantity: str) -> str:
        assert self.display
        unit, size = self.display[quantity]
        digits = np.format_float_positional(float(value) / size + 0.0, 5, False, False, "-")
        return f"{digits}{'' if unit in ('', '°') else ' '}{unit}".replace("-", "−")

    def _filled(self, formula: str) -> str:
        """With each symbol's value and unit in its place."""

        def number(found: re.Match[str]) -> str:
            if found[0] not in self._notes:
                return found[0]
            text = self._shown(self.values[found[0]], self._notes[found[0]][1])
            before, after = formula[: found.start()].rstrip()[-1:], formula[found.end() :][:1]
            bound = " " in text and (after == "^" or before == "/")
            signed = text.startswith("−") and (after == "^" or before not in ("", "(", ","))
            return f"({text})" if bound or signed else text

        return self._printed(_SYMBOL.sub(number, formula))
