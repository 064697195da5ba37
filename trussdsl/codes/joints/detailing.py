"""Where the braces of one face land: their gaps or overlaps, and the eccentricity.

All their centre lines meet in one point. It lies on the chord's centre line if that leaves every
two neighbours a valid gap or a valid overlap, and otherwise as near to it as does.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trussdsl.codes.joints.rules import Rules, least_gap
from trussdsl.codes.joints.sheet import HOPELESS, Sheet, Value
from trussdsl.model.joints import Welding

_LEAST_OVERLAP = 0.25
_LEAST_OFFSET, _MOST_OFFSET = -0.55, 0.25  # of the chord's depth, in both codes
_ROUNDING = 1 + 1e-9


def lay_out(s: Sheet, rules: Rules, welding: Welding, face: Sequence[int]) -> None:
    """Sets `e` for the face, and `g`, `λ` and `first_on_top` for each two neighbours."""
    e = f"e_{face[0]}"
    pairs = [_Pair(s, rules, welding, i, j, face) for i, j in pairwise(face)]
    if len(face) > 2:
        pairs.append(_Pair(s, rules, welding, face[0], face[2], face).apart(s, face[0], face[2]))
    chosen = _least_offset(s, pairs) if welding.eccentricity else 0.0
    s.given(e, "eccentricity, away from the braces", chosen, "length")
    s.within("eccentricity", f"{e} / h_0", "−0.55", "0.25", rules.noding)
    for i, j in pairwise(face):
        gap, clause = f"g_{i}{j}", rules.detailing
        toes = f"h_{i} / (2 · sin(θ_{i})) − h_{j} / (2 · sin(θ_{j}))"
        formula = f"({e} + h_0 / 2) · sin(α_{i} − α_{j}) / (sin(θ_{i}) · sin(θ_{j})) − {toes}"
        s.let(gap, f"gap between braces {i} and {j}; an overlap is negative", formula, "length")
        with s.where(f"{gap} >= 0"):
            with s.where("round_0"):
                s.within("the gap", gap, f"t_{i} + t_{j}", "", clause, "length")
            with s.where("~round_0"):
                s.within("the gap", gap, least_gap(i, j, face), "", clause, "length")
            rules.gap_ranges(s, i, j, face)
        for top, under, condition in overlaps(i, j):
            with s.where(condition):
                share = f"λ_{i}{j}"
                formula = f"−{gap} · sin(θ_{top}) / h_{top}"
                s.let(share, f"overlap of brace {top} on brace {under}", formula, elsewhere=0.0)
                s.within("the overlap", share, str(_LEAST_OVERLAP), rules.most_overlap, clause)
                rules.overlap_ranges(s, top, under)
                if not welding.overlap:
                    s.check(f"u_ov{i}{j}", "the braces overlap", f"1 + {share}", "joint_overlap")
    if len(face) > 2:  # there are no rules for three braces in one heap
        i, j, k = face
        outer = f"g_{i}{j} + h_{j} / sin(θ_{j}) + g_{j}{k}"
        s.let(f"g_{i}{k}", "gap between the outer braces", outer, "length")
        with s.where(f"g_{i}{k} < (t_{i} + t_{k}) · (1 − 1e-9)"):
            lacking = f"1 + (t_{i} + t_{k} − g_{i}{k}) / h_{j}"
            s.check(f"u_g{i}{k}", "the outer braces run into each other", lacking, rules.detailing)


def overlaps(i: int, j: int) -> list[tuple[int, int, str]]:
    """The brace on top, the one under it, and where that is so."""
    lapped, first = f"(g_{i}{j} < 0)", f"first_on_top_{i}{j}"
    return [(i, j, f"{lapped} & {first}"), (j, i, f"{lapped} & ~{first}")]


class _Pair:
    """Two neighbours, whose gap is `slope` times the eccentricity plus `centred`."""

    def __init__(
        self, s: Sheet, rules: Rules, welding: Welding, i: int, j: int, face: Sequence[int]
    ) -> None:
        prints = [s(f"h_{k} / sin(θ_{k})") for k in (i, j)]
        self.slope = s(f"sin(α_{i} − α_{j}) / (sin(θ_{i}) · sin(θ_{j}))")
        self.centred = self.slope * s("h_0") / 2 - (prints[0] + prints[1]) / 2
        rectangular = s(least_gap(i, j, face))
        self.least_gap = np.where(s("round_0"), s(f"t_{i} + t_{j}"), rectangular)
        # The narrower lies on top, then the weaker wall, then the steeper.
        narrower, weaker = s(f"b_{j} − b_{i}"), s(f"t_{j} · f_y{j} − t_{i} · f_y{i}")
        by_wall = np.where(np.abs(weaker) > 1e-3, weaker > 0, s(f"θ_{i} >= θ_{j}"))
        first = np.where(np.abs(narrower) > 1e-9, narrower > 0, by_wall)
        s.values[f"first_on_top_{i}{j}"] = first
        footprint = np.where(first, *prints)
        self.least_lap = _LEAST_OVERLAP * footprint
        self.most_lap = float(rules.most_overlap) * footprint
        gapped, lapped = s.trial(), s.trial()
        rules.gap_ranges(gapped, i, j, face)
        for top, under, where in ((i, j, first), (j, i, ~first)):
            with lapped.where(where):
                rules.overlap_ranges(lapped, top, under)
        self.gap_fault = gapped.use
        self.lap_fault = lapped.use if welding.overlap else 2 * HOPELESS

    def apart(self, s: Sheet, i: int, k: int) -> _Pair:
        """As the outer two of three braces, which only need room for their welds."""
        self.least_gap, self.gap_fault, self.lap_fault = s(f"t_{i} + t_{k}"), 0.0, 2 * HOPELESS
        return self

    def offsets(self) -> list[Value]:
        """The eccentricities at which it begins to be valid."""
        gaps = self.least_gap, -self.least_lap, -self.most_lap
        return [(gap - self.centred) / self.slope for gap in gaps]

    def fault(self, offset: Value) -> Value:
        """Over 1 if this eccentricity will not do."""
        gap = self.centred + self.slope * offset
        gapped = np.maximum(self.gap_fault, self.least_gap / np.abs(gap))
        lapped = np.maximum(-self.least_lap / gap, -gap / self.most_lap)
        return np.where(gap >= 0, gapped, np.maximum(self.lap_fault, lapped))


def _least_offset(s: Sheet, pairs: list[_Pair]) -> Value:
    """If none is valid, the one that is least wrong."""
    best: Value = 0.0
    least: Value = np.inf
    depth = s("h_0")
    for offset in [0.0, *(each for pair in pairs for each in pair.offsets())]:
        share = offset / depth
        fault = np.maximum(share / _MOST_OFFSET, share / _LEAST_OFFSET)
        for pair in pairs:
            fault = np.maximum(fault, pair.fault(offset))
        score = np.where(fault <= _ROUNDING, np.abs(share), fault)
        best, least = np.where(score < least, offset, best), np.fmin(score, least)
    return best
