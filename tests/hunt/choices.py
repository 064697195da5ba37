"""Models that allow several trusses: layouts, or shapes in steps. Each truss is enumerated."""

import math
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

import trussdsl
from tests.hunt import layouts, oracle
from tests.hunt.cases import Quarry
from tests.hunt.faults import faults_of
from tests.hunt.features import hard_truss
from tests.hunt.runs import random_run
from tests.trusses import random_truss

PATIENCE = 1.5  # times a plain run's


class Choices(Quarry):
    """A "key" tells one of the trusses from the others."""

    word: str

    def features(self):
        return [self.word, *super().features()]

    def run(self, index):
        rng = np.random.default_rng([self.seed, self.number, index, 1])
        return replace(random_run(self.traits, rng, ("auto", "highs"), PATIENCE), start=None)

    @cached_property
    def traits(self):
        return super().traits._replace(endless=False)

    @cached_property
    def optimum(self):
        best = math.inf
        for key in self.keys():
            truss = self.truss_of(key)
            if not any(self.broken_rules(key)) and layouts.firmness(truss) > layouts.FIRM:
                try:
                    best = min(best, oracle.optimum(truss, partial(self._passes, key), best))
                except IndexError:  # it has fewer modes than a limit names
                    assert truss.frequencies
        return best

    def _passes(self, key, areas):
        try:
            return trussdsl.check(self.model, self.design(key, areas)).status == "feasible"
        except trussdsl.InputError:  # too stiff to analyse
            return False

    def _faults(self, result, gap):
        truss = self.truss
        if result.feasible:
            if faults := list(self.faults_of_choice(result)):
                return faults
            truss = self.truss_of(key := self.key_of(result))
            faults = [("unsafe design", rule) for rule in self.broken_rules(key)]
            if faults or layouts.firmness(truss) < layouts.LOOSE:
                return faults or [("unsafe design", "it is a mechanism")]
            again = trussdsl.check(self.model, result.to_dict())
            if (again.status, again.removed) != ("feasible", result.removed):
                return [("unchecked design", f"`check` says {again.status}")]
        judge = partial(oracle.Judged, truss)
        return list(faults_of(truss, judge, self.optimum, result, gap, self.length, self.mass))


class Layouts(Choices):
    word = "layout"

    def _made(self):
        truss, steps = hard_truss(self.seed, self.number, layouts.ground_truss)
        rng = np.random.default_rng([self.seed, self.number, 2])
        return layouts.with_optional_bars(truss, rng), steps

    def keys(self):
        return layouts.every_layout(self.truss)[::-1]

    def truss_of(self, key):
        return layouts.part_of(self.truss, key)

    def broken_rules(self, key):
        return layouts.broken_rules(self.truss, self.truss_of(key))

    def key_of(self, result):
        names = {bar.name for bar in result.bars}
        pairs = zip(self.truss.bars, self.model.bars, strict=True)
        return tuple(sorted({g for (g, _, _), bar in pairs if bar.name in names}))

    def design(self, key, areas):
        return self._design(areas, self._names(key))

    def faults_of_choice(self, result):
        key = self.key_of(result)
        names = self._names(key)
        if key not in self.keys() or names != [bar.name for bar in result.bars]:
            yield "wrong layout", "a group is split, or a bar is gone that had to stay"
        if list(result.removed) != [bar.name for bar in self.model.bars if bar.name not in names]:
            yield "wrong layout", "`removed` and `bars` disagree"
        met = {f"n{node}" for _, *ends in self.truss_of(key).bars for node in ends}
        if met != {node.name for node in result.nodes}:
            yield "wrong layout", "`nodes` and `bars` disagree"

    def _names(self, key):
        pairs = zip(self.truss.bars, self.model.bars, strict=True)
        return [bar.name for (g, _, _), bar in pairs if g in key]


class Shapes(Choices):
    """One or two nodes move along lines, in steps. A key has a whole number for each."""

    word = "shape"

    def _made(self):
        truss, steps = hard_truss(self.seed, self.number, _small_truss)
        rng, (count, axes) = np.random.default_rng([self.seed, self.number, 2]), truss.held.shape
        moved = rng.permutation(count)[: rng.integers(1, 3)].tolist()
        size = 0.15 * np.ptp(truss.positions, axis=0)
        self._moves = {node: size * rng.normal(size=axes) for node in moved}
        return truss, steps

    @cached_property
    def text(self):
        lines = self.truss.text(self.units).splitlines()
        for node, move in self._moves.items():
            place = next(i for i, line in enumerate(lines) if line.startswith(f"node n{node} "))
            pairs = np.c_[self.truss.positions[node], move] / self.length
            terms = (f"{x!r} + v{node} * ({d!r})" for x, d in self.truss.as_written(pairs.tolist()))
            lines[place] = f"vary v{node} in -1..1 step 1\nnode n{node} ({', '.join(terms)})"
        return "\n".join(lines) + "\n"

    def keys(self):
        return [tuple(k - 1 for k in key) for key in np.ndindex(*[3] * len(self._moves))]

    def truss_of(self, key):
        positions = self.truss.positions.copy()
        for (node, move), value in zip(self._moves.items(), key, strict=True):
            positions[node] += value * move
        return replace(self.truss, positions=positions)

    def broken_rules(self, key):
        return ()

    def key_of(self, result):
        return tuple(result.parameters[f"v{node}"] for node in self._moves)

    def design(self, key, areas):
        values = {f"v{node}": value for node, value in zip(self._moves, key, strict=True)}
        return self._design(areas) | {"parameters": values}

    def faults_of_choice(self, result):
        if self.key_of(result) not in self.keys():
            yield "wrong shape", f"{result.parameters} is not on the steps"


def _small_truss(rng):
    dimension, *counts = (int(rng.integers(*ends)) for ends in ((2, 4), (1, 3), (0, 3), (2, 5)))
    return random_truss(rng.integers(2**32), dimension, *counts, scenarios=int(rng.integers(1, 3)))
