"""Where a name is defined, or which file a text names."""

from __future__ import annotations

from trussdsl.diagnostics import Span
from trussdsl.editor.files import Files, path_used_by
from trussdsl.editor.names import mention_at
from trussdsl.editor.outline import token_at


def definitions_at(cursor: Span, files: Files) -> list[Span]:
    if found := mention_at(cursor, files):
        return [definition.span for definition in found[0].definitions()]
    phrase, token = token_at(cursor)
    if token and token.type == "STRING" and (path := path_used_by(phrase)):
        return [Span(used, 0, 0)] if (used := files.source(path)) else []
    return []
