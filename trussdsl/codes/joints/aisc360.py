"""AISC 360-22 chapter K, with the limit states of chapter J that it refers to."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from trussdsl.codes.joints.rules import (
    Rules,
    effective_width,
    gap_function,
    mean_width,
    overlap_perimeter,
    stress_function,
)
from trussdsl.codes.joints.sheet import Sheet, display_in
from trussdsl.codes.sheet import US

_OMEGA = {"1.00": "1.50", "0.95": "1.58", "0.90": "1.67", "0.75": "2.00"}  # by φ
_FACE, _PUNCHING = "chord plastification", "shear yielding (punching)"
_UNEVEN = "local yielding of the branch"
_ROUND, _FLAT = "Table K3.1A", "Table K3.2A"
_MOST_YIELD_RATIO = "0.81"  # 0.8, but A500 grade C, at 50/62, is expressly accepted


class Lrfd(Rules):
    title = "AISC 360-22 chapter K (LRFD)"
    display = display_in(US)
    most_braces = 2
    round_on_rectangular = False
    tension_shares_moment = True
    most_overlap = "1"
    detailing = noding = "Tables K3.1A and K3.2A"
    sharing = "K3"
    _chord_stress, _load_level = "f_y0", ""

    def _available(self, nominal: str, phi: str) -> str:
        return f"{phi} · {nominal}"

    def _resist(
        self, s: Sheet, i: int, types: str, mode: str, meaning: str, nominal: str, basis: str
    ) -> None:
        """`basis` is φ and then the clause."""
        phi, clause = basis.split(" ", 1)
        self.resist(s, i, types, mode, meaning, self._available(nominal, phi), clause)

    def member_ranges(self, s: Sheet, braces: range) -> None:
        for i in (0, *braces):
            name, ultimate = f"brace {i}" if i else "the chord", s.values[f"tube_{i}"].ultimate
            s.within(
                f"the yield stress of {name}", f"f_y{i}", "", "360e6", self.detailing, "stress"
            )
            with s.where(np.isfinite(ultimate)):
                s.given(f"f_u{i}", f"tensile strength of {name}", ultimate, "stress")
                ratio = f"f_y{i} / f_u{i}"
                s.within(f"the yield ratio of {name}", ratio, "", _MOST_YIELD_RATIO, self.detailing)
            with s.where("round_0"):
                s.within(f"D/t of {name}", f"b_{i} / t_{i}", "", "50", _ROUND)
            with s.where("~round_0"):
                s.within(f"the walls' slenderness of {name}", _walls(i), "", "35", _FLAT)
                s.within(f"the aspect ratio of {name}", f"h_{i} / b_{i}", "0.5", "2", _FLAT)
        for i in braces:
            ratio, pushed = f"the width ratio of brace {i}", f"slenderness of compressed brace {i}"
            with s.where("round_0"):
                s.within(ratio, f"β_{i}", "0.2", "1", _ROUND)
                with s.where(f"N_{i} < 0"):
                    s.within(pushed, f"b_{i} / t_{i}", "", f"0.05 · E / f_y{i}", _ROUND)
            with s.where("~round_0"):
                s.within(ratio, f"β_{i}", "0.25", "1", _FLAT)
                s.within(f"the depth ratio of brace {i}", f"h_{i} / b_0", "0.25", "", _FLAT)
                with s.where(f"N_{i} < 0"):
                    s.within(pushed, _walls(i), "", f"1.25 · √(E / f_y{i})", _FLAT)

    def gap_ranges(self, s: Sheet, i: int, j: int, face: Sequence[int]) -> None:
        ratio = "the width ratio at a gap"
        with s.where("round_0"):
            s.within(ratio, f"min(β_{i}, β_{j})", "0.4", "", _ROUND)
        with s.where("~round_0"):
            s.within(ratio, f"min(b_{i}, h_{i}, b_{j}, h_{j}) / b_0", "0.1 + γ / 50", "", _FLAT)
            s.within("the effective width ratio", mean_width(face), "0.35", "", _FLAT)
            with s.where(f"(b_{i} == h_{i}) & (b_{j} == h_{j})"):
                sizes = f"min(b_{i}, b_{j}) / max(b_{i}, b_{j})"
                s.within("the smaller square brace over the larger", sizes, "0.63", "", _FLAT)

    def overlap_ranges(self, s: Sheet, i: int, j: int) -> None:
        s.within("the overlapping wall over the other", f"t_{i} / t_{j}", "", "1", self.detailing)
        with s.where("~round_0"):
            s.within("the overlapping width over the other", f"b_{i} / b_{j}", "0.75", "", _FLAT)
            s.within("B/t of the chord under an overlap", "b_0 / t_0", "", "30", _FLAT)

    def prepare(self, s: Sheet, braces: range, ends: str) -> None:
        second, squash = "N_b" if len(ends) > 1 else "0", f"({self._chord_stress} · A_0)"
        with s.where("round_0"):
            used = f"max(−max(N_a, {second}), 0) / {squash}"
            s.let("U", "utilisation of the chord's less compressed side", used, "", "K1")
            s.let("Q_f", "chord stress function", "max(1 − 0.3 · U · (1 + U), 0)", "", "K1")
        with s.where("~round_0"):
            used = f"max(−min(N_a, {second}), 0) / {squash}"
            s.let("U", "utilisation of the chord's more compressed side", used, "", "K1")

    def alone(self, s: Sheet, i: int) -> None:
        with s.where("round_0"):
            wall = f"f_y0 · t_0^2 · Q_f / sin(θ_{i})"
            tee = f"{wall} · (3.1 + 15.6 · β_{i}^2) · γ^0.2"
            self._resist(s, i, "YX", "face", _FACE, tee, "0.90 K3-2")
            with s.where(f"x_{i} > 0"):
                cross = f"{wall} · 5.7 / (1 − 0.81 · β_{i})"
                self._resist(s, i, "X", "face", _FACE, cross, "0.90 K3-3")
            with s.where(f"x_{i} > 0.2"):
                s.within("D/t of a cross-connection's chord", "b_0 / t_0", "", "40", _ROUND)
        with s.where("~round_0"):
            self._rectangular_alone(s, i)

    def _rectangular_alone(self, s: Sheet, i: int) -> None:
        sine, β, bearing, stressed = f"sin(θ_{i})", f"β_{i}", f"l_b{i}", f"Q_f{i}"
        s.let(bearing, f"bearing length of brace {i}", f"h_{i} / {sine}", "length", "K3.1")
        s.let(stressed, "chord stress function", stress_function("U", β), "", "K1")
        with s.where(f"{β} < 1 − 1e-9"):
            lines = f"(2 · {bearing} / b_0 / (1 − {β}) + 4 / √(1 − {β}))"
            face = f"f_y0 · t_0^2 · {lines} · {stressed} / {sine}"
            self._resist(s, i, "YX", "face", _FACE, face, "1.00 J4, by yield lines")
        with s.where(f"(({β} > 0.85) | (γ < 5)) & ({β} <= 1 − 1 / γ)"):
            around = f"(2 · {bearing} + 2 · min(5 / γ, 1) · b_{i})"
            punched = f"0.6 · f_y0 · t_0 · {around} / {sine}"
            self._resist(s, i, "YX", "punching", _PUNCHING, punched, "0.95 J4.2")
        with s.where(f"(x_{i} > 0) & (cos(θ_{i}) > h_{i} / h_0)"):
            self._resist(s, i, "X", "shear", "chord shear", f"{_SHEAR} / {sine}", "0.90 G4")
        with s.where(f"{β} > 0.85"):
            s.let(f"b_e{i}", "effective width", effective_width(i, 0), "length", "K1-1")
            uneven = f"f_y{i} · t_{i} · (2 · h_{i} + 2 · b_e{i} − 4 · t_{i})"
            self._resist(s, i, "YX", "brace", _UNEVEN, uneven, "0.95 J4.1")
            walls = f"2 · f_y0 · t_0 · (7.5 · t_0 + {bearing}) / {sine}"
            self._resist(s, i, "YX", "wall_face", "side wall yielding", walls, "1.00 J10.2")
            with s.where(f"N_{i} < 0"):
                elastic = f"√(E · f_y0) · {stressed} / {sine}"
                # J10.3 has the whole depth, which gives less than the 2010 edition's flat.
                crippled = f"1.6 · t_0^2 · (1 + 3 · {bearing} / h_0) · {elastic}"
                self._resist(
                    s, i, "YX", "crippled_face", "side wall crippling", crippled, "0.75 J10.3"
                )
                with s.where(f"x_{i} > 0"):
                    buckled = f"48 · t_0^3 / (h_0 − 3 · t_0) · {elastic}"
                    self._resist(
                        s, i, "X", "buckled_face", "side wall buckling", buckled, "0.90 J10.5"
                    )

    def round_k(self, s: Sheet, face: Sequence[int]) -> None:
        s.let("Q_g", "gap function", gap_function(), "", "K3-6")
        for i in face:
            formula = f"f_y0 · t_0^2 · (2 + 11.33 · d_K / b_0) · Q_g · Q_f / sin(θ_{i})"
            self._resist(s, i, "K", "face", _FACE, formula, "0.90 K3-4, K3-5")

    def round_punching(self, s: Sheet, i: int, types: str) -> None:
        formula = f"0.6 · f_y0 · t_0 · π · b_{i} · (1 + sin(θ_{i})) / (2 · sin(θ_{i})^2)"
        self._resist(s, i, types, "punching", _PUNCHING, formula, "0.95 K3-1")

    def rectangular_gap(self, s: Sheet, i: int, face: Sequence[int]) -> None:
        sine = f"sin(θ_{i})"
        s.let("β_eff", "effective width ratio", mean_width(face), "", "K3-16")
        s.let("Q_fK", "chord stress function", stress_function("U", "β_eff"), "", "K1")
        wall = f"f_y0 · t_0^2 · 9.8 · β_eff · √(γ) · Q_fK / {sine}"
        self._resist(s, i, "K", "face", _FACE, wall, "0.90 K3-7")
        with s.where(f"b_{i} != h_{i}"):
            with s.where(f"b_{i} < b_0 − 2 · t_0"):
                around = f"(2 · h_{i} / {sine} + b_{i} + min(5 / γ, 1) · b_{i})"
                punched = f"0.6 · f_y0 · t_0 · {around} / {sine}"
                self._resist(s, i, "K", "punching", _PUNCHING, punched, "0.95 K3-8")
            s.let(f"b_e{i}", "effective width", effective_width(i, 0), "length", "K1-1")
            uneven = f"f_y{i} · t_{i} · (2 · h_{i} + b_{i} + b_e{i} − 4 · t_{i})"
            self._resist(s, i, "K", "brace", _UNEVEN, uneven, "0.95 K3-9")

    def rectangular_overlap(self, s: Sheet, i: int, j: int, face: Sequence[int]) -> None:
        for k in (i, j):
            with s.where(f"N_{k} < 0"):
                meaning = f"slenderness of compressed brace {k} at an overlap"
                s.within(meaning, _walls(k), "", f"1.1 · √(E / f_y{k})", _FLAT)
        nominal = f"f_y{i} · t_{i} · {overlap_perimeter(s, i, j, face, 'K3-13, K3-14')}"
        self._resist(s, i, "KYX", f"on{j}", _UNEVEN, nominal, "0.95 K3-10 to K3-12")
        alike = f"N_K{i}_on{j} · A_{j} · f_y{j} / (A_{i} · f_y{i})"
        self.resist(s, j, "KYX", f"under{i}", _UNEVEN, alike, "K3-15")

    def chord_in_gap(self, s: Sheet, pair: str) -> None:
        # Within the limits on their walls, tubes yield in shear before they buckle.
        for where, nominal, clause in (
            ("round_0", "0.3 · f_y0 · A_0", "G5"),
            ("~round_0", _SHEAR, "G4"),
        ):
            with s.where(where):
                s.let("V_c", "chord shear", self._available(nominal, "0.90"), "force", clause)
        s.check(
            f"u_V{pair}", "chord shear in the gap", f"V_{pair} / V_c", "Table K3.2", f"V_{pair}"
        )

    def chord_bending(self, s: Sheet, end: str) -> None:
        """The straight line lies inside both equations of H1, and Cm = 1 covers any moment at
        the member's other end."""
        euler = f"(π^2 · E · I_{end} / L_{end}^2)"
        amplified = f"1 / max(1 − {self._load_level}max(−N_{end}, 0) / {euler}, 0)"
        s.let(f"B_1{end}", "amplification of the moment", amplified, "", "Appendix 8")
        bending = self._available(f"W_{end} · f_y{end}", "0.90")
        formula = f"abs(N_{end}) / N_R{end} + B_1{end} · M_{end} / ({bending})"
        s.check(f"u_M{end}", "the chord, bent by the eccentricity", formula, "H1")


class Asd(Lrfd):
    title = "AISC 360-22 chapter K (ASD)"
    _chord_stress, _load_level = "0.6 · f_y0", "1.6 · "

    def _available(self, nominal: str, phi: str) -> str:
        return f"{nominal} / {_OMEGA[phi]}"


_SHEAR = "0.6 · f_y0 · 2 · (h_0 − 3 · t_0) · t_0"


def _walls(i: int) -> str:
    return f"max(b_{i}, h_{i}) / t_{i}"
