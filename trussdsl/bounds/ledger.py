"""What a prover needs from the run that it is part of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from trussdsl.formulations.knowledge import Cut
from trussdsl.problem.problem import Design, Problem

# A prover yields between steps. What it yields is the step's counted work, in about seconds.
Steps = Iterator[float]

# Bounds must hold for designs that use all of the feasibility tolerance, and survive rounding.
LEEWAY = 1e-7


class Culprits(NamedTuple):
    bars: tuple[str, ...]
    displacements: tuple[str, ...]
    scenarios: tuple[str, ...]


class Conflict(NamedTuple):
    """Limits that cannot all be met, each as an index and a scenario."""

    bars: list[tuple[int, int]]
    gauges: list[tuple[int, int]]

    def named(self, problem: Problem) -> Culprits:
        labels = problem.labels
        return Culprits(
            tuple(labels.bars[i] for i in sorted({i for i, _ in self.bars})),
            tuple(" ".join(problem.gauge_label(j)) for j in sorted({j for j, _ in self.gauges})),
            tuple(labels.scenarios[h] for h in sorted({h for _, h in self.bars + self.gauges})),
        )


class Ledger(Protocol):
    @property
    def problem(self) -> Problem: ...

    @property
    def cuts(self) -> Sequence[Cut]:
        """What inexact limits have proven of every feasible design. It only grows."""

    @property
    def design(self) -> Design:
        """The best design so far, feasible or not."""

    @property
    def cost_to_beat(self) -> float:
        """Of the best feasible design; infinite if there is none."""

    @property
    def ceiling(self) -> float:
        """Only designs cheaper than this are still of interest."""

    def offer(self, design: Design) -> bool: ...

    def bound(self, cost: float, source: str, conflict: Conflict | None = None) -> None: ...
