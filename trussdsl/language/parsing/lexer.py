"""Splits text into the tokens of grammar/truss.lark.

No word is reserved: its place in the statement makes it a keyword, a key, a unit or a name.
What cannot be a token becomes one of a fault's type, which the parser then refuses.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from trussdsl.diagnostics import Source, Span
from trussdsl.language.parsing.syntax import Token
from trussdsl.language.parsing.unit_text import LOWERED, RAISED
from trussdsl.language.sizes import MAX_NESTING

_NEVER_NAMES_IN_BRACKETS = (
    *("truss", "units", "let", "for", "material", "catalogue", "section", "node", "bar"),
    *("bars", "group", "support", "case", "scenario", "load", "limit", "selfweight", "settle"),
    *("heat", "todo"),
)
# On a new line inside brackets, `mass kg` is a parameter with its unit.
STATEMENT_WORDS = (
    *_NEVER_NAMES_IN_BRACKETS,
    *("mass", "display", "accept", "shorten", "braced"),
    *("wind", "ice", "train", "pattern", "combine", "minimise", "vary", "connect"),
    *("if", "else", "use", "part", "place", "require"),
)
_STATEMENT_TYPES = {word: word.upper() for word in STATEMENT_WORDS} | {
    "catalog": "CATALOGUE",
    "minimize": "MINIMISE",
}
_NEVER_IN_BRACKETS = "|".join(sorted((*_NEVER_NAMES_IN_BRACKETS, "catalog")))
_STRAINING = ("HEAT", "SHORTEN")
_SPREADING = ("WIND", "ICE", "TRAIN", "PATTERN")
_TESTING = ("IF", "ELSE", "REQUIRE")
_WITH_VALUE_FIRST = frozenset({*_SPREADING, *_TESTING})
_OF_REUSE = frozenset({*_TESTING, "PLACE"})
_BEFORE_CONDITION = ("IF", "_ELSE_IF", "REQUIRE", "_AND", "_OR", "NOT", "OPEN_ROUND")
COMPARISONS = ("<", "<=", "≤", ">", ">=", "≥", "==", "!=", "≠")
_LOAD_FORMS = {"along": "ON_BARS", "on": "ON_BARS", "over": "OVER"}
_WITH_CLAUSES = ("ON_BARS", *_SPREADING)
LOAD_CLAUSES = (
    dict.fromkeys(("projected", "normal"), "FLAG")
    | dict.fromkeys(("at", "share", "drag", "iced", "density", "spaced", "step"), "BEFORE_VALUE")
    | dict.fromkeys(("on", "along", "spanning", "toward"), "BEFORE_PLACE")
)
LIMIT_CLAUSES = ("at", "from", "under")
_NUMBERED_LIMITS = ("frequency",)  # an expression may follow these, instead of words and clauses

# One character for one, so that positions stay those of the user's text.
_PLAIN_FORMS = str.maketrans(
    dict.fromkeys("\u00a0\u1680\u202f\u205f\u2060\u3000\ufeff\u200e\u200f", " ")
    | dict.fromkeys(map(chr, range(0x2000, 0x200C)), " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("×·⋅", "*")
    | dict.fromkeys("\u0085\u2028\u2029", "\n")
)

# `\w` lacks the combining marks that many scripts need, so words are taken widely, then checked.
_WORD = rf"[^\x00-/:-@\[-^`{{-\xa9{RAISED}“”„‘’‚«»≤≥≠…]+"
_STRING = "|".join(
    (
        r'"[^"\n]*"',
        r"'[^'\n]*'",
        r'["“”„][^"“”„\n]*["“”]',
        r"[‘’‚][^'‘’‚\n]*['‘’]",
        r"«[^«»\n]*»",
    )
)
_NUMBER = r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_BLANK = r"[ \t\f\v]*+(?:#[^\n]*+)?"
_OTHERS = rf"(?P<string>{_STRING})|(?P<raised>[{RAISED}]+)|(?P<symbol>\.\.+|[<>=!]=|\*\*|.|\Z)"
_IN_HEAD = re.compile(rf"{_BLANK}(?:(?P<word>{_WORD})|{_OTHERS})", re.DOTALL)
_IN_EXPRESSION = re.compile(
    rf"{_BLANK}(?:(?P<number>{_NUMBER})|(?P<word>{_WORD})|{_OTHERS})", re.DOTALL
)
_UNIT_FACTOR = rf"(?![0-9]){_WORD}(?:\^-?[0-9]+(?![0-9]|\.[0-9])|[{RAISED}]+)?"
_UNIT = re.compile(rf"{_UNIT_FACTOR}(?:[*/]{_UNIT_FACTOR})*")
_EQUALS_FOLLOWS = re.compile(r"[ \t]*=(?!=)")
_OPERATOR_FOLLOWS = re.compile(r"[ \t]*(?:[<>=!≤≥≠*/^)\[]|[-+][ \t])|\.")
_PIECE = re.compile(rf"(?<=[^\s.])\.(?={_WORD})")
_WORD_FOLLOWS = re.compile(rf"[ \t]+{_WORD}")
# In `mass A.5 kg` the point begins the value.
_NAME_GOES_ON = re.compile(r"[ \t]*\[|\.(?:[^\W\d]|\w+[ \t]+[0-9(])")
_BRACE_FOLLOWS = re.compile(r"(?:\s|#[^\n]*+)*+\{")
_BLANK_LINES = re.compile(r"(?:[ \t\f\v]*+(?:#[^\n]*+)?\n)*+")
_STATEMENT_FOLLOWS = re.compile(
    rf"""[ \t]*(?:(?:{_NEVER_IN_BRACKETS})[ \t]+(?!step\b)[\w"{{]|\w+[ \t]*=(?!=))""", re.I
)
DIGITS_AROUND_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")

_SYMBOL_TYPES = {
    "+": "SIGN",
    "-": "SIGN",
    "*": "SCALE",
    "/": "SCALE",
    "^": "_CARET",
    "..": "_DOTS",
    "=": "_EQUALS",
    "<=": "AT_MOST",
    "≤": "AT_MOST",
    ">=": "AT_LEAST",
    "≥": "AT_LEAST",
    ":": "_COLON",
    ",": "_COMMA",
    "(": "OPEN_ROUND",
    ")": "CLOSE_ROUND",
    "[": "OPEN_LIST",
    "]": "CLOSE_SQUARE",
    "{": "_OPEN_BRACE",
    "}": "_CLOSE_BRACE",
    "\n": "_NEWLINE",
    "": "$END",
}
STATEMENT_BOUNDARIES = frozenset({"_NEWLINE", "_OPEN_BRACE", "_CLOSE_BRACE", "$END"})
_OPENING = frozenset({"OPEN_ROUND", "OPEN_LIST", "_OPEN_SQUARE"})
OPERAND_ENDS = frozenset({"NUMBER", "NAME", "UNIT", "CLOSE_ROUND", "CLOSE_SQUARE"})


class Lexer:
    """The tokens of a source, ending with `$END`."""

    def __init__(self, source: Source, *, expression_only: bool = False) -> None:
        self._source = source
        self._text = source.text.translate(_PLAIN_FORMS)
        self._position = 0
        self._statement: str | None = "LET" if expression_only else None  # its first token's type
        self._in_expression = expression_only  # outside brackets; inside them it always holds
        self._brackets: list[Token] = []
        self._previous = "_NEWLINE"

    def __iter__(self) -> Iterator[Token]:
        while self._previous != "$END":
            if self._in_expression or self._brackets:
                pattern = _IN_EXPRESSION
            elif self._statement == "MASS" and self._name_has_ended():
                self._in_expression = True  # no word or symbol parts the node from its value
                yield self._token("_VALUE_FOLLOWS", "", self._position)
                continue
            else:
                pattern = _IN_HEAD
            match = pattern.match(self._text, self._position)
            assert match and match.lastgroup  # the last alternative takes anything
            kind = match.lastgroup
            start, self._position = match.span(kind)
            text = match[kind]
            if kind == "word":
                if self._previous == "_CLOSE_BRACE" and text.lower() == "else":
                    yield Token("_NEWLINE", "", Span(self._source, start, start))
                yield self._word(text, start)
            elif kind == "symbol":
                yield from self._symbol(text, start)
            elif kind == "number":
                yield self._token("NUMBER", text, start)
            elif kind == "string":
                yield self._token("STRING", self._source.text[start + 1 : match.end() - 1], start)
            elif (power := text.translate(LOWERED)).isdigit():
                yield self._token("_CARET", "^", start)
                yield self._token("NUMBER", power, start)
            else:
                yield self._token("STRAY", text, start)

    def _name_has_ended(self) -> bool:
        is_whole = self._previous in ("NAME", "CLOSE_SQUARE")
        return is_whole and not _NAME_GOES_ON.match(self._text, self._position)

    def _token(self, token_type: str, text: str, start: int) -> Token:
        self._previous = token_type
        return Token(token_type, text, Span(self._source, start, self._position))

    def _word(self, word: str, start: int) -> Token:
        if not word.isascii() and word != "°":
            for offset, character in enumerate(word):
                # The joiners are part of spelling in Persian and in Indian scripts.
                if not f"a{character}".isidentifier() and character not in "\u200c\u200d":
                    self._previous = "STRAY"
                    span = Span(self._source, start + offset, start + offset + 1)
                    return Token("STRAY", character, span)
            word = unicodedata.normalize("NFC", word)
        token_type = self._word_type(word.lower())
        if token_type == "UNIT" and (unit := _UNIT.match(self._text, start)):
            word, self._position = unit[0], unit.end()
        return self._token(token_type, word, start)

    def _word_type(self, word: str) -> str:
        if self._statement is None:
            is_key = _EQUALS_FOLLOWS.match(self._text, self._position)
            self._statement = "KEY" if is_key else _STATEMENT_TYPES.get(word, "UNKNOWN_STATEMENT")
            self._in_expression = self._statement in _WITH_VALUE_FIRST
            return self._statement
        if self._previous == "_DOT":
            return "NAME"
        if self._statement in _OF_REUSE and (keyword := self._reuse_keyword(word)):
            return keyword
        if not self._brackets and (keyword := self._loading_keyword(word)):
            return keyword
        if not self._brackets and (keyword := self._choosing_keyword(word)):
            return keyword
        if self._in_expression or self._brackets:
            if self._previous not in OPERAND_ENDS:
                return "NAME"
            if _EQUALS_FOLLOWS.match(self._text, self._position):
                return "KEY"
            return "_STEP" if word == "step" else "UNIT"
        if self._statement in ("FOR", "VARY") and word == "in" and self._previous in OPERAND_ENDS:
            self._in_expression = True
            return "_IN"
        if self._statement in _STRAINING and word == "by" and self._previous in OPERAND_ENDS:
            self._in_expression = True
            return "_BY"
        if self._statement == "SUPPORT" and word == "normal" and self._previous != "SUPPORT":
            return "_NORMAL"
        if self._statement == "LIMIT":
            if self._previous == "LIMIT":
                self._in_expression = word in _NUMBERED_LIMITS
                return "NUMBERED_KIND" if self._in_expression else "KIND"
            if word in LIMIT_CLAUSES and self._previous not in ("_AT", "_FROM", "_UNDER", "_COMMA"):
                return f"_{word.upper()}"
        return "NAME"

    def _reuse_keyword(self, word: str) -> str | None:
        if self._statement == "PLACE":
            if word in ("at", "turned") and self._previous in OPERAND_ENDS and not self._brackets:
                self._in_expression = True
                return f"_{word.upper()}"
        elif word in ("and", "or") and self._previous in OPERAND_ENDS:
            return f"_{word.upper()}"
        elif word == "not" and self._previous in _BEFORE_CONDITION:
            return None if _OPERATOR_FOLLOWS.match(self._text, self._position) else "NOT"
        elif (self._previous, word) == ("ELSE", "if"):
            return "_ELSE_IF"
        return None

    def _loading_keyword(self, word: str) -> str | None:
        if self._previous == "LOAD":  # a node of such a name has its force next, not a word
            if word in _LOAD_FORMS and _WORD_FOLLOWS.match(self._text, self._position):
                self._statement = _LOAD_FORMS[word]
                return self._statement
        elif self._previous in OPERAND_ENDS or self._previous == "FLAG":
            if self._statement in _WITH_CLAUSES and word in LOAD_CLAUSES:
                self._in_expression = LOAD_CLAUSES[word] == "BEFORE_VALUE"
                return LOAD_CLAUSES[word]
            if self._statement == "SUPPORT" and word == "spring":
                self._in_expression = True
                return "_SPRING"
            if self._statement == "COMBINE" and word == "by":
                return "_BY"
        return None

    def _choosing_keyword(self, word: str) -> str | None:
        if (self._previous, word) == ("CONNECT", "within"):
            self._in_expression = True
            return "_WITHIN"
        if self._in_expression and self._previous in OPERAND_ENDS:
            if (self._statement, word) == ("VARY", "from"):
                return "_FROM"
            if (self._statement, word) == ("CONNECT", "among"):
                self._in_expression = False
                return "_AMONG"
        return None

    def _symbol(self, symbol: str, start: int) -> Iterator[Token]:
        token_type = _SYMBOL_TYPES.get(symbol, "STRAY")
        if token_type in STATEMENT_BOUNDARIES:
            if token_type == "_NEWLINE" and self._statement_goes_on():
                return
            if self._brackets:
                yield self._brackets[-1]._replace(type="UNCLOSED")
                self._brackets.clear()
            self._statement, self._in_expression = None, False
        elif self._statement in _TESTING and symbol in COMPARISONS:
            token_type = "COMPARE"
        elif symbol == ".":
            if self._previous in ("NAME", "CLOSE_SQUARE") and _PIECE.match(self._text, start):
                token_type = "_DOT"
        elif token_type in _OPENING:
            if symbol == "[" and self._previous == "NAME":
                token_type = "_OPEN_SQUARE"
            self._in_expression |= symbol == "(" and not self._brackets
            if self._statement == "OVER" and self._in_expression:
                self._statement = "ON_BARS"  # its corners, which may have any name, have ended
            self._brackets.append(self._token(token_type, symbol, start))
            if len(self._brackets) > MAX_NESTING:
                token_type = "TOO_DEEP"
        elif self._brackets:
            if symbol in (")", "]"):
                self._brackets.pop()
        elif token_type in ("_EQUALS", "AT_MOST", "AT_LEAST"):
            self._in_expression = True
        elif symbol == "-" and not self._in_expression:
            if self._statement in (*_STRAINING, *_WITH_CLAUSES):
                token_type = "_DASH"
        elif symbol == "," and self._in_expression:
            if DIGITS_AROUND_COMMA.match(self._text, start):
                token_type = "DECIMAL_COMMA"
            elif self._statement == "KEY":
                self._statement, self._in_expression = None, False
        yield self._token(token_type, symbol, start)

    def _statement_goes_on(self) -> bool:
        """Skip the blank lines after a line end, and tell whether the statement continues."""
        blank = _BLANK_LINES.match(self._text, self._position)
        assert blank  # it may be empty
        self._position = blank.end()
        if self._brackets:
            is_listing = self._statement in (
                "PART",
                "PLACE",
            )  # whose lines may look like properties
            if is_listing and self._previous in ("_COMMA", "OPEN_ROUND"):
                return True
            return not _STATEMENT_FOLLOWS.match(self._text, self._position)
        return bool(self._statement and _BRACE_FOLLOWS.match(self._text, self._position))
