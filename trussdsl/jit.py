"""How the kernels are compiled, and where the machine code is kept."""

from __future__ import annotations

import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numba
from numba.core.runtime import rtsys

# The kernels allocate nothing, so they can do without reference counting (`_nrt`), which would
# cost more than their arithmetic.
_OPTIONS = {
    "nogil": True,
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}

_kernels: list[Any] = []


def _compiled(function: Callable[..., Any], inline: bool = True, **more: bool) -> Any:
    kernel = numba.njit(**_OPTIONS, **more, forceinline=inline)(function)
    if numba.config.DISABLE_JIT:
        return kernel
    try:
        kernel.enable_caching()  # in NUMBA_CACHE_DIR, beside the source, or in the home folder
    except RuntimeError:  # none of them can be written
        chosen = numba.config.CACHE_DIR
        with suppress(OSError, RuntimeError):
            numba.config.CACHE_DIR = str(_private_folder())
            kernel.enable_caching()
        numba.config.CACHE_DIR = chosen
    _load_lightly(kernel._cache)
    _kernels.append(kernel)
    return kernel


def _load_lightly(cache: Any) -> None:
    """Before it reads machine code, Numba imports its whole compiler, for half a second.

    The code needs only Numba's runtime, and a compilation does those imports for itself.
    """

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    if hasattr(cache, "_load_overload") and hasattr(cache, "_guard_against_spurious_io_errors"):
        cache.load_overload = load


compiled_entry: Any = partial(_compiled, inline=False)
# Only kernels may call these two kinds: they lack the wrapper for Python, which is slow to compile.
compiled: Any = partial(_compiled, no_cpython_wrapper=True)
compiled_apart: Any = partial(compiled, inline=False)  # for one that is large, or called from many


def cache_folders() -> list[Path]:
    """Of the kernels imported so far; empty if any of them cannot be kept."""
    paths = {kernel.stats.cache_path for kernel in _kernels}
    return [] if None in paths else sorted(map(Path, paths))


def stop_caching() -> None:
    """Numba fails the call of a kernel whose cache is damaged, or on a full disk."""
    for kernel in _kernels:
        kernel._cache.disable()


def _private_folder() -> Path:
    """Whoever can write to a cache can run code as its reader, so nobody else may."""
    if not hasattr(os, "geteuid"):
        raise PermissionError("the owner of a folder cannot be told")
    user, shared = os.geteuid(), Path(tempfile.gettempdir())
    outer = shared.stat()
    replaceable = outer.st_mode & 0o022 and not outer.st_mode & stat.S_ISVTX
    if replaceable or outer.st_uid not in (0, user):
        raise PermissionError(f"others can replace what is in {shared}")
    folder = shared / f"trussdsl-cache-{user}"
    folder.mkdir(0o700, exist_ok=True)
    own = folder.lstat()
    if not stat.S_ISDIR(own.st_mode) or own.st_uid != user or own.st_mode & 0o077:
        raise PermissionError(f"{folder} is not private")
    return folder
