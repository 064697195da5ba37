"""A bar's axial checks step by step, from the code that fills the tables of capacities."""

from __future__ import annotations

from trussdsl.codes.batch import Batch
from trussdsl.codes.sheet import METRIC, US, Sheet
from trussdsl.codes.steps import Calculation
from trussdsl.problem.capacities import CHECKS
from trussdsl.problem.families import one_member
from trussdsl.problem.problem import Problem, Sizes


def sized_member(problem: Problem, sizes: Sizes, bar: int) -> Batch | None:
    """A bar in its section; none if it has an area between two sections."""
    members = problem.members
    family = members.family_of(bar)
    (place,), (exact,) = family.places(sizes.kind[[bar]], sizes.area[[bar]])
    if not exact:
        return None
    sheet = Sheet(US if members.us_units else METRIC)
    section = family.properties.catalogue.sections[place]
    return one_member(
        family.properties, section, problem.lengths[bar], members.sideways[bar], sheet
    )


def force_calculation(problem: Problem, sizes: Sizes, bar: int, force: float) -> Calculation | None:
    batch = sized_member(problem, sizes, bar)
    if batch is None or (force < 0 and batch.properties.tension_only):
        return None
    return _axial(batch, problem.labels.bars[bar], abs(force), force >= 0)


def concluded(batch: Batch, title: str, formula: str, use: float) -> Calculation:
    """With the utilisation as its last step."""
    allowed = batch.properties.max_utilisation
    if allowed != 1:
        batch.put("share that may be used, by `limit utilisation`", "ηmax", allowed)
        formula += " / ηmax"
    batch.put("utilisation", f"η = {formula}", use / allowed)
    return batch.sheet.calculation(title, use / allowed)


def _axial(batch: Batch, name: str, force: float, pulled: bool) -> Calculation:
    checks, sense = CHECKS[batch.properties.code], "tension" if pulled else "compression"
    symbol = {"none": "N", "en1993": "NEd"}.get(batch.properties.code, "Pr")
    batch.put(f"force in {sense}", symbol, force, "force")
    capacity = checks.tension(batch) if pulled else checks.compression(batch).capacity
    formula = f"{symbol} / {checks.symbols[not pulled]}"
    return concluded(batch, f"Bar {name} in {sense}", formula, force / capacity.item())
