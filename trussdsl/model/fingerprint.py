"""Tells whether a model has changed: stock lists count, and comments and layout do not."""

from __future__ import annotations

import hashlib
from dataclasses import fields, is_dataclass
from functools import cache
from typing import get_args

from trussdsl.model.items import Rule

_RULES = frozenset(get_args(Rule))  # they share one tuple, and two kinds may have like fields


def fingerprint(subject: object) -> str:
    """Of a Model, or of a tuple that holds one and further plain values."""
    digests: dict[int, str] = {}  # by identity, since many bars share their properties

    def digest(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.13g}"
        if isinstance(value, tuple | list):
            return f"({','.join(map(digest, value))})"
        kind: type = type(value)
        if (parts := _compared(kind)) is None:
            return repr(value)
        if id(value) not in digests:
            # So that a new field changes no fingerprint, it is left out at its default, and
            # wherever it follows from another.
            own = [
                f"({name!r},{digest(item)})"
                for name, usual, source in parts
                if (item := getattr(value, name)) != usual
                and not (source and getattr(value, source))
            ]
            if kind in _RULES:
                own.append(kind.__name__)
            digests[id(value)] = hashlib.sha256(f"({','.join(own)})".encode()).hexdigest()
        return digests[id(value)]

    return hashlib.sha256(digest(subject).encode()).hexdigest()


@cache
def _compared(kind: type) -> list[tuple[str, object, str | None]] | None:
    """A dataclass's fields by name, with their defaults and the fields that they follow from."""
    if not is_dataclass(kind):
        return None
    parts = [part for part in fields(kind) if part.compare]
    return sorted((part.name, part.default, part.metadata.get("follows")) for part in parts)
