"""Puts names and the model's units on an analysis."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, compress

import numpy as np

from trussdsl.analysis.analyse import Analysis, nodal_displacements, overall_imbalance, reactions
from trussdsl.arrays import Bools, Floats
from trussdsl.limits.base import Limit, tidy
from trussdsl.limits.bending import Bending
from trussdsl.limits.judge import KINDS, TO_REPORT, Verdict
from trussdsl.limits.members import ForceLimit
from trussdsl.model.items import Model
from trussdsl.problem.capacities import FAULTS
from trussdsl.problem.problem import MOST_UTILISATION, Design, Problem
from trussdsl.results.costs import with_cost
from trussdsl.results.envelopes import Extremes, bar_forces, reactions_at
from trussdsl.results.loading import with_loading
from trussdsl.results.reasons import sized_by
from trussdsl.results.result import (
    UNCHECKED,
    WORST_PATTERN,
    BarResult,
    BillLine,
    Envelope,
    LimitResult,
    NodeResult,
    Result,
)
from trussdsl.results.shown import displacement_unit, shown_model
from trussdsl.results.tables import few_alike, is_crowded, left_out_notice, scenarios_to_show
from trussdsl.results.unchecked import of_members


def unit_names(model: Model) -> dict[str, str]:
    units = model.units
    return {"length": units.length.name, "force": units.force.name, "mass": units.mass.name}


def _tidied(values: Floats) -> list[float]:
    distinct, which = np.unique(values, return_inverse=True)
    return list(np.array([*map(tidy, distinct.tolist())])[which].tolist())


class Description:
    """It judges the design once more, reading every limit in full."""

    def __init__(
        self,
        model: Model,
        problem: Problem,
        design: Design | None,
        analysis: Analysis,
        all_scenarios: bool = False,
    ) -> None:
        self.model, self.problem, self.design, self.analysis = model, problem, design, analysis
        self.verdict = Verdict(problem, analysis, TO_REPORT)
        self._length, self._force = model.units.length.size, model.units.force.size
        self._scenarios = problem.labels.scenarios if problem.loaded else ()
        self._for_strength = problem.loaded and bool(problem.strength.any())
        self._crowded = not all_scenarios and is_crowded(model)
        # The only lengths in a limit's words are displacements.
        self._shown = replace(shown_model(model).units, length=displacement_unit(model))

    def added_to(self, result: Result) -> Result:
        left_out: list[str] = []
        for limit in self.verdict.limits():
            values, notices, shapes, unchecked = limit.findings(self._shown)
            left_out += unchecked
            notices, shapes = (*result.notices, *notices), (*result._shapes, *shapes)
            result = replace(result, notices=notices, _shapes=shapes, **values)
        bars, lines = self._bars(), self._bill_lines()
        result = replace(
            result,
            weight=self.analysis.weight / self.model.units.mass.size,
            objective=self.model.objective.quantity,
            continuous=self.design is None,
            governing=self._governing(),
            violations=self.violations(),
            imbalance=overall_imbalance(self.problem, self.analysis),
            not_checked=(*self._not_checked(), *left_out),
            bill=self._bill(bars, lines),
            bars=bars,
            nodes=self._nodes(),
            _model=self.model,
        )
        if self.design is not None:
            result = with_cost(result, self.model, self.problem, self.design, lines)
        return with_loading(self._with_tables(result), self.model, self.verdict.specimen)

    def _with_tables(self, result: Result) -> Result:
        """Fills in the tables by scenario, which the bars and nodes have lacked so far."""
        moved = nodal_displacements(self.problem, self.analysis)
        kept = list(range(len(self._scenarios)))
        if self._crowded:
            kept = scenarios_to_show(self.model, self._governing_names(result, moved))
        names = [self._scenarios[h] for h in kept]
        if left_out := len(self._scenarios) - len(kept):
            factors = result.stability
            result = replace(
                result,
                scenarios_left_out=left_out,
                stability=factors and {name: factors[name] for name in names if name in factors},
                notices=(*result.notices, left_out_notice(len(kept), self.model)),
            )
        force = self.analysis.forces[:, kept] / self._force
        stress = force / (self.analysis.sizes.area / self._length**2)[:, None]
        for bar, forces, stresses in zip(result.bars, force.tolist(), stress.tolist(), strict=True):
            bar.forces.update(zip(names, forces, strict=True))
            bar.stresses.update(zip(names, stresses, strict=True))
        if slack := self.analysis.slack:
            bars = (
                replace(bar, slack=tuple(compress(names, idle[kept])))
                if own.properties.tension_only
                else bar
                for bar, own, idle in zip(result.bars, self.model.bars, slack.bars, strict=True)
            )
            result = replace(result, bars=tuple(bars))
        held = reactions(self.problem, self.analysis)[:, :, kept].transpose(0, 2, 1) / self._force
        by_node = (moved[:, :, kept].transpose(0, 2, 1) / self._length).tolist()
        for i, node in enumerate(result.nodes):
            node.displacements.update(zip(names, by_node[i], strict=True))
            if node.reactions is not None:
                node.reactions.update(zip(names, held[i].tolist(), strict=True))
        return result

    def _governing_names(self, result: Result, moved: Floats) -> set[str | None]:
        """Of a check, an envelope, the lowest stability factor or a largest displacement."""
        envelopes = [bar.envelope for bar in result.bars if bar.envelope]
        for node in result.nodes:
            envelopes += [*(node.envelope or ()), *(node.service_envelope or ())]
        factors = {name: factor for name, factor in (result.stability or {}).items() if factor}
        return {
            *(item.scenario for item in (*result.governing, *result.violations)),
            *(bar.scenario for bar in result.bars),
            *(joint.scenario for joint in result.joints),
            *(each.greatest_under.removesuffix(WORST_PATTERN) for each in envelopes),
            *(each.least_under.removesuffix(WORST_PATTERN) for each in envelopes),
            *(self._scenarios[h] for h in np.abs(moved).max(axis=0).argmax(axis=1)),
            min(factors, key=factors.__getitem__, default=None),
        }

    def _bill_lines(self) -> list[list[int]]:
        """The bars of each section and material."""
        if self.design is None:
            return []
        sizes = self.analysis.sizes
        lines: dict[tuple[int, str], list[int]] = {}
        for i, (kind, bar) in enumerate(zip(sizes.kind.tolist(), self.model.bars, strict=True)):
            lines.setdefault((kind, bar.properties.material.name), []).append(i)
        return [members for _, members in sorted(lines.items())]

    def _bill(self, bars: tuple[BarResult, ...], lines: list[list[int]]) -> tuple[BillLine, ...]:
        masses = self.problem.mass * self.analysis.sizes.area / self.model.units.mass.size
        return tuple(
            BillLine(
                section=str(bars[members[0]].section),
                material=self.model.bars[members[0]].properties.material.name,
                count=len(members),
                length=tidy(sum(bars[i].length for i in members)),
                mass=float(masses[members].sum()),
            )
            for members in lines
        )

    def _bars(self) -> tuple[BarResult, ...]:
        problem = self.problem
        sizes = self.analysis.sizes
        own, governs, worst, braced = self._bar_checks()
        uses, highest = own.tolist(), braced.tolist()
        area = _tidied(sizes.area / self._length**2)
        counted = (problem.strength | (not self._for_strength)) & problem.loaded
        envelopes = Extremes(self.verdict.specimen, bar_forces, self._force).over(counted)
        lengths = _tidied(problem.lengths / self._length)
        reasons = None
        if self.design is not None and self.verdict.feasible:
            reasons = sized_by(self.model, self.design, self.verdict)
        return tuple(
            BarResult(
                name=bar.name,
                group=bar.group,
                section=self._section(i),
                area=area[i],
                length=lengths[i],
                utilisation=uses[i],
                governs=governs[i],
                sized_by=reasons[i] if reasons else None,
                with_bracing=highest[i] if highest[i] > uses[i] else None,
                scenario=worst[i],
                forces={},
                stresses={},
                envelope=envelopes[i] if envelopes else None,
            )
            for i, bar in enumerate(self.model.bars)
        )

    def _nodes(self) -> tuple[NodeResult, ...]:
        problem, dimension = self.problem, self.model.dimension
        supports = sorted({support.node for support in self.model.supports})
        extremes = Extremes(self.verdict.specimen, reactions_at(supports), self._force)

        def by_node(scenarios: Bools) -> dict[int, tuple[Envelope, ...]]:
            rows = extremes.over(scenarios & problem.loaded)
            starts = range(0, len(rows), dimension)
            return {supports[k // dimension]: tuple(rows[k : k + dimension]) for k in starts}

        strength, service, held = by_node(problem.strength), by_node(~problem.strength), {*supports}
        return tuple(
            NodeResult(
                name=node.name,
                displacements={},
                reactions={} if i in held else None,
                envelope=strength.get(i),
                service_envelope=service.get(i),
            )
            for i, node in enumerate(self.model.nodes)
        )

    def _governing(self) -> tuple[LimitResult, ...]:
        found = (self._checks(limit, limit.notable or -1.0, 1) for limit in self._checked())
        return tuple(chain.from_iterable(found))

    def _checked(self) -> Iterator[Limit]:
        for limit in self.verdict.limits():
            if self._for_strength or not isinstance(limit, ForceLimit):
                yield limit

    def violations(self) -> tuple[LimitResult, ...]:
        """The worst comes first."""
        found = (self._checks(limit, MOST_UTILISATION) for limit in self.verdict.limits())
        ordered = sorted(chain.from_iterable(found), key=lambda limit: -limit.utilisation)
        return few_alike(ordered) if self._crowded else tuple(ordered)

    def _checks(self, limit: Limit, least: float, most: int | None = None) -> Iterator[LimitResult]:
        rows, scenarios = (part[:most].tolist() for part in limit.checks(least))
        for row, h in zip(rows, scenarios, strict=True):
            working = limit.working(row, h, self.model.units)
            words = (
                working if self._shown == self.model.units else limit.working(row, h, self._shown)
            )
            scenario = self._scenarios[h] if limit.by_scenario else None
            under = f" under {scenario}" if scenario else ""
            yield LimitResult(
                kind=working.kind,
                name=working.name,
                scenario=scenario,
                value=working.value,
                limit=working.limit,
                utilisation=float(limit.uses[row, h]) + 0.0,
                text=": ".join(filter(None, [words.subject + under, words.numbers])),
                basis=words.basis,
            )

    def _bar_checks(self) -> tuple[Floats, list[str], list[str], Floats]:
        """A BarResult's `utilisation`, `governs`, `scenario` and `with_bracing`, by bar."""
        count = self.problem.bar_count
        uses, worst = np.full(count, -1.0), np.zeros(count, np.int64)
        highest, kinds = np.zeros(count), np.full(count, UNCHECKED, object)
        for limit in self._checked():
            if isinstance(limit, ForceLimit):
                rows, scenarios = (part[::-1] for part in limit.checks(-1.0))  # the worst is last
                bars = limit.bars[rows]
                own = limit.uses[rows, scenarios] * self.problem.allowed[bars]
                np.maximum.at(highest, bars, own)
                worse = (own > uses[bars]) & limit.defines_the_bar(rows, scenarios)
                bars, rows, scenarios = bars[worse], rows[worse], scenarios[worse]
                uses[bars], worst[bars] = own[worse], scenarios
                kinds[bars] = limit.kinds(rows, scenarios)
            elif isinstance(limit, Bending):
                own = limit.uses.max(axis=1) * self.problem.allowed[limit.bent_bars]
                rows = np.flatnonzero(own > uses[limit.bent_bars])
                bars = limit.bent_bars[rows]
                uses[bars], worst[bars] = own[rows], limit.worst_scenarios(rows)
                kinds[bars] = limit.name
        sizes = self.analysis.sizes
        unfit = sizes.misproportion > np.maximum(uses, MOST_UTILISATION)
        uses[unfit], kinds[unfit] = sizes.misproportion[unfit], np.array(FAULTS)[sizes.fault[unfit]]
        names = [self.problem.labels.scenarios[h] for h in worst.tolist()]
        return np.maximum(uses, 0.0) + 0.0, list(map(str, kinds)), names, highest

    def _not_checked(self) -> tuple[str, ...]:
        idle = [kind.unchecked for kind in KINDS if not kind.applies(self.problem)]
        plane = ["buckling of the whole out of its plane"] * (self.model.dimension == 2)
        why = "every scenario has strength = false" if self._scenarios else "there is no scenario"
        unloaded = [f"strength ({why})"] * (not self._for_strength)
        return (*unloaded, *of_members(self.model), *(list(filter(None, idle)) or plane))

    def _section(self, bar: int) -> str | None:
        group = self.problem.group[bar]
        return (
            None
            if self.design is None
            else self.problem.labels.sections[group][int(self.design[group])]
        )
