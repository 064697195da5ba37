"""`display` and `accept`: they change what a result shows, and never the design."""

from __future__ import annotations

from trussdsl.diagnostics import InputError, input_error
from trussdsl.language.draft import Draft
from trussdsl.language.messages import Report, duplicate, listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.spelling import misspelt
from trussdsl.language.values.quantities import units_hint
from trussdsl.model.items import Unit
from trussdsl.model.topics import TOPICS
from trussdsl.model.units import FORCE, LENGTH, MASS, find_unit

DISPLAYED = {"length": LENGTH, "displacement": LENGTH, "force": FORCE, "mass": MASS}
_OTHER_NAMES = {"deflection": "displacement", "weight": "mass", "load": "force"}
_EXAMPLE = "write it like `display displacement mm, force kN`"


def read_display(statement: syntax.Display, draft: Draft) -> None:
    words = statement.words
    for place in range(0, len(words), 2):
        _, text, span = words[place]
        quantity = text.lower()
        if quantity not in DISPLAYED:
            message = f"expected {listed(map(quoted, DISPLAYED))}, but found {quoted(text)}"
            raise input_error(message, span, _quantity_hint(quantity))
        if quantity in draft.display:
            first = draft.display[quantity][1]
            raise InputError([duplicate(f"the unit of `{quantity}`", span, first, "given")])
        draft.display[quantity] = _unit(quantity, words[place:]), span


def read_accept(statement: syntax.Accept, draft: Draft, report: Report) -> None:
    for _, text, span in statement.words:
        if text.lower() in TOPICS:
            draft.accepted.add(text.lower())
        else:
            hint = misspelt(text, TOPICS) or f"the topics are {', '.join(sorted(TOPICS))}"
            report.error(f"no warning has the topic {quoted(text)}", span, hint)


def _quantity_hint(word: str) -> str:
    if meant := _OTHER_NAMES.get(word.removesuffix("s")):
        return f"did you mean `{meant}`?"
    return misspelt(word, DISPLAYED) or _EXAMPLE


def _unit(quantity: str, words: tuple[syntax.Token, ...]) -> Unit:
    """`words` begin with the quantity."""
    wanted = DISPLAYED[quantity]
    if len(words) < 2 or words[1].text.lower() in DISPLAYED:
        raise input_error(f"`{quantity}` needs a unit after it", words[0].span, units_hint(wanted))
    _, text, span = words[1]
    if text.lower() == "in" and len(words) > 2 and find_unit(words[2].text):
        hint = f"leave it out: `display {quantity} {words[2].text}`"
        raise input_error("`in` is the inch, and another unit follows it", span, hint)
    unit = find_unit(text)
    if unit is None:
        raise input_error(f"unknown unit {quoted(text)}", span, units_hint(wanted))
    if unit.dimension != wanted:
        message = f"expected a unit for {wanted}, but `{text}` is {unit.dimension}"
        raise input_error(message, span, units_hint(wanted))
    return Unit(unit.name, float(unit.size))
