"""Reads `mass NODE VALUE` and `mass from CASES`, which have one syntax."""

from __future__ import annotations

import functools
from collections.abc import Set

from trussdsl.diagnostics import InputError, input_error
from trussdsl.language.draft import Draft, LoadMassDraft, MassDraft, Reference
from trussdsl.language.parsing import syntax
from trussdsl.language.statements.combinations import read_terms
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.model.units import MASS


class MassReader:
    def __init__(self, body: syntax.Body, evaluator: Evaluator, case_words: Set[str]) -> None:
        self._body = body
        self._evaluator = evaluator
        self._case_words = case_words

    def read(self, statement: syntax.Mass, draft: Draft) -> None:
        evaluator, (_, name, value, span) = self._evaluator, statement
        if self._is_from_cases(statement):
            terms = read_terms(evaluator, value, self._case_words)
            draft.load_masses.append(LoadMassDraft(terms, span))
            return
        mass = evaluator.system.to_si(evaluator.value(value), MASS, "this value", value.span)
        if mass < 0:
            raise input_error("a mass cannot be negative", value.span)
        draft.masses.append(MassDraft(Reference(evaluator.label(name), name.span), mass, span))

    def _is_from_cases(self, statement: syntax.Mass) -> bool:
        """A node may be called `from`; then only a sum of cases makes the word a keyword."""
        if statement.node.indices or statement.node.word.lower() != "from":
            return False
        if statement.node.word not in self._plain_nodes:
            return True
        try:
            terms = read_terms(self._evaluator, statement.value, self._case_words)
        except InputError:
            return False
        return any(case.name.partition("[")[0] in self._case_words for _, case in terms)

    @functools.cached_property
    def _plain_nodes(self) -> set[str]:
        nodes = (each for each in syntax.statements_in(self._body) if isinstance(each, syntax.Node))
        return {node.name.word for node in nodes if not node.name.indices}
