"""The few scenarios that a method works on. Leaving the others out only relaxes the problem."""

from __future__ import annotations

import numpy as np

from trussdsl.analysis.analyse import Analysis, analyse
from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.problem.problem import MOST_UTILISATION, Problem

_FEW = 8  # scenarios, which are all worked on
_CLOSE = 0.9  # a scenario stands in for a limit's worst one if it uses this share as much
_MOST_FIRST = 40


def first_focus(problem: Problem, candidates: Ints) -> Ints:
    """Scenarios that between them load each limit of the stiffest design nearly at its worst."""
    if len(candidates) <= _FEW:
        return candidates
    uses = _uses(analyse(problem, problem.sizes(problem.counts - 1)))[:, candidates]
    worst = uses.max(axis=1, keepdims=True)
    chosen = _cover((uses >= _CLOSE * worst)[worst[:, 0] > 1e-6 * worst.max()], _MOST_FIRST)
    return candidates[chosen] if len(chosen) else candidates[:1]


def overlooked(analysis: Analysis, focus: Ints) -> Ints:
    """The worst scenarios of a design that passes all those in focus, and fails."""
    uses = _uses(analysis)
    if not uses[:, focus].max() <= MOST_UTILISATION:
        return focus[:0]
    return np.unique(uses[uses.max(axis=1) > MOST_UTILISATION].argmax(axis=1))


def _uses(analysis: Analysis) -> Floats:
    """Limits × scenarios, with each sense of a force or a displacement as a limit of its own."""
    uses = np.vstack([analysis.bar_utilisation, analysis.gauge_utilisation])
    positive = np.vstack([analysis.forces, analysis.gauge_values]) > 0
    return np.vstack([uses * positive, uses * ~positive])


def _cover(serves: Bools, most: int) -> Ints:
    """Greedily, columns that between them serve every row."""
    chosen: list[int] = []
    while len(serves) and len(chosen) < most:
        chosen.append(int(serves.sum(axis=0).argmax()))
        serves = serves[~serves[:, chosen[-1]]]
    return np.array(sorted(chosen), np.int64)
