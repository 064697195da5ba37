"""Finds backends by entry point, so that ours and a third party's are found alike."""

from __future__ import annotations

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib.metadata import EntryPoint, entry_points

from trussdsl.backends.base import Backend, SolverMissing
from trussdsl.diagnostics import InputError, input_error

GROUP = "trussdsl.backends"


@dataclass(frozen=True)
class BackendInfo:
    name: str
    installed: bool
    detail: str  # the solver's name and version, or why it cannot be used
    linear: bool = False
    bilinear: bool = False


def get_backend(name: str) -> Backend:
    """The backend called `name`. Its solver is not imported until it is used."""
    known = _entry_points()
    if name not in known:
        close = get_close_matches(name.lower(), known, n=1)
        hint = f"did you mean '{close[0]}'?" if close else f"the backends are {', '.join(known)}"
        raise input_error(f"there is no backend '{name}'", hint=hint)
    try:
        backend: Backend = known[name].load()()
    except SolverMissing as missing:
        raise _unusable(name, missing) from None
    except Exception as error:  # a third party's code may raise anything
        raise input_error(f"the backend '{name}' {_load_failure(error)}") from error
    return backend


def require_licence(backend: Backend) -> None:
    """Raises `InputError` if the backend has a method `check_licence`, and that fails."""
    try:
        getattr(backend, "check_licence", lambda: None)()
    except SolverMissing as missing:
        raise _unusable(backend.name, missing) from None


def _unusable(name: str, missing: SolverMissing) -> InputError:
    return input_error(f"the backend '{name}' cannot be used: {missing.reason}", hint=missing.hint)


def list_backends() -> list[BackendInfo]:
    """What is registered and whether it works. This imports every solver that is installed."""
    return [_describe(name, entry) for name, entry in _entry_points().items()]


def _describe(name: str, entry: EntryPoint) -> BackendInfo:
    linear = bilinear = False
    try:
        kind = entry.load()
        linear, bilinear = bool(kind.linear), bool(kind.bilinear)
        return BackendInfo(name, True, str(kind().version()), linear, bilinear)
    except SolverMissing as missing:
        return BackendInfo(name, False, f"{missing.reason}; {missing.hint}", linear, bilinear)
    except Exception as error:  # one broken backend must not hide the others
        return BackendInfo(name, False, _load_failure(error), linear, bilinear)


def _load_failure(error: Exception) -> str:
    return f"failed to load ({type(error).__name__}: {error})"


@cache
def _entry_points() -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in sorted(entry_points(group=GROUP), key=lambda e: e.name)}
