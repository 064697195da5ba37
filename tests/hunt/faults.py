"""What is wrong with a result."""

import math

from tests.hunt import oracle

ROUNDING = 1e-9
SLACK = 2e-6  # solvers' tolerances; the product calls a bound wrong from 1e-6
AGREEMENT = 0.005  # of stability factors and frequencies


def faults_of(truss, judge, optimum, result, gap, length, mass):
    """Pairs of a kind and its particulars. `length` and `mass` are the model's units in SI."""
    yield from _design_faults(truss, judge, result, length, mass) if result.feasible else ()
    yield from verdict_faults(result, optimum / (1.0 if truss.priced else mass), gap)


def verdict_faults(result, optimum, gap):
    """`optimum` is in the result's units."""
    if result.status == "infeasible" and optimum < math.inf:
        yield "false infeasible", f"a design of {optimum:.9g} holds"
    if result.status == "optimal" and result.minimised * (1 - gap) > optimum * (1 + SLACK):
        yield "false optimal", f"{result.minimised:.9g}, but a design of {optimum:.9g} holds"
    yield from bound_faults([result, *result.history], optimum)
    yield from (("crash", notice) for notice in result._crashes)
    for notice in result.notices:
        if "was wrong" in notice:
            yield "refuted bound", notice


def bound_faults(reports, optimum):
    highest = max((report.lower_bound or 0 for report in reports), default=0)
    if highest > optimum * (1 + SLACK):
        yield "false bound", f"{highest:.9g}, but a design of {optimum:.9g} holds"


def _design_faults(truss, judge, result, length, mass):
    areas = {}
    for (g, _, _), bar in zip(truss.bars, result.bars, strict=True):
        stocked, area = truss.families[g].areas, bar.area * length**2
        area = next((a for a in stocked if math.isclose(a, area, rel_tol=1e-12)), area)
        between = stocked[0] * (1 - ROUNDING) <= area <= stocked[-1] * (1 + ROUNDING)
        allowed = between if result.continuous else area in stocked
        if not allowed or areas.setdefault(g, area) != area:
            yield "unsafe design", f"{bar.name} cannot have the area {bar.area:.9g}"
            return
    judged = judge(tuple(areas.values()))
    weight = judged.weight
    for name, use in judged.uses.items():
        if not use <= 1 + oracle.DOUBT:
            yield "unsafe design", f"{name} is at {use:.9g} of its limit"
    if not math.isclose(result.weight * mass, weight, rel_tol=ROUNDING):
        yield "wrong weight", f"{result.weight:.9g} for a design of {weight / mass:.9g}"
    if not math.isclose(result.cost or 0.0, judged.cost or 0.0, rel_tol=ROUNDING):
        yield "wrong cost", f"{result.cost} for a design of {judged.cost}"
    yield from _factor_faults(judged, result)
    yield from _frequency_faults(truss, judged, result)


def _factor_faults(judged, result):
    cut_short = any("by linear buckling alone" in notice for notice in result.notices)
    for h, factor in enumerate(judged.factors):
        given = (result.stability or {}).get(f"s{h}", math.nan) or oracle.HORIZON
        ratio = min(given, judged.horizons[h]) / min(factor, judged.horizons[h])
        high, low = not ratio <= 1 + AGREEMENT, ratio < 1 - AGREEMENT
        if (high and not cut_short) or (low and judged.traced):
            yield "wrong factor", f"{given:.6g} under s{h}, for {factor:.6g}"


def _frequency_faults(truss, judged, result):
    if len(result.frequencies) < max((mode for mode, _, _ in truss.frequencies), default=0):
        yield "wrong frequency", f"only {len(result.frequencies)} are given"
    for given, hertz in zip(result.frequencies, judged.frequencies, strict=False):
        if not math.isclose(given, hertz, rel_tol=AGREEMENT):
            yield "wrong frequency", f"{given:.6g} Hz for {hertz:.6g}"
