"""The design under test, and two independent ways to find out how it behaves."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from trussdsl.analysis.analyse import Analysis
from trussdsl.arrays import Floats
from trussdsl.backends.base import Options, Stop
from trussdsl.backends.registry import get_backend
from trussdsl.formulations.knowledge import Knowledge
from trussdsl.formulations.milo import Milo
from trussdsl.formulations.nlp import Nlp
from trussdsl.limits.judge import TO_DECIDE, Verdict, judge
from trussdsl.problem.continuous import continuous_sizes
from trussdsl.problem.problem import Design, Problem
from trussdsl.program.reduced import Reduced

TOLERANCE = 1e-6

_MOST_WHOLE_CATALOGUES = 3000  # pairs of bar and section


class Falsified(Exception):
    """A property does not hold; the text says for what, and how."""


class Answer(NamedTuple):
    """What a compiled program makes of a fixed design."""

    accepts: bool
    forces: Floats | None


@dataclass(frozen=True)
class Subject:
    problem: Problem
    design: Design | None  # None if the areas are continuous
    group_areas: Floats

    def judged(self) -> Verdict:
        if self.design is None:
            return judge(self.problem, continuous_sizes(self.problem, self.group_areas), TO_DECIDE)
        return judge(self.problem, self.problem.sizes(self.design), TO_DECIDE)

    def analysed(self) -> Analysis:
        return self.judged().analysis

    def without(self, limits: Iterable[str]) -> Subject:
        return replace(self, problem=replace(self.problem, ignored=frozenset(limits)))

    def compiled(self) -> Answer:
        """Solves the program's own rows; the stiffness analysis has no part in it."""
        problem = self.problem
        if self.design is None:
            nlp = Nlp(problem, 1.0)
            point, _ = Reduced(nlp.program).point(nlp.scaled(self.group_areas))
            return Answer(nlp.program.violation(point) <= TOLERANCE, nlp.forces(point))
        allowed = problem.stocked
        if allowed[problem.group].sum() > _MOST_WHOLE_CATALOGUES:
            allowed = allowed & (np.abs(np.arange(allowed.shape[1]) - self.design[:, None]) <= 1)
        milo = Milo(problem, 1.0, Knowledge.plain(problem, allowed))
        outcome = get_backend("highs").solve(milo.fixed(self.design), Options())
        if outcome.stop not in (Stop.OPTIMAL, Stop.INFEASIBLE):
            raise Falsified("the solver failed on the compiled program")
        if outcome.solution is None:
            return Answer(False, None)
        return Answer(True, milo.forces(outcome.solution))


def require(condition: bool | np.bool_, failure: str) -> None:
    if not condition:
        raise Falsified(failure)


def require_close(found: Floats, expected: Floats, scale: Floats, what: str) -> None:
    """`scale` holds values of the size that errors are measured against."""
    error, size = np.abs(found - expected).max(initial=0.0), np.abs(scale).max(initial=0.0)
    require(
        error <= TOLERANCE * size + 1e-12,
        f"{what} are off by {error / (size or 1):.2g} of the largest",
    )
