"""What a joint is made of, and what a code must say about it.

On a sheet the chord has the index 0 and the braces 1, 2 and so on. `h` lies in the plane of the
joint and `b` across it; both are a round tube's diameter. Tension is positive.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from trussdsl.codes.joints.sheet import Display, Sheet, Value


class Tube(NamedTuple):
    hollow: Value  # 0 if the section is no tube; then its other numbers mean nothing
    round: Value
    cold_formed: Value
    width: Value
    height: Value
    wall: Value
    area: Value
    inertia: Value  # for bending in the plane of the joint
    strength: Value  # the yield stress at this thickness
    grade: Value  # the nominal yield stress
    ultimate: Value  # infinite if it is not known
    modulus: Value
    factor: Value  # the larger of EN 1993-1-1's partial factors


class Brace(NamedTuple):
    name: str
    tube: Tube
    force: Value
    length: Value
    angle: Value  # from the chord's direction, which runs from its first bar to its second


class ChordBar(NamedTuple):
    name: str
    tube: Tube
    force: Value
    length: Value
    tension: Value  # what the member can bear
    compression: Value


class Joint(NamedTuple):
    chord: Sequence[ChordBar]  # one bar if the chord ends here
    faces: Sequence[Sequence[Brace]]  # one or two, each by falling angle
    load: Value  # loads and reactions across the chord, towards the first face


class Rules(ABC):
    """One code's formulas. Each method writes on the sheet, within its present `where`."""

    title: ClassVar[str]
    display: ClassVar[Display]
    most_braces: ClassVar[int]  # on one face
    round_on_rectangular: ClassVar[bool]
    tension_shares_moment: ClassVar[bool]  # from eccentricity, with a compressed chord bar
    most_overlap: ClassVar[str]
    detailing: ClassVar[str]  # the clauses on gaps and overlaps, on eccentricity, and on shares
    noding: ClassVar[str]
    sharing: ClassVar[str]

    def __init__(self, gamma_m5: float = 1.0) -> None:
        self.gamma_m5 = gamma_m5
        # The symbols of resistances, by brace and by "K", "Y" or "X".
        self.modes: dict[tuple[int, str], list[str]] = defaultdict(list)

    def resist(
        self, s: Sheet, i: int, types: str, mode: str, meaning: str, formula: str, clause: str
    ) -> None:
        """A mode named "face" is one that neighbouring braces load together."""
        symbol = f"N_{types[0]}{i}_{mode}"
        s.let(symbol, f"{meaning}, brace {i}", formula, "force", clause, np.inf)
        for each in types:
            if symbol not in self.modes[i, each]:
                self.modes[i, each].append(symbol)

    @abstractmethod
    def member_ranges(self, s: Sheet, braces: range) -> None:
        """Whatever the type of joint."""

    @abstractmethod
    def gap_ranges(self, s: Sheet, i: int, j: int, face: Sequence[int]) -> None:
        """What the sections alone must be for a gap."""

    @abstractmethod
    def overlap_ranges(self, s: Sheet, i: int, j: int) -> None:
        """What the sections alone must be for brace `i` to lie on brace `j`."""

    @abstractmethod
    def prepare(self, s: Sheet, braces: range, ends: str) -> None:
        """Factors and chord stresses. `ends` is "ab", or "a" where the chord ends."""

    def acts_apart(self, s: Sheet, face: Sequence[int]) -> Value:
        """Where the gap is too wide for the braces to support each other."""
        return False

    @abstractmethod
    def alone(self, s: Sheet, i: int) -> None:
        """Resistances as a T or Y joint, and as an X joint where the share `x_i` is not 0."""

    @abstractmethod
    def round_k(self, s: Sheet, face: Sequence[int]) -> None:
        """On a round chord, with the gap `g_K` and the diameter `d_K`."""

    @abstractmethod
    def round_punching(self, s: Sheet, i: int, types: str) -> None: ...

    @abstractmethod
    def rectangular_gap(self, s: Sheet, i: int, face: Sequence[int]) -> None: ...

    @abstractmethod
    def rectangular_overlap(self, s: Sheet, i: int, j: int, face: Sequence[int]) -> None: ...

    @abstractmethod
    def chord_in_gap(self, s: Sheet, pair: str) -> None:
        """Under the shear `V` and the axial force `N_0`, each with the pair's index."""

    @abstractmethod
    def chord_bending(self, s: Sheet, end: str) -> None:
        """The member, under its force and its part of the moment from eccentricity."""


def mean_width(face: Sequence[int]) -> str:
    sides = " + ".join(f"b_{i} + h_{i}" for i in face)
    return f"({sides}) / ({2 * len(face)} · b_0)"


def least_gap(i: int, j: int, face: Sequence[int]) -> str:
    """On a rectangular chord."""
    return f"max(t_{i} + t_{j}, 0.5 · (1 − {mean_width(face)}) · b_0)"


def stress_function(stress: str, β: str) -> str:
    """Of a rectangular chord in compression, from the symbol of its utilisation."""
    return f"max(min(1.3 − 0.4 · {stress} / {β}, 1), 0)"


def effective_width(i: int, on: int) -> str:
    """Of a brace's cross wall, where it stands on the wall of the chord or of another brace."""
    return f"min(10 / (b_{on} / t_{on}) · f_y{on} · t_{on} / (f_y{i} · t_{i}), 1) · b_{i}"


def gap_function() -> str:
    return "γ^0.2 · (1 + 0.024 · γ^1.2 / (1 + exp(0.5 · g_K / t_0 − 1.33)))"


def overlap_perimeter(s: Sheet, i: int, j: int, face: Sequence[int], clause: str) -> str:
    """The part of an overlapping rectangular brace's walls that bears."""
    share, heel = f"λ_{min(i, j)}{max(i, j)}", f"b_heel{i}"
    s.let(f"b_ov{i}", f"effective width on brace {j}", effective_width(i, j), "length", clause)
    on_chord = effective_width(i, 0)
    if len(face) > 2:  # its heel may stand on the third brace instead
        third = next(k for k in face if k not in (i, j))
        on_chord = f"min({on_chord}, {effective_width(i, third)})"
    # Not at 80% itself: that ends EN's range, and a workshop's 79% would lose the step.
    whole = f"({share} > 0.8 + 1e-9) & {len(face) == 2}"
    with s.where(whole):
        s.let(heel, "effective width of the heel, over 80% overlap", f"b_{i}", "length", clause)
    with s.where(f"~({whole})"):
        s.let(heel, "effective width of the heel", on_chord, "length", clause)
    return f"({heel} + b_ov{i} + 2 · h_{i} · min({share} / 0.5, 1) − 4 · t_{i})"
