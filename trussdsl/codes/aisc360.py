"""Available axial strength by ANSI/AISC 360-22, LRFD or ASD."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from trussdsl.arrays import Bools, Floats
from trussdsl.codes import elastic, ends
from trussdsl.codes.batch import OPEN, Batch, X, Y, batches
from trussdsl.codes.plates import Plate, effective_formula, effective_share, plates_of
from trussdsl.codes.resistances import UNCOVERED, Compression
from trussdsl.codes.sheet import BLANK, Sheet

# λr over √(E/Fy) of Table B4.1a, and c1 and c2 of Table E7.1.
_PLATES = {
    "wall": (1.40, 0.20, 1.38),
    "web": (1.49, 0.18, 1.31),
    "flange": (0.56, 0.22, 1.49),
    "stem": (0.75, 0.22, 1.49),
    "leg": (0.45, 0.22, 1.49),
}


def factor(batch: Batch, rupture: bool = False) -> tuple[float, str]:
    """From a nominal to an available strength; and how that is written after it."""
    phi, omega = (0.75, 2.0) if rupture else (0.90, 1.67)
    if batch.properties.code == "aisc360":
        return phi, f"·{phi:.2f}"
    return 1 / omega, f" / {omega:.2f}"


def tension(batch: Batch) -> Floats:
    put, fastened, (share, text) = batch.put, batch.properties.ends, factor(batch)
    yielding = share * batch.strength(batch.stresses.tension) * batch.area
    if fastened is None:
        return put("available strength in tension", f"Pt = Fy·A{text}", yielding, "force", "D2(a)")
    put("yielding of the gross section", f"Py = Fy·A{text}", yielding, "force", "D2(a)")
    share, text = factor(batch, rupture=True)
    net = ends.net_area(batch, fastened) * ends.shear_lag(batch, fastened)
    rupture = share * ends.ultimate(batch) * net
    put("rupture of the net section", f"Pu = Fu·An·U{text}", rupture, "force", "D2(b), D3")
    strength = np.minimum(yielding, rupture)
    return put("available strength in tension", "Pt = min(Py, Pu)", strength, "force", "D2")


def compression(batch: Batch) -> Compression:
    put, properties, (share, text) = batch.put, batch.properties, factor(batch)
    yield_stress = batch.strength(batch.stresses.compression)
    strain = yield_stress / batch.stiffness()
    code, factors = "AISC 360-22 LRFD", "phi = 0.90"
    if properties.code == "aisc360_asd":
        code, factors = "AISC 360-22 ASD", "omega = 1.67"
    checks = [f"tensile yielding (D2a) and compression (E1), with {factors}"]
    covered = stress_share = np.ones(len(strain))
    if properties.may_buckle:
        stress, covered = _elastic_stress(batch, strain, checks)
        ratio = yield_stress / stress
        stress_share = np.where(ratio <= 2.25, 0.658**ratio, 0.877 / np.maximum(ratio, 2.25))
        nominal = stress_share * yield_stress
        batch.sheet.pick(
            "nominal stress",
            "Fn",
            "stress",
            (ratio <= 2.25, nominal, "0.658^(Fy/Fe)·Fy", "(E3-2), as Fy/Fe ≤ 2.25"),
            (True, nominal, "0.877·Fe", "(E3-3), as Fy/Fe > 2.25"),
        )
    else:
        put("nominal stress, with no buckling", "Fn = Fy", yield_stress, "stress")
    plates, wall_ratio = plates_of(batch, "B4.1"), 0 * strain
    if batch.kind == "chs":
        slenderness = batch.size("height") / batch.size("thickness") * strain
        wall_ratio = slenderness / 0.45  # where E7.2 ends
        effective = np.minimum(1.0, 0.038 / np.maximum(slenderness, 0.11) + 2 / 3)
        slender, formula = effective < 1, "min(1, 0.038·E / (Fy·D/t) + 2/3)·A"
    else:
        effective = _effective_share(batch, plates, strain, stress_share, batch.sheet)
        slender = _effective_share(batch, plates, strain, 1 + 0 * strain, BLANK) < 1
        formula = effective_formula(plates)
    put("effective area", f"Ae = {formula}", effective * batch.area, "L2", "E7")
    strength = share * stress_share * yield_stress * effective * batch.area * covered
    if batch.sheet.shows(covered < 1):
        put("E5 covers no slenderness over 200 and no ratio of legs from 1.7", "kE5", covered)
        text += "·kE5"
    put("available strength in compression", f"Pc = Fn·Ae{text}", strength, "force", "E1")
    if properties.ends:
        checks.append("tensile rupture of the net section, with shear lag (D2b, D3)")
    fates = {
        "left out as round tubes with D/t over 0.45 E/Fy": wall_ratio > 1,
        "slender, reduced to the effective area in compression (E7)": slender & (wall_ratio <= 1),
    }
    sentences = tuple(f"{code}: {check}" for check in checks)
    return Compression(strength, stress_share < 1, wall_ratio, sentences, fates)


def stub_strength(batch: Batch) -> Floats:
    """Pns of C2.3."""
    stub = replace(
        batch.properties,
        buckling="none",
        catalogue=replace(batch.properties.catalogue, sections=tuple(batch.sections)),
    )
    return compression(next(batches(stub, np.ones(1), None))).capacity / factor(batch)[0]


def _elastic_stress(batch: Batch, strain: Floats, checks: list[str]) -> tuple[Floats, Floats]:
    """Fe, and the share of the strength that counts: next to none where E5 does not apply."""
    loads = [elastic.euler_load(batch, axis) for axis in (X, Y)]
    symbols = [elastic.critical_symbol(batch, name) for name in batch.names]
    checks.append("flexural buckling (E3)")
    if batch.kind == "double_angle":
        _join_pair(batch, loads, symbols, checks)
    twists = _twists(batch, strain)
    if twists.any():
        twisted = elastic.twisting_load(batch, loads, symbols, "E4")
        loads.append(np.where(twists, twisted, np.inf))
        symbols.append("PeTF")
        of = "thin angles" if batch.kind == "angle" else "open sections"
        checks.append(f"flexural-torsional buckling of {of} (E4)")
    # One curve serves every mode, so the lowest elastic stress governs.
    stress = np.min(np.broadcast_arrays(*loads), axis=0) / batch.area
    formula = f"min({', '.join(symbols)}) / A" if batch.names[X] else "Pe / A"
    if batch.by_one_leg:
        checks.append("single angles loaded through one leg, as web members (E5a)")
        batch.put("elastic stress if loaded centrally", f"Fe0 = {formula}", stress, "stress")
        return _by_one_leg(batch, stress, twists)
    stress = batch.put("elastic buckling stress", f"Fe = {formula}", stress, "stress", "E3, E4")
    return stress, np.ones(len(strain))


def _twists(batch: Batch, strain: Floats) -> Bools:
    """Where E4 applies."""
    if batch.kind == "angle":
        return batch.size("height") / batch.size("thickness") * np.sqrt(strain) > 0.71
    if batch.kind == "i":
        return batch.twisting_length() > batch.lengths[Y] * (1 + 1e-9)
    return np.array(batch.kind in OPEN)


def _join_pair(batch: Batch, loads: list[Floats], symbols: list[str], checks: list[str]) -> None:
    """Lowers the load about the axis of symmetry, and adds one for each angle by itself."""
    put = batch.put
    if batch.properties.connectors is None:
        checks.append(
            "double angles are ASSUMED joined by welds or pretensioned bolts, at most 40 ri and "
            "3/4 of the bar's slenderness times ri apart (E6); set `connectors` to check fewer"
        )
        slenderness = np.pi * np.sqrt(batch.modulus * batch.area / np.minimum(*loads))
        spacing = elastic.least_gyration(batch) * np.minimum(40, 0.75 * slenderness)
        equation = "a = ri·min(40, 0.75·π·√(E·A / min(Pex, Pey)))"
        put("greatest spacing of connectors, assumed kept", equation, spacing, "L", "E6")
        return
    checks.append("double angles with connectors that are welded or pretensioned (E6)")
    between, unit = elastic.connector_slenderness(batch), np.pi**2 * batch.modulus * batch.area
    loads[Y] = batch.sheet.pick(
        "Euler load of the built-up member",
        "Pem",
        "force",
        (between <= 40, loads[Y], "Pey", "(E6-2a), as a/ri ≤ 40"),
        (
            True,
            1 / (1 / loads[Y] + (0.5 * between) ** 2 / unit),
            "1 / (1/Pey + (0.5·λa)² / (π²·E·A))",
            "(E6-2b)",
        ),
    )
    symbols[Y] = "Pem"
    meaning, equation = "load at a slenderness of which λa is 3/4", "Pea = π²·E·A / (λa / 0.75)²"
    loads.append(put(meaning, equation, unit / (between / 0.75) ** 2, "force", "E6.2(a)"))
    symbols.append("Pea")


def _by_one_leg(batch: Batch, central: Floats, twists: Bools) -> tuple[Floats, Floats]:
    put, fastened = batch.put, batch.properties.ends
    short = fastened is not None and fastened.connected == "short_leg" and not batch.equal_angles
    length, loose = elastic.web_length(batch)
    plain = length / elastic.leg_gyration(batch, X if short else Y, "ra")
    slenderness = batch.sheet.pick(
        "effective slenderness",
        "λ5" if short else "λe",
        "",
        (plain <= 80, 72 + 0.75 * plain, "72 + 0.75·Lj/ra", "(E5-1), as Lj/ra ≤ 80"),
        (True, 32 + 1.25 * plain, "32 + 1.25·Lj/ra", "(E5-2), as Lj/ra > 80"),
    )
    legs = batch.size("height") / batch.size("width")
    if short:
        least = 0.95 * length / np.sqrt(batch.inertias[Y] / batch.area)
        slenderness = np.maximum(slenderness + 4 * (legs**2 - 1), least)
        equation = "λe = max(λ5 + 4·((h/b)² − 1), 0.95·Lj / √(Iz/A))"
        put("with the short leg connected", equation, slenderness, "", "E5(a)(2)")
    stress = np.pi**2 * batch.modulus / slenderness**2
    stress = batch.sheet.pick(
        "elastic buckling stress",
        "Fe",
        "stress",
        (loose | twists, np.minimum(stress, central), "min(π²·E / λe², Fe0)", "(E3-4), E5"),
        (True, stress, "π²·E / λe²", "(E3-4)"),
    )
    return stress, np.where((slenderness <= 200) & (legs < 1.7), 1.0, UNCOVERED)


def _effective_share(
    batch: Batch, plates: list[Plate], strain: Floats, stress_share: Floats, sheet: Sheet
) -> Floats:
    """Ae/Ag by E7.1, at a stress of `stress_share` times the yield stress."""
    kept = []
    for plate in plates:
        (limit, c1, c2), i = _PLATES[plate.kind], plate.mark
        excess = plate.ratio / (limit / np.sqrt(strain)) * np.sqrt(stress_share)
        equation = f"x{i} = c{i}/{plate.t} / ({limit}·√(E/Fn))"
        sheet.put(
            f"its slenderness over the limit, for {plate.name}",
            equation,
            excess,
            "",
            "Table B4.1a, E7.1",
        )
        root = c2 / np.maximum(excess, 1.0)  # √(Fel/Fn), with Fel by (E7-5)
        formula = f"min(1, (1 − {c1}·{c2}/x{i})·{c2}/x{i})"
        reduced = True, np.minimum(1.0, (1 - c1 * root) * root), formula, "(E7-3), Table E7.1"
        whole = excess <= 1, 1.0, "1", "(E7-2)"
        kept.append(sheet.pick("effective share of that width", f"ρ{i}", "", whole, reduced))
    return effective_share(batch, plates, kept)
