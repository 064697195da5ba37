"""The drawings of the calculations: sections, names and loads."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.model.items import AXES, Case, Model
from trussdsl.pictures import scene
from trussdsl.pictures.actions import actions_in
from trussdsl.pictures.bar_symbols import action_notes, draw_actions, draw_features, feature_notes
from trussdsl.pictures.calculations.document import Block, Figure, Heading, Paragraph, Table
from trussdsl.pictures.sheet import INK, USUAL_VIEW, Frame, label_width, lettering_angle
from trussdsl.pictures.svg_page import SvgPage
from trussdsl.pictures.symbols import draw_axes, draw_supports
from trussdsl.results.result import Result

# Neighbours differ under common colour blindness. Past these they repeat, and the marks tell.
_COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#aa3377", "#c79100", "#332288"),
    *("#3aa3d9", "#7a4b22", "#6f8f00", "#e0608e", "#555555", "#8a2be2"),
)
_LANDSCAPE, _PORTRAIT = Frame(720.0, 300.0, 42.0), Frame(500.0, 540.0, 42.0)
_OF_LOADS = {2: Frame(500.0, 130.0, 58.0), 3: Frame(500.0, 150.0, 52.0)}
_MOST_NAMED_NODES = 150
_MOST_MARKED = 260  # bars in one view
_MOST_TRIED = 1500
_MOST_FOR_VIEWS = 12_500  # bars: a larger space truss gets only the oblique view
_THROUGH = " (far bars show too, unless hidden: two that cross may lie in different faces)"

View = tuple[float, float]


def marks_of(result: Result) -> dict[str, int]:
    """Numbers the sections, from the lightest."""
    rising = sorted(result.bars, key=lambda bar: bar.area)
    names = dict.fromkeys(bar.section for bar in rising if bar.section)
    return {name: number for number, name in enumerate(names, 1)}


def drawings(model: Model, result: Result) -> Iterator[Block]:
    spans = np.ptp(scene.positions_of(model) @ scene.upright(model).T, axis=0)
    is_long = spans[:-1].max() > 1.6 * spans[-1]
    frame = _LANDSCAPE if is_long else _PORTRAIT
    yield Heading("Drawings", 1, "landscape" if is_long else "new")
    views, marks = _views(model), marks_of(result)
    size = " × ".join(map(scene.figures, np.ptp(scene.positions_of(model), axis=0)))
    size += f" {model.units.length.name} along {', '.join(AXES[: model.dimension])}"
    keys = " ".join(feature_notes(model))
    for number, (name, view) in enumerate(views.items() if marks else ()):
        room = frame.most_height - min(13 * len(marks), 110) * (number == 0)  # for the legend
        svg = _sections(model, result, marks, view, frame._replace(most_height=room))
        yield Figure(svg, f"Sections by mark{name}." + f" Overall {size}. {keys}" * (number == 0))
        if number == 0:
            yield _legend(result, marks)
    name, view = next(iter(views.items()))
    page, points = _bare(model, view, frame)
    draw_features(page, model, points)
    named = _name_nodes(page, model, points)
    yield Figure(
        page.svg(), f"Nodes and supports{name}." + f" Overall {size}. {keys}" * (not marks)
    )
    if named < len(model.nodes):
        yield Paragraph("Names that would overlap are left out: see the table of nodes.", "note")


def case_figure(model: Model, case: Case, caption: str) -> Iterator[Figure]:
    actions = actions_in(model, case)
    if any(actions):
        page, points = _bare(model, USUAL_VIEW, _OF_LOADS[model.dimension])
        draw_actions(page, model, points, actions)
        units = [f"Forces in {model.units.force.name}."] * bool(actions.arrows or actions.points)
        yield Figure(page.svg(), " ".join([caption, *units, *action_notes(model, actions)]))


def _views(model: Model) -> dict[str, View]:
    if model.dimension == 2:
        return {"": USUAL_VIEW}
    square = {f", seen {way}{_THROUGH}": view for way, view in scene.square_views(model).items()}
    spans = np.ptp(scene.positions_of(model) @ scene.upright(model).T, axis=0)
    if spans[-1] > 2 * spans[:-1].max():  # a tower's plan is a tangle
        square.popitem()
    return {", seen obliquely": USUAL_VIEW} | (square if len(model.bars) <= _MOST_FOR_VIEWS else {})


def _page(model: Model, view: View, frame: Frame) -> tuple[SvgPage, Floats]:
    positions = scene.positions_of(model)
    page = SvgPage(positions, scene.upright(model), view, frame)
    points = page.placed(positions)
    draw_supports(page, model, points)
    draw_axes(page, model.dimension, (page.width - 30, 14.0))
    return page, points


def _bare(model: Model, view: View, frame: Frame) -> tuple[SvgPage, Floats]:
    page, points = _page(model, view, frame)
    width = 0.8 if len(model.bars) < 400 else 0.3
    page.lines(points[scene.ends_of(model)], colors=scene.BAR_COLOUR, linewidths=width, zorder=2)
    return page, points


def _colour(mark: int) -> str:
    return _COLOURS[(mark - 1) % len(_COLOURS)]


def _sections(model: Model, result: Result, marks: dict[str, int], view: View, frame: Frame) -> str:
    page, points = _page(model, view, frame)
    ends = scene.ends_of(model)
    nearness = page.nearness(scene.positions_of(model)[ends].mean(axis=1))
    seen = _visible(points[ends], nearness)
    segments = points[ends[seen]]
    numbers = np.array([marks[str(result.bars[bar].section)] for bar in seen.tolist()])
    lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    thickest = float(np.clip(np.median(lengths) / 14, 0.6, 3.2)) if len(seen) else 1.0
    for mark in np.unique(numbers).tolist():
        width = thickest * (0.45 + 0.55 * mark / len(marks))
        page.lines(segments[numbers == mark], colors=_colour(mark), linewidths=width, zorder=2)
    draw_features(page, model, points)
    _mark_bars(page, segments, numbers.tolist(), lengths, list(marks))
    return page.svg()


def _visible(segments: Floats, nearness: Floats) -> Ints:
    """Of bars that cover each other, the nearest; and none that is seen end on."""
    rounded = segments.round(0).tolist()
    nearest = {
        tuple(sorted(map(tuple, rounded[bar]))): bar
        for bar in np.argsort(nearness, kind="stable").tolist()
        if rounded[bar][0] != rounded[bar][1]
    }
    return np.array(sorted(nearest.values()), np.int64)


def _mark_bars(
    page: SvgPage, segments: Floats, marks: list[int], lengths: Floats, names: Sequence[str]
) -> None:
    """With its section's name where there is room. The rarest sections come first."""
    rng, counts = np.random.default_rng(0), dict.fromkeys(marks, 0)
    turns = []
    for bar in rng.permutation(len(marks)).tolist():
        counts[marks[bar]] += 1
        turns.append((counts[marks[bar]], bar))
    fulls = [f"{mark}: {names[mark - 1]}".replace("^2", "²") for mark in marks]
    roomy = lengths > 0.9 * np.array([label_width(full) for full in fulls]) + 20
    placed, named = 0, 0 < len(marks) <= 60 and roomy.mean() > 0.7
    for _, bar in sorted(turns)[:_MOST_TRIED]:
        (start, end), words = segments[bar], str(marks[bar])
        along = end - start
        if named and roomy[bar]:
            angle = lettering_angle(along)
            aside = 6.5 * np.array([-math.sin(angle), math.cos(angle)])
            places = [start + share * along + aside for share in (0.5, 0.28, 0.72)]
            if page.label(fulls[bar], places, _colour(marks[bar]), angle):
                continue
        places = [start + share * along for share in (0.42, 0.65, 0.25)]
        placed += lengths[bar] > 12 and page.label(words, places, INK)
        if placed >= _MOST_MARKED:
            break


def _legend(result: Result, marks: dict[str, int]) -> Table:
    counts = dict.fromkeys(marks, 0)
    for bar in result.bars:
        counts[str(bar.section)] += 1
    rows = [(str(mark), name, f"{counts[name]:,}") for name, mark in marks.items()]
    return Table(("Mark", "Section", "Bars"), rows, "llr", swatches=[*map(_colour, marks.values())])


def _name_nodes(page: SvgPage, model: Model, points: Floats) -> int:
    """How many found room. Supports come first."""
    supported = list(scene.held_directions(model))
    others = range(0, len(points), len(points) // _MOST_NAMED_NODES + 1)
    count = 0
    for node in dict.fromkeys([*supported[:_MOST_NAMED_NODES], *others]):
        name = model.nodes[node].name
        step = np.where(points[node] < points.mean(axis=0), -1, 1) * (label_width(name) / 2 + 1, 7)
        if node in supported:
            step = step * (1, 0) + (np.sign(step[0]) * 4, 7)
        corners = (1, 1), (-1, 1), (1, -1), (-1, -1)
        count += page.label(name, [points[node] + step * corner for corner in corners], INK)
    return count
