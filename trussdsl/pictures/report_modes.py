"""The report's stability factors, frequencies and modes. Its SVG needs no script, and prints."""

from __future__ import annotations

import math

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.limits.base import Shape
from trussdsl.limits.stability_survey import HORIZON
from trussdsl.model.items import Model
from trussdsl.pictures import scene
from trussdsl.pictures.markup import folded, table, text
from trussdsl.pictures.sheet import INK, USUAL_VIEW, camera
from trussdsl.results.result import Result

_MOST_ROWS = 20
_MOST_LINES = 300_000  # in all the drawings together; the first mode is drawn regardless
_ROOM, _AREA = np.array([900.0, 400.0]), 90_000.0  # the most for one drawing, in pixels
_MARGIN = 6


def whole_truss(model: Model, result: Result) -> str:
    tables = _factors(result) + _frequencies(result)
    if not tables and not result._shapes:
        return ""
    heading = "Stability and vibration" if result.stability else "Vibration"
    heading = heading if result.frequencies else "Stability"
    shapes = result._shapes[: max(_MOST_LINES // (4 * len(model.bars)), 1)]
    note = "Modes are in blue, over the truss in grey, at an arbitrary scale. Squares are supports."
    if left_out := len(result._shapes) - len(shapes):
        note += f" <code>trussdsl plot --mode N</code> draws the other {left_out}."
    figures = "".join(_figure(model, shape) for shape in shapes)
    return (
        f'<section class="whole"><h2>{heading}</h2><div class="beside">{tables}</div></section>'
        + f'<div class="modes">{figures}</div><p class="note">{note}</p>' * bool(shapes)
    )


def _factors(result: Result) -> str:
    factors = scene.rising_factors(result)
    rows = [(name, scene.factor_text(factor)) for name, factor in factors]
    note = (
        "The multiple of a scenario at which the truss as a whole gives way, "
        f"sought up to {HORIZON:g}. The lowest comes first."
    )
    return _listing(("Scenario", "Stability factor"), rows, note)


def _frequencies(result: Result) -> str:
    rows = [(str(mode), scene.figures(hertz)) for mode, hertz in enumerate(result.frequencies, 1)]
    return _listing(("Mode", "Frequency, Hz"), rows, "Natural frequencies of the unloaded truss.")


def _listing(heading: tuple[str, str], rows: list[tuple[str, str]], note: str) -> str:
    if not rows:
        return ""
    listing = table(heading, rows[:_MOST_ROWS], "pairs")
    if rest := rows[_MOST_ROWS:]:
        listing += folded(f"{len(rest):,} more", table(heading, rest, "pairs"), len(rest))
    return f'<div>{listing}<p class="note">{note}</p></div>'


def _figure(model: Model, shape: Shape) -> str:
    positions, ends = scene.positions_of(model), scene.ends_of(model)
    moved = scene.in_mode(model, shape.motion)
    views, caption = [camera(model.dimension, *USUAL_VIEW)[:2] @ scene.upright(model)], shape.title
    if model.dimension == 3:
        angles = scene.square_views(model).items()
        square = {name: camera(3, *view)[:2] @ scene.upright(model) for name, view in angles}
        names = _clearest(square, positions, shape.motion)
        views += [square[name] for name in names]
        caption += f": seen obliquely, then {' and '.join(names)}"
    supports = list(scene.held_directions(model))
    drawings = "".join(_svg(positions @ v.T, moved @ v.T, ends, supports) for v in views)
    return f"<figure><figcaption>{text(caption)}</figcaption>{drawings}</figure>"


def _clearest(views: dict[str, Floats], positions: Floats, motion: Floats) -> list[str]:
    """The view that shows most of the truss in motion, and any that shows much more motion."""
    moving = {name: np.linalg.norm(motion @ view.T) for name, view in views.items()}
    sizes = {name: np.ptp(positions @ view.T, axis=0).max() for name, view in views.items()}
    best = max(moving, key=lambda name: float(moving[name] * sizes[name]))
    return [best, *(name for name in moving if moving[name] > 1.1 * moving[best])]


def _svg(still: Floats, moved: Floats, ends: Ints, supports: list[int]) -> str:
    both = np.vstack([still, moved])
    span = np.ptp(both, axis=0)
    span = np.maximum(span, 1e-9 * (span.max() or 1.0))
    scale = min((_ROOM / span).min(), math.sqrt(_AREA / span.prod()))
    corner = np.array([both[:, 0].min(), both[:, 1].max()])
    still, moved = ((points - corner) * (scale, -scale) + _MARGIN for points in (still, moved))
    width, height = np.ceil(span * scale + 2 * _MARGIN).astype(int)
    stroke = 1.4 if len(ends) < 300 else 0.7 if len(ends) < 3000 else 0.25
    squares = "".join(f"M{x - 3:.1f} {y - 3:.1f}h6v6h-6z" for x, y in still[supports].tolist())
    return (
        f'<svg role="img" aria-label="The mode" width="{width}" viewBox="0 0 {width} {height}" '
        f'stroke-width="{stroke}" stroke-linecap="round">'
        f'<path stroke="{scene.GHOST_COLOUR}" d="{_strokes(still[ends])}"/>'
        f'<path stroke="{scene.MODE_COLOUR}" d="{_strokes(moved[ends])}"/>'
        f'<path fill="{INK}" d="{squares}"/></svg>'
    )


def _strokes(segments: Floats) -> str:
    return "".join("M{:.1f} {:.1f} {:.1f} {:.1f}".format(*row) for row in segments.reshape(-1, 4))
