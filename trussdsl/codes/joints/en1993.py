"""EN 1993-1-8:2005 with its corrigendum of 2009, chapter 7."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

import numpy as np

from trussdsl.codes.joints.rules import (
    Rules,
    effective_width,
    gap_function,
    mean_width,
    overlap_perimeter,
    stress_function,
)
from trussdsl.codes.joints.sheet import Sheet, Value, display_in
from trussdsl.codes.sheet import METRIC

_FACE, _PUNCHING, _BRACE = "chord face failure", "punching shear", "brace failure"
_CLASSES = {1: ("50", "33"), 2: ("70", "38")}  # EN 1993-1-1 Table 5.2: round, and flat


class Eurocode(Rules):
    title = "EN 1993-1-8:2005 chapter 7"
    display = display_in(METRIC)
    most_braces = 3
    round_on_rectangular = True
    tension_shares_moment = False  # 5.1.5(6)
    most_overlap = "0.8"  # beyond it, a check for shear is asked for but not given
    detailing, noding, sharing = "7.1.2, Tables 7.1 and 7.8", "5.1.5", "Tables 7.6 and 7.15"

    def member_ranges(self, s: Sheet, braces: range) -> None:
        members = (0, *braces)
        grade = reduce(np.maximum, (s.values[f"tube_{i}"].grade for i in members))
        s.given("f_nom", "the highest nominal yield stress", grade, "stress")
        s.given("f_ref", "reference stress", 235e6, "stress")
        s.within("the grade", "f_nom", "", "460e6", "7.1.1(4)", "stress")
        s.within("the chord's wall", "t_0", "0.0025", "0.025", "7.1.1(5), (6)", "length")
        for end in "ab":
            if f"L_{end}" in s.values:
                s.within("length over depth of the chord", f"L_{end} / h_0", "6", "", "5.1.5(3)")
        with s.where("(min(N_a, N_b) < 0) | ~round_0"):  # Table 7.8 makes no exception for tension
            self._class(s, 0, 2, "7.1.2(2)")
        with s.where("round_0"):
            s.within("d/t of the chord", "b_0 / t_0", "10", "50", "Table 7.1")
        with s.where("~round_0"):
            self._box(s, 0)
        for i in braces:
            s.within(f"the wall of brace {i}", f"t_{i}", "0.0025", "", "7.1.1(5)", "length")
            s.within(f"length over depth of brace {i}", f"L_{i} / h_{i}", "6", "", "5.1.5(3)")
            ratio = f"the width ratio of brace {i}"
            with s.where(f"N_{i} < 0"):
                self._class(s, i, 2, "7.1.2(2)")
            with s.where(f"round_{i}"):
                s.within(f"d/t of brace {i}", f"b_{i} / t_{i}", "", "50", "Tables 7.1 and 7.8")
                with s.where("round_0"):
                    s.within(ratio, f"β_{i}", "0.2", "1", "Table 7.1")
                with s.where("~round_0"):
                    s.within(ratio, f"β_{i}", "0.4", "0.8", "Table 7.8")
                    with s.where(f"N_{i} < 0"):
                        self._class(s, i, 1, "Table 7.8")
            with s.where(f"~round_{i}"):
                s.within(ratio, f"β_{i}", "0.25", "1", "Table 7.8")
                self._box(s, i)

    def _box(self, s: Sheet, i: int) -> None:
        name = f"brace {i}" if i else "the chord"
        s.within(
            f"the walls' slenderness of {name}", f"max(b_{i}, h_{i}) / t_{i}", "", "35", "Table 7.8"
        )
        s.within(f"the aspect ratio of {name}", f"h_{i} / b_{i}", "0.5", "2", "Table 7.8")

    def _class(self, s: Sheet, i: int, number: int, clause: str) -> None:
        meaning = f"slenderness of {f'brace {i}' if i else 'the chord'} for class {number}"
        curved, flat = _CLASSES[number]
        with s.where(f"round_{i}"):
            s.within(meaning, f"b_{i} / t_{i}", "", f"{curved} · f_ref / f_y{i}", clause)
        with s.where(f"~round_{i}"):
            widest = f"max(b_{i}, h_{i}) / t_{i} − 3"
            s.within(meaning, widest, "", f"{flat} · √(f_ref / f_y{i})", clause)

    def gap_ranges(self, s: Sheet, i: int, j: int, face: Sequence[int]) -> None:
        with s.where("~round_0"):
            least = "max(0.35, 0.1 + 0.01 · b_0 / t_0)"
            s.within("the width ratio at a gap", f"min(β_{i}, β_{j})", least, "", "Table 7.8")

    def overlap_ranges(self, s: Sheet, i: int, j: int) -> None:
        walls = f"t_{i} · f_y{i} / (t_{j} · f_y{j})"
        s.within("the overlapping wall's strength over the other's", walls, "", "1", "7.1.2(7)")
        with s.where("~round_0"):
            widths = f"b_{i} / b_{j}"
            s.within("the overlapping width over the other", widths, "0.75", "1", "Table 7.8")
            # Flat braces need a check for shear that the standard does not give.
            depths = f"min(h_{i} / b_{i}, h_{j} / b_{j})"
            s.within("depth over width of overlapping braces", depths, "1", "", "7.1.2(6)")

    def prepare(self, s: Sheet, braces: range, ends: str) -> None:
        s.given("γ_M5", "partial factor", self.gamma_m5)
        factor = np.where(s("f_nom") > 355e6 * (1 + 1e-9), 0.9, 1.0)
        s.given("r", "factor for the grade: 0.9 above S355, by 7.1.1(4)", factor)
        bent = reduce(np.maximum, (s(f"M_{end} · (N_{end} < 0)") for end in ends))
        s.given("M_0", "the larger moment in a compressed chord bar", bent, "moment")
        second = "N_b" if len(ends) > 1 else "0"
        with s.where("round_0"):
            stress = f"(−max(N_a, {second}) / A_0 + M_0 / W_0) / f_y0 / γ_M5"
            s.let(
                "n_p",
                "stress on the chord's less compressed side",
                f"max({stress}, 0)",
                "",
                "7.2.1(3)",
            )
            s.let(
                "k_p", "chord stress function", "max(1 − 0.3 · n_p · (1 + n_p), 0)", "", "Table 7.2"
            )
        with s.where("~round_0"):
            stress = f"(−min(N_a, {second}) / A_0 + M_0 / W_0) / f_y0 / γ_M5"
            s.let(
                "n",
                "stress on the chord's more compressed side",
                f"max({stress}, 0)",
                "",
                "7.2.1(3)",
            )
            for i in braces:
                rounded = np.where(s(f"round_{i}"), np.pi / 4, 1.0)
                s.given(f"c_{i}", f"factor for brace {i}: π/4 if it is round", rounded)

    def acts_apart(self, s: Sheet, face: Sequence[int]) -> Value:
        """Note 1 of Table 7.8."""
        apart: Value = False
        for i, j in pairwise(face):
            widest = f"max(1.5 · (1 − {mean_width(face)}) · b_0, t_{i} + t_{j})"
            apart = apart | s(f"~round_0 & (g_{i}{j} > {widest} + 1e-9)")
        with s.where(apart):
            meaning = "a gap over this makes separate T or Y joints"
            s.let("g_max", meaning, f"1.5 · (1 − {mean_width(face)}) · b_0", "length", "Table 7.8")
        return apart

    def _resist(
        self, s: Sheet, i: int, types: str, mode: str, meaning: str, formula: str, table: int
    ) -> None:
        self.resist(s, i, types, mode, meaning, f"r · {formula} / γ_M5", f"Table 7.{table}")

    def alone(self, s: Sheet, i: int) -> None:
        with s.where("round_0"):
            wall = f"k_p · f_y0 · t_0^2 / sin(θ_{i})"
            self._resist(s, i, "YX", "face", _FACE, f"γ^0.2 · {wall} · (2.8 + 14.2 · β_{i}^2)", 2)
            with s.where(f"x_{i} > 0"):
                self._resist(s, i, "X", "face", _FACE, f"{wall} · 5.2 / (1 − 0.81 · β_{i})", 2)
            with s.where(f"x_{i} > 0.2"):
                s.within("d/t of an X joint's chord", "b_0 / t_0", "", "40", "Table 7.1")
        with s.where("~round_0"):
            self._rectangular_alone(s, i)

    def _rectangular_alone(self, s: Sheet, i: int) -> None:
        sine, table = f"sin(θ_{i})", "Table 7.11"
        shear = f"f_y0 · 2 · h_0 · t_0 / (√(3) · {sine})"

        def face(β: str) -> str:
            lines = f"(2 · h_{i} / (b_0 · {sine}) + 4 · √(1 − {β}))"
            return f"{stress_function('n', β)} · f_y0 · t_0^2 / ((1 − {β}) · {sine}) · {lines}"

        with s.where(f"β_{i} <= 0.85"):
            self._resist(s, i, "YX", "face", _FACE, f"c_{i} · {face(f'β_{i}')}", 11)
        sheared = f"(x_{i} > 0) & (cos(θ_{i}) > h_{i} / h_0)"
        with s.where(sheared):
            self._resist(s, i, "X", "shear", "chord shear", shear, 11)
        with s.where(f"β_{i} > 0.85"):
            if not s.live:
                return
            s.let("N_85", "the face's resistance at β = 0.85", face("0.85"), "force", table)
            self._side_walls(s, i)
            for types, stress in (("YX", "f_bY"), ("X", "f_bX")):
                with s.where(f"(x_{i} > 0) | {types != 'X'}"):
                    spread = f"t_0 / {sine} · (2 · h_{i} / {sine} + 10 · t_0)"
                    walls = f"{stress_function('n', '1')} · {stress} · {spread}"
                    s.let("N_100", "the side walls' resistance at β = 1", walls, "force", table)
                    with s.where(f"{sheared} & {types == 'X'}"):
                        s.let("N_100", "or that to shear", f"min(N_100, {shear})", "force", table)
                    between = f"(N_85 + (N_100 − N_85) · (β_{i} − 0.85) / 0.15)"
                    self._resist(s, i, types, "face", "chord side wall failure", between, 11)
        with s.where(f"β_{i} >= 0.85"):
            s.let(f"b_eff{i}", "effective width", effective_width(i, 0), "length", table)
            bearing = f"f_y{i} · t_{i} · (2 · h_{i} − 4 · t_{i} + 2 · b_eff{i})"
            self._resist(s, i, "YX", "brace", _BRACE, bearing, 11)
            with s.where(f"β_{i} <= 1 − 1 / γ"):
                around = f"(2 · h_{i} / {sine} + 2 · min(10 · t_0 / b_0, 1) · b_{i})"
                punched = f"f_y0 · t_0 / (√(3) · {sine}) · {around}"
                self._resist(s, i, "YX", "punching", _PUNCHING, punched, 11)

    def _side_walls(self, s: Sheet, i: int) -> None:
        table = "Table 7.11"
        meanings = {kind: f"the side walls' strength as {kind}" for kind in "YX"}
        with s.where(f"N_{i} >= 0"):
            for kind, meaning in meanings.items():
                s.let(f"f_b{kind}", meaning, "f_y0", "stress", table)
        with s.where(f"N_{i} < 0"):
            slender = f"3.46 · (h_0 / t_0 − 2) · √(1 / sin(θ_{i})) / (π · √(E / f_y0))"
            s.let("λ", "the side walls' slenderness", slender, "", table)
            s.given(
                "a",
                "imperfection: curve a, or c if cold formed",
                np.where(s("cold_formed"), 0.49, 0.21),
            )
            s.let("Φ", "for the reduction factor", "0.5 · (1 + a · (λ − 0.2) + λ^2)")
            s.let(
                "χ", "reduction factor", "min(1 / (Φ + √(Φ^2 − λ^2)), 1)", "", "EN 1993-1-1 6.3.1.2"
            )
            s.let("f_bY", meanings["Y"], "χ · f_y0", "stress", table)
            s.let("f_bX", meanings["X"], f"0.8 · χ · f_y0 · sin(θ_{i})", "stress", table)

    def round_k(self, s: Sheet, face: Sequence[int]) -> None:
        s.let("k_g", "gap function", gap_function(), "", "Table 7.2")
        for i in face:
            formula = f"k_g · k_p · f_y0 · t_0^2 / sin(θ_{i}) · (1.8 + 10.2 · d_K / b_0)"
            self._resist(s, i, "K", "face", _FACE, formula, 2)

    def round_punching(self, s: Sheet, i: int, types: str) -> None:
        formula = f"f_y0 / √(3) · t_0 · π · b_{i} · (1 + sin(θ_{i})) / (2 · sin(θ_{i})^2)"
        self._resist(s, i, types, "punching", _PUNCHING, formula, 2)

    def rectangular_gap(self, s: Sheet, i: int, face: Sequence[int]) -> None:
        sine, table = f"sin(θ_{i})", "Table 7.12"
        s.let("β", "mean width ratio", mean_width(face), "", table)
        rounded = f"min({', '.join(f'c_{k}' for k in face)})"
        wall = f"{rounded} · 8.9 · {stress_function('n', 'β')} · f_y0 · t_0^2 · √(γ) · β / {sine}"
        self._resist(s, i, "K", "face", _FACE, wall, 12)
        s.let(f"b_eff{i}", "effective width", effective_width(i, 0), "length", table)
        bearing = f"c_{i} · f_y{i} · t_{i} · (2 · h_{i} − 4 · t_{i} + b_{i} + b_eff{i})"
        self._resist(s, i, "K", "brace", _BRACE, bearing, 12)
        with s.where("β <= 1 − 1 / γ"):
            around = f"(2 · h_{i} / {sine} + b_{i} + min(10 · t_0 / b_0, 1) · b_{i})"
            punched = f"c_{i} · f_y0 · t_0 / (√(3) · {sine}) · {around}"
            self._resist(s, i, "K", "punching", _PUNCHING, punched, 12)

    def rectangular_overlap(self, s: Sheet, i: int, j: int, face: Sequence[int]) -> None:
        for k in (i, j):
            with s.where(f"N_{k} < 0"):
                self._class(s, k, 1, "Table 7.8")
        around = overlap_perimeter(s, i, j, face, "Table 7.10")
        self._resist(s, i, "KYX", f"on{j}", _BRACE, f"c_{i} · f_y{i} · t_{i} · {around}", 10)
        alike = f"N_K{i}_on{j} · A_{j} · f_y{j} / (A_{i} · f_y{i})"
        self.resist(s, j, "KYX", f"under{i}", _BRACE, alike, "Table 7.10")

    def chord_in_gap(self, s: Sheet, pair: str) -> None:
        shear, axial, table = f"V_{pair}", f"N_0{pair}", "Tables 7.6 and 7.12"
        flat = f"~round_{pair[0]} & ~round_{pair[1]}"
        with s.where("round_0"):
            s.let("A_v", "shear area", "2 · A_0 / π", "area", "EN 1993-1-1 6.2.6(3)")
        with s.where(flat):
            flange = f"b_0 / √(1 + 4 · g_{pair}^2 / (3 · t_0^2))"
            s.let("A_v", "shear area", f"(2 · h_0 + {flange}) · t_0", "area", "Table 7.12")
        with s.where(f"~round_0 & ~({flat})"):
            s.let("A_v", "shear area", "2 · h_0 · t_0", "area", "Table 7.12")
        s.let("V_Rd", "chord shear", "r · f_y0 · A_v / √(3) / γ_M5", "force", table)
        s.check(f"u_V{pair}", "chord shear in the gap", f"{shear} / V_Rd", table, shear)
        with s.where(f"{shear} < V_Rd"):
            meaning = "the chord's axial resistance in the gap"
            with s.where("round_0"):
                left = f"√(1 − ({shear} / V_Rd)^2)"
                s.let("N_0Rd", meaning, f"r · A_0 · f_y0 · {left} / γ_M5", "force", table)
            with s.where("~round_0"):
                # The table does not say whose shear area this has: the lesser is taken.
                plastic = "V_Rd · min(A_0 · h_0 / ((b_0 + h_0) · A_v), 1)"
                s.let("V_pl", "its plastic shear", plastic, "force", "EN 1993-1-1 6.2.6(3)")
                left = f"√(max(1 − ({shear} / V_pl)^2, 0))"
                formula = f"r · (A_0 − A_v + A_v · {left}) · f_y0 / γ_M5"
                s.let("N_0Rd", meaning, formula, "force", table)
            s.check(f"u_N{pair}", "axial force in the gap", f"{axial} / N_0Rd", table, axial)

    def chord_bending(self, s: Sheet, end: str) -> None:
        """With the greatest factor of annex B, so that the moment at its other end is covered."""
        with s.where(f"N_{end} < 0"):
            used = f"abs(N_{end}) / N_R{end}"
            s.given("γ_M", "the members' partial factor", s.values[f"bar_{end}"].tube.factor)
            formula = f"{used} + (1 + 0.8 · {used}) · M_{end} · γ_M / (W_{end} · f_y{end})"
            meaning = "the compressed chord, bent by the eccentricity"
            s.check(f"u_M{end}", meaning, formula, "5.1.5(6); EN 1993-1-1 6.3.3")
