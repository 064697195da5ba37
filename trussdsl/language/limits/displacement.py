"""`limit displacement`: of components or in total, absolute or relative to a node."""

from __future__ import annotations

from collections.abc import Iterator

from trussdsl.diagnostics import input_error
from trussdsl.language.draft import Block, Draft, LimitDraft, Reference
from trussdsl.language.limits.kind import Item, Kind, drafted
from trussdsl.language.lookup import Lookup
from trussdsl.language.messages import quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.lexer import LIMIT_CLAUSES
from trussdsl.language.parsing.spelling import misspelt
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.items import (
    DisplacementLimit,
    TotalDisplacementLimit,
)
from trussdsl.model.units import LENGTH


def _read(statement: syntax.Limit, evaluator: Evaluator, block: Block, draft: Draft) -> None:
    value = evaluator.positive(statement.value, LENGTH, "a displacement limit")
    if len(statement.words) > 1 and _is_total(statement.words):
        other = next((word for word in statement.words if not _is_total((word,))), statement)
        hint = "`total` is the length of the vector; give directions a limit of their own"
        hint = misspelt(syntax.written(other.span), LIMIT_CLAUSES) or hint
        raise input_error("`total` takes no directions", other.span, hint)
    draft.limits[KIND.word].append(drafted(statement, evaluator, value))


def _resolve(limits: list[LimitDraft], lookup: Lookup) -> Iterator[Item]:
    for limit in limits:
        nodes, scenarios = lookup.nodes(limit.nodes), lookup.scenarios(limit.scenarios)
        origin = _origin(limit.origin, nodes or (), lookup) if limit.origin else None
        if _is_total(limit.words):
            yield TotalDisplacementLimit(limit.value, nodes, scenarios, origin, span=limit.span)
        else:
            axes = lookup.axes(limit.words, is_support=False) if limit.words else None
            yield DisplacementLimit(limit.value, axes, nodes, scenarios, origin, span=limit.span)


def _is_total(words: tuple[syntax.Token, ...]) -> bool:
    return any(word.text.lower() == "total" for word in words)


def _origin(reference: Reference, nodes: tuple[int, ...], lookup: Lookup) -> int | None:
    origin = lookup.joined_node(reference, "is measured from")
    if origin in nodes:
        message = f"node {quoted(reference.name)} cannot move relative to itself"
        lookup.report.error(message, reference.span, "name another node after `from`")
    return origin


KIND = Kind(
    "displacement",
    "limit displacement y at A, B under sls <= 20 mm",
    _read,
    _resolve,
    clauses=("at", "from", "under"),
    takes_words=True,
    mistaken_for=("deflection", "deformation", "drift", "sway"),
)
