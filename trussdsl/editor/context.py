"""What stands before the cursor, as the lexer and the parser see it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from trussdsl.diagnostics import InputError, Source
from trussdsl.editor.outline import Phrase, phrases
from trussdsl.language.parsing.parser import parse_file
from trussdsl.language.parsing.syntax import Token

_CODE = re.compile(r"""(?:[^"'#]|"[^"]*"|'[^']*')*+""")  # of a line, up to a comment or open text
_GRADE = re.compile(r"\b(?:material|grade) *= *([\w-]*)\Z", re.IGNORECASE)  # as `6061-T6`
_OPENING = ("OPEN_ROUND", "OPEN_LIST", "_OPEN_SQUARE")
_CLOSING = ("CLOSE_ROUND", "CLOSE_SQUARE")
_SUMS = {"CASE": "CASE_SUM", "SCENARIO": "COMBINATION"}
_PROBE = "zz"  # stands in for the word being typed, which the lexer then classifies


@dataclass(frozen=True)
class Context:
    start: int  # of the word or the text being typed
    end: int
    is_text: bool
    heads: list[Phrase]  # of the blocks around it, the outermost first
    tokens: list[Token]  # of its statement, before it
    outer: list[Token]  # those of them outside brackets
    brackets: list[int]  # the places among them of the brackets that are still open
    word_type: str  # of the token that a word would be here
    written: str  # the statement so far
    follows_comma: bool  # and so another property

    @property
    def keyword(self) -> str:
        return self.tokens[0].type if self.tokens else ""

    @property
    def previous(self) -> str:
        return self.tokens[-1].type if self.tokens else ""

    @property
    def key(self) -> str:
        """Of the property whose value is being written."""
        word = self.tokens[0].text.lower() if self.keyword == "KEY" else ""
        return "catalogue" if word == "catalog" else word

    @property
    def block(self) -> str:
        """The kind that the reader gives it."""
        for head in reversed(self.heads):
            is_sum = any(token.type == "_EQUALS" for token in head.tokens)
            if head.keyword == "COMBINE":
                return head.tokens[-1].text.upper()
            if is_sum and head.keyword in _SUMS:
                return _SUMS[head.keyword]
            if head.keyword not in ("FOR", "IF", "ELSE", "PART", ""):
                return head.keyword
        return "FILE"

    @property
    def owners(self) -> list[str]:
        """The words before the dots, as in `frame[2].left.`"""
        words: list[str] = []
        tokens = self.tokens[:]
        while len(tokens) > 1 and tokens.pop().type == "_DOT":
            depth = 0
            while len(tokens) > 1 and (depth or tokens[-1].type == "CLOSE_SQUARE"):
                depth += {"CLOSE_SQUARE": 1, "_OPEN_SQUARE": -1}.get(tokens.pop().type, 0)
            words.insert(0, tokens.pop().text)
        return words

    @property
    def part(self) -> str | None:
        """The one whose arguments are being written."""
        if self.keyword != "PLACE" or len(self.brackets) != 1:
            return None
        name, bracket = self.tokens[self.brackets[0] - 1 : self.brackets[0] + 1]
        return name.text if (name.type, bracket.text) == ("NAME", "(") else None

    def takes(self, word: str, *, as_keyword: bool) -> bool:
        """Whether the statement can go on with this word."""
        source, start = Source("", f"{self.written}{word} {_PROBE}"), len(self.written)
        tokens = (token for phrase in phrases(source) for token in phrase.tokens)
        found = next((each for each in tokens if each.span.end > start), None)
        if found is None or as_keyword == (found.type in ("NAME", "UNIT")):
            return False
        try:
            parse_file(source)
        except InputError as error:
            return not any(
                each.span and each.span.start <= start and not self._is_bracket(each.span.start)
                for each in error.diagnostics
            )
        return True

    def _is_bracket(self, offset: int) -> bool:
        """An open one is an error only because the statement is not finished."""
        return self.written[offset : offset + 1] in ("(", "[")


def context_at(source: Source, offset: int) -> Context | None:
    """None in a comment."""
    text = source.text
    code = _CODE.match(text, text.rfind("\n", 0, offset) + 1, offset)
    assert code  # it may be empty
    mark = text[code.end() : offset][:1]
    if mark == "#":
        return None
    if mark:
        rest = text[offset:].partition("\n")[0]
        start, end = code.end() + 1, offset + max(0, rest.find(mark))
        before = text[: code.end()]
    else:
        start = end = offset
        while start and f"a{text[start - 1]}".isidentifier():
            start -= 1
        start = _past_number(source, start, offset)
        if grade := _GRADE.search(text, code.start(), offset):
            start = grade.start(1)
        before = text[:start]
    heads: list[Phrase] = []
    for phrase in phrases(Source(source.name, before + _PROBE)):
        if phrase.boundary.type == "_OPEN_BRACE":
            heads.append(phrase)
        elif phrase.boundary.type == "_CLOSE_BRACE":
            del heads[-1:]
    *tokens, probe = (token for token in phrase.tokens if token.type != "UNCLOSED")
    own, outer, brackets = _last_statement(tokens)
    written = before[own[0].span.start :] if own else ""
    return Context(
        start, end, bool(mark), heads, own, outer, brackets, probe.type, written, own != tokens
    )


def _past_number(source: Source, start: int, end: int) -> int:
    """In `3kN` the word begins at `k`, unless it is a name such as that of node `3a`."""
    if not source.text[start:end][:1].isdigit():
        return start
    line = source.text.rfind("\n", 0, start) + 1
    *_, last = phrases(Source("", source.text[line:end]))
    units = [line + token.span.start for token in last.tokens if token.type == "UNIT"]
    return max([start, *units])


def _last_statement(tokens: list[Token]) -> tuple[list[Token], list[Token], list[int]]:
    """Commas part the properties on a line."""
    own: list[Token] = []
    outer: list[Token] = []
    brackets: list[int] = []
    for token in tokens:
        if token.type == "_COMMA" and not brackets and own and own[0].type == "KEY":
            own, outer = [], []
            continue
        if token.type in _OPENING:
            brackets.append(len(own))
        elif token.type in _CLOSING:
            del brackets[-1:]
        elif not brackets:
            outer.append(token)
        own.append(token)
    return own, outer, brackets
