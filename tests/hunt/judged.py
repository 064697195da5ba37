"""Girders with the features that the oracle lacks. The product's own judge sees every design.

It gets the whole problem, with no section, scenario or limit pruned, and no search or bound has a
part in it. So this finds false bounds and verdicts, but not a wrong formula.
"""

import itertools
import math
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

import trussdsl
from tests.hunt import detailing, loadings
from tests.hunt.cases import Quarry
from tests.hunt.choices import PATIENCE
from tests.hunt.faults import ROUNDING, verdict_faults
from tests.hunt.features import Step
from tests.hunt.girders import random_girder
from tests.hunt.runs import Traits, random_run
from trussdsl.limits.judge import TO_DECIDE, TO_REPORT, judge
from trussdsl.problem.build import build_problem
from trussdsl.results.designs import match_design

STEPS = [
    Step(detailing.crossed, 0.5),
    Step(detailing.optional_diagonals, 0.3),
    Step(detailing.slack_diagonals, 0.2),
    Step(detailing.further_support, 0.35),
    Step(detailing.varied_depth, 0.07),
    Step(detailing.code, 0.85),
    Step(detailing.tubes, 1.0),
    Step(detailing.welded_joints, 0.33),
    Step(detailing.open_sections, 0.65),
    Step(detailing.member_ends, 0.5),
    Step(detailing.braced, 0.4),
    Step(detailing.buckling_lengths, 0.25),
    Step(detailing.proportions, 0.15),
    Step(detailing.fixed_section, 0.1),
    Step(detailing.few_sections, 0.15),
    Step(detailing.painted, 0.15),
    Step(loadings.nodal_loads, 1.0),
    Step(loadings.loads_along_bars, 0.35),
    Step(loadings.loads_on_bars, 0.12),
    Step(loadings.loads_over_panels, 0.5),
    Step(loadings.wind_and_ice, 0.1),
    Step(loadings.imposed_strains, 0.15),
    Step(loadings.train, 0.2),
    Step(loadings.pattern, 0.25),
    Step(loadings.combinations, 0.3),
    Step(loadings.written_scenarios, 1.0),
    Step(loadings.deflection, 0.3),
    Step(loadings.vibration, 0.06),
    Step(loadings.no_stability, 0.5),
]
_INEXACT = "joints", "load along", "load o", "wind", "limit frequency", "limit displacement total"
_SAMPLE = 5  # designs, which the loads and limits are scaled to


class Girders(Quarry):
    word = "girder"
    unit = 1.0

    def __init__(self, seed, number):
        self.seed, self.number, self.steps = seed, number, []
        self._draft = random_girder(np.random.default_rng([seed, number]))
        for step in STEPS:
            rng = np.random.default_rng([seed, number, *step.apply.__name__.encode()])
            if rng.random() < step.chance and step.apply(self._draft, rng) is not False:
                self.steps.append(step)
        self._plain = cache(self._read)

    def features(self):
        return [self.word, self._draft.frame, *super().features()]

    @cached_property
    def girder(self):
        """With loads and limits that some of a few designs just meet."""
        draft, rng = self._draft, np.random.default_rng([self.seed, self.number, 2])
        problem = build_problem(trussdsl.parse(draft.text(draft.parameters["depth"], draft.groups)))
        designs = [*rng.integers(problem.counts, size=(_SAMPLE - 1, len(problem.counts)))]
        uses = []
        for design in *designs, problem.counts - 1:
            use = dict.fromkeys(("P", "sag", "hertz"), 1e-9)
            for limit in judge(problem, problem.sizes(design)).limits():
                name = "sag" if "displacement" in limit.name else "P"
                name = "hertz" if limit.name == "frequency" else name
                use[name] = max(use[name], 0 if limit.by_sections else limit.worst)
            uses.append(use)
        use = sorted(uses, key=lambda use: use["P"])[rng.integers(3)]
        more = float(np.clip(rng.uniform(0.7, 1.02) / use["P"], 0.02, 30))
        factors = {
            "P": more,
            "sag": more * use["sag"] * rng.uniform(0.95, 1.2),
            "hertz": rng.uniform(0.9, 1.02) / use["hertz"] / math.sqrt(more),
        }
        values = {
            name: float(f"{value * factors.get(name, 1):.4g}")
            for name, value in draft.parameters.items()
        }
        return replace(draft, parameters=values)

    @cached_property
    def text(self):
        return self.girder.text()

    @cached_property
    def traits(self):
        girder = self._draft
        return Traits(
            counts=[len(group.sections) for group in girder.groups.values()],
            discrete=girder.has(("joints", "minimise", "limit sections")),
            rods=girder.has("tension_only"),
            exposed=girder.has("wind"),
            endless=not self._chooses and girder.has(_INEXACT),
            welded=girder.has("joints"),
        )

    def run(self, index):
        if not self._chooses:
            return super().run(index)
        rng = np.random.default_rng([self.seed, self.number, index, 1])
        return replace(random_run(self.traits, rng, ("auto", "highs"), PATIENCE), start=None)

    @property
    def _chooses(self):
        return bool(self._draft.depths) or self._draft.groups["web"].optional

    def _layouts(self):
        """Either set of diagonals may go, and not both."""
        names = tuple(groups := self._draft.groups)
        optional = [name for name in names if groups[name].optional and not groups[name].on_a_path]
        return [*(tuple(name for name in names if name != gone) for gone in optional), names]

    def _read(self, depth, kept):
        other = self._chooses or self.in_parts
        model = trussdsl.parse(self.girder.text(depth, kept)) if other else self.model
        return model, build_problem(model)

    @cached_property
    def optimum(self):
        """Where the depth varies freely, this is the least of three depths."""
        best = math.inf
        for key in itertools.product(self._draft.depths or [None], self._layouts()):
            _, problem = self._plain(*key)
            designs = map(np.array, itertools.product(*map(range, problem.counts)))
            for design in sorted(designs, key=problem.cost):
                if problem.cost(design) >= best:
                    break
                if (verdict := judge(problem, problem.sizes(design), TO_DECIDE)).feasible:
                    best = verdict.cost
        return best

    def _shift(self):
        return 1.0

    def _start(self, run):
        if run.start is None:
            return None
        pairs = zip(self._draft.groups.items(), run.start, strict=True)
        chosen = {name: group.sections[k] for (name, group), k in pairs}
        return {"bars": [{"name": b.name, "section": chosen[b.group]} for b in self.model.bars]}

    def _faults(self, result, gap):
        faults = list(self._design_faults(result)) if result.feasible else []
        return faults + list(verdict_faults(result, self.optimum, gap))

    def _design_faults(self, result):
        girder, depth = self._draft, result.parameters.get("depth")
        kept = tuple(name for name in girder.groups if name in {b.group for b in result.bars})
        if kept not in self._layouts():
            yield "wrong layout", f"only {', '.join(kept)} remain"
            return
        if girder.depths and girder.stepped and not np.isclose(depth, girder.depths).any():
            yield "wrong shape", f"{depth} is not on the steps"
        model, problem = self._plain(depth, kept)
        verdict = judge(problem, match_design(model, problem, result).sizes, TO_REPORT)
        for limit in verdict.limits():
            if not limit.met:
                yield "unsafe design", f"{limit.name} is at {limit.worst:.9g} of its limit"
        if not math.isclose(result.minimised, verdict.cost, rel_tol=ROUNDING):
            yield f"wrong {result.objective}", f"{result.minimised} for {verdict.cost}"
        if not self._chooses and not result.continuous and verdict.cost < self.optimum * (1 - 1e-9):
            yield "unsafe design", f"the judge refused all under {self.optimum:.9g}"
