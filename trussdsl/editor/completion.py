"""What may be written at the cursor."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from lsprotocol.types import CompletionItemKind as Kind

from trussdsl.diagnostics import Source, Span
from trussdsl.editor import vocabulary
from trussdsl.editor.context import Context
from trussdsl.editor.files import Files
from trussdsl.editor.names import names_around
from trussdsl.editor.vocabulary import Suggestion
from trussdsl.language.draft import Draft

_VALUES = ("parameter", "function")
_BARS = ("group", "bar", "node")
# The kinds of name that follow a token outside brackets. After any other, a value does.
_KINDS_AFTER = {
    **dict.fromkeys(("BAR", "_COLON", "SUPPORT", "BRACED", "LOAD", "SETTLE"), ("node",)),
    **dict.fromkeys(("MASS", "OVER", "_AMONG", "_AT"), ("node",)),
    **dict.fromkeys(("ON_BARS", "HEAT", "SHORTEN", "BEFORE_PLACE"), _BARS),
    "_UNDER": ("scenario",),
    "PLACE": ("part",),
}
_ANCHORS = {
    *_KINDS_AFTER,
    *("_EQUALS", "_IN", "_BY", "_FROM", "_SPRING", "_WITHIN", "_VALUE_FOLLOWS", "BEFORE_VALUE"),
    *("AT_MOST", "AT_LEAST", "NUMBERED_KIND", "ICE", "WIND", "TRAIN", "PATTERN", "IF", "REQUIRE"),
    *("_ELSE_IF", "_TURNED"),
}
_ICONS = {
    "parameter": Kind.Variable,
    "function": Kind.Function,
    "part": Kind.Class,
    "place": Kind.Module,
}


def suggestions(
    context: Context, source: Source, files: Files, draft: Draft | None
) -> list[Suggestion]:
    """`draft` is of the latest text that could be read, which knows the model's own sections."""
    if context.is_text:
        found = vocabulary.texts(context, source, draft)
    elif not context.tokens:
        found = vocabulary.beginnings(context)
    else:
        found = _Completer(context, source, files).within_statement()
    by_label: dict[str, Suggestion] = {}
    for each in found:
        by_label.setdefault(each.label, each)
    return list(by_label.values())


class _Completer:
    def __init__(self, context: Context, source: Source, files: Files) -> None:
        self._context = context
        self._cursor = Span(source, context.start, context.start)
        self._files = files

    def within_statement(self) -> Iterator[Suggestion]:
        context = self._context
        if context.word_type == "UNIT":
            if context.takes("m", as_keyword=False):
                yield from vocabulary.units()
        elif fixed := vocabulary.fixed_words(context):
            yield from fixed
        elif context.takes("zz", as_keyword=False):
            yield from self._names()
        if not context.owners:
            yield from vocabulary.clauses(context)

    def _names(self) -> Iterator[Suggestion]:
        context = self._context
        kinds = self._kinds()
        names = names_around(self._cursor.source, self._files)
        if context.previous in ("OPEN_ROUND", "_COMMA") and (part := context.part):
            pairs = itertools.pairwise(context.tokens[context.brackets[0] :])
            given = {name.text for name, after in pairs if after.type == "_EQUALS"}
            for each in names.parameters_of(self._cursor, part):
                if each.word not in given:
                    yield Suggestion(f"{each.word} =", Kind.Field, each.summary, f"{each.word} = ")
        for symbol in names.offered(self._cursor, kinds, context.owners):
            icon = _ICONS.get(symbol.kind, Kind.Reference)
            yield Suggestion(symbol.word, icon, symbol.definitions[0].summary)
        if not context.owners:
            yield from vocabulary.built_in(context, kinds)

    def _kinds(self) -> tuple[str, ...]:
        context = self._context
        anchor = next((each.type for each in reversed(context.outer) if each.type in _ANCHORS), "")
        in_index = any(context.tokens[at].type == "_OPEN_SQUARE" for at in context.brackets)
        is_sum = context.keyword in ("CASE", "SCENARIO") and anchor == "_EQUALS"
        if is_sum or [token.text.lower() for token in context.tokens[:2]] == ["mass", "from"]:
            return _VALUES if in_index else ("case", *_VALUES)
        if context.keyword == "PART":
            return _VALUES if context.previous not in ("PART", "OPEN_ROUND", "_COMMA") else ()
        if context.brackets:
            return _VALUES
        if context.key in ("material", "catalogue"):
            return (context.key,)
        if (context.keyword, anchor) == ("PLACE", "_EQUALS"):
            return ("part",)
        if (context.keyword, anchor) == ("LIMIT", "_FROM"):
            return ("node",)
        if context.previous == "SCALE":
            return _VALUES
        return _KINDS_AFTER.get(anchor, _VALUES) if anchor else ()
