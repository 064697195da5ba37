"""A truss in the language."""

import itertools

import numpy as np

from tests.trusses.parts import DRAG, EXPANSION

UNITS = {
    "m N kg": (1.0, 1.0, 1.0),
    "mm kN t": (1e-3, 1e3, 1e3),
    "in lbf lb": (0.0254, 4.4482216152605, 0.45359237),
}


def text(truss, units="m N kg"):
    length, force, mass = UNITS[units]
    stress = force / length**2

    def listed(values, unit):
        return ", ".join(repr(float(value / unit)) for value in values)

    def vector(values, unit):
        return listed(truss.as_written(values), unit)

    named = truss.heat is not None or truss.shortenings is not None or truss.exposed
    lines = [f"units {units}"]
    lines += [f"up = {truss.axes[truss.positions.shape[1] - 1]}"] * (truss.axes != "xyz")
    lines += [f"node n{i} ({vector(p, length)})" for i, p in enumerate(truss.positions)]
    for g, f in enumerate(truss.families):
        lines.append(
            f"material mat{g} {{ E = {f.modulus / stress!r}, "
            f"density = {f.density * length**3 / mass!r}, "
            f"tension = {f.tension / stress!r}, compression = {f.compression / stress!r}, "
            f"expansion = {EXPANSION} }}"
        )
        price = ", price = [{!r} / kg, {!r} / m]".format(*f.tariff) if f.tariff else ""
        if truss.exposed:
            shapes = ", ".join(f.shape(k, length) for k in range(len(f.areas)))
            lines.append(f"catalogue cat{g} {{ sections = [{shapes}]{price} }}")
        elif f.inertias:
            lines.append(f"catalogue cat{g} {{")
            lines += [
                f'section "s{k}" {{ area = {a / length**2!r}, inertia = {i / length**4!r}'
                + (f", price = {f.rates[k]!r} / m }}" if f.rates else " }")
                for k, (a, i) in enumerate(zip(f.areas, f.inertias, strict=True))
            ]
            lines.append("}")
        else:
            areas = listed(f.areas, length**2)
            lines.append(f"catalogue cat{g} {{ areas = [{areas}]{price} }}")
        lines += [
            f"group g{g} {{" if len(f.bars) > 1 or named else "bars {",
            f"max_slenderness = {f.max_slenderness}" if f.max_slenderness else "",
            f"material = mat{g}, catalogue = cat{g}, length_factor = {f.length_factor}",
            f"buckling = {'euler' if f.buckling else 'none'}",
            *([f"code = {f.code}"] if f.code else []),
            *(["curve = c"] if f.code == "en1993" else []),
            *([f"limit utilisation <= {f.utilisation!r}"] if f.utilisation < 1 else []),
            *(["tension_only = true"] if f.tension_only else []),
            *(["optional = true"] if f.optional else []),
            *(f"bar n{a} n{b}" for a, b in f.bars),
            "}",
        ]

    def spring(give):
        return f" spring {listed([1 / give], force / length)}" if give else ""

    for node, held in enumerate(truss.held):
        gives = np.zeros(len(held)) if truss.give is None else truss.give[node]
        for give in np.unique(gives[held]):
            axes = " ".join(itertools.compress(truss.axes, held & (gives == give)))
            lines.append(f"support n{node} {axes}{spring(give)}")
    for h, loads in enumerate(truss.loads):
        lines.append(f"scenario s{h} {{")
        lines += [f"load n{i} ({vector(load, force)})" for i, load in enumerate(loads)]
        lines += ["selfweight"] * (h in truss.selfweight) + ["strength = false"] * (
            h in truss.unchecked
        )
        if truss.settlements is not None:
            lines.append(f"settle n0 ({vector(truss.settlements[h, 0], length)})")
        if truss.heat is not None:
            lines += [f"heat g{g} by {float(k)}" for g, k in enumerate(truss.heat[h]) if k]
        if truss.shortenings is not None:
            misfits = enumerate(truss.shortenings[h])
            lines += [f"shorten g{g} by {listed([d], length)}" for g, d in misfits if d]
        if truss.exposed:
            on = "on " + ", ".join(f"g{g}" for g in truss.exposed)
            sleeve, iced = listed([truss.sleeve], length), bool(truss.ice[h] > 0)
            wind = f"wind ({vector(truss.winds[h], stress)}) drag {DRAG}"
            lines += [f"{wind}{f' iced {sleeve}' * iced} {on}"] * bool(truss.winds[h].any())
            density = listed([truss.ice[h]], mass / length**3)
            lines += [f"ice {sleeve} density {density} {on}"] * iced
        lines.append("}")
    for h, node, axis in np.argwhere(np.isfinite(truss.limits)):
        value = listed([truss.limits[h, node, axis]], length)
        lines.append(f"limit displacement {truss.axes[axis]} at n{node} under s{h} <= {value}")
    if truss.slope is not None:
        normal = f"normal ({vector(truss.slope, 1)}){spring(truss.slope_give)}"
        lines.append(f"support n{len(truss.positions) - 1} {normal}")
    if truss.most_sections:
        lines.append(f"limit sections <= {truss.most_sections}")
    return "\n".join([*lines, *_further_lines(truss, length, force, mass)]) + "\n"


def _further_lines(truss, length, force, mass):
    if truss.priced:
        yield f"minimise cost\nprice_per_section = {truss.charge!r}"
    if truss.per_bar or truss.per_joint:
        yield f"price_per_bar = {truss.per_bar!r}\nprice_per_joint = {truss.per_joint!r}"
    if not truss.crossings:
        yield "crossings = false"
    if truss.margins is None:
        yield "stability = none"
    elif len(set(truss.margins)) == 1 and truss.margins[0]:
        yield f"limit stability >= {truss.margins[0]!r}"
    else:
        yield from (
            f"limit stability under s{h} >= {m!r}" for h, m in enumerate(truss.margins) if m
        )
    for mode, hertz, upper in truss.frequencies:
        yield f"limit frequency {mode} {'<=' if upper else '>='} {hertz!r} Hz"
    if truss.masses is not None:
        yield from (f"mass n{i} {float(m / mass)!r}" for i, m in enumerate(truss.masses) if m)
    if truss.carried is not None:
        yield "case carried {"
        for i, load in enumerate((2 * truss.carried / force).tolist()):
            yield f"load n{i} {tuple(truss.as_written(load))}"
        yield "}\nmass from 0.5 * carried"
    for h, node, origin, axis, limit in truss.gauges:
        what = f"{'total' if axis is None else truss.axes[axis]} at n{node}"
        what += f" from n{origin}" * (origin is not None)
        yield f"limit displacement {what} under s{h} <= {limit / length!r}"
