"""Says in the user's terms why the parser refused a token."""

from __future__ import annotations

import re
import unicodedata

from trussdsl.diagnostics import Diagnostic, Span
from trussdsl.language.messages import listed, quoted
from trussdsl.language.parsing.lexer import DIGITS_AROUND_COMMA, LOAD_CLAUSES, STATEMENT_WORDS
from trussdsl.language.parsing.spelling import by_word, misspelt
from trussdsl.language.parsing.syntax import Token, written
from trussdsl.language.sizes import MAX_NESTING

DECIMAL_COMMA_HINT = "write decimals with a point (`1.5`) and thousands without a mark (`1500`)"

_STATEMENT_AFTER_COMMA = re.compile(rf" *(?:{'|'.join(STATEMENT_WORDS)})\b", re.IGNORECASE)

_TEXT_KEYS = ("section", "from", "file", "only", "except")

LOAD_EXAMPLES = {
    "along": "load along top (0, -2) kN/m projected",
    "on": "load on A-B (0, -10) kN at 1.5 m",
    "over": "load over A B C D (0, 0, -1.5) kPa",
    "wind": "wind (0.8, 0) kPa drag 1.2 on legs",
    "ice": "ice 10 mm density 900 kg/m^3 on legs",
    "train": "train [35, 145, 145] kN spaced [4.3, 4.3] m along L[0]..L[8]",
    "pattern": "pattern (0, -9) kN/m along L[0]..L[8]",
}
_EXAMPLES = {
    **{word.upper(): LOAD_EXAMPLES[word] for word in ("wind", "ice", "train", "pattern")},
    "COMBINE": "combine uls by en1990` or `combine asd by asce7 { rule = allowable }",
    "TRUSS": 'truss "Title"',
    "TODO": 'todo "choose a material"',
    "UNITS": "units m kN kg",
    "DISPLAY": "display displacement mm, force kN",
    "ACCEPT": "accept node_on_bar, span",
    "MINIMISE": "minimise cost` or `minimise weight",
    "LET": "let span = 24 m",
    "VARY": "vary depth in 1.2 m..3.5 m` or `vary x in 100..140 step 5 from 120",
    "CONNECT": "connect within 2.3 m` or `connect within 2.3 m among A, L[0]..L[8]",
    "IF": "if i > 1 and i != n { ... } else { ... }",
    "ELSE": "if a < b { ... } else if a > b { ... } else { ... }",
    "USE": 'use "office.truss"` or `use "std:pratt"',
    "PART": "part girder(span, depth, panels = 8) { ... }",
    "PLACE": "place girder(30 m, 2 m)` or `place left = girder(30 m, 2 m, panels = 12) at (0, 4)",
    "REQUIRE": 'require panels >= 2 "a girder needs two panels"',
    "FOR": "for i in 0..8 { ... }",
    "MATERIAL": "material steel { E = 210 GPa, density = 7850 kg/m^3, yield = 355 MPa }",
    "CATALOGUE": "catalogue rods { areas = [1, 2, 4] cm^2 }",
    "SECTION": 'section "CHS 60.3x3.2" { area = 5.74 cm^2, inertia = 23.5 cm^4 }',
    "NODE": "node A (0, 1.5)",
    "BAR": "bar A B` or `bar name: A B",
    "BARS": "bars { ... }",
    "GROUP": "group top { ... }",
    "SUPPORT": (
        "support A pinned` or `support A x y` or `support A normal (1, 1)` "
        "or `support A y spring 5000 kN/m"
    ),
    "BRACED": "braced A, B, C",
    "SHORTEN": "shorten brace by 5 mm` or `shorten A-B by 5 mm",
    "CASE": "case snow { ... }` or `case total = dead + 0.5 * snow",
    "SCENARIO": "scenario uls = 1.35 * dead + 1.5 * snow` or `scenario lift { ... }",
    "LOAD": "load A (0, -10) kN",
    "SELFWEIGHT": "case own { selfweight }`, with its factor in a scenario: `1.35 * own",
    "SETTLE": "settle A (0, -10) mm",
    "HEAT": "heat top by 30 K` or `heat A-B by 30 K",
    "MASS": "mass A 450 kg` or `mass from dead + 0.3 * crowd",
    "LIMIT": (
        "limit displacement y at A, B from C under sls <= 20 mm`, `limit stability >= 3` "
        "or `limit frequency 2 >= 5 Hz"
    ),
}

_OTHER_STATEMENTS = by_word(
    {
        "include import": f"write it like `{_EXAMPLES['USE']}`",
        "elif elseif elsif": "write `else if`",
        "assert": f"write it like `{_EXAMPLES['REQUIRE']}`",
        "def function": "write it like `let rise(x, pitch) = x * tan(pitch)`",
        "module macro": f"write it like `{_EXAMPLES['PART']}`",
        "title": f"write it like `{_EXAMPLES['TRUSS']}`",
        "joint point": f"write it like `{_EXAMPLES['NODE']}`",
        "member element": f"write it like `{_EXAMPLES['BAR']}`",
        "force": f"write it like `{_EXAMPLES['LOAD']}`",
        "settlement": f"write it like `{_EXAMPLES['SETTLE']}`",
        "temperature": f"write it like `{_EXAMPLES['HEAT']}`",
        "prestress pretension lengthen": f"write it like `{_EXAMPLES['SHORTEN']}`",
        "axle axles vehicle truck moving": f"write it like `{_EXAMPLES['TRAIN']}`",
        "spring": "write it like `support A y spring 5000 kN/m`",
        "combination combo": f"write it like `{_EXAMPLES['SCENARIO']}`",
        "beam moment": "bars are pinned at both ends, and bear no moments",
        "gravity weight": "`selfweight` in a case applies the bars' weight",
    }
)

# Operators, units and indices may follow nearly anything, so naming them would only distract.
_EXPECTED = {
    "NAME": "a name",
    "KEY": "a property such as `key = value`",
    "STRING": "text in quotes",
    "OPEN_ROUND": "`(`",
    "_EQUALS": "`=`",
    "_IN": "`in`",
    "_DOTS": "`..`",
    "KIND": "what is limited",
    "_BY": "`by`",
    "_WITHIN": "`within`",
    "_AT": "`at`",
    "_FROM": "`from`",
    "_UNDER": "`under`",
    "COMPARE": "a comparison such as `<` or `==`",
    "AT_MOST": "`<=`",
    "AT_LEAST": "`>=`",
    "_COMMA": "`,`",
    "CLOSE_ROUND": "`)`",
    "CLOSE_SQUARE": "`]`",
    "_OPEN_BRACE": "`{`",
    "_NEWLINE": "the end of the line",
}

_STRAY_HINTS = {
    ";": "write one statement a line, and commas between values",
    "**": "write a power with `^`",
    "%": "`mod(a, b)` gives a remainder, and `#` starts a comment",
    "<": "a limit is written with `<=`",
    ">": "a limit is written with `>=`",
    "&": "conditions are joined by `and`",
    "|": "conditions are joined by `or`",
    "!": "write `not`, or `!=` for unequal",
    "...": "a range has two dots, as in `1..5`",
    "…": "a range has two dots, as in `1..5`",
}


def explain(token: Token, before: list[Token], accepted: set[str]) -> Diagnostic:
    """`before` is the statement up to the token, `accepted` the types that could have come."""
    if fault := _fault(token):
        return fault
    if token.type == "_CLOSE_BRACE" and "$END" in accepted:
        return Diagnostic("this `}` closes no block", token.span, "remove it, or add its `{`")
    span, found = token.span, f"found {quoted(written(token.span))}"
    if token.type in ("_NEWLINE", "$END"):
        end = before[-1].span.end if before else span.start
        span, found = Span(span.source, end, end), "the line ends"
    message = f"expected {_expected(accepted, before)}, but {found}"
    return Diagnostic(message, span, _hint(token, before))


def decimal_comma_hint(span: Span) -> str | None:
    """For a list of values that is too long, where a decimal comma may be why."""
    if DIGITS_AROUND_COMMA.search(written(span)):
        return "a decimal comma splits a number in two: write `1.5`, not `1,5`"
    return None


def _fault(token: Token) -> Diagnostic | None:
    span = token.span
    if token.type == "UNCLOSED":
        closing = ")" if token.text == "(" else "]"
        return Diagnostic(f"this `{token.text}` is never closed", span, f"add a `{closing}`")
    if token.type == "TOO_DEEP":
        return Diagnostic(f"brackets are nested deeper than the limit of {MAX_NESTING}", span)
    if token.type == "UNKNOWN_STATEMENT":
        hint = _OTHER_STATEMENTS.get(token.text.lower()) or misspelt(token.text, STATEMENT_WORDS)
        hint = hint or (
            f"a property is written `key = value`; statements are {listed(STATEMENT_WORDS, 'and')}"
        )
        return Diagnostic(f"{quoted(token.text)} does not begin a statement", span, hint)
    if token.text == "," and DIGITS_AROUND_COMMA.match(span.source.text, span.start):
        message = "one number is wanted here, and a decimal comma is not understood"
        return Diagnostic(message, span, DECIMAL_COMMA_HINT)
    if token.type == "STRAY" and token.text in "\"'“”„‘’‚«":
        return Diagnostic("this quotation mark is not closed on its line", span)
    if token.type == "STRAY" and not (token.text.isascii() and token.text.isprintable()):
        character = token.text[0]
        name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
        message = f"the character {name} has no meaning here"
        return Diagnostic(message, span, _STRAY_HINTS.get(character))
    return None


def _expected(accepted: set[str], before: list[Token]) -> str:
    if "NODE" in accepted:
        return "a statement"
    if "NUMBER" in accepted:
        return "a value"
    if "SCALE" in accepted or "UNIT" in accepted:
        accepted = accepted - {"OPEN_ROUND"}  # it would make a call of the name before it
        if "CLOSE_SQUARE" in accepted:
            accepted -= {"_DOTS"}
    if "_NEWLINE" in accepted and "KEY" not in accepted and before and before[0].type != "KEY":
        return "the end of the line"
    phrases = [phrase for token_type, phrase in _EXPECTED.items() if token_type in accepted]
    return listed(phrases or ["nothing more"])


def _hint(token: Token, before: list[Token]) -> str | None:
    text, (_, start, end) = token.span.source.text, token.span
    previous = before[-1].type if before else None
    if token.text == "%" and previous == "NUMBER" and before[0].type == "LIMIT":
        return "write a share as a plain number: `0.9` for 90%"
    if token.type == "STRAY" and token.text in _STRAY_HINTS:
        return _STRAY_HINTS[token.text]
    if before and before[0].type in ("IF", "ELSE", "REQUIRE") and token.type in ("_EQUALS", "KEY"):
        return "two values are compared with `==`"
    if token.type == "SCALE" and text.startswith(("//", "/*"), start - (previous == "SCALE")):
        return "a comment starts with `#`"
    if token.type == "KEY" and before:
        return "put a comma or a line end between properties"
    if len(before) > 2 and before[2].type == "NAME" and before[0].text.lower() in _TEXT_KEYS:
        is_shape = any(each.type == "OPEN_ROUND" for each in before)
        if before[0].type == "KEY" and not is_shape:
            return f'a name like this stands in quotes: `{before[0].text} = "..."`'
    if token.type == "_CARET" and previous == "UNIT":
        return "a unit has no spaces and whole powers (`cm^2`); to raise a quantity: `(2 m)^n`"
    if token.type == previous == "NUMBER":
        return "put a comma or an operator between numbers; one number has no spaces in it"
    if previous == "NAME" and re.fullmatch(r"\w-\w", text[max(start - 1, 0) : end + 1]):
        example = "" if before[0].type != "BAR" else "; a bar is written `bar A B`"
        return f"a name has only letters, digits and `_`{example}"
    if token.type == "_COMMA" and _STATEMENT_AFTER_COMMA.match(text, end):
        return "commas only separate properties; write one statement a line"
    if form := next(
        (
            each
            for each in before[:2]
            if each.text.lower() in LOAD_EXAMPLES
            and each.type not in ("NAME", "KEY", "STRING", "KIND")
        ),
        None,
    ):
        return (
            misspelt(token.text, LOAD_CLAUSES.keys() - {token.text.lower()})
            or f"write it like `{LOAD_EXAMPLES[form.text.lower()]}`"
        )
    if before and before[0].type in _EXAMPLES:
        return f"write it like `{_EXAMPLES[before[0].type]}`"
    if token.type in _EXAMPLES:
        return "write one statement a line"
    return None
