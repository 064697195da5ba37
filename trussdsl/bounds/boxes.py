"""The least of xᵀMx − bᵀx over a box, for one small M and very many b and boxes at once.

Arrays are M's size × the number of boxes.
"""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Bools, Floats, Ints

_MOST_STEPS = 8
_SETTLED = 1e-7  # of the pull
_ROUNDING = 1e-12  # of the terms that a value is summed from


class Bowl:
    """M must be symmetric and positive definite."""

    def __init__(self, matrix: Floats) -> None:
        self.matrix, size = matrix, len(matrix)
        free = (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(bool)
        both = free[:, :, None] & free[:, None, :]
        inverses = np.linalg.inv(np.where(both, 2 * matrix, np.eye(size))) * both
        # Size × size × faces. A face's bits say which coordinates are free.
        self.inverses = np.ascontiguousarray(inverses.transpose(1, 2, 0))

    def descend(self, pull: Floats, low: Floats, high: Floats, start: Floats) -> Floats:
        """The lowest points, as a rule. It is quick from the answer to a like question."""
        point = self._newton(pull, low, high, start)
        open_ = np.flatnonzero(self._unsettled(pull, low, high, point))
        for _ in range(_MOST_STEPS):
            if not len(open_):
                break
            box = pull.take(open_, 1), low.take(open_, 1), high.take(open_, 1)
            some = point.take(open_, 1)
            for axis, row in enumerate(self.matrix):  # alone, Newton's steps may cycle
                moved = some[axis] + (box[0][axis] / 2 - row @ some) / row[axis]
                some[axis] = np.minimum(np.maximum(moved, box[1][axis]), box[2][axis])
            point[:, open_] = some = self._newton(*box, some)
            open_ = open_[self._unsettled(*box, some)]
        return point

    def value(self, pull: Floats, point: Floats) -> Floats:
        return np.asarray(np.einsum("sn,sn->n", self.matrix @ point - pull, point))

    def floor(self, pull: Floats, low: Floats, high: Floats, point: Floats) -> Floats:
        """No more than the least value, whatever the point."""
        curvatures = np.linalg.eigvalsh(self.matrix)
        least = curvatures[0] - _ROUNDING * curvatures[-1]
        if not least > 0:
            return np.full(pull.shape[1], -np.inf)
        slope = 2 * self.matrix @ point - pull
        step = np.clip(-slope / (2 * least), low - point, high - point)
        fall = (step * (slope + least * step)).sum(axis=0)
        sizes = (np.abs(self.matrix) @ np.abs(point) + np.abs(pull)) * (abs(point) + abs(step))
        return np.asarray(self.value(pull, point) + fall - _ROUNDING * sizes.sum(axis=0))

    def faces(self, low: Floats, high: Floats, point: Floats) -> Ints:
        return _bits((point > low) & (point < high))

    def _newton(self, pull: Floats, low: Floats, high: Floats, point: Floats) -> Floats:
        fall = pull - 2 * self.matrix @ point
        faces = _bits(((point > low) | (fall > 0)) & ((point < high) | (fall < 0)))
        moved = np.einsum("stn,tn->sn", self.inverses.take(faces, axis=2), fall)
        moved += point
        return np.asarray(np.minimum(np.maximum(moved, low, out=moved), high, out=moved))

    def _unsettled(self, pull: Floats, low: Floats, high: Floats, point: Floats) -> Bools:
        fall, small = pull - 2 * self.matrix @ point, _SETTLED * np.abs(pull)
        return np.asarray(
            (((fall > small) & (point < high)) | ((fall < -small) & (point > low))).any(axis=0)
        )


def _bits(flags: Bools) -> Ints:
    faces = flags[0].astype(np.uint8)
    for axis in range(1, len(flags)):
        faces += flags[axis].view(np.uint8) * np.uint8(1 << axis)
    return np.asarray(faces, np.int64)
