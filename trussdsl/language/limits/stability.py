"""`limit stability`: the least factor on a scenario at which the whole truss may give way."""

from __future__ import annotations

from collections.abc import Iterator

from trussdsl.diagnostics import Diagnostic, input_error
from trussdsl.language.draft import Block, Draft, LimitDraft
from trussdsl.language.limits.kind import Item, Kind, drafted
from trussdsl.language.lookup import Lookup
from trussdsl.language.parsing import syntax
from trussdsl.language.values.arithmetic import ROUNDING_TOLERANCE
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.items import (
    StabilityLimit,
)
from trussdsl.model.units import PLAIN


def _read(statement: syntax.Limit, evaluator: Evaluator, block: Block, draft: Draft) -> None:
    factor = evaluator.positive(statement.value, PLAIN, "a stability factor")
    if factor < 1 - ROUNDING_TOLERANCE:
        message = f"a stability factor must be at least 1, but this is {factor:.12g}"
        hint = "under 1 the truss gives way before it carries its loads"
        raise input_error(message, statement.value.span, hint)
    draft.limits[KIND.word].append(drafted(statement, evaluator, max(factor, 1.0)))


def _resolve(limits: list[LimitDraft], lookup: Lookup) -> Iterator[Item]:
    switch = lookup.draft.top_level.names.get("stability")
    for limit in limits:
        if switch:
            message = "stability is both limited and switched off"
            related = (("switched off here", switch.span),)
            lookup.report.add(Diagnostic(message, limit.span, "remove one", related=related))
        yield StabilityLimit(limit.value, lookup.scenarios(limit.scenarios), span=limit.span)


KIND = Kind(
    "stability",
    "limit stability under uls, wind >= 3",
    _read,
    _resolve,
    comparisons=(">=",),
    clauses=("under",),
    mistaken_for=("buckling",),
)
