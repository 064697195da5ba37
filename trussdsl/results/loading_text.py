"""The combinations, cases and envelopes of a Result, as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from trussdsl.model.items import AXES, Model
from trussdsl.model.queries import is_generated
from trussdsl.results.columns import MOST_ROWS, measure, table
from trussdsl.results.result import CombinationResult, Envelope, Range, Result

_NOISE = 1e-9  # of the largest force in a table
_FEW = 30  # rows, of a table that is too long


def derives_loads(model: Model) -> bool:
    """Whether the model leaves arithmetic on its loads to us, which a reader will want to check."""
    return is_generated(model) or any(
        case.bar_loads or case.width_loads or case.shortenings or case.terms or case.placing
        for case in model.cases
    )


def tables(result: Result) -> Iterator[list[str]]:
    yield _combinations(result)
    yield _totals(result)
    yield _forces(result)
    yield _reactions_by_case(result)
    for title, service in (("strength scenarios", False), ("other scenarios", True)):
        rows = [
            (f"{node.name} {axis}", envelope)
            for node in result.nodes
            for axis, envelope in zip(
                AXES, (node.service_envelope if service else node.envelope) or (), strict=False
            )
        ]
        balance = f"they balance the loads to {result.imbalance or 0:.0e}"
        heading = f"Reactions over the {title}, {result.units['force']} ({balance})"
        yield _envelopes(heading, "Support", rows, idle=False)


def sum_text(combination: CombinationResult) -> str:
    terms = (
        f"{'-' if factor < 0 else '+'} {f'{abs(factor):.6g} * ' * (abs(factor) != 1)}{name}"
        for name, factor in combination.factors.items()
    )
    return " ".join(terms).removeprefix("+ ")


def _combinations(result: Result) -> list[str]:
    """`check` lists them all; `solve`, those that the tables name."""
    listed, title = result.combinations, "Combinations"
    if result.method and result._model and len(listed) > _FEW:
        named = {limit.scenario for limit in (*result.governing, *result.violations)}
        named |= {bar.scenario for bar in result.bars}
        scenarios = result._model.scenarios
        governing = {each.combination or each.name for each in scenarios if each.name in named}
        listed = tuple(each for each in listed if each.name in governing)
        title = f"Combinations that govern a check (`check` lists all {len(result.combinations):,})"
    rows = [
        (
            each.name,
            sum_text(each),
            f"{each.placings:,}",
            "yes" if each.strength else "no",
            each.source,
        )
        for each in listed
    ]
    heading = "Name", "Sum", "Placings", "Strength", "From"
    placed, sourced = any(c.placings > 1 for c in listed), any(c.source for c in listed)
    columns = [0, 1, *[2] * placed, 3, *[4] * sourced]
    cells = [[row[column] for column in columns] for row in (heading, *rows)]
    footer = ["(a combination is not listed if it is one of these with a moving load absent)"]
    return (
        [title, *table(cells, right=[2] * placed), *footer * (placed and sourced)] if rows else []
    )


def _totals(result: Result) -> list[str]:
    if not result.cases:
        return []
    rows = [
        (case.name, *_extents(case.total), "" if case.complete else "and what the sections add")
        for case in result.cases
    ]
    axes = AXES[: len(rows[0]) - 2]
    title = f"Total load of each case, unfactored, {result.units['force']}"
    return _titled(title, ("Case", *axes, ""), rows, range(1, 1 + len(axes)))


def _reactions_by_case(result: Result) -> list[str]:
    rows = [
        (case.name, node, *_extents(held))
        for case in result.cases
        for node, held in (case.reactions or {}).items()
    ]
    if not rows:
        return []
    axes = AXES[: len(rows[0]) - 2]
    title = f"Reactions by case, unfactored, {result.units['force']}"
    return _titled(title, ("Case", "Support", *axes), rows, range(2, 2 + len(axes)))


def _forces(result: Result) -> list[str]:
    rows = [(bar.name, bar.envelope) for bar in result.bars if bar.envelope]
    title = f"Envelope of force, {result.units['force']} (first order; tension is positive)"
    return _envelopes(title, "Bar", rows, idle=True)


def _envelopes(
    title: str, subject: str, named: Sequence[tuple[str, Envelope]], idle: bool
) -> list[str]:
    """`idle` keeps the rows that are always zero."""
    noise = _NOISE * max((max(each.greatest, -each.least) for _, each in named), default=0.0)

    def cells(value: float, scenario: str) -> tuple[str, str]:
        return (measure(value), scenario) if abs(value) > noise else (measure(0.0), "")

    rows = [
        (name, *cells(each.greatest, each.greatest_under), *cells(each.least, each.least_under))
        for name, each in named
        if idle or max(each.greatest, -each.least) > noise
    ]
    return _titled(title, (subject, "Greatest", "Under", "Least", "Under"), rows, (1, 3))


def _extents(values: Range) -> list[str]:
    ends = zip(map(measure, values.least), map(measure, values.greatest), strict=True)
    return [least if least == most else f"{least} to {most}" for least, most in ends]


def _titled(
    title: str, heading: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[int]
) -> list[str]:
    if len(rows) > MOST_ROWS:
        footer = f"(the first {_FEW} of {len(rows):,}; --json and -o give them all)"
        return [title, *table([heading, *rows[:_FEW]], right), footer]
    return [title, *table([heading, *rows], right)] if rows else []
