"""Reads the loads that are not on a node: on bars and panels, wind, ice, trains and patterns."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from trussdsl.diagnostics import InputError, Span, input_error
from trussdsl.language.draft import Block, SpreadDraft, Target
from trussdsl.language.messages import duplicate, listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.syntax_errors import LOAD_EXAMPLES, decimal_comma_hint
from trussdsl.language.sizes import MAX_AXLES
from trussdsl.language.statements.actions import reference
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.quantities import Quantity
from trussdsl.language.values.sequences import read_scaled, read_vector
from trussdsl.model import units
from trussdsl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, PLAIN, STRESS, Dimension


class _Form(NamedTuple):
    dimension: Dimension
    what: str
    clauses: tuple[str, ...]
    needs: tuple[str, ...] = ()


_SPREADING = ("projected", "normal", "at nodes")
FORMS = {
    "along": _Form(FORCE_PER_LENGTH, "a load along bars", _SPREADING),
    "on": _Form(FORCE, "a load on a bar", ("at", "share", "at nodes"), ("at", "share")),
    "over": _Form(STRESS, "a load over a panel", (*_SPREADING, "spanning")),
    "wind": _Form(STRESS, "the wind", ("drag", "iced", "on"), ("drag",)),
    "ice": _Form(LENGTH, "the ice", ("density", "on"), ("density",)),
    "train": _Form(FORCE, "an axle", ("spaced", "along", "step", "toward"), ("along",)),
    "pattern": _Form(FORCE_PER_LENGTH, "a patterned load", ("along", "projected"), ("along",)),
}
_RIVALS = (("projected", "normal"), ("at", "share"))


def read_spread(statement: syntax.Spread, evaluator: Evaluator, block: Block) -> None:
    name = statement.form.text.lower()
    form, amount = FORMS[name], statement.amount
    _require_form(statement, name)
    if isinstance(amount, syntax.Scaled):
        values = _read_amount(amount, evaluator, name)
    else:
        values = (evaluator.positive(amount, form.dimension, "the thickness of ice"),)
    targets = [read_target(each, evaluator) for each in statement.targets]
    draft = SpreadDraft(name, values, amount.span, targets, statement.span)
    for clause in statement.clauses:
        key = _key(clause)
        draft.clauses[key] = clause.span
        if clause.value is not None and key != "at nodes":
            _CLAUSES[key](clause, evaluator, draft)
    if name == "train" and len(draft.gaps) != len(values) - 1:
        message = (
            f"a train needs one gap fewer than axles, but has {len(draft.gaps)} and {len(values)}"
        )
        span = draft.clauses.get("spaced", statement.span)
        raise input_error(message, span, decimal_comma_hint(statement.span) or _example(name))
    if name not in ("train", "pattern"):
        block.spreads.append(draft)
    elif block.moving:
        hint = "give each its own case; for two girders side by side, repeat `along`"
        raise input_error("a case has one train or pattern at most", statement.span, hint)
    else:
        block.moving = draft


def _example(form: str) -> str:
    return f"write it like `{LOAD_EXAMPLES[form]}`"


def _key(clause: syntax.Clause) -> str:
    word, value = clause.word.text.lower(), clause.value
    is_flag = isinstance(value, syntax.Name) and (value.word.lower(), value.indices) == (
        "nodes",
        (),
    )
    return "at nodes" if word == "at" and is_flag else word


def _require_form(statement: syntax.Spread, name: str) -> None:
    form = FORMS[name]
    title = f"`load {name}`" if statement.keyword.type == "LOAD" else f"`{name}`"
    given: dict[str, Span] = {}
    for clause in statement.clauses:
        key = _key(clause)
        if key not in form.clauses:
            hint = f"it takes {listed(map(quoted, form.clauses), 'and')}"
            raise input_error(f"{title} takes no `{key}`", clause.span, hint)
        if key in given and key != "along":
            raise InputError([duplicate(f"`{key}`", clause.span, given[key], "given")])
        given[key] = clause.span
    for first, second in _RIVALS:
        if first in given and second in given:
            raise input_error(f"`{first}` and `{second}` exclude each other", given[second])
    if form.needs and given.keys().isdisjoint(form.needs):
        message = f"{title} needs {listed(map(quoted, form.needs))}"
        raise input_error(message, statement.span, _example(name))


def _read_amount(amount: syntax.Scaled, evaluator: Evaluator, name: str) -> tuple[float, ...]:
    form = FORMS[name]
    if isinstance(amount.values, syntax.Listing) != (name == "train"):
        wanted = "a list of axles in `[ ]`" if name == "train" else "a vector in `( )`"
        raise input_error(f"expected {wanted}", amount.values.span, _example(name))
    values = read_scaled(evaluator, amount, form.dimension, form.what, MAX_AXLES)
    if name == "train" and min(values, default=0) <= 0:
        hint = "axles press down; for another direction add one, as in `toward (1, 0)`"
        raise input_error("a train needs axles, each a positive force", amount.span, hint)
    return values


def read_target(target: syntax.Target, evaluator: Evaluator) -> Target:
    last = reference(evaluator, target.last) if target.last else None
    return Target(reference(evaluator, target.first), last, target.is_run, target.span)


def _one_value(clause: syntax.Clause) -> syntax.Expression:
    value = clause.value
    if value is None or isinstance(value, syntax.Listing | syntax.Vector | syntax.Targets):
        raise input_error(f"`{clause.word.text}` takes one value", clause.span)
    return value


def _positive(dimension: Dimension) -> _Reader:
    def read(clause: syntax.Clause, evaluator: Evaluator, draft: SpreadDraft) -> None:
        key = _key(clause)
        draft.numbers[key] = evaluator.positive(_one_value(clause), dimension, f"`{key}`")

    return read


def _at(clause: syntax.Clause, evaluator: Evaluator, draft: SpreadDraft) -> None:
    value = _one_value(clause)
    distance = evaluator.value(value)
    draft.numbers["at"] = evaluator.system.to_si(distance, LENGTH, "`at`", value.span)
    if distance.dimension == PLAIN and 0 < distance.magnitude < 1:
        hint = "write its unit, or `share` in place of `at`"
        message = "this is a length in the file's units, not a share of the bar"
        evaluator.report.warn(message, value.span, hint, "bare_number")


def _share(clause: syntax.Clause, evaluator: Evaluator, draft: SpreadDraft) -> None:
    draft.numbers["share"] = evaluator.plain(_one_value(clause), "`share`")


def _density(clause: syntax.Clause, evaluator: Evaluator, draft: SpreadDraft) -> None:
    """Kept as a weight for each volume, which is how it may be given too."""
    value = _one_value(clause)
    quantity: Quantity = evaluator.value(value)
    is_weight = quantity.dimension == units.FORCE_PER_VOLUME
    wanted = units.FORCE_PER_VOLUME if is_weight else units.DENSITY
    number = evaluator.system.positive_si(quantity, wanted, "`density`", value.span)
    draft.numbers["density"] = number if is_weight else number * units.GRAVITY


def _spaced(clause: syntax.Clause, evaluator: Evaluator, draft: SpreadDraft) -> None:
    """One value stands for every gap."""
    if isinstance(clause.value, syntax.Listing):
        amount = syntax.Scaled(clause.value, (), clause.value.span)
        draft.gaps += read_scaled(evaluator, amount, LENGTH, "a gap", MAX_AXLES)
    else:
        gap = evaluator.positive(_one_value(clause), LENGTH, "a gap")
        draft.gaps += [gap] * (len(draft.values) - 1)
    if min(draft.gaps, default=1) <= 0:
        raise input_error("the gaps between axles must be positive", clause.span)


def _direction(clause: syntax.Clause, evaluator: Evaluator, draft: SpreadDraft) -> None:
    value, word = clause.value, clause.word.text
    if isinstance(value, syntax.Vector):
        draft.direction = read_vector(evaluator, value, LENGTH, "a component of a direction")
        if not any(draft.direction):
            raise input_error("this vector has no direction", value.span)
        return
    assert isinstance(value, syntax.Targets)  # by the grammar
    first, *others = value.targets
    if others or first.last is None or first.is_run:
        raise input_error(f"`{word}` takes a vector, or two nodes as in `A-B`", value.span)
    draft.direction = read_target(first, evaluator)


def _places(clause: syntax.Clause, evaluator: Evaluator, draft: SpreadDraft) -> None:
    if not isinstance(clause.value, syntax.Targets):
        raise input_error(f"`{clause.word.text}` takes names", clause.span, _example(draft.form))
    targets = [read_target(each, evaluator) for each in clause.value.targets]
    if _key(clause) == "along":
        draft.paths.append(targets)
    else:
        draft.targets += targets


_Reader = Callable[[syntax.Clause, Evaluator, SpreadDraft], None]
_CLAUSES: dict[str, _Reader] = {
    "at": _at,
    "share": _share,
    "drag": _positive(PLAIN),
    "iced": _positive(LENGTH),
    "step": _positive(LENGTH),
    "density": _density,
    "spaced": _spaced,
    "spanning": _direction,
    "toward": _direction,
    "on": _places,
    "along": _places,
}
