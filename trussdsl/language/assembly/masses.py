"""Adds up the masses at each node: those given, and those that loads stand for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator

from trussdsl.diagnostics import Span
from trussdsl.language.draft import Reference
from trussdsl.language.lookup import Lookup
from trussdsl.model.items import Case, Mass
from trussdsl.model.units import GRAVITY

_Terms = tuple[tuple[float, Case], ...]
_FindCases = Callable[[list[tuple[float, Reference]]], _Terms]


def resolve_masses(lookup: Lookup, find_cases: _FindCases, up: int | None) -> tuple[Mass, ...]:
    """One for each node that has any, in the order of the nodes."""
    draft = lookup.draft
    spans = [each.span for each in draft.masses] + [each.span for each in draft.load_masses]
    if spans and not draft.limits.get("frequency"):
        hint = "a mass counts for vibration only; its weight needs a `load`"
        first = min(spans, key=lambda span: span.start)
        message = "masses have no effect without a `limit frequency`"
        lookup.report.warn(message, first, hint, "no_effect")
    totals: dict[int, float] = defaultdict(float)
    places: dict[int, Span] = {}
    for node, mass, span in _parts(lookup, find_cases, -1 if up is None else up):
        totals[node] += mass
        places.setdefault(node, span)
    return tuple(Mass(node, mass, span=places[node]) for node, mass in sorted(totals.items()))


def _parts(lookup: Lookup, find_cases: _FindCases, up: int) -> Iterator[tuple[int, float, Span]]:
    for reference, mass, span in lookup.draft.masses:
        node = lookup.joined_node(reference, "has a mass")
        if node is not None and mass:
            yield node, mass, span
    for terms, span in lookup.draft.load_masses:
        weights = _downward_loads(find_cases(terms), up)
        if weights and max(weights.values()) <= 0:
            hint = "down is -y in a plane truss and -z in a space truss, unless `up` is set"
            lookup.report.warn(
                "these cases add no mass: no load points down", span, hint, "no_effect"
            )
        yield from ((node, load / GRAVITY, span) for node, load in weights.items() if load > 0)


def _downward_loads(terms: _Terms, up: int) -> dict[int, float]:
    """Without `selfweight`, since the bars' own mass always counts."""
    weights: dict[int, float] = defaultdict(float)
    for factor, case in terms:
        for load in case.loads:
            weights[load.node] -= factor * load.force[up]
    return weights
