"""Elastic buckling of a perfect bar: by bending, by twisting, and by both at once."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Bools, Floats
from trussdsl.codes.batch import Batch, X, Y

_POISSON = 0.3


def critical_symbol(batch: Batch, name: str) -> str:
    return f"Pe{name}" if batch.is_aisc else f"Ncr,{name}".rstrip(",")


def euler_load(batch: Batch, axis: int) -> Floats:
    modulus, inertia, length = batch.stiffness(), batch.inertia(axis), batch.length(axis)
    name = batch.names[axis]
    equation = f"{critical_symbol(batch, name)} = π²·E·I{name} / Lc{name}²"
    load = np.pi**2 * modulus / length**2 * inertia
    return batch.put(f"Euler load{batch.about(axis)}", equation, load, "force")


def amplifying_load(batch: Batch, axis: int, symbol: str) -> Floats:
    """The Euler load by which a moment about this axis grows; infinite if the bar cannot buckle."""
    equation, load = symbol, np.array(np.inf)
    if batch.properties.may_buckle:
        equation += f" = {critical_symbol(batch, batch.names[axis])}"
        load = euler_load(batch, axis)
    return batch.put(f"critical load about {batch.letters[axis]}", equation, load, "force")


def shear_modulus(batch: Batch) -> Floats:
    modulus = batch.stiffness() / (2 * (1 + _POISSON))
    return batch.put("shear modulus", "G = E / 2.6", modulus, "stress")


def torsion_constant(batch: Batch) -> Floats:
    if batch.kind == "angle":  # its fillet would add stiffness
        constant = batch.area * batch.size("thickness") ** 2 / 3
        return batch.put("torsion constant", "J = A·t² / 3", constant, "L4")
    return batch.put("torsion constant", "J", batch.profile("torsion"), "L4")


def warping_constant(batch: Batch) -> Floats:
    return batch.put("warping constant", "Cw", batch.profile("warping"), "L6")


def twisting_load(batch: Batch, flexural: list[Floats], symbols: list[str], clause: str) -> Floats:
    """Of an open section, from its loads for bending about each axis. Its symbol ends in TF."""
    put, (x, y) = batch.put, batch.names
    torsional, both = critical_symbol(batch, "T"), critical_symbol(batch, "TF")
    if batch.kind == "angle":
        return _of_angle(batch, flexural, clause)
    axis = X if batch.kind == "channel" else Y  # of symmetry, along which the shear centre lies
    offset = batch.given("from the centroid to the shear centre", "s0", "shear_centre", axis, "L")
    polar = offset**2 + batch.inertias.sum(axis=0) / batch.area
    put("polar radius about the shear centre", f"r0 = √(s0² + (I{x} + I{y})/A)", polar**0.5, "L")
    stiffness, formula = shear_modulus(batch) * torsion_constant(batch), "G·J"
    if batch.kind in ("i", "channel"):  # the others have next to no warping stiffness
        warping = np.pi**2 * batch.modulus * warping_constant(batch) / batch.twisting_length() ** 2
        stiffness, formula = stiffness + warping, "(G·J + π²·E·Cw / LT²)"
    load = put(
        "torsional load", f"{torsional} = {formula} / r0²", stiffness / polar, "force", clause
    )
    if batch.kind == "i":
        return put("load at which it twists", f"{both} = {torsional}", load, "force", clause)
    return _coupled(batch, flexural[axis], symbols[axis], load, offset**2 / polar, clause)


def _coupled(
    batch: Batch, flexural: Floats, f: str, torsional: Floats, coupling: Floats, clause: str
) -> Floats:
    t, both = critical_symbol(batch, "T"), critical_symbol(batch, "TF")
    root = np.sqrt((flexural - torsional) ** 2 + 4 * flexural * torsional * coupling)
    equation = f"{both} = 2·{f}·{t} / ({f} + {t} + √(({f} − {t})² + 4·{f}·{t}·(s0/r0)²))"
    load = 2 * flexural * torsional / (flexural + torsional + root)
    return batch.put("flexural-torsional load", equation, load, "force", clause)


def _of_angle(batch: Batch, flexural: list[Floats], clause: str) -> Floats:
    put, angle, (u, v) = batch.put, batch.angle, batch.names
    offsets = angle.shear_centre
    polar = offsets[X] ** 2 + offsets[Y] ** 2 + sum(angle.principal) / angle.area
    put("polar radius about the shear centre, with square corners", "r0", polar**0.5, "L")
    torsional = shear_modulus(batch) * torsion_constant(batch) / polar
    put("torsional load", f"{critical_symbol(batch, 'T')} = G·J / r0²", torsional, "force", clause)
    if batch.equal_angles:
        put("from the centroid to the shear centre", "s0", np.abs(offsets[X]), "L")
        squared = angle.principal[X] / angle.area
        put(f"radius of gyration about {u}, with square corners", "i0", squared**0.5, "L")
        load = np.pi**2 * batch.modulus / batch.lengths[X] ** 2 * batch.area * squared
        put("Euler load with that radius", f"N0 = π²·E·A·i0² / Lc{u}²", load, "force")
        return _coupled(batch, load, "N0", torsional, offsets[X] ** 2 / polar, clause)
    loads = np.stack(np.broadcast_arrays(*flexural, torsional), axis=-1)
    coupling = np.tile(np.eye(3), (len(polar), 1, 1))
    for axis, name in enumerate((u, v)):
        offset = put(f"to the shear centre along {name}", f"s{name}", np.abs(offsets[axis]), "L")
        coupling[:, axis, 2] = coupling[:, 2, axis] = offset / polar**0.5
    scaled = coupling / np.sqrt(loads[..., None] * loads[..., None, :])
    pu, pv, pt, both = (critical_symbol(batch, name) for name in (u, v, "T", "TF"))
    meaning = (
        f"flexural-torsional load: the least root N of (N − {pu})(N − {pv})(N − {pt})·r0² "
        f"= N²·((N − {pv})·s{u}² + (N − {pu})·s{v}²)"
    )
    return put(meaning, both, 1 / np.linalg.eigvalsh(scaled)[..., -1], "force", clause)


def connector_slenderness(batch: Batch) -> Floats:
    """Of one angle of a pair between the given number of connectors."""
    gyration = least_gyration(batch)
    count = batch.put("connectors between the ends", "nc", batch.properties.connectors or 0)
    spacing = batch.put("length of the bar", "L", batch.own, "L") / (count + 1)
    batch.put("their spacing", "a = L / (nc + 1)", spacing, "L")
    return batch.put("slenderness between them", "λa = a / ri", spacing / gyration)


def least_gyration(batch: Batch) -> Floats:
    gyration = np.sqrt(batch.angle.principal[Y] / batch.angle.area)
    return batch.put("least radius of gyration of one angle", "ri", gyration, "L")


def leg_gyration(batch: Batch, axis: int, symbol: str) -> Floats:
    """Of a single angle, about the axis along its width (X) or its height (Y)."""
    squared = batch.angle.geometric[axis] / batch.angle.area
    if all(section.profile for section in batch.sections):
        squared = batch.profile("inertias")[axis] / batch.area
    meaning = f"radius of gyration about the axis along {'bh'[axis]}"
    return batch.put(meaning, symbol, np.sqrt(squared), "L")


def web_length(batch: Batch) -> tuple[Floats, Bools]:
    """For the rules on angles held by one leg, which have the ends' fixity in them already.

    And where the bar spans further than its own length, so that it may lack that fixity.
    """
    length = np.maximum(batch.sideways, np.maximum(*batch.lengths))
    loose = length > batch.own * (1 + 1e-9)
    return batch.put("length between work points, with no factor under 1", "Lj", length, "L"), loose


def lateral_torsional_moment(batch: Batch, clause: str) -> Floats:
    """Under a uniform moment about X, in its worse sense."""
    put, modulus, y = batch.put, batch.stiffness(), batch.names[Y]
    inertia, torsion, length = batch.inertia(Y), torsion_constant(batch), unbraced_length(batch)
    if batch.kind == "angle":
        t, gyration = batch.size("thickness"), np.sqrt(inertia / batch.area)
        put("least radius of gyration", f"r{y} = √(I{y} / A)", gyration, "L")
        beta = put("monosymmetry", "βw", batch.angle.monosymmetry * (not batch.equal_angles), "L")
        lean = put("its effect", f"B = 4.4·βw·r{y} / (Lb·t)", 4.4 * beta * gyration / (length * t))
        moment = 9 * modulus * batch.area * gyration * t / (8 * length) / (np.hypot(1, lean) + lean)
        formula = f"9·E·A·r{y}·t / (8·Lb)·(√(1 + B²) − B)"
    elif batch.kind in ("tee", "double_angle"):
        lean = 2.3 * batch.size("height") / length * np.sqrt(inertia / torsion)
        put("effect of a stem in compression", f"B = 2.3·h / Lb·√(I{y} / J)", lean)
        moment = 1.95 * modulus / length * np.sqrt(inertia * torsion) / (np.hypot(1, lean) + lean)
        formula = f"1.95·E / Lb·√(I{y}·J)·(√(1 + B²) − B)"
    else:
        twist = (
            shear_modulus(batch) * torsion
            + np.pi**2 * modulus * warping_constant(batch) / length**2
        )
        moment = np.pi / length * np.sqrt(modulus * inertia * twist)
        formula = f"π / Lb·√(E·I{y}·(G·J + π²·E·Cw / Lb²))"
    return put("elastic critical moment", f"Mcr = {formula}", np.asarray(moment), "moment", clause)


def is_wide(batch: Batch) -> Bools:
    """Tees and pairs whose strong axis is that of symmetry, so that a moment about it tips them."""
    may_be = batch.kind in ("tee", "double_angle")
    return np.asarray((batch.inertias[Y] > batch.inertias[X]) & may_be)


def wide_critical_moment(batch: Batch, clause: str) -> Floats:
    """Of such a section, under a uniform moment about Y. Its symbol is Mcr2."""
    x, length = batch.names[X], np.maximum(batch.length(X), batch.twisting_length())
    batch.put(f"unbraced length about {x}", f"Lb2 = max(Lc{x}, LT)", length, "L")
    stiffness = batch.modulus * batch.inertia(X) * shear_modulus(batch) * torsion_constant(batch)
    meaning = f"elastic critical moment about {batch.names[Y]}"
    equation = f"Mcr2 = π / Lb2·√(E·I{x}·G·J)"
    return batch.put(meaning, equation, np.pi / length * np.sqrt(stiffness), "moment", clause)


def unbraced_length(batch: Batch) -> Floats:
    length = np.maximum(batch.length(Y), batch.twisting_length())
    return batch.put("unbraced length", f"Lb = max(Lc{batch.names[Y]}, LT)", length, "L")
