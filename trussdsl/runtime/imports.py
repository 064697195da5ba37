"""Quicker imports, for processes that are ours alone: the command's, and the workers'."""

from __future__ import annotations

import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import LazyLoader

# SciPy touches every attribute of NumPy, which loads these. That is a sixth of a worker's start.
_UNUSED = ("numpy.f2py", "numpy.testing")


class _Deferring:
    """Finds those modules so that they run only when something is taken from them."""

    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in _UNUSED else None
        if spec and spec.loader:
            spec.loader = LazyLoader(spec.loader)
        return spec


@contextmanager
def quick_imports() -> Iterator[None]:
    """Modules last until the process ends, so the collector need never scan them."""
    finder, collecting = _Deferring(), gc.isenabled()
    sys.meta_path.insert(0, finder)
    gc.disable()
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        gc.freeze()
        if collecting:
            gc.enable()
