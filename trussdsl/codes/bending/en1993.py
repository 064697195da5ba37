"""EN 1993-1-1:2005: 6.2.9, 6.3.2.2 and 6.3.3, with the factors of annex B for Cm = 1."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Bools, Floats
from trussdsl.codes import en1993
from trussdsl.codes.batch import LOPSIDED, Batch, X, Y
from trussdsl.codes.bending.demand import Demand, Rule, Tables
from trussdsl.codes.elastic import is_wide, lateral_torsional_moment, wide_critical_moment
from trussdsl.codes.en1993_sections import (
    IMPERFECTIONS,
    Classified,
    effective_modulus,
    partial_factor,
)
from trussdsl.codes.en1993_tension import tension
from trussdsl.codes.plates import plastic_modulus
from trussdsl.codes.resistances import UNCOVERED
from trussdsl.codes.sheet import Sheet


def _tables(batch: Batch) -> Tables:
    put, strut = batch.put, en1993.strut(batch)
    section, stress = strut.section, batch.stresses.compression
    plastic = (section.grade <= 2) & (batch.kind not in LOPSIDED)
    moduli = [_modulus(batch, section, plastic, axis) for axis in (X, Y)]
    gamma_m0, gamma_m1 = (partial_factor(batch, number) for number in (0, 1))
    tables = {"pull": tension(batch), "squash": section.area * stress / gamma_m0}
    if batch.kind in LOPSIDED:  # whose resistance has the moment of a shifted centroid in it
        tables["squash"] = strut.compression.capacity
    put(
        "axial resistance of the section" + ", taken as the member's" * (batch.kind in LOPSIDED),
        "Ns = " + ("NRd" if batch.kind in LOPSIDED else "Nc,Rd"),
        tables["squash"],
        "force",
    )
    lateral = _lateral_reduction(batch, moduli[X] * stress)
    wide = batch.properties.may_buckle and bool(is_wide(batch).any())
    across = _wide_reduction(batch, moduli[Y] * stress) if wide else np.array(1.0)
    symbols = "χLT·", "χLT2·" * wide
    for i, (modulus, chi) in enumerate(zip(moduli, (lateral, across), strict=True), 1):
        about, moment = f"about {batch.letters[i - 1]}", modulus * stress
        tables[f"section{i}"] = put(
            f"resistance of the section {about}",
            f"Mc{i} = W{i}·fy / γM0",
            moment / gamma_m0,
            "moment",
            "6.2.5",
        )
        equation = f"Mb{i} = {symbols[i - 1]}W{i}·fy / γM1"
        tables[f"member{i}"] = put(
            f"resistance of the member {about}",
            equation,
            chi * moment / gamma_m1,
            "moment",
            "6.3.2.1, 6.3.3",
        )
    return tables | _section_factors(batch, plastic) | _member_factors(batch, strut, plastic)


def _modulus(batch: Batch, section: Classified, plastic: Bools, axis: int) -> Floats:
    name, effective = batch.letters[axis], effective_modulus(batch, section, axis)
    thin_web = np.array(False)
    if section.plates and not section.plates[axis].is_outstand:
        thin_web = section.plates[axis].ratio > 124 * section.epsilon
    return batch.sheet.pick(
        f"section modulus about {name}",
        f"W{axis + 1}",
        "L3",
        (
            thin_web,
            UNCOVERED * effective,
            f"{UNCOVERED}·Weff,{name}",
            "a web of class 4 in bending is not covered",
        ),
        (
            plastic,
            plastic_modulus(batch, axis) if plastic.any() else 0.0,
            f"Wpl,{name}",
            "Table 6.7",
        ),
        (section.grade == 4, effective, f"Weff,{name}", "Table 6.7"),
        (True, effective, f"Wel,{name}", "Table 6.7"),
    )


def _lateral_reduction(batch: Batch, moment: Floats) -> Floats:
    put, meaning = batch.put, "reduction for lateral-torsional buckling"
    stable = np.array(True)
    if batch.properties.may_buckle and batch.kind not in ("chs", "round"):
        stable = (batch.kind == "rhs") & (batch.size("height") == batch.size("width"))
    if stable.all():
        return put(meaning, "χLT = 1", np.array(1.0), "", "6.3.2.1(2)")
    slenderness = np.sqrt(moment / lateral_torsional_moment(batch, "6.3.2.2(2), with C1 = 1"))
    put("its slenderness", "λL = √(W1·fy / Mcr)", slenderness, "", "6.3.2.2")
    alpha = np.array(IMPERFECTIONS["d"])
    if batch.kind == "i":
        alpha = np.where(
            batch.size("height") <= 2 * batch.size("width"), IMPERFECTIONS["a"], IMPERFECTIONS["b"]
        )
    put("its imperfection factor", "αL", alpha, "", "Tables 6.3 and 6.4")
    chi = en1993.reduction(batch, "L", slenderness, alpha, "L", "(6.56)")
    stocky = stable | (slenderness <= 0.4), 1.0, "1", "6.3.2.2(4), as λL ≤ 0.4"
    return batch.sheet.pick(meaning, "χLT", "", stocky, (True, chi, "χL", "6.3.2.2"))


def _wide_reduction(batch: Batch, moment: Floats) -> Floats:
    slenderness = np.sqrt(moment / wide_critical_moment(batch, "6.3.2.2(2), with C1 = 1"))
    batch.put("its slenderness", "λL2 = √(W2·fy / Mcr2)", slenderness, "", "6.3.2.2")
    alpha = batch.put("its imperfection factor", "αL", IMPERFECTIONS["d"], "", "Table 6.4")
    chi = en1993.reduction(batch, "L2", slenderness, alpha, "L", "(6.56)")
    stocky = ~is_wide(batch) | (slenderness <= 0.4), 1.0, "1", "6.3.2.2(4), as λL2 ≤ 0.4"
    meaning = f"reduction for lateral-torsional buckling about {batch.letters[Y]}"
    return batch.sheet.pick(meaning, "χLT2", "", stocky, (True, chi, "χL2", "6.3.2.2"))


def _section_factors(batch: Batch, plastic: Bools) -> dict[str, Floats]:
    """The section bears n^p + q·m ≤ 1 and m ≤ 1."""
    pick, relief, formula, clause = batch.sheet.pick, np.array(1.0), "1", "(6.2)"
    if batch.kind in ("i", "rhs"):
        sides = ("width", "flange", "b·tf") if batch.kind == "i" else ("height", "thickness", "h·t")
        web = 1 - 2 * batch.size(sides[0]) * batch.size(sides[1]) / batch.area
        relief = 1 - np.clip(web, 0, 0.5) / 2
        formula = f"1 − min(0.5, max(0, 1 − 2·{sides[2]} / A))/2"
        clause = "6.2.9.1(5)"
    linear = True, 1.0, "1", "(6.2)"
    return {
        "relief": pick(
            "factor on the moments in the section",
            "q",
            "",
            (plastic, relief, formula, clause),
            linear,
        ),
        "power": pick(
            "power of the axial term",
            "p",
            "",
            (plastic & (batch.kind == "chs"), 1.7, "1.7", "6.2.9.1(6)"),
            linear,
        ),
    }


def _member_factors(batch: Batch, strut: en1993.Strut, plastic: Bools) -> dict[str, Floats]:
    """Annex B as k11 = 1 + a1·n1, k22 = 1 + a2·n2, k12 = b1·k22 and k21 = b2·k11 + b3 − b4·n2."""
    put, pick, modes, table = batch.put, batch.sheet.pick, strut.modes, "Table B.1"
    squash = strut.section.area * batch.stresses.compression / batch.properties.gamma_m1
    factors, slendernesses = {}, []
    for i, own in enumerate((modes[:1], modes[1:]), 1):
        about = f"about {batch.letters[i - 1]}"
        own = modes if batch.kind in LOPSIDED else own
        force, formula, slenderness, worst = strut.compression.capacity, "NRd", np.array(0.0), "0"
        if own:
            slenderness = np.max(np.broadcast_arrays(*(mode.slenderness for mode in own)), axis=0)
            worst = (
                f"max({', '.join(f'λ{mode.name}' for mode in own)})"
                if own[1:]
                else f"λ{own[0].name}"
            )
        if own and batch.kind not in LOPSIDED:
            force = np.min(np.broadcast_arrays(*(mode.reduction for mode in own)), axis=0) * squash
            formula = worst.replace("λ", "χ").replace("max", "min") + "·Aeff·fy / γM1"
        factors[f"buckling{i}"] = put(
            f"buckling resistance {about}", f"Nb{i} = {formula}", force, "force", "6.3.3"
        )
        slenderness = put(
            "its slenderness, up to 1", f"λ{i} = min(1, {worst})", np.minimum(slenderness, 1.0)
        )
        rise, text = slenderness - 0.2, f"λ{i} − 0.2"
        if batch.kind == "i" and i == 2:
            rise, text = 2 * slenderness - 0.6, "2·λ2 − 0.6"
        factors[f"a{i}"] = pick(
            f"growth of the moment {about}",
            f"a{i}",
            "",
            (plastic, np.maximum(rise, 0.0), f"max(0, {text})", table),
            (True, 0.6 * slenderness, f"0.6·λ{i}", table),
        )
        slendernesses.append(slenderness)
    twists, closed = batch.kind == "i" and bool(modes), batch.kind == "rhs"
    crossed = np.where(plastic, 0.6, 0.8) if closed else np.array(float(not twists))
    drop = twists * np.where(plastic, 0.1, 0.05) / 0.75 * slendernesses[Y]
    meaning = "coefficient for the moment about the other axis"
    table = "Table B.2" if twists else table
    return factors | {
        "b1": put(
            meaning, "b1", np.where(plastic & (batch.kind in ("i", "rhs")), 0.6, 1.0), "", table
        ),
        "b2": put(meaning, "b2", crossed, "", table),
        "b3": put(meaning, "b3", np.array(float(twists)), "", table),
        "b4": pick(
            meaning,
            "b4",
            "",
            (not twists, drop, "0", table),
            (plastic, drop, "0.1·λ2 / 0.75", table),
            (True, drop, "0.05·λ2 / 0.75", table),
        ),
    }


def _uses(tables: Tables, demand: Demand, sheet: Sheet, names: tuple[str, str]) -> Floats:
    put, both, text, (first, second) = sheet.put, demand.both, demand.text, demand.moments
    axial = np.maximum(demand.pull / tables["pull"], demand.push / tables["squash"])
    put("axial share of the section", "n = max(Nt/Nt,Rd, Nc/Ns)", axial)
    bent = both(first / tables["section1"], second / tables["section2"])
    put("the moments' share of it", f"ms = {text('M1/Mc1', 'M2/Mc2')}", bent)
    section = np.maximum(axial ** tables["power"] + tables["relief"] * bent, bent)
    put("the section", "us = max(n^p + q·ms, ms)", section, "", "6.2.9")
    n1, n2 = (
        put(
            f"axial share about {names[i - 1]}",
            f"n{i} = Nc / Nb{i}",
            demand.push / tables[f"buckling{i}"],
        )
        for i in (1, 2)
    )
    meaning, annex = "interaction factor", "annex B, with Cm = 1"
    k11 = put(meaning, "k11 = 1 + a1·n1", 1 + tables["a1"] * n1, "", annex)
    k22 = put(meaning, "k22 = 1 + a2·n2", 1 + tables["a2"] * n2, "", annex)
    k12 = put(meaning, "k12 = b1·k22", tables["b1"] * k22, "", annex)
    k21 = tables["b2"] * k11 + tables["b3"] - tables["b4"] * np.minimum(n2, 1.0)
    put(meaning, "k21 = b2·k11 + b3 − b4·min(n2, 1)", k21, "", annex)
    m1, m2 = first / tables["member1"], second / tables["member2"]
    turned = ", with the moment turned the worst way" * bool(np.all(demand.turns))
    u1 = put(
        f"the member about {names[X]}{turned}",
        f"u1 = n1 + {text('k11·M1/Mb1', 'k12·M2/Mb2')}",
        n1 + both(k11 * m1, k12 * m2),
        "",
        "(6.61)",
    )
    u2 = put(
        f"the member about {names[Y]}{turned}",
        f"u2 = n2 + {text('k21·M1/Mb1', 'k22·M2/Mb2')}",
        n2 + both(k21 * m1, k22 * m2),
        "",
        "(6.62)",
    )
    return put("the greatest", "u = max(us, u1, u2)", np.maximum(section, np.maximum(u1, u2)))


RULE = Rule(_tables, _uses, "EN 1993-1-1 6.2.9, 6.3.2 and 6.3.3")
