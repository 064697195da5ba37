"""What is known so far about one problem."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from trussdsl.bounds.ledger import Culprits
from trussdsl.runtime.messages import (
    Bound,
    Candidate,
    Compiling,
    Finish,
    Notice,
    Subproblem,
    Unjudged,
)

_ROUNDING = 1e-9
_CONTRADICTION = 1e-6


@dataclass
class Board:
    wanted_gap: float
    best: Candidate | None = None
    notices: list[str] = field(default_factory=list)
    compiling: list[str] = field(default_factory=list)  # those of the notices that are about it
    subproblems: list[Subproblem] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)  # of workers that crashed
    interrupted: bool = False
    finished: bool = False
    unjudged: Unjudged | None = None  # the cheapest
    _bounds: dict[str, Bound] = field(default_factory=dict)  # the best of each source

    @property
    def cost(self) -> float | None:
        return self.best.cost if self.best and self.best.feasible else None

    @property
    def weight(self) -> float | None:
        return self.best.analysis.weight if self.best and self.best.feasible else None

    @property
    def refuted(self) -> list[str]:
        """Sources that bounded the cost above a design in hand. None of theirs is believed."""
        ceiling = (self.cost or math.inf) * (1 + _CONTRADICTION)
        return [source for source, bound in self._bounds.items() if bound.cost > ceiling]

    @property
    def lower_bound(self) -> float | None:
        refuted = self.refuted
        costs = [bound.cost for bound in self._bounds.values() if bound.source not in refuted]
        doubt = self.unjudged.cost if self.unjudged else math.inf
        return min(max(costs), self.cost or math.inf, doubt) if costs else None

    @property
    def gap(self) -> float | None:
        cost, bound = self.cost, self.lower_bound
        return None if cost is None or bound is None else (cost - bound) / cost

    @property
    def infeasible(self) -> bool:
        return self.lower_bound == math.inf

    @property
    def optimal(self) -> bool:
        gap = self.gap
        return gap is not None and gap <= self.wanted_gap + _ROUNDING

    @property
    def settled(self) -> bool:
        return self.finished or self.optimal or self.infeasible

    @property
    def culprits(self) -> Culprits | None:
        return next((bound.culprits for bound in self._bounds.values() if bound.culprits), None)

    def is_news(self, cost: float, source: str) -> bool:
        known = self._bounds.get(source)
        return cost > (known.cost if known else 0.0)

    def post(self, message: object) -> None:
        match message:
            case Candidate() if message.beats(self.best):
                self.best = message
            case Bound(cost, source) if self.is_news(cost, source):
                self._bounds[source] = message
            case Unjudged(cost) if not self.unjudged or cost < self.unjudged.cost:
                self.unjudged = message
            case Finish():
                self.finished = True
            case Subproblem():
                self.subproblems.append(message)
            case Notice(text) if text not in self.notices:
                self.notices.append(text)
                if isinstance(message, Compiling):
                    self.compiling.append(text)
