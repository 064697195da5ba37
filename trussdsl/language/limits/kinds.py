"""Hands each `limit` statement to its kind, once its form and place suit that kind."""

from __future__ import annotations

from trussdsl.diagnostics import input_error
from trussdsl.language.draft import Block, Draft
from trussdsl.language.limits import displacement, frequency, sections, stability, utilisation
from trussdsl.language.limits.kind import Item, Kind
from trussdsl.language.lookup import Lookup
from trussdsl.language.messages import listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.spelling import by_word, misspelt
from trussdsl.language.values.evaluator import Evaluator

KINDS = (displacement.KIND, stability.KIND, frequency.KIND, utilisation.KIND, sections.KIND)

_BY_WORD = {word: kind for kind in KINDS for word in (kind.word, *kind.spellings)}
_ADVICE = by_word(
    {
        "stress": "stresses are limited by the material's `yield`",
        "slenderness": "write the property `max_slenderness = 200`",
        "weight mass": "the weight is what is made least, and takes no limit",
        "area size": "the catalogue's sections and filters bound the sizes",
    }
)


def read_limit(statement: syntax.Limit, evaluator: Evaluator, block: Block, draft: Draft) -> None:
    kind = _BY_WORD.get(statement.kind.text.lower())
    if kind is None:
        message = f"unknown kind of limit {quoted(statement.kind.text)}"
        raise input_error(message, statement.kind.span, _suggestion(statement.kind.text))
    if block.kind not in (("FILE", "GROUP", "BARS") if kind.is_for_bars else ("FILE",)):
        place = "at the top level" + (", in a `group` or in `bars`" if kind.is_for_bars else "")
        raise input_error(f"`limit {kind.word}` belongs {place}", statement.keyword.span)
    _require_form(statement, kind)
    kind.read(statement, evaluator, block, draft)


def is_for_bars(statement: syntax.Statement) -> bool:
    """Whether this is a limit that holds for the bars of its block."""
    if not isinstance(statement, syntax.Limit):
        return False
    kind = _BY_WORD.get(statement.kind.text.lower())
    return kind is not None and kind.is_for_bars


def resolve_limits(lookup: Lookup) -> list[Item]:
    drafts = lookup.draft.limits
    return [
        item
        for kind in KINDS
        if kind.resolve and kind.word in drafts
        for item in kind.resolve(drafts[kind.word], lookup)
    ]


def _require_form(statement: syntax.Limit, kind: Kind) -> None:
    origins = (statement.origin,) if statement.origin else ()
    given = {"at": statement.nodes, "from": origins, "under": statement.scenarios}
    faults = [
        (f"takes no `{clause}`", names[0].span)
        for clause, names in given.items()
        if names and clause not in kind.clauses
    ]
    if statement.words and not kind.takes_words:
        faults.insert(0, (f"takes no {quoted(statement.words[0].text)}", statement.words[0].span))
    if ("<=" if statement.comparison.type == "AT_MOST" else ">=") not in kind.comparisons:
        faults.append((f"is written with `{kind.comparisons[0]}`", statement.comparison.span))
    if faults:
        fault, span = faults[0]
        raise input_error(f"`limit {kind.word}` {fault}", span, f"write it like `{kind.example}`")


def _suggestion(word: str) -> str:
    for kind in KINDS:
        if any(misspelt(word, [each]) for each in (kind.word, *kind.mistaken_for)):
            return f"did you mean `{kind.word}`?"
    choice = f"choose {listed(quoted(kind.word) for kind in KINDS)}"
    return f"{advice}; or {choice}" if (advice := _ADVICE.get(word.lower())) else choice
