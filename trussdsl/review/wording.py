"""Phrases that the warnings share."""

from __future__ import annotations

from trussdsl.model.items import Model


def length(model: Model, metres: float) -> str:
    unit = model.units.length
    return f"{figure(metres / unit.size)} {unit.name}"


def force(model: Model, newtons: float) -> str:
    unit = model.units.force
    return f"{figure(newtons / unit.size)} {unit.name}"


def figure(value: float) -> str:
    """Three digits, with an exponent only for the very large and the very small."""
    return f"{float(f'{value:.3g}'):,g}"


def likewise(names: list[str], count: int, noun: str) -> str:
    """The end of a message on the first of `count` alike; `names` are of the next few."""
    if count == 1:
        return ""
    shown = ", ".join(names) + (", ..." if count - 1 > len(names) else "")
    return f"; likewise {count - 1:,} more {noun}{'s' * (count > 2)} ({shown})"
