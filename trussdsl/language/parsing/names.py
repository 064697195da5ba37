"""Takes apart names whose indices are worked out, such as `frame[2].T[0, 3]`."""

from __future__ import annotations

import re
from collections.abc import Iterable

_INDICES = re.compile(r"\[[^\]]*\]")
_INDEX = re.compile(r"(?<=[\[ ])-?[0-9]+")


def stem(name: str) -> str:
    """Without any indices: `frame.T`."""
    return _INDICES.sub("", name)


def taken_apart(name: str) -> tuple[str, list[int]]:
    """A pattern with `{}` for each index, and the indices."""
    return _INDEX.sub("{}", name), [int(index) for index in _INDEX.findall(name)]


def put_together(pattern: str, indices: Iterable[int]) -> str:
    return pattern.format(*indices)


def families_of(name: str) -> set[str]:
    """The names that stand for this one, among others: itself, and with indices left out."""
    owner, dot, last = name.rpartition(".")
    owners, lasts = {owner, stem(owner)}, {last, stem(last)}
    return {f"{first}{dot}{second}" for first in owners for second in lasts}
