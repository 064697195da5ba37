"""Lets a model or a result show itself in a notebook without knowing who draws it.

Notebooks ask the object, but drawing is a later stage. The package's `__init__` joins the two.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

painters: dict[str, Callable[[Any], str | None]] = {}  # for "model" and "result"
