"""Resistance in tension by EN 1993-1-1:2005, with the ends of angles by EN 1993-1-8:2005."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.codes import ends
from trussdsl.codes.batch import Batch
from trussdsl.codes.en1993_sections import partial_factor
from trussdsl.model.members import Ends


def tension(batch: Batch) -> Floats:
    put, properties, fastened = batch.put, batch.properties, batch.properties.ends
    strength, gamma = batch.strength(batch.stresses.tension), partial_factor(batch, 0)
    if fastened is None:
        plastic = batch.area * strength / gamma
        return put("resistance in tension", "Nt,Rd = A·fy / γM0", plastic, "force", "6.2.3(2)a")
    plastic = put(
        "gross section", "Npl,Rd = A·fy / γM0", batch.area * strength / gamma, "force", "6.2.3(2)a"
    )
    net = ends.net_area(batch, fastened)
    by_leg = "angle" in batch.kind and fastened.connected != "all"
    area = "An"
    if idle := idle_area(batch):
        area, net = "Ans", np.maximum(net - idle[0], 1e-3 * batch.area)
        meaning = "that of an equal angle of the short leg"
        equation = f"Ans = max(An − {idle[1]}, 0.001·A)"
        put(meaning, equation, net, "L2", "EN 1993-1-8 3.10.3, 4.13")
    if not fastened.bolts and (by_leg or fastened.connected == "all"):
        end = net * strength / gamma
        formula = f"{area}·fy / γM0"
        clause = "EN 1993-1-8 4.13" * by_leg
    else:
        if by_leg and fastened.bolt_lines == 1:
            effective, formula = _one_line(batch, fastened, net, area)
            clause = "EN 1993-1-8 3.10.3"
        else:
            effective, formula = 0.9 * ends.shear_lag(batch, fastened) * net, f"0.9·U·{area}"
            clause = "6.2.3(2)b"
        factor = put("partial factor for fracture", "γM2", properties.gamma_m2)
        end, formula = effective * ends.ultimate(batch) / factor, f"{formula}·fu / γM2"
    put("net section", f"Nu,Rd = {formula}", end, "force", clause)
    resistance = np.minimum(plastic, end)
    return put(
        "resistance in tension", "Nt,Rd = min(Npl,Rd, Nu,Rd)", resistance, "force", "6.2.3(2)"
    )


def idle_area(batch: Batch) -> tuple[Floats, str] | None:
    """What angles fastened by their short legs have more than equal ones, and its formula."""
    connected = batch.properties.ends and batch.properties.ends.connected
    if (batch.kind, connected) not in (("angle", "short_leg"), ("double_angle", "leg")):
        return None
    excess = (batch.size("height") - batch.size("width")) * batch.size("thickness")
    if batch.kind == "angle":
        return excess, "(h − b)·t"
    return (2 * np.maximum(-excess, 0.0), "2·(b − h)·t") if (excess < 0).any() else None


def _one_line(batch: Batch, fastened: Ends, net: Floats, area: str) -> tuple[Floats, str]:
    """The effective area of angles with one line of bolts in one leg, and its formula."""
    hole = ends.hole(batch.properties, fastened)
    if fastened.bolts == 1:
        edge = batch.put(
            "edge distance, the least allowed",
            "e2 = 1.2·d0",
            1.2 * hole,
            "L",
            "EN 1993-1-8 Table 3.3",
        )
        count = 2 if batch.kind == "angle" else 4
        return count * (edge - hole / 2) * batch.size("thickness"), f"{count}·(e2 − 0.5·d0)·t"
    pitch = batch.put("pitch", "p1", fastened.bolt_pitch, "L")
    least = 0.4 if fastened.bolts == 2 else 0.5
    beta = float(np.interp(pitch / hole, [2.5, 5.0], [least, 0.7]))
    equation = f"β = {least} + {0.7 - least:.1f}·min(1, max(0, p1/d0 / 2.5 − 1))"
    batch.put("reduction for the eccentricity", equation, beta, "", "EN 1993-1-8 Table 3.8")
    return beta * net, f"β·{area}"
