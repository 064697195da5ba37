"""Checks a joint: what both codes do alike, in the order that it is printed."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trussdsl.codes.joints.aisc360 import Asd, Lrfd
from trussdsl.codes.joints.detailing import lay_out, overlaps
from trussdsl.codes.joints.en1993 import Eurocode
from trussdsl.codes.joints.rules import Joint, Rules, Tube
from trussdsl.codes.joints.sheet import Sheet, Value
from trussdsl.model.joints import Welding

RULES: dict[str, type[Rules]] = {"en1993": Eurocode, "aisc360": Lrfd, "aisc360_asd": Asd}

_NOISE = 1e-9  # of a brace's force


def check_joint(joint: Joint, code: str, welding: Welding, written: bool = False) -> Sheet:
    """The sheet's `use` is the utilisation. To be `written`, the joint must be a single one."""
    rules = RULES[code](welding.gamma_m5)
    s = Sheet(rules.title, rules.display if written else None)
    faces, ends = _numbered(joint), "ab"[: len(joint.chord)]
    braces = range(1, faces[-1][-1] + 1)
    with np.errstate(all="ignore"):  # what a `where` leaves out may be nonsense
        _enter(s, joint)
        with s.where(_shapes_fit(s, rules, joint)):
            s.let("γ", "slenderness of the chord", "b_0 / (2 · t_0)")
            for i in braces:
                s.let(f"β_{i}", f"width ratio of brace {i}", f"b_{i} / b_0")
            rules.member_ranges(s, braces)
            with s.where(" & ".join(f"(β_{i} <= 1 + 1e-9)" for i in braces)):
                if s.live:
                    _check(s, rules, welding, faces, ends)
    return s


def _numbered(joint: Joint) -> list[range]:
    """The indices of each face's braces."""
    starts = np.cumsum([1, *map(len, joint.faces)]).tolist()
    return [range(*span) for span in pairwise(starts)]


def _runs_through(first: Tube, second: Tube) -> Value:
    """Where a chord's section changes, the stronger runs through the joint. Is it the first?"""
    return first.area * first.strength >= second.area * second.strength


def _check(s: Sheet, rules: Rules, welding: Welding, faces: list[range], ends: str) -> None:
    braces = range(1, faces[-1][-1] + 1)
    for face in faces:
        if len(face) > 1:
            lay_out(s, rules, welding, face)
    _bend_chord(s, rules, faces, ends)
    rules.prepare(s, braces, ends)
    for face in faces:
        for name, sense, sign in (("t", "pull", ""), ("c", "push", "−")):
            parts = " + ".join(f"max({sign}N_{i}, 0) · sin(θ_{i})" for i in face)
            s.let(f"P_{name}{face[0]}", f"{sense} of {_named(face)} on the chord", parts, "force")
    for face in faces:
        other = next((each for each in faces if each is not face), None)
        _share(s, rules, face, other)
        _resist(s, rules, face)
        _combine(s, rules, face)
        _shear_chord(s, rules, face, other, ends)


def _named(face: Sequence[int]) -> str:
    return f"brace{'s' * (len(face) > 1)} {', '.join(map(str, face))}"


def _enter(s: Sheet, joint: Joint) -> None:
    first, last = joint.chord[0], joint.chord[-1]
    chord = first.tube
    stronger = s.values["first_runs_through"] = _runs_through(chord, last.tube)
    if not np.all(stronger):
        chord = Tube(*(np.where(stronger, *both) for both in zip(chord, last.tube, strict=True)))
    _enter_tube(s, 0, "the chord", chord)
    s.given("E", "Young's modulus", chord.modulus, "stress")
    s.given("W_0", "the chord's elastic modulus", 2 * chord.inertia / chord.height, "modulus")
    s.values |= {"N_b": 0.0, "cold_formed": chord.cold_formed > 0}
    for end, bar in zip("ab", joint.chord, strict=False):
        s.given(f"N_{end}", f"force in chord bar {bar.name} (tension positive)", bar.force, "force")
        s.given(f"L_{end}", "its length", bar.length, "length")
        s.values[f"bar_{end}"] = bar
    for i, brace in enumerate((brace for face in joint.faces for brace in face), 1):
        _enter_tube(s, i, f"brace {i}, {brace.name}", brace.tube)
        s.given(f"L_{i}", "its length", brace.length, "length")
        s.given(f"α_{i}", "its angle from the chord's direction, a to b", brace.angle, "angle")
        s.given(f"θ_{i}", "its acute angle", np.minimum(brace.angle, np.pi - brace.angle), "angle")
        s.given(f"N_{i}", "its force", brace.force, "force")
    s.given("F", "load and reaction across the chord, towards brace 1", joint.load, "force")


def _enter_tube(s: Sheet, i: int, name: str, tube: Tube) -> None:
    s.values |= {f"round_{i}": np.asarray(tube.round) > 0, f"tube_{i}": tube}
    sides = f"{name}: width", "its depth, in the plane of the joint"
    if s.display and tube.round:
        s.aliases |= {f"b_{i}": f"d_{i}", f"h_{i}": f"d_{i}"}
        sides = (f"{name}: diameter",) * 2
    s.given(f"b_{i}", sides[0], tube.width, "length")
    s.given(f"h_{i}", sides[1], tube.height, "length")
    s.given(f"t_{i}", "its wall", tube.wall, "length")
    s.given(f"A_{i}", "its area", tube.area, "area")
    s.given(f"f_y{i}", "its yield stress", tube.strength, "stress")


def _shapes_fit(s: Sheet, rules: Rules, joint: Joint) -> Value:
    """A pairing without rules fails, so that an optimiser cannot escape into it."""
    fit: Value = np.True_
    for bar in joint.chord:
        fit = fit & (bar.tube.hollow > 0) & (bar.tube.round == s("round_0"))
    for brace in (brace for face in joint.faces for brace in face):
        alike = brace.tube.round == s("round_0")
        fit = fit & (brace.tube.hollow > 0)
        fit = fit & (alike | (rules.round_on_rectangular & (brace.tube.round > 0)))
    with s.where(~fit):
        s.check("u", "the rules do not cover these shapes together", "2", rules.title)
    return fit


def _bend_chord(s: Sheet, rules: Rules, faces: list[range], ends: str) -> None:
    s.values |= {"M_a": 0.0, "M_b": 0.0}
    couples = [
        f"e_{face[0]} · ({' + '.join(f'N_{i} · cos(α_{i})' for i in face)})"
        for face in faces
        if len(face) > 1
    ]
    if not couples:
        return
    moment = f"abs({' − '.join(couples)})"
    with s.where(f"{moment} > 0"):
        if not s.live:
            return
        s.let("M", "moment from the eccentricity", moment, "moment", rules.noding)
        for end in ends:
            bar = s.values[f"bar_{end}"]
            s.given(f"I_{end}", f"inertia of {bar.name}", bar.tube.inertia, "inertia")
        for end in ends:
            bar = s.values[f"bar_{end}"]
            meaning, alone = f"the part that {bar.name} takes", np.bool_(len(ends) == 1)
            if not rules.tension_shares_moment:
                alone = alone | s(f"(N_{end} < 0) & (max(N_a, N_b) >= 0)")
            with s.where(alone):
                s.let(f"M_{end}", meaning, "M", "moment", rules.noding)
            with s.where(~alone):
                part = f"M · (I_{end} / L_{end}) / (I_a / L_a + I_b / L_b)"
                s.let(f"M_{end}", meaning, part, "moment", rules.noding)
            elastic = 2 * bar.tube.inertia / bar.tube.height
            s.given(f"W_{end}", "its elastic modulus", elastic, "modulus")
            s.given(f"f_y{end}", "its yield stress", bar.tube.strength, "stress")
            capacity = np.where(bar.force < 0, bar.compression, bar.tension)
            s.given(f"N_R{end}", "its resistance as a member", capacity, "force")
            rules.chord_bending(s, end)


def _share(s: Sheet, rules: Rules, face: range, other: range | None) -> None:
    """Each brace's force is balanced by its neighbours (k), through the chord (x), or by the
    chord's own shear (y)."""
    f, clause = face[0], rules.sharing
    sense = f"sign(P_t{f} − P_c{f})"
    through = f"max({'−' * (f == 1)}F · {sense}, 0)"
    if other:
        through += f" + max((P_t{other[0]} − P_c{other[0]}) · {sense}, 0)"
    through = f"min({through}, abs(P_t{f} − P_c{f}))"
    s.let(f"P_X{f}", "what passes through the chord", through, "force", clause)
    together = np.logical_not(rules.acts_apart(s, face)) & (len(face) > 1)
    for i in face:
        s.values |= dict.fromkeys((f"k_{i}", f"x_{i}", f"y_{i}"), np.float64(0))
        for loaded, own, rest in ((f"N_{i} > 0", "t", "c"), (f"N_{i} < 0", "c", "t")):
            with s.where(loaded):
                with s.where(together):
                    balanced = f"min(P_{rest}{f} / P_{own}{f}, 1)"
                    s.let(f"k_{i}", f"share of brace {i} as a K joint", balanced, "", clause)
                crossing = f"min(P_X{f} / P_{own}{f}, max(1 − P_{rest}{f} / P_{own}{f}, 0))"
                s.let(f"x_{i}", f"share of brace {i} as an X joint", crossing, "", clause)
                left = f"1 − k_{i} − x_{i}" if np.any(together) else f"1 − x_{i}"
                s.let(f"y_{i}", f"share of brace {i} as a T or Y joint", left, "", clause)


def _resist(s: Sheet, rules: Rules, face: range) -> None:
    for i in face:
        with s.where(f"x_{i} + y_{i} > {_NOISE}"):
            rules.alone(s, i)
            with s.where(f"round_0 & (b_{i} <= b_0 − 2 · t_0)"):
                rules.round_punching(s, i, "YX")
    if len(face) == 1:
        return
    with s.where("round_0"), s.where(" | ".join(f"(k_{i} > 0)" for i in face)):
        _round_gap(s, face)
        rules.round_k(s, face)
        for i in face:
            beside = " | ".join(f"(g_{a}{b} >= 0)" for a, b in pairwise(face) if i in (a, b))
            with s.where(f"({beside}) & (b_{i} <= b_0 − 2 · t_0)"):
                rules.round_punching(s, i, "K")
    with s.where("~round_0"):
        for i, j in pairwise(face):
            for each in (i, j):
                with s.where(f"(g_{i}{j} >= 0) & (k_{each} > 0)"):
                    rules.rectangular_gap(s, each, face)
            for top, under, condition in overlaps(i, j):
                with s.where(condition):
                    rules.rectangular_overlap(s, top, under, face)


def _round_gap(s: Sheet, face: range) -> None:
    if len(face) == 2:
        s.let("g_K", "the gap that counts", f"g_{face[0]}{face[1]}", "length")
        for i in face:
            with s.where(f"N_{i} < 0"):
                s.let("d_K", "diameter of the brace in compression", f"b_{i}", "length")
        return
    i, j, k = face
    s.let("d_K", "mean diameter", f"(b_{i} + b_{j} + b_{k}) / 3", "length", "Table 7.6")
    with s.where(f"N_{i} · N_{k} < 0"):
        s.let("g_K", "gap between the outer braces, which oppose each other", f"g_{i}{k}", "length")
    with s.where(f"N_{i} · N_{k} >= 0"):
        s.let("g_K", "the larger gap", f"max(g_{i}{j}, g_{j}{k})", "length")


def _combine(s: Sheet, rules: Rules, face: range) -> None:
    on_face: dict[int, list[str]] = {i: [] for i in face}
    for i in face:
        terms, weakest = [], []
        for kind in "KYX":
            share, least = f"{kind.lower()}_{i}", f"N_{kind}{i}"
            with s.where(f"{share} > {_NOISE}"):
                if not (s.live and (modes := s.known(rules.modes[i, kind]))):
                    continue
                meaning = f"resistance of brace {i} as {kind}"
                s.let(least, meaning, _least(modes), "force", elsewhere=np.inf)
                terms.append(f"{share} / {least}")
                if shared := [mode for mode in modes if mode.endswith("_face")]:
                    on_face[i].append(f"{share} / {_least(shared)}")
                if s.display:
                    weakest.append((s(terms[-1]), min(modes, key=s)))
        if terms:
            mode, clause = s.note(max(weakest)[1]) if weakest else ("", "")
            with s.where(f"N_{i} != 0"):
                formula = f"abs(N_{i}) · ({' + '.join(terms)})"
                s.check(f"u_{i}", mode, formula, clause, f"abs(N_{i})")
    if len(face) == 1:
        return
    for name, sense, sign in (("t", "pull", ""), ("c", "push", "−")):
        loaded = " + ".join(f"1 · ({sign}N_{i} > 0)" for i in face)
        parts = [f"max({sign}N_{i}, 0) · ({' + '.join(on_face[i])})" for i in face if on_face[i]]
        if parts:
            with s.where(f"{loaded} > 1"):
                meaning = f"the chord's face under the braces that {sense} together"
                s.check(f"u_{name}{face[0]}", meaning, " + ".join(parts), rules.sharing)


def _least(symbols: list[str]) -> str:
    return f"min({', '.join(symbols)})" if len(symbols) > 1 else symbols[0]


def _shear_chord(s: Sheet, rules: Rules, face: range, other: range | None, ends: str) -> None:
    for i, j in pairwise(face):
        with s.where(f"(g_{i}{j} >= 0) & (~round_0 | {other is not None})"):
            shear = f"max({', '.join(f'abs(N_{k}) · sin(θ_{k})' for k in face)})"
            before = "".join(f" − N_{k} · cos(α_{k})" for k in face if k <= i)
            after = " + ".join(f"N_{k} · cos(α_{k})" for k in face if k >= j)
            axial = [f"abs(N_a{before})", f"abs({'N_b + ' * (len(ends) > 1)}{after})"]
            if other:
                shear += f" + min(P_t{other[0]}, P_c{other[0]})"
                axial += [f"abs(N_{end})" for end in ends]
            s.let(f"V_{i}{j}", "shear in the gap", shear, "force")
            s.let(f"N_0{i}{j}", "axial force in the gap", f"max({', '.join(axial)})", "force")
            rules.chord_in_gap(s, f"{i}{j}")
