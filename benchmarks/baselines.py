"""What the product is measured against: plain resizing, a genetic algorithm, and Gurobi.

Run as `baselines.py METHOD MODEL SECONDS SEED`, it prints its history as `solve --json` does.
The product's own judge checks every design, so only the search differs.
"""

from __future__ import annotations

import json
import math
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import trussdsl
from trussdsl.formulations.milo import Milo, solver_mass_unit
from trussdsl.limits.judge import TO_DECIDE, Verdict, judge
from trussdsl.problem.build import build_problem
from trussdsl.problem.problem import Design, Problem
from trussdsl.program.mps import write_mps
from trussdsl.search.resize import resize

POPULATION = 100


class Record:
    def __init__(self, mass_unit: float) -> None:
        self.started, self.mass_unit = time.monotonic(), mass_unit
        self.weight, self.bound = math.inf, 0.0
        self.refused = False
        self.history: list[dict[str, float]] = []

    def note(self, verdict: Verdict) -> None:
        if verdict.weight < self.weight and verdict.feasible:
            self.weight = verdict.weight
            self._stamp()

    def note_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = bound
            self._stamp()

    def _stamp(self) -> None:
        weight, bound = self.weight / self.mass_unit, min(self.bound, self.weight) / self.mass_unit
        seconds = time.monotonic() - self.started
        self.history.append({"seconds": seconds, "weight": weight, "lower_bound": bound})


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


def gurobi(problem: Problem, record: Record, seconds: float, seed: int) -> None:
    """The exact model from the resized design, on every core, with Gurobi's defaults but no gap."""
    import gurobipy

    start: Design | None = None
    for design, verdict in resize(problem):
        start = design if verdict.feasible and verdict.weight < record.weight else start
        record.note(verdict)
    unit = solver_mass_unit(min(record.weight, problem.highest_cost))
    milo = Milo(problem, unit)
    with tempfile.TemporaryDirectory() as folder:
        with (file := Path(folder, "exact.mps")).open("w") as stream:
            write_mps(milo.program, stream)
        model = gurobipy.read(str(file), gurobipy.Env(params={"OutputFlag": 0}))
    columns, event = model.getVars(), gurobipy.GRB.Callback
    if start is not None:
        model.setAttr("Start", columns, milo.encode(start).tolist())

    def watch(_: Any, where: int) -> None:
        if where == event.MIPSOL:
            design = milo.decode(np.array(model.cbGetSolution(columns)))
            record.note(judge(problem, problem.sizes(design), TO_DECIDE))
        elif where == event.MIP:
            record.note_bound(model.cbGet(event.MIP_OBJBND) * unit)

    model.Params.Seed, model.Params.MIPGap = seed, 0.0
    model.Params.TimeLimit = max(seconds - (time.monotonic() - record.started), 0.0)
    try:
        model.optimize(watch)
    except gurobipy.GurobiError as error:
        if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        record.refused = True
    else:
        record.note_bound(model.ObjBound * unit)


BASELINES = {"resizing": resizing, "genetic": genetic, "gurobi": gurobi}

if __name__ == "__main__":
    method, path, limit, seed_text = sys.argv[1:]
    model = trussdsl.load(path)
    kept = Record(model.units.mass.size)
    BASELINES[method](build_problem(model), kept, float(limit), int(seed_text))
    history = [] if kept.refused else kept.history
    print(json.dumps({"history": history, "seconds": time.monotonic() - kept.started}))
