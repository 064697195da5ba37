"""What the supervisor and its workers tell each other."""

from __future__ import annotations

from dataclasses import dataclass

from trussdsl.analysis.analyse import Analysis
from trussdsl.bounds.ledger import Culprits
from trussdsl.problem.problem import Design


@dataclass(frozen=True)
class Candidate:
    """A design with its fresh analysis under every scenario."""

    design: Design | None  # None if the areas are continuous
    analysis: Analysis

    def beats(self, other: Candidate | None) -> bool:
        """Feasible beats infeasible; then the lighter, or the less overloaded, wins."""
        if other is None:
            return True
        mine, theirs = self.analysis, other.analysis
        if mine.feasible != theirs.feasible:
            return mine.feasible
        if mine.feasible:
            return mine.weight < theirs.weight * (1 - 1e-12)
        return (not mine.buildable, mine.utilisation) < (not theirs.buildable, theirs.utilisation)


@dataclass(frozen=True)
class Bound:
    """No feasible design is lighter. An infinite weight says that there is none at all."""

    weight: float
    source: str
    culprits: Culprits | None = None


@dataclass(frozen=True)
class Unjudged:
    """A design could not be analysed accurately. It may be feasible, so no bound can pass it."""

    weight: float
    bar: str  # the likely cause


@dataclass(frozen=True)
class Subproblem:
    kind: str
    seconds: float
    weight: float | None
    stop: str


@dataclass(frozen=True)
class Notice:
    text: str


@dataclass(frozen=True)
class Done:
    error: str | None = None


class Finish:
    """The search has stalled: end the whole run."""


class Halt:
    """Asks a worker to drop its job."""
