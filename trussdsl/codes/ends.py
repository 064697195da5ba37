"""What both codes need to know of a bar's ends: holes, net areas and shear lag."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.codes.batch import Batch, X, Y
from trussdsl.diagnostics import input_error
from trussdsl.model.members import BarProperties, Ends

_INCH, _MM = 0.0254, 1e-3
_SLACK = 1 + 1e-9

# By kind of shape, with "" for an unknown one.
_CONNECTIONS = {
    "angle": ("leg", "short_leg", "all"),
    "double_angle": ("leg", "all"),
    "i": ("flange", "web", "all"),
    "tee": ("flange", "web", "all"),
    "channel": ("flange", "web", "all"),
    "chs": ("slot", "all"),
    "rhs": ("slot", "all"),
    "round": ("all",),
    "": ("all",),
}


class _Flat(NamedTuple):
    """Like parts of a section that are fastened."""

    number: int
    room: Floats  # its width clear of the other parts
    thickness: Floats
    t: str  # the symbol of that
    free_edges: int


def described(ends: Ends) -> str:
    where = {"all": "every part", "slot": "a gusset in slots", "short_leg": "the short leg"}
    how = f"bolted, {ends.bolt_lines} × {ends.bolts} bolts," if ends.bolts else "welded"
    return f"{how} by {where.get(ends.connected, f'the {ends.connected}')}"


def require_checkable(batch: Batch, ends: Ends) -> None:
    properties, name = batch.properties, batch.sections[0].name
    allowed = _CONNECTIONS[batch.kind]
    if ends.connected not in allowed:
        message = f"section {name} cannot have `connected = {ends.connected}`"
        raise input_error(message, ends.span, f"it can have {' or '.join(allowed)}")
    if ends.bolts and batch.kind in ("chs", "rhs", "round", ""):
        message = f"bolted ends cannot be checked for section {name}"
        raise input_error(message, ends.span, "only open sections can be: set `ends = none` for it")
    if properties.material.ultimate is None:
        message = (
            f"the ends of bars need the tensile strength of material {properties.material.name}"
        )
        raise input_error(message, ends.span, "give it one, as in `ultimate = 470 MPa`")
    least = _least_spacings(properties, ends)[0]
    if ends.bolts > 1 and ends.bolt_pitch * _SLACK < least:
        message = f"`bolt_pitch` is under the least that {properties.code} allows these bolts"
        raise input_error(
            message, ends.span, f"that is {least / _MM:.4g} mm ({least / _INCH:.3g} in)"
        )
    if ends.bolts == 1 and batch.by_one_leg and not properties.tension_only:
        raise input_error(
            f"angle {name} cannot be checked in compression with one bolt at each end",
            ends.span,
            "the codes' rules for angles need two: use more, or set `tension_only = true`",
        )


def ultimate(batch: Batch) -> Floats:
    material = batch.properties.material
    stresses = [material.ultimate_at(s.shape.thickest if s.shape else 0.0) for s in batch.sections]
    symbol = "Fu" if batch.is_aisc else "fu"
    return batch.put("tensile strength", symbol, np.array(stresses, float), "stress")


def hole(properties: BarProperties, ends: Ends) -> float:
    bolt = ends.bolt_diameter
    if ends.hole_diameter:
        return ends.hole_diameter
    if properties.code == "en1993":
        return bolt + _MM * (1 if bolt < 15 * _MM else 2 if bolt < 25 * _MM else 3)
    return bolt + _INCH * (1 / 16 if bolt * _SLACK < _INCH else 1 / 8)


def net_area(batch: Batch, ends: Ends) -> Floats:
    """The symbol is An. A section with no room for its holes keeps a sliver, and is left out."""
    put, damage = batch.put, _INCH / 16 * batch.is_aisc  # B4.3b
    put("ends", "ends", described(ends))
    clause = "B4.3b" if batch.is_aisc else "6.2.2.2"
    if ends.bolts:
        put("diameter of a hole", "d0", hole(batch.properties, ends), "L")
        width = np.array(hole(batch.properties, ends) + damage)
        put(
            "width lost to a hole" + ", with 1/16 in more" * batch.is_aisc, "dn", width, "L", clause
        )
        flats, lines = _flats(batch, ends), ends.bolt_lines
        lost = lines * width * np.sum([flat.number * flat.thickness for flat in flats], axis=0)
        formula = "A" + "".join(f" − {flat.number * lines}·dn·{flat.t}" for flat in flats)
    elif ends.connected == "slot":
        put("thickness of the gusset", "tp", ends.gusset_thickness, "L")
        width = put(
            "width of a slot, with its clearance",
            "ws",
            ends.gusset_thickness + (damage or 2 * _MM),
            "L",
        )
        lost, formula = 2 * width * batch.size("thickness"), "A − 2·ws·t"
    else:
        lost, formula = 0.0, "A"
    net = np.maximum(batch.area - lost, 1e-3 * batch.area)
    if batch.sheet.shows(net > batch.area - lost):
        formula = f"max({formula}, 0.001·A)"
    return put("net area", f"An = {formula}", net, "L2", clause)


def shear_lag(batch: Batch, ends: Ends) -> Floats:
    """U of AISC 360-22 D3 and its Table D3.1."""
    put, meaning, table = batch.put, "shear lag factor", "AISC Table D3.1, case "
    if ends.connected == "all":
        return put(meaning, "U = 1", np.array(1.0), "", table + "1")
    length = put("length of the connection", "l", ends.length, "L")
    if ends.connected == "slot":
        return _slotted(batch, ends)
    offset, width, area, formula = _connected(batch, ends)
    put("from the connected face to the centroid", "xc", offset, "L")
    floor = put(
        "connected share of the area", f"U0 = {formula} / A", area / batch.area, "", "AISC D3"
    )
    if ends.bolts == 1:
        return put(meaning, "U = U0", floor, "", "AISC D3")
    lag = 1 - offset / length
    if not ends.bolts:
        put("width between the welds", "w", width, "L")
        factor = np.maximum(floor, 3 * length**2 / (3 * length**2 + width**2) * lag)
        return put(meaning, "U = max(U0, 3·l² / (3·l² + w²)·(1 − xc/l))", factor, "", table + "4")
    if "angle" in batch.kind and ends.bolts > 2 and batch.is_aisc:
        least = 0.6 if ends.bolts == 3 else 0.8
        factor = np.maximum(np.maximum(floor, lag), least)
        return put(meaning, f"U = max(U0, 1 − xc/l, {least})", factor, "", table + "2 or 8")
    return put(meaning, "U = max(U0, 1 − xc/l)", np.maximum(floor, lag), "", table + "2")


def misfit(batch: Batch, ends: Ends) -> Floats:
    """What the fastening needs of a section's width, over what there is."""
    if ends.connected == "slot":
        return np.asarray(
            ends.gusset_thickness / (_slot_sides(batch)[1] - 2 * batch.size("thickness"))
        )
    if not ends.bolts:
        return np.array(0.0)
    _, gauge, edge = _least_spacings(batch.properties, ends)
    # A bolt lies a diameter from any other part of the section, to leave room for its washer.
    ratios = [
        (
            (ends.bolt_lines - 1) * gauge
            + flat.free_edges * edge
            + (2 - flat.free_edges) * ends.bolt_diameter
        )
        / flat.room
        for flat in _flats(batch, ends)
    ]
    return np.asarray(np.max(ratios, axis=0))


def _least_spacings(properties: BarProperties, ends: Ends) -> tuple[float, float, float]:
    """Along the bar, across it and to an edge: EN 1993-1-8 Table 3.3; AISC J3.4 and J3.5."""
    bolt, opening = ends.bolt_diameter, hole(properties, ends)
    if properties.code == "en1993":
        return 2.2 * opening, 2.4 * opening, 1.2 * opening
    edge = max(1.25 * bolt, bolt + _INCH * (1 / 4 if bolt < _INCH * _SLACK else 3 / 8))
    return 8 / 3 * bolt, 8 / 3 * bolt, edge


def _flats(batch: Batch, ends: Ends) -> list[_Flat]:
    h, b, t = batch.size("height"), batch.size("width"), batch.size("thickness")
    if "angle" in batch.kind:
        count = 1 + (batch.kind != "angle")
        flats = {"leg": _Flat(count, h - t, t, "t", 1), "short_leg": _Flat(count, b - t, t, "t", 1)}
    else:
        tf, is_tee = batch.size("flange"), batch.kind == "tee"
        room = b - t if batch.kind == "channel" else (b - t) / 2
        flats = {
            "web": _Flat(1, h - (2 - is_tee) * tf, t, "t", int(is_tee)),
            "flange": _Flat(4 if batch.kind == "i" else 2, room, tf, "tf", 1),
        }
    return [flat for name, flat in flats.items() if ends.connected in (name, "all")]


def _connected(batch: Batch, ends: Ends) -> tuple[Floats, Floats, Floats, str]:
    """The eccentricity; and the connected part's width, area and the formula of that."""
    h, b, t = batch.size("height"), batch.size("width"), batch.size("thickness")
    if "angle" in batch.kind:
        heel = batch.angle.centroid
        if ends.connected == "short_leg":
            return heel[Y], b, b * t, "b·t"
        pair = batch.kind != "angle"
        return heel[X], h, (1 + pair) * h * t, "2·" * pair + "h·t"
    tf, is_tee = batch.size("flange"), batch.kind == "tee"
    # The centroid of either half of a symmetric section lies Z/A from the axis between them.
    halves, centroid = batch.profile("plastic") / batch.area, batch.profile("centroid")
    if ends.connected == "web":
        offset = centroid[X] if batch.kind == "channel" else halves[Y]
        return offset, h, (h - (2 - is_tee) * tf) * t, f"(h − {2 - is_tee}·tf)·t"
    offset = centroid[Y] if is_tee else h / 2 - halves[X]
    return offset, b, (2 - is_tee) * b * tf, f"{2 - is_tee}·b·tf"


def _slot_sides(batch: Batch) -> tuple[Floats, Floats]:
    """In the gusset's plane, which is the truss's, and across it."""
    h = batch.size("height")
    b = h if batch.kind == "chs" else batch.size("width")
    return (h, b) if batch.properties.orientation == "upright" else (b, h)


def _slotted(batch: Batch, ends: Ends) -> Floats:
    put, t, gusset = batch.put, batch.size("thickness"), ends.gusset_thickness
    (along, across), clause = _slot_sides(batch), "AISC Table D3.1, case 5"
    if batch.kind == "chs":
        arc = np.arccos(np.minimum(gusset / across, 0.99))
        put("half the arc on either side of the gusset", "θ = acos(tp / D)", arc, "angle")
        offset = across / 2 * np.sin(arc) / arc - gusset / 2
        put("eccentricity", "xc = D/2·sin(θ) / θ − tp/2", offset, "L", clause)
        factor = (1 + (np.abs(offset) / ends.length) ** 3.2) ** -10
        formula = "(1 + (xc/l)^3.2)^(−10)"
    else:
        put("side in the gusset's plane", "H", along, "L")
        put("side across it", "Bs", across, "L")
        half = put("either side of the gusset", "bs = (Bs − tp)/2", (across - gusset) / 2, "L")
        offset = half - (2 * half**2 + t * along - 2 * t**2) / (2 * along + 4 * half - 4 * t)
        equation = "xc = bs − (2·bs² + t·H − 2·t²) / (2·H + 4·bs − 4·t)"
        factor = 1 - put("eccentricity", equation, offset, "L", clause) / ends.length
        formula = "1 − xc/l"
    factor = np.clip(factor, 1e-3, 1.0)
    return put("shear lag factor", f"U = max(0.001, {formula})", factor, "", clause)
