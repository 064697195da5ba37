"""Draws a model, or a design for it, with Matplotlib."""

from __future__ import annotations

import io
import math
import textwrap
import warnings
from dataclasses import dataclass
from difflib import get_close_matches
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.diagnostics import input_error
from trussdsl.files import StrPath
from trussdsl.limits.base import Shape
from trussdsl.model.items import Model
from trussdsl.model.queries import checks_strength, is_generated
from trussdsl.pictures import captions, scene
from trussdsl.pictures.actions import actions_of, largest_at_each_node, placings
from trussdsl.pictures.bar_symbols import (
    action_notes,
    draw_actions,
    draw_features,
    draw_slack,
    feature_notes,
)
from trussdsl.pictures.choices import Ghost, ghost_of
from trussdsl.pictures.response import Response, response_of
from trussdsl.pictures.scene import figures
from trussdsl.pictures.sheet import (
    GREY,
    INK,
    RED,
    USUAL_VIEW,
    Sheet,
    label_width,
    lettering_angle,
    shortened,
)
from trussdsl.pictures.symbols import draw_axes, draw_masses, draw_supports
from trussdsl.problem.problem import MOST_UTILISATION
from trussdsl.results.result import Result
from trussdsl.results.shown import shown, shown_model

_FORMATS = ("svg", "png", "pdf")
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MOST_NODE_LABELS = {2: 80, 3: 40}  # by dimension
_MOST_BAR_LABELS = {2: 90, 3: 20}


@dataclass(frozen=True, kw_only=True)
class Style:
    colour: Literal["utilisation", "force"] = "utilisation"
    scenario: str | None = None  # None is the envelope
    deformed: bool = False
    view: tuple[float, float] = USUAL_VIEW
    mode: int | None = None  # one of the result's modes, from 1, in place of loads and colours
    chosen_only: bool = False  # without the starting shape, or the bars that are left out


def can_draw() -> bool:
    return find_spec("matplotlib") is not None


def format_of(path: StrPath) -> str:
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in _FORMATS:
        raise input_error(f"cannot draw to {path}", hint="end the name with .svg, .png or .pdf")
    return ending


def draw(model: Model, result: Result | None, style: Style, file_format: str) -> bytes:
    """Without a design nothing is analysed, so a mechanism can be drawn."""
    if not can_draw():
        hint = 'run `pip install ".[plot]"` in a checkout of trussdsl'
        raise input_error("drawing needs Matplotlib", hint=hint)
    if not all(map(math.isfinite, style.view)):
        raise input_error("the azimuth and the elevation of a view must be finite")
    from matplotlib import rc_context

    is_plain = style.chosen_only or style.mode is not None
    ghost = None if is_plain else ghost_of(model, result)
    model, result = shown(result._model or model, result) if result else (shown_model(model), None)
    picture = io.BytesIO()
    with (
        rc_context({"svg.hashsalt": "trussdsl", "svg.fonttype": "none"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = _sheet(model, result, style, ghost).figure
        figure.savefig(picture, format=file_format, dpi=130, metadata=_UNDATED.get(file_format))
    return picture.getvalue()


def _sheet(model: Model, result: Result | None, style: Style, ghost: Ghost | None) -> Sheet:
    scenario = _scenario_index(model, style.scenario)
    positions, ends = scene.positions_of(model), scene.ends_of(model)
    alarms = captions.alarms(model, result) if result and result.bars else []
    sized = result is not None and bool(result.bars)
    actions = actions_of(model, scenario)
    if sized or is_generated(model):
        actions = actions._replace(arrows=largest_at_each_node(actions.arrows))
    in_mode = sized and style.mode is not None
    keys = [] if in_mode else [*placings(model, scenario)[:4], *action_notes(model, actions)]
    keys += textwrap.wrap(" ".join(feature_notes(model)), 90) * (not in_mode)
    faint = (
        ghost.segments.reshape(-1, model.dimension) / model.units.length.size
        if ghost
        else positions[:0]
    )
    keys += [ghost.note] if ghost else []
    extent = np.vstack([positions, faint])
    sheet = Sheet(extent, scene.upright(model), style.view, (len(alarms), len(keys)))
    if ghost:
        width = 0.6 if len(ghost.segments) < 300 else 0.2
        behind = sheet.placed(faint).reshape(-1, 2, 2)
        sheet.lines(behind, colors=scene.GHOST_COLOUR, linewidths=width, zorder=1)
    points = sheet.placed(positions)
    lengths = np.linalg.norm(np.diff(points[ends], axis=1)[:, 0], axis=1)
    thickest = float(np.clip(np.median(lengths) / 10, 1.0, 6.0))
    notes = [captions.load_note(model, scenario)] if model.scenarios else []
    notes += keys
    names: list[str] = []
    if result is None or not result.bars:
        sheet.lines(points[ends], colors=scene.BAR_COLOUR, linewidths=thickest / 3, zorder=2)
        names, summary = [bar.name for bar in model.bars], captions.counts(model, positions)
    elif style.mode is not None:
        shape = _shape(result, style.mode)
        moved = sheet.placed(scene.in_mode(model, shape.motion))
        sheet.lines(points[ends], colors=scene.GHOST_COLOUR, linewidths=thickest / 4, zorder=1)
        sheet.lines(moved[ends], colors=scene.MODE_COLOUR, linewidths=thickest / 2.5, zorder=2)
        notes = ["The mode is in blue, at an arbitrary scale."]
        summary = f"{shape.title}; {captions.verdict(model, result)}"
    else:
        response = response_of(model, result)
        _draw_design(sheet, model, response, style, scenario, thickest)
        names = [(bar.section or figures(bar.area, 3)).replace("^2", "²") for bar in result.bars]
        summary = f"{captions.verdict(model, result)}; {captions.scenario_text(model, scenario)}"
        summary += f"; continuous areas in {model.units.length.name}²" * result.continuous
        whole = (f" {name}: {value}." for name, value in scene.whole_truss_figures(result))
        notes.append("Line width shows area." + "".join(whole))
        notes += ["Wavy bars are slack."] * bool(response.slack(scenario).any())
        if style.deformed:
            notes.append(_draw_deformed(sheet, model, response, scenario))
    if len(points) <= 400 and style.mode is None:
        sheet.axes.scatter(*points.T, s=2.5 * thickest, c="white", ec=INK, lw=0.7, zorder=6)
    draw_supports(sheet, model, points)
    if not in_mode:
        draw_actions(sheet, model, points, actions)
        draw_features(sheet, model, points)
    draw_axes(sheet, model.dimension, (sheet.width - 44, 30.0))
    if style.mode is None:  # names would hide a slender truss's mode
        _label_nodes(sheet, model, points)
    if masses := scene.masses_of(model):
        draw_masses(sheet, points, masses, model.units.mass.name)
        notes.append(
            f"Rings: masses, {figures(sum(masses.values()))} {model.units.mass.name} in all."
        )
    if 0 < len(names) <= _MOST_BAR_LABELS[model.dimension]:
        roomy = lengths > 1.1 * np.array([label_width(name) for name in names])
        if roomy.mean() > 0.7:
            _label_bars(sheet, names, points[ends])
    sheet.text(20, sheet.height - 24, shortened(model.title, 80), size=13, weight="bold", color=INK)
    sheet.text(20, sheet.height - 39, shortened(summary, 135), size=9, color=GREY)
    for row, line in enumerate(alarms):
        sheet.text(20, sheet.height - 53 - 12 * row, shortened(line, 125), size=9, color=RED)
    for row, note in enumerate(reversed(notes)):
        sheet.text(20, 14 + 11 * row, shortened(note, 90), size=7.5, color=GREY)
    return sheet


def _scenario_index(model: Model, name: str | None) -> int | None:
    names = [scenario.name for scenario in model.scenarios]
    if name is not None and name not in names:
        hint = f"the scenarios are {shortened(', '.join(names), 400)}" if names else None
        if placed := [one.name for one in model.scenarios if one.combination == name]:
            hint = (
                f"it has {len(placed):,} placings: name one, such as `{placed[len(placed) // 2]}`"
            )
        elif is_generated(model) and (near := get_close_matches(name, names, 1)):
            hint = f"did you mean `{near[0]}`?"
        raise input_error(f"the model has no scenario {name}", hint=hint)
    return None if name is None else names.index(name)


def _shape(result: Result, number: int) -> Shape:
    if not 1 <= number <= len(result._shapes):
        known = "; ".join(f"{n}: {shape.title}" for n, shape in enumerate(result._shapes, 1))
        none = "modes come with a frequency limit, or with a stability factor under 10"
        raise input_error(f"this design has no mode {number} to draw", hint=known or none)
    return result._shapes[number - 1]


def _draw_design(
    sheet: Sheet,
    model: Model,
    response: Response,
    style: Style,
    scenario: int | None,
    thickest: float,
) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    by_force = style.colour == "force"
    values = response.force(scenario) if by_force else response.utilisation(scenario)
    most = (float(np.abs(values).max()) or 1.0) if by_force else MOST_UTILISATION
    palette = scene.FORCE_COLOURS if by_force else scene.UTILISATION_COLOURS
    colours = LinearSegmentedColormap.from_list("", palette)
    scale = ScalarMappable(
        Normalize(-most if by_force else 0.0, most),
        colours if by_force else colours.with_extremes(over=scene.FAILURE_COLOUR),
    )
    positions, ends = scene.positions_of(model), scene.ends_of(model)
    order = np.argsort(sheet.nearness(positions[ends].mean(axis=1)), kind="stable")
    segments = sheet.placed(positions)[ends]
    widths = thickest * (0.18 + 0.82 * response.areas / response.areas.max())
    if (slack := response.slack(scenario)).any():
        draw_slack(sheet, segments[slack])
        order = order[~slack[order]]
    over = response.failing(scenario) & (not by_force)
    failing = bool(over.any())
    told = checks_strength(model) or (model.scenarios and (by_force or scenario is not None))
    if not told and not failing:
        sheet.lines(segments, colors=scene.BAR_COLOUR, linewidths=widths, zorder=2)
        return
    paints = scale.to_rgba(np.where(over, 2 * most, values)[order])
    sheet.lines(segments[order], colors=paints, linewidths=widths[order], zorder=2)
    if failing:  # dotted as well, so that a failure does not rest on colour alone
        sheet.lines(segments[over], colors="black", linewidths=widths[over] / 2, linestyles=":")
    box = np.array([420, 34, 200, 7]) / np.tile([sheet.width, sheet.height], 2)
    key = sheet.figure.colorbar(
        scale,
        cax=sheet.figure.add_axes(tuple(box)),
        orientation="horizontal",
        extend="max" if failing else "neither",
    )
    key.outline.set_visible(False)
    key.ax.tick_params(labelsize=7, length=2, colors=GREY)
    force = f"Force, {model.units.force.name} (− compression, + tension)"
    allowed = f"{response.allowed[0]:g}" if np.ptp(response.allowed) == 0 else "its limit"
    caption = force if by_force else "Utilisation" + f" (dotted: over {allowed})" * failing
    sheet.text(520, 46, caption, size=7.5, ha="center", color=GREY)


def _draw_deformed(sheet: Sheet, model: Model, response: Response, scenario: int | None) -> str:
    if not model.scenarios:
        raise input_error("the model has no scenario to deform it", hint="--mode 1 draws a mode")
    h = response.most_deformed() if scenario is None else scenario
    positions, ends = scene.positions_of(model), scene.ends_of(model)
    factor = response.magnification(positions, h)
    moved = sheet.placed(positions + factor * response.displacements[:, h])
    width = 0.8 if len(ends) < 1000 else 0.2
    sheet.lines(moved[ends], colors=GREY, linewidths=width, linestyles="--", zorder=3)
    return f"Dashed: displacements × {figures(factor)} under {model.scenarios[h].name}."


def _label_nodes(sheet: Sheet, model: Model, points: Floats) -> None:
    """On a large model, only some supports, and the nodes that no bar meets."""
    named = list(range(len(points)))
    if len(named) > _MOST_NODE_LABELS[model.dimension]:
        supported = list(scene.held_directions(model))
        loose = np.setdiff1d(named, scene.ends_of(model)).tolist()
        named = loose[:20] + supported[:: len(supported) // 12 + 1]
    for node in named:
        name = model.nodes[node].name
        step = np.where(points[node] < points.mean(axis=0), -1, 1) * (label_width(name) / 2 + 4, 8)
        if any(support.node == node for support in model.supports):
            step = step * (1, 0) + (np.sign(step[0]) * 4, 13)
        corners = (1, 1), (-1, 1), (1, -1), (-1, -1)
        sheet.label(name, [points[node] + step * corner for corner in corners], INK)


def _label_bars(sheet: Sheet, names: list[str], segments: Floats) -> None:
    for name, (start, end) in zip(names, segments, strict=True):
        along = end - start
        length = float(np.linalg.norm(along))
        if length > label_width(name) + 6:
            angle = lettering_angle(along)
            aside = 8 * np.array([-math.sin(angle), math.cos(angle)])
            shares = (0.36, 0.64, 0.2) if length > 3 * label_width(name) else (0.5,)
            places = [start + share * along + way * aside for share in shares for way in (1, -1)]
            sheet.label(name, places, "#3d5368", angle)
