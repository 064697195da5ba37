"""What the product is measured against: plain resizing, and a genetic algorithm.

Run as `baselines.py METHOD MODEL SECONDS SEED`, it prints its history as `solve --json` does.
Both use the product's own analysis, so only the search differs.
"""

from __future__ import annotations

import json
import math
import sys
import time
from typing import Any

import numpy as np

import trussdsl
from trussdsl.limits.judge import TO_DECIDE, Verdict, judge
from trussdsl.problem.build import build_problem
from trussdsl.problem.problem import Problem
from trussdsl.search.resize import resize

POPULATION = 100


class Record:
    def __init__(self, mass_unit: float) -> None:
        self.started, self.mass_unit = time.monotonic(), mass_unit
        self.weight = math.inf
        self.history: list[dict[str, float]] = []

    def note(self, verdict: Verdict) -> None:
        if verdict.weight < self.weight and verdict.feasible:
            self.weight = verdict.weight
            seconds = time.monotonic() - self.started
            self.history.append({"seconds": seconds, "weight": self.weight / self.mass_unit})


def resizing(problem: Problem, record: Record, seconds: float, seed: int) -> None:
    for _, verdict in resize(problem):
        record.note(verdict)


def genetic(problem: Problem, record: Record, seconds: float, seed: int) -> None:
    """Starts from uniform designs, and mutates by few sections in about two groups."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.mutation import Mutation
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    rng, last = np.random.default_rng(seed), problem.counts - 1

    class Sizing(ElementwiseProblem):  # type: ignore[misc]
        def _evaluate(self, x: Any, out: dict[str, float], *_: Any, **__: Any) -> None:
            verdict = judge(problem, problem.sizes(x.astype(np.int64)), TO_DECIDE)
            record.note(verdict)
            analysis = verdict.analysis
            uses = np.vstack([analysis.bar_utilisation, analysis.gauge_utilisation])
            out["F"], out["G"] = analysis.weight, np.maximum(uses - 1, 0).sum()

    class Creep(Mutation):  # type: ignore[misc]
        def _do(self, _: Any, designs: Any, **__: Any) -> Any:
            steps = rng.geometric(0.35, designs.shape) * rng.choice([-1, 1], designs.shape)
            return np.clip(designs + steps * (rng.random(designs.shape) < 2 / len(last)), 0, last)

    first = np.rint(np.linspace(0.1, 1, POPULATION)[:, None] * last).astype(np.int64)
    algorithm = GA(
        pop_size=POPULATION,
        sampling=first,
        crossover=UniformCrossover(),
        mutation=Creep(),
        eliminate_duplicates=False,
    )
    sizing = Sizing(n_var=len(last), n_obj=1, n_ieq_constr=1, xl=0, xu=last, vtype=int)
    minimize(sizing, algorithm, TimeBasedTermination(seconds), seed=seed)


BASELINES = {"resizing": resizing, "genetic": genetic}

if __name__ == "__main__":
    method, path, limit, seed_text = sys.argv[1:]
    model = trussdsl.load(path)
    kept = Record(model.units.mass.size)
    BASELINES[method](build_problem(model), kept, float(limit), int(seed_text))
    print(json.dumps({"history": kept.history, "seconds": time.monotonic() - kept.started}))
