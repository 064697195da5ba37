"""Leaves out the sections that fail whatever the loads: too slender, thin-walled or thick."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Ints
from trussdsl.problem.problem import MOST_UTILISATION, Design, Problem
from trussdsl.problem.sharing import shared_rows


class Admissible(NamedTuple):
    problem: Problem
    places: Ints  # groups × sections: where each was in the whole catalogue
    hopeless: Ints  # groups with no such section; they keep their least bad one

    def nearest(self, design: Design) -> Design:
        """A design of the whole catalogues, with each section that was left out rounded up."""
        return np.asarray(
            np.minimum((self.places < design[:, None]).sum(1), self.problem.counts - 1)
        )


def admissible(problem: Problem) -> Admissible:
    if problem.misproportion.max() <= MOST_UTILISATION:
        places = shared_rows(np.cumsum(problem.stocked, axis=1) - 1)
        return Admissible(problem, places, np.zeros(0, np.int64))
    worst = problem.group_maximum(problem.misproportion)
    allowed = problem.stocked & (worst <= MOST_UTILISATION)
    hopeless = np.flatnonzero(~allowed.any(axis=1))
    allowed[hopeless, worst[hopeless].argmin(axis=1)] = True
    if (allowed == problem.stocked).all():
        return Admissible(problem, np.cumsum(allowed, axis=1) - 1, hopeless)
    return Admissible(*problem.restricted(allowed), hopeless)
