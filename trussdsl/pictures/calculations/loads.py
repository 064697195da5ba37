"""Each case's loads, drawn and listed."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, groupby

from trussdsl.model.items import AXES, Case, Model
from trussdsl.model.loading import LineLoad, PointLoad
from trussdsl.model.queries import cases_in, length_of
from trussdsl.phrases import some
from trussdsl.pictures.actions import own_loads
from trussdsl.pictures.calculations import tables
from trussdsl.pictures.calculations.document import Block, Heading, Paragraph, listing
from trussdsl.pictures.calculations.figures import case_figure
from trussdsl.pictures.measures import Measures, measured
from trussdsl.pictures.response import governing_scenarios
from trussdsl.pictures.scene import figures
from trussdsl.pictures.sheet import shortened
from trussdsl.results.result import Result
from trussdsl.results.shown import displacement_unit

_MOST_CASES = 60
_MOST_FIGURES = 12
_MOST_DRAWN_BARS = 30_000  # in all the figures together
_MOST_ROWS = 100  # of one case
_MOST_NAMES = 150  # in one row
_MOST_PRESSURES = 8  # different ones in a case; more are summed up in one row
_MOST_STATEMENTS, _LONGEST_STATEMENT = 12, 300
_DERIVING = re.compile(r"(load (along|on|over)|wind|ice|train|pattern)\b")

_Entry = tuple[str, str, str]  # the kind of action, its amount, and where it acts


def loads(model: Model, result: Result) -> Iterator[Block]:
    if not model.scenarios:
        return
    yield Heading("Loads and combinations", 1)
    yield from tables.case_totals(result)
    sums = {case.name: case.terms for case in model.cases if case.terms}
    rows: list[Sequence[str]] = [
        (name, " + ".join(f"{k:g} × {case.name}" for k, case in terms))
        for name, terms in sums.items()
    ]
    yield from listing(("Case", "Is the sum"), rows, "ll", _MOST_CASES)
    yield from tables.combinations(result)
    by_name: dict[str, list[Case]] = {}
    for case in cases_in(model.scenarios):
        by_name.setdefault(case.name, []).append(case)
    governing = cases_in(model.scenarios[h] for h in governing_scenarios(model, result))
    drawn = min(_MOST_FIGURES, _MOST_DRAWN_BARS // len(model.bars))
    for number, (name, placings) in enumerate(list(by_name.items())[:_MOST_CASES]):
        yield Heading(f"Case {name}")
        case, caption = placings[0], f"Case {name}, unfactored."
        if case.placing:
            case = next((one for one in governing if one.name == name), case)
            yield Paragraph(f"Of its placings, the one given here is: {case.placing}.")
        yield from _as_written(case)
        if number < drawn:
            yield from case_figure(model, case, caption)
        rows = _gathered(_entries(model, case))
        head = "Action", f"Amount, or ({'; '.join(AXES[: model.dimension])})", "On each of"
        yield from listing(head, rows, "llw", _MOST_ROWS, "The model has them all.")
    if len(by_name) > _MOST_CASES:
        more = len(by_name) - _MOST_CASES
        yield Paragraph(f"Left out: the loads of {more:,} more cases. The model has them.", "note")


def _as_written(case: Case) -> Iterator[Block]:
    """The statements that were turned into other loads: pressures, wind, ice, axles, patterns."""
    made = (*case.loads, *case.parts, *case.bar_loads, *case.width_loads)
    spans = dict.fromkeys(load.span for load in made if load.span)
    texts = dict.fromkeys(
        " ".join(each.source.text[each.start : each.end].split()) for each in spans
    )
    rows = [(shortened(words, _LONGEST_STATEMENT),) for words in texts if _DERIVING.match(words)]
    yield from listing(("As the model states it",), rows, "w", _MOST_STATEMENTS, "See its text.")


def _gathered(entries: Iterable[_Entry]) -> list[Sequence[str]]:
    """One row for all the places that get the same."""
    listed = list(entries)
    first = {entry[:2]: place for place, entry in reversed(list(enumerate(listed)))}
    rows: list[Sequence[str]] = []
    for key, group in groupby(sorted(listed, key=lambda e: first[e[:2]]), lambda e: e[:2]):
        counts = Counter(name for *_, name in group)
        names = [name + f" ({count} times)" * (count > 1) for name, count in counts.items()]
        rows.append((*key, some(names, _MOST_NAMES)))
    return rows


def _vector(vector: Iterable[float], unit: float) -> str:
    parts = [x / unit for x in vector]
    noise = 1e-9 * max(map(abs, parts))
    return f"({'; '.join(figures(x if abs(x) > noise else 0.0) for x in parts)})"


def _entries(model: Model, case: Case) -> Iterator[_Entry]:
    force, moves, bars = model.units.force, displacement_unit(model), model.bars
    if case.selfweight:
        yield "Self-weight", f"along −{AXES[model.vertical]}", "every bar, half to either end"
    for node, vector in own_loads(model, case, summed=True):
        yield "Force", f"{_vector(vector, force.size)} {force.name}", model.nodes[node].name
    for load in case.bar_loads:
        yield *_on_bar(model, load), bars[load.bar].name
    yield from _on_widths(model, case)
    for settlement in case.settlements:
        amount = f"{_vector(settlement.shift, moves.size)} {moves.name}"
        yield "Settlement", amount, model.nodes[settlement.node].name
    for heating in case.heatings:
        yield from (("Heating", f"{figures(heating.kelvin)} K", bars[i].name) for i in heating.bars)
    for misfit in case.shortenings:
        amount = measured(misfit.length, moves)
        yield from (("Made too short", amount, bars[i].name) for i in misfit.bars)


def _on_widths(model: Model, case: Case) -> Iterator[_Entry]:
    kind, unit = "On the section's width", Measures(model.units).of_pressure
    sizes = [math.hypot(*load.pressure) for load in case.width_loads]
    most = max(sizes, default=0.0)
    felt = list(compress(case.width_loads, (size > 1e-9 * most for size in sizes)))
    amounts = [f"{_vector(load.pressure, unit.size)} {unit.name}" for load in felt]
    if len(set(amounts)) > _MOST_PRESSURES:
        count = len({load.bar for load in felt})
        yield kind, f"up to {measured(most, unit)}", f"{count:,} bars; the model's text says how"
    else:
        yield from (
            (kind, a, model.bars[load.bar].name) for a, load in zip(amounts, felt, strict=True)
        )


def _on_bar(model: Model, load: LineLoad | PointLoad) -> tuple[str, str]:
    force, length = model.units.force, model.units.length
    span = length_of(model, load.bar)
    if isinstance(load, PointLoad):
        kind = f"Force at {measured(load.place * span, length)} from the start"
        return kind, f"{_vector(load.force, force.size)} {force.name}"
    first, last = (_vector(part, force.size / length.size) for part in load.intensities)
    amount = f"{first}{f' to {last}' * (first != last)} {force.name}/{length.name}"
    if load.places == (0.0, 1.0):
        return "Along the bar", amount
    begin, end = (place * span for place in load.places)
    return f"Along it from {figures(begin / length.size)} to {measured(end, length)}", amount
