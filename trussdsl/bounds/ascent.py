"""Limited-memory BFGS, uphill, with a preconditioner and one evaluation to a step."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator
from typing import NamedTuple, Protocol

from trussdsl.arrays import Floats

_MEMORY = 15
_TRIES = 10
_SHORTENING = 0.3
_ENOUGH = 1e-4  # of the gain that the slope promises


class Hill(Protocol):
    work: float  # of one look

    def look(self, point: Floats) -> tuple[float, Floats]:
        """The height and the slope."""

    def stride(self, slope: Floats) -> Floats:
        """Roughly Newton's step. Every move is a sum of these, so they may keep to a subspace."""


class _Lesson(NamedTuple):
    move: Floats
    turn: Floats  # the fall of the slope
    turn_stride: Floats
    curvature: float


def ascend(
    hill: Hill, point: Floats, steps: int, worthwhile: float, ample: float
) -> Generator[float, None, Floats]:
    """Ends early once its last steps gain less than is `worthwhile`, or all gain what is `ample`.

    SciPy's takes no preconditioner, and cannot be paused.
    """
    lessons: deque[_Lesson] = deque(maxlen=_MEMORY)
    height, slope = hill.look(point)
    stride, heights = hill.stride(slope), [height]
    for _ in range(steps):
        move = _direction(lessons, slope, stride)
        for _ in range(_TRIES):
            height, new_slope = hill.look(point + move)
            yield hill.work
            if height >= heights[-1] + _ENOUGH * abs(slope @ move):
                break
            move *= _SHORTENING
        else:
            break
        new_stride, turn = hill.stride(new_slope), slope - new_slope
        if move @ turn > 0 and turn @ (stride - new_stride) > 0:
            lessons.append(_Lesson(move, turn, stride - new_stride, float(move @ turn)))
        point, slope, stride = point + move, new_slope, new_stride
        heights.append(height)
        stalled = len(heights) > _MEMORY and height - heights[-_MEMORY] < worthwhile
        if stalled or height - heights[0] > ample:
            break
    return point


def _direction(lessons: deque[_Lesson], slope: Floats, stride: Floats) -> Floats:
    if not lessons:
        return stride / 2
    slope, move, shares = slope.copy(), stride.copy(), []
    for lesson in reversed(lessons):
        shares.append(lesson.move @ slope / lesson.curvature)
        slope -= shares[-1] * lesson.turn
        move -= shares[-1] * lesson.turn_stride
    move *= lessons[-1].curvature / (lessons[-1].turn @ lessons[-1].turn_stride)
    for lesson, share in zip(lessons, reversed(shares), strict=True):
        move += (share - lesson.turn @ move / lesson.curvature) * lesson.move
    return move
