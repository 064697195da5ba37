"""A page measured in points, on which a truss is projected and labels keep clear of each other."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.diagnostics import printable

INK = "#22272e"
GREY = "#66707a"
RED = "#b3261e"
USUAL_VIEW = (-62.0, 22.0)  # azimuth and elevation, in degrees

_WIDTH = 720.0
_MOST_HEIGHT = {2: 300.0, 3: 480.0}  # of the truss, by dimension
_MARGIN, _HEAD, _FOOT = 68.0, 38.0, 56.0
_LABEL_SIZE = 7.5
_LONGEST_LABEL = 28


class Frame(NamedTuple):
    """The room on a page."""

    width: float
    most_height: float  # of the truss
    margin: float
    head: float = 0.0
    foot: float = 0.0


class Page(ABC):
    def __init__(
        self, positions: Floats, upright: Floats, view: tuple[float, float], frame: Frame
    ) -> None:
        self._camera = camera(positions.shape[1], *view) @ upright
        flat = self.projected(positions)
        span = np.maximum(np.ptp(flat, axis=0), 1e-9 * (np.ptp(flat, axis=0).max() or 1.0))
        self._scale = (np.array([frame.width - 2 * frame.margin, frame.most_height]) / span).min()
        self.width = frame.width
        self.height = float(span[1] * self._scale + 2 * frame.margin + frame.head + frame.foot)
        centre = np.array([self.width, self.height + frame.foot - frame.head]) / 2
        self._origin = centre - self._scale * (flat.min(axis=0) + flat.max(axis=0)) / 2
        self._taken = np.empty((0, 4))

    @abstractmethod
    def lines(self, segments: Any, **style: Any) -> None:
        """Styles have Matplotlib's names, as in `text`."""

    @abstractmethod
    def text(self, x: float, y: float, words: str, **style: Any) -> None: ...

    def projected(self, vectors: Floats) -> Floats:
        return np.asarray(vectors @ self._camera[:2].T)

    def placed(self, positions: Floats) -> Floats:
        return np.asarray(self._origin + self._scale * self.projected(positions))

    def nearness(self, positions: Floats) -> Floats:
        return np.asarray(positions @ self._camera[2])

    def reserve(self, segments: Floats) -> None:
        """Keeps labels off these lines."""
        self._taken = np.vstack([self._taken, np.hstack([segments.min(1), segments.max(1)])])

    def label(self, words: str, places: list[Floats], colour: str, angle: float = 0.0) -> bool:
        """At the first of the places that is free; left out if none is."""
        words = shortened(words, _LONGEST_LABEL)
        cosine, sine = abs(np.cos(angle)), abs(np.sin(angle))
        half = np.array([[cosine, sine], [sine, cosine]]) @ (label_width(words) / 2, 4.2)
        for place in places:
            box = np.concatenate([place - half, place + half])
            overlaps = (self._taken[:, :2] < box[2:]) & (self._taken[:, 2:] > box[:2])
            if not overlaps.all(axis=1).any():
                self._taken = np.vstack([self._taken, box])
                self.text(
                    place[0],
                    place[1],
                    words,
                    color=colour,
                    size=_LABEL_SIZE,
                    ha="center",
                    va="center",
                    rotation=np.degrees(angle),
                    bbox={"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.8},
                )
                return True
        return False


class Sheet(Page):
    """A page that Matplotlib draws."""

    def __init__(
        self, positions: Floats, upright: Floats, view: tuple[float, float], rows: tuple[int, int]
    ) -> None:
        """`rows` are further lines of text, at the head and at the foot."""
        from matplotlib.figure import Figure

        most_height = _MOST_HEIGHT[positions.shape[1]]
        frame = Frame(_WIDTH, most_height, _MARGIN, _HEAD + 12 * rows[0], _FOOT + 11 * rows[1])
        super().__init__(positions, upright, view, frame)
        self.figure: Any = Figure(figsize=(self.width / 72, self.height / 72))
        self.axes: Any = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set(xlim=(0, self.width), ylim=(0, self.height))
        self.axes.set_axis_off()

    def lines(self, segments: Any, **style: Any) -> None:
        from matplotlib.collections import LineCollection

        self.axes.add_collection(LineCollection(segments, capstyle="round", **style), autolim=False)

    def text(self, x: float, y: float, words: str, **style: Any) -> None:
        self.axes.text(x, y, printable(words), parse_math=False, usetex=False, zorder=9, **style)


def lettering_angle(along: Floats) -> float:
    """For words that run along a line, and are never upside down."""
    return (math.atan2(along[1], along[0]) + 1.57) % math.pi - 1.57


def label_width(words: str) -> float:
    return 0.6 * _LABEL_SIZE * min(len(words), _LONGEST_LABEL) + 2


def shortened(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: most - 1]}…"


def camera(dimension: int, azimuth: float, elevation: float) -> Floats:
    """Rows: rightwards, upwards, and towards the viewer. The last axis is up."""
    if dimension == 2:
        return np.eye(3, 2)
    around, above = np.radians([azimuth, elevation])
    right = np.array([-np.sin(around), np.cos(around), 0.0])
    towards = np.array([*(np.cos(above) * np.array([right[1], -right[0]])), np.sin(above)])
    return np.array([right, np.cross(towards, right), towards])
