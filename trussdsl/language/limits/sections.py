"""`limit sections`: how many different sections a design may have."""

from __future__ import annotations

from trussdsl.language.draft import Block, Draft
from trussdsl.language.limits.kind import Kind, read_count
from trussdsl.language.parsing import syntax
from trussdsl.language.values.evaluator import Evaluator


def _read(statement: syntax.Limit, evaluator: Evaluator, block: Block, draft: Draft) -> None:
    count = read_count(evaluator, statement.value, "a number of sections")
    draft.most_sections = min(count, draft.most_sections or count)


KIND = Kind("sections", "limit sections <= 5", _read)
