"""What a hover shows. All of it stands in code blocks, where users' text cannot become markup."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from trussdsl.diagnostics import printable


class Passage(NamedTuple):
    text: str
    language: Literal["truss", "text"] = "text"


def plain(passages: Iterable[Passage]) -> str:
    return "\n\n".join(map(_text, passages))


def markdown(passages: Iterable[Passage]) -> str:
    return "\n\n".join(map(_fenced, passages))


def _fenced(passage: Passage) -> str:
    text = _text(passage)
    fence = "`" * (1 + max(map(len, ["``", *re.findall("`+", text)])))
    return f"{fence}{passage.language}\n{text}\n{fence}"


def _text(passage: Passage) -> str:
    return "\n".join(map(printable, passage.text.split("\n")))
