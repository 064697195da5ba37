"""Tells whether a condition holds."""

from __future__ import annotations

from trussdsl.language.parsing import syntax
from trussdsl.language.values.arithmetic import ROUNDING_TOLERANCE, common_dimension
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.quantities import Quantity
from trussdsl.model.units import PLAIN

_RELATIVE_TOLERANCE = 1e-12
_SIGNS = {  # of left minus right
    "<": (-1,),
    ">": (1,),
    "==": (0,),
    **dict.fromkeys(("<=", "≤"), (-1, 0)),
    **dict.fromkeys((">=", "≥"), (0, 1)),
    **dict.fromkeys(("!=", "≠"), (-1, 1)),
}


def holds(evaluator: Evaluator, condition: syntax.Condition) -> bool:
    """From the left, and no further than needed: `n > 0 and span / n > 2 m`."""
    if isinstance(condition, syntax.Negation):
        return not holds(evaluator, condition.operand)
    if isinstance(condition, syntax.Junction):
        outcomes = (holds(evaluator, operand) for operand in condition.operands)
        return all(outcomes) if condition.needs_all else any(outcomes)
    left = evaluator.value(condition.operands[0])
    for operator, operand in zip(condition.operators, condition.operands[1:], strict=True):
        right = evaluator.value(operand)
        if _order(evaluator, left, right, condition) not in _SIGNS[operator.text]:
            return False
        left = right
    return True


def _order(evaluator: Evaluator, left: Quantity, right: Quantity, whole: syntax.Comparison) -> int:
    """Zero if they differ by rounding only: by a nanometre, say, whatever the file's units."""
    left, right = evaluator.system.alike([left, right])
    dimension = common_dimension((left, right), "compare", whole.span, evaluator.report)
    noise = ROUNDING_TOLERANCE
    if dimension != PLAIN:
        noise **= max(1, dimension.length)
        noise = evaluator.system.from_si(noise, dimension)
    difference = left.magnitude - right.magnitude
    if abs(difference) <= noise + _RELATIVE_TOLERANCE * abs(left.magnitude):
        return 0
    return 1 if difference > 0 else -1
