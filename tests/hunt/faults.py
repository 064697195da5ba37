"""What is wrong with a result."""

import math

from tests.hunt import oracle

ROUNDING = 1e-9
SLACK = 2e-6  # solvers' tolerances; the product calls a bound wrong from 1e-6


def faults_of(truss, optimum, result, gap, length, mass):
    """Pairs of a kind and its particulars. `length` and `mass` are the model's units in SI."""
    yield from _design_faults(truss, result, length, mass) if result.feasible else ()
    optimum /= mass
    if result.status == "infeasible" and optimum < math.inf:
        yield "false infeasible", f"a design of {optimum:.9g} holds"
    if result.status == "optimal" and result.weight * (1 - gap) > optimum * (1 + SLACK):
        yield "false optimal", f"{result.weight:.9g}, but a design of {optimum:.9g} holds"
    yield from bound_faults([result, *result.history], optimum)
    yield from (("crash", notice) for notice in result._crashes)
    for notice in result.notices:
        if "was wrong" in notice:
            yield "refuted bound", notice


def bound_faults(reports, optimum):
    highest = max((report.lower_bound or 0 for report in reports), default=0)
    if highest > optimum * (1 + SLACK):
        yield "false bound", f"{highest:.9g}, but a design of {optimum:.9g} holds"


def _design_faults(truss, result, length, mass):
    areas = {}
    for (g, _, _), bar in zip(truss.bars, result.bars, strict=True):
        stocked, area = truss.families[g].areas, bar.area * length**2
        area = next((a for a in stocked if math.isclose(a, area, rel_tol=1e-12)), area)
        between = stocked[0] * (1 - ROUNDING) <= area <= stocked[-1] * (1 + ROUNDING)
        allowed = between if result.continuous else area in stocked
        if not allowed or areas.setdefault(g, area) != area:
            yield "unsafe design", f"{bar.name} cannot have the area {bar.area:.9g}"
            return
    weight, uses = oracle.judge(truss, list(areas.values()))
    for name, use in uses.items():
        if not use <= 1 + oracle.DOUBT:
            yield "unsafe design", f"{name} is at {use:.9g} of its limit"
    if not math.isclose(result.weight * mass, weight, rel_tol=ROUNDING):
        yield "wrong weight", f"{result.weight:.9g} for a design of {weight / mass:.9g}"
