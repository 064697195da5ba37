"""Breeds a pool of layouts with the compiled annealer, and has the promising ones judged."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Bools, Floats, Ints
from trussdsl.bounds.ledger import Steps
from trussdsl.layout.plastic import telling_scenarios
from trussdsl.layout.space import Layouts
from trussdsl.layout.start import steadied
from trussdsl.methods.trials import Sizing, Trials
from trussdsl.search.layout_kernel import Annealed, anneal_layout
from trussdsl.search.layout_sizing import bench_for
from trussdsl.search.layout_tables import ground_tables

_MOST_SCENARIOS = 6
_SMALL = 60  # bars
_WORK_A_BAR = 4e5  # the kernel's, for each bar that may move, in a run of usual length
_MOST_WORK = 6e8
_KERNEL_WORK, _CALL_WORK = 1.5e-9, 1e-4  # seconds
_HEATS, _SEAM_HEAT, _COLD = (0.3, 0.7), 0.3, 0.22  # in the cost of a mean bar
_SEAM_EFFORT = 0.4
_WINDOW = 11  # nodes that are heated at once
_POOL = 6  # layouts, at first
_ALIKE = 0.3  # of a layout's bars: so many differences are still the same idea
_FRESH, _SPLICED, _FROM_THE_BEST = 0.05, 0.2, 0.05  # chances
_PATIENCE, _MORE_PATIENT = 1.0, 1.25  # seconds of work without progress, and their growth
_PROGRESS = 1e-3  # of the cost
_MOST_SPLICES = 12
_JUDGING = 0.3  # the share of the work that may go to layouts which the kernel finds no better


class Annealing:
    def __init__(self, trials: Trials[Layouts], rng: np.random.Generator) -> None:
        self._trials, self._layouts, self._rng = trials, trials.space, rng
        layouts, ground = trials.space, trials.space.ground
        self._tables = ground_tables(
            ground.with_scenarios(np.sort(telling_scenarios(ground, _MOST_SCENARIOS))),
            layouts.optional,
            layouts.required,
            layouts.passed,
            layouts.whole.objective.per_joint * (layouts.whole.objective.quantity == "cost"),
            layouts.crossings,
        )
        self._bench = bench_for(self._tables)
        self._seen: set[bytes] = set()
        self._pool: list[Annealed] = []  # the best first
        self._annealed = self._judged = self._work = 0.0
        self._tried = self._overruled = False

    def run(self, wanted: Floats) -> Steps:
        """`wanted` says by group how much a first layout should have it."""
        rng, pool = self._rng, self._pool
        improved, patience = 0.0, _PATIENCE
        while True:
            if pool and self._annealed > improved + patience * max(self._size() / _SMALL, 1) ** 3:
                pool.clear()  # it has settled on one idea, and another start may find a better
                patience *= _MORE_PATIENT
            luck, most = rng.random(), self._pool_size()
            found: Annealed | None
            if not pool or (luck < (0.5 if len(pool) < most else _FRESH) and most > 1):
                found = self._fresh(wanted)
            elif len(pool) > 1 and luck > 1 - _SPLICED:
                found = self._spliced(self._parent(), pool[rng.integers(len(pool))])
            else:
                found = self._reheated(self._parent())
            work, self._work = self._work, 0.0
            self._annealed += work
            yield work + self._trials.spent()
            if found is None or found.cost == np.inf:
                continue
            record = not pool or _rank(found) < _rank(pool[0])
            if not pool or _rank(found) < (pool[0].excess, pool[0].cost * (1 - _PROGRESS)):
                improved = self._annealed
            self._admit(found, most)
            if record or self._judged < _JUDGING * self._annealed:
                yield from self._judge(found)

    def _size(self) -> int:
        """The groups in the best layout."""
        return int(np.count_nonzero(self._pool[0].rungs >= 0)) if self._pool else 1

    def _pool_size(self) -> int:
        """It grows with the work done, and is small where one run is dear."""
        bars = self._size()
        return int(
            np.clip(_POOL * (1 + self._annealed) ** 0.25 * min(_SMALL / bars, 1) ** 2, 1, 40)
        )

    def _parent(self) -> Annealed:
        # Only where the judge disagrees with the kernel: else all pools would become alike.
        if (
            self._overruled
            and self._rng.random() < _FROM_THE_BEST
            and self._trials.channel.incumbent
        ):
            rungs = np.where(self._trials.values > 0, self._tables.counts // 2, -1)
            if (found := self._anneal(rungs, None, 1.0, 0.0)).cost < np.inf:
                return found
        return self._pool[int(len(self._pool) * self._rng.random() ** 2)]

    def _admit(self, found: Annealed, most: int) -> None:
        """It competes with a layout that is much like it, or else with the worst."""
        pool, kept = self._pool, found.rungs >= 0
        unlike = [np.count_nonzero((each.rungs >= 0) != kept) for each in pool]
        if pool and min(unlike) <= _ALIKE * kept.sum():
            place = int(np.argmin(unlike))
            pool[place] = min(found, pool[place], key=_rank)
        else:
            pool.append(found)
        pool.sort(key=_rank)
        del pool[most:]

    def _fresh(self, wanted: Floats) -> Annealed:
        rng = self._rng
        wanted = wanted * (rng.random(len(wanted)) < (rng.random() if self._tried else 1.0))
        kept, self._tried = steadied(self._layouts, wanted, rng), True
        kept = self._trials.values > 0 if kept is None else kept
        heat = np.exp(rng.uniform(*np.log(_HEATS))) if kept.sum() <= 2 * _SMALL else _HEATS[0]
        return self._anneal(np.where(kept, self._tables.counts // 2, -1), None, heat, 1.0)

    def _reheated(self, parent: Annealed) -> Annealed:
        positions, met = self._tables.positions, self._layouts.nodes_of(parent.rungs >= 0)
        centre = positions[self._rng.choice(np.flatnonzero(met))]
        near = self._nearest(np.linalg.norm(positions - centre, axis=1), met)
        return self._anneal(parent.rungs, near, np.exp(self._rng.uniform(*np.log(_HEATS))), 1.0)

    def _spliced(self, one: Annealed, other: Annealed) -> Annealed | None:
        """One's bars on one side of a plane and the other's on the other, annealed at the seam."""
        tables, rng = self._tables, self._rng
        met = self._layouts.nodes_of(one.rungs >= 0)
        spread = tables.positions[met].std(axis=0)
        for _ in range(_MOST_SPLICES if one is not other else 0):
            normal = rng.normal(size=3) * spread**2
            heights = (
                tables.positions - tables.positions[rng.choice(np.flatnonzero(met))]
            ) @ normal
            ends = heights[tables.ends[tables.members[tables.member_starts[:-1]]]]
            first = np.where(ends.min(axis=1) < 0, one.rungs, -1)
            rungs = np.maximum(first, np.where(ends.max(axis=1) >= 0, other.rungs, -1))
            if any(((rungs >= 0) == (each.rungs >= 0)).all() for each in (one, other)):
                continue
            near = self._nearest(np.abs(heights), met)
            if (found := self._anneal(rungs, near, _SEAM_HEAT, _SEAM_EFFORT)).cost < np.inf:
                return found
        return None

    def _nearest(self, distances: Floats, met: Bools) -> Bools:
        size = min(int(_WINDOW * 2 ** self._rng.uniform(-1, 1)), int(met.sum()))
        return np.asarray(distances <= np.sort(distances[met])[size - 1])

    def _anneal(self, rungs: Ints, near: Bools | None, heat: float, effort: float) -> Annealed:
        tables, kept = self._tables, rungs >= 0
        near = np.ones(len(tables.order), bool) if near is None else near
        if self._pool:
            usual = self._pool[0].cost / self._size()
        else:
            usual = 2 * float(np.median(tables.costs[:, 0]))
        bars = kept[tables.group]
        moving = np.count_nonzero(bars & near[tables.ends].any(axis=1))
        work = _WORK_A_BAR * moving * (1 + bars.sum() / _SMALL) * 2 ** self._rng.uniform(-1, 1)
        heats = (heat * usual, _COLD * usual)
        seed = int(self._rng.integers(2**62))
        work = int(effort * min(work, _MOST_WORK))
        found = anneal_layout(tables, self._bench, rungs, near, heats, work, seed)
        self._work += found.work * _KERNEL_WORK + _CALL_WORK
        return found

    def _judge(self, found: Annealed) -> Steps:
        """The kernel's own sections first. If they fail, the layout is sized afresh."""
        trials, kept = self._trials, found.rungs >= 0
        if found.rungs.tobytes() in self._seen or found.cost >= trials.channel.cost_to_beat:
            return
        self._seen.add(found.rungs.tobytes())
        values, design = kept.astype(float), self._tables.sections[kept, found.rungs[kept]]
        verdict = trials.judged(values, design)
        self._overruled |= verdict is not None and not verdict.feasible and not found.excess
        steps = Sizing(trials, values, design).run() if verdict and not verdict.feasible else [0.0]
        for step in steps:
            self._judged += (work := step + trials.spent())
            yield work


def _rank(found: Annealed) -> tuple[float, float]:
    return found.excess, found.cost
