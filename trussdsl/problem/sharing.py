"""How problems avoid holding, or working out, the same thing twice."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property, wraps
from operator import is_
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from trussdsl.arrays import Ints

_T = TypeVar("_T")

_LEAST_SHARED = 200_000  # entries; NumPy is quicker on a small table that is whole


class Skeleton:
    """What follows from the geometry and the supports alone, for all copies of a problem."""

    def __init__(self, parts: tuple[object, ...] = ()) -> None:
        self._parts = parts
        self._derived: dict[Hashable, Any] = {}

    def of(self, parts: tuple[object, ...]) -> Skeleton:
        """Itself if these are its very arrays, or else a new one."""
        same = len(parts) == len(self._parts) and all(map(is_, parts, self._parts))
        return self if same else Skeleton(parts)

    def once(self, key: Hashable, derive: Callable[[], _T]) -> _T:
        if key not in self._derived:
            self._derived[key] = derive()
        found: _T = self._derived[key]
        return found


def by_skeleton(derive: Callable[[Any], _T]) -> cached_property[_T]:
    """A property of a problem that is kept in its skeleton."""

    @wraps(derive)
    def shared(problem: Any) -> _T:
        skeleton: Skeleton = problem.skeleton
        return skeleton.once(derive, lambda: derive(problem))

    return cached_property(shared)


def shared_rows(table: NDArray[Any]) -> NDArray[Any]:
    """A large table whose rows are all equal takes the memory of one."""
    if table.size >= _LEAST_SHARED and (table == table[0]).all():
        return np.broadcast_to(table[0].copy(), table.shape)
    return table


class Rows:
    """A table by section that is filled in kind by kind, and shares its rows if it can."""

    def __init__(self, count: int, width: int) -> None:
        self._shape = count, width
        self._distinct: list[NDArray[Any]] = []
        self._which, self._filled = np.empty(count, np.int64), 0

    def fill(self, rows: Ints, distinct: NDArray[Any], which: Ints | int = 0) -> None:
        """Each of the rows gets one of `distinct`, padded with copies of its last entry."""
        columns = np.minimum(np.arange(self._shape[1]), distinct.shape[1] - 1)
        self._which[rows] = self._filled + which
        self._distinct.append(distinct[:, columns])
        self._filled += len(distinct)

    @cached_property
    def table(self) -> NDArray[Any]:
        distinct = np.concatenate(self._distinct)
        if np.prod(self._shape) >= _LEAST_SHARED and (distinct == distinct[0]).all():
            return np.broadcast_to(distinct[0].copy(), self._shape)
        return np.ascontiguousarray(distinct[self._which])


class _Broadcast(NamedTuple):
    row: NDArray[Any]
    shape: tuple[int, ...]

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return np.broadcast_to, (self.row, self.shape)


def for_pickling(value: object) -> object:
    """A table of shared rows would otherwise arrive whole."""
    if isinstance(value, np.ndarray) and value.size >= _LEAST_SHARED and not value.strides[0]:
        return _Broadcast(value[0], value.shape)
    return value
