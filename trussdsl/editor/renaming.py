"""Renames one thing in all files that can see it, or says why that would change a model."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterable

from trussdsl.diagnostics import InputError, Source, Span, input_error
from trussdsl.editor.files import Files, is_standard, key_of
from trussdsl.editor.names import names_of
from trussdsl.editor.symbols import Mention, Names
from trussdsl.language.messages import quoted

_MAY_BEGIN_WITH_A_DIGIT = {"node", "bar", "group"}  # the others stand in expressions

_Place = tuple[str, int]  # a file's key, and an offset


def renamable(cursor: Span, files: Files) -> Span | None:
    """The name at the cursor. Raises `InputError` for one that must stay."""
    return _Family(cursor, files).chosen


def rename(cursor: Span, word: str, files: Files) -> list[Span]:
    """The places that get the new word."""
    family = _Family(cursor, files)
    if family.chosen is None:
        raise input_error("there is no name here that the model defines")
    _require_name(word, family.kinds)
    spans = sorted(family.spans.values(), key=lambda span: (span.source.name, span.start))
    after = files.replacing(_edited(spans, word))
    for root, names in family.models.items():
        new_root = after.source(key_of(root)) or root
        if _meaning(names) != _meaning(names_of(new_root, after)):
            message = f"{quoted(word)} would clash with another use of that word"
            raise input_error(message, hint="choose another name")
        if (count := _errors(new_root, after)) and count > _errors(root, files):
            raise input_error(f"{quoted(word)} would break the model", hint="choose another name")
    return spans


class _Family:
    """The mentions that must keep one word, in all the models that have any of them."""

    def __init__(self, cursor: Span, files: Files) -> None:
        self.chosen: Span | None = None
        self.spans: dict[_Place, Span] = {}
        self.kinds: set[str] = set()
        self.models: dict[Source, Names] = {}
        self._files = files
        self._searched: set[str] = set()
        self._add_models(cursor.source)
        for names in self.models.values():
            if (mention := names.at(cursor)) and mention.symbols:
                self.chosen, self._word = mention.span, mention.word
                self.spans[_place(mention)] = mention.span
        if self.chosen:
            while self._grow():
                pass
            self._require_whole()

    def _add_models(self, source: Source) -> None:
        if key_of(source) in self._searched:
            return
        self._searched.add(key_of(source))
        known = set(map(key_of, self.models))
        for root in (source, *(() if is_standard(key_of(source)) else self._files.users(source))):
            if key_of(root) not in known:
                self.models[root] = names_of(root, self._files)

    def _grow(self) -> bool:
        before = len(self.spans), len(self.models)
        for names in list(self.models.values()):
            alike = [mention for mention in names.mentions if mention.word == self._word]
            reached = (mention for mention in alike if _place(mention) in self.spans)
            symbols = {symbol for mention in reached for symbol in mention.symbols}
            self.kinds.update(symbol.kind for symbol in symbols)
            for mention in alike:
                if not symbols.isdisjoint(mention.symbols):
                    self.spans[_place(mention)] = mention.span
        for source in {span.source for span in self.spans.values()}:
            if is_standard(key_of(source)):
                message = f"{quoted(self._word)} belongs to the standard library"
                raise input_error(message, hint="only your own names can be renamed")
            self._add_models(source)
        return (len(self.spans), len(self.models)) != before

    def _require_whole(self) -> None:
        """A line that cannot be read may mention it too."""
        for names in self.models.values():
            for token in names.unread:
                if self._word in re.findall(r"\w+", token.text) or token.text == self._word:
                    where = f"{os.path.basename(token.span.source.name)}:{token.span.line}"
                    raise input_error(f"mend the syntax error at {where} first")


def _place(mention: Mention) -> _Place:
    return mention.file, mention.span.start


def _require_name(word: str, kinds: set[str]) -> None:
    letters = word.replace("\u200c", "").replace("\u200d", "")
    if not (letters and f"a{letters}".isidentifier()):
        hint = "a name has only letters, digits and `_`"
        raise input_error(f"{quoted(word)} is no name", hint=hint)
    if word[0].isdigit() and (others := kinds - _MAY_BEGIN_WITH_A_DIGIT):
        raise input_error(f"the name of a {min(others)} should not begin with a digit")


def _edited(spans: Iterable[Span], word: str) -> list[Source]:
    by_file: dict[str, list[Span]] = defaultdict(list)
    for span in spans:
        by_file[key_of(span.source)].append(span)
    sources = []
    for own in by_file.values():
        own.sort(key=lambda span: span.start)
        source = own[0].source
        starts, ends = [0, *(span.end for span in own)], [*(span.start for span in own), None]
        kept = (source.text[start:end] for start, end in zip(starts, ends, strict=True))
        sources.append(Source(source.name, word.join(kept)))
    return sources


def _meaning(names: Names) -> tuple[list[tuple[int, ...]], int]:
    """Which mentions are of one thing, whatever its word."""
    numbers: dict[object, int] = {}
    shared = [
        tuple(numbers.setdefault(symbol, len(numbers)) for symbol in mention.symbols)
        for mention in names.mentions
    ]
    return shared, len(names.unread)


def _errors(root: Source, files: Files) -> int:
    try:
        files.model(root)
    except InputError as error:
        return len(error.diagnostics)
    return 0
