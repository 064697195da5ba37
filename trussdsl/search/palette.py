"""The search when only a few different sections may be used, or each is charged for."""

from __future__ import annotations

from collections.abc import Generator, Iterator

import numpy as np

from trussdsl.backends.base import Backend
from trussdsl.problem.problem import Design, Problem
from trussdsl.search.annealer import Engine, Point, point_of
from trussdsl.search.capped import palette_of, try_palette, within_palette
from trussdsl.search.needs import Needs
from trussdsl.search.portfolio import Portfolio

_POLISH = 0.3  # share of the work that goes to the best design's own palette
_POLISH_EFFORT = 0.5
_WANDER = 0.03  # of the cost: how much worse a design may be and still be mutated
_EFFORT = 0.15
_WORK_FOR_A_GROUP = 2e-4
_FEW = 100  # groups; with more, only a palette that resizes nearly as well as any is annealed
_PROMISING = 0.1  # of the cost, with that many groups; less in proportion with more
_SLIGHT = 0.03  # of the cost: charges for sections under this hardly shape the design
_FREE = 0.1, 0.75  # shares of the work on all sections at once, with large and slight charges


class PaletteSearch:
    """Picks the sections to use, and then sizes the truss as if there were no others."""

    def __init__(
        self,
        problem: Problem,
        backend: Backend,
        rng: np.random.Generator,
        engine: Engine | None = None,
    ) -> None:
        self.work, self._engine = 0.0, engine
        self._problem, self._backend, self._rng = problem, backend, rng
        self._leader: Point
        self._best: Design | None = None
        self._polisher: _Within | None = None
        self._polished = 0.0
        self._trials = self._explore()
        self._free = None if problem.most_kinds else Portfolio(problem, backend, rng, engine=engine)

    def step(self, best: Design) -> Design | None:
        """One analysis or one move. Returns a design better than `best`, if it finds one."""
        if self._best is None or (self._best != best).any():
            self._best, self._leader = best, point_of(self._problem, best)
        if self._free and self._free.work < self._free_share(best) * self.work:
            before, found = self._free.work, self._free.step(best)
            self.work += self._free.work - before
            return found
        own = self.work - (self._free.work if self._free else 0.0)
        polish = self._leader.verdict.buildable and self._polished < _POLISH * own
        design = self._polish(best) if polish else next(self._trials)
        if design is None:
            return None
        leader = self._leader
        if leader.verdict.feasible and self._problem.cost(design) >= leader.verdict.cost:
            return None
        return (
            design if point_of(self._problem, design).verdict.rank < leader.verdict.rank else None
        )

    def _free_share(self, best: Design) -> float:
        charges = self._problem.charge * len(palette_of(self._problem, best))
        return _FREE[charges < _SLIGHT * self._leader.verdict.cost]

    def _polish(self, best: Design) -> Design | None:
        palette = palette_of(self._problem, best)
        if self._polisher is None or not np.array_equal(palette, self._polisher.palette):
            self._polisher = _Within(
                self._problem, best, self._backend, self._rng, _POLISH_EFFORT, self._engine
            )
        design, work = self._polisher.step(best)
        self.work += work
        self._polished += work
        return design

    def _explore(self) -> Iterator[Design | None]:
        problem, rng = self._problem, self._rng
        walker, cheapest = self._leader.design, np.inf
        while True:
            base = Needs(problem, walker if rng.random() < 0.5 else self._leader.design)
            for attempt in try_palette(problem, base, rng):
                design, verdict = attempt
                self.work += 1e-3 + 5e-6 * problem.bar_count
                yield design if verdict.feasible or not self._leader.verdict.feasible else None
            if verdict.feasible:
                cheapest = min(cheapest, verdict.cost)
            margin = _PROMISING * _FEW / problem.group_count * rng.exponential()
            if verdict.buildable and verdict.cost <= cheapest * (1 + margin):
                design = yield from self._annealed(design)
            found = point_of(problem, design).verdict
            tolerated = self._leader.verdict.cost * (1 + _WANDER * rng.exponential())
            if found.feasible and found.cost < tolerated:
                walker = design

    def _annealed(self, design: Design) -> Generator[Design | None, None, Design]:
        within = _Within(self._problem, design, self._backend, self._rng, _EFFORT, self._engine)
        left = _WORK_FOR_A_GROUP * self._problem.group_count
        while left > 0:
            improved, work = within.step(design)
            design = design if improved is None else improved
            self.work += work
            left -= work
            yield improved
        return design


class _Within:
    """The default search on the sections that one design uses."""

    def __init__(
        self,
        problem: Problem,
        design: Design,
        backend: Backend,
        rng: np.random.Generator,
        effort: float,
        engine: Engine | None,
    ) -> None:
        self.palette = palette_of(problem, design)
        restricted, self._sections = within_palette(problem, design)
        free = (restricted.counts > 1).any()
        self._portfolio = Portfolio(restricted, backend, rng, effort, engine) if free else None

    def step(self, design: Design) -> tuple[Design | None, float]:
        """A better design, if one is found, and the seconds of work."""
        if self._portfolio is None:
            return None, _WORK_FOR_A_GROUP * len(design)
        before = self._portfolio.work
        places = self._portfolio.step((self._sections == design[:, None]).argmax(axis=1))
        found = None if places is None else self._sections[np.arange(len(design)), places]
        return found, self._portfolio.work - before
