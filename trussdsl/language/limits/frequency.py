"""`limit frequency`: bounds on the natural frequencies, counted from the lowest."""

from __future__ import annotations

from collections.abc import Iterator

from trussdsl.diagnostics import Diagnostic, input_error
from trussdsl.language.draft import Block, Draft, LimitDraft
from trussdsl.language.limits.kind import Item, Kind, drafted, read_count
from trussdsl.language.lookup import Lookup
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.lexer import LIMIT_CLAUSES
from trussdsl.language.sizes import MAX_MODE
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.items import (
    FrequencyLimit,
)
from trussdsl.model.units import FREQUENCY


def _read(statement: syntax.Limit, evaluator: Evaluator, block: Block, draft: Draft) -> None:
    mode = _mode(statement.number, evaluator) if statement.number else 1
    hertz = evaluator.positive(statement.value, FREQUENCY, "a frequency limit")
    draft.limits[KIND.word].append(drafted(statement, evaluator, hertz)._replace(number=mode))


def _mode(number: syntax.Expression, evaluator: Evaluator) -> int:
    word = next(syntax.words_in(number), "")
    if word.lower() in LIMIT_CLAUSES and word not in evaluator.bindings:
        hint = "it holds for the whole truss, whatever the loads"
        raise input_error(f"`limit frequency` takes no `{word}`", number.span, hint)
    mode = read_count(evaluator, number, "the number of a frequency")
    if mode > MAX_MODE:
        message = f"the number of this frequency is beyond the limit of {MAX_MODE}"
        raise input_error(message, number.span)
    return mode


def _resolve(limits: list[LimitDraft], lookup: Lookup) -> Iterator[Item]:
    floors = sorted((each for each in limits if not each.is_upper), key=lambda each: each.value)
    highest = {floor.number: floor for floor in floors}
    for limit in limits:
        for floor in highest.values() if limit.is_upper else ():
            if floor.number <= limit.number and floor.value > limit.value:
                lookup.report.add(_contradiction(limit, floor))
                break
        yield FrequencyLimit(limit.number, limit.value, limit.is_upper, span=limit.span)


def _contradiction(ceiling: LimitDraft, floor: LimitDraft) -> Diagnostic:
    subject = "it" if floor.number == ceiling.number else f"frequency {floor.number}"
    message = (
        f"frequency {ceiling.number} cannot be at most {ceiling.value:.12g} Hz "
        f"while {subject} is at least {floor.value:.12g} Hz"
    )
    hint = "frequencies are numbered from the lowest upwards"
    return Diagnostic(message, ceiling.span, hint, related=(("the other limit", floor.span),))


KIND = Kind(
    "frequency",
    "limit frequency 3 >= 20 Hz",
    _read,
    _resolve,
    comparisons=(">=", "<="),
    mistaken_for=("frequencies", "vibration"),
)
