"""A search of a patch that needs no compiler, for small models while the annealer is compiled.

NumPy is quick only on many numbers at once. So each step finds the exact effect of a few new
sections in every group, adds those effects up to weigh thousands of changes of several groups,
and makes the best change that leads to a design not yet visited.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.search.patch import Patch
from trussdsl.search.single_changes import SingleChanges

if TYPE_CHECKING:
    from trussdsl.search.kernel import Schedule

_LIMIT = 1 + 5e-10  # half the real tolerance is left for drift
_STEPS_A_SWEEP, _FEWEST_STEPS = 0.3, 4
_CHECKS = 40  # the most that changes of several groups are weighed by
_BEAM = 16
_DEPTH = 4  # groups in one step
_RISE, _DECAY = 1.3, 0.93  # of a limit's penalty in one step
_NOISE = 0.2  # of the annealer's temperature
_TOLL = 2.0  # on each change, in units of noise: else the luck of many would always win
_KNEE = 0.3  # no overload counts for more, so that thin bars are no impassable barrier
_WORK_A_STEP, _WORK_A_USE = 700_000, 10


class _Changes(NamedTuple):
    """By single change, but for the last two."""

    groups: Ints
    sections: Ints
    codes: Ints  # added to the design's
    dearer: Floats
    scores: Floats  # that, with noise and the penalties of the checks that are not weighed
    harmless: Floats  # to those checks: zero, or else infinite
    effects: Floats  # × the weighed checks
    over: Floats  # by weighed check: its present excess
    penalties: Floats


def tabu_search(patch: Patch, schedule: Schedule, seed: int) -> tuple[Ints, float, int]:
    """Takes and returns what `kernel.anneal` does."""
    search = _Search(patch, np.random.default_rng(seed))
    steps = max(int(_STEPS_A_SWEEP * schedule.sweeps), _FEWEST_STEPS)
    for step in range(steps):
        if (progress := max(step / (steps - 1), search.work / schedule.most_work)) > 1:
            break
        search.step(_NOISE * schedule.hottest * (schedule.coldest / schedule.hottest) ** progress)
    return search.best, search.cheapest, search.work


class _Search:
    """Costs and codes are counted from the first design's. A code stands for a design."""

    def __init__(self, patch: Patch, rng: np.random.Generator) -> None:
        self.best, self.cheapest, self.work = patch.sections.copy(), math.inf, 0
        self._patch, self._rng, self._singles = patch, rng, SingleChanges(patch)
        self._codes = rng.integers(2**56, size=patch.areas.shape)
        self._cost, self._code, self._visited = 0.0, 0, {0}

    def step(self, noise: float) -> None:
        patch, changes = self._patch, self._changes(noise)
        chosen = self._choose(changes)
        growth = changes.sections - patch.sections[changes.groups]
        for change in sorted(chosen, key=lambda each: -growth[each]):  # which keeps it accurate
            self._singles.make(changes.groups[change], changes.sections[change])
        self._cost += float(changes.dearer[chosen].sum())
        self._code += int(changes.codes[chosen].sum())
        self._visited.add(self._code)
        if self._reweigh() and self._cost < self.cheapest and self._code:
            self.best, self.cheapest = patch.sections.copy(), self._cost

    def _targets(self) -> Ints:
        """Groups × a few sections. The present one comes first, and stands in for repeats."""
        patch, rng = self._patch, self._rng
        now, groups = patch.sections, np.arange(len(patch.sections))
        leap = 2 + (patch.counts ** (0.8 * rng.random(len(now)))).astype(int)
        partner = patch.partners[groups, rng.integers(patch.partners.shape[1], size=len(now))]
        others = [now + 1, now - 1, now + 2, now - 2, now + leap, now - leap, now[partner]]
        others += [patch.stronger[groups, now], patch.weaker[groups, now]]
        targets = np.sort(np.clip(others, 0, patch.counts - 1).T, axis=1)
        repeated = np.diff(targets, axis=1, prepend=-1) == 0
        return np.column_stack([now, np.where(repeated, now[:, None], targets)])

    def _changes(self, noise: float) -> _Changes:
        patch, targets = self._patch, self._targets()
        new, overs = targets != targets[:, :1], self._singles.uses(targets) - _LIMIT
        self.work += _WORK_A_STEP + _WORK_A_USE * overs.size
        groups, sections, over, overs = np.nonzero(new)[0], targets[new], overs[0, 0], overs[new]
        penalties = self._singles.penalties()
        risk = np.maximum(2 * overs - over, 0).sum(axis=0) * penalties
        weighed, others = np.split(np.argsort(-risk)[: np.count_nonzero(risk)], [_CHECKS])
        added = np.clip(overs[:, others], 0, _KNEE) - np.clip(over[others], 0, _KNEE)
        harm, was = added @ penalties[others], patch.sections[groups]
        dearer = patch.costs[groups, sections] - patch.costs[groups, was]
        return _Changes(
            groups=groups,
            sections=sections,
            codes=self._codes[groups, sections] - self._codes[groups, was],
            dearer=dearer,
            scores=dearer + harm + noise * (_TOLL - self._rng.gumbel(size=len(groups))),
            harmless=np.where(harm > 0, np.inf, 0.0),
            effects=np.clip(overs[:, weighed] - over[weighed], -1e6, 1e6).astype(np.float32),
            over=np.clip(over[weighed], -1e6, 1e6).astype(np.float32),
            penalties=penalties[weighed],
        )

    def _choose(self, changes: _Changes) -> list[int]:
        """By a beam search. Changes that promise a record go before any others."""
        count = len(changes.groups)
        scale = changes.penalties.max(initial=1e-300)
        penalties = (changes.penalties / scale).astype(np.float32)
        clash = np.where(changes.groups[:, None] == changes.groups, np.inf, 0.0)
        paths, overs = np.zeros((1, 0), np.int64), changes.over[None]
        scores, costs, codes = np.zeros(1), np.array([self._cost]), np.array([self._code])
        least, record = math.inf, min(self.cheapest, 0.0)
        best: list[int] = []
        promising: list[int] = []
        for _ in range(_DEPTH if count else 0):
            trials, barred = overs[:, None] + changes.effects, clash[paths].sum(axis=1)
            penalty = scale * (np.clip(trials, 0, _KNEE) @ penalties)
            new_codes = (codes[:, None] + changes.codes).ravel()
            new_costs = costs[:, None] + changes.dearer + changes.harmless + barred
            safe_costs = np.where(penalty > 0, np.inf, new_costs).ravel()
            at = int(safe_costs.argmin())
            if safe_costs[at] < record and new_codes[at] not in self._visited:
                record, promising = safe_costs[at], [*paths[at // count], at % count]
            totals = (scores[:, None] + changes.scores + penalty + barred).ravel()
            if not len(kept := _least_distinct(totals, new_codes)):
                break
            parents, last = np.divmod(kept, count)
            paths, overs = np.column_stack([paths[parents], last]), trials[parents, last]
            scores, costs = scores[parents] + changes.scores[last], new_costs[parents, last]
            codes = new_codes[kept]
            for path, total, code in zip(paths, totals[kept].tolist(), codes.tolist(), strict=True):
                if total < least and code not in self._visited:
                    least, best = total, list(path)
        return promising or best

    def _reweigh(self) -> bool:
        """A broken limit grows dearer and a met one cheaper. Says whether all are met."""
        patch = self._patch
        by_row = np.maximum(patch.state * patch.above, -patch.state * patch.below).max(axis=0)
        for uses, penalties, floors in (
            (by_row, patch.penalties, patch.floors),
            (patch.estimated, patch.estimate_penalties, patch.estimate_floor),
        ):
            penalties *= np.where(uses <= _LIMIT, _DECAY, _RISE)
            np.clip(penalties, floors, 1e6 * floors, out=penalties)
        return bool((by_row <= _LIMIT).all() and (patch.estimated <= _LIMIT).all())


def _least_distinct(totals: Floats, codes: Ints) -> Ints:
    """The same changes come in several orders."""
    least = np.argpartition(totals, min(3 * _BEAM, len(totals) - 1))[: 3 * _BEAM]
    least = least[np.argsort(totals[least])]
    least = least[np.isfinite(totals[least])]
    by_code = dict(zip(codes[least].tolist(), least.tolist(), strict=True))
    return np.array(list(by_code.values())[:_BEAM], np.int64)
