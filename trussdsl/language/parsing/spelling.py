"""Hints for the language's own words, where a near word often means something else.

`atan` is no slip for `tan`, nor `min_slenderness` for `max_slenderness`. So a word is suggested
only for a slip of the fingers, and words that mean something elsewhere get advice of their own.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from trussdsl.language.messages import listed, quoted

_SHORT = 4  # letters; up to here, one other letter makes another word
_LONG = 9  # from here, two slips leave a word recognisable


def misspelt(word: str, known: Iterable[str]) -> str | None:
    """A hint, if the word is a slip for exactly one known word."""
    meant = [each for each in known if _is_slip(word.lower(), each.lower())]
    return f"did you mean {quoted(meant[0])}?" if len(meant) == 1 else None


def by_word(advice: dict[str, str]) -> dict[str, str]:
    """Of a table whose keys list several words."""
    return {word: hint for words, hint in advice.items() for word in words.split()}


def grade_hint(grades: Iterable[str]) -> str:
    """Names that are a digit apart differ in strength, so none is singled out."""
    return (
        f"did you mean {listed(map(quoted, grades))}? "
        "Any other needs a `material` with its own `E`, `density` and `yield`"
    )


def _is_slip(word: str, known: str) -> bool:
    if word.replace("_", "") == known.replace("_", ""):
        return True
    if word[:1] != known[:1] or re.sub(r"\D", "", word) != re.sub(r"\D", "", known):
        return False
    if len(word) >= _SHORT and known.isalpha() and known.startswith(word):
        return True
    parts, known_parts = word.split("_"), known.split("_")
    return len(parts) == len(known_parts) and all(map(_is_near, parts, known_parts))


def _is_near(word: str, known: str) -> bool:
    if len(known) > _SHORT:
        return _within(word, known, 2 if len(known) >= _LONG else 1)
    has_no_other_letter = len(word) > 1 and set(word) <= set(known)
    return word in (known, f"{known}s") or (has_no_other_letter and _within(word, known, 1))


def _within(first: str, second: str, slips: int) -> bool:
    """A slip adds, drops or changes a letter, or swaps two."""
    while first and first[0] == second[:1]:
        first, second = first[1:], second[1:]
    if first == second or not slips:
        return first == second
    rests = [(first[1:], second), (first, second[1:]), (first[1:], second[1:])]
    if first[:2] == second[:2][::-1]:
        rests.append((first[2:], second[2:]))
    return any(_within(*rest, slips - 1) for rest in rests)
