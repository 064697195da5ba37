"""`limit utilisation`: the share of their capacity that the bars of a block may use."""

from __future__ import annotations

from trussdsl.diagnostics import input_error
from trussdsl.language.draft import Block, Draft
from trussdsl.language.limits.kind import Kind
from trussdsl.language.parsing import syntax
from trussdsl.language.values.arithmetic import ROUNDING_TOLERANCE
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.units import PLAIN


def _read(statement: syntax.Limit, evaluator: Evaluator, block: Block, draft: Draft) -> None:
    most = evaluator.positive(statement.value, PLAIN, "a utilisation")
    if most > 1 + ROUNDING_TOLERANCE:
        message = f"a utilisation must be at most 1, but this is {most:.12g}"
        hint = "1 is a bar's whole capacity; write `0.9` for 90%"
        raise input_error(message, statement.value.span, hint)
    block.utilisation_limits.append((min(most, 1.0), statement.span))


KIND = Kind(
    "utilisation",
    "limit utilisation <= 0.9",
    _read,
    is_for_bars=True,
    spellings=("utilization",),
)
