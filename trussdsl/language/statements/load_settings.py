"""The properties of cases, and those of `combine` for each standard."""

from __future__ import annotations

from trussdsl.diagnostics import input_error
from trussdsl.language.draft import Block, Reference
from trussdsl.language.messages import listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.spelling import misspelt
from trussdsl.language.statements.readers import Reader, as_reference, choice, word_of
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.loading.combinations.actions import KINDS

STANDARDS = ("en1990", "asce7")


def _number(evaluator: Evaluator, key: str, value: syntax.PropertyValue, block: Block) -> None:
    """The standard knows its range."""
    if isinstance(value, syntax.Listing | syntax.Text):
        raise input_error(f"`{key}` must be a plain number", value.span)
    block.numbers[key] = evaluator.plain(value, f"`{key}`")
    if abs(block.numbers[key]) > 1000:
        raise input_error(f"`{key}` is beyond the limit of 1000", value.span)


def _set_name(evaluator: Evaluator, key: str, value: syntax.PropertyValue, block: Block) -> None:
    reference = as_reference(evaluator, value, "SET")
    if reference is None:
        hint = f"the cases that share it form a set, as in `{key} = wind`"
        raise input_error(f"`{key}` must be a name of your choice", value.span, hint)
    block.names[key] = reference


def _rule(evaluator: Evaluator, key: str, value: syntax.PropertyValue, block: Block) -> None:
    """The standard knows its rules. `6.10ab` has been parsed as a number with a unit."""
    block.names[key] = Reference("".join(word_of(value).lower().split()), value.span)


def block_kind(standard: syntax.Name) -> str:
    word = syntax.written(standard.span).lower()
    if word not in STANDARDS:
        hint = misspelt(word, STANDARDS) or f"choose {listed(map(quoted, STANDARDS))}"
        raise input_error(f"unknown standard of combinations {quoted(word)}", standard.span, hint)
    return word.upper()


OF_SCENARIOS: dict[str, Reader] = {"strength": choice("true", "false")}
_OF_CASES: dict[str, Reader] = {
    "action": choice(*KINDS),
    **dict.fromkeys(("psi0", "psi1", "psi2", "gamma", "gamma_inf"), _number),
    **dict.fromkeys(("exclusive", "together"), _set_name),
}
OF_LOADING: dict[str, dict[str, Reader]] = {
    "SCENARIO": OF_SCENARIOS,
    "COMBINATION": OF_SCENARIOS,
    "CASE": _OF_CASES,
    "CASE_SUM": _OF_CASES,
    "EN1990": {
        "rule": _rule,
        **dict.fromkeys(("gamma_g", "gamma_g_inf", "gamma_q", "xi"), _number),
        **OF_SCENARIOS,
    },
    "ASCE7": {"rule": _rule, "edition": choice("2022", "2016"), "sds": _number, **OF_SCENARIOS},
}
OWNERS = {
    "COMBINATION": "a scenario",
    "CASE_SUM": "a case",
    **{standard.upper(): f"`combine` by `{standard}`" for standard in STANDARDS},
}
