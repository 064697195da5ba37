"""Warnings about how a design code is used."""

from __future__ import annotations

from collections.abc import Iterator

from trussdsl.diagnostics import Diagnostic
from trussdsl.model.items import Model


def review_codes(model: Model) -> Iterator[Diagnostic]:
    yield from ()
